//! A serial line to a target's console, which carries raw bytes in real time and can be made noisy.

use std::collections::VecDeque;
use std::io;

use disk::medium::Medium;
use disk::{Disk, Volume};
use emu80::internal::{Cable, Machine, Pace, Stop};
use mkcpm::Port;
use mkcpm::internal::xmodem::{self, Abort, Dialogue, Transfer};
use mkcpm::internal::{Setup, finish};

use crate::rig;

/// How long the machine runs between looks at the line.
const SLICE_MILLISECONDS: u32 = 5;
/// Enough for anything but a whole diskette's work.
const TIME_LIMIT_SECONDS: u32 = 200;

/// What happens to the byte with a given number on its way: `None` drops it.
pub type Noise = Box<dyn FnMut(usize, u8) -> Option<u8>>;

/// One direction of the line.
pub struct Wire {
    pub noise: Noise,
    count: usize,
}

impl Wire {
    fn clean() -> Self {
        Self {
            noise: Box::new(|_, byte| Some(byte)),
            count: 0,
        }
    }

    fn carry(&mut self, bytes: &[u8]) -> Vec<u8> {
        let numbered = bytes.iter().zip(self.count..);
        self.count += bytes.len();
        numbered
            .filter_map(|(&byte, number)| (self.noise)(number, byte))
            .collect()
    }
}

/// Drops or corrupts one byte in about `interval`, after the first `spared`.
pub fn noise(seed: u64, interval: u32, spared: usize) -> Noise {
    let mut random = fastrand::Rng::with_seed(seed);
    Box::new(move |number, byte| match random.u32(0..2 * interval) {
        0 if number >= spared => None,
        1 if number >= spared => Some(byte ^ 1 << random.u8(0..8)),
        _ => Some(byte),
    })
}

/// The line, and the machine at its far end.
pub struct Link {
    pub setup: Setup,
    pub machine: Machine,
    pub to_machine: Wire,
    pub from_machine: Wire,
    /// The host gives up, as if its user had, once so many bytes have gone through.
    pub cancel_after: usize,
    /// Called with the count of those bytes after each block.
    pub on_progress: fn(&mut Machine, usize),
    /// By which the host chooses among the writer's formats.
    pub diskette_bytes: Option<usize>,
    is_cancelled: bool,
    arrived: VecDeque<u8>,
}

/// The target's 32K system disk.
pub fn system_disk(target: &str, defines: &[(&str, u16)]) -> Disk {
    rig::system_disk(&rig::setup_with(32, target, defines))
}

impl Link {
    fn new(target: &str, memory: u16, defines: &[(&str, u16)], medium: Medium) -> Self {
        let setup = rig::setup_with(memory, target, defines);
        let machine = rig::machine(&setup, [(0, medium)]);
        Self {
            setup,
            machine,
            to_machine: Wire::clean(),
            from_machine: Wire::clean(),
            cancel_after: usize::MAX,
            on_progress: |_, _| {},
            diskette_bytes: None,
            is_cancelled: false,
            arrived: VecDeque::new(),
        }
    }

    /// A machine of 16K in which a monitor has switched any boot ROM out, and started the writer.
    /// The WD179x's driver lays out a whole track to format it, and needs 24K.
    pub fn writer(target: &str, defines: &[(&str, u16)], medium: Medium) -> Self {
        let memory = if ["tarbell-dd", "cromemco"].contains(&target) {
            24
        } else {
            16
        };
        let mut link = Self::new(target, memory, defines, medium);
        let image = link
            .setup
            .target
            .build_writer(&link.setup.choices.defines)
            .unwrap();
        let range = image.range().unwrap();
        let bytes = image.window(range.clone(), 0);
        link.machine
            .memory_mut()
            .write_bytes(*range.start(), &bytes);
        link.machine.memory_mut().map_rom(0, false);
        link.machine.cpu.set_pc(*range.start());
        link
    }

