//! What a command says, and the status that it ends with.

mod progress;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

pub use progress::Progress;

/// Why a command stops.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: Option<String>,
    help: Vec<String>,
}

impl Failure {
    /// The input is at fault, or a proof failed: status 1.
    pub fn input(message: impl Display) -> Self {
        Self {
            message: Some(message.to_string()),
            ..Self::already_shown()
        }
    }

    /// The command line is wrong: status 2.
    pub fn usage(message: impl Display) -> Self {
        Self {
            status: 2,
            ..Self::input(message)
        }
    }

    /// Status 1, after diagnostics that the command has printed itself.
    pub fn already_shown() -> Self {
        Self {
            status: 1,
            message: None,
            help: Vec::new(),
        }
    }

    /// Adds a line that says what to do about it.
    pub fn help(mut self, advice: impl Display) -> Self {
        self.help.push(advice.to_string());
        self
    }

    /// Prints the failure and returns its exit status.
    pub fn show(&self) -> u8 {
        if let Some(message) = &self.message {
            labelled("error", RED, message);
        }
        for advice in &self.help {
            labelled("help", CYAN, advice);
        }
        self.status
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.message.as_deref().unwrap_or("failed"))
    }
}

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
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(crate::files::io_failure(
            "write",
            "standard output".as_ref(),
            &error,
        )),
        _ => Ok(()),
    }
}

/// Writes diagnostics that are already drawn to standard error.
pub fn diagnostics(text: impl AsRef<[u8]>) {
    // If standard error fails, there is nowhere left to say so.
    let _ = progress::talking(|| io::stderr().write_all(text.as_ref()));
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

/// Whether diagnostics are drawn in colour.
pub fn use_colour() -> bool {
    has_capable_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Whether standard error takes escape sequences.
fn has_capable_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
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

/// Text from a user's file, with control characters spelled out so that it cannot drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spelled = |c: char| match c.is_control() {
        true => format!("\\x{:02X}", u32::from(c)),
        false => c.to_string(),
    };
    text.chars().map(spelled).collect()
}
