//! System generation: from a target and the user's parts to a disk.

mod files;
mod hint;
mod kernel;
mod origin;
mod programs;
mod report;

use asm80::Diagnostic;
use base::cpm::RECORD_SIZE;
use base::diagnostic::Setting;
use base::{Error, did_you_mean};
use disk::{Disk, Import};

use crate::program::{Program, ProgramFile};
use crate::system::{ImportedSystem, own_programs, sysgen_image};
use crate::target::{CLOCK, MemoryMap, Part, Processor, Setup, Target, canonical, spread};
use programs::Programs;

pub use files::{Utility, add_files, warn_of_missing_program};
pub use hint::advise_after_proof;

/// All that goes into a CP/M-80 disk, already read.
#[derive(Clone, Debug)]
pub struct Parts {
    /// In kilobytes.
    pub memory: Option<u16>,
    pub cpu: Option<Processor>,
    pub defines: Vec<(String, u16)>,
    pub bios: Option<ProgramFile>,
    /// Data at the BIOS's end is dropped if the system tracks have no room for it.
    pub may_truncate: bool,
    pub boot: Option<ProgramFile>,
    /// The user's CCP and BDOS, in place of ours.
    pub system: Option<ImportedSystem>,
    pub files: Vec<Import>,
    /// Our utilities are left off.
    pub is_bare: bool,
    pub autorun: Option<String>,
}

/// A disk that is laid out, but not yet proven.
#[derive(Clone, Debug)]
pub struct Generated {
    pub setup: Setup,
    pub map: MemoryMap,
    pub disk: Disk,
    pub bios: Program,
    pub boot: Option<Program>,
    pub autorun: Option<String>,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    pub(crate) has_imported_system: bool,
    /// What the CCP and BDOS are.
    description: String,
    /// CCP, BDOS and BIOS as they lie in memory.
    pub(crate) system: Vec<u8>,
    loader_length: usize,
}

/// Says whether a disk passes the proof. Of several hints, one that leads to such a disk is given.
pub type Judge<'a> = &'a dyn Fn(&Generated) -> bool;

/// Assembles the parts and lays them out.
pub fn generate(target: &Target, parts: &Parts, judge: Judge) -> Result<Generated, Error> {
    let programs = Programs::assemble(target, parts)
        .map_err(|error| hint::advise_after_assembly(error, target, parts, judge))?;
    let system = kernel::ccp_and_bdos(parts, &programs.setup, programs.map)?;
    if let Err(error) = programs.check_places(parts.may_truncate) {
        return Err(hint::advise(error, &programs, parts, judge).caused_by(&programs.warnings()));
    }
    files::add(system_disk(programs, system, parts)?, parts)
}

/// The disk with its system tracks and no files. `system` is the CCP and BDOS.
fn system_disk(programs: Programs, system: Vec<u8>, parts: &Parts) -> Result<Generated, Error> {
    let warnings = programs.warnings();
    let room = programs.bios_room();
    let Programs {
        setup,
        map,
        bios,
        boot,
    } = programs;
    let mut built = Generated {
        disk: Disk::blank(setup.format())?,
        system,
        description: kernel::description(parts),
        has_imported_system: parts.system.is_some(),
        autorun: parts.autorun.clone(),
        diagnostics: [kernel::notes(parts), warnings].concat(),
        loader_length: 0,
        setup,
        map,
        bios,
        boot,
    };
    built.warn_of_unused_definitions(parts);
    built.append_bios(room)?;
    (built.write_system_tracks()).map_err(|error| error.caused_by(&built.diagnostics))?;
    Ok(built)
}

/// A warning for each definition that is no setting, and that no source uses.
pub fn unused_definitions(
    setup: &Setup,
    defines: &[(String, u16)],
    is_used: impl Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let settings: Vec<_> = setup
        .settings
        .iter()
        .map(|setting| &*setting.name)
        .collect();
    let is_known = |name: &str| ["MSIZE", CLOCK].contains(&name) || settings.contains(&name);
    let warn = |(name, _): &(String, u16)| {
        let define = Setting::DefineOf(name.clone());
        let unused =
            format!("{define} changes nothing: neither the target nor a source has that name");
        (Error::new(unused)
            .naming(define)
            .help(did_you_mean(name, &settings)))
        .into_warning()
    };
    let unused = (defines.iter()).filter(|(name, _)| !is_known(&canonical(name)) && !is_used(name));
    unused.map(warn).collect()
}

