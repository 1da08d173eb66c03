//! A disk's format: its physical tracks, and where the file system's records lie on them.
//!
//! Physical tracks are counted cylinder by cylinder, side 0 before side 1. A logical track is the
//! next SPT records of that sequence, so it may be one side, a whole cylinder or any other length.

use std::fmt;
use std::ops::RangeInclusive;

use super::dpb::{Dpb, RECORD_SIZE};
use super::framing::{ALTAIR_SECTOR, Framing};

/// The largest image that is read or written.
pub const LARGEST_DISK: u64 = 64 << 20;
/// The most ranges of tracks that may differ from the rest of a disk.
const MOST_EXCEPTIONS: usize = 512;

/// How bits are recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recording {
    /// Single density.
    Fm,
    /// Double density, and hard disks.
    Mfm,
    /// Intel's double density.
    M2fm,
}

/// The sectors of one physical track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrackFormat {
    /// How many there are.
    pub sectors: u32,
    /// The data bytes in each, without framing.
    pub sector_size: usize,
    /// The lowest sector ID.
    pub first_id: u32,
    /// The density.
    pub recording: Recording,
    /// What surrounds the data.
    pub framing: Framing,
    /// After the skew, sector `s` of a file-system track is physical sector `s * step`, modulo
    /// their number. It is 17 on an 8-inch Altair's data tracks, and otherwise 1.
    pub step: u32,
}

impl TrackFormat {
    /// Unframed sectors, numbered from 1.
    pub fn new(sectors: u32, sector_size: usize, recording: Recording) -> Self {
        Self {
            sectors,
            sector_size,
            first_id: 1,
            recording,
            framing: Framing::None,
            step: 1,
        }
    }

    /// The bytes that a sector takes in an image, framing included.
    pub fn stored_size(&self) -> usize {
        match self.framing {
            Framing::None => self.sector_size,
            _ => ALTAIR_SECTOR,
        }
    }

    fn stored_bytes(&self) -> u64 {
        u64::from(self.sectors) * self.stored_size() as u64
    }

    fn stepped(&self, number: u32) -> u32 {
        (u64::from(number) * u64::from(self.step) % u64::from(self.sectors)) as u32
    }

    /// The number that `step` turns into the physical sector `index`.
    pub(super) fn unstepped(&self, index: u32) -> u32 {
        match self.step {
            1 => index,
            _ => (0..self.sectors)
                .find(|&number| self.stepped(number) == index)
                .unwrap_or(index),
        }
    }
}

/// Tracks whose format differs from the rest of the disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrackException {
    /// Their cylinders.
    pub cylinders: RangeInclusive<u32>,
    /// Their side, or every side.
    pub head: Option<u8>,
    /// Their format.
    pub format: TrackFormat,
}

/// The system whose directory a disk has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DirectoryKind {
    /// CP/M 1 and 2, and P2DOS and ZSDOS, which add time stamps.
    #[default]
    Cpm2,
    /// CP/M 3, where status bytes 16 to 31 mark passwords.
    Cpm3,
    /// ISX, which counts the unused bytes of a last record.
    Isx,
}

/// A physical sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SectorAddress {
    /// The cylinder, from 0.
    pub cylinder: u32,
    /// The side, from 0.
    pub head: u8,
    /// The sector's ID, as the controller is given it.
    pub id: u32,
}

impl fmt::Display for SectorAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "track {}", self.cylinder)?;
        if self.head > 0 {
            write!(f, " side {}", self.head)?;
        }
        write!(f, " sector {}", self.id)
    }
}

