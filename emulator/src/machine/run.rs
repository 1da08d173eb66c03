//! Running the CPU and the boards together.

use super::hooks::Hooked;
use super::{Fault, LastInput, Machine};
use crate::cpu::Event;
use crate::instruction::CYCLES;

/// Time stops here, after 70,000 years at 2 MHz, so that adding to a time cannot overflow.
pub(super) const END_OF_TIME: u64 = 1 << 62;

/// Why a run has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Its cycles are used up.
    Limit,
    /// The guest is in a loop that nothing inside the machine can end: it waits for input, or hangs.
    Idle,
    /// The CPU has halted, and no interrupt is coming.
    Halted,
    /// The routine given to [`Machine::call`] has returned.
    Returned,
    /// The CPU has arrived at a breakpoint.
    Breakpoint,
    /// The instruction at `pc` has written a watched address.
    Watch {
        /// The address written.
        address: u16,
        /// The instruction that wrote it.
        pc: u16,
    },
    /// A board has raised a fault, and `stops_on_fault` is set.
    Fault(Fault),
}

/// One IN or OUT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortAccess {
    /// The port.
    pub port: u8,
    /// The byte read or written.
    pub value: u8,
    /// It was an OUT.
    pub is_output: bool,
}

/// What one [`Machine::step`] did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    /// The port that it read or wrote.
    pub access: Option<PortAccess>,
    /// It took an interrupt, in place of the instruction at PC.
    pub interrupted: bool,
    /// The cycles of a polling loop that were skipped after it.
    pub skipped: u64,
    /// Why a run would have ended here.
    pub stop: Option<Stop>,
}

impl Machine {
    /// Runs for `cycles`, to the end of an instruction, unless something stops it sooner.
    /// A breakpoint at the first instruction is not taken, so a run can resume from one.
    pub fn run(&mut self, cycles: u64) -> Stop {
        let end = self.io.now.saturating_add(cycles).min(END_OF_TIME);
        self.prober.search = None;
        while self.io.now < end {
            let stop = if self.io.now >= self.prober.due && !self.cpu.halted {
                self.skip_idle_time(end)
            } else {
                self.burst(end.min(self.prober.due), end).stop
            };
            if let Some(stop) = stop {
                return stop;
            }
        }
        Stop::Limit
    }

    /// Runs one instruction, takes one interrupt, or waits in HLT until a board next acts.
    pub fn step(&mut self) -> Step {
        self.step_within(u64::MAX)
    }

    /// A [`Machine::step`] that waits or skips no more than `cycles`.
    pub fn step_within(&mut self, cycles: u64) -> Step {
        self.step_and_skip(self.io.now.saturating_add(cycles).min(END_OF_TIME))
    }

    /// Calls the routine at `address` with the registers and stack as they stand, and runs for
    /// `cycles` at most. Its return address is the present PC, where [`Stop::Returned`] leaves it.
    pub fn call(&mut self, address: u16, cycles: u64) -> Stop {
        let (back, sp) = (self.cpu.registers.pc, self.cpu.registers.sp);
        let had_breakpoint = self.hooks.breakpoints.has(back);
        let end = self.io.now.saturating_add(cycles);
        self.cpu.halted = false;
        self.enter(address);
        self.set_breakpoint(back, true);
        let stop = loop {
            match self.run(end.saturating_sub(self.io.now)) {
                Stop::Breakpoint if self.cpu.registers.pc != back => break Stop::Breakpoint,
                Stop::Breakpoint if self.cpu.registers.sp == sp => break Stop::Returned,
                Stop::Breakpoint if !had_breakpoint => {}
                stop => break stop,
            }
        };
        self.set_breakpoint(back, had_breakpoint);
        stop
    }

    /// Pushes PC and goes to `address`, taking no time.
    pub fn enter(&mut self, address: u16) {
        let registers = &mut self.cpu.registers;
        registers.sp = registers.sp.wrapping_sub(2);
        self.io.memory.write_word(registers.sp, registers.pc);
        registers.pc = address;
    }

    /// Runs up to the time `until` or the first event, and for one instruction at least.
    /// A halted CPU waits no longer than `end`.
    pub(super) fn burst(&mut self, until: u64, end: u64) -> Step {
        let mut step = Step::default();
        if self.cpu.accepts_interrupt() && self.take_interrupt() {
            step.interrupted = true;
        } else if self.cpu.halted {
            if !self.cpu.interrupts_enabled || self.next_wake == u64::MAX {
                step.stop = Some(Stop::Halted);
                return step;
            }
            self.io.now = self.io.now.max(self.next_wake.min(end));
        } else {
            step.access = self.execute(until.min(self.next_wake));
        }
        if self.next_wake <= self.io.now {
            self.io.pc = self.cpu.registers.pc;
            self.wake_due();
        }
        step.stop = self.pending_stop();
        step
    }

    fn execute(&mut self, until: u64) -> Option<PortAccess> {
        let is_after_ei = self.cpu.interrupts_enabled && !self.cpu.accepts_interrupt();
        let budget = match is_after_ei {
            true => 0,
            false => until.saturating_sub(self.io.now),
        };
        let cells = self.io.memory.cells.as_mut();
        let (cycles, event) = if self.hooks.are_off() {
            self.cpu.run_plain(cells, budget)
        } else {
            let (hooks, pc) = (&mut self.hooks, self.cpu.registers.pc);
            self.cpu.run(&mut Hooked { cells, hooks, pc }, budget)
        };
        self.io.now += cycles;
        let (port, is_output) = match event? {
            Event::Input(port) => (port, false),
            Event::Output(port) => (port, true),
            _ => return None,
        };
        let pc = self.cpu.registers.pc.wrapping_sub(2);
        self.io.pc = pc;
        if is_output {
            self.last_input = None;
            self.output(port, self.cpu.registers.a);
            self.prober.note_output();
        } else {
            self.cpu.registers.a = self.input(port);
            let time = self.io.now;
            self.last_input = Some(LastInput { port, pc, time });
            (self.prober).note_input(&self.cpu, time, self.io.steady_until);
        }
        let value = self.cpu.registers.a;
        Some(PortAccess {
            port,
            value,
            is_output,
        })
    }

    fn take_interrupt(&mut self) -> bool {
        let mut slots = self.slots.iter().enumerate();
        let requests = self.io.requests;
        let offer = slots.find_map(|(index, slot)| Some((index, slot.device.interrupt(requests)?)));
        let Some((slot, restart)) = offer else {
            return false;
        };
        (self.cpu.interrupts_enabled, self.cpu.halted) = (false, false);
        self.enter(u16::from(restart & 0x38));
        self.io.now += u64::from(CYCLES[usize::from(restart)]);
        self.with_slot(slot, |device, io| device.acknowledge(io));
        true
    }

    fn pending_stop(&mut self) -> Option<Stop> {
        if std::mem::take(&mut self.io.has_new_fault) && self.stops_on_fault {
            return self.io.faults.last().cloned().map(Stop::Fault);
        }
        if let Some((address, pc)) = self.hooks.watch_hit.take() {
            return Some(Stop::Watch { address, pc });
        }
        let is_there = !self.cpu.halted && self.hooks.breakpoints.has(self.cpu.registers.pc);
        is_there.then_some(Stop::Breakpoint)
    }
}
