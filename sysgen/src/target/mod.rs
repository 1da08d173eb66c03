//! Targets: a `target.toml` with its sources, and what it comes to for one memory size and one
//! set of definitions.

mod boot86;
mod copy;
mod describe;
mod document;
mod earlier;
mod format;
mod hardware;
mod identify;
mod layout;
mod libraries86;
#[cfg(feature = "analysis")]
mod project;
mod screens;
mod setup;
mod symbols;

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use base::files::Inputs;
use base::{Error, did_you_mean};

use document::{Document, Item};

pub use boot86::{BIOS_OFFSET, Chain, PARAGRAPH, Placed, system_name};
pub(crate) use earlier::{Earlier, Reordered, has_same_order};
pub use format::Media;
pub use hardware::{Hardware, Processor, Rom};
#[cfg(feature = "emulator")]
pub(crate) use identify::possible_targets;
pub use identify::{Identified, booted_by, identify, known_formats, stated_size};
pub(crate) use identify::{builtin_setups, known_reorderings, reorderings_for};
pub(crate) use layout::sector_spans;
pub use layout::{Layout, MemoryMap, Part, advise_more_room, spread};
#[cfg(feature = "analysis")]
pub use project::TargetFolders;
pub(crate) use setup::CLOCK;
pub use setup::{Choices, Setup};
pub(crate) use symbols::canonical;
pub use symbols::{Symbols, TargetSetting};

use crate::sources::{File, Folder, target_names};

/// The name of the file that describes a target.
pub const DESCRIPTION_FILE: &str = "target.toml";
/// The version of `target.toml` that this release reads and writes.
const FORMAT_VERSION: i64 = 1;
const KEYS: [&str; 17] = [
    "version",
    "description",
    "checked-against",
    "unconfirmed",
    "family",
    "utilities",
    "writer",
    "driver",
    "memory",
    "settings",
    "disk",
    "data-disk",
    "earlier",
    "system",
    "machine",
    "rom",
    "board",
];
/// The built-in folders whose sources come before the shared ones of the same names.
const FAMILIES: [(&str, &str); 1] = [("ims", "cpm/ims")];

/// Which CP/M a machine runs. That decides how its disks are laid out, built and proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatingSystem {
    Cpm80,
    Cpm86,
}

impl OperatingSystem {
    fn on(processor: Processor) -> Self {
        match processor {
            Processor::I8080 | Processor::Z80 => Self::Cpm80,
            Processor::I8086 => Self::Cpm86,
        }
    }
}

/// A machine that disks can be built for.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: String,
    pub description: String,
    /// The outside emulators and documents that its disks are held to.
    pub checked_against: Vec<String>,
    /// What rests on assumptions, in one line.
    pub unconfirmed: Option<String>,
    /// The memory sizes of CP/M 2.2 or CP/M-86, in kilobytes.
    pub sizes: RangeInclusive<u16>,
    pub default_size: u16,
    pub processor: Processor,
    document: Arc<Document>,
    folder: Folder,
    /// Its own folder, then its family's, and then the shared ones.
    sources: Folder,
}

impl Target {
    /// A built-in target by its name, or the user's by its folder or its `target.toml`.
    pub fn open(inputs: &Inputs, typed: &Path) -> Result<Self, Error> {
        let text = typed.to_string_lossy();
        let is_builtin = (target_names().iter()).any(|name| name.eq_ignore_ascii_case(&text));
        let is_description =
            (typed.file_name()).is_some_and(|name| name.eq_ignore_ascii_case(DESCRIPTION_FILE));
        let folder = match typed.parent() {
            Some(parent) if is_description => parent,
            _ => typed,
        };
        let is_path = text.contains(['/', '\\']) || is_description;
        if is_builtin || !(is_path || inputs.files().is_folder(folder)) {
            return Self::builtin(&text);
        }
        let real = (inputs.files().real_path(folder))
            .map_err(|error| Error::io("open", folder, &error))?;
        let name = (real.file_name()).map_or("target".into(), |name| name.to_string_lossy());
        Self::load(&name, Folder::at(inputs, folder))
    }

