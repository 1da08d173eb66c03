//! A CPU, memory and boards on one bus.

mod hooks;
mod idle;
mod io;
mod memory;
mod run;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use hooks::Hooks;
use idle::Prober;
pub use io::{Fault, Io, MOST_DRIVES};
pub(crate) use memory::Cells;
pub use memory::Memory;
pub use run::{PortAccess, Step, Stop};

use crate::cpu::{Cpu, Registers};
use crate::devices::Device;
use crate::instruction::Instruction;
use crate::line::{Cable, Line, Pace};
use crate::medium::Medium;

#[derive(Clone)]
struct Slot {
    device: Box<dyn Device>,
    wake_at: u64,
}

/// A whole computer. It is deterministic, and a clone is a snapshot.
#[derive(Clone)]
pub struct Machine {
    /// The processor.
    pub cpu: Cpu,
    /// Whether [`Machine::run`] stops at each new fault. They are recorded in any case.
    pub stops_on_fault: bool,
    /// Whether the turns of a polling loop are skipped. The guest cannot tell, though a key that
    /// is held back until it is awaited may come sooner.
    pub skips_idle_time: bool,
    io: Io,
    slots: Vec<Slot>,
    /// The slot that answers each port.
    port_owners: [Option<u8>; 256],
    /// The earliest of the slots' timers.
    next_wake: u64,
    /// Where a ROM starts the machine.
    start: Option<u16>,
    hooks: Hooks,
    prober: Prober,
    last_input: Option<LastInput>,
}

#[derive(Clone, Copy)]
struct LastInput {
    port: u8,
    pc: u16,
    time: u64,
}

/// A guest that has read a port within this many cycles counts as waiting on it.
const POLLING_CYCLES: u64 = 2000;

/// Putting one together.
impl Machine {
    /// A 2 MHz machine with `ram` bytes of RAM from address 0, and no boards.
    pub fn new(ram: usize) -> Self {
        Self {
            cpu: Cpu::new(),
            stops_on_fault: false,
            skips_idle_time: true,
            io: Io::new(ram),
            slots: Vec::new(),
            port_owners: [None; 256],
            next_wake: u64::MAX,
            start: None,
            hooks: Hooks::default(),
            prober: Prober::default(),
            last_input: None,
        }
    }

    /// Plugs in a board. The error is a port that another board already answers.
    pub fn add_device(&mut self, device: Box<dyn Device>) -> Result<(), u8> {
        let ports = device.ports();
        let is_taken = |port: &&u8| self.port_owners[usize::from(**port)].is_some();
        if let Some(&port) = ports.iter().find(is_taken) {
            return Err(port);
        }
        for port in ports {
            self.port_owners[usize::from(port)] = u8::try_from(self.slots.len()).ok();
        }
        let wake_at = u64::MAX;
        self.slots.push(Slot { device, wake_at });
        Ok(())
    }

    /// Sets the CPU's clock, against which the boards keep real time.
    pub fn set_clock_hz(&mut self, hz: u32) {
        self.io.clock_hz = u64::from(hz.max(1));
    }

    /// Sets the front panel's sense switches.
    pub fn set_switches(&mut self, switches: u8) {
        self.io.switches = switches;
    }

    /// Makes [`Machine::boot`] start at an address in a ROM, and not through a board.
    pub fn set_start(&mut self, address: u16) {
        self.start = Some(address);
    }

    /// Puts a medium in a drive, or empties it, and gives what was there.
    pub fn set_drive(&mut self, number: usize, medium: Option<Medium>) -> Option<Medium> {
        std::mem::replace(self.io.drives.get_mut(number)?, medium)
    }

    /// Starts it as its operator would: in its ROM, or else through the first board that can boot.
    pub fn boot(&mut self) -> Result<(), String> {
        self.cpu.reset();
        let by_board = |machine: &mut Self| {
            (0..machine.slots.len()).find_map(|slot| machine.with_slot(slot, Device::boot))
        };
        let start = self.start.map(Ok).or_else(|| by_board(self));
        self.cpu.registers.pc =
            start.ok_or("the machine has no boot ROM and no board that boots")??;
        Ok(())
    }
}

