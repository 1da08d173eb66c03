//! The host's serial port, and the user who watches a transfer.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use mkcpm::Port;
use mkcpm::internal::xmodem::Abort;
use serialport::{SerialPort, StopBits};

use crate::report::{self, Failure, Progress};

#[derive(clap::Args)]
pub struct PortChoice {
    /// The serial port, such as /dev/ttyUSB0 or COM3
    #[arg(short, long, value_name = "DEVICE")]
    port: String,
    /// Its speed; it has 8 data bits, no parity and no flow control
    #[arg(short, long, value_name = "RATE", default_value_t = 9600)]
    #[arg(value_parser = clap::value_parser!(u32).range(50..))]
    baud: u32,
}

impl PortChoice {
    /// Opens the port for a transfer of `total` bytes, if that is known.
    pub fn open(&self, label: &'static str, total: Option<usize>) -> Result<HostPort, Failure> {
        // A receiver that is set for one stop bit also takes two, but not the reverse.
        let settings = serialport::new(self.device_name(), self.baud).stop_bits(StopBits::Two);
        let mut device = settings.open().map_err(|error| self.cannot_open(&error))?;
        // A board may send nothing until it sees these, which Linux raises by itself and Windows
        // does not. A port that has no such lines refuses.
        let _ = device.write_data_terminal_ready(true);
        let _ = device.write_request_to_send(true);
        Ok(HostPort {
            device,
            arrived: VecDeque::new(),
            progress: Progress::new(label),
            total,
            assumes_yes: false,
        })
    }

    /// Windows's own commands write a port as `COM3:`.
    fn device_name(&self) -> &str {
        let bare = self.port.strip_suffix(':').filter(|_| cfg!(windows));
        bare.unwrap_or(&self.port)
    }

    fn cannot_open(&self, error: &serialport::Error) -> Failure {
        let failure = Failure::input(format!("cannot open {}: {error}", self.port));
        match cfg!(windows) {
            true => failure
                .help("Device Manager lists the ports; close any program that has this one open"),
            false => failure,
        }
    }

    /// Names the port, and adds the advice that only the command can give.
    pub fn failure(&self, abort: Abort) -> Failure {
        let advice = match abort {
            Abort::Declined => Some("--yes overwrites it without asking".to_owned()),
            Abort::NoSuchFormat(..) => Some(
                "the writer takes a whole raw image, with no padding after a short track"
                    .to_owned(),
            ),
            Abort::NeverBegan(_) => Some(format!(
                "check the cable, that the machine runs the writer, and that it is set to {} baud",
                self.baud
            )),
            _ => None,
        };
        let failure = Failure::from(base::Error::from(abort).in_file(&self.port));
        advice.into_iter().fold(failure, Failure::help)
    }
}

pub struct HostPort {
    device: Box<dyn SerialPort>,
    arrived: VecDeque<u8>,
    progress: Progress,
    total: Option<usize>,
    pub assumes_yes: bool,
}

impl HostPort {
    fn set_timeout(&mut self, milliseconds: u32) -> io::Result<()> {
        // On Windows a timeout of 0 means none.
        let timeout = Duration::from_millis(milliseconds.max(cfg!(windows).into()).into());
        Ok(self.device.set_timeout(timeout)?)
    }
}

/// Windows may drop the last reply if the port is closed before that has been sent.
#[cfg(windows)]
impl Drop for HostPort {
    fn drop(&mut self) {
        let _ = self.device.flush();
    }
}

impl Port for HostPort {
    async fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>> {
        if self.arrived.is_empty() {
            self.set_timeout(milliseconds)?;
            // Asked for more than has come, a driver may wait out the whole timeout, as Wine's does.
            let mut bytes = vec![0; self.device.bytes_to_read().unwrap_or(0).max(1) as usize];
            match self.device.read(&mut bytes) {
                Ok(0) => return Err(io::Error::other("the port was closed")),
                Ok(length) => self.arrived.extend(&bytes[..length]),
                Err(error) if error.kind() == ErrorKind::TimedOut => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.arrived.pop_front())
    }

    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(60_000)?;
        self.device.write_all(bytes)
    }

    async fn confirm(&mut self, question: &str) -> bool {
        self.assumes_yes || report::confirm(question)
    }

    fn progress(&mut self, bytes: usize) {
        match self.total {
            Some(total) => self.progress.update(bytes as u64, total as u64),
            None => self.progress.count_bytes(bytes as u64),
        }
    }
}
