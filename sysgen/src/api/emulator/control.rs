//! Running, stepping and breakpoints.

use std::time::Duration;

use emu80::internal::{self, Address, Cable, DebugStop, Site, Stop};

use super::Guest;
use crate::api::Error;
use crate::run::Activity;

/// A run ends early once this much output is waiting.
const MOST_OUTPUT: usize = 16 << 10;
/// A program's calls of the BDOS take no cycles, and each may print a long string.
const PROGRAM_SLICE: u64 = 20_000;
/// A guest that has polled for so many of its own seconds is not waiting for a time-out. XMODEM's
/// longest is shorter.
const LONGEST_POLL_SECONDS: u64 = 120;
/// How many stretches of the history are searched for the last line that has run.
const MOST_STRETCHES: usize = 16;

/// What a guest is doing after a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Status {
    /// It has more to do.
    Running,
    /// It looks for a key again and again, but may give up. So that its time-outs keep real time,
    /// the next run should begin this long after the last one did, or at a key.
    Polling(Duration),
    /// There is no need to run it until it has a key. One that has polled for two of its minutes
    /// counts as such.
    WaitingForKey,
    /// A step is complete, or there is no going further back.
    Arrived,
    /// The next instruction has a breakpoint.
    Breakpoint,
    /// The program has ended.
    Ended,
    /// It has crashed or hung, or an image cannot hold what it has written.
    Failed(Error),
}

/// How far the runs that follow are to go, unless a breakpoint comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// Without end.
    Continue,
    /// One line, into any call that has source; or one instruction, where there is no line.
    StepInto,
    /// The same, over calls.
    StepOver,
    /// Until the innermost call is over.
    StepOut,
    /// Back one line or instruction. Output, files and disks keep what has been written.
    StepBack,
}

#[derive(Default)]
pub(super) struct Control {
    sites: Vec<Site>,
    has_started: bool,
    is_stepping: bool,
    /// The time from which the history is dropped, unless a step or a breakpoint needs it.
    records_until: u64,
    /// The instruction that has ended the last run, if that is not simply the next one.
    pub culprit: Option<Address>,
    /// After this the disk and its image differ, so more writes would damage the image.
    unsaved: Option<base::Error>,
}

impl Guest {
    /// Runs for about `most_cycles`, or less if it stops or has much output to be taken.
    ///
    /// Following calls and keeping a history slow it severalfold. So they begin at a step or a
    /// breakpoint, and for a program at its start and at each key, and they end one of the guest's
    /// seconds after that unless a breakpoint is set.
    pub fn run(&mut self, most_cycles: u64) -> Status {
        if let Some(error) = &self.control.unsaved {
            return Status::Failed(error.clone().into());
        }
        self.control.culprit = None;
        let is_first = !std::mem::replace(&mut self.control.has_started, true);
        if is_first && self.debugger.hit_breakpoint_here().is_some() {
            return Status::Breakpoint;
        }
        let (end, mut polled) = (self.cycles().saturating_add(most_cycles), Duration::ZERO);
        loop {
            let was_replaying = self.debugger.is_replaying();
            let status = self.run_slice(end.saturating_sub(self.cycles()));
            let output = self.debugger.session.machine.line(Cable::Console).output();
            let is_over = was_replaying || self.cycles() >= end || output.len() >= MOST_OUTPUT;
            match status {
                Status::Running if !is_over => polled = Duration::ZERO,
                Status::Polling(time) if !is_over => polled += time,
                Status::Polling(time) => return Status::Polling(polled + time),
                status => return status,
            }
        }
    }

    fn run_slice(&mut self, mut cycles: u64) -> Status {
        let (debugger, control) = (&mut self.debugger, &mut self.control);
        let is_watched = control.is_stepping || debugger.breakpoints().next().is_some();
        if !is_watched
            && !debugger.is_replaying()
            && !debugger.has_ended()
            && debugger.session.machine.now() >= control.records_until
        {
            debugger.forget_history();
            // Only a monitor notices where the guest's own system puts a program.
            if debugger.map.awaited_programs().next().is_some() {
                debugger.monitor.get_or_insert_default();
            }
        }
        if debugger.session.is_hosted() {
            cycles = cycles.min(PROGRAM_SLICE);
        }
        let warn = &mut |warning: base::Error| self.messages.push(warning.into_warning());
        match self.slices.run_without_clock(debugger, cycles, warn) {
            Ok(Activity::Working) => Status::Running,
            Ok(Activity::Polling(time))
                if !self.slices.has_polled_for(LONGEST_POLL_SECONDS, debugger) =>
            {
                Status::Polling(time)
            }
            Ok(Activity::Polling(_) | Activity::Blocked) => {
                // The call of the BDOS says more than the HLT that stands for it.
                if debugger.session.machine.cpu.is_halted() {
                    control.culprit = debugger.describe(&Stop::Idle).1;
                }
                Status::WaitingForKey
            }
            Ok(Activity::Stopped(stop)) => self.status_after(stop),
            Err(error) => {
                control.unsaved = Some(error.clone());
                Status::Failed(error.into())
            }
        }
    }

