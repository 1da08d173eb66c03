//! Finds the built-in target that a disk image is for: by its size, and then by its boot sector.

use std::sync::LazyLock;

use base::Error;
use base::cpm::{RECORD_SIZE, find_system};
use base::diagnostic::Setting;
use disk::{BLANK, Disk, DiskFormat, ImageFile, catalogued, has_whole_size};
use emu80::internal::{Cable, Machine, Stop};

use super::{Chain, Choices, OperatingSystem, Reordered, Setup, Target};

/// How long a machine gets to show that it can boot a disk, in its own seconds.
pub(super) const TRIAL_SECONDS: u64 = 10;

/// The built-in targets' formats, and those of them that have had another sector order.
static KNOWN: LazyLock<(Vec<DiskFormat>, Vec<Reordered>)> = LazyLock::new(|| {
    let (mut formats, mut reorderings) = (Vec::new(), Vec::<Reordered>::new());
    for setup in builtin_setups() {
        let is_new = |format: &DiskFormat, formats: &[DiskFormat]| {
            !formats.contains(format) && catalogued(&format.name).is_none()
        };
        if !setup.formats().any(|format| is_new(format, &formats)) {
            continue;
        }
        let earlier = setup.reordered().unwrap_or_default();
        for format in setup.formats().chain(earlier.iter().map(|each| &each.old)) {
            if is_new(format, &formats) {
                formats.push(format.clone());
            }
        }
        for each in earlier {
            if !reorderings.contains(&each) {
                reorderings.push(each);
            }
        }
    }
    (formats, reorderings)
});

/// Every format of every built-in target, each once, but for those that the catalogue has: other
/// machines use those too, so a disk in one is not likelier to be ours.
pub fn known_formats() -> Vec<DiskFormat> {
    KNOWN.0.clone()
}

pub(crate) fn known_reorderings() -> &'static [Reordered] {
    &KNOWN.1
}

/// Those of which an image has the size.
pub(crate) fn reorderings_for(image: &ImageFile) -> impl Iterator<Item = &'static Reordered> {
    let fits = |each: &&Reordered| has_whole_size(image, &each.new) == Some(true);
    known_reorderings().iter().filter(fits)
}

/// Each built-in target under each of its variants.
pub(crate) fn builtin_setups() -> &'static [Setup] {
    static SETUPS: LazyLock<Vec<Setup>> = LazyLock::new(|| {
        let targets = Target::builtins().unwrap_or_default();
        let variants = |target: &Target| target.variants().unwrap_or_default();
        targets.iter().flat_map(variants).collect()
    });
    &SETUPS
}

/// A boot disk, and the target that it goes with.
#[derive(Clone, Debug)]
pub struct Identified {
    pub setup: Setup,
    pub disk: Disk,
}

/// Decides which machine boots `image`, unless `target` says so already.
///
/// The CP/M version of `choices` is not used: a machine is the same under every version.
pub fn identify(
    image: &[u8],
    target: Option<&Target>,
    choices: &Choices,
) -> Result<Identified, Error> {
    let found = find_target(image, target, choices)?;
    match (found.setup.target.operating_system(), found.setup.memory) {
        (OperatingSystem::Cpm80, _) => found.with_its_screen(),
        // An 8086's usual memory is far from all that it can have.
        (OperatingSystem::Cpm86, usual) => found.with_memory_above(usual),
    }
}

fn find_target(
    image: &[u8],
    target: Option<&Target>,
    choices: &Choices,
) -> Result<Identified, Error> {
    let mut candidates = find_candidates(image, target, choices)?;
    if candidates.len() == 1 {
        return Ok(candidates.remove(0));
    }
    let names: Vec<_> = candidates
        .iter()
        .map(|found| &*found.setup.target.name)
        .collect();
    let mut error = Error::new(format!("this disk could be for {}", names.join(" or ")));
    if find_system(&candidates[0].disk.system_tracks()).is_none() {
        error = error.note("its reserved tracks hold no CP/M system");
    }
    Err(error.help_with("name the machine with {}", Setting::Target))
}

/// The names of the built-in targets between which `image` does not decide, or of the one that it is for.
#[cfg(feature = "emulator")]
pub(crate) fn possible_targets(image: &[u8]) -> Vec<String> {
    let candidates = find_candidates(image, None, &Choices::default()).unwrap_or_default();
    let mut names = Vec::from_iter(
        candidates
            .iter()
            .map(|found| found.setup.target.name.clone()),
    );
    names.dedup();
    names
}

