//! The `[system]` table: where the parts of a system lie in memory and on the reserved tracks.

use std::ops::Range;

use base::Error;
use base::cpm::{CpmVersion, RECORD_SIZE, SERIAL_SIZE};
use base::diagnostic::Setting;
use disk::{DiskFormat, SectorAddress};

use super::document::Item;
use super::symbols::Symbols;
use super::{OperatingSystem, Target};
use crate::program::hex_number;
use crate::sources::File;
use crate::version::Rules;

const KEYS: [&str; 8] = [
    "bios",
    "boot",
    "bios-room",
    "boot-origin",
    "place",
    "recorded",
    "smallest",
    "variants",
];
/// Below this address the CCP would leave no room for a program.
const LOWEST_CCP: u32 = 0x1000;

/// Where CP/M lies in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryMap {
    pub version: CpmVersion,
    pub ccp: u16,
    /// The first address above the RAM.
    pub top: u32,
}

impl MemoryMap {
    pub fn bdos(self) -> u16 {
        self.ccp.wrapping_add(self.version.bdos_offset())
    }

    pub fn bdos_entry(self) -> u16 {
        self.bdos().wrapping_add(SERIAL_SIZE as u16)
    }

    pub fn bios(self) -> u16 {
        self.ccp.wrapping_add(self.version.length())
    }

    /// The bytes from the BIOS to the top of memory.
    pub fn bios_room(self) -> u32 {
        self.top.saturating_sub(self.bios().into())
    }

    pub(crate) fn supply(self, symbols: &mut Symbols) {
        symbols.supply("CCP", self.ccp);
        symbols.supply("BDOSBASE", self.bdos());
        symbols.supply("BDOS", self.bdos_entry());
        symbols.supply("BIOS", self.bios());
        symbols.supply("BIOSROOM", self.bios_room() as u16);
        symbols.supply("CPMLEN", self.version.length());
    }
}

/// What a stretch of the reserved tracks holds.
#[derive(Clone, Debug)]
pub enum Part {
    Boot,
    /// What a longer loader has beyond the bytes that the boot ROM reads.
    BootTail,
    System,
    Source(File),
}

/// A stretch of the reserved tracks, as offsets into their data in sector order.
#[derive(Clone, Debug)]
pub struct Place {
    pub part: Part,
    pub bytes: Range<usize>,
}

/// One version's system on one target.
#[derive(Clone, Debug)]
pub struct Layout {
    pub places: Vec<Place>,
    pub bios: Option<File>,
    pub boot: Option<File>,
    pub boot_origin: u16,
    pub bios_room: u16,
    /// For CP/M-86, the name of the system's file in the directory.
    pub system_file: Option<String>,
}

/// `[system]` with one version's table laid over it.
#[derive(Clone, Copy)]
pub(super) struct SystemTable<'a> {
    base: Item<'a>,
    own: Item<'a>,
}

impl<'a> SystemTable<'a> {
    pub fn new(root: Item<'a>, target: &str, version: CpmVersion) -> Result<Self, Error> {
        let base = root.require("system")?;
        let own = match Rules::of(version).layout_key {
            None => base,
            Some(key) => base.get(key).ok_or_else(|| {
                Error::new(format!("the target {target} has no layout for CP/M {key}")).help(
                    format!("a [system.\"{key}\"] table in a copy of it would give one"),
                )
            })?,
        };
        Ok(Self { base, own })
    }

