//! What a guest is made from.

use std::path::Path;

use asm80::Dialect;
use base::files::{Inputs, MemoryFiles};
use emu80::internal::{HostFolder, Processor};

use super::Guest;
use super::storage::Storage;
use crate::api::Error;
use crate::run::{DiskOptions, KeptImages, Loader, ProgramKind, ProgramOptions, StartOptions};

/// Makes a [`Guest`] from a program or a boot disk.
#[derive(Clone, Debug, Default)]
pub struct Emulator {
    files: Vec<(String, Vec<u8>)>,
    symbols: Vec<String>,
    defines: Vec<(String, u16)>,
    dialect: Option<Dialect>,
    cpu: Option<Processor>,
    target: Option<String>,
    memory: Option<u16>,
}

impl Emulator {
    /// One with no files, which leaves the machine to the program or the disk.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file to the folder that holds sources and libraries, and is a program's drive A.
    /// `3/NAME` is in user area 3.
    pub fn file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.files.push((name.to_owned(), bytes.into()));
        self
    }

    /// Takes names and lines from one of those files, such as the source of a disk's BIOS. A
    /// program's own source, and the built-in ones, are found without this.
    pub fn symbols(&mut self, name: &str) -> &mut Self {
        self.symbols.push(name.to_owned());
        self
    }

    /// A symbol for each source, or a setting that the disk was built with.
    pub fn define(&mut self, name: &str, value: u16) -> &mut Self {
        self.defines.push((name.to_owned(), value));
        self
    }

    /// The dialect of an 8080's or a Z80's program, in place of what its source shows.
    pub fn dialect(&mut self, dialect: Dialect) -> &mut Self {
        self.dialect = Some(dialect);
        self
    }

    /// Whether a Z80 or an 8080 runs it, in place of the source's or the target's own processor.
    pub fn z80(&mut self, is_z80: bool) -> &mut Self {
        self.cpu = Some(match is_z80 {
            true => Processor::Z80,
            false => Processor::I8080,
        });
        self
    }

    /// The machine that boots a disk, by a built-in target's name.
    pub fn target(&mut self, name: &str) -> &mut Self {
        self.target = Some(name.to_owned());
        self
    }

    /// Where that machine's RAM ends.
    pub fn memory(&mut self, kilobytes: u16) -> &mut Self {
        self.memory = Some(kilobytes);
        self
    }

    /// Loads one of the files as a program, with a command tail. Its extension says what it is:
    /// ASM, MAC, Z80, HEX, COM or PRL for CP/M-80, and A86, H86 or CMD for CP/M-86.
    pub fn load(&self, name: &str, tail: &str) -> Result<Guest, Error> {
        let Some(kind) = ProgramKind::of(name.as_ref()) else {
            let error = base::Error::new(format!("{name} is not a program"));
            let kinds = "a program's name ends in ASM, MAC, Z80, HEX, COM, PRL, A86, H86 or CMD";
            return Err(error.note(kinds).into());
        };
        let (files, mut loader) = self.loader();
        let options = ProgramOptions {
            arguments: tail.to_owned(),
            folder: Some(HostFolder::new(files.clone(), "")),
            cpu: self.cpu,
            ..ProgramOptions::default()
        };
        let (session, map) = loader.program(Path::new(name), kind, options)?;
        let loaded = (session, map, KeptImages::default());
        Ok(Guest::new(loader, loaded, Storage::folder(files)))
    }

    /// Switches a machine on with an image of any kind in its first drive. `name` is for messages
    /// and for [`Guest::take_changes`].
    pub fn boot(&self, name: &str, image: impl Into<Vec<u8>>) -> Result<Guest, Error> {
        let (_, mut loader) = self.loader();
        let options = DiskOptions {
            target: self.target.as_ref().map(Into::into),
            memory: self.memory,
            cpu: self.cpu,
            ..DiskOptions::default()
        };
        let plan = loader.plan_in_memory(options, name, image.into())?;
        let storage = Storage::Disks(Box::new(plan.setup.clone()));
        let loaded = loader.start(plan, &StartOptions::default())?;
        Ok(Guest::new(loader, loaded, storage))
    }

    fn loader(&self) -> (MemoryFiles, Loader) {
        let files = MemoryFiles::new();
        for (name, bytes) in &self.files {
            files.insert(name, bytes.clone());
        }
        let mut loader = Loader::new(Inputs::new(files.clone()));
        loader.defines.clone_from(&self.defines);
        loader.symbol_files = self.symbols.iter().map(Into::into).collect();
        (loader.dialect, loader.finds_symbols) = (self.dialect, true);
        (files, loader)
    }
}

/// The built-in targets that an image may be the boot disk of. [`Emulator::boot`] needs to be told
/// the target unless there is just one.
pub fn possible_targets(image: &[u8]) -> Vec<String> {
    crate::target::possible_targets(image)
}
