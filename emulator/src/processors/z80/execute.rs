//! The two loops that run the CPU. They work as the 8080's do.

use super::Z80;
use super::opcodes::{HANDLERS, execute};
use crate::memory::Memory;
use crate::memory::cells::{self, Cells};
use crate::processors::space::Space;
use crate::processors::{CHAINS_HANDLERS, EightBit, LONGEST_CHAIN, Observer};

/// An instruction that ends a burst, since it bears on ports or interrupts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// `IN A,(n)`, with n.
    Input(u8),
    /// `OUT (n),A`, with n.
    Output(u8),
    /// One that takes its port from C, with its opcode after the ED.
    PortInC(u8),
    Enable,
    /// A DD or FD before another prefix.
    Prefix,
    /// `LD A,I` or `LD A,R`.
    CopiedIff2,
    /// DI, HALT, RETN or RETI.
    Control,
}

/// The bits of [`Burst::clock`] that count fetches.
const FETCH_BITS: u32 = 24;
const FETCHES: i64 = (1 << FETCH_BITS) - 1;
/// One T-state on that clock.
pub(super) const CYCLE: i64 = 1 << FETCH_BITS;
/// A burst is cut to so many T-states, so that its count of fetches cannot overflow.
pub(super) const LONGEST_BURST: u64 = 1 << FETCH_BITS;

/// What is counted within a burst, and is zero outside one. R and Q follow from it, so that no
/// instruction has to store them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Burst {
    /// In its high bits, one less than the T-states left to run, so it is negative at the end. In
    /// its low bits, the opcodes and prefixes fetched. One subtraction advances both.
    clock: i64,
    /// The clock when the flags were last set.
    flags_set_at: i64,
}

/// Runs an instruction whose opcode has been fetched, and those after it, given PC and the clock.
pub(super) type Handler = fn(&mut Z80, &mut Cells, u16, i64);

impl Z80 {
    /// Counts the fetch of an opcode, and T-states.
    #[inline(always)]
    pub(super) fn count_fetch(&mut self, cycles: i64) {
        self.burst.clock -= cycles * CYCLE - 1;
    }

    #[inline(always)]
    pub(super) fn count(&mut self, cycles: i64) {
        self.burst.clock -= cycles * CYCLE;
    }

    /// What R has yet to be advanced by.
    pub(super) fn fetches(&self) -> u64 {
        (self.burst.clock & FETCHES) as u64
    }

    #[inline(always)]
    pub(super) fn set_flags(&mut self, flags: u8) {
        (self.f, self.burst.flags_set_at) = (flags, self.burst.clock);
    }

    /// Q as it was so many fetches ago.
    #[inline(always)]
    pub(super) fn q_before(&self, fetches: i64) -> u8 {
        match (self.burst.clock - fetches) & FETCHES {
            0 => self.q,
            then if then == self.burst.flags_set_at & FETCHES => self.f,
            _ => 0,
        }
    }

    /// Runs at least one instruction, and on until `budget` T-states have passed, there is an event,
    /// or the space asks for a stop. Gives the T-states. The caller carries out IN and OUT.
    ///
    /// Unlike the 8080's, this one loop serves every kind of space, which halves the code.
    pub(super) fn run_on(&mut self, space: &mut dyn Space, budget: i64) -> u64 {
        self.run_matched(space, budget)
    }

    #[inline(always)]
    fn run_matched(&mut self, space: &mut (impl Space + ?Sized), budget: i64) -> u64 {
        self.begin_burst(budget);
        loop {
            let opcode = self.next_byte(space);
            self.last_event = execute(self, space, opcode);
            let left = self.cycles_left();
            if self.last_event.is_some() || space.stops_at(self.pc, left) || left <= 0 {
                return self.end_burst(budget);
            }
        }
    }

    /// The same on memory without hooks, through the handlers.
    pub(super) fn run_plain(&mut self, cells: &mut Cells, budget: i64) -> u64 {
        if !CHAINS_HANDLERS {
            return self.run_matched(cells, budget);
        }
        self.begin_burst(budget);
        loop {
            let later = (self.cycles_left() - LONGEST_CHAIN).max(0) * CYCLE;
            dispatch(self, cells, self.pc, self.burst.clock - later);
            self.burst.clock += later;
            if self.last_event.is_some() || self.burst.clock < 0 {
                return self.end_burst(budget);
            }
        }
    }

