//! A target with its memory size, CP/M version and settings decided.

use std::path::{Path, PathBuf};

use base::cpm::{CpmVersion, MOST_DRIVES};
use base::files::Inputs;
use base::{Error, did_you_mean, refuse};
use disk::DiskFormat;

use super::document::Item;
use super::layout::SystemTable;
use super::symbols::{canonical, read_settings};
use super::{
    Hardware, Layout, Media, MemoryMap, OperatingSystem, Processor, Symbols, Target, TargetSetting,
};
use crate::program::{Program, ProgramFile};
use crate::sources::{File, Folder};
use crate::version::Rules;

/// The library that is generated from `[disk]`.
pub(super) const LAYOUT_LIBRARY: &str = "LAYOUT.LIB";
/// The name under which any source can ask for the target's disk driver.
const DRIVER_LIBRARY: &str = "DRIVER.LIB";

/// The symbols for where CP/M-86 and its loader lie, with the Guide's values.
const SYSTEM_PARAGRAPH: (&str, u16) = ("SYSSEG", 0x40);
const LOADER_PARAGRAPH: (&str, u16) = ("LOADSEG", 0x400);
/// The symbol for the processor's clock, by which a source counts time.
pub(crate) const CLOCK: &str = "CPUKHZ";

type Definitions = Vec<(String, u16)>;

/// What the user decides about a target.
#[derive(Clone, Debug)]
pub struct Choices {
    /// In kilobytes.
    pub memory: Option<u16>,
    pub defines: Vec<(String, u16)>,
    /// An 8080 or a Z80, in place of the target's own and at the same clock.
    pub cpu: Option<Processor>,
    pub version: CpmVersion,
    /// The last digit of a version such as 1.31.
    pub revision: u16,
    /// The machine is only to be run, so it may have less memory than a system can be built for.
    pub any_size: bool,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            memory: None,
            defines: Vec::new(),
            cpu: None,
            version: CpmVersion::V22,
            revision: 0,
            any_size: false,
        }
    }
}

impl Choices {
    /// The defaults, but for these definitions.
    pub fn defining(defines: &[(String, u16)]) -> Self {
        Self {
            defines: defines.to_vec(),
            ..Self::default()
        }
    }

    /// The memory size, if it is given as that or as MSIZE.
    pub(crate) fn chosen_memory(&self) -> Option<u16> {
        let defined = (self.defines.iter()).rfind(|(name, _)| canonical(name) == "MSIZE");
        self.memory.or(defined.map(|&(_, size)| size))
    }
}

/// Everything that follows from a target and the user's [`Choices`].
#[derive(Clone, Debug)]
pub struct Setup {
    pub target: Target,
    pub choices: Choices,
    /// In kilobytes.
    pub memory: u16,
    /// The most that a board or a ROM of these settings leaves, if one lies in the way.
    pub(crate) memory_limit: Option<u16>,
    pub settings: Vec<TargetSetting>,
    pub symbols: Symbols,
    pub boot_disk: Media,
    pub data_disks: Vec<Media>,
    pub hardware: Hardware,
    pub layout: Layout,
    /// Where CP/M-80 lies; an 8086 has none.
    pub map: Option<MemoryMap>,
}

