//! The proof: boots a copy of a disk, checks each rule that its BIOS must keep, and types
//! commands at its prompt.

mod blame;
mod caller;
mod cold;
mod console;
mod conventions;
mod devices;
mod disk_errors;
mod disk_io;
mod drives;
mod i8086;
mod iobyte;
mod jump_table;
mod line_format;
mod map;
mod no_hardware;
mod parameters;
mod positioning;
mod prompt;
mod records;
mod sample;
mod skew;
mod start_stack;
mod stuck;
mod test_disks;
mod tested;
mod vectors;
mod warm;
mod z80_code;

use asm80::Diagnostic;
use base::Error;
use emu80::internal::Machine;

use crate::report::Layout;
use caller::BiosCaller;
use i8086::regions;
use map::SystemMap;

pub use i8086::LoadedSystem;
pub use i8086::regions::lack_of_memory;
pub use stuck::is_for_other_boards;
pub use tested::{TestedDisk, require_bytes_of};

/// How much is tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    /// Only what needs no hardware.
    NoHardware,
    /// Everything, on a sample of the records that includes the edges.
    #[default]
    Sample,
    /// Everything, on every record.
    Full,
}

/// What a build or a proof reports while it runs.
#[derive(Debug)]
pub enum Event {
    /// Lines that say what has been found.
    Report(String),
    /// A disk has been laid out, and is now to be proven.
    LaidOut(Box<Layout>),
    /// A step has passed.
    Passed {
        /// Its name.
        step: &'static str,
        /// What it found, in a few words.
        finding: String,
    },
    /// A step has failed. The error follows, or a warning if the proof can go on without it.
    Failed {
        /// Its name.
        step: &'static str,
    },
    /// A warning or a note.
    Diagnostic(Diagnostic),
    /// How far the reads and writes have come.
    Progress {
        /// Those that are done.
        done: usize,
        /// All of them.
        total: usize,
    },
}

/// Passes on a proof's events, and no warning twice.
struct Log<'a> {
    listener: &'a mut dyn FnMut(Event),
    warnings: Vec<String>,
}

impl<'a> Log<'a> {
    fn new(listener: &'a mut dyn FnMut(Event)) -> Self {
        let warnings = Vec::new();
        Self { listener, warnings }
    }

    fn warn(&mut self, unusual: Error) {
        if !self.warnings.iter().any(|given| given == unusual.message()) {
            self.warnings.push(unusual.message().to_owned());
            (self.listener)(Event::Diagnostic(unusual.into_warning()));
        }
    }

    /// Runs a step, which gives its result and a few words on what it found.
    fn step<T>(
        &mut self,
        step: &'static str,
        run: impl FnOnce(&mut Self) -> Result<(T, String), Error>,
    ) -> Result<T, Error> {
        let (result, finding) = run(self).map_err(|error| {
            (self.listener)(Event::Failed { step });
            error.within(step)
        })?;
        (self.listener)(Event::Passed { step, finding });
        Ok(result)
    }

    /// A step with no result.
    fn check(
        &mut self,
        step: &'static str,
        run: impl FnOnce(&mut Self) -> Result<String, Error>,
    ) -> Result<(), Error> {
        self.step(step, |log| Ok(((), run(log)?)))
    }
}

/// Stops at the first broken rule. The BIOS is checked before the prompt is used, because its
/// rules name a cause where a failed command shows only an effect.
pub fn prove(
    tested: &TestedDisk,
    depth: Depth,
    listener: &mut dyn FnMut(Event),
) -> Result<(), Error> {
    let run =
        |tested: &TestedDisk, listener: &mut dyn FnMut(Event)| run_steps(tested, depth, listener);
    let explained = |tested: &TestedDisk, listener: &mut dyn FnMut(Event)| {
        blame::explaining(tested, listener, run)
    };
    z80_code::explaining(tested, listener, explained, run)
}

/// What becomes of the commands at a disk's prompt.
pub enum Commands {
    Work,
    Fail,
    /// The emulated machine lacks the console or the drive that they need.
    Unknown,
}

/// Takes the proof's last steps alone, for a disk whose BIOS has broken a rule.
pub fn try_commands(tested: &TestedDisk) -> Commands {
    let (scratch, listener) = (prompt::scratch_copy(tested), &mut drop);
    let log = &mut Log::new(listener);
    let Ok((started, _)) = cold::boot(tested, &scratch, log) else {
        return Commands::Unknown;
    };
    let has_console = console::check(BiosCaller::new(tested, started.clone()), log).is_ok();
    match prompt::run(tested, started, scratch, true, log) {
        Ok(()) => Commands::Work,
        Err(error) if has_console && !is_for_other_boards(&error) => Commands::Fail,
        Err(_) => Commands::Unknown,
    }
}

fn run_steps(
    tested: &TestedDisk,
    depth: Depth,
    listener: &mut dyn FnMut(Event),
) -> Result<(), Error> {
    let log = &mut Log::new(listener);
    log.check("jump table", |log| jump_table::check(tested, log))?;
    if depth == Depth::NoHardware {
        return no_hardware::check(tested, log);
    }
    let scratch = prompt::scratch_copy(tested);
    let started = log.step("cold boot", |log| cold::boot(tested, &scratch, log))?;
    let is_as_described = match tested.map.is_8086() {
        false => check_bios(tested, &started, depth, log)?,
        true => check_bios_86(tested, &started, depth, log)?,
    };
    prompt::run(tested, started, scratch, is_as_described, log)
}

/// The BIOS of CP/M-86 says itself where programs go.
fn check_bios_86(
    tested: &TestedDisk,
    started: &Machine,
    depth: Depth,
    log: &mut Log,
) -> Result<bool, Error> {
    let caller = BiosCaller::new(tested, started.clone());
    let mut tested = tested.clone();
    tested.regions = log.step("memory", |log| regions::check(caller, log))?;
    check_bios(&tested, started, depth, log).map_err(|error| {
        regions::explain(error, &tested, |other| {
            check_bios(other, started, depth, &mut Log::new(&mut drop)).is_ok()
        })
    })
}

/// Also says whether the BIOS uses the disk in the format that the target describes.
fn check_bios(
    tested: &TestedDisk,
    started: &Machine,
    depth: Depth,
    log: &mut Log,
) -> Result<bool, Error> {
    let caller = BiosCaller::new(tested, started.clone());
    if tested.map.is_8086() {
        log.check("IOBYTE", |log| i8086::iobyte::check(caller.clone(), log))?;
    }
    log.check("console", |log| {
        conventions::check_character_entries(&caller, log)?;
        console::check(caller.clone(), log)
    })?;
    for device in &devices::DEVICES {
        log.check(device.step, |log| devices::check(&caller, device, log))?;
    }
    let drives = log.step("disk tables", |log| {
        drives::survey_running(&caller, started, log)
    })?;
    let test = log.step("records", |log| {
        conventions::check_disk_entries(&caller, log)?;
        let (test, finding) = records::check(caller, &drives, depth, log)?;
        parameters::check_media(tested, &test.drives, &test.units, log);
        Ok((test, finding))
    })?;
    positioning::check(&test, log);
    log.check("disk errors", |log| disk_errors::check(&test, log))?;
    log.check("warm boot", |log| warm::check(&test, started, log))?;
    Ok(test.is_as_described)
}
