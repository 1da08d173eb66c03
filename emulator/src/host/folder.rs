//! The host folder behind drive A: the only part of the emulator that touches files.
//!
//! A guest sees the folder's regular files that have 8.3 names. It does not see subfolders, nor
//! links that lead out of the folder.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::console::END_OF_TEXT;
use super::fcb::{MOST_RECORDS, Name};

pub(super) type Record = [u8; 128];

/// CP/M programs need not close what they only read, so older handles are dropped.
const MOST_OPEN_FILES: usize = 32;

pub(super) struct Entry {
    pub name: Name,
    pub records: u32,
    pub read_only: bool,
    path: PathBuf,
}

pub(super) struct Folder {
    path: PathBuf,
    open: BTreeMap<Name, OpenFile>,
}

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        let open = BTreeMap::new();
        Self { path, open }
    }

    /// The files that match, in name order. Of names that differ only in case, the guest sees one.
    pub fn list(&self, pattern: Name) -> io::Result<Vec<Entry>> {
        let mut entries: Vec<Entry> = (self.path.read_dir()?.flatten())
            .filter_map(|found| Some((Name::from_host(found.file_name().to_str()?)?, found.path())))
            .filter(|(name, path)| name.matches(pattern) && self.contains(path))
            .filter_map(|(name, path)| {
                let metadata = path.metadata().ok().filter(fs::Metadata::is_file)?;
                Some(Entry {
                    name,
                    records: records_in(metadata.len()),
                    read_only: metadata.permissions().readonly(),
                    path,
                })
            })
            .collect();
        entries.sort_by(|a, b| (a.name, &a.path).cmp(&(b.name, &b.path)));
        entries.dedup_by_key(|entry| entry.name);
        Ok(entries)
    }

    fn contains(&self, path: &Path) -> bool {
        let leads_inside =
            || Some(path.canonicalize().ok()?.parent()? == self.path.canonicalize().ok()?);
        !path.is_symlink() || leads_inside() == Some(true)
    }

    fn find(&self, name: Name) -> io::Result<Option<Entry>> {
        Ok(self
            .list(name)?
            .into_iter()
            .find(|entry| entry.name == name))
    }

    /// The file called `name`, opened on first use.
    pub fn file(&mut self, name: Name) -> io::Result<Option<&mut OpenFile>> {
        if !self.open.contains_key(&name)
            && let Some(entry) = self.find(name)?
        {
            let writable = (!entry.read_only)
                .then(|| {
                    File::options()
                        .read(true)
                        .write(true)
                        .open(&entry.path)
                        .ok()
                })
                .flatten();
            let file = OpenFile {
                read_only: writable.is_none(),
                file: writable.map_or_else(|| File::open(&entry.path), Ok)?,
                records: entry.records,
            };
            if self.open.len() >= MOST_OPEN_FILES {
                self.open.clear();
            }
            self.open.insert(name, file);
        }
        Ok(self.open.get_mut(&name))
    }

    /// Makes an empty file. It is false if the name is taken by something that the guest cannot see.
    pub fn create(&mut self, name: Name) -> io::Result<bool> {
        let Some(path) = self.unused_path(name) else {
            return Ok(false);
        };
        File::create_new(path).map(|_| true)
    }

    pub fn remove(&mut self, entry: &Entry) -> io::Result<()> {
        self.open.clear();
        fs::remove_file(&entry.path)
    }

    /// Renames a file. It is false if the name is taken, since the host would drop that file.
    pub fn rename(&mut self, entry: &Entry, name: Name) -> io::Result<bool> {
        match self.unused_path(name) {
            Some(path) if self.find(name)?.is_none() => {
                self.open.clear();
                fs::rename(&entry.path, path).map(|()| true)
            }
            _ => Ok(entry.name == name),
        }
    }

    fn unused_path(&self, name: Name) -> Option<PathBuf> {
        let path = self.path.join(name.to_host()?);
        path.symlink_metadata().is_err().then_some(path)
    }
}

fn records_in(bytes: u64) -> u32 {
    bytes.div_ceil(128).min(MOST_RECORDS.into()) as u32
}

/// Writes go straight to the host, so they survive however the emulator ends.
pub(super) struct OpenFile {
    file: File,
    pub records: u32,
    pub read_only: bool,
}

impl OpenFile {
    /// A host file's last, short record is filled with ^Z, which is where CP/M text ends.
    pub fn read(&mut self, number: u32) -> io::Result<Record> {
        let mut record = [END_OF_TEXT; 128];
        self.file.seek(SeekFrom::Start(u64::from(number) * 128))?;
        let mut found = Vec::with_capacity(128);
        (&self.file).take(128).read_to_end(&mut found)?;
        record[..found.len()].copy_from_slice(&found);
        Ok(record)
    }

    pub fn write(&mut self, number: u32, record: &Record) -> io::Result<()> {
        if number >= self.records {
            // The guest has seen the short last record filled with ^Z, and must again.
            let filler = self.file.seek(SeekFrom::End(0))?.wrapping_neg() % 128;
            self.file
                .write_all(&[END_OF_TEXT; 128][..filler as usize])?;
        }
        self.file.seek(SeekFrom::Start(u64::from(number) * 128))?;
        self.file.write_all(record)?;
        self.records = self.records.max(number + 1);
        Ok(())
    }
}
