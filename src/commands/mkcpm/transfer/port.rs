//! The host's serial port, and the user who watches a transfer.

use std::io::{self, BufReader, ErrorKind, Read, Write};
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
        let settings = serialport::new(&self.port, self.baud).stop_bits(StopBits::Two);
        let device = (settings.open())
            .map_err(|error| Failure::input(format!("cannot open {}: {error}", self.port)))?;
        Ok(HostPort {
            device: BufReader::new(device),
            progress: Progress::new(label),
            total,
            assumes_yes: false,
        })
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
    device: BufReader<Box<dyn SerialPort>>,
    progress: Progress,
    total: Option<usize>,
    pub assumes_yes: bool,
}

impl HostPort {
    fn set_timeout(&mut self, milliseconds: u32) -> io::Result<()> {
        // On Windows a timeout of 0 means none.
        let timeout = Duration::from_millis(milliseconds.max(cfg!(windows).into()).into());
        Ok(self.device.get_mut().set_timeout(timeout)?)
    }
}

impl Port for HostPort {
    async fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>> {
        self.set_timeout(milliseconds)?;
        match (&mut self.device).bytes().next() {
            Some(Err(error)) if error.kind() == ErrorKind::TimedOut => Ok(None),
            Some(result) => result.map(Some),
            None => Err(io::Error::other("the port was closed")),
        }
    }

    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.set_timeout(60_000)?;
        self.device.get_mut().write_all(bytes)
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