    fn status_after(&mut self, stop: DebugStop) -> Status {
        match stop {
            DebugStop::Breakpoint(_) => Status::Breakpoint,
            DebugStop::Loaded(_) => {
                self.bind_again();
                match self.debugger.hit_breakpoint_here() {
                    Some(_) => Status::Breakpoint,
                    None => Status::Running,
                }
            }
            DebugStop::Session(Stop::Exited) => {
                self.control.culprit = self.last_line();
                Status::Ended
            }
            DebugStop::Session(stop) => {
                let (words, at) = self.debugger.describe(&stop);
                let has_line = at.is_some_and(|at| self.debugger.map.line_at(at).is_some());
                self.control.culprit = if has_line {
                    at
                } else {
                    self.last_line().or(at)
                };
                Status::Failed(base::Error::new(words).into())
            }
            DebugStop::HistoryStart => {
                let words = self.debugger.explain(&stop).unwrap_or_default();
                self.messages.push(base::Error::new(words).into_note());
                Status::Arrived
            }
            _ => Status::Arrived,
        }
    }

    /// The last source line that has run, if the history has it.
    fn last_line(&mut self) -> Option<Address> {
        let debugger = &mut self.debugger;
        debugger.start_back(internal::Motion::StepInto).ok()?;
        let is_done =
            (0..MOST_STRETCHES).any(|_| debugger.run(0) != DebugStop::Session(Stop::Limit));
        let pc = debugger.session.machine.cpu.pc();
        let found = (is_done && debugger.map.line_at(pc).is_some()).then_some(pc);
        debugger.go_to_present();
        found
    }

    /// Sets how far the runs that follow are to go. A new guest is set to continue.
    pub fn resume(&mut self, motion: Motion) -> Result<(), Error> {
        let is_stepping = motion != Motion::Continue;
        if is_stepping || self.debugger.has_history() {
            self.record();
        }
        let debugger = &mut self.debugger;
        match motion {
            Motion::Continue => debugger.start(internal::Motion::RunTo(Vec::new())),
            Motion::StepInto => debugger.start(internal::Motion::StepInto),
            Motion::StepOver => debugger.start(internal::Motion::StepOver),
            Motion::StepOut => debugger.start(internal::Motion::StepOut),
            Motion::StepBack => debugger.start_back(internal::Motion::StepInto),
        }?;
        (self.control.is_stepping, self.control.has_started) = (is_stepping, true);
        Ok(())
    }

    /// Whether the motion can begin here. Stepping out needs a call that has been followed, and
    /// stepping back a history.
    pub fn can_resume(&self, motion: Motion) -> bool {
        let debugger = &self.debugger;
        self.control.unsaved.is_none()
            && match motion {
                Motion::StepBack => debugger.has_history() && self.cycles() > 0,
                _ if debugger.has_ended() => false,
                Motion::StepOut => !debugger.frames().is_empty(),
                Motion::Continue | Motion::StepInto | Motion::StepOver => true,
            }
    }

    /// Adds a breakpoint at each copy of the first code at or after a line, counted from 1. It is
    /// an error if there is none, but for a program that a CP/M-86 has yet to load.
    pub fn break_at_line(&mut self, file: &str, line: u32) -> Result<(), Error> {
        let (file, number) = (file.to_owned(), line);
        self.add_site(Site::Line { file, number })
    }

    /// Adds a breakpoint at an instruction, by its [`Place::address`](super::Place::address).
    pub fn break_at(&mut self, address: u32) -> Result<(), Error> {
        let past = || base::Error::new(format!("{address:X}H lies past the end of memory"));
        let address = self.debugger.address_at(address).ok_or_else(past)?;
        self.add_site(Site::Instruction(address))
    }

    /// Removes every breakpoint.
    pub fn clear_breakpoints(&mut self) {
        self.control.sites.clear();
        self.bind_again();
    }

    fn add_site(&mut self, site: Site) -> Result<(), Error> {
        match self.debugger.add_site(&site, "", 0) {
            Ok(_) => self.record(),
            Err(_) if self.debugger.map.awaited_programs().next().is_some() => {}
            Err(error) => return Err(error.into()),
        }
        self.control.sites.push(site);
        Ok(())
    }

    fn bind_again(&mut self) {
        for (number, _) in Vec::from_iter(self.debugger.breakpoints()) {
            _ = self.debugger.remove_breakpoint(number);
        }
        for site in std::mem::take(&mut self.control.sites) {
            _ = self.add_site(site);
        }
    }

    /// Most programs end or fail soon after their start or a key, and can then be stepped back.
    pub(super) fn record_program(&mut self) {
        if self.debugger.session.is_hosted() {
            self.record();
        }
    }

    fn record(&mut self) {
        if !self.debugger.has_history() {
            self.debugger.keep_history();
        }
        self.control.records_until = self.cycles() + self.clock_hz();
    }
}
