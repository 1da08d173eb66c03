//! Every sector of a disk, with its state and with what it holds.

use std::collections::BTreeMap;
use std::fmt;

use super::volume::Volume;
use crate::medium::SectorAddress;
use crate::sectors::Disk;

/// One sector of a disk. `Display` gives its address, as in `track 2 side 1 sector 7`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sector {
    at: SectorAddress,
    state: SectorState,
    fault: Option<&'static str>,
    usage: SectorUse,
    bytes: Vec<u8>,
}

/// How well a sector was read when its disk was imaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SectorState {
    /// Nothing is known against it.
    Sound,
    /// It is sound, and has a deleted-data mark.
    Deleted,
    /// It has bytes that cannot be trusted, as after a bad checksum.
    Bad,
    /// It was not found, or none of it could be read.
    Missing,
    /// The image ends before it. cpmtools makes such images of sound disks.
    PastEnd,
}

/// What a sector holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SectorUse {
    /// It lies before the directory, or in a block that the format reserves.
    System,
    /// A part of the directory.
    Directory,
    /// It is in a block of the file that has this place in the list of files.
    File(usize),
    /// More than one file claims it.
    Shared,
    /// It is in a block that no file has.
    Free,
    /// It lies after the last whole block.
    Unused,
    /// The disk's format is not known.
    Unknown,
}

impl Sector {
    /// Its cylinder, from 0.
    pub fn cylinder(&self) -> u32 {
        self.at.cylinder
    }

    /// Its side, from 0.
    pub fn side(&self) -> u8 {
        self.at.head
    }

    /// The number by which a controller asks for it.
    pub fn number(&self) -> u32 {
        self.at.id
    }

    /// How well it was read.
    pub fn state(&self) -> SectorState {
        self.state
    }

    /// Why it cannot be read, as words that follow its address: `has a wrong checksum`.
    pub fn fault(&self) -> Option<&str> {
        self.fault
    }

    /// What it holds.
    pub fn usage(&self) -> SectorUse {
        self.usage
    }

    /// Its data, even if that is bad. It is empty if the image has none.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Display for Sector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.at.fmt(f)
    }
}

impl Disk {
    /// Every sector by cylinder, side and ID, for a disk whose file system is not known.
    pub fn sector_map(&self) -> Vec<Sector> {
        self.sectors_with(|_| SectorUse::Unknown)
    }

    fn sectors_with(&self, usage: impl Fn(SectorAddress) -> SectorUse) -> Vec<Sector> {
        let sector = |at| {
            let (bytes, fault) = (self.sector(at).ok(), self.fault(at));
            let state = match (bytes, fault) {
                (None, _) if self.is_past_end(at) => SectorState::PastEnd,
                (None, _) => SectorState::Missing,
                (_, Some(_)) => SectorState::Bad,
                _ if self.image().medium().is_deleted(at) => SectorState::Deleted,
                _ => SectorState::Sound,
            };
            Sector {
                at,
                state,
                fault,
                usage: usage(at),
                bytes: bytes.unwrap_or_default().to_vec(),
            }
        };
        self.format().sectors().map(sector).collect()
    }
}

impl Volume {
    /// Every sector, by cylinder, side and ID.
    pub fn sector_map(&self) -> Vec<Sector> {
        let (format, size) = (self.format(), self.format().dpb.block_records());
        let mut uses: BTreeMap<_, _> = (format.system_sectors())
            .map(|at| (at, SectorUse::System))
            .collect();
        for (block, usage) in self.block_uses().into_iter().enumerate() {
            for record in block * size..(block + 1) * size {
                // Under a skew of records, one sector may hold parts of several blocks.
                let held = uses.entry(format.locate(record).0).or_insert(usage);
                if matches!(held, SectorUse::Free | SectorUse::System) {
                    *held = usage;
                }
            }
        }
        (self.disk()).sectors_with(|at| uses.get(&at).copied().unwrap_or(SectorUse::Unused))
    }

    fn block_uses(&self) -> Vec<SectorUse> {
        let dpb = self.format().dpb;
        let without_files = |block| match dpb.is_reserved(block) {
            true if block < dpb.directory_blocks() => SectorUse::Directory,
            true => SectorUse::System,
            false => SectorUse::Free,
        };
        let mut uses: Vec<_> = (0..dpb.blocks()).map(without_files).collect();
        for (index, file) in self.files().enumerate() {
            let own = SectorUse::File(index);
            let blocks = (file.entries.iter()).flat_map(|&number| self.entries[number].blocks(dpb));
            for block in blocks.filter(|&block| block < dpb.blocks()) {
                uses[block] = match uses[block] {
                    SectorUse::Directory => SectorUse::Directory,
                    SectorUse::Free | SectorUse::System => own,
                    held if held == own => own,
                    _ => SectorUse::Shared,
                };
            }
        }
        uses
    }
}