    pub fn get(self, key: &str) -> Option<Item<'a>> {
        self.own.get(key).or_else(|| self.base.get(key))
    }

    fn require(self, key: &str) -> Result<Item<'a>, Error> {
        self.own.get(key).map_or_else(|| self.base.require(key), Ok)
    }

    pub fn read(self, target: &Target, disk: &DiskFormat) -> Result<Layout, Error> {
        let mut layout = Layout {
            places: read_places(self.require("place")?, target, disk)?,
            bios: None,
            boot: None,
            boot_origin: 0,
            bios_room: 0,
            system_file: None,
        };
        match target.operating_system() {
            OperatingSystem::Cpm80 => self.read_cpm80(target, &mut layout)?,
            OperatingSystem::Cpm86 => {
                let table = self.base.table(&["place", "file", "bios", "boot"])?;
                let source = |key| {
                    table
                        .get(key)
                        .map(|item| target.named_file(item))
                        .transpose()
                };
                (layout.bios, layout.boot) = (source("bios")?, source("boot")?);
                layout.system_file = table.optional_text("file")?.map(str::to_owned);
            }
        }
        Ok(layout)
    }

    fn read_cpm80(self, target: &Target, layout: &mut Layout) -> Result<(), Error> {
        let versions: Vec<_> = (CpmVersion::ALL.into_iter().rev())
            .filter_map(|version| Rules::of(version).layout_key)
            .collect();
        self.base.table(&[&KEYS[..], &versions].concat())?;
        for key in versions {
            self.base
                .get(key)
                .map(|table| table.table(&KEYS))
                .transpose()?;
        }
        if layout.system_room() == 0 {
            return Err(self
                .require("place")?
                .key_error("no entry places the part \"system\""));
        }
        layout.bios = Some(target.named_file(self.require("bios")?)?);
        if layout.boot_room() > 0 {
            layout.boot = Some(target.named_file(self.require("boot")?)?);
        }
        if let Some(origin) = self.get("boot-origin") {
            layout.boot_origin = origin.number(0..=u16::MAX)?;
        }
        let room = self.require("bios-room")?;
        layout.bios_room = room.number(0x100..=0x8000)?;
        if !layout.bios_room.is_multiple_of(0x100) {
            return Err(room.error("`bios-room` must be whole pages of 100H bytes"));
        }
        Ok(())
    }
}

impl Layout {
    fn stretches(&self, is_wanted: fn(&Part) -> bool) -> impl Iterator<Item = Range<usize>> {
        (self
            .places
            .iter()
            .filter(move |place| is_wanted(&place.part)))
        .map(|place| place.bytes.clone())
    }

    /// The stretches that hold the loader, in its order.
    pub fn boot_places(&self) -> impl Iterator<Item = Range<usize>> {
        self.stretches(|part| matches!(part, Part::Boot))
    }

    /// What those hold, of the reserved `tracks`.
    pub fn boot_bytes(&self, tracks: &[u8]) -> Vec<u8> {
        self.boot_places().flatten().map(|at| tracks[at]).collect()
    }

    /// The stretches that take the rest of a loader which outgrows those.
    pub fn boot_tail_places(&self) -> impl Iterator<Item = Range<usize>> {
        self.stretches(|part| matches!(part, Part::BootTail))
    }

    /// The stretches that hold CCP, BDOS and BIOS, in their order.
    pub fn system_places(&self) -> impl Iterator<Item = Range<usize>> {
        self.stretches(|part| matches!(part, Part::System))
    }

    pub fn boot_room(&self) -> usize {
        self.boot_places().map(|bytes| bytes.len()).sum()
    }

    pub fn system_room(&self) -> usize {
        self.system_places().map(|bytes| bytes.len()).sum()
    }

    /// The bytes of that which a version's CCP and BDOS leave for the BIOS.
    pub(crate) fn room_after(&self, version: CpmVersion) -> usize {
        self.system_room().saturating_sub(version.length().into())
    }

    /// The records from the start of the disk to the end of the last place.
    pub fn used_records(&self) -> usize {
        let ends = self.places.iter().map(|place| place.bytes.end);
        ends.max().unwrap_or(0).div_ceil(RECORD_SIZE)
    }

    /// The system's addresses under `top`, unless a definition of BIOSROOM moves them.
    pub(super) fn map(
        &self,
        version: CpmVersion,
        top: u32,
        symbols: &Symbols,
    ) -> Result<MemoryMap, Error> {
        let room = symbols.forced("BIOSROOM").unwrap_or(self.bios_room);
        if room == 0 || !room.is_multiple_of(0x100) {
            return Err(Error::new(format!(
                "BIOSROOM is {room:04X}H, but must be whole pages of 100H bytes"
            )));
        }
        let size = u32::from(room) + u32::from(version.length());
        match top.checked_sub(size).filter(|&ccp| ccp >= LOWEST_CCP) {
            Some(ccp) => Ok(MemoryMap {
                version,
                ccp: ccp as u16,
                top,
            }),
            None => Err(Error::new(format!(
                "a system of {size} bytes leaves no room for programs in {}K",
                top >> 10
            ))),
        }
    }

