//! What a command says, and the status that it ends with.

mod failure;
mod flags;
mod progress;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use base::diagnostic::Diagnostic;

pub use base::text::escaped as printable;
pub use failure::Failure;
pub use progress::Progress;

/// Runs a command's body, shows progress if it is slow, and turns its result into the exit status.
pub fn run(body: impl FnOnce() -> Result<(), Failure>) -> ExitCode {
    run_interactive(|| progress::watching(body))
}

/// The same for a command that has the terminal to itself, and so shows no progress.
pub fn run_interactive(body: impl FnOnce() -> Result<(), Failure>) -> ExitCode {
    body().map_or_else(|failure| failure.show().into(), |()| ExitCode::SUCCESS)
}

/// Writes a result to standard output. A closed pipe is not an error; a full disk is.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    let write = || {
        output
            .write_all(text.as_ref())
            .and_then(|()| output.flush())
    };
    match progress::talking(write) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(base::Error::io("write", "standard output".as_ref(), &error).into())
        }
        _ => Ok(()),
    }
}

/// Writes diagnostics that are already drawn to standard error.
pub fn diagnostics(text: impl AsRef<[u8]>) {
    // If standard error fails, there is nowhere left to say so.
    let _ = progress::talking(|| io::stderr().write_all(text.as_ref()));
}

/// Draws diagnostics on standard error.
pub fn show(found: &[Diagnostic]) {
    for diagnostic in found {
        diagnostics(with_flags(diagnostic).render(use_colour()));
    }
}

/// A diagnostic that names each setting by its flag.
pub fn with_flags(diagnostic: &Diagnostic) -> Diagnostic {
    diagnostic.clone().spelling(flags::spell)
}

/// Puts a question on standard error. No answer is a no.
pub fn confirm(question: &str) -> bool {
    let mut answer = String::new();
    progress::talking(|| {
        let _ = io::stderr().write_all(question.as_bytes());
        let _ = io::stdin().read_line(&mut answer);
    });
    if answer.is_empty() {
        diagnostics("\n");
    }
    ["y", "yes"].contains(&answer.trim().to_lowercase().as_str())
}

/// Prints "warning: MESSAGE".
pub fn warning(message: impl Display) {
    labelled("warning", YELLOW, &message.to_string());
}

/// Prints "note: MESSAGE".
pub fn note(message: impl Display) {
    labelled("note", CYAN, &message.to_string());
}

/// Prints "help: ADVICE".
pub fn help(advice: impl Display) {
    labelled("help", CYAN, &advice.to_string());
}

/// Whether diagnostics are drawn in colour.
pub fn use_colour() -> bool {
    has_capable_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Whether standard error takes escape sequences.
fn has_capable_terminal() -> bool {
    io::stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        && enable_escape_sequences()
}

/// A Windows console prints escape sequences as text until it is asked to obey them. Says whether
/// the terminal now does.
pub fn enable_escape_sequences() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}

const RED: u8 = 31;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;

fn labelled(label: &str, colour: u8, message: &str) {
    let message: Vec<_> = message.split('\n').map(printable).collect();
    let message = message.join("\n");
    diagnostics(if use_colour() {
        format!("\x1b[1;{colour}m{label}\x1b[0m: {message}\n")
    } else {
        format!("{label}: {message}\n")
    });
}