/// Looking inside.
impl Machine {
    /// Cycles since power-on.
    pub fn now(&self) -> u64 {
        self.io.now
    }

    /// Cycles a second.
    pub fn clock_hz(&self) -> u64 {
        self.io.clock_hz
    }

    /// The CPU's registers.
    pub fn registers(&self) -> Registers {
        self.cpu.registers
    }

    /// The address space.
    pub fn memory(&self) -> &Memory {
        &self.io.memory
    }

    /// The address space, for loading it or adding ROMs.
    pub fn memory_mut(&mut self) -> &mut Memory {
        self.prober.search = None;
        &mut self.io.memory
    }

    /// Whether a board answers `port`.
    pub fn answers(&self, port: u8) -> bool {
        self.port_owners[usize::from(port)].is_some()
    }

    /// The instruction at `address`.
    pub fn instruction_at(&self, address: u16) -> Instruction {
        let bytes = [0, 1, 2].map(|offset| self.memory().read(address.wrapping_add(offset)));
        Instruction::decode(&bytes).expect("no instruction is longer than three bytes")
    }

    /// The medium in a drive.
    pub fn drive(&self, number: usize) -> Option<&Medium> {
        self.io.drive(number)
    }

    /// The medium in a drive, for protecting it or injecting errors.
    pub fn drive_mut(&mut self, number: usize) -> Option<&mut Medium> {
        self.io.drive_mut(number)
    }

    /// The far end of a cable.
    pub fn line(&self, cable: Cable) -> &Line {
        &self.io.lines[cable as usize]
    }

    /// The far end of a cable, for taking its output.
    pub fn line_mut(&mut self, cable: Cable) -> &mut Line {
        self.io.line(cable)
    }

    /// All of memory and the lines at once, for a system that the host serves. There must be no ROM.
    pub(crate) fn memory_and_lines(&mut self) -> (&mut [u8], &mut [Line; 4]) {
        (self.io.memory.bytes_mut(), &mut self.io.lines)
    }

    /// Sends bytes to the machine.
    pub fn send(&mut self, cable: Cable, bytes: &[u8], pace: Pace) {
        let now = self.now();
        self.prober.search = None;
        self.io.line(cable).queue(bytes, pace, now);
        (0..self.slots.len()).for_each(|slot| self.with_slot(slot, Device::line_changed));
    }

    /// The faults that boards have raised.
    pub fn faults(&self) -> &[Fault] {
        &self.io.faults
    }

    /// Hands them over.
    pub fn take_faults(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.io.faults)
    }

    /// Where the guest is and what it seems to wait for, after a run that did not end as hoped.
    pub fn hang(&self) -> Hang {
        let is_recent = |input: &LastInput| self.now() - input.time <= POLLING_CYCLES;
        let polled = (self.last_input).filter(|input| is_recent(input) && !self.cpu.halted);
        let explain = |slot: &Slot| (slot.device).explain(polled.map(|input| input.port), &self.io);
        let cause = match polled.map(|input| self.port_owners[usize::from(input.port)]) {
            Some(Some(slot)) => explain(&self.slots[usize::from(slot)]),
            Some(None) => Some("no board answers that port".to_owned()),
            None => self.slots.iter().find_map(explain),
        };
        let pc = self.cpu.registers.pc.wrapping_sub(self.cpu.halted.into());
        Hang {
            pc: polled.map_or(pc, |input| input.pc),
            port: polled.map(|input| input.port),
            halted: self.cpu.halted,
            cause,
        }
    }
}

/// Hooks. While none is set, the CPU runs on a copy of its core that has no checks.
impl Machine {
    /// Makes [`Machine::run`] stop when the CPU arrives at `address`, or no longer.
    pub fn set_breakpoint(&mut self, address: u16, is_set: bool) {
        self.hooks.breakpoints.set(address..=address, is_set);
    }