impl Generated {
    fn warn_of_unused_definitions(&mut self, parts: &Parts) {
        let programs = [&self.bios].into_iter().chain(&self.boot);
        let assemblies: Vec<_> = (programs.flat_map(Program::assemblies))
            .chain(parts.system.iter().flat_map(ImportedSystem::assemblies))
            .collect();
        let is_used = |name: &str| {
            canonical(name) == "BIOSROOM"
                || assemblies.iter().any(|assembly| assembly.mentions(name))
        };
        let warnings = unused_definitions(&self.setup, &parts.defines, is_used);
        self.diagnostics.extend(warnings);
    }

    /// Its place has been checked, so what lies beyond `room` is data that may be dropped.
    fn append_bios(&mut self, room: usize) -> Result<(), Error> {
        let (bios, map) = (&mut self.bios, self.map);
        let end = map.bios() + (room - 1) as u16;
        if let Some((first, _)) = bios.image.runs().find(|&(first, _)| first > end) {
            let dropped = Error::new(format!(
                "the BIOS's data from {first:04X}H on is not on the disk, and starts with whatever the RAM holds"
            ));
            let label = bios.part_at(first).label(first, "");
            self.diagnostics.push(dropped.label(label).into_warning());
        }
        if bios.extent()?.1 > end {
            bios.truncate(end);
        }
        let (first, last) = bios.extent()?;
        for address in first..map.bios() {
            if let Some(byte) = bios.image.get(address) {
                self.system[usize::from(address - map.ccp)] = byte;
            }
        }
        if first < map.bios() {
            let patch = Error::new(format!(
                "the BIOS patches the CCP or BDOS, from {first:04X}H"
            ));
            self.diagnostics.push(
                patch
                    .label(bios.part_at(first).label(first, ""))
                    .into_warning(),
            );
        }
        self.system.extend(bios.image.window(map.bios()..=last, 0));
        Ok(())
    }

    fn write_system_tracks(&mut self) -> Result<(), Error> {
        let (layout, mut tracks) = (&self.setup.layout, self.disk.system_tracks());
        if let Some(boot) = &self.boot {
            let (origin, room) = (layout.boot_origin, layout.boot_room());
            let tail_room: usize = layout.boot_tail_places().map(|bytes| bytes.len()).sum();
            let loader = boot.fitted("loader", origin, room + tail_room, 0)?;
            let length = usize::from(boot.extent()?.1 - origin) + 1;
            let tail = &loader[room..length.max(room)];
            spread(&loader, layout.boot_places(), &mut tracks);
            spread(tail, layout.boot_tail_places(), &mut tracks);
            self.loader_length = length;
            if let Some(offset) = tail.iter().position(|&byte| byte != 0) {
                let unread = Error::new(format!(
                    "the loader has {length} bytes, and the boot ROM reads only the first {room}"
                ));
                let label = boot.label(origin + (room + offset) as u16, "this is not read");
                self.diagnostics.push(unread.label(label).into_warning());
            }
        }
        let mut system = self.system.clone();
        system.resize(system.len().next_multiple_of(RECORD_SIZE), 0);
        spread(&system, layout.system_places(), &mut tracks);
        for place in &layout.places {
            if let Part::Source(source) = &place.part {
                let bytes =
                    (self.setup.assemble(source)?).fitted(&source.name, 0, place.bytes.len(), 0)?;
                spread(&bytes, [place.bytes.clone()], &mut tracks);
            }
        }
        self.disk.write_system_tracks(&tracks)
    }

    /// Each part's HEX, PRN and SYM, and the SYSGEN image.
    pub fn by_products(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        let mut parts = vec![("BIOS", self.bios.clone())];
        parts.extend(self.boot.clone().map(|boot| ("BOOT", boot)));
        if !self.has_imported_system {
            parts.extend(own_programs(self.map.ccp)?);
        }
        let named = parts.iter().flat_map(|(stem, program)| {
            (program.parts().enumerate()).map(move |(number, part)| match number {
                0 => (stem.to_string(), part),
                _ => (format!("OVERLAY{number}"), part),
            })
        });
        let mut files = Vec::new();
        for (stem, program) in named {
            files.extend(
                (program.outputs().into_iter())
                    .map(|(extension, bytes)| (format!("{stem}.{extension}"), bytes)),
            );
        }
        let records = self.setup.layout.used_records();
        let image = sysgen_image(&self.disk.system_tracks()[..records * RECORD_SIZE]);
        files.push((format!("CPM{}.COM", self.setup.memory), image));
        Ok(files)
    }
}