    /// One of the targets that are built in.
    pub fn builtin(name: &str) -> Result<Self, Error> {
        let names = target_names();
        let Some(name) = names.iter().find(|known| known.eq_ignore_ascii_case(name)) else {
            return Err(Error::new(format!("there is no target `{name}`"))
                .help(did_you_mean(name, &names))
                .help("a target of your own is given by its folder, as ./FOLDER"));
        };
        Self::parse(name, Folder::embedded(&format!("targets/{name}")))
    }

    /// Every target that is built in.
    pub fn builtins() -> Result<Vec<Self>, Error> {
        target_names().into_iter().map(Self::builtin).collect()
    }

    /// The user's own target, with every table checked under its default settings.
    pub fn load(name: &str, folder: Folder) -> Result<Self, Error> {
        let target = Self::parse(name, folder)?;
        let setup = target.setup(&Choices::default())?;
        match target.operating_system() {
            OperatingSystem::Cpm80 => drop(setup.machine_with(&[])?),
            // Version 1 of the format leaves an 8086's boards unchecked until they are used.
            OperatingSystem::Cpm86 => {}
        }
        target.variants()?;
        setup.earlier()?;
        setup.recorded()?;
        Ok(target)
    }

    fn parse(name: &str, folder: Folder) -> Result<Self, Error> {
        let file = (folder.find(DESCRIPTION_FILE)?)
            .ok_or_else(|| Error::new(format!("the target {name} has no {DESCRIPTION_FILE}")))?;
        let document = Arc::new(Document::parse(file)?);
        let no_symbols = Symbols::default();
        let root = document.root(&no_symbols);
        let version = root
            .require("version")
            .map_err(|error| error.help("start the file with `version = 1`"))?;
        if version.integer()? != FORMAT_VERSION {
            return Err(version.error(format!(
                "this release reads only version {FORMAT_VERSION} of {DESCRIPTION_FILE}"
            )));
        }
        root.table(&KEYS)?;
        let memory = root
            .require("memory")?
            .table(&["smallest", "largest", "default", "limit"])?;
        let processor = Hardware::processor(root)?;
        let limit = match OperatingSystem::on(processor) {
            OperatingSystem::Cpm80 => 64,
            OperatingSystem::Cpm86 => 1024,
        };
        let smallest = memory.require("smallest")?.number(16..=limit)?;
        let largest = memory.require("largest")?.number(smallest..=limit)?;
        let checked_against = (root.items("checked-against", 16)?.into_iter())
            .map(|item| item.text().map(str::to_owned))
            .collect::<Result<_, _>>()?;
        let mut sources = folder.clone();
        if let Some(family) = root.get("family") {
            sources = sources.then(Folder::embedded(family.choice(&FAMILIES)?));
        }
        Ok(Self {
            name: name.to_owned(),
            description: root
                .optional_text("description")?
                .unwrap_or_default()
                .to_owned(),
            checked_against,
            unconfirmed: (root.optional_text("unconfirmed")?)
                .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")),
            sizes: smallest..=largest,
            processor,
            default_size: memory.number_or("default", smallest..=largest, largest)?,
            document: document.clone(),
            sources: sources.then(Folder::shared()),
            folder,
        })
    }

    pub fn operating_system(&self) -> OperatingSystem {
        OperatingSystem::on(self.processor)
    }

    /// The file that a value of `target.toml` names.
    fn named_file(&self, item: Item) -> Result<File, Error> {
        let name = item.text()?;
        if name.contains(['/', '\\', ':']) {
            return Err(
                item.error("a target's files lie in its own folder, and are named without a path")
            );
        }
        (self.sources.find(name)?).ok_or_else(|| item.error(format!("cannot find {name}")))
    }

    /// The target under its default settings, and then under each of `[disk]`'s `variants`.
    pub fn variants(&self) -> Result<Vec<Setup>, Error> {
        let usual = self.setup(&Choices::default())?;
        let mut setups = Vec::new();
        for defines in usual.definitions(usual.root().require("disk")?.items("variants", 16)?)? {
            setups.push(self.setup(&Choices::defining(&defines))?);
        }
        setups.insert(0, usual);
        Ok(setups)
    }
}