/// Everything needed to find a file on a medium. Check it with [`DiskFormat::validate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiskFormat {
    /// What messages call it.
    pub name: String,
    /// The number of cylinders.
    pub cylinders: u32,
    /// The number of sides.
    pub heads: u8,
    /// The format of every track that `exceptions` does not name.
    pub track: TrackFormat,
    /// The first match wins. Sector counts and sizes may differ only on reserved tracks.
    pub exceptions: Vec<TrackException>,
    /// The file system's parameters.
    pub dpb: Dpb,
    /// Logical to physical order, from 0; empty for none. With SPT entries it orders records.
    /// Otherwise it orders whole sectors, and repeats if a logical track has more of them.
    pub skew: Vec<u32>,
    /// Records before the directory, where that is not OFF whole tracks.
    pub reserved_records: Option<u32>,
    /// Bytes before the first track of a raw image.
    pub offset: u64,
    /// The system whose directory it has.
    pub directory: DirectoryKind,
    /// Set for a `diskdefs` entry, which does not state sides or sector IDs: an IMD's own are used.
    pub is_logical: bool,
}

/// A value that makes a format unusable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatFault {
    /// The field at fault: one of [`DiskFormat`], [`TrackFormat`] or [`Dpb`].
    pub field: &'static str,
    /// What is wrong with it.
    pub message: String,
}

/// The order that takes every `factor`th of `count` sectors, moving on by one when it meets a
/// sector that is taken. It counts from 0.
pub fn skew_table(count: u32, factor: u32) -> Vec<u32> {
    let mut table = Vec::new();
    let (mut start, mut next) = (0, 0);
    for _ in 0..count {
        table.push(next);
        next = ((u64::from(next) + u64::from(factor)) % u64::from(count)) as u32;
        if next == start {
            start += 1;
            next = start;
        }
    }
    table
}

impl DiskFormat {
    /// A format with tracks all alike and no skew.
    pub fn new(name: &str, cylinders: u32, heads: u8, track: TrackFormat, dpb: Dpb) -> Self {
        Self {
            name: name.to_owned(),
            cylinders,
            heads,
            track,
            exceptions: Vec::new(),
            dpb,
            skew: Vec::new(),
            reserved_records: None,
            offset: 0,
            directory: DirectoryKind::Cpm2,
            is_logical: false,
        }
    }

    /// The standard 8-inch single-density format.
    pub fn ibm_3740() -> Self {
        let dpb = Dpb::from_bytes([26, 0, 3, 7, 0, 242, 0, 63, 0, 0xC0, 0, 16, 0, 2, 0]);
        let track = TrackFormat::new(26, RECORD_SIZE, Recording::Fm);
        Self {
            skew: skew_table(26, 6),
            ..Self::new("ibm-3740", 77, 1, track, dpb)
        }
    }

    /// The format of one physical track.
    pub fn track_format(&self, cylinder: u32, head: u8) -> &TrackFormat {
        let applies = |exception: &&TrackException| {
            exception.cylinders.contains(&cylinder) && exception.head.is_none_or(|h| h == head)
        };
        (self.exceptions.iter().find(applies)).map_or(&self.track, |found| &found.format)
    }

    /// The cylinder and side of each physical track, in the order of a raw image.
    pub fn tracks(&self) -> impl Iterator<Item = (u32, u8)> + use<> {
        let heads = self.heads;
        (0..self.cylinders).flat_map(move |cylinder| (0..heads).map(move |head| (cylinder, head)))
    }

