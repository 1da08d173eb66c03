//! Storing and erasing files, and what a volume must be for that.

use base::cpm::{END_OF_FILE, ENTRY_SIZE, FileName, LAST_USER, RECORD_SIZE};
use base::{Error, refuse};

use super::{ENTRIES_IN_RECORD, Volume};
use crate::filesystem::directory::{self, Attributes, DirectoryEntry, PASSWORD};
use crate::format::{BLANK, DirectoryKind};

/// The bytes of an entry up to the end of its name.
const NAME_END: usize = 12;

impl Volume {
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
