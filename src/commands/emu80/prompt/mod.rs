//! The debugger's prompt, with the commands of DDT, or on an 8086 those of DDT-86.

mod breakpoints;
mod commands;
mod control;
mod edit;
mod files;
mod operands;
mod registers;
mod reverse;
mod show;

use std::collections::VecDeque;

use base::Error;
use emu80::internal::{Address, Debugger, Machine, Processor, SourceMap};

use super::arguments::Arguments;
use super::keyboard::Input;
use super::runner::{Runner, SIGNAL_DELAY};
use crate::report::{self, Failure};

/// A longer line is cut here, so that endless input without line ends cannot fill memory.
const LONGEST_LINE: usize = 4096;

/// Why a command has not finished.
enum Problem {
    /// The user is told, and gets the prompt again.
    Mistake(Error),
    /// Ctrl-C at a prompt.
    Cancelled,
    Fatal(Failure),
    Quit,
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        Self::Fatal(failure)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Mistake(error)
    }
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self::Mistake(Error::new(message))
    }
}

impl From<&str> for Problem {
    fn from(message: &str) -> Self {
        Self::Mistake(Error::new(message))
    }
}

type Outcome<T = ()> = Result<T, Problem>;

struct Prompt<'a> {
    runner: &'a mut Runner,
    /// The command line, with the program that `E` has loaded last.
    arguments: Arguments,
    /// The lines of `--command` that are still to run.
    given: VecDeque<String>,
    /// What has been read of standard input and not yet used.
    unread: Vec<u8>,
    /// Where `D` and `L` go on. On an 8086, a bare offset lies in their segments.
    next_dump: Option<Address>,
    next_listed: Option<Address>,
    /// The file that `I` has named.
    named_file: Option<String>,
    /// What `E` or `R` has brought in last.
    loaded: Option<files::Loaded>,
    /// The paragraph of the last CP/M-86 program's base page.
    base_page: Option<u16>,
}

/// Takes commands until `quit` or the end of the input.
pub fn run(runner: &mut Runner, arguments: &Arguments) -> Result<(), Failure> {
    runner.announce_exit_key("stops the guest; `help` lists the commands");
    runner.debugger.keep_history();
    let mut prompt = Prompt {
        runner,
        arguments: arguments.clone(),
        given: arguments.commands.iter().cloned().collect(),
        unread: Vec::new(),
        next_dump: None,
        next_listed: None,
        named_file: None,
        loaded: None,
        base_page: None,
    };
    if prompt.is_8086() && prompt.debugger().session.is_hosted() {
        prompt.note_program();
    }
    let mut outcome = show::position(&mut prompt);
    let mut repeatable = String::new();
    let result = loop {
        match outcome {
            Ok(()) | Err(Problem::Cancelled) => {}
            Err(Problem::Mistake(error)) => drop(Failure::from(error).show()),
            Err(Problem::Fatal(failure)) => break Err(failure),
            Err(Problem::Quit) => break Ok(()),
        }
        outcome = prompt
            .ask("-")
            .and_then(|line| prompt.obey(&line, &mut repeatable));
    };
    // The profile is of the whole run.
    prompt.debugger().go_to_present();
    result
}

impl Prompt<'_> {
    /// On a terminal, an empty line repeats the last step.
    fn obey(&mut self, line: &str, repeatable: &mut String) -> Outcome {
        let is_repeat = line.is_empty() && self.runner.keyboard.is_terminal;
        let line = if is_repeat {
            repeatable.clone()
        } else {
            line.to_owned()
        };
        if line.is_empty() {
            return Ok(());
        }
        let (command, operands) = commands::find(&line, self)?;
        *repeatable = if command.repeats {
            line.clone()
        } else {
            String::new()
        };
        (command.run)(self, operands)
    }

    fn debugger(&mut self) -> &mut Debugger {
        &mut self.runner.debugger
    }

    fn machine(&self) -> &Machine {
        self.runner.machine()
    }

    fn processor(&self) -> Processor {
        self.machine().cpu.processor()
    }

    fn is_8086(&self) -> bool {
        self.processor() == Processor::I8086
    }

    fn map(&self) -> &SourceMap {
        &self.runner.debugger.map
    }

    fn say(&mut self, text: impl AsRef<str>) -> Outcome {
        let output = &mut self.runner.output;
        output.finish_line()?;
        for line in text.as_ref().lines() {
            output.show(format!("{}\n", report::printable(line)).as_bytes())?;
        }
        if output.is_closed {
            Err(Problem::Quit)
        } else {
            Ok(())
        }
    }

    /// Shows a prompt and reads a line. A line that no person has typed is echoed.
    fn ask(&mut self, prompt: &str) -> Outcome<String> {
        self.say("")?;
        if self.runner.signals.is_pending() && !self.runner.signals.take_interrupt() {
            return Err(Problem::Quit);
        }
        let line = match self.given.pop_front() {
            Some(line) => self.say(format!("{prompt}{line}")).map(|()| line)?,
            None => {
                self.runner.output.show(prompt.as_bytes())?;
                self.read_line()?
            }
        };
        Ok(line.trim().to_owned())
    }

    fn read_line(&mut self) -> Outcome<String> {
        let is_typed = self.runner.keyboard.is_terminal;
        let length = loop {
            match self.unread.iter().position(|&byte| byte == b'\n') {
                Some(end) => break end + 1,
                None if self.unread.len() > LONGEST_LINE => {
                    return Err(Failure::input(format!(
                        "a command is longer than {LONGEST_LINE} bytes"
                    ))
                    .into());
                }
                None => {}
            }
            match self.runner.keyboard.read_lines(SIGNAL_DELAY) {
                Input::Bytes(bytes) => self.unread.extend(bytes),
                Input::Nothing if is_typed && self.runner.signals.take_interrupt() => {
                    self.runner.keyboard.cancel_line();
                    return Err(Problem::Cancelled);
                }
                Input::Nothing if !self.runner.signals.is_pending() => {}
                Input::Ended if !self.unread.is_empty() => break self.unread.len(),
                Input::Nothing | Input::Ended => return self.say("").and(Err(Problem::Quit)),
            }
        };
        let line: Vec<_> = self.unread.drain(..length).collect();
        let line = String::from_utf8_lossy(&line).trim_end().to_owned();
        self.runner.output.is_mid_line = false;
        if !is_typed {
            self.say(format!("{line}\n"))?;
        }
        Ok(line)
    }
}