    /// Every sector, in the order of a raw image.
    pub fn sectors(&self) -> impl Iterator<Item = SectorAddress> + '_ {
        self.tracks().flat_map(|(cylinder, head)| {
            let track = self.track_format(cylinder, head);
            (track.first_id..track.first_id + track.sectors).map(move |id| SectorAddress {
                cylinder,
                head,
                id,
            })
        })
    }

    /// The sectors before the file system, in the order of a raw image.
    pub fn system_sectors(&self) -> impl Iterator<Item = SectorAddress> + '_ {
        let (end, _) = self.unskewed(self.first_record());
        self.sectors().take_while(move |sector| *sector < end)
    }

    /// The data bytes in [`DiskFormat::system_sectors`].
    pub fn system_bytes(&self) -> usize {
        let size = |at: SectorAddress| self.track_format(at.cylinder, at.head).sector_size;
        self.system_sectors().map(size).sum()
    }

    /// The bytes in a whole raw image.
    pub fn raw_size(&self) -> u64 {
        self.track_offsets().last().copied().unwrap_or(self.offset)
    }

    /// Where each track starts in a raw image, and then where the last ends.
    pub(super) fn track_offsets(&self) -> Vec<u64> {
        let mut offsets = vec![self.offset];
        let mut end = self.offset;
        for (cylinder, head) in self.tracks() {
            end = end.saturating_add(self.track_format(cylinder, head).stored_bytes());
            offsets.push(end);
        }
        offsets
    }

    /// The sector that holds a record of the file system, and the record's offset in its data.
    /// Record 0 opens the directory.
    pub fn locate(&self, record: usize) -> (SectorAddress, usize) {
        let (record, spt) = (self.first_record() + record, usize::from(self.dpb.spt));
        let (mut sector, offset) = self.unskewed(record - record % spt + self.skewed(record % spt));
        let track = self.track_format(sector.cylinder, sector.head);
        sector.id = track.first_id + track.stepped((sector.id - track.first_id) % track.sectors);
        (sector, offset)
    }

    /// Where the `record`th record of a logical track lies among that track's records.
    pub fn skewed(&self, record: usize) -> usize {
        let unit = match self.skew.len() {
            0 => return record,
            length if length == usize::from(self.dpb.spt) => 1,
            _ => self.sector_records(),
        };
        let (number, length) = (record / unit, self.skew.len());
        (number - number % length + self.skew[number % length] as usize) * unit + record % unit
    }

    /// Whether files lie in the same places of a raw image under both formats.
    pub fn reads_like(&self, other: &Self) -> bool {
        let layout = |format: &Self| {
            let Dpb {
                bsh, exm, dsm, drm, ..
            } = format.dpb;
            let offsets = format.track_offsets();
            let places = (0..format.dpb.blocks() * format.dpb.block_records()).map(|record| {
                let (sector, within) = format.locate(record);
                let track = format.track_format(sector.cylinder, sector.head);
                let skipped = (sector.id - track.first_id) as usize * track.stored_size();
                let start = offsets
                    .get(format.track_number(sector))
                    .copied()
                    .unwrap_or(0);
                start + (skipped + track.framing.data_offset() + within) as u64
            });
            (bsh, exm, dsm, drm, places.collect::<Vec<_>>())
        };
        layout(self) == layout(other)
    }

    /// Whether both have the same sectors and reserve the same ones, whatever their file systems.
    pub fn has_sectors_of(&self, other: &Self) -> bool {
        let layout = |format: &Self| {
            let tracks = format
                .tracks()
                .map(|(cylinder, head)| *format.track_format(cylinder, head));
            (
                format.offset,
                format.first_record(),
                tracks.collect::<Vec<_>>(),
            )
        };
        layout(self) == layout(other)
    }

    pub(super) fn track_number(&self, sector: SectorAddress) -> usize {
        sector.cylinder as usize * usize::from(self.heads) + usize::from(sector.head)
    }

    pub(super) fn first_record(&self) -> usize {
        let whole_tracks = usize::from(self.dpb.off) * usize::from(self.dpb.spt);
        self.reserved_records
            .map_or(whole_tracks, |records| records as usize)
    }

    pub(super) fn sector_records(&self) -> usize {
        self.track.sector_size / RECORD_SIZE
    }

    /// Counts records as if every track had the main format, which those of the file system have.
    fn unskewed(&self, record: usize) -> (SectorAddress, usize) {
        let (sector, per_track) = (record / self.sector_records(), self.track.sectors as usize);
        let (track, heads) = (sector / per_track, usize::from(self.heads));
        let (cylinder, head) = ((track / heads) as u32, (track % heads) as u8);
        let id = self.track_format(cylinder, head).first_id + (sector % per_track) as u32;
        let offset = record % self.sector_records() * RECORD_SIZE;
        (SectorAddress { cylinder, head, id }, offset)
    }

    /// Checks the values against each other. Every other method relies on that.
    pub fn validate(&self) -> Result<(), FormatFault> {
        let fault = (self.geometry_fault())
            .or_else(|| self.dpb.fault())
            .or_else(|| self.skew_fault())
            .or_else(|| self.fit_fault());
        fault.map_or(Ok(()), |(field, message)| {
            Err(FormatFault { field, message })
        })
    }

    fn geometry_fault(&self) -> Option<(&'static str, String)> {
        if !(1..=16).contains(&self.heads) {
            return Some(("heads", "a disk has 1 to 16 sides".into()));
        }
        if !(1..=65_536 / u32::from(self.heads)).contains(&self.cylinders) {
            return Some(("cylinders", "a disk has 1 to 65536 tracks".into()));
        }
        if self.exceptions.len() > MOST_EXCEPTIONS {
            let why = format!("at most {MOST_EXCEPTIONS} ranges of tracks can differ");
            return Some(("exceptions", why));
        }
        let others = self.exceptions.iter().map(|exception| &exception.format);
        [&self.track]
            .into_iter()
            .chain(others)
            .find_map(track_fault)
    }

    fn skew_fault(&self) -> Option<(&'static str, String)> {
        let (spt, length) = (usize::from(self.dpb.spt), self.skew.len());
        if spt % self.sector_records() != 0 {
            return Some(("spt", format!("SPT {spt} is not a whole number of sectors")));
        }
        let sectors = spt / self.sector_records();
        if length != 0 && length != spt && sectors % length != 0 {
            let why = format!("the skew table has {length} entries, for {sectors} sectors a track");
            return Some(("skew", why));
        }
        let mut sorted = self.skew.clone();
        sorted.sort_unstable();
        (!sorted.into_iter().eq(0..length as u32)).then(|| {
            (
                "skew",
                "the skew table does not name each sector once".into(),
            )
        })
    }

    fn fit_fault(&self) -> Option<(&'static str, String)> {
        let (spt, first) = (usize::from(self.dpb.spt), self.first_record());
        let per_track = self.track.sectors as usize * self.sector_records();
        let present = self.cylinders as usize * usize::from(self.heads) * per_track;
        let mut needed = first + self.dpb.blocks() * self.dpb.block_records();
        if !self.skew.is_empty() {
            needed = needed.next_multiple_of(spt);
        }
        if needed > present {
            let why = format!("the file system needs {needed} records; the disk has {present}");
            return Some(("dsm", why));
        }
        let shape = |track: &TrackFormat| (track.sectors, track.sector_size);
        let (cylinder, _) = (self.tracks().skip(first / per_track)).find(|&(cylinder, head)| {
            shape(self.track_format(cylinder, head)) != shape(&self.track)
        })?;
        let why = format!("track {cylinder} holds files, so its sectors must be like the others");
        Some(("exceptions", why))
    }
}

