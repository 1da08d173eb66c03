//! Runs a guest a slice at a time, and does what is due between slices under any front end.

use std::collections::{BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use base::diagnostic::Setting;
use base::{Error, Result};
use emu80::internal::{Cable, DebugStop, Debugger, Pace, Stop, WaitDetector};

use super::KeptImages;

/// The cycles between looks at the outside world: a tenth of a second at 2 MHz.
const SLICE: u64 = 200_000;
/// Slices a second at a set speed, for output that flows evenly.
const THROTTLED_SLICES: f64 = 100.0;
/// With no input to come, a guest may poll for this many of its own seconds, in case it times out.
const LONGEST_POLL_SECONDS: u64 = 30;
/// How many different faults are reported in one run.
const MOST_WARNINGS: usize = 10;

/// What the guest has been doing in a slice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Activity {
    Working,
    /// It looks for a key again and again, but may give up. So that its time-outs keep real time
    /// and the host can rest, a key is to be awaited for this long.
    Polling(Duration),
    /// It can do nothing until it has a key.
    Blocked,
    Stopped(DebugStop),
}

/// What is kept from one slice to the next.
pub struct Slices {
    pub(crate) images: KeptImages,
    /// The lines that are still to be typed, each at a prompt.
    script: VecDeque<Vec<u8>>,
    speed_hz: Option<f64>,
    detector: WaitDetector,
    /// The linear addresses of the faults that have been reported.
    warned_at: BTreeSet<u32>,
    has_warned_of_opcode: bool,
}

impl Slices {
    /// The lines of `script` are as for [`keys_for`]. Without `megahertz`, a run is as fast as it can be.
    pub fn new(images: KeptImages, script: &[String], megahertz: Option<f64>) -> Self {
        let mut slices = Self {
            images,
            script: VecDeque::new(),
            speed_hz: megahertz.map(|megahertz| megahertz * 1e6),
            detector: WaitDetector::default(),
            warned_at: BTreeSet::new(),
            has_warned_of_opcode: false,
        };
        slices.set_script(script);
        slices
    }

    /// Replaces the lines that are still to be typed.
    pub fn set_script(&mut self, script: &[String]) {
        self.script = script.iter().map(|line| keys_for(line)).collect();
    }

    /// For when the guest is at a first instruction again.
    pub fn forget_wait(&mut self) {
        self.detector = WaitDetector::default();
    }

    /// Runs one slice, of `most_cycles` at most. The caller must then take the guest's output.
    pub fn run(
        &mut self,
        debugger: &mut Debugger,
        most_cycles: u64,
        warn: &mut dyn FnMut(Error),
    ) -> Result<Activity> {
        let (began, start) = (Instant::now(), debugger.session.machine.now());
        let is_replay = debugger.is_replaying();
        let activity = self.run_without_clock(debugger, most_cycles, warn)?;
        if is_replay || matches!(activity, Activity::Stopped(_)) {
            return Ok(activity);
        }
        if let Some(hz) = self.speed_hz {
            let cycles = debugger.session.machine.now() - start;
            let lasts = Duration::from_secs_f64(cycles as f64 / hz);
            std::thread::sleep(lasts.saturating_sub(began.elapsed()));
        }
        Ok(match activity {
            Activity::Polling(lasts) => Activity::Polling(lasts.saturating_sub(began.elapsed())),
            other => other,
        })
    }

