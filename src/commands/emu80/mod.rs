//! The `emu80` command.

mod arguments;
mod drives;
mod keyboard;
mod launch;
mod output;
mod prepare;
mod prompt;
mod runner;
mod signals;
mod terminal;
#[cfg(windows)]
mod windows_console;

use std::path::PathBuf;
use std::process::ExitCode;

use emu80::internal::{DebugStop, Debugger, HostBdos, Stop, bug_report};

use crate::files::Outputs;
use crate::report::{self, Failure};
use arguments::Arguments;
use runner::{End, Runner};

/// Runs the command.
pub fn main() -> ExitCode {
    let arguments = Arguments::read();
    report::run_interactive(|| run(&arguments))
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.dap {
        return Ok(crate::dap::serve(launch::launch)?);
    }
    let prepared = prepare::prepare(arguments)?;
    let mut runner = Runner::new(prepared, arguments)?;
    if arguments.coverage.is_some() && !runner.debugger.map.has_lines() {
        return Err(
            Failure::input("--coverage needs source lines, and none were found").help(
                "put the source or its listing beside the program, or name it with --symbols",
            ),
        );
    }
    let result = match arguments.debugs() {
        true => prompt::run(&mut runner, arguments),
        false => run_to_end(&mut runner),
    };
    let reported = write_reports(&runner.debugger, arguments, &runner.inputs);
    runner.signals.deliver();
    result.and(reported)
}

/// A system is done when it waits at a prompt with no input left. A program is done when it ends.
fn run_to_end(runner: &mut Runner) -> Result<(), Failure> {
    runner.announce_exit_key("exits");
    let mut end = runner.resume()?;
    while let End::Stopped(DebugStop::Loaded(_)) = end {
        end = runner.resume()?;
    }
    if runner.output.is_terminal {
        runner.output.finish_line()?;
    }
    let session = &runner.debugger.session;
    let after = |stop| {
        format!(
            "after {} cycles {}",
            session.machine.now(),
            runner.describe(stop)
        )
    };
    let failure = Failure::input(match &end {
        End::OutOfInput if session.is_hosted() => {
            format!("the input has ended, but {}", runner.describe(&Stop::Idle))
        }
        End::OutOfCycles => format!("the cycle limit is reached: {}", after(&Stop::Limit)),
        End::Stopped(DebugStop::Session(stop)) => match stop {
            Stop::Exited => return Ok(()),
            Stop::Bug(bug) => return Err(bug_report(bug, &runner.debugger.map).into()),
            Stop::Failed(_) | Stop::Undefined { .. } => runner.describe(stop),
            _ => after(stop),
        },
        _ => return Ok(()),
    });
    Err(match session.host().and_then(HostBdos::missing_drive) {
        Some(drive) => failure.help(format!("give it one with --drive {drive}=FOLDER")),
        None => failure,
    })
}

fn write_reports(
    debugger: &Debugger,
    arguments: &Arguments,
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    let Some(monitor) = &debugger.monitor else {
        return Ok(());
    };
    let (machine, map) = (&debugger.session.machine, debugger.first_map());
    if let Some(table) = monitor.profile_report(machine, map) {
        report::diagnostics(table);
    }
    let mut outputs = Outputs::default();
    inputs.iter().for_each(|input| outputs.protect(input));
    if let Some((coverage, path)) = monitor.coverage.as_ref().zip(arguments.coverage.as_ref()) {
        mkcpm::run::add_coverage(&mut outputs, path, coverage, debugger)?;
    }
    Ok(outputs.commit()?)
}
