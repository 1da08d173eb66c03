//! Skips the turns of a polling loop, exactly.
//!
//! If the CPU comes back to the same registers with memory as it was, and has only read ports that
//! promise to stay as they are, then every further turn is the same until a promise runs out or a
//! board acts. Those turns need only be counted.

use super::run::END_OF_TIME;
use super::{Machine, Stop};
use crate::cpu::Cpu;

/// The longest loop that is recognised, in instructions.
const LONGEST_LOOP: u32 = 256;
/// The pause before a look for a loop. It doubles each time that none is found.
const SHORTEST_PAUSE: u64 = 200;
const LONGEST_PAUSE: u64 = 1 << 20;

/// Decides when a look for a loop is worth its cost.
#[derive(Clone, Default)]
pub(super) struct Prober {
    /// The time of the next look.
    pub(super) due: u64,
    pause: u64,
    /// The CPU after the last read of a steady port.
    last_poll: Option<Cpu>,
    /// A repeated poll has led to a look that failed, and is no news until the guest moves on.
    is_misled: bool,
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

/// A loop whose turns are all alike.
struct Loop {
    cycles: u64,
    /// When a port that it reads may change.
    steady_until: u64,
}

impl Machine {
    /// Runs a little in search of a loop, and skips what can be skipped of it before `end`.
    pub(super) fn skip_idle_time(&mut self, end: u64) -> Option<Stop> {
        if !self.skips_idle_time {
            self.prober.due = u64::MAX;
            return None;
        }
        self.hooks.journal = Some(Vec::new());
        let found = self.find_loop(end);
        self.hooks.journal = None;
        let prober = &mut self.prober;
        prober.is_misled = matches!(found, Ok(None)) && prober.last_poll.is_some();
        prober.pause = (prober.pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        prober.due = self.io.now + prober.pause;
        let found = match found {
            Ok(found) => found?,
            Err(stop) => return Some(stop),
        };
        let next_change = found.steady_until.min(self.next_wake);
        if next_change >= END_OF_TIME {
            self.prober.expect_wait(self.io.now);
            return Some(Stop::Idle);
        }
        let turns = next_change.min(end).saturating_sub(self.io.now + 1) / found.cycles;
        self.io.now += turns * found.cycles;
        if let Some(input) = &mut self.last_input
            && found.steady_until != u64::MAX
        {
            input.time += turns * found.cycles;
        }
        self.prober.due = match next_change > end {
            true => end,
            false => next_change + self.prober.pause,
        };
        None
    }

    /// Brent's method: the state to come back to is taken afresh at each power of two.
    fn find_loop(&mut self, end: u64) -> Result<Option<Loop>, Stop> {
        let next_wake = self.next_wake;
        let mut allowance = 4;
        while allowance <= LONGEST_LOOP {
            let (anchor, start) = (self.cpu, self.io.now);
            let mut steady_until = u64::MAX;
            self.hooks.journal.iter_mut().for_each(Vec::clear);
            for _ in 0..allowance {
                let step = self.burst(0, end);
                step.stop.map_or(Ok(()), Err)?;
                if let Some(access) = step.access {
                    steady_until = match access.is_output {
                        true => 0,
                        false => steady_until.min(self.io.steady_until),
                    };
                }
                let is_over = self.io.now >= steady_until.min(next_wake).min(end);
                if is_over || step.interrupted || self.cpu.halted {
                    return Ok(None);
                }
                if self.cpu == anchor && self.is_memory_as_it_was() {
                    return Ok(Some(Loop {
                        cycles: self.io.now - start,
                        steady_until,
                    }));
                }
            }
            allowance *= 4;
        }
        Ok(None)
    }

    fn is_memory_as_it_was(&self) -> bool {
        let journal = self.hooks.journal.as_deref().unwrap_or_default();
        journal.iter().enumerate().all(|(index, &(address, old))| {
            let is_first_write = || journal[..index].iter().all(|&(other, _)| other != address);
            self.memory().read(address) == old || !is_first_write()
        })
    }
}
