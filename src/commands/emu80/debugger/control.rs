//! The commands that run the guest.

use emu80::internal::{Frame, Pace, Pause, Stop};

use super::{Debugger, Outcome, Problem, show};
use crate::commands::emu80::computer::{Computer, Goal, Reached};
use crate::commands::emu80::session::{End, keys_for};
use crate::report::Failure;

impl Debugger<'_> {
    pub(super) fn frames(&self) -> &[Frame] {
        let monitor = self.session.computer.monitor.as_ref();
        monitor.map_or(&[], |monitor| monitor.calls.frames())
    }

    /// Runs towards `goal`, and says whether it got there. If not, the user has been told why.
    fn run_to(&mut self, goal: Option<Goal>, stops: &[u16]) -> Outcome<bool> {
        if self.has_ended {
            return Err("the program has ended; `G100` starts it again as it stands".into());
        }
        (self.next_listed, self.session.computer.goal) = (None, goal);
        self.arm(stops, true);
        let end = self.session.resume();
        self.arm(stops, false);
        match self.reason(end?)? {
            Some(reason) => self.say(reason).map(|()| false),
            None => Ok(true),
        }
    }

    /// Why a run has ended, unless it has simply arrived.
    fn reason(&mut self, end: End) -> Outcome<Option<String>> {
        let computer = &self.session.computer;
        let (machine, info) = (&computer.guest.machine, &computer.info);
        let words = |pause: &Pause| computer.guest.describe(pause, info).0;
        Ok(Some(match end {
            End::Paused(Pause::Stop(Stop::Breakpoint)) => {
                match (
                    computer.reached,
                    self.breakpoints.number_at(machine.registers().pc),
                ) {
                    (Some(Reached::Port(access)), _) => {
                        let verb = if access.is_output {
                            "written to"
                        } else {
                            "read from"
                        };
                        format!("{:02X}H {verb} port {:02X}H", access.value, access.port)
                    }
                    (_, Some(number)) => format!("breakpoint {number}"),
                    (_, None) => return Ok(None),
                }
            }
            End::Paused(Pause::Stop(Stop::Watch { address, pc })) => {
                let value = machine.memory().read(address);
                format!(
                    "{value:02X}H written to {address:04X}H at {}",
                    info.place(pc)
                )
            }
            End::Paused(pause) => {
                self.has_ended = pause == Pause::Exited;
                words(&pause)
            }
            End::OutOfInput => format!(
                "{}; `type` gives it a line",
                words(&Pause::Stop(Stop::Idle))
            ),
            End::ExitKey => "stopped".to_owned(),
            End::Signal if self.session.signals.take_interrupt() => "stopped".to_owned(),
            End::Signal | End::Closed => return Err(Problem::Quit),
            End::OutOfCycles => {
                let state = words(&Pause::Stop(Stop::Limit));
                return Err(Failure::input(format!("the cycle limit is reached: {state}")).into());
            }
        }))
    }

    /// The source line at PC: its address, and whether it is to be run as a whole.
    fn current_line(&self) -> Option<(u16, bool)> {
        let computer = &self.session.computer;
        let line = computer
            .info
            .line_at(computer.guest.machine.registers().pc)?;
        Some((line.address, !computer.info.holds_routines(line)))
    }

    /// Runs one source line, or one instruction where the source says too little. From a source
    /// line, a routine without source is always stepped over.
    fn run_line(&mut self, is_over_calls: bool) -> Outcome<bool> {
        let line = self.current_line();
        loop {
            let began = self.session.computer.now();
            if !self.run_to(Some(Goal::NextInstruction), &[])? {
                return Ok(false);
            }
            let loses_source = line.is_some() && self.current_line().is_none();
            let call = self.frames().last().filter(|frame| frame.since > began);
            if let Some(&frame) = call.filter(|_| is_over_calls || loses_source)
                && !self.run_to(Some(Goal::ReturnOf(frame.since)), &[])?
            {
                return Ok(false);
            }
            let pc = self.machine().registers().pc;
            let is_within = |(start, is_whole)| is_whole && pc != start;
            if self.current_line() != line || !line.is_some_and(is_within) {
                return Ok(true);
            }
        }
    }

    /// Does something as many times as `operands` say, or until it is stopped short.
    fn repeat(&mut self, operands: &str, once: impl Fn(&mut Self) -> Outcome<bool>) -> Outcome {
        let [count] = self.values(operands)?;
        for _ in 0..count.unwrap_or(1) {
            if !once(self)? {
                break;
            }
        }
        show::position(self)
    }
}

pub(super) fn carry_on(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [] = debugger.values(operands)?;
    go(debugger, "")
}

pub(super) fn go(debugger: &mut Debugger, operands: &str) -> Outcome {
    let values = debugger.value_list(operands)?;
    if let Some(&Some(start)) = values.first() {
        debugger.jump_to(start);
    }
    let stops: Vec<_> = values.into_iter().skip(1).flatten().collect();
    debugger.run_to(None, &stops)?;
    show::position(debugger)
}

pub(super) fn step(debugger: &mut Debugger, operands: &str) -> Outcome {
    debugger.repeat(operands, |debugger| debugger.run_line(false))
}

pub(super) fn next(debugger: &mut Debugger, operands: &str) -> Outcome {
    debugger.repeat(operands, |debugger| debugger.run_line(true))
}

pub(super) fn finish(debugger: &mut Debugger, _operands: &str) -> Outcome {
    let frame = *debugger.frames().last().ok_or("no call is in progress")?;
    debugger.run_to(Some(Goal::ReturnOf(frame.since)), &[])?;
    show::position(debugger)
}

pub(super) fn trace(debugger: &mut Debugger, operands: &str) -> Outcome {
    debugger.repeat(operands, |debugger| {
        show::registers(debugger)?;
        debugger.run_to(Some(Goal::NextInstruction), &[])
    })
}

pub(super) fn untrace(debugger: &mut Debugger, operands: &str) -> Outcome {
    debugger.repeat(operands, |debugger| {
        debugger.run_to(Some(Goal::NextInstruction), &[])
    })
}

pub(super) fn type_line(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger
        .session
        .computer
        .press(&keys_for(text), Pace::WhenAwaited);
    Ok(())
}