impl Target {
    pub fn setup(&self, choices: &Choices) -> Result<Setup, Error> {
        let mut symbols = Symbols::default();
        for (name, value) in &choices.defines {
            symbols.force(name, *value);
        }
        let memory = self.memory_size(choices, &symbols)?;
        symbols.force("MSIZE", memory);
        symbols.supply("CPMVER", choices.version.number());
        symbols.supply("CPMREV", choices.revision);
        let no_symbols = Symbols::default();
        let settings = read_settings(self.document.root(&no_symbols), &mut symbols)?;

        let root = self.document.root(&symbols);
        let memory_limit = (root.require("memory")?.get("limit"))
            .map(|limit| limit.number(*self.sizes.start()..=u16::MAX))
            .transpose()?;
        if let Some(limit) = memory_limit.filter(|&limit| memory > limit && !choices.any_size) {
            return self.setup_within(limit, choices);
        }
        let mut hardware = Hardware::read(root)?;
        if let Some(cpu) = choices.cpu {
            if hardware.cpu == Processor::I8086 {
                refuse!("{} has an 8086, and takes no {}", self.name, cpu.name());
            }
            hardware.cpu = cpu;
        }
        let data_disks = (root.items("data-disk", 16)?.into_iter())
            .map(|table| Media::data_disk(table, &self.name))
            .collect::<Result<Vec<_>, _>>()?;
        let boot_disk = Media::boot_disk(root.require("disk")?, &self.name, &data_disks)?;
        let system = SystemTable::new(root, &self.name, choices.version)?;
        let layout = system.read(self, &boot_disk.format)?;
        let map = layout.map(choices.version, u32::from(memory) << 10, &symbols);
        let map = match self.operating_system() {
            OperatingSystem::Cpm80 if choices.any_size => map.ok(),
            OperatingSystem::Cpm80 => Some(map?),
            OperatingSystem::Cpm86 => None,
        };

        for (name, value) in data_disks
            .iter()
            .chain([&boot_disk])
            .flat_map(Media::symbols)
        {
            symbols.supply(&name, value);
        }
        if let Some(map) = map {
            layout.supply(map, &boot_disk.format, &mut symbols);
        }
        if self.operating_system() == OperatingSystem::Cpm80 {
            let kilohertz = (hardware.clock / 1000) as u16;
            symbols.supply(CLOCK, symbols.get(CLOCK).unwrap_or(kilohertz));
        }
        if self.operating_system() == OperatingSystem::Cpm86 {
            for (name, usual) in [SYSTEM_PARAGRAPH, LOADER_PARAGRAPH] {
                symbols.supply(name, symbols.get(name).unwrap_or(usual));
            }
        }
        let setup = Setup {
            target: self.clone(),
            choices: choices.clone(),
            memory,
            memory_limit,
            settings,
            symbols,
            boot_disk,
            data_disks,
            hardware,
            layout,
            map,
        };
        setup.utilities()?;
        setup.writer()?;
        setup.layout_variants()?;
        setup.screens()?;
        setup.optional_file("driver")?;
        Ok(setup)
    }

    /// The setup under settings that leave only `limit` kilobytes for the system.
    fn setup_within(&self, limit: u16, choices: &Choices) -> Result<Setup, Error> {
        if let Some(size) = choices.chosen_memory() {
            let error = Error::new(format!(
                "with these settings {} takes up to {limit}K of memory, not {size}K",
                self.name
            ));
            return Err(error.note(format!("a board or a ROM lies above {limit}K")));
        }
        let mut setup = self.setup(&Choices {
            memory: Some(limit),
            ..choices.clone()
        })?;
        setup.choices.memory = None;
        Ok(setup)
    }

    fn memory_size(&self, choices: &Choices, symbols: &Symbols) -> Result<u16, Error> {
        let size = match (choices.memory, symbols.forced("MSIZE")) {
            (Some(size), Some(defined)) if size != defined => {
                return Err(Error::new(format!(
                    "the memory size is {size}K, but MSIZE is defined as {defined}"
                )));
            }
            (size, defined) => size.or(defined).unwrap_or(self.default_size),
        };
        let (usual, &largest) = (self.least_memory(choices.version), self.sizes.end());
        let system = SystemTable::new(self.document.root(symbols), &self.name, choices.version)?;
        let smallest = system
            .get("smallest")
            .map_or(Ok(usual), |item| item.number(16..=largest))?;
        let (smallest, largest) = match choices.any_size {
            true => (1, largest.max(64)),
            false => (smallest, largest),
        };
        if !(smallest..=largest).contains(&size) {
            let name = &self.name;
            let error = Error::new(format!(
                "{name} takes {smallest}K to {largest}K of memory, not {size}K"
            ));
            let takes_size = |&version: &CpmVersion| {
                SystemTable::new(self.document.root(symbols), name, version).is_ok()
                    && (self.least_memory(version)..usual).contains(&size)
            };
            let smaller = CpmVersion::ALL.into_iter().find(takes_size);
            let note = smaller.map(|version| {
                format!(
                    "that is for CP/M {}; {version} fits in {size}K",
                    choices.version
                )
            });
            return Err(note.into_iter().fold(error, Error::note));
        }
        Ok(size)
    }