/// There is one at least.
fn find_candidates(
    image: &[u8],
    target: Option<&Target>,
    choices: &Choices,
) -> Result<Vec<Identified>, Error> {
    let (size, image) = (image.len(), ImageFile::parse(image.to_vec())?);
    let own = target.map(Target::variants).transpose()?;
    let variants = own.as_deref().unwrap_or_else(|| builtin_setups());
    let mut candidates = Vec::new();
    let (mut refusal, mut usual_for) = (None, Vec::new());
    for variant in variants
        .iter()
        .filter(|variant| has_whole_size(&image, variant.format()) == Some(true))
    {
        if variant.choices.defines.is_empty() {
            usual_for.push(&*variant.target.name);
        }
        match open(&image, variant, choices) {
            Ok(found) if target.is_none() && lacks_its_loader(&found) => {}
            Ok(found) => add_candidate(&mut candidates, found),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    match (candidates.len(), target, refusal) {
        (0, _, Some(error)) => Err(error),
        (0, Some(_), _) => Ok(vec![open(&image, &variants[0], choices)?]),
        (0, None, _) => Err(Error::new(format!(
            "no target has a boot disk like this one, of {size} bytes"
        ))
        .help_with(
            "name the machine with {}; `mkcpm targets` lists them",
            Setting::Target,
        )),
        (1, ..) | (_, Some(_), _) => Ok(vec![candidates.remove(0)]),
        _ => Ok(choose_by_loader(candidates, &usual_for)),
    }
}

/// Two formats of one machine that have the same tracks are one candidate: the first, unless the
/// disk has the other's ID.
fn add_candidate(candidates: &mut Vec<Identified>, found: Identified) {
    let is_twin = |other: &&mut Identified| {
        let (one, another) = (other.setup.format(), found.setup.format());
        other.setup.target.name == found.setup.target.name
            && one.id != another.id
            && one.has_sectors_of(another)
    };
    match candidates.iter_mut().find(is_twin) {
        Some(twin) if found.disk.has_format_id() => *twin = found,
        Some(_) => {}
        None => candidates.push(found),
    }
}

/// The built-in machine whose loader is on the disk. The size alone counts only for a disk that has
/// neither files nor a system.
pub fn booted_by(image: &ImageFile, has_files: bool) -> Option<Setup> {
    let found = find_target(&image.to_bytes(), None, &Choices::default()).ok()?;
    let tracks = found.disk.system_tracks();
    let is_marked_blank =
        found.disk.has_format_id() && found.disk.format().are_blank_tracks(&tracks);
    let is_unwritten = is_marked_blank || tracks.iter().all(|&byte| byte == BLANK);
    let is_ours = match found.setup.target.operating_system() {
        _ if is_unwritten => !has_files,
        OperatingSystem::Cpm80 => {
            (score(&found) > 0 || find_system(&tracks).is_some()) && loads(&found)
        }
        OperatingSystem::Cpm86 => score(&found) > 0,
    };
    is_ours.then_some(found.setup)
}

fn open(image: &ImageFile, variant: &Setup, choices: &Choices) -> Result<Identified, Error> {
    let setup = variant.target.setup(&Choices {
        memory: choices.memory,
        defines: [&variant.choices.defines[..], &choices.defines].concat(),
        cpu: choices.cpu,
        any_size: true,
        ..Choices::default()
    })?;
    let mut found = Identified {
        disk: Disk::new(image.clone(), setup.format())?,
        setup,
    };
    if found.setup.target.has_earlier() {
        found.setup = found.setup.for_system(&found.disk.system_tracks())?;
        found.disk = Disk::new(image.clone(), found.setup.format())?;
    }
    Ok(found)
}

/// Keeps the machines whose controller the loader talks to, and of those the ones that boot.
fn choose_by_loader(mut candidates: Vec<Identified>, usual_for: &[&str]) -> Vec<Identified> {
    // A later controller often runs an earlier one's loader. So a machine for which this format is
    // only a variant must suit the loader better than those whose usual format it is, and boot.
    let is_variant = |found: &Identified| !usual_for.contains(&&*found.setup.target.name);
    if candidates.iter().any(is_variant) {
        let usual = candidates.iter().filter(|found| !is_variant(found));
        if let Some(best) = usual.map(score).max() {
            candidates.retain(|found| !is_variant(found) || (score(found) > best && boots(found)));
        }
    }
    let scores: Vec<_> = candidates.iter().map(score).collect();
    let best = scores.iter().max().copied().unwrap_or(0);
    let mut scores = scores.into_iter();
    candidates.retain(|_| scores.next() == Some(best));
    if candidates.len() > 1 {
        let booting: Vec<_> = candidates.iter().filter(|it| boots(it)).cloned().collect();
        if !booting.is_empty() {
            candidates = booting;
        }
    }
    candidates
}

fn boots(found: &Identified) -> bool {
    match found.setup.target.operating_system() {
        OperatingSystem::Cpm80 => loads(found),
        OperatingSystem::Cpm86 => found.reaches_cpm86(),
    }
}

/// How well the loader's first record suits the machine.
fn score(found: &Identified) -> usize {
    let tracks = found.disk.system_tracks();
    let first_record = |bytes: &[u8]| bytes[..bytes.len().min(RECORD_SIZE)].to_vec();
    match found.setup.target.operating_system() {
        OperatingSystem::Cpm80 => boards_reached(&first_record(&tracks), &found.setup),
        OperatingSystem::Cpm86 => {
            let header = first_record(&found.setup.layout.boot_bytes(&tracks));
            if is_cmd_header(&header) {
                usize::MAX
            } else {
                0
            }
        }
    }
}

/// Whether an 8086's reserved tracks hold something else, as on an 8080's disk of the same format.
fn lacks_its_loader(found: &Identified) -> bool {
    found.setup.target.operating_system() == OperatingSystem::Cpm86
        && score(found) == 0
        && found.disk.system_tracks().iter().any(|&byte| byte != BLANK)
}

/// One code group, and then nothing.
fn is_cmd_header(record: &[u8]) -> bool {
    record.first() == Some(&1) && record.iter().skip(9).all(|&byte| byte == 0)
}

/// How many of a loader's IN and OUT instructions reach a board of the machine.
fn boards_reached(loader: &[u8], setup: &Setup) -> usize {
    const IN: u8 = 0xDB;
    const OUT: u8 = 0xD3;
    let Ok(machine) = setup.machine_with(&[]) else {
        return 0;
    };
    let reaches_board = |pair: &&[u8]| [IN, OUT].contains(&pair[0]) && machine.answers(pair[1]);
    loader.windows(2).filter(reaches_board).count()
}

/// Whether the loader gets its system into memory or, if that is not CP/M, anything is shown.
fn loads(found: &Identified) -> bool {
    let tracks = found.disk.system_tracks();
    let has_loaded = |machine: &Machine| match find_system(&tracks) {
        Some(system) => machine.memory().read_bytes(system.ccp, 6) == tracks[system.offset..][..6],
        None => !machine.line(Cable::Console).output().is_empty(),
    };
    let choices = Choices {
        memory: found.memory_above(found.setup.target.default_size),
        ..found.setup.choices.clone()
    };
    let with_most_memory = (found.setup.target.setup(&choices)).map(|setup| Identified {
        setup,
        ..found.clone()
    });
    let Ok(mut machine) = with_most_memory.and_then(|with_most_memory| with_most_memory.boot(&[]))
    else {
        return false;
    };
    for _ in 0..TRIAL_SECONDS {
        let stop = machine.run(machine.clock_hz());
        if has_loaded(&machine) || stop != Stop::Limit {
            break;
        }
    }
    has_loaded(&machine)
}

/// The size in a sign-on such as "56K CP/M", or 0.
pub fn stated_size(bios: &[u8]) -> u16 {
    let size = |text: &[u8]| match *text {
        [tens @ b'1'..=b'6', units @ b'0'..=b'9', b'K' | b'k', b' '] => {
            Some(u16::from((tens - b'0') * 10 + units - b'0'))
        }
        _ => None,
    };
    bios.windows(4).find_map(size).unwrap_or(0)
}

impl Identified {
    /// The memory that the disk's system was built for, if that is more than `usual` kilobytes.
    pub(crate) fn memory_above(&self, usual: u16) -> Option<u16> {
        /// A sign-on that leaves a BIOS more than this is a text that is filled in later.
        const LARGEST_BIOS_KILOBYTES: u16 = 8;
        if self.setup.target.operating_system() == OperatingSystem::Cpm86 {
            let needed = Chain::read(&self.setup, &self.disk).ok()?.memory_needed();
            return Some(needed.min(*self.setup.target.sizes.end())).filter(|&size| size > usual);
        }
        let tracks = self.disk.system_tracks();
        let system = find_system(&tracks)?;
        let end = u32::from(system.bios()) + u32::from(self.setup.layout.bios_room);
        let least = end.div_ceil(0x400).min(64) as u16;
        let stated = stated_size(tracks.get(system.bios_offset()..)?);
        let most =
            ((system.bios() >> 10) + LARGEST_BIOS_KILOBYTES).min(*self.setup.target.sizes.end());
        Some(least.max(if stated <= most { stated } else { 0 })).filter(|&size| size > usual)
    }

    /// The same on a machine with more than `usual` kilobytes, if the system needs that and no
    /// size has been chosen.
    pub(crate) fn with_memory_above(mut self, usual: u16) -> Result<Self, Error> {
        let is_chosen = self.setup.choices.chosen_memory().is_some();
        if let Some(size) = self.memory_above(usual).filter(|_| !is_chosen) {
            self.setup = self.setup.target.setup(&Choices {
                memory: Some(size),
                ..self.setup.choices.clone()
            })?;
        }
        Ok(self)
    }

    /// The machine, just started, with the boot disk in its drive and `others` in the next ones.
    pub fn boot(&self, others: &[Disk]) -> Result<Machine, Error> {
        let mut machine = self.setup.machine()?;
        for (drive, disk) in self
            .setup
            .drive_order()
            .zip([&self.disk].into_iter().chain(others))
        {
            machine.set_drive(drive, Some(disk.to_medium()));
        }
        self.setup.start_with(&mut machine, &self.disk)?;
        Ok(machine)
    }

    /// Whether the machine boots as far as the first instruction of the disk's CPM.SYS.
    pub(crate) fn reaches_cpm86(&self) -> bool {
        let chain = Chain::read(&self.setup, &self.disk).ok();
        let machine =
            (self.clone().with_memory_above(self.setup.memory)).and_then(|found| found.boot(&[]));
        (chain.zip(machine.ok())).is_some_and(|(chain, machine)| chain.reaches_system(machine))
    }
}
