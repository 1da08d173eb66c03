//! Joins a running guest to the keyboard and the screen.

use std::path::PathBuf;
use std::time::Duration;

use base::Error;
use emu80::internal::{Cable, DebugStop, Debugger, Machine, Pace, Stop};
use mkcpm::run::{Activity, Slices};

use super::arguments::Arguments;
use super::keyboard::{Input, Keyboard};
use super::output::GuestOutput;
use super::prepare::Prepared;
use super::signals::Signals;
use super::terminal::{self, RawMode};
use crate::report::{self, Failure};

/// How long a wait for a key goes on before a look at the signals.
pub const SIGNAL_DELAY: Duration = Duration::from_millis(100);
/// A pipe is not read while this many of its bytes have yet to reach the guest.
const MOST_TYPED_AHEAD: usize = 1 << 16;

/// Why the guest is no longer being run.
pub enum End {
    /// It has stopped for a reason of its own, or of the debugger's.
    Stopped(DebugStop),
    /// It waits for a key, and there will be no more.
    OutOfInput,
    OutOfCycles,
    ExitKey,
    Signal,
    /// Nobody reads the output any more.
    Closed,
}

pub struct Runner {
    pub debugger: Debugger,
    pub keyboard: Keyboard,
    pub output: GuestOutput,
    pub signals: Signals,
    /// Whether standard input is the guest's keyboard, and not a debugger's script or unused.
    pub has_keyboard: bool,
    /// The files that have been read, which no output may touch.
    pub inputs: Vec<PathBuf>,
    slices: Slices,
    max_cycles: u64,
}

impl Runner {
    pub fn new(prepared: Prepared, arguments: &Arguments) -> Result<Self, Failure> {
        let keyboard = Keyboard::new(arguments.exit_key, arguments.arrows());
        Ok(Self {
            debugger: prepared.debugger,
            output: GuestOutput::open(arguments, &prepared.inputs)?,
            signals: Signals::catch(),
            has_keyboard: match arguments.debugs() {
                true => keyboard.is_terminal,
                false => arguments.run.is_empty(),
            },
            keyboard,
            inputs: prepared.inputs,
            slices: Slices::new(prepared.images, &arguments.run, arguments.speed),
            max_cycles: arguments.max_cycles.unwrap_or(u64::MAX),
        })
    }

    /// Goes on with another program.
    pub fn restart(&mut self, prepared: Prepared) {
        let Debugger { session, map, .. } = prepared.debugger;
        self.debugger.restart(session, map);
        self.inputs.extend(prepared.inputs);
        self.slices.forget_wait();
    }

    /// Puts the guest back at its first instruction, with the lines of `--run` still to come.
    pub fn start_again(&mut self, arguments: &Arguments) -> base::Result<()> {
        self.slices.set_script(&arguments.run);
        self.slices.forget_wait();
        self.debugger.start_again()
    }

    /// Tells a person at a terminal that the exit key `does` something.
    pub fn announce_exit_key(&self, does: &str) {
        if let Some(key) = self.keyboard.exit_key.name()
            && self.has_keyboard
            && self.keyboard.is_terminal
            && self.output.is_terminal
        {
            report::note(format!("{key} {does}"));
        }
    }

    /// Runs until there is a reason to stop. The images are then saved and the terminal is as usual.
    pub fn resume(&mut self) -> Result<End, Failure> {
        let is_raw = self.has_keyboard && self.keyboard.is_terminal;
        let _raw = is_raw.then(RawMode::enter).transpose()?;
        let end = loop {
            if let Some(end) = self.run_slice().transpose() {
                break end;
            }
        };
        let restored = self.output.restore_screen();
        self.slices.save(&mut self.debugger)?;
        restored.and(end)
    }

    pub fn machine(&self) -> &Machine {
        &self.debugger.session.machine
    }

    pub fn press_keys(&mut self, keys: &[u8], pace: Pace) {
        self.debugger.press_keys(keys, pace);
    }

    /// Where the guest has stopped and why, with the source line.
    pub fn describe(&self, stop: &Stop) -> String {
        self.debugger.describe_with_line(stop)
    }

    fn run_slice(&mut self) -> Result<Option<End>, Failure> {
        let Some(left @ 1..) = self.max_cycles.checked_sub(self.machine().now()) else {
            return Ok(Some(End::OutOfCycles));
        };
        let activity = self.slices.run(&mut self.debugger, left, &mut warn)?;
        self.output.drain(&mut self.debugger)?;
        // Wine 8 makes a signal of Ctrl-C even on a raw console.
        if cfg!(windows) && terminal::is_raw() && self.signals.take_interrupt() {
            self.press_keys(b"\x03", Pace::WhenRead);
        }
        Ok(match activity {
            _ if self.signals.is_pending() => Some(End::Signal),
            _ if self.output.is_closed => Some(End::Closed),
            Activity::Stopped(stop) => Some(End::Stopped(stop)),
            Activity::Working => self.feed(false, Duration::ZERO),
            Activity::Polling(patience) => self.feed(false, patience),
            Activity::Blocked => self.feed(true, SIGNAL_DELAY),
        })
    }

    /// Gives the guest its next keys, waiting for them with `patience`, or while it `is_blocked`.
    fn feed(&mut self, is_blocked: bool, patience: Duration) -> Option<End> {
        let is_waiting = is_blocked || self.slices.has_polled_in_vain(&self.debugger);
        let out_of_input = is_waiting.then_some(End::OutOfInput);
        if !self.has_keyboard {
            return out_of_input;
        }
        let console = self.machine().line(Cable::Console);
        let is_wanted = console.empty_polls() > 0 || console.is_awaited();
        let has_room = console.unsent() < MOST_TYPED_AHEAD;
        if !(self.keyboard.is_terminal || (is_wanted && has_room)) {
            return None;
        }
        loop {
            match self.keyboard.read(patience) {
                Input::Bytes(bytes) => return self.pass_on(bytes),
                Input::Ended => return out_of_input,
                Input::Nothing if is_blocked && !self.signals.is_pending() => {}
                Input::Nothing => return None,
            }
        }
    }

    /// Gives the guest what has come from standard input.
    fn pass_on(&mut self, keys: Vec<u8>) -> Option<End> {
        let mut keys = self.keyboard.translate(keys);
        let is_leaving = self.keyboard.take_exit_key(&mut keys);
        // One key from a person is meant for now: it may be a ^S or a break.
        let pace = if self.keyboard.is_by_hand(&keys) {
            Pace::WhenRead
        } else {
            Pace::WhenAwaited
        };
        self.press_keys(&keys, pace);
        is_leaving.then_some(End::ExitKey)
    }
}

fn warn(warning: Error) {
    let warning = report::with_flags(&warning.into_warning());
    terminal::with_line_ends(|| {
        report::warning(warning.message());
        warning.advice().for_each(report::help);
    });
}
