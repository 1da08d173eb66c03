//! Going backwards. The steps after a checkpoint are replayed to find the last one at which the
//! motion would stop. If there is none, those after the checkpoint before are tried.

use base::{Error, Result, refuse};

use super::breakpoints::Breakpoints;
use super::history::{Cursor, History, INTERVAL, MOST_BYTES};
use super::stepping::Position;
use super::{DebugStop, Debugger, Motion, Writer};
use crate::debug::{Monitor, SourceMap};
use crate::machine::{Step, Stop};
use crate::memory::Address;
use crate::processors::Access;
use crate::session::Session;

/// What a motion backwards is looking for.
#[derive(Clone)]
pub(super) enum Rewind {
    /// Only a breakpoint.
    Breakpoint,
    Instruction,
    Line {
        is_over_calls: bool,
        /// When each of the calls that were in progress began.
        calls: Vec<u64>,
        /// Whether code without source can end it, as a caller's does.
        stops_without_line: bool,
    },
    /// The instruction that made the call which began at this time.
    CallOf(u64),
    /// The last write to a byte. It passes breakpoints.
    Write {
        address: Address,
        /// Where it returns to if there is none, unless that is the present.
        origin: Option<Cursor>,
    },
    /// From within the BDOS, which has made that write, to its call.
    CallOfWriter(u64, DebugStop),
}

impl Rewind {
    fn of(motion: &Motion, position: Position) -> Result<Self> {
        let is_halted = position.machine.cpu.is_halted();
        // A program that has ended or waits for a key stands in the host's BDOS.
        let has_line = position.line().is_some() || (is_halted && position.map.has_lines());
        Ok(match (motion, position.frames.last()) {
            (Motion::RunTo(_) | Motion::Until(Some(_)), _) => Self::Breakpoint,
            (Motion::StepOut, Some(frame)) => Self::CallOf(frame.since),
            (Motion::StepOut, None) => refuse!("no call is in progress"),
            (Motion::Instruction | Motion::InstructionOver, _) => Self::Instruction,
            (Motion::StepInto, _) if !has_line => Self::Instruction,
            (Motion::StepInto | Motion::StepOver | Motion::Until(None), _) => Self::Line {
                is_over_calls: *motion != Motion::StepInto,
                calls: position.frames.iter().map(|frame| frame.since).collect(),
                stops_without_line: !(is_halted && has_line),
            },
        })
    }

    /// Whether the motion is complete before the instruction at PC. The `previous` step was there.
    fn ends_at(&self, position: Position, previous: Option<Address>) -> bool {
        match self {
            Self::Breakpoint | Self::Write { .. } => false,
            Self::Instruction => true,
            Self::CallOf(since) | Self::CallOfWriter(since, _) => !position.is_in_call(*since),
            Self::Line {
                is_over_calls,
                calls,
                stops_without_line,
            } => {
                let pc = position.machine.cpu.pc();
                let is_in_other_call =
                    (position.frames.last()).is_some_and(|frame| !calls.contains(&frame.since));
                match position.line() {
                    _ if *is_over_calls && is_in_other_call => false,
                    _ if previous.is_some_and(|at| position.is_between_turns(at)) => false,
                    Some(start) => start == pc || position.map.holds_routines(pc),
                    None => *stops_without_line && !is_in_other_call,
                }
            }
        }
    }
}

/// The parts of a debugger that a search works on.
struct Search<'a> {
    session: &'a mut Session,
    monitor: &'a mut Monitor,
    map: &'a SourceMap,
    history: &'a mut History,
    breakpoints: &'a mut Breakpoints,
    accesses: Vec<Access>,
}