    /// A machine of 32K at the prompt of the system on `medium`.
    pub fn booted_from(target: &str, defines: &[(&str, u16)], medium: Medium) -> Self {
        let mut link = Self::new(target, 32, defines, medium);
        link.setup.start(&mut link.machine).unwrap();
        assert!(link.expect("A>").contains("cpmforge 32K CP/M 2.2"));
        link
    }

    pub fn booted(target: &str, defines: &[(&str, u16)]) -> Self {
        Self::booted_from(target, defines, system_disk(target, defines).to_medium())
    }

    /// Runs for a slice of time, whatever the guest does.
    pub fn run_slice(&mut self) {
        let cycles = self.machine.clock_hz() * u64::from(SLICE_MILLISECONDS) / 1000;
        let end = self.machine.now() + cycles;
        match self.machine.run(cycles) {
            Stop::Limit => {}
            Stop::Idle => self.machine.advance(end.saturating_sub(self.machine.now())),
            stop => panic!("{stop:?}: {:X?}", self.machine.hang()),
        }
        assert_eq!(self.machine.take_faults(), []);
        let sent = self.machine.line_mut(Cable::Console).take_output();
        self.arrived.extend(self.from_machine.carry(&sent));
    }

    pub fn type_keys(&mut self, keys: &str) {
        self.machine
            .send(Cable::Console, keys.as_bytes(), Pace::WhenAwaited);
    }

    /// Gives what the machine prints up to and with `text`.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let mut printed = String::new();
        while !printed.ends_with(text) {
            match finish(self.read(TIME_LIMIT_SECONDS * 1000)).unwrap() {
                Some(byte) if printed.len() < 10_000 => printed.push(byte.into()),
                _ => panic!("no {text:?} in {printed:?}; {:X?}", self.machine.hang()),
            }
        }
        printed
    }

    /// Types a command line, and gives what is printed up to the next prompt.
    #[track_caller]
    pub fn command(&mut self, line: &str) -> String {
        self.type_keys(&format!("{line}\r"));
        self.expect("\nA>")
    }

    pub fn send(&mut self, data: &[u8]) -> Result<Transfer, Abort> {
        let mut dialogue = Dialogue::new(self.diskette_bytes);
        finish(xmodem::send(self, &mut dialogue, data))
    }

    pub fn receive(&mut self) -> Result<Transfer, Abort> {
        let mut dialogue = Dialogue::new(self.diskette_bytes);
        finish(xmodem::receive(self, &mut dialogue))
    }

    pub fn medium(&mut self, drive: usize) -> &mut Medium {
        self.machine.drive_mut(drive).unwrap()
    }

    /// The file system in a drive, as the host reads it.
    pub fn volume(&mut self, drive: usize) -> Volume {
        rig::volume(&self.setup, self.machine.drive(drive).unwrap())
    }

    pub fn file(&mut self, drive: usize, name: &str) -> Option<Vec<u8>> {
        rig::file(&self.volume(drive), name)
    }

    /// What has arrived from the machine and not been read.
    pub fn take_arrived(&mut self) -> Vec<u8> {
        self.arrived.drain(..).collect()
    }
}

impl Port for Link {
    async fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>> {
        if std::mem::take(&mut self.is_cancelled) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        for _ in 0..milliseconds.div_ceil(SLICE_MILLISECONDS) {
            if !self.arrived.is_empty() {
                break;
            }
            self.run_slice();
        }
        Ok(self.arrived.pop_front())
    }

    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let bytes = self.to_machine.carry(bytes);
        self.machine.send(Cable::Console, &bytes, Pace::BaudRate);
        Ok(())
    }

    async fn confirm(&mut self, _question: &str) -> bool {
        true
    }

    fn progress(&mut self, bytes: usize) {
        (self.on_progress)(&mut self.machine, bytes);
        self.is_cancelled = bytes >= self.cancel_after;
    }
}

pub fn random_bytes(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(length as u64);
    (0..length).map(|_| random.u8(..)).collect()
}
