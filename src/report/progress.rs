//! Signs of life from work that turns out to be slow.
//!
//! A command that has been silent for a second gets one line on standard error, if that is a
//! terminal: a spinner, with a bar while a [`Progress`] knows how far the work is. The line is not
//! indicatif's, which needs the maths library and so slows the start of every command.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::execute;
use crossterm::style::Print;
use crossterm::terminal::{Clear, ClearType};

const LONGEST_SILENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 30;

/// `None` unless a command is being watched.
static WATCH: Mutex<Option<Watch>> = Mutex::new(None);

struct Watch {
    silent_since: Instant,
    stage: Stage,
    is_drawn: bool,
}

#[derive(Clone, Copy)]
struct Stage(&'static str, Extent);

const NAMELESS: Stage = Stage("working", Extent::Unknown);

#[derive(Clone, Copy)]
enum Extent {
    Unknown,
    Bytes(u64),
    Percent(usize),
}

fn watch() -> MutexGuard<'static, Option<Watch>> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    fn draw(&mut self) {
        let Some(overdue) = self.silent_since.elapsed().checked_sub(LONGEST_SILENCE) else {
            return;
        };
        let spinner = ['|', '/', '-', '\\'][(overdue.as_millis() / TICK.as_millis() % 4) as usize];
        let Stage(label, extent) = self.stage;
        let extent = match extent {
            Extent::Unknown => String::new(),
            Extent::Bytes(count) => format!(" {count} bytes"),
            Extent::Percent(percent) => {
                let bar = "=".repeat(percent * BAR_WIDTH / 100);
                format!(" [{bar:BAR_WIDTH$}] {percent}%")
            }
        };
        replace_line(&format!("{spinner} {label}{extent}"));
        self.is_drawn = true;
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            replace_line("");
        }
    }
}

fn replace_line(text: &str) {
    // If standard error fails, there is nowhere left to say so.
    let _ = execute!(
        io::stderr(),
        Print('\r'),
        Print(text),
        Clear(ClearType::UntilNewLine)
    );
}

/// Does `work`, and shows that it goes on.
pub(super) fn watching<T>(work: impl FnOnce() -> T) -> T {
    if !super::has_capable_terminal() {
        return work();
    }
    *watch() = Some(Watch {
        silent_since: Instant::now(),
        stage: NAMELESS,
        is_drawn: false,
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

/// Keeps the terminal clear while `talk` writes or waits for the user.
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
        enter(Stage(label, Extent::Unknown));
        Self(label)
    }

    /// Says that `done` of `total` units are finished.
    pub fn update(&self, done: u64, total: u64) {
        let percent = done.min(total) * 100 / total.max(1);
        enter(Stage(self.0, Extent::Percent(percent as usize)));
    }

    /// Says that `done` bytes of an unknown number are finished.
    pub fn count_bytes(&self, done: u64) {
        enter(Stage(self.0, Extent::Bytes(done)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        enter(NAMELESS);
    }
}

fn enter(stage: Stage) {
    if let Some(watch) = &mut *watch() {
        watch.stage = stage;
    }
}