    /// `[memory]` gives it for CP/M 2.2. An earlier version needs as much less as its own smallest
    /// system did.
    fn least_memory(&self, version: CpmVersion) -> u16 {
        let least = Rules::of(version).least_memory;
        let saved = Rules::of(CpmVersion::V22).least_memory - least;
        (self.sizes.start() - saved).max(least.min(*self.sizes.start()))
    }
}

impl Setup {
    pub(crate) fn root(&self) -> Item<'_> {
        self.target.document.root(&self.symbols)
    }

    /// The settings that each of `tables` gives.
    pub(super) fn definitions(&self, tables: Vec<Item>) -> Result<Vec<Definitions>, Error> {
        let definition = |entry: Item| Ok((entry.key().to_owned(), entry.number(0..=u16::MAX)?));
        let read = |table: Item| {
            let entries = table.table(&self.symbols.names())?.entries()?;
            entries.into_iter().map(definition).collect()
        };
        tables.into_iter().map(read).collect()
    }

    /// The other settings under which this version's system lies elsewhere on the disk.
    pub(crate) fn layout_variants(&self) -> Result<Vec<Definitions>, Error> {
        let system = SystemTable::new(self.root(), &self.target.name, self.choices.version)?;
        self.definitions(system.get("variants").map_or(Ok(Vec::new()), Item::list)?)
    }

    /// The other settings that give the machine a video board.
    pub(super) fn screens(&self) -> Result<Vec<Definitions>, Error> {
        let table = self.root().get("machine");
        self.definitions(table.map_or(Ok(Vec::new()), |table| table.items("screens", 16))?)
    }

    /// The settings of which the BIOS keeps a record, in its order.
    pub(crate) fn recorded(&self) -> Result<Vec<TargetSetting>, Error> {
        let setting = |item: Item| {
            let name = canonical(item.text()?);
            let found = self.settings.iter().find(|setting| setting.name == name);
            (found.cloned()).ok_or_else(|| item.error(format!("there is no setting `{name}`")))
        };
        let items = self.root().require("system")?.items("recorded", 16)?;
        items.into_iter().map(setting).collect()
    }

    /// Refuses a definition that is no setting, for a job that has no source to give it to.
    pub fn require_only_settings(&self) -> Result<(), Error> {
        let defines = &self.choices.defines;
        let names: Vec<_> = self.settings.iter().map(|each| &*each.name).collect();
        if let Some((name, _)) =
            (defines.iter()).find(|(name, _)| !names.contains(&&*canonical(name)))
        {
            let message = format!("{} has no setting `{name}`", self.target.name);
            return Err(Error::new(message).help(did_you_mean(name, &names)));
        }
        Ok(())
    }

    /// The name of a disk's image, such as `imsai-48k.dsk`.
    pub fn file_name(&self) -> String {
        format!("{}-{}k.dsk", self.target.name, self.memory)
    }

    /// Where a CP/M-86 that we join is to be loaded.
    pub(crate) fn system_paragraph(&self) -> u16 {
        let (name, usual) = SYSTEM_PARAGRAPH;
        self.symbols.get(name).unwrap_or(usual)
    }

    /// The same for its loader.
    pub(crate) fn loader_paragraph(&self) -> u16 {
        let (name, usual) = LOADER_PARAGRAPH;
        self.symbols.get(name).unwrap_or(usual)
    }

    /// The boot disk's format.
    pub fn format(&self) -> &DiskFormat {
        &self.boot_disk.format
    }

    /// That, and then those of the data disks.
    pub(crate) fn formats(&self) -> impl Iterator<Item = &DiskFormat> {
        self.media().map(|media| &media.format)
    }

    fn media(&self) -> impl Iterator<Item = &Media> {
        [&self.boot_disk].into_iter().chain(&self.data_disks)
    }

    /// The machine's drive that the boot disk goes into.
    pub fn boot_drive(&self) -> usize {
        let takes_data_disks = |drive: &usize| {
            self.data_disks
                .iter()
                .any(|media| media.drives.contains(drive))
        };
        (0..).find(|drive| !takes_data_disks(drive)).unwrap_or(0)
    }

    /// The machine's drives in the order in which a list of disks fills them.
    pub fn drive_order(&self) -> impl Iterator<Item = usize> + use<> {
        let first = self.boot_drive();
        [first]
            .into_iter()
            .chain((0..MOST_DRIVES).filter(move |&drive| drive != first))
    }

    /// The format that one of the machine's drives usually takes.
    pub fn drive_format(&self, drive: usize) -> &DiskFormat {
        let data_disk = self
            .data_disks
            .iter()
            .find(|media| media.drives.contains(&drive));
        &data_disk.unwrap_or(&self.boot_disk).format
    }

    /// The sources of the programs that this target adds to the standard ones.
    pub fn utilities(&self) -> Result<Vec<File>, Error> {
        let items = self.root().items("utilities", 64)?;
        items
            .into_iter()
            .map(|item| self.target.named_file(item))
            .collect()
    }

    /// The source of the stand-alone writer.
    pub fn writer(&self) -> Result<Option<File>, Error> {
        self.optional_file("writer")
    }

    fn optional_file(&self, key: &str) -> Result<Option<File>, Error> {
        self.root()
            .get(key)
            .map(|item| self.target.named_file(item))
            .transpose()
    }

    /// Where `MACLIB` looks.
    pub(crate) fn libraries(&self) -> Folder {
        let skews: String = self.media().map(Media::skew_macro).collect();
        let layout = skews + &Media::list_macro(self.media());
        let driver = self.optional_file("driver").ok().flatten();
        let by_alias = move |name: &str| {
            Ok(driver
                .clone()
                .filter(|_| name.eq_ignore_ascii_case(DRIVER_LIBRARY)))
        };
        Folder::of(vec![File::new(LAYOUT_LIBRARY, layout.into_bytes())])
            .then(Folder::new(by_alias))
            .then(self.target.sources.clone())
    }

    /// Assembles a ROM, a utility or the writer. It gets the settings, but a definition that is
    /// meant for a BIOS's own symbol cannot change one of the same name in it.
    pub fn assemble(&self, source: &File) -> Result<Program, Error> {
        self.assemble_with(&self.symbols.without_overrides(), source)
    }

    /// Assembles one of the target's sources, whose own symbols the definitions override.
    pub(crate) fn assemble_overriding(&self, source: &File) -> Result<Program, Error> {
        self.assemble_with(&self.symbols, source)
    }

    /// An 8086 target may have 8080 source too: the first release's ROM was that, through macros.
    fn assemble_with(&self, symbols: &Symbols, source: &File) -> Result<Program, Error> {
        match (self.target.operating_system(), &*source.extension()) {
            (OperatingSystem::Cpm86, "A86") => {
                Program::assemble86(symbols.definitions(), source, &self.libraries86())
            }
            _ => Program::assemble(symbols.assembler(), source, &self.libraries()),
        }
    }

    /// The user's BIOS or loader, assembled for this machine if it is a source.
    pub(crate) fn load(&self, program: &ProgramFile) -> Result<Program, Error> {
        match self.target.operating_system() {
            OperatingSystem::Cpm80 => program.load(self.symbols.assembler(), self.libraries()),
            OperatingSystem::Cpm86 => {
                program.load86(self.symbols.definitions(), &self.libraries86())
            }
        }
    }

    /// The same for the file at `path`, whose libraries lie beside it or in `includes`.
    pub fn read_program(
        &self,
        inputs: &Inputs,
        path: &Path,
        includes: &[PathBuf],
    ) -> Result<Program, Error> {
        self.load(&ProgramFile {
            file: File::read(inputs, path)?,
            address: None,
            libraries: Folder::beside(inputs, path, includes),
            overlays: Vec::new(),
        })
    }
}