fn track_fault(track: &TrackFormat) -> Option<(&'static str, String)> {
    let size = track.sector_size;
    if !size.is_power_of_two() || !(RECORD_SIZE..=16_384).contains(&size) {
        let why = format!("a sector of {size} bytes is not 128, 256, 512 and so on to 16384");
        return Some(("sector_size", why));
    }
    if !(1..=65_535).contains(&track.sectors) {
        return Some(("sectors", "a track has 1 to 65535 sectors".into()));
    }
    if track.first_id > 255 {
        return Some(("first_id", "the first sector's ID is at most 255".into()));
    }
    if track.framing != Framing::None && (size != RECORD_SIZE || track.sectors > 32) {
        return Some((
            "framing",
            "an Altair track has at most 32 sectors of 128 bytes".into(),
        ));
    }
    let repeats = || (1..track.sectors).any(|number| track.stepped(number) == 0);
    (track.step != 1 && (track.sectors > 255 || repeats())).then(|| {
        (
            "step",
            format!("a step of {} does not reach every sector", track.step),
        )
    })
}

impl fmt::Display for DiskFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} tracks x ", self.cylinders)?;
        if self.heads > 1 {
            write!(f, "{} sides x ", self.heads)?;
        }
        write!(
            f,
            "{} sectors x {} bytes",
            self.track.sectors,
            self.track.stored_size()
        )
    }
}
