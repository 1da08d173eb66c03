//! The debugger's engine, for any processor: breakpoints, stepping forwards and backwards, call
//! frames and expressions.
//!
//! It knows no terminal, command language or protocol. A front end calls [`Debugger::start`], and
//! then [`Debugger::run`] a slice at a time, so that it can serve the guest's console in between.

mod breakpoints;
mod editing;
mod expression;
mod history;
mod listing;
mod reverse;
mod sites;
mod stepping;
mod stop;
#[cfg(test)]
mod tests;
mod variables;

use base::debug_info::SourceLine;
use base::{Result, refuse};

use breakpoints::Breakpoints;
pub use breakpoints::{Breakpoint, Trigger};
pub use expression::Condition;
use history::History;
use reverse::Rewind;
pub use sites::{AddedSite, Site};
use stepping::Goal;
pub use stepping::Motion;
pub use stop::{DebugStop, Writer};
pub use variables::Variable;

use crate::bus::Cable;
use crate::debug::{Frame, Monitor, SourceMap, start_checking};
use crate::machine::{Step, Stop};
use crate::memory::Address;
use crate::session::Session;

/// A session under control. A clone is a snapshot.
#[derive(Clone)]
pub struct Debugger {
    /// What is run. While there is a history, it may be changed only through [`Debugger::edit`],
    /// though its output, faults and changed sectors may be taken.
    pub session: Session,
    /// Its names and lines. There are none while a job runs another program.
    pub map: SourceMap,
    /// Those of the first program meanwhile.
    map_set_aside: Option<SourceMap>,
    /// Without one the session runs at full speed, and calls are not followed. Stepping, a
    /// breakpoint and a history add one.
    pub monitor: Option<Monitor>,
    breakpoints: Breakpoints,
    goal: Option<Goal>,
    history: Option<History>,
    /// The motion, if it goes backwards.
    rewind: Option<Rewind>,
    has_ended: bool,
}

impl Debugger {
    /// Takes over a session where it stands, ready to run on.
    pub fn new(session: Session, map: SourceMap, monitor: Option<Monitor>) -> Self {
        Self {
            session,
            map,
            map_set_aside: None,
            monitor,
            breakpoints: Breakpoints::default(),
            goal: None,
            history: None,
            rewind: None,
            has_ended: false,
        }
    }

    /// Takes over another session in place of this one. The breakpoints stay where they are.
    pub fn restart(&mut self, session: Session, map: SourceMap) {
        (self.session, self.map, self.map_set_aside) = (session, map, None);
        (self.goal, self.rewind, self.has_ended) = (None, None, false);
        self.monitor.iter_mut().for_each(Monitor::restart);
        self.breakpoints.forget_hits();
        if self.history.is_some() {
            self.keep_history();
        }
    }

    /// Sets how far the runs that follow are to go.
    pub fn start(&mut self, motion: Motion) -> Result<()> {
        if self.has_ended() {
            refuse!("the program has ended");
        }
        (self.goal, self.rewind) = (Goal::of(&motion, self.position())?, None);
        self.breakpoints.set_temporary(motion.into_places());
        Ok(())
    }

    /// Runs for `cycles`, unless the motion is complete or something stops it sooner. Going
    /// backwards, it does some milliseconds' work instead.
    pub fn run(&mut self, cycles: u64) -> DebugStop {
        let is_monitored =
            self.monitor.is_some() || self.goal.is_some() || !self.breakpoints.is_empty();
        let stop = match self.run_back() {
            Some(stop) => stop,
            None if self.has_ended() => DebugStop::Session(Stop::Exited),
            None if is_monitored => self.run_monitored(cycles),
            None => DebugStop::Session(self.session.run(cycles)),
        };
        if let Some(history) = &self.history {
            history.discard_repeats(&mut self.session);
        }
        self.has_ended |= stop == DebugStop::Session(Stop::Exited);
        self.follow_job();
        stop
    }

