//! The CP/M file system of a disk.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;

use base::cpm::{Date, Dpb, END_OF_FILE, ENTRY_SIZE, FileName, LAST_USER, RECORD_SIZE};
use base::diagnostic::Severity;
use base::{Error, refuse};

use super::check::{self, Problem};
use super::directory::{
    self, Attributes, DirectoryEntry, EntryKind, FileInfo, FileTable, PASSWORD, TIME_STAMPS,
};
use crate::format::{BLANK, DirectoryKind, DiskFormat};
use crate::sectors::Disk;

const ENTRIES_IN_RECORD: usize = RECORD_SIZE / ENTRY_SIZE;
/// The bytes of an entry up to the end of its name.
const NAME_END: usize = 12;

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

    /// Stores a file, in place of any other of that name.
    pub fn write(
        &mut self,
        user: u8,
        name: &FileName,
        bytes: &[u8],
        attributes: Attributes,
    ) -> Result<(), Error> {
        let (dpb, kind) = (self.dpb(), self.format().directory);
        let (last_user, largest) = match kind {
            DirectoryKind::Cpm3 => (PASSWORD - 1, 32 << 20),
            _ => (LAST_USER, 8 << 20),
        };
        if user > last_user {
            refuse!("this disk's user numbers end at {last_user}");
        }
        if bytes.len() > largest {
            refuse!(
                "{name} is larger than {} MiB, the most that CP/M allows",
                largest >> 20
            );
        }
        self.remove(user, name)?;
        let records = bytes.len().div_ceil(RECORD_SIZE);
        let blocks = self.take_blocks(name, records.div_ceil(dpb.block_records()))?;
        let numbers = self.take_entries(name, records.div_ceil(dpb.entry_records()).max(1))?;
        self.write_blocks(&blocks, bytes)?;
        let mut shares = blocks.chunks(dpb.entry_records() / dpb.block_records());
        for (index, number) in numbers.into_iter().enumerate() {
            let end = records.min((index + 1) * dpb.entry_records());
            let mut entry =
                DirectoryEntry::new(user, name, end, shares.next().unwrap_or_default(), dpb);
            entry.set_attributes(attributes);
            if end == records {
                entry.set_unused_bytes(records * RECORD_SIZE - bytes.len(), kind);
            }
            self.set_entry(number, entry)?;
            self.clear_time_stamp(number)?;
            directory::add_entry(&mut self.files, number, &entry, dpb);
        }
        Ok(())
    }

    /// Erases a file, if there is one.
    pub fn remove(&mut self, user: u8, name: &FileName) -> Result<(), Error> {
        self.require_sound()?;
        let Some(mut file) = self.files.remove(&(user, *name)) else {
            return Ok(());
        };
        let dpb = self.dpb();
        let blocks = file
            .entries
            .iter()
            .flat_map(|&number| self.entries[number].blocks(dpb));
        self.free_blocks
            .extend(blocks.filter(|&block| !dpb.is_reserved(block)));
        if self.format().directory == DirectoryKind::Cpm3 {
            let is_password =
                |entry: &DirectoryEntry| entry.status() == user + PASSWORD && entry.name() == *name;
            file.entries
                .extend(self.entries.iter().position(is_password));
        }
        for number in file.entries {
            let mut entry = self.entries[number];
            entry.0[0] = BLANK;
            self.set_entry_start(number, entry, NAME_END)?;
            self.free_entries.insert(number);
        }
        Ok(())
    }

    /// Gives every extent of a file these attributes.
    pub fn set_attributes(
        &mut self,
        user: u8,
        name: &FileName,
        attributes: Attributes,
    ) -> Result<(), Error> {
        self.require_sound()?;
        let Some(file) = self.files.get_mut(&(user, *name)) else {
            refuse!("{name} is not on the disk");
        };
        file.attributes = attributes;
        for number in file.entries.clone() {
            let mut entry = self.entries[number];
            entry.set_attributes(attributes);
            self.set_entry_start(number, entry, NAME_END)?;
        }
        Ok(())
    }

    /// Refuses a directory that a change could harm further.
    pub fn require_sound(&self) -> Result<(), Error> {
        match self.damage().next() {
            Some(problem) => Err(Error::new(format!("the directory is damaged: {problem}"))
                .help("`mkcpm check` lists every fault, and `mkcpm get` still copies files off")),
            None => Ok(()),
        }
    }

    /// Refuses an image that ends inside a file. Adding to it would fill the gap, and hide the loss.
    pub fn require_whole(&self) -> Result<(), Error> {
        if self.disk.surplus_bytes() >= 0 {
            return Ok(());
        }
        let is_missing = |(_, record)| self.disk.is_past_end(self.format().locate(record).0);
        match self.files().find(|file| self.records(file).any(is_missing)) {
            Some(file) => refuse!("the image is cut short, and lacks a part of {file}"),
            None => Ok(()),
        }
    }

    fn take_blocks(&mut self, name: &FileName, wanted: usize) -> Result<Vec<usize>, Error> {
        let (size, mut blocks) = (self.dpb().block_records(), Vec::new());
        while blocks.len() < wanted {
            let Some(block) = self.free_blocks.pop_first() else {
                let [needed, free] = [wanted, blocks.len()].map(|count| count * size / 8);
                refuse!("the disk is full: {name} needs {needed}K, and {free}K is free");
            };
            let is_bad = |record| self.disk.is_bad(self.format().locate(record).0);
            if !(block * size..(block + 1) * size).any(is_bad) {
                blocks.push(block);
            }
        }
        Ok(blocks)
    }

    fn take_entries(&mut self, name: &FileName, wanted: usize) -> Result<Vec<usize>, Error> {
        let (free, all) = (self.free_entries.len(), self.entries.len());
        if wanted > free {
            refuse!(
                "the directory is full: {name} needs {wanted} of its {all} entries, with {free} free"
            );
        }
        Ok((0..wanted)
            .filter_map(|_| self.free_entries.pop_first())
            .collect())
    }

    fn write_blocks(&mut self, blocks: &[usize], bytes: &[u8]) -> Result<(), Error> {
        let size = self.dpb().block_records();
        let padding = if bytes.last() == Some(&END_OF_FILE) {
            END_OF_FILE
        } else {
            0
        };
        for (index, data) in bytes.chunks(RECORD_SIZE).enumerate() {
            let mut record = [padding; RECORD_SIZE];
            record[..data.len()].copy_from_slice(data);
            self.disk
                .write_record(blocks[index / size] * size + index % size, &record)?;
        }
        // cpmtools reads whole blocks, so a short image must hold all of the last one.
        let Some(last) = blocks.last() else {
            return Ok(());
        };
        for record in last * size..(last + 1) * size {
            if self.disk.record(record).is_err() {
                self.disk.write_record(record, &[BLANK; RECORD_SIZE])?;
            }
        }
        Ok(())
    }

    fn set_entry(&mut self, number: usize, entry: DirectoryEntry) -> Result<(), Error> {
        self.set_entry_start(number, entry, ENTRY_SIZE)
    }

    /// Writes only the first `length` bytes, so that CDOS's extent numbers stay as they are stored.
    fn set_entry_start(
        &mut self,
        number: usize,
        entry: DirectoryEntry,
        length: usize,
    ) -> Result<(), Error> {
        self.entries[number] = entry;
        let (at, offset) = self.format().locate(number / ENTRIES_IN_RECORD);
        self.disk.write(
            at,
            offset + number % ENTRIES_IN_RECORD * ENTRY_SIZE,
            &entry.0[..length],
        )
    }

    /// A new file must not inherit the dates and password mode of the entry's last owner.
    fn clear_time_stamp(&mut self, number: usize) -> Result<(), Error> {
        let Some((holder, place)) = self.time_stamps(number) else {
            return Ok(());
        };
        let mut stamps = self.entries[holder];
        stamps.0[place].fill(0);
        self.set_entry(holder, stamps)
    }
}
