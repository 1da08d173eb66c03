//! Tests of 8080 code, for `cargo test`.

mod console;
mod error;

pub use error::{Error, ErrorKind};

use crate::cpu::Registers;
use crate::debug::{DebugInfo, SourceLine};
use crate::guest::{Guest, Pause};
use crate::host::INITIAL_STACK;
use crate::machine::{Machine, Stop};

/// How long a step may take unless [`Harness::set_cycle_limit`] says otherwise: 200 s at 2 MHz.
const DEFAULT_CYCLE_LIMIT: u64 = 400_000_000;
/// A call leaves this much of the stack that a program starts with to the program.
const PROGRAM_STACK: u16 = 128;
const CCP_SIZE: u16 = 0x800;
const JMP: u8 = 0xC3;

/// An address, or the name of one. Functions take a `u16` or a `&str` for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location<'a> {
    /// An address.
    Address(u16),
    /// A symbol's name, in any case.
    Name(&'a str),
}

impl From<u16> for Location<'_> {
    fn from(address: u16) -> Self {
        Self::Address(address)
    }
}

impl<'a> From<&'a str> for Location<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

/// What a routine has come back with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Returned {
    /// The registers after its return.
    pub registers: Registers,
    /// The cycles from its first instruction to the end of its RET.
    pub cycles: u64,
}

/// A machine under test. Every step that waits has a cycle limit, and fails with the source line
/// and the transcript.
///
/// Call a routine:
///
/// ```
/// use emu80::{Harness, Registers};
///
/// let mut harness = Harness::new();
/// harness.load(0x100, &[0x29, 0x29, 0xC9])?; // DAD H; DAD H; RET
/// harness.add_symbols([("TIMES4", 0x100)]);
/// let result = harness.call("TIMES4", Registers::default().with_hl(11))?;
/// assert_eq!((result.registers.hl(), result.cycles), (44, 30));
/// # Ok::<(), emu80::Error>(())
/// ```
///
/// Or talk to a program, or to a disk that `mkcpm` has booted:
///
/// ```
/// // MVI C,1; CALL 5; INR A; MOV E,A; MVI C,2; JMP 5
/// let com = [0x0E, 1, 0xCD, 5, 0, 0x3C, 0x5F, 0x0E, 2, 0xC3, 5, 0];
/// let mut harness = emu80::Harness::program(&com, "")?;
/// harness.type_text("A");
/// harness.expect("AB")?;
/// # Ok::<(), emu80::Error>(())
/// ```
pub struct Harness {
    guest: Guest,
    info: DebugInfo,
    cycle_limit: u64,
    transcript: String,
    /// How much of the transcript earlier steps have accounted for.
    seen: usize,
    /// Which addresses a test has filled, so that a routine's stack keeps clear of them.
    is_loaded: Vec<bool>,
    /// The stack that was found for the last call, while nothing has been loaded or run since.
    stack: Option<u16>,
}

/// Puts a machine that another of our crates has built under test.
pub fn harness(mut guest: Guest, info: DebugInfo) -> Harness {
    guest.machine.stops_on_fault = true;
    Harness {
        guest,
        info,
        cycle_limit: DEFAULT_CYCLE_LIMIT,
        transcript: String::new(),
        seen: 0,
        is_loaded: vec![false; 0x1_0000],
        stack: None,
    }
}

/// The machine in a harness.
pub fn machine_of(harness: &mut Harness) -> &mut Machine {
    &mut harness.guest.machine
}

impl Default for Harness {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Harness {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Harness {{ {} }}", self.registers())
    }
}

/// Setting up.
impl Harness {
    /// A bare machine: 64K of RAM, full of junk, and no ports.
    pub fn new() -> Self {
        harness(Machine::new(0x1_0000).into(), DebugInfo::default())
    }

    /// A COM file at 0100H, about to start with `arguments` as its command tail. The BDOS's
    /// console functions work, also for routines that are called; there are no files.
    pub fn program(com: &[u8], arguments: &str) -> Result<Self, Error> {
        let guest = Guest::program(com, 0x100, arguments, None);
        let guest = guest.map_err(|message| Error::new(ErrorKind::DoesNotFit, message))?;
        Ok(harness(guest, DebugInfo::default()))
    }

    /// Stores code or data in RAM.
    pub fn load<'a>(&mut self, at: impl Into<Location<'a>>, bytes: &[u8]) -> Result<(), Error> {
        let address = self.address(at)?;
        let memory = self.guest.machine.memory_mut();
        let places = usize::from(address)..usize::from(address) + bytes.len();
        let is_ram = |place| u16::try_from(place).is_ok_and(|place| memory.is_ram(place));
        if let Some(place) = places.clone().find(|&place| !is_ram(place)) {
            let length = bytes.len();
            let message =
                format!("{length} bytes at {address:04X}H do not fit: {place:04X}H is not RAM");
            return Err(Error::new(ErrorKind::DoesNotFit, message));
        }
        memory.write_bytes(address, bytes);
        self.stack
            .take_if(|_| self.is_loaded[places.clone()].contains(&false));
        self.is_loaded[places].fill(true);
        Ok(())
    }

    /// Gives names to addresses.
    pub fn add_symbols(&mut self, symbols: impl IntoIterator<Item = (impl AsRef<str>, u16)>) {
        (symbols.into_iter())
            .for_each(|(name, address)| self.info.add_label(name.as_ref(), address));
    }

    /// Takes names and source lines from a PRN file. Failures cite its lines under `name`.
    pub fn add_listing(&mut self, name: &str, prn: impl AsRef<[u8]>) {
        self.info.add_prn(name, prn.as_ref());
    }

    /// Says that the `length` bytes at `address` come from line `number` of `file`, which reads `text`.
    pub fn add_source_line(
        &mut self,
        address: u16,
        length: u16,
        file: &str,
        number: u32,
        text: &str,
    ) {
        self.info.add_line(SourceLine {
            file: file.into(),
            number,
            text: text.to_owned(),
            address,
            length,
            is_code: true,
        });
    }

    /// Sets how many cycles each later step may take. It starts at 400 million.
    pub fn set_cycle_limit(&mut self, cycles: u64) {
        self.cycle_limit = cycles;
    }
}