    /// The same, but it never sleeps, and a wait includes the time that the slice has taken.
    pub(crate) fn run_without_clock(
        &mut self,
        debugger: &mut Debugger,
        most_cycles: u64,
        warn: &mut dyn FnMut(Error),
    ) -> Result<Activity> {
        let start = debugger.session.machine.now();
        let slice = (self.speed_hz).map_or(SLICE, |hz| SLICE.min((hz / THROTTLED_SLICES) as u64));
        let is_replay = debugger.is_replaying();
        let stop = debugger.run(slice.min(most_cycles));
        let goes_on = stop == DebugStop::Session(Stop::Limit);
        if is_replay {
            self.detector.end_wait();
            return Ok(if goes_on {
                Activity::Working
            } else {
                Activity::Stopped(stop)
            });
        }
        self.warn_of_opcode(debugger, warn);
        self.warn_of_faults(debugger, warn);
        let machine = &mut debugger.session.machine;
        let has_output = |cable| !machine.line(cable).output().is_empty();
        let (console, now) = (machine.line(Cable::Console), machine.now());
        let is_polling = (self.detector).observe(console, now, has_output(Cable::Console));
        // What the user sees the guest do must be in the image already.
        let is_seen = !goes_on
            || [Cable::Console, Cable::Printer, Cable::Tape]
                .into_iter()
                .any(has_output);
        self.images.save(machine, is_seen)?;
        let is_blocked =
            matches!(stop, DebugStop::Session(Stop::Idle | Stop::Halted)) && machine.awaits_key();
        if !goes_on && !is_blocked {
            return Ok(Activity::Stopped(stop));
        }
        let hz = self.speed_hz.unwrap_or(machine.clock_hz() as f64);
        let patience = Duration::from_secs_f64((now - start) as f64 / hz);
        let is_at_prompt = is_blocked || self.detector.is_sure();
        if is_at_prompt && let Some(keys) = self.script.pop_front() {
            debugger.press_keys(&keys, Pace::WhenAwaited);
            self.detector.end_wait();
            return Ok(Activity::Working);
        }
        Ok(match (is_blocked, is_polling) {
            (true, _) => Activity::Blocked,
            (false, true) => Activity::Polling(patience),
            (false, false) => Activity::Working,
        })
    }

    /// Whether the guest has polled for so long that it is not waiting for a time-out.
    pub fn has_polled_in_vain(&self, debugger: &Debugger) -> bool {
        self.has_polled_for(LONGEST_POLL_SECONDS, debugger)
    }

    pub(crate) fn has_polled_for(&self, seconds: u64, debugger: &Debugger) -> bool {
        self.detector.waited() >= seconds * debugger.session.machine.clock_hz()
    }

    /// Writes all that the guest has changed to its images.
    pub fn save(&mut self, debugger: &mut Debugger) -> Result<()> {
        self.images.save(&mut debugger.session.machine, true)
    }

    fn warn_of_faults(&mut self, debugger: &mut Debugger, warn: &mut dyn FnMut(Error)) {
        for fault in debugger.session.machine.take_faults() {
            if self.warned_at.len() < MOST_WARNINGS && self.warned_at.insert(fault.at.linear()) {
                warn(Error::new(debugger.describe_with_line(&Stop::Fault(fault))));
            }
        }
    }

    fn warn_of_opcode(&mut self, debugger: &Debugger, warn: &mut dyn FnMut(Error)) {
        let Some(met) = debugger.session.machine.first_undocumented() else {
            return;
        };
        if std::mem::replace(&mut self.has_warned_of_opcode, true) || met.is_junk() {
            return;
        }
        let mut message = met.describe(&debugger.map.place(met.at.into()));
        if let Some(line) = debugger.map.line_at(met.at.into()) {
            message = format!("{message}\n{}", line.excerpt());
        }
        warn(
            Error::new(message).help_with("if this is Z80 code, run it with {}", Setting::Z80Code),
        );
    }
}

/// The pace for what an ANSI terminal has sent at once. One key from a person is meant for now: it
/// may be a ^S or a break. More are a paste.
pub fn pace_of(keys: &[u8]) -> Pace {
    match keys {
        [_] | [0x1B, _, _] => Pace::WhenRead,
        _ => Pace::WhenAwaited,
    }
}

/// The keys for a line of a script: its text and Return, or for `^C` that one key.
pub fn keys_for(line: &str) -> Vec<u8> {
    match line.as_bytes() {
        [b'^', key @ (b'@'..=b'_' | b'a'..=b'z')] => vec![key & 0x1F],
        text => [text, b"\r"].concat(),
    }
}
