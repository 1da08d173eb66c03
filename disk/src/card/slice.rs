//! One disk of a card, and the way back for its changes.

use std::ops::Range;

use base::cpm::{ENTRY_SIZE, RECORD_SIZE};
use base::{Error, Result};

use super::partitions::SECTOR;
use crate::container::ImageFile;
use crate::format::{BLANK, DiskFormat};
use crate::sectors::Disk;

/// A slice that has been read.
#[derive(Clone, Debug)]
pub struct Slice {
    /// Its place among the slices, from 0.
    pub number: u32,
    /// How many the card has.
    pub count: u32,
    /// Its bytes, as a raw image of their own.
    pub image: ImageFile,
    /// The format that its layout gives it.
    pub format: DiskFormat,
    /// Whether the user or the partition table has stated that format.
    pub is_format_stated: bool,
    pub(super) start: u64,
    /// The parts of the card that belong to something else, each with its name.
    pub(super) protected: Vec<(Range<u64>, String)>,
}

impl Slice {
    /// The slice in its layout's format.
    pub fn disk(&self) -> Result<Disk> {
        Disk::new(self.image.clone(), &self.format)
    }

    /// Whether its directory has never held a file. One that was never formatted is an error.
    pub fn is_unused(&self) -> Result<bool> {
        let disk = self.disk()?;
        let records = 0..(self.format.dpb.entries() * ENTRY_SIZE).div_ceil(RECORD_SIZE);
        let records = records.map_while(|record| disk.record(record).ok());
        let directory = records.collect::<Vec<_>>().concat();
        match directory.first() {
            _ if !super::is_uniform(&directory) => Ok(false),
            None | Some(&BLANK) => Ok(true),
            Some(_) => Err(
                Error::new(format!("slice {} has no directory", self.number))
                    .help("a new slice gets one on the machine, as from RomWBW's CLRDIR"),
            ),
        }
    }

    /// A card in memory with `new` in this slice's place. [`Slice::changes`] must have passed it.
    pub fn put_back(&self, new: &[u8], card: &[u8]) -> Vec<u8> {
        let (before, rest) = card.split_at(self.start as usize);
        [before, new, rest.get(new.len()..).unwrap_or_default()].concat()
    }

    /// The sectors in which `new` differs from the slice, each after its place on the card. A change
    /// to the partition table or to another system's partition is refused.
    pub fn changes<'a>(&self, new: &'a [u8]) -> Result<Vec<(u64, &'a [u8])>> {
        let old = self.image.to_bytes();
        let mut old = old.chunks(SECTOR as usize);
        let mut changes = Vec::new();
        let places = (self.start..).step_by(SECTOR as usize);
        for (place, new) in places.zip(new.chunks(SECTOR as usize)) {
            let old = old.next().unwrap_or_default();
            if old == new {
                continue;
            }
            for (range, name) in &self.protected {
                let within = |at: u64| at.saturating_sub(place).min(new.len() as u64) as usize;
                let shared = within(range.start)..within(range.end);
                if !shared.is_empty() && old.get(shared.clone()) != Some(&new[shared]) {
                    return Err(Error::new(format!("the change would write over {name}"))
                        .help("if the partition table is out of date, correct it with fdisk"));
                }
            }
            changes.push((place, new));
        }
        Ok(changes)
    }
}
