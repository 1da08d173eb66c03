//! The `emu80` command.

mod arguments;
mod computer;
mod debugger;
mod drives;
mod keyboard;
mod machine;
mod outlets;
mod program;
mod session;
mod symbols;
mod terminal;
mod x86;

use std::path::PathBuf;
use std::process::ExitCode;

use emu80::internal::{Coverage, Monitor, Pause, Profile, Stop, Trace};

use arguments::{Arguments, Traced};
use computer::{Computer, Computer80};
use drives::Drives;
use session::{End, Session};
use symbols::has_extension;

use crate::files::{self, Outputs};
use crate::report::{self, Failure};

/// Runs the command.
pub fn main() -> ExitCode {
    let arguments = super::arguments::parse();
    report::run(|| run(&arguments))
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut inputs = Vec::new();
    let (guest, info, drives) = match find_program(arguments)? {
        Some(path) if has_extension(&path, "CMD") => {
            let computer = x86::load_program(&path, arguments)?;
            return run_8086(computer, Drives::default(), arguments, &[path], true);
        }
        Some(path) => {
            let (guest, info) = program::load(&path, arguments, &mut inputs)?;
            (guest, info, Drives::default())
        }
        None => {
            let mut plan = machine::plan(arguments, &mut inputs)?;
            let roms = machine::roms(&plan.setup, arguments, &mut inputs)?;
            let machine = machine::start(&mut plan, &roms, arguments, &mut inputs)?;
            let info = symbols::of_machine(&plan, &roms, arguments, &mut inputs)?;
            (machine.into(), info, plan.drives)
        }
    };
    if arguments.coverage.is_some() && info.lines().next().is_none() {
        return Err(
            Failure::input("--coverage needs source lines, and none were found")
                .help("put the ASM or PRN file beside the program, or name it with --symbols"),
        );
    }
    let is_program = guest.is_hosted();
    let computer = Computer80::new(guest, info, monitor(arguments));
    let mut session = Session::new(computer, drives, arguments, &inputs)?;
    let result = match arguments.debugs() {
        true => debugger::run(&mut session, &arguments.commands),
        false => run_to_end(&mut session, is_program),
    };
    let reported = write_reports(&session.computer, arguments, &inputs);
    session.signals.deliver();
    result.and(reported)
}

fn run_8086(
    computer: impl Computer,
    drives: Drives,
    arguments: &Arguments,
    inputs: &[PathBuf],
    is_program: bool,
) -> Result<(), Failure> {
    if arguments.monitors() {
        return Err(Failure::usage(
            "--debug, --trace, --profile and --coverage are for 8080 code",
        ));
    }
    let mut session = Session::new(computer, drives, arguments, inputs)?;
    let result = run_to_end(&mut session, is_program);
    session.signals.deliver();
    result
}

/// The first file, if it is a program and not a disk.
fn find_program(arguments: &Arguments) -> Result<Option<PathBuf>, Failure> {
    let first = arguments.files.first();
    let path = (first.map(|typed| files::find(typed, &["COM", "CMD", "PRL", "DSK", "IMD"])))
        .transpose()?;
    let is = |extension| {
        path.as_ref()
            .is_some_and(|path| has_extension(path, extension))
    };
    if arguments.page.is_some() && !is("PRL") {
        return Err(Failure::usage("--page is for a PRL file"));
    }
    if !program::EXTENSIONS.into_iter().any(is) {
        return Ok(None);
    }
    match arguments.machine_flag() {
        Some(flag) => Err(Failure::usage(format!("{flag} is for a machine with disks, and a program runs without one"))
            .help("put the program on a disk with `mkcpm put`, or on a bare machine with --target and --load")),
        None => Ok(path),
    }
}

fn monitor(arguments: &Arguments) -> Option<Monitor> {
    let mut trace = Trace::default();
    for traced in &arguments.trace {
        match traced {
            Traced::Instructions => trace.instructions = true,
            Traced::Ports => trace.ports = true,
            Traced::Bdos => trace.bdos = true,
            Traced::Bios => trace.bios = true,
        }
    }
    arguments.monitors().then(|| Monitor {
        trace: Some(trace).filter(|_| !arguments.trace.is_empty()),
        profile: arguments.profile.then(Profile::default),
        coverage: arguments.coverage.is_some().then(Coverage::default),
        ..Monitor::default()
    })
}

/// A system is done when it waits at a prompt with no input left. A program is done when it ends.
fn run_to_end(session: &mut Session<impl Computer>, is_program: bool) -> Result<(), Failure> {
    session.announce_exit_key("exits");
    let end = session.resume()?;
    if session.outlets.is_terminal {
        session.outlets.finish_line()?;
    }
    let computer = &session.computer;
    let after = |pause| {
        format!(
            "after {} cycles {}",
            computer.now(),
            computer.describe(pause)
        )
    };
    match &end {
        End::Paused(Pause::Exited) | End::ExitKey | End::Signal | End::Closed => Ok(()),
        End::OutOfInput if !is_program => Ok(()),
        End::OutOfInput => {
            let place = computer.describe(&Pause::Stop(Stop::Idle));
            Err(Failure::input(format!("the input has ended, but {place}")))
        }
        End::OutOfCycles => Err(Failure::input(format!(
            "the cycle limit is reached: {}",
            after(&Pause::Stop(Stop::Limit))
        ))),
        End::Paused(pause @ Pause::Failed(_)) => Err(Failure::input(computer.describe(pause))),
        End::Paused(pause) => Err(Failure::input(after(pause))),
    }
}

fn write_reports(
    computer: &Computer80,
    arguments: &Arguments,
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    let Some(monitor) = &computer.monitor else {
        return Ok(());
    };
    let (machine, info) = (&computer.guest.machine, &computer.info);
    if let Some(profile) = &monitor.profile {
        report::diagnostics(profile.report(&monitor.calls, machine, info));
    }
    let mut outputs = Outputs::default();
    inputs.iter().for_each(|input| outputs.protect(input));
    if let Some((coverage, path)) = monitor.coverage.as_ref().zip(arguments.coverage.as_ref()) {
        outputs.add(path, coverage.to_lcov(info, machine.memory()).as_bytes())?;
    }
    outputs.commit()
}
