//! Proves a CP/M-86 disk: its boot here, and then its BIOS by the rules that every BIOS must keep.

mod boot;
mod loader;
mod shared;

use base::Error;
use disk::Disk;

use super::cmd;
use crate::program::Program;
use crate::proof::{self, Commands, Depth, Event, LoadedSystem, TestedDisk};
use crate::sources::File;
use crate::target::{Chain, Choices, Placed, Setup, system_name};
use boot::Boot;

const PROGRAM: &[u8] = include_bytes!("PROOF.A86");

/// A disk, and what is known of its parts.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub setup: &'a Setup,
    pub disk: &'a Disk,
    pub bios: Option<&'a Program>,
    pub loader: Option<&'a Program>,
    /// We have just built it, and are not asked to verify one that exists.
    pub is_built: bool,
    pub has_autorun: bool,
}

pub fn prove(subject: Subject, depth: Depth, listener: &mut dyn FnMut(Event)) -> Result<(), Error> {
    let chain = Chain::read(subject.setup, subject.disk)?;
    let system = chain.system.as_ref();
    subject.require_own_bios(system)?;
    if depth == Depth::NoHardware {
        let system = system.filter(|_| subject.bios.is_some());
        let tested = system.and_then(|system| subject.tested(system, None).ok());
        return tested.map_or(Ok(()), |tested| proof::prove(&tested, depth, listener));
    }
    let mut boot = subject.boot(&chain, listener)?;
    let Some(system) = system else {
        if !subject.is_built {
            let name = system_name(subject.setup)?;
            let lack = format!(
                "the disk has no {name} with a fixed paragraph, so only its loader has been run"
            );
            warn(Error::new(lack), listener);
        }
        return Ok(());
    };
    let mut tested = match subject.tested(system, Some(&boot)) {
        Ok(tested) => tested,
        Err(why) => {
            return step(
                "system",
                boot.run_on().map(|end| format!("{why}; {end}")),
                listener,
            );
        }
    };
    if subject.has_users_system()
        && let Some((size, lack)) = proof::lack_of_memory(&tested)
    {
        warn(
            lack.note(format!("the proof goes on with {size}K")),
            listener,
        );
        let setup = subject.setup.target.setup(&Choices {
            memory: Some(size),
            defines: subject.defines_but_memory(),
            ..subject.setup.choices.clone()
        })?;
        let larger = Subject {
            setup: &setup,
            ..subject
        };
        boot = larger.boot(&chain, &mut drop)?;
        tested = larger.tested(system, Some(&boot)).unwrap_or(tested);
    }
    match proof::prove(&tested, depth, listener) {
        Err(error) if subject.bios.is_none() => subject.excuse(error, &tested, boot, listener),
        result => result,
    }
}

fn step(
    step: &'static str,
    outcome: Result<String, Error>,
    listener: &mut dyn FnMut(Event),
) -> Result<(), Error> {
    let finding = outcome.map_err(|error| {
        listener(Event::Failed { step });
        error.within(step)
    })?;
    listener(Event::Passed { step, finding });
    Ok(())
}

fn warn(unusual: Error, listener: &mut dyn FnMut(Event)) {
    listener(Event::Diagnostic(unusual.into_warning()));
}