impl Search<'_> {
    /// Looks at the steps back to the nearest checkpoint, and leaves the guest at the stop that it
    /// finds, or else at that checkpoint.
    fn go_back(&mut self, rewind: &Rewind) -> Option<DebugStop> {
        let mut end = self.history.cursor();
        let mut edited = None;
        if self.history.is_at_checkpoint() {
            let Some(earlier) = end.checkpoint.checked_sub(1) else {
                return Some(self.give_up(rewind));
            };
            end.checkpoint = earlier;
            if let (&Rewind::Write { address, .. }, true) = (rewind, self.history.follows_edit()) {
                edited = Some((address, self.byte(address)));
            }
        }
        (self.history).restore(end.checkpoint, self.session, self.monitor);
        let (start, mut found) = (self.history.cursor(), None);
        let mut previous = None;
        while let before = self.history.cursor()
            && before.step < end.step
        {
            let pc = self.session.machine.cpu.pc();
            let stop = self.try_step(rewind, previous.replace(pc));
            found = stop.map(|stop| (before, stop)).or(found);
        }
        if let Some((address, value)) = edited.filter(|&(at, value)| self.byte(at) != value) {
            return Some(DebugStop::LastWrite {
                address,
                old: self.byte(address),
                value,
                by: Writer::User,
            });
        }
        let (cursor, stop) = found.unzip();
        (self.history).seek(cursor.unwrap_or(start), self.session, self.monitor);
        stop
    }

    fn give_up(&mut self, rewind: &Rewind) -> DebugStop {
        match rewind {
            &Rewind::Write { origin, .. } => {
                match origin {
                    Some(origin) => self.history.seek(origin, self.session, self.monitor),
                    None => self.history.go_to_present(self.session, self.monitor),
                }
                DebugStop::NeverWritten
            }
            Rewind::CallOfWriter(_, stop) => stop.clone(),
            _ => DebugStop::HistoryStart,
        }
    }

    /// Replays a step, and says whether the motion would stop before it.
    fn try_step(&mut self, rewind: &Rewind, previous: Option<Address>) -> Option<DebugStop> {
        let machine = &self.session.machine;
        let position = Position {
            machine,
            map: self.map,
            frames: self.monitor.frames(),
        };
        let has_arrived = !machine.cpu.is_halted() && rewind.ends_at(position, previous);
        let stop = match rewind {
            &Rewind::Write { address, .. } => return self.try_step_for_write(address),
            Rewind::CallOfWriter(_, stop) => {
                self.replay();
                return has_arrived.then(|| stop.clone());
            }
            _ => (self.breakpoints.hits_at(self.session).next())
                .map(|(_, stop)| stop)
                .or_else(|| self.breakpoints.arrival(machine))
                .or(has_arrived.then_some(DebugStop::Arrived)),
        };
        self.breakpoints.find_accesses(machine);
        let step = self.replay();
        let watched = self.breakpoints.hits_by(&step, self.session).next();
        // A step that only reports a stop leaves the guest where it was.
        let has_moved = step.instruction.is_some() || step.interrupted;
        (watched.map(|(_, stop)| stop)).or(stop.filter(|_| has_moved))
    }

    fn try_step_for_write(&mut self, address: Address) -> Option<DebugStop> {
        let (cpu, old) = (self.session.machine.cpu, self.byte(address));
        let caller = self.monitor.frames().last().map(|frame| frame.caller);
        cpu.find_accesses(self.session.machine.memory(), &mut self.accesses);
        let step = self.replay();
        let write = Access {
            address: address.linear(),
            is_write: true,
        };
        let (value, pc) = (self.byte(address), cpu.pc());
        let by = match step.instruction {
            Some(_) if self.accesses.contains(&write) => Writer::Instruction(pc),
            _ if value == old => return None,
            None if step.interrupted => Writer::Interrupt(pc),
            None if self.session.is_hosted() => Writer::Bdos(caller.unwrap_or(pc)),
            _ => Writer::Board(pc),
        };
        Some(DebugStop::LastWrite {
            address,
            old,
            value,
            by,
        })
    }

    fn replay(&mut self) -> Step {
        self.history.replay(self.session, self.monitor)
    }

    fn byte(&self, address: Address) -> u8 {
        self.session.machine.memory().read(address)
    }
}

