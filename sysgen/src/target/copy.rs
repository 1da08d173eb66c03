//! A copy of a built-in target, for the user to make a machine of their own from.

use base::Error;

use super::libraries86::GENERATED;
use super::setup::LAYOUT_LIBRARY;
use super::{Choices, DESCRIPTION_FILE, OperatingSystem, Part, Setup, Target};
use crate::sources::{File, embedded_file, embedded_files};

impl Target {
    /// Its folder, and the shared sources that its system is made of, so that the copy stays as it
    /// is when a later release changes them. `defines` become the defaults of those settings.
    pub fn files_to_copy(&self, defines: &[(String, u16)]) -> Result<Vec<File>, Error> {
        let setup = self.setup(&Choices::defining(defines))?;
        setup.require_only_settings()?;
        let mut files = vec![description(&setup)?];
        files.extend(embedded_files(&format!("targets/{}", self.name)));
        files.extend(setup.rom_files()?);
        let layout = &setup.layout;
        let placed = layout.places.iter().filter_map(|place| match &place.part {
            Part::Source(source) => Some(source),
            Part::Boot | Part::BootTail | Part::System => None,
        });
        for source in layout.bios.iter().chain(&layout.boot).chain(placed) {
            files.extend(setup.assemble(source)?.files());
        }
        if self.operating_system() == OperatingSystem::Cpm86 {
            files.push(setup.loader_source()?);
        }
        files.retain(|file| !is_generated(file));
        // Of two files with one name, the first is kept.
        files.sort_by_key(|file| file.base_name().to_owned());
        files.dedup_by_key(|file| file.base_name().to_owned());
        Ok(files)
    }
}

impl Setup {
    /// One of the target's sources, and then the libraries that it reads, each once.
    pub(crate) fn with_libraries(&self, source: &File) -> Result<Vec<File>, Error> {
        let mut files: Vec<File> = Vec::new();
        for file in self.assemble_overriding(source)?.files() {
            if !is_generated(&file) && files.iter().all(|other| other.name != file.name) {
                files.push(file);
            }
        }
        Ok(files)
    }

    /// The file that `MACLIB` or `INCLUDE` finds under a name, or that a message calls so.
    pub(crate) fn source(&self, name: &str) -> Option<File> {
        let libraries = match self.target.operating_system() {
            OperatingSystem::Cpm80 => self.libraries(),
            OperatingSystem::Cpm86 => self.libraries86(),
        };
        libraries
            .find(name)
            .ok()
            .flatten()
            .or_else(|| embedded_file(name))
    }
}

/// Whether it is made from the `target.toml` at each build.
fn is_generated(file: &File) -> bool {
    file.name == LAYOUT_LIBRARY || GENERATED.contains(&&*file.name)
}

/// The `target.toml`, with each setting that is defined given that value as its default.
fn description(setup: &Setup) -> Result<File, Error> {
    let mut text = setup.target.document.text().to_vec();
    let table = setup.root().get("settings");
    let entries = table.map_or(Ok(Vec::new()), |table| table.entries())?;
    // From the end, so that a change does not move the values that are still to be changed.
    for (entry, setting) in entries.into_iter().zip(&setup.settings).rev() {
        if setup.symbols.forced(&setting.name).is_some() {
            let value = match setting.spell(setting.value).ends_with('H') {
                true => format!("0x{:02X}", setting.value),
                false => setting.value.to_string(),
            };
            text.splice(entry.get("default").unwrap_or(entry).span(), value.bytes());
        }
    }
    Ok(File::new(DESCRIPTION_FILE, text))
}
