//! Building a disk: read the inputs, generate, and prove.

use std::path::{Path, PathBuf};

use base::files::Inputs;
use base::{Error, refuse};
use disk::{CopyMode, Disk, Import};

use super::Input;
use super::input::read_bios;
use crate::cpm86::{self, Generated86, Parts86};
use crate::generate::{Generated, Parts, advise_after_proof, generate};
use crate::program::Program;
use crate::proof::{Depth, Event, TestedDisk, prove};
use crate::report::Layout;
use crate::sources::{File, Folder};
use crate::system::ImportedSystem;
use crate::target::{Choices, OperatingSystem, Processor, Setup, Target, known_formats};

/// All that the user can say about a disk to build, apart from its target.
#[derive(Clone, Debug)]
pub struct BuildRequest {
    /// In kilobytes.
    pub memory: Option<u16>,
    /// An 8080 or a Z80, in place of the target's own processor.
    pub cpu: Option<Processor>,
    /// Settings of the target, and symbols of the BIOS and the loader.
    pub defines: Vec<(String, u16)>,
    /// A BIOS in place of the target's.
    pub bios: Option<Input>,
    /// What is laid over that BIOS, in order.
    pub overlays: Vec<Input>,
    /// Data at the BIOS's end is dropped if the system tracks have no room for it.
    pub may_truncate: bool,
    /// A loader in place of the target's. For CP/M-86 it may also be only the loader's BIOS.
    pub boot: Option<Input>,
    /// The CCP and BDOS: nothing for ours, an image, two copies of one, or one or both as
    /// source or HEX. For CP/M-86 it is CPM.SYS, a disk with that, or sources and H86 files.
    pub system: Vec<Input>,
    /// Folders that `MACLIB` or `INCLUDE` searches after the source's own.
    pub includes: Vec<PathBuf>,
    /// Libraries in memory, which it searches after those.
    pub libraries: Vec<File>,
    /// The files for the disk.
    pub files: Vec<Input>,
    /// Which of them are converted as text.
    pub copy_mode: CopyMode,
    /// Our utilities are left off.
    pub is_bare: bool,
    /// A command that runs at every cold boot.
    pub autorun: Option<String>,
    /// The disk is booted. The checks that need no hardware run in any case.
    pub is_verified: bool,
}

impl Default for BuildRequest {
    fn default() -> Self {
        Self {
            memory: None,
            cpu: None,
            defines: Vec::new(),
            bios: None,
            overlays: Vec::new(),
            may_truncate: false,
            boot: None,
            system: Vec::new(),
            includes: Vec::new(),
            libraries: Vec::new(),
            files: Vec::new(),
            copy_mode: CopyMode::Automatic,
            is_bare: false,
            autorun: None,
            is_verified: true,
        }
    }
}

/// A disk that has passed its proof, or as much of it as was asked for.
#[derive(Clone, Debug)]
pub struct Built {
    /// The machine that it is for.
    pub setup: Setup,
    /// The disk.
    pub disk: Disk,
    parts: Assembled,
}

/// What a disk has been made from.
#[derive(Clone, Debug)]
enum Assembled {
    Cpm80(Box<Generated>),
    Cpm86(Box<Generated86>),
}

impl Built {
    pub(crate) fn bios(&self) -> Option<&Program> {
        match &self.parts {
            Assembled::Cpm80(generated) => Some(&generated.bios),
            Assembled::Cpm86(generated) => generated.bios(),
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        match &self.parts {
            Assembled::Cpm80(generated) => generated.layout(),
            Assembled::Cpm86(generated) => generated.layout(),
        }
    }

    /// Each part's code, listing and symbols, and the system as a whole, with their names.
    pub fn by_products(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        match &self.parts {
            Assembled::Cpm80(generated) => generated.by_products(),
            Assembled::Cpm86(generated) => generated.by_products(),
        }
    }
}

impl BuildRequest {
    /// Builds the disk and proves it. `listener` hears the layout, the warnings and each step.
    pub fn run(
        &self,
        target: &Target,
        inputs: &Inputs,
        listener: &mut dyn FnMut(Event),
    ) -> Result<Built, Error> {
        match target.operating_system() {
            OperatingSystem::Cpm80 => self.build_cpm80(target, inputs, listener),
            OperatingSystem::Cpm86 => self.build_cpm86(target, inputs, listener),
        }
    }

    /// Whether `system` is nothing, sources and HEX files alone, or at most two images.
    pub fn has_usable_system(&self) -> bool {
        self.system.iter().all(Input::is_code)
            || (self.system.len() <= 2 && !self.system.iter().any(Input::is_code))
    }

