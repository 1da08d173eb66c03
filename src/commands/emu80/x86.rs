//! What runs on the 8086 core, which counts instructions and not cycles.

use std::path::Path;

use emu80::internal::x86::{Program86, Stop86};
use emu80::internal::{Cable, Line, LineConsole, Medium, Pace, Pause, Stop};

use super::arguments::Arguments;
use super::computer::Computer;
use super::program::{command_tail, failure_in};
use crate::files;
use crate::report::Failure;

/// About what an 8086 at 5 MHz manages.
const INSTRUCTIONS_A_SECOND: u64 = 400_000;

pub struct Computer86 {
    program: Program86,
    lines: [Line; 4],
}

pub fn load_program(path: &Path, arguments: &Arguments) -> Result<Computer86, Failure> {
    let program = Program86::new(
        &files::read(path)?,
        &command_tail(arguments),
        Some(".".into()),
    );
    Ok(Computer86 {
        program: program.map_err(|message| failure_in(path, message))?,
        lines: Default::default(),
    })
}

impl Computer for Computer86 {
    fn run(&mut self, steps: u64) -> Pause {
        let (now, [console, printer, ..]) = (self.now(), &mut self.lines);
        let run = |console: &mut LineConsole| {
            let left = (now + steps).saturating_sub(self.program.cpu().steps);
            self.program.run(left, console)
        };
        match LineConsole::new(console, printer, now).serve(run, &Stop86::NeedsKey) {
            Stop86::Limit => Pause::Stop(Stop::Limit),
            Stop86::NeedsKey => Pause::Stop(Stop::Idle),
            Stop86::Exit => Pause::Exited,
            Stop86::Fault(message) => Pause::Failed(message),
        }
    }

    fn now(&self) -> u64 {
        self.program.cpu().steps
    }

    fn clock_hz(&self) -> u64 {
        INSTRUCTIONS_A_SECOND
    }

    fn line(&mut self, cable: Cable) -> &mut Line {
        &mut self.lines[cable as usize]
    }

    fn press(&mut self, keys: &[u8], pace: Pace) {
        let now = self.now();
        self.line(Cable::Console).queue(keys, pace, now);
    }

    fn awaits_key(&self) -> bool {
        true
    }

    fn describe(&self, pause: &Pause) -> String {
        match pause {
            Pause::Failed(message) => message.clone(),
            Pause::Stop(Stop::Idle) => {
                format!("the program waits for a key at {}", self.program.place())
            }
            _ => format!("the CPU is running at {}", self.program.place()),
        }
    }

    fn drive(&mut self, _number: usize) -> Option<&mut Medium> {
        None
    }
}