    /// Keeps the first program's names and lines off the other programs of a job.
    fn follow_job(&mut self) {
        match (self.session.is_in_other_program(), &self.map_set_aside) {
            (true, None) => self.map_set_aside = Some(std::mem::take(&mut self.map)),
            (false, Some(_)) => self.map = self.map_set_aside.take().unwrap_or_default(),
            _ => {}
        }
    }

    /// The names and lines of the first program, which the profile and the coverage are of.
    pub fn first_map(&self) -> &SourceMap {
        self.map_set_aside.as_ref().unwrap_or(&self.map)
    }

    fn run_monitored(&mut self, cycles: u64) -> DebugStop {
        let was_in_past = self.is_in_past();
        self.catch_up();
        let end = self.session.machine.now().saturating_add(cycles);
        // A slice is replayed or is run, and never both, since a front end serves only the latter.
        while let Some(left @ 1..) = end.checked_sub(self.session.machine.now())
            && self.is_in_past() == was_in_past
            && !self.has_ended()
        {
            let segment = self.session.machine.cpu.pc().segment;
            let left = self.breakpoints.before_step(&self.session.machine, left);
            let step = self.step(left);
            let hit = self.breakpoints.after_step(&step, &self.session);
            self.catch_up();
            self.follow_job();
            let machine = &self.session.machine;
            let has_moved = machine.cpu.pc().segment != segment;
            let loaded = has_moved.then(|| self.map.notice_start(machine)).flatten();
            if loaded.is_some() && machine.is_checked() && !self.is_in_past() {
                let map = self.map.clone();
                // An edit of the present cannot fail.
                _ = self.edit(|session| start_checking(session, &map));
            }
            let machine = &self.session.machine;
            match (step.stop, loaded.map(DebugStop::Loaded).or(hit)) {
                (None | Some(Stop::Idle), Some(stop)) => return stop,
                (Some(stop), _) => return DebugStop::Session(stop),
                (None, None) => {}
            }
            if let Some(goal) = self.goal {
                self.goal = goal.after_step(self.position());
                if self.goal.is_none() {
                    return DebugStop::Arrived;
                }
            }
            // The guest's output is to be shown at its place in a trace.
            let is_traced = (self.monitor.as_ref()).is_some_and(|monitor| monitor.trace.is_some());
            if is_traced && !was_in_past && !machine.line(Cable::Console).output().is_empty() {
                break;
            }
        }
        DebugStop::Session(Stop::Limit)
    }

    fn step(&mut self, cycles: u64) -> Step {
        let (session, monitor) = (&mut self.session, self.monitor.get_or_insert_default());
        match &mut self.history {
            None => monitor.step(session, &self.map, cycles),
            Some(history) if history.is_in_past() => history.replay(session, monitor),
            Some(history) => history.record(session, monitor, &self.map, cycles),
        }
    }

    fn catch_up(&mut self) {
        if let (Some(history), Some(monitor)) = (&mut self.history, &mut self.monitor) {
            history.catch_up(&mut self.session, monitor);
        }
    }

    fn position(&self) -> stepping::Position<'_> {
        stepping::Position {
            machine: &self.session.machine,
            map: &self.map,
            frames: self.frames(),
        }
    }

    /// Whether the program has ended. It can then only go back, start again or be made to jump.
    pub fn has_ended(&self) -> bool {
        self.has_ended && !self.is_in_past()
    }

    /// The calls in progress, outermost first.
    pub fn frames(&self) -> &[Frame] {
        self.monitor.as_ref().map_or(&[], Monitor::frames)
    }

    /// The next instruction, and then each call that has led there. A place inside a macro comes
    /// twice: with the line of its body, and with that of its call.
    pub fn places(&self) -> impl Iterator<Item = (Address, Option<&SourceLine>)> {
        let callers = self.frames().iter().rev().map(|frame| frame.caller);
        let places = [self.session.machine.cpu.pc()].into_iter().chain(callers);
        places.flat_map(|place| {
            let in_macro = (self.map.body_line_at(place)).map(|line| (place, Some(line)));
            in_macro
                .into_iter()
                .chain([(place, self.map.line_at(place))])
        })
    }
}