    pub(super) fn supply(&self, map: MemoryMap, disk: &DiskFormat, symbols: &mut Symbols) {
        map.supply(symbols);
        let in_memory = (map.top - u32::from(map.ccp)) as usize;
        symbols.supply("SYSLEN", self.system_room().min(in_memory) as u16);
        symbols.supply("SYSRECS", self.used_records() as u16);
        let start = self.system_places().next().map_or(0, |bytes| bytes.start);
        if let Some((sector, _)) = sector_spans(disk).find(|(_, bytes)| bytes.contains(&start)) {
            symbols.supply("SYSTRACK", sector.cylinder as u16);
            symbols.supply("SYSSECTOR", sector.id as u16);
        }
    }
}

/// Lays `bytes` over `places` of the reserved tracks, one after the other.
pub fn spread(bytes: &[u8], places: impl IntoIterator<Item = Range<usize>>, tracks: &mut [u8]) {
    for (offset, &byte) in places.into_iter().flatten().zip(bytes) {
        tracks[offset] = byte;
    }
}

/// Adds the advice for a BIOS that needs `bytes` of memory.
pub fn advise_more_room(error: Error, bytes: u32) -> Error {
    let room = hex_number(bytes.next_multiple_of(0x100).min(0xFF00) as u16);
    error.help_with(
        "{} moves the system down, if the BIOS takes its origin from the symbol BIOS",
        Setting::Define("BIOSROOM".to_owned(), room),
    )
}

fn read_places(list: Item, target: &Target, disk: &DiskFormat) -> Result<Vec<Place>, Error> {
    let mut places: Vec<Place> = Vec::new();
    for entry in list.list()? {
        let place = read_place(entry, target, disk)?;
        let overlaps = |other: &Place| {
            other.bytes.start < place.bytes.end && place.bytes.start < other.bytes.end
        };
        if let Some(other) = places.iter().position(overlaps) {
            return Err((entry.error(format!(
                "these sectors overlap those of entry {}",
                other + 1
            )))
            .help("an entry without `bytes` runs to the end of the reserved tracks"));
        }
        places.push(place);
    }
    Ok(places)
}

fn read_place(entry: Item, target: &Target, disk: &DiskFormat) -> Result<Place, Error> {
    entry.table(&[
        "part", "source", "track", "side", "sector", "offset", "bytes",
    ])?;
    let part = match (entry.get("part"), entry.get("source")) {
        (Some(part), None) => {
            let parts = [Part::Boot, Part::BootTail, Part::System];
            parts[part.choice(&[("boot", 0), ("boot-tail", 1), ("system", 2)])?].clone()
        }
        (None, Some(source)) => Part::Source(target.named_file(source)?),
        _ => return Err(entry.error("an entry of `place` has either `part` or `source`")),
    };
    let (start, reserved) = (place_start(entry, disk)?, disk.system_bytes());
    let bytes = start..start + entry.number_or("bytes", 1..=reserved - start, reserved - start)?;
    Ok(Place { part, bytes })
}

/// The offset of an entry's first byte in the reserved tracks, which may differ in format.
fn place_start(entry: Item, disk: &DiskFormat) -> Result<usize, Error> {
    let cylinder = entry.require("track")?.number(0..=disk.cylinders - 1)?;
    let head = entry.number_or("side", 0..=disk.heads - 1, 0)?;
    let track = disk.track_format(cylinder, head);
    let ids = track.first_id..=track.first_id + track.sectors - 1;
    let id = entry.require("sector")?.number(ids)?;
    let at = SectorAddress { cylinder, head, id };
    let offset = entry.number_or("offset", 0..=track.sector_size - 1, 0)?;
    let found = sector_spans(disk).find(|(sector, _)| *sector == at);
    (found.map(|(_, bytes)| bytes.start + offset))
        .ok_or_else(|| entry.error(format!("{at} is not on the reserved tracks")))
}

/// Each sector of the reserved tracks, with the offsets of its data.
pub(crate) fn sector_spans(
    disk: &DiskFormat,
) -> impl Iterator<Item = (SectorAddress, Range<usize>)> {
    disk.system_sectors().scan(0, |end, at| {
        let start = *end;
        *end += disk.track_format(at.cylinder, at.head).sector_size;
        Some((at, start..*end))
    })
}