    fn depth(&self) -> Depth {
        match self.is_verified {
            true => Depth::Sample,
            false => Depth::NoHardware,
        }
    }

    fn build_cpm80(
        &self,
        target: &Target,
        inputs: &Inputs,
        listener: &mut dyn FnMut(Event),
    ) -> Result<Built, Error> {
        let libraries = self.library_folders(inputs);
        let program = |input: &Input| input.read_program(inputs, &libraries);
        let parts = Parts {
            memory: self.memory,
            cpu: self.cpu,
            defines: self.defines.clone(),
            bios: read_bios(self.bios.as_ref(), &self.overlays, inputs, &libraries)?,
            may_truncate: self.may_truncate,
            boot: self.boot.as_ref().map(program).transpose()?,
            system: self.read_system(target, inputs, &libraries)?,
            files: self.read_files(inputs)?,
            is_bare: self.is_bare,
            autorun: self.autorun.clone(),
        };
        let depth = self.depth();
        let judge = |tried: &Generated| {
            TestedDisk::built(tried).is_ok_and(|tested| prove(&tested, depth, &mut drop).is_ok())
        };
        let generated = generate(target, &parts, &judge)?;
        for diagnostic in &generated.diagnostics {
            listener(Event::Diagnostic(diagnostic.clone()));
        }
        listener(Event::LaidOut(generated.layout().into()));
        prove(&TestedDisk::built(&generated)?, depth, listener)
            .map_err(|error| advise_after_proof(error, &generated, &parts, &judge))?;
        Ok(Built {
            setup: generated.setup.clone(),
            disk: generated.disk.clone(),
            parts: Assembled::Cpm80(generated.into()),
        })
    }

    fn build_cpm86(
        &self,
        target: &Target,
        inputs: &Inputs,
        listener: &mut dyn FnMut(Event),
    ) -> Result<Built, Error> {
        let libraries = self.library_folders(inputs);
        let program = |input: &Input| input.read_program(inputs, &libraries);
        let parts = Parts86 {
            bios: read_bios(self.bios.as_ref(), &self.overlays, inputs, &libraries)?,
            boot: self.boot.as_ref().map(program).transpose()?,
            system: self.system.iter().map(program).collect::<Result<_, _>>()?,
            files: self.read_files(inputs)?,
            is_bare: self.is_bare,
            autorun: self.autorun.clone(),
        };
        let setup = target.setup(&Choices {
            memory: self.memory,
            cpu: self.cpu,
            ..Choices::defining(&self.defines)
        })?;
        let generated = cpm86::generate(&setup, parts)?;
        for diagnostic in &generated.diagnostics {
            listener(Event::Diagnostic(diagnostic.clone()));
        }
        listener(Event::LaidOut(generated.layout().into()));
        cpm86::prove(generated.subject(), self.depth(), listener)?;
        Ok(Built {
            setup,
            disk: generated.disk.clone(),
            parts: Assembled::Cpm86(generated.into()),
        })
    }

    fn library_folders(&self, inputs: &Inputs) -> Folder {
        let in_memory = Folder::of(self.libraries.clone());
        (self.includes.iter()).rfold(in_memory, |rest, path| Folder::at(inputs, path).then(rest))
    }

    fn read_system(
        &self,
        target: &Target,
        inputs: &Inputs,
        libraries: &Folder,
    ) -> Result<Option<ImportedSystem>, Error> {
        if !self.has_usable_system() {
            refuse!("a system is one image, two copies of it, or a CCP and BDOS as source or HEX");
        }
        let files = (self.system.iter())
            .map(|input| input.read_program(inputs, libraries))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(hex) = files.iter().find(|given| given.file.extension() == "H86") {
            refuse!(
                "{} is hex for an 8086, and {} runs CP/M-80",
                hex.file.name,
                target.name
            );
        }
        let system = match &files[..] {
            [] => return Ok(None),
            _ if self.system[0].is_code() => {
                let choices = Choices {
                    memory: self.memory,
                    ..Choices::defining(&self.defines)
                };
                let size = choices.chosen_memory().unwrap_or(target.default_size);
                ImportedSystem::from_code(&files, size, &self.defines)
            }
            [first, rest @ ..] => {
                let second = rest.first().map(|second| &second.file);
                ImportedSystem::from_images(&first.file, second, &known_formats())
            }
        };
        system.map(Some)
    }

    fn read_files(&self, inputs: &Inputs) -> Result<Vec<Import>, Error> {
        let import = |input: &Input| {
            let file = input.read(inputs)?;
            Import::new(Path::new(&file.name), file.bytes.to_vec(), self.copy_mode)
        };
        self.files.iter().map(import).collect()
    }
}
