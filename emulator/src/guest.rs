//! A machine with what runs on it: its own system, or a program whose system calls the host serves.

use std::path::PathBuf;

use crate::debug::DebugInfo;
use crate::host::{BDOS_ENTRY, HostBdos, INITIAL_STACK, Outcome};
use crate::line::Cable;
use crate::line_console::LineConsole;
use crate::machine::{Machine, Step, Stop};

/// Why a guest has stopped running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The machine has stopped. A program that waits in the host's BDOS for a key is `Idle`.
    Stop(Stop),
    /// The program has ended.
    Exited,
    /// The program has asked the host's BDOS for something impossible.
    Failed(String),
}

/// A machine, and the host's BDOS if it has no system of its own.
pub struct Guest {
    /// The machine.
    pub machine: Machine,
    host: Option<HostBdos>,
}

impl From<Machine> for Guest {
    fn from(machine: Machine) -> Self {
        let host = None;
        Self { machine, host }
    }
}

impl Guest {
    /// A CP/M program at `address`, about to start there, with `folder` as its drive A.
    pub fn program(
        code: &[u8],
        address: u16,
        arguments: &str,
        folder: Option<PathBuf>,
    ) -> Result<Self, String> {
        let (end, top) = (usize::from(address) + code.len(), BDOS_ENTRY & 0xFF00);
        if end > usize::from(top) {
            return Err(format!(
                "the program would end at {:04X}H, past the start of the BDOS at {top:04X}H",
                end - 1
            ));
        }
        let mut machine = Machine::new(0x1_0000);
        let mut host = HostBdos::new(folder);
        host.prepare_8080(machine.memory_and_lines().0, arguments)?;
        machine.memory_mut().write_bytes(address, code);
        machine.cpu.registers.pc = address;
        machine.cpu.registers.sp = INITIAL_STACK;
        let host = Some(host);
        Ok(Self { machine, host })
    }

    /// Whether the host serves its system calls.
    pub fn is_hosted(&self) -> bool {
        self.host.is_some()
    }

    /// Runs for `cycles`, unless something stops it sooner.
    pub fn run(&mut self, cycles: u64) -> Pause {
        let end = self.machine.now().saturating_add(cycles);
        loop {
            let stop = self.machine.run(end.saturating_sub(self.machine.now()));
            if let Some(pause) = self.serve(stop) {
                return pause;
            }
        }
    }

    /// Runs one instruction or one system call, waiting no more than `cycles` for a board.
    pub fn step(&mut self, cycles: u64) -> (Step, Option<Pause>) {
        let mut step = self.machine.step_within(cycles);
        let pause = step.stop.take().and_then(|stop| self.serve(stop));
        (step, pause)
    }

    /// Serves the system call that has halted the CPU, if that is why it has stopped.
    fn serve(&mut self, stop: Stop) -> Option<Pause> {
        let (Stop::Halted, Some(host)) = (&stop, &mut self.host) else {
            return Some(Pause::Stop(stop));
        };
        let (registers, now) = (self.machine.registers(), self.machine.now());
        let (memory, [console, printer, ..]) = self.machine.memory_and_lines();
        let trap = registers.pc.wrapping_sub(1);
        let outcome = LineConsole::new(console, printer, now).serve(
            |console| host.serve_8080(trap, registers.c, registers.de(), memory, console),
            &Some(Outcome::NeedsKey),
        );
        match outcome {
            None => Some(Pause::Stop(stop)),
            Some(Outcome::NeedsKey) => Some(Pause::Stop(Stop::Idle)),
            Some(Outcome::Exit) => Some(Pause::Exited),
            Some(Outcome::Fault(message)) => Some(Pause::Failed(message)),
            Some(Outcome::Return(result)) => {
                let mut registers = registers.with_hl(result);
                (registers.a, registers.b) = (registers.l, registers.h);
                (self.machine.cpu.registers, self.machine.cpu.halted) = (registers, false);
                None
            }
        }
    }

    /// Inside the host's BDOS: the address of the CALL that has led there.
    pub fn caller(&self) -> u16 {
        let back = self.machine.memory().read_word(self.machine.registers().sp);
        back.wrapping_sub(3)
    }

    /// Where the guest has stopped and why, in words, with the address of the instruction meant.
    pub fn describe(&self, pause: &Pause, info: &DebugInfo) -> (String, Option<u16>) {
        let hang = self.machine.hang();
        let at = |what: &str, pc| (format!("{what} at {}", info.place(pc)), Some(pc));
        let state = hang.describe(&info.place(hang.pc));
        let words = match pause {
            Pause::Exited => return ("the program has ended".to_owned(), None),
            Pause::Failed(message) if hang.halted => {
                return at(&format!("{message}; called"), self.caller());
            }
            Pause::Failed(message) => return (message.clone(), None),
            Pause::Stop(Stop::Fault(fault)) => return at(&format!("{},", fault.message), fault.pc),
            Pause::Stop(Stop::Idle) if hang.halted => {
                return at("the program waits for a key", self.caller());
            }
            Pause::Stop(Stop::Idle) if self.awaits_key() => {
                format!("a key is awaited: the CPU is {state}")
            }
            Pause::Stop(Stop::Idle) => format!("the CPU is in an endless loop, {state}"),
            Pause::Stop(_) => format!("the CPU is {state}"),
        };
        (words, Some(hang.pc))
    }

    /// After `Idle` or `Halted`: whether a key would get it going again.
    pub fn awaits_key(&self) -> bool {
        let console = self.machine.line(Cable::Console);
        console.is_awaited() && console.unsent() == 0 && self.machine.hang().cause.is_none()
    }
}