    /// Makes [`Machine::run`] stop after the CPU writes within `addresses`, or no longer.
    pub fn set_watch(&mut self, addresses: RangeInclusive<u16>, is_set: bool) {
        self.hooks.watches.set(addresses, is_set);
    }

    /// Starts afresh, or stops, recording which instruction last wrote each address. DMA is not seen.
    pub fn record_writers(&mut self, is_on: bool) {
        self.hooks.writers = is_on.then(Default::default);
    }

    /// The instruction that last wrote `address`, since [`Machine::record_writers`].
    pub fn writer_of(&self, address: u16) -> Option<u16> {
        self.hooks.writers.as_ref()?.get(&address).copied()
    }

    /// Each address written since [`Machine::record_writers`], from the lowest, with its writer.
    pub fn writes(&self) -> impl Iterator<Item = (u16, u16)> {
        (self.hooks.writers.iter().flatten()).map(|(&address, &writer)| (address, writer))
    }
}

/// The bus.
impl Machine {
    /// Reads a port as the CPU would, taking no time.
    pub fn input(&mut self, port: u8) -> u8 {
        let Some(slot) = self.port_owners[usize::from(port)] else {
            self.io.steady_until = u64::MAX;
            return 0xFF;
        };
        self.io.steady_until = 0;
        self.with_slot(slot.into(), |device, io| device.input(port, io))
    }

    /// Writes a port as the CPU would, taking no time.
    pub fn output(&mut self, port: u8, value: u8) {
        if let Some(slot) = self.port_owners[usize::from(port)] {
            self.with_slot(slot.into(), |device, io| device.output(port, value, io));
        }
    }

    /// Lets time pass for the boards, with the CPU held.
    pub fn advance(&mut self, cycles: u64) {
        let end = self.io.now.saturating_add(cycles).min(run::END_OF_TIME);
        while self.next_wake <= end {
            self.io.now = self.io.now.max(self.next_wake);
            self.wake_due();
        }
        self.io.now = self.io.now.max(end);
    }

    fn wake_due(&mut self) {
        for slot in 0..self.slots.len() {
            if self.slots[slot].wake_at <= self.io.now {
                self.with_slot(slot, |device, io| {
                    io.wake_at = u64::MAX;
                    device.wake(io);
                });
            }
        }
    }

    fn with_slot<T>(
        &mut self,
        index: usize,
        call: impl FnOnce(&mut (dyn Device + 'static), &mut Io) -> T,
    ) -> T {
        let slot = &mut self.slots[index];
        self.io.wake_at = slot.wake_at;
        self.io.interrupts_enabled = self.cpu.interrupts_enabled;
        let result = call(slot.device.as_mut(), &mut self.io);
        if slot.wake_at != self.io.wake_at {
            slot.wake_at = self.io.wake_at;
            let timers = self.slots.iter().map(|slot| slot.wake_at);
            self.next_wake = timers.min().unwrap_or(u64::MAX);
            self.prober.expect_wait(self.io.now);
        }
        result
    }
}

/// Where a guest is stuck.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hang {
    /// The IN that it polls with, the HLT that it ran, or else the next instruction.
    pub pc: u16,
    /// The port that it polls.
    pub port: Option<u8>,
    /// It has halted.
    pub halted: bool,
    /// What a board has to say about it.
    pub cause: Option<String>,
}

impl Hang {
    /// "waiting on port 03H at `place`; the 8251 was never initialised", where `place` names `pc`.
    pub fn describe(&self, place: &str) -> String {
        let state = match self.port {
            Some(port) => format!("waiting on port {port:02X}H"),
            None if self.halted => "halted".to_owned(),
            None => "running".to_owned(),
        };
        match &self.cause {
            Some(cause) => format!("{state} at {place}; {cause}"),
            None => format!("{state} at {place}"),
        }
    }
}
