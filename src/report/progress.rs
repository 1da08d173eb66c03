//! Signs of life from work that turns out to be slow.
//!
//! A command that has been silent for a second gets one line on standard error, if that is a
//! terminal: a spinner, or a bar while a [`Progress`] knows how far the work is.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const LONGEST_SILENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// `None` unless a command is being watched.
static WATCH: Mutex<Option<Watch>> = Mutex::new(None);

struct Watch {
    silent_since: Instant,
    stage: Stage,
    line: Option<ProgressBar>,
}

#[derive(Clone, Copy)]
struct Stage {
    label: &'static str,
    done: u64,
    template: &'static str,
    total: u64,
}

const UNKNOWN: Stage = Stage {
    label: "working",
    done: 0,
    template: "{msg} {spinner}",
    total: 0,
};

fn watch() -> MutexGuard<'static, Option<Watch>> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    fn draw(&mut self) {
        if self.silent_since.elapsed() < LONGEST_SILENCE {
            return;
        }
        let Stage {
            label,
            done,
            template,
            total,
        } = self.stage;
        let new = || ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        let line = self.line.get_or_insert_with(new);
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        line.set_style(style.progress_chars("=> ").tick_chars("|/-\\ "));
        line.set_message(label);
        line.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }

    fn erase(&mut self) {
        if let Some(line) = self.line.take() {
            line.finish_and_clear();
        }
    }
}

/// Does `work`, and shows that it goes on.
pub(super) fn watching<T>(work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    *watch() = Some(Watch {
        silent_since: Instant::now(),
        stage: UNKNOWN,
        line: None,
    });
    // Where no thread can be had, the work goes unwatched.
    let _ = thread::Builder::new().spawn(|| {
        while watch().as_mut().map(Watch::draw).is_some() {
            thread::sleep(TICK);
        }
    });
    let result = work();
    watch().take().as_mut().map(Watch::erase);
    result
}

/// Keeps the terminal clear while `talk` writes to it or waits for the user.
pub(super) fn talking<T>(talk: impl FnOnce() -> T) -> T {
    let mut watch = watch();
    watch.as_mut().map(Watch::erase);
    let result = talk();
    if let Some(watch) = &mut *watch {
        watch.silent_since = Instant::now();
    }
    result
}

/// A stage of the work that can say how far it is.
pub struct Progress(&'static str);

impl Progress {
    /// Starts a stage that is shown as `label`.
    pub fn new(label: &'static str) -> Self {
        enter(Stage { label, ..UNKNOWN });
        Self(label)
    }

    /// Says that `done` of `total` units are finished.
    pub fn update(&self, done: u64, total: u64) {
        let (label, template) = (self.0, "{msg} [{bar:30}] {percent}%");
        enter(Stage {
            label,
            done,
            template,
            total,
        });
    }

    /// Says that `done` bytes of an unknown number are finished.
    pub fn count_bytes(&self, done: u64) {
        let (label, template) = (self.0, "{msg} {spinner} {pos} bytes");
        enter(Stage {
            label,
            done,
            template,
            total: u64::MAX,
        });
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        enter(UNKNOWN);
    }
}

fn enter(stage: Stage) {
    if let Some(watch) = &mut *watch() {
        watch.stage = stage;
    }
}
