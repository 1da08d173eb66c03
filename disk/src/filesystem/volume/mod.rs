//! The CP/M file system of a disk.

mod changes;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;

use base::cpm::{Date, Dpb, END_OF_FILE, ENTRY_SIZE, FileName, RECORD_SIZE};
use base::diagnostic::Severity;
use base::{Error, refuse};

use super::check::{self, Problem};
use super::directory::{self, DirectoryEntry, EntryKind, FileInfo, FileTable, TIME_STAMPS};
use crate::format::{BLANK, DirectoryKind, DiskFormat};
use crate::sectors::Disk;

const ENTRIES_IN_RECORD: usize = RECORD_SIZE / ENTRY_SIZE;

/// A disk with its directory read. After a change fails, the volume is to be dropped.
#[derive(Clone, Debug)]
pub struct Volume {
    disk: Disk,
    pub(crate) entries: Vec<DirectoryEntry>,
    files: FileTable,
    /// What was wrong with the directory when it was read, in order of file.
    problems: Vec<Problem>,
    free_entries: BTreeSet<usize>,
    free_blocks: BTreeSet<usize>,
}

/// A file's bytes, with holes as zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileContents {
    /// What could be read.
    pub bytes: Vec<u8>,
    /// The first reason why some of them may be wrong.
    pub fault: Option<String>,
}

impl Volume {
    /// Reads the directory, however damaged it is.
    pub fn mount(disk: Disk) -> Self {
        let (format, dpb) = (disk.format(), disk.format().dpb);
        let mut entries: Vec<DirectoryEntry> = (0..dpb.entries())
            .map(|number| {
                let record = disk.record(number / ENTRIES_IN_RECORD);
                let bytes = record
                    .ok()
                    .and_then(|r| r[number % ENTRIES_IN_RECORD * ENTRY_SIZE..].first_chunk());
                DirectoryEntry(*bytes.unwrap_or(&[BLANK; ENTRY_SIZE]))
            })
            .collect();
        if entries.first().is_some_and(DirectoryEntry::is_cdos_label) {
            entries.iter_mut().for_each(DirectoryEntry::carry_extent);
        }
        let files = directory::gather(&entries, format);
        let mut free_blocks: BTreeSet<usize> = (0..dpb.blocks())
            .filter(|&block| !dpb.is_reserved(block))
            .collect();
        for entry in entries
            .iter()
            .filter(|entry| entry.kind(format.directory) == EntryKind::File)
        {
            entry
                .blocks(dpb)
                .for_each(|block| _ = free_blocks.remove(&block));
        }
        Self {
            problems: check::directory(&disk, &entries, &files),
            free_entries: (0..entries.len())
                .filter(|&n| entries[n].status() == BLANK)
                .collect(),
            free_blocks,
            disk,
            entries,
            files,
        }
    }

    /// The disk, with every change so far.
    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// Gives the disk back.
    pub fn into_disk(self) -> Disk {
        self.disk
    }

    /// The disk's format.
    pub fn format(&self) -> &DiskFormat {
        self.disk.format()
    }

    fn dpb(&self) -> Dpb {
        self.format().dpb
    }

