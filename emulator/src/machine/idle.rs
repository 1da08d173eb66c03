//! Skips the turns of a polling loop, exactly.
//!
//! If the CPU comes back to the same registers with memory as it was, and has only read ports that
//! promise to stay as they are, then every further turn is the same until a promise runs out or a
//! board acts. Those turns need only be counted.

use super::run::END_OF_TIME;
use super::{Machine, Step, Stop};
use crate::cpu::Cpu;

/// The loops that are looked for first, and the longest that are recognised, in cycles.
const SHORTEST_LOOP: u64 = 48;
const LONGEST_LOOP: u64 = 3072;
/// The pause before a search, in cycles. It doubles each time.
const SHORTEST_PAUSE: u64 = 200;
const LONGEST_PAUSE: u64 = 1 << 20;

/// Decides when a search for a loop is worth its cost.
#[derive(Clone, Default)]
pub(super) struct Prober {
    /// The time of the next search.
    pub(super) due: u64,
    pause: u64,
    /// The CPU after the last read of a steady port.
    last_poll: Option<Cpu>,
    /// A repeated poll has led to a search that failed, and is no news until the guest moves on.
    is_misled: bool,
    /// The search that [`Machine::step`] keeps up. Any change from outside must drop it.
    pub(super) search: Option<Search>,
}

impl Prober {
    /// A board has set its timer, so the guest may be about to poll memory.
    pub(super) fn expect_wait(&mut self, now: u64) {
        self.pause = SHORTEST_PAUSE;
        self.due = self.due.min(now + SHORTEST_PAUSE);
    }

    pub(super) fn note_output(&mut self) {
        (self.last_poll, self.is_misled) = (None, false);
    }

    pub(super) fn note_input(&mut self, cpu: &Cpu, now: u64, steady_until: u64) {
        if steady_until <= now {
            return self.note_output();
        }
        let is_worthwhile = steady_until - now > SHORTEST_PAUSE && !self.is_misled;
        if self.last_poll.replace(*cpu) == Some(*cpu) && is_worthwhile {
            self.due = now;
        }
    }
}

/// Brent's method: a state to come back to, taken afresh after ever longer stretches.
#[derive(Clone)]
pub(super) struct Search {
    anchor: Cpu,
    start: u64,
    /// When a port that has been read may change, or a board acts.
    next_change: u64,
    allowance: u64,
    /// Each address written since the anchor, with the byte that was there.
    journal: Vec<(u16, u8)>,
}

/// How a step bears on a search.
enum Progress {
    Searching(Search),
    Failed,
    Found(Search),
}

impl Machine {
    /// Runs a little in search of a loop, and skips what can be skipped of it before `end`.
    pub(super) fn skip_idle_time(&mut self, end: u64) -> Option<Stop> {
        if !self.skips_idle_time {
            self.prober.due = u64::MAX;
            return None;
        }
        let mut search = self.begin_search(SHORTEST_LOOP);
        let (mut step, found) = loop {
            let until = (search.start + search.allowance).min(search.next_change.min(end));
            match self.search_on(search, until, end) {
                (_, Progress::Searching(further)) => search = further,
                (step, Progress::Failed) => break (step, None),
                (step, Progress::Found(search)) => break (step, Some(search)),
            }
        };
        if let Some(search) = &found {
            self.skip_turns(search, end, &mut step);
        }
        let prober = &mut self.prober;
        prober.is_misled = found.is_none() && prober.last_poll.is_some();
        prober.pause = (prober.pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        // A wait that the end of the run has cut short is taken up at once by the next run.
        let goes_on = found.is_some_and(|search| search.next_change > end);
        prober.due = match goes_on && step.stop.is_none() {
            true => end,
            false if goes_on => self.io.now,
            false => self.io.now + prober.pause,
        };
        step.stop
    }

    /// One step of a search that goes on from call to call.
    pub(super) fn step_and_skip(&mut self, end: u64) -> Step {
        let search =
            (self.prober.search.take()).unwrap_or_else(|| self.begin_search(SHORTEST_LOOP));
        let (mut step, progress) = self.search_on(search, 0, end);
        match progress {
            Progress::Searching(search) => self.prober.search = Some(search),
            Progress::Found(search) if self.skips_idle_time => {
                self.skip_turns(&search, end, &mut step)
            }
            _ => {}
        }
        step
    }

    fn begin_search(&self, allowance: u64) -> Search {
        Search {
            anchor: self.cpu,
            start: self.io.now,
            next_change: self.next_wake,
            allowance,
            journal: Vec::new(),
        }
    }

    /// Runs up to the time `until` or the anchor's address, and for one instruction at least.
    fn search_on(&mut self, mut search: Search, until: u64, end: u64) -> (Step, Progress) {
        self.hooks.journal = Some(search.journal);
        self.hooks.anchor = Some(search.anchor.registers.pc);
        let step = self.burst(until, end);
        self.hooks.anchor = None;
        search.journal = self.hooks.journal.take().unwrap_or_default();
        if let Some(access) = step.access {
            let steady_until = if access.is_output {
                0
            } else {
                self.io.steady_until
            };
            search.next_change = search.next_change.min(steady_until).min(self.next_wake);
        }
        let is_disturbed = step.stop.is_some() || step.interrupted || self.cpu.halted;
        let progress = if is_disturbed || self.io.now >= search.next_change.min(end) {
            Progress::Failed
        } else if self.cpu == search.anchor && self.is_undone(&search.journal) {
            Progress::Found(search)
        } else if self.io.now - search.start < search.allowance {
            Progress::Searching(search)
        } else if search.allowance < LONGEST_LOOP {
            Progress::Searching(self.begin_search(search.allowance * 4))
        } else {
            Progress::Failed
        };
        (step, progress)
    }

    fn is_undone(&self, journal: &[(u16, u8)]) -> bool {
        journal.iter().enumerate().all(|(index, &(address, old))| {
            let is_first_write = || journal[..index].iter().all(|&(other, _)| other != address);
            self.memory().read(address) == old || !is_first_write()
        })
    }

    fn skip_turns(&mut self, turn: &Search, end: u64, step: &mut Step) {
        if turn.next_change >= END_OF_TIME {
            (self.io.lines.iter_mut()).for_each(|line| line.note_endless_loop(turn.start));
            self.last_input.take_if(|input| input.time <= turn.start);
            step.stop = Some(Stop::Idle);
            return;
        }
        let period = self.io.now - turn.start;
        let turns = (turn.next_change.min(end) - self.io.now - 1) / period;
        step.skipped = turns * period;
        self.io.now += step.skipped;
        (self.io.lines.iter_mut()).for_each(|line| line.note_skip(turn.start, turns, step.skipped));
        if let Some(input) = self
            .last_input
            .as_mut()
            .filter(|input| input.time > turn.start)
        {
            input.time += step.skipped;
        }
    }
}
