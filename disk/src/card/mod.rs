//! Images of memory cards and large drives, which hold many disks one after another. Only the slice
//! that is wanted is read.

mod partitions;
mod romwbw;
mod slice;

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use base::cpm::RECORD_SIZE;
use base::{Error, Result, refuse};

use crate::container::{Container, ImageFile};
use crate::format::{DiskFormat, LARGEST_DISK, is_uniform};
use partitions::Partition;
use romwbw::HD1K_SIZE;

pub use slice::Slice;

/// The largest image of a card.
pub const LARGEST_CARD: u64 = 2 << 30;

/// A file of up to this size is one disk, unless the user asks for a slice of it.
const LARGEST_SINGLE_DISK: u64 = HD1K_SIZE;

/// Whether a file of this length is to be tried as a card. `slice` is the user's choice.
pub fn may_have_slices(length: u64, slice: Option<u32>) -> bool {
    slice.is_some() || length > LARGEST_SINGLE_DISK
}

/// Enough of a file to know its container.
const HEAD: u64 = 4096;

/// A raw image that may hold several disks.
#[derive(Debug)]
pub struct Card<R> {
    file: R,
    length: u64,
    /// Those that start inside the image. RomWBW's system tracks list one far beyond their slice.
    partitions: Vec<Partition>,
}

/// Where a card's slices lie.
#[derive(Clone, Debug)]
pub struct Layout {
    /// That of each slice, with no offset.
    format: DiskFormat,
    start: u64,
    spacing: u64,
    count: u32,
    is_stated: bool,
    is_spacing_shown: bool,
}

impl Layout {
    fn new(format: DiskFormat, start: u64, count: u64, is_stated: bool) -> Self {
        Self {
            spacing: format.raw_size(),
            format,
            start,
            count: count as u32,
            is_stated,
            is_spacing_shown: false,
        }
    }

    fn start_of(&self, number: u32) -> u64 {
        self.start + u64::from(number) * self.spacing
    }

    /// The number of slices.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Whether more than the first directory speaks for it. That alone may be a larger disk's.
    pub fn is_proven(&self) -> bool {
        self.is_stated || self.is_spacing_shown
    }

    /// An entry can also reach a slice by reserving all the tracks before it. They are not read.
    fn without_long_reserve(mut self) -> Self {
        let format = &mut self.format;
        let track = format.track.stored_bytes();
        let is_plain = format.heads == 1
            && format.exceptions.is_empty()
            && format.reserved_records.is_none()
            && u64::from(format.dpb.spt) * RECORD_SIZE as u64 == track;
        if self.spacing > LARGEST_DISK && is_plain {
            let reserved = std::mem::take(&mut format.dpb.off);
            format.cylinders -= u32::from(reserved);
            self.start += u64::from(reserved) * track;
        }
        self
    }
}

impl<R: Read + Seek> Card<R> {
    /// Reads the partition table. A file in another container than raw is no card.
    pub fn open(mut file: R) -> Result<Option<Self>> {
        let length = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
        if length > LARGEST_CARD {
            let most = LARGEST_CARD >> 30;
            refuse!("it is larger than {most} GiB, the limit for a card");
        }
        let mut card = Self {
            file,
            length,
            partitions: Vec::new(),
        };
        let head = card.read(0, HEAD)?;
        card.partitions = partitions::read(&head);
        card.partitions.retain(|each| each.bytes.start < length);
        Ok(raw_image(head).map(|_| card))
    }

    /// Whether it could be read and written as one disk, with no harm to a partition.
    pub fn may_be_one_disk(&self) -> bool {
        self.length <= LARGEST_DISK && self.partitions.is_empty()
    }

    /// All of it, if it [may be one disk](Self::may_be_one_disk).
    pub fn whole(&mut self) -> Result<ImageFile> {
        ImageFile::parse(self.read(0, LARGEST_DISK)?)
    }

    /// Disks of a valid `format`, one after another from its offset. Those that have no offset and
    /// the size of an hd1k slice lie in RomWBW's partition, if there is one.
    pub fn layout_of(&self, format: &DiskFormat) -> Layout {
        let (start, mut format) = (format.offset, format.clone());
        format.offset = 0;
        let size = format.raw_size();
        if (start, size) == (0, HD1K_SIZE)
            && let Some(layout) = self.partitioned_layout(format.clone())
        {
            return layout;
        }
        let count = self.length.saturating_sub(start).div_ceil(size);
        Layout::new(format, start, count, true).without_long_reserve()
    }

    /// Reads one slice.
    pub fn slice(&mut self, layout: &Layout, number: u32) -> Result<Slice> {
        let (name, size) = (&layout.format.name, layout.format.raw_size());
        if size > LARGEST_DISK {
            let most = LARGEST_DISK >> 20;
            refuse!("format {name} is larger than {most} MiB, the limit for one disk");
        }
        if layout.count == 0 || layout.start >= self.length {
            refuse!("it has no room for a disk of format {name} where that should start");
        }
        if number >= layout.count || layout.start_of(number) >= self.length {
            let last = (layout.count - 1).min(number - 1);
            refuse!("it has no slice {number}: the last in format {name} is {last}");
        }
        let start = layout.start_of(number);
        let Some(image) = raw_image(self.read(start, size)?) else {
            refuse!("slice {number} starts as an image file does, and not as a disk");
        };
        Ok(Slice {
            number,
            count: layout.count,
            image,
            format: layout.format.clone(),
            is_format_stated: layout.is_stated,
            start,
            protected: self.protected_from(start + size),
        })
    }

    /// What a slice that ends at `end` may not change.
    fn protected_from(&self, end: u64) -> Vec<(Range<u64>, String)> {
        let mut parts = Vec::new();
        for partition in &self.partitions {
            let bytes = partition.bytes.clone();
            let is_own_slice = (bytes.start + 1..=bytes.end).contains(&end)
                && (end - bytes.start).is_multiple_of(HD1K_SIZE);
            let misfit = (partition.is_romwbw() && !is_own_slice).then_some("RomWBW");
            if let Some(system) = partition.other_system().or(misfit) {
                parts.push((bytes, format!("the card's {system} partition")));
            }
        }
        if !self.partitions.is_empty() {
            parts.push((partitions::TABLE, "the card's partition table".into()));
        }
        parts
    }

    /// As many of these bytes as the file has.
    fn read(&mut self, start: u64, length: u64) -> Result<Vec<u8>> {
        let length = length.min(self.length.saturating_sub(start));
        let mut bytes = vec![0; length as usize];
        (self.file.seek(SeekFrom::Start(start)))
            .and_then(|_| self.file.read_exact(&mut bytes))
            .map_err(unreadable)?;
        Ok(bytes)
    }
}

fn raw_image(bytes: Vec<u8>) -> Option<ImageFile> {
    (ImageFile::parse(bytes).ok()).filter(|image| image.container() == Container::Raw)
}

fn unreadable(error: io::Error) -> Error {
    Error::io("read", "it".as_ref(), &error)
}