/// Routines, registers and memory.
impl Harness {
    /// The address that a name stands for.
    pub fn address<'a>(&self, of: impl Into<Location<'a>>) -> Result<u16, Error> {
        match of.into() {
            Location::Address(address) => Ok(address),
            Location::Name(name) => self.info.value(name).ok_or_else(|| {
                Error::new(
                    ErrorKind::UnknownName,
                    format!("there is no symbol {name:?}"),
                )
            }),
        }
    }

    /// Reads `length` bytes of memory, wrapping at the top; 64K at most.
    pub fn read<'a>(&self, at: impl Into<Location<'a>>, length: usize) -> Result<Vec<u8>, Error> {
        let memory = self.guest.machine.memory();
        Ok(memory.read_bytes(self.address(at)?, length.min(0x1_0000)))
    }

    /// Reads two bytes of memory, low first.
    pub fn read_word<'a>(&self, at: impl Into<Location<'a>>) -> Result<u16, Error> {
        Ok(self.guest.machine.memory().read_word(self.address(at)?))
    }

    /// The registers as they stand.
    pub fn registers(&self) -> Registers {
        self.guest.machine.registers()
    }

    /// The cycles since the machine started.
    pub fn cycles(&self) -> u64 {
        self.guest.machine.now()
    }

    /// Calls a routine with these registers, and runs until it returns.
    ///
    /// `pc` is ignored, and an `sp` of 0 gets a stack that is clear of all that was loaded. The CPU
    /// is put back afterwards, so a booted system goes on where it was.
    pub fn call<'a>(
        &mut self,
        routine: impl Into<Location<'a>>,
        mut registers: Registers,
    ) -> Result<Returned, Error> {
        let address = self.address(routine)?;
        if registers.sp == 0 {
            registers.sp = self.stack.unwrap_or_else(|| self.free_stack());
            self.stack = Some(registers.sp);
        }
        // The return address points at itself, where no code can lie.
        registers.pc = registers.sp.wrapping_sub(2);
        let machine = &mut self.guest.machine;
        let (saved, start) = (machine.cpu, machine.now());
        (machine.cpu.registers, machine.cpu.halted) = (registers, false);
        machine.enter(address);
        machine.set_breakpoint(registers.pc, true);
        let result = match self.run(self.cycle_limit) {
            Pause::Stop(Stop::Breakpoint) => Ok(Returned {
                registers: self.registers(),
                cycles: self.cycles() - start,
            }),
            pause => {
                let name = self
                    .info
                    .name_at(address)
                    .map_or(format!("{address:04X}H"), str::to_owned);
                Err(self.failure(&format!("{name} does not return"), &pause))
            }
        };
        self.guest.machine.set_breakpoint(registers.pc, false);
        self.guest.machine.cpu = saved;
        result
    }

    /// The top of the largest stretch of RAM that is neither loaded nor a running CP/M's.
    fn free_stack(&self) -> u16 {
        if self.guest.is_hosted() {
            return INITIAL_STACK - PROGRAM_STACK;
        }
        let (machine, memory) = (&self.guest.machine, self.guest.machine.memory());
        let has_system = machine.drive(0).is_some() && memory.read(5) == JMP;
        let ccp = has_system.then(|| (memory.read_word(6) & 0xFF00).wrapping_sub(CCP_SIZE));
        let (mut length, mut best) = (0, (0, 0));
        for address in 0..=ccp.unwrap_or(0).wrapping_sub(1) {
            let is_free = memory.is_ram(address) && !self.is_loaded[usize::from(address)];
            length = if is_free { length + 1 } else { 0 };
            best = best.max((length, address));
        }
        best.1.wrapping_add(1)
    }

    fn failure(&self, what: &str, pause: &Pause) -> Error {
        let (why, pc) = self.guest.describe(pause, &self.info);
        let (kind, why) = match pause {
            Pause::Stop(Stop::Fault(_)) => (ErrorKind::Fault, why),
            Pause::Stop(Stop::Limit) => (
                ErrorKind::CycleLimit,
                format!("after {} cycles {why}", self.cycle_limit),
            ),
            _ => (ErrorKind::Stopped, why),
        };
        let excerpt = pc.and_then(|pc| self.info.excerpt(pc));
        let excerpt = excerpt.map_or(String::new(), |line| format!("\n{line}"));
        Error {
            kind,
            message: format!("{what}: {why}{excerpt}\n{}", self.registers()),
            transcript: self.transcript.clone(),
        }
    }
}