    /// The same, a handler at a time, for as long as `observer` admits the next instruction.
    #[inline(never)]
    pub(super) fn run_while_admitted(
        &mut self,
        memory: &mut Memory,
        budget: i64,
        observer: &mut impl Observer,
    ) -> u64 {
        self.begin_burst(budget);
        // PC is read once an instruction: the compiler would widen a second read, which stalls.
        let (mut pc, mut opcode) = (self.pc, memory.read(self.pc));
        while let Some(cells) = memory.cells() {
            // A handler comes back once the clock has only the fetches, and no time.
            let mut clock = self.burst.clock & FETCHES;
            if opcode == 0xED {
                clock += self.further_moves(cells, observer) * CYCLE;
            }
            let later = self.burst.clock - clock;
            HANDLERS[usize::from(opcode)](self, cells, pc.wrapping_add(1), clock);
            self.burst.clock += later;
            (pc, opcode) = (self.pc, cells::read(cells, self.pc));
            if self.last_event.is_some()
                || self.burst.clock < 0
                || !observer.admits(self, opcode, memory)
            {
                break;
            }
        }
        self.end_burst(budget)
    }

    /// The T-states of the turns that may follow this one unobserved, if it is a block move's.
    #[inline(never)]
    fn further_moves(&self, cells: &Cells, observer: &mut impl Observer) -> i64 {
        const LDIR: u8 = 0xB0;
        const LDDR: u8 = 0xB8;
        const TURN: i64 = 21;
        let op @ (LDIR | LDDR) = cells::read(cells, self.pc.wrapping_add(1)) else {
            return 0;
        };
        let in_time = (self.cycles_left() - 1).clamp(0, LONGEST_CHAIN) / TURN;
        let most = self.bc.wrapping_sub(1).min(in_time as u16);
        TURN * i64::from(observer.admits_moves(self, op == LDDR, most))
    }

    #[inline(always)]
    pub(super) fn cycles_left(&self) -> i64 {
        (self.burst.clock >> FETCH_BITS) + 1
    }

    #[inline(always)]
    fn begin_burst(&mut self, budget: i64) {
        (self.burst.clock, self.last_event) = ((budget - 1) * CYCLE, None);
    }

    #[inline(always)]
    fn end_burst(&mut self, budget: i64) -> u64 {
        let cycles = budget.abs_diff(self.cycles_left());
        self.q = self.q_before(0);
        self.refresh(self.fetches());
        self.burst = Burst::default();
        cycles
    }
}

impl EightBit for Z80 {
    #[inline(always)]
    fn a(&self) -> u8 {
        self.a
    }

    #[inline(always)]
    fn flag_byte(&self) -> u8 {
        self.f
    }

    #[inline(always)]
    fn pair_value(&self, number: u8) -> u16 {
        match number {
            0 => self.bc,
            1 => self.de,
            2 => self.hl,
            _ => self.sp,
        }
    }

    #[inline(always)]
    fn next_address(&self) -> u16 {
        self.pc
    }

    #[inline(always)]
    fn as_z80(&self) -> Option<&Z80> {
        Some(self)
    }
}

#[inline(always)]
fn dispatch(cpu: &mut Z80, cells: &mut Cells, pc: u16, clock: i64) {
    HANDLERS[usize::from(cells::read(cells, pc))](cpu, cells, pc.wrapping_add(1), clock)
}

/// The body of every handler.
#[inline(always)]
pub(super) fn run_chained(
    cpu: &mut Z80,
    cells: &mut Cells,
    pc: u16,
    clock: i64,
    action: impl FnOnce(&mut Z80, &mut Cells) -> Option<Event>,
) {
    // Only what the action changes is stored again, and PC and the clock only at the chain's end.
    let kept = (cpu.pc, cpu.burst.clock);
    (cpu.pc, cpu.burst.clock) = (pc, clock);
    let event = action(cpu, cells);
    let (pc, clock) = (cpu.pc, cpu.burst.clock);
    (cpu.pc, cpu.burst.clock) = kept;
    if event.is_some() || clock < 0 {
        (cpu.pc, cpu.burst.clock, cpu.last_event) = (pc, clock, event);
        return;
    }
    dispatch(cpu, cells, pc, clock)
}