impl Debugger {
    /// Starts a history here, in place of any other, so that the guest can go back and start again.
    pub fn keep_history(&mut self) {
        self.keep_history_within(MOST_BYTES, INTERVAL);
    }

    /// The same in about so many `bytes`, with a checkpoint every `interval` steps.
    pub fn keep_history_within(&mut self, bytes: usize, interval: u64) {
        let monitor = self.monitor.get_or_insert_default();
        self.history = Some(History::new(&mut self.session, monitor, bytes, interval));
    }

    /// Whether a history is being kept.
    pub fn has_history(&self) -> bool {
        self.history.is_some()
    }

    /// Goes to the present, and drops the history and the monitor. Without a breakpoint or a goal,
    /// the session then runs at full speed.
    pub fn forget_history(&mut self) {
        self.go_to_present();
        (self.history, self.monitor) = (None, None);
    }

    fn history(&self) -> Result<&History> {
        (self.history.as_ref()).ok_or_else(|| Error::new("no history is being kept"))
    }

    /// Whether the history still reaches back to its first step.
    pub(super) fn has_whole_history(&self) -> bool {
        self.history.as_ref().is_none_or(History::is_whole)
    }

    /// Whether the guest has gone back, and has yet to come to its latest state again.
    pub fn is_in_past(&self) -> bool {
        self.history.as_ref().is_some_and(History::is_in_past)
    }

    /// Whether the next run only repeats what has been. It then makes no output, changes no file or
    /// disk and needs no key.
    pub fn is_replaying(&self) -> bool {
        self.rewind.is_some() || self.is_in_past()
    }

    /// As [`Debugger::start`], but backwards. `StepOut` goes to the call.
    pub fn start_back(&mut self, motion: Motion) -> Result<()> {
        self.history()?;
        (self.rewind, self.goal) = (Some(Rewind::of(&motion, self.position())?), None);
        self.breakpoints.set_temporary(motion.into_places());
        Ok(())
    }

    /// Makes the runs that follow go back to just before the last write to `address`.
    pub fn start_search_for_write(&mut self, address: Address) -> Result<()> {
        let origin = Some(self.history()?.cursor()).filter(|_| self.is_in_past());
        (self.rewind, self.goal) = (Some(Rewind::Write { address, origin }), None);
        Ok(())
    }

    /// Goes to the latest state at once, past any breakpoints.
    pub fn go_to_present(&mut self) {
        self.rewind = None;
        if let (Some(history), Some(monitor)) = (&mut self.history, &mut self.monitor) {
            history.go_to_present(&mut self.session, monitor);
        }
        self.follow_job();
    }

    /// Goes to where the history began, with a new one. Files and disks keep what has been written.
    pub fn start_again(&mut self) -> Result<()> {
        self.history()?;
        self.go_to_present();
        if let Some(history) = &self.history {
            let session = history.first_session(&mut self.session);
            let mut map = self.first_map().clone();
            map.forget_started_programs();
            self.restart(session, map);
        }
        Ok(())
    }

    /// Does a part of the motion backwards, if that is what has been started.
    pub(super) fn run_back(&mut self) -> Option<DebugStop> {
        let rewind = self.rewind.take()?;
        let mut search = Search {
            session: &mut self.session,
            monitor: self.monitor.as_mut()?,
            map: &self.map,
            history: self.history.as_mut()?,
            breakpoints: &mut self.breakpoints,
            accesses: Vec::new(),
        };
        let stop = search.go_back(&rewind);
        self.rewind = match (stop, rewind, self.frames().last()) {
            (None, rewind, _) => Some(rewind),
            (
                Some(
                    stop @ DebugStop::LastWrite {
                        by: Writer::Bdos(_),
                        ..
                    },
                ),
                Rewind::Write { .. },
                Some(call),
            ) => Some(Rewind::CallOfWriter(call.since, stop)),
            (stop, ..) => return stop,
        };
        Some(DebugStop::Session(Stop::Limit))
    }
}