    /// The files, by user and then by name.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &FileInfo> {
        self.files.values()
    }

    /// One file.
    pub fn file(&self, user: u8, name: &FileName) -> Option<&FileInfo> {
        self.files.get(&(user, *name))
    }

    /// The bytes in free blocks.
    pub fn free_bytes(&self) -> usize {
        self.free_blocks.len() * self.dpb().block_size()
    }

    /// The free directory entries.
    pub fn free_entries(&self) -> usize {
        self.free_entries.len()
    }

    /// What is wrong or unusual in the directory.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The faults that make the directory unsafe to change.
    pub fn damage(&self) -> impl Iterator<Item = &Problem> {
        (self.problems.iter()).filter(|problem| problem.severity == Severity::Error)
    }

    /// Says that the disk called `name` has [`Volume::damage`], if it has.
    pub fn damage_warning(&self, name: impl Display) -> Option<Error> {
        self.damage().next()?;
        let message = format!("{name} has a damaged directory; `mkcpm check` lists the faults");
        Some(Error::new(message))
    }

    /// Whether the directory has an unreadable sector, or a file's entry with no valid user.
    pub(crate) fn may_hide_files(&self) -> bool {
        let format = self.format();
        let is_lost = |entry: &DirectoryEntry| {
            entry.kind(format.directory) == EntryKind::Unknown && entry.name().is_sound()
        };
        let mut records = 0..self.entries.len().div_ceil(ENTRIES_IN_RECORD);
        self.entries.iter().any(is_lost)
            || records.any(|record| self.disk.fault(format.locate(record).0).is_some())
    }

    /// The problems of the directory and of the sectors, errors first.
    pub fn check(&self) -> Vec<Problem> {
        let (disk, format) = (self.disk(), self.format());
        let mut problems = self.problems().to_vec();
        // Overlapping files could multiply the work, so only as much is read as the disk holds.
        let mut budget = 0..2 * format.dpb.blocks() * format.dpb.block_records();
        for file in self.files() {
            let cause = (self.records(file).zip(&mut budget))
                .find_map(|((_, record), _)| self.record_fault(record));
            problems.extend(cause.map(|cause| Problem::new(Severity::Error, Some(file), cause)));
        }
        let mut faulty = disk.faulty_sectors();
        if let Some((at, fault)) = faulty.next() {
            let cause = match faulty.count() {
                0 => format!("{at} {fault}"),
                more => format!("{at} {fault}, and {more} more sectors are faulty"),
            };
            problems.push(Problem::new(Severity::Warning, None, cause));
        }
        problems.sort_by_key(|problem| problem.severity != Severity::Error);
        problems
    }

    /// The fault that [`Volume::salvage`] would give.
    pub fn fault(&self, file: &FileInfo) -> Option<String> {
        let of_sectors = || (self.records(file)).find_map(|(_, record)| self.record_fault(record));
        (self.first_fault(file).map(str::to_owned)).or_else(of_sectors)
    }

    fn record_fault(&self, record: usize) -> Option<String> {
        let (at, _) = self.format().locate(record);
        Some(format!("{at} {}", self.disk.fault(at)?))
    }

    /// The first fault in a file's directory entries.
    pub(crate) fn first_fault(&self, file: &FileInfo) -> Option<&str> {
        let key = Some((file.user, file.name));
        let first = self.problems.partition_point(|problem| problem.file < key);
        (self.problems[first..]
            .iter()
            .take_while(|problem| problem.file == key))
        .find(|problem| problem.severity == Severity::Error)
        .map(|problem| problem.cause.as_str())
    }

    /// A whole file, or why some of it cannot be trusted.
    pub fn read(&self, user: u8, name: &FileName) -> Result<Vec<u8>, Error> {
        let Some(file) = self.file(user, name) else {
            refuse!("{name} is not on the disk");
        };
        match self.salvage(file) {
            FileContents {
                fault: Some(fault), ..
            } => refuse!("{file}: {fault}"),
            FileContents { bytes, .. } => Ok(bytes),
        }
    }

    /// As much of a file as can be read.
    pub fn salvage(&self, file: &FileInfo) -> FileContents {
        let mut fault = self.first_fault(file).map(str::to_owned);
        let mut bytes = vec![0; file.records * RECORD_SIZE];
        for (in_file, on_disk) in self.records(file) {
            fault = fault.or_else(|| self.record_fault(on_disk));
            if let Ok(record) = self.disk.record(on_disk) {
                bytes[in_file * RECORD_SIZE..][..RECORD_SIZE].copy_from_slice(record);
            }
        }
        bytes.truncate(self.length(file));
        FileContents { bytes, fault }
    }

    /// A file's length in bytes. CP/M 2.2 leaves the count of a last record's bytes stale when it
    /// extends a file, so the count is believed only if all that it cuts off is padding.
    pub fn length(&self, file: &FileInfo) -> usize {
        let whole = file.records * RECORD_SIZE;
        let Some(last) = file.entries.last().map(|&number| &self.entries[number]) else {
            return whole;
        };
        let unused = last.unused_bytes(self.format().directory);
        let is_padding = |bytes: &[u8]| {
            self.format().directory != DirectoryKind::Cpm2
                || bytes
                    .iter()
                    .all(|byte| [0, END_OF_FILE, BLANK].contains(byte) && *byte == bytes[0])
        };
        let record =
            (self.entry_records(last).last()).filter(|(in_file, _)| in_file + 1 == file.records);
        match record.and_then(|(_, on_disk)| self.disk.record(on_disk).ok()) {
            Some(record) if is_padding(&record[RECORD_SIZE - unused..]) => whole - unused,
            _ => whole,
        }
    }

    /// When a file was last changed, if CP/M 3 or P2DOS has stamped it. Without that stamp it is
    /// the other, of creation or of access.
    pub fn date(&self, file: &FileInfo) -> Option<Date> {
        let (holder, place) = self.time_stamps(*file.entries.first()?)?;
        let (stamps, _) = self.entries[holder].0[place].as_chunks();
        Date::from_stamp(stamps[1]).or_else(|| Date::from_stamp(stamps[0]))
    }

    /// The entry that holds the stamps of entry `number`, and their place in it.
    fn time_stamps(&self, number: usize) -> Option<(usize, Range<usize>)> {
        const STAMPS_SIZE: usize = 10;
        let holder = number | (ENTRIES_IN_RECORD - 1);
        let start = 1 + number % ENTRIES_IN_RECORD * STAMPS_SIZE;
        (self.entries.get(holder)?.status() == TIME_STAMPS)
            .then_some((holder, start..start + STAMPS_SIZE))
    }

    /// Each stored record of a file: its number in the file, and on the disk.
    pub(crate) fn records<'a>(
        &'a self,
        file: &'a FileInfo,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        // Of two entries for one extent the BDOS finds only the first.
        let mut previous = None;
        (file.entries.iter().map(|&number| &self.entries[number]))
            .filter(move |entry| {
                let start = Some(entry.first_record(self.dpb()));
                std::mem::replace(&mut previous, start) != start
            })
            .flat_map(|entry| self.entry_records(entry))
    }

    fn entry_records<'a>(
        &self,
        entry: &'a DirectoryEntry,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        let (dpb, size) = (self.dpb(), self.dpb().block_records());
        (entry.blocks(dpb).enumerate())
            .filter(move |(_, block)| (1..dpb.blocks()).contains(block))
            .flat_map(move |(slot, block)| {
                let start = entry.first_record(dpb) + slot * size;
                (start..entry.end_record().min(start + size)).zip(block * size..)
            })
    }
}