impl Subject<'_> {
    /// The user has given a whole CPM.SYS to build with. Its BIOS is not theirs to mend, and it
    /// may be for a machine with more than ours has.
    fn has_users_system(&self) -> bool {
        self.is_built && self.bios.is_none()
    }

    fn defines_but_memory(&self) -> Vec<(String, u16)> {
        let mut defines = self.setup.choices.defines.clone();
        defines.retain(|(name, _)| !name.eq_ignore_ascii_case("MSIZE"));
        defines
    }

    /// A BIOS that is named for a disk that exists must give the disk's bytes.
    fn require_own_bios(&self, system: Option<&Placed>) -> Result<(), Error> {
        let Some(bios) = self.bios.filter(|_| !self.is_built) else {
            return Ok(());
        };
        let code = system.map_or(&[][..], |system| &system.code);
        proof::require_bytes_of(bios, code, 0x1_0000)
    }

    /// Gives the machine as the loader leaves it.
    fn boot(&self, chain: &Chain, listener: &mut dyn FnMut(Event)) -> Result<Boot, Error> {
        let mut entered = Boot::switch_on(self.setup, self.disk)?;
        let outcome = entered.enter("the loader", &chain.loader);
        let has_trouble = outcome.is_err() || !entered.machine().faults().is_empty();
        let roms = if has_trouble {
            self.setup.roms()?
        } else {
            Vec::new()
        };
        let rom = roms.iter().find_map(|rom| rom.program.as_ref());
        let outcome = self.judge(outcome, &mut entered, rom, listener);
        step("boot ROM", outcome, listener).map_err(|error| {
            // A board that the ROM has left in mid-command may trip a sound INIT.
            let fault = self.bios_fault(&entered, chain);
            shared::explain(error, fault.filter(|fault| fault.has_started), rom)
        })?;
        let (name, system) = (system_name(self.setup)?.to_string(), chain.system.as_ref());
        let (mut run, doubt) = loader::run(&entered, system.map(|it| (&*name, it)), self);
        let trial = system.filter(|_| run.outcome.is_ok());
        if let Some(warning) = doubt.or_else(|| loader::try_bad_sector(&entered, trial?, self)) {
            warn(warning, listener);
        }
        let outcome = self.judge(run.outcome, &mut run.boot, self.loader, listener);
        step("loader", outcome, listener).map_err(|error| {
            shared::explain(error, self.bios_fault(&entered, chain), self.loader)
        })?;
        Ok(run.boot)
    }

    /// Adds a line of `source` to a stage of the boot that has failed. One that has misused a board
    /// fails too, but for a system that has come whole.
    fn judge(
        &self,
        outcome: Result<String, Error>,
        boot: &mut Boot,
        source: Option<&Program>,
        listener: &mut dyn FnMut(Event),
    ) -> Result<String, Error> {
        let finding = outcome.map_err(|error| boot.cite(error, source))?;
        match boot.take_fault(source) {
            Some(fault) if self.bios.is_some() => return Err(fault),
            Some(fault) => warn(fault.within("before the system starts"), listener),
            None => {}
        }
        Ok(finding)
    }

    fn tested(&self, system: &Placed, boot: Option<&Boot>) -> Result<TestedDisk, &'static str> {
        let loaded = LoadedSystem {
            machine: boot.map(Boot::machine),
            segment: system.paragraph(),
            code: &system.code,
            bios: self.bios,
            is_built: self.is_built && self.bios.is_some(),
            has_autorun: self.has_autorun,
            program: boot.and_then(|_| self.program()),
        };
        TestedDisk::cpm86(self.setup, self.disk, loaded)
    }

    /// PROOF.CMD, unless this library is built without the 8086's assembler.
    fn program(&self) -> Option<Vec<u8>> {
        let program = self.setup.assemble(&File::new("PROOF.A86", PROGRAM)).ok()?;
        cmd::at_paragraph(&program.image, 0).ok()
    }

    /// A broken rule in a system without a known BIOS is only warned of if it needs a board that
    /// the machine lacks, or in a build, unless the commands at its prompt fail as well.
    fn excuse(
        &self,
        error: Error,
        tested: &TestedDisk,
        mut boot: Boot,
        listener: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        // The first release took a system for other boards only together with a whole loader.
        let is_foreign = proof::is_for_other_boards(&error);
        if !self.is_built && !is_foreign || is_foreign && self.loader.is_some() {
            return Err(error);
        }
        let outcome = match proof::try_commands(tested) {
            Commands::Fail => return Err(error),
            Commands::Work => Ok("its commands work all the same".to_owned()),
            Commands::Unknown => boot.run_on(),
        };
        warn(
            error.note("the rest of this system's BIOS is not proven"),
            listener,
        );
        step("system", outcome, listener)
    }
}
