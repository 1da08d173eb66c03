//! The user's terminal, which is put back as it was however the command ends.

use std::io::{self, IsTerminal};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::terminal;

use crate::report::Failure;

/// While this lives, every key reaches the guest unchanged, and so does every byte the screen.
pub struct RawMode(());

impl RawMode {
    pub fn enter() -> Result<Self, Failure> {
        // A release build aborts on a panic, and drops nothing.
        static RESTORE_ON_PANIC: Once = Once::new();
        RESTORE_ON_PANIC.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                restore();
                report(panic);
            }));
        });
        let failed = |error| Failure::input(format!("cannot set up the terminal: {error}"));
        make_raw().map(Self).map_err(failed)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        restore();
    }
}

static IS_RAW: AtomicBool = AtomicBool::new(false);

pub fn is_raw() -> bool {
    IS_RAW.load(Ordering::Relaxed)
}

fn make_raw() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    IS_RAW.store(true, Ordering::Relaxed);
    // A legacy console refuses, and is of use all the same.
    #[cfg(windows)]
    let _ = super::windows_console::set_raw_output(true);
    Ok(())
}

fn restore() {
    IS_RAW.store(false, Ordering::Relaxed);
    // These fail only if the terminal has gone.
    let _ = terminal::disable_raw_mode();
    #[cfg(windows)]
    let _ = super::windows_console::set_raw_output(false);
}

/// The lines of the screen that standard output goes to, or 0.
pub fn rows() -> u16 {
    let size = io::stdout().is_terminal().then(terminal::size);
    size.and_then(Result::ok).map_or(0, |(_, rows)| rows)
}

/// Runs `print` with the terminal as usual, so that its lines return to the margin.
pub fn with_line_ends(print: impl FnOnce()) {
    let is_raw = is_raw() && io::stderr().is_terminal();
    if is_raw {
        restore();
    }
    print();
    if is_raw {
        let _ = make_raw();
    }
}

/// Text for standard error, with a carriage return for each line if the terminal is raw.
pub fn for_standard_error(text: String) -> String {
    match is_raw() && io::stderr().is_terminal() {
        true => text.replace('\n', "\r\n"),
        false => text,
    }
}
