//! One user's files on one drive.
//!
//! The folder's names are read once and kept in order, so that a call does not slow with their
//! number. They are read again when the folder's time shows that another program has changed it.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use base::cpm::FileName;
use base::files::{Access, Files, Kind, is_windows_device};

use super::record_file::{RECORD_BYTES, RecordFile};
use crate::host::fcb::{MOST_RECORDS, StoredName};

/// CP/M programs need not close what they only read, so older handles are dropped.
const MOST_OPEN_FILES: usize = 32;

#[derive(Clone)]
pub struct ListedFile {
    pub name: FileName,
    pub stored_name: StoredName,
    pub records: u32,
    host_name: String,
}

pub struct Directory {
    files: Arc<dyn Files>,
    path: PathBuf,
    /// The host has a place for the read-only bit alone, so the others last only for the run.
    attributes: BTreeMap<FileName, StoredName>,
    /// Each name that a guest could use, with the host's spelling.
    names: BTreeSet<(FileName, String)>,
    /// The folder's time when `names` was last right, once it has been read.
    read_at: Option<Option<SystemTime>>,
    /// The path is taken by a file or a link.
    is_blocked: bool,
    open: BTreeMap<FileName, RecordFile>,
}

/// A file's position is in the guest's FCB, so the clone can open the files again.
impl Clone for Directory {
    fn clone(&self) -> Self {
        self.on(self.files.clone())
    }
}

/// Finding files.
impl Directory {
    pub(super) fn new(files: Arc<dyn Files>, path: PathBuf) -> Self {
        Self {
            files,
            path,
            attributes: BTreeMap::new(),
            names: BTreeSet::new(),
            read_at: None,
            is_blocked: false,
            open: BTreeMap::new(),
        }
    }

    pub(super) fn on(&self, files: Arc<dyn Files>) -> Self {
        Self {
            attributes: self.attributes.clone(),
            ..Self::new(files, self.path.clone())
        }
    }

    fn guest_name(&self, host_name: &str) -> Option<FileName> {
        (FileName::from_escaped_device(host_name).filter(|_| self.files.reserves_device_names()))
            .or_else(|| FileName::from_host(host_name))
    }

    /// The host's name for a new file, if it can have one. Windows gets `%41UX.ASM` for `AUX.ASM`.
    pub fn host_name(&self, name: FileName) -> Option<String> {
        let mut host_name = name.to_host()?;
        if self.files.reserves_device_names() && is_windows_device(&host_name) {
            host_name = name.on_host();
        }
        (self.guest_name(&host_name) == Some(name)).then_some(host_name)
    }

    fn refresh(&mut self) -> io::Result<()> {
        let time = self.files.changed_at(&self.path);
        if self.read_at == Some(time) {
            return Ok(());
        }
        self.is_blocked = (self.files.metadata(&self.path))
            .is_ok_and(|found| found.kind != Kind::Folder || found.is_link);
        let host_names = match self.files.list(&self.path) {
            _ if self.is_blocked => Vec::new(),
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            listed => listed?,
        };
        self.names = (host_names.into_iter())
            .filter_map(|host_name| host_name.into_string().ok())
            .filter_map(|host_name| Some((self.guest_name(&host_name)?, host_name)))
            .collect();
        self.read_at = Some(time);
        Ok(())
    }

    /// The first file, in name order and past `after`, that matches. Of names that differ only in
    /// case, the guest sees one.
    pub fn next(
        &mut self,
        pattern: FileName,
        after: Option<FileName>,
    ) -> io::Result<Option<ListedFile>> {
        self.refresh()?;
        let fixed = pattern.0.iter().take_while(|&&byte| byte != b'?').count();
        let mut lowest = pattern;
        lowest.0[fixed..].fill(0);
        let start = (lowest.max(after.unwrap_or(lowest)), String::new());
        let found = (self.names.range(start..))
            .take_while(|(name, _)| name.0[..fixed] == pattern.0[..fixed])
            .filter(|(name, _)| name.matches(pattern) && Some(*name) != after)
            .find_map(|(name, host_name)| self.describe(*name, host_name));
        Ok(match after {
            None => found.or_else(|| self.find_unlisted(pattern)),
            Some(_) => found,
        })
    }

    /// A folder's time is coarse, and may not show a file that has only just come.
    fn find_unlisted(&mut self, name: FileName) -> Option<ListedFile> {
        let upper = self.host_name(name).filter(|_| !self.is_blocked)?;
        let file = (self.describe(name, &upper))
            .or_else(|| self.describe(name, &upper.to_ascii_lowercase()))?;
        self.names.insert((name, file.host_name.clone()));
        Some(file)
    }

    fn describe(&self, name: FileName, host_name: &str) -> Option<ListedFile> {
        let path = self.path.join(host_name);
        let metadata = self.files.metadata(&path).ok()?;
        let is_inside = !metadata.is_link || self.leads_inside(&path);
        let stored_name = (self.attributes.get(&name).copied()).unwrap_or(StoredName(name.0));
        (metadata.kind == Kind::File && is_inside).then(|| ListedFile {
            name,
            stored_name: stored_name.with_read_only(metadata.is_read_only),
            records: (metadata.length.div_ceil(RECORD_BYTES)).min(MOST_RECORDS.into()) as u32,
            host_name: host_name.to_owned(),
        })
    }

    fn leads_inside(&self, link: &Path) -> bool {
        match (self.files.real_path(link), self.files.real_path(&self.path)) {
            (Ok(target), Ok(folder)) => target.parent() == Some(&folder),
            _ => false,
        }
    }

    /// All the files that match, in name order.
    pub fn list(&mut self, pattern: FileName) -> io::Result<Vec<ListedFile>> {
        let mut found: Vec<ListedFile> = Vec::new();
        while let Some(file) = self.next(pattern, found.last().map(|last| last.name))? {
            found.push(file);
        }
        Ok(found)
    }

    /// The file with just this name.
    pub fn find(&mut self, name: FileName) -> io::Result<Option<ListedFile>> {
        Ok(self.next(name, None)?.filter(|file| file.name == name))
    }

    /// The same, opened on first use.
    pub fn file(&mut self, name: FileName) -> io::Result<Option<&mut RecordFile>> {
        if !self.open.contains_key(&name)
            && let Some(listed) = self.find(name)?
        {
            let open = |access| (self.files).open(&self.path.join(&listed.host_name), access);
            let may_write = !listed.stored_name.is_read_only();
            let writable = may_write.then(|| open(Access::Change).ok()).flatten();
            let file = RecordFile {
                read_only: writable.is_none(),
                file: writable.map_or_else(|| open(Access::Read), Ok)?,
                records: listed.records,
            };
            if self.open.len() >= MOST_OPEN_FILES {
                self.release_all();
            }
            self.open.insert(name, file);
        }
        Ok(self.open.get_mut(&name))
    }

    /// Drops a file's handle, since another program may have replaced the file.
    pub fn release(&mut self, name: FileName) {
        self.open.remove(&name);
    }

    pub(super) fn release_all(&mut self) {
        self.open.clear();
    }
}

/// Changing files.
impl Directory {
    /// Makes an empty file. It is false if the name is taken, or is none that the host can hold.
    pub fn create(&mut self, name: FileName) -> io::Result<bool> {
        let Some(host_name) = self.host_name(name) else {
            return Ok(false);
        };
        self.refresh()?;
        if self.is_blocked {
            let path = self.path.display();
            return Err(io::Error::other(format!(
                "its user area is the folder {path}, and a file or a link has that name"
            )));
        }
        if !self.files.is_folder(&self.path) {
            unless_taken(self.files.create_folder(&self.path))?;
        }
        let is_made = unless_taken(self.files.open(&self.path.join(&host_name), Access::Create))?;
        if is_made {
            self.note_change(name);
            self.names.insert((name, host_name));
        }
        Ok(is_made)
    }

    pub fn remove(&mut self, file: &ListedFile) -> io::Result<()> {
        self.release(file.name);
        self.files.remove(&self.path.join(&file.host_name))?;
        self.note_change(file.name);
        self.names.remove(&(file.name, file.host_name.clone()));
        Ok(())
    }

    /// Renames a file. It is false if the name is taken, since the host would drop that file.
    pub fn rename(&mut self, file: &ListedFile, name: FileName) -> io::Result<bool> {
        let (Some(host_name), None) = (self.host_name(name), self.find(name)?) else {
            return Ok(file.name == name);
        };
        self.release(file.name);
        let [from, to] = [&file.host_name, &host_name].map(|name| self.path.join(name));
        let is_renamed = unless_taken(self.files.rename(&from, &to))?;
        if is_renamed {
            self.note_change(file.name);
            self.note_change(name);
            self.names.remove(&(file.name, file.host_name.clone()));
            self.names.insert((name, host_name));
        }
        Ok(is_renamed)
    }

    /// A name has come or gone by the guest's own doing, which needs no new reading.
    fn note_change(&mut self, name: FileName) {
        self.release(name);
        self.attributes.remove(&name);
        self.read_at = Some(self.files.changed_at(&self.path));
    }

    /// Gives the file `name` the attribute bits of `wanted`.
    pub fn set_attributes(&mut self, name: FileName, wanted: StoredName) -> io::Result<()> {
        let Some(file) = self.find(name)? else {
            return Ok(());
        };
        if file.stored_name.is_read_only() != wanted.is_read_only() {
            self.release(name);
            (self.files).set_read_only(&self.path.join(file.host_name), wanted.is_read_only())?;
        }
        match wanted.for_name(name).with_read_only(false) {
            stored if stored.0 == name.0 => self.attributes.remove(&name),
            stored => self.attributes.insert(name, stored),
        };
        Ok(())
    }
}

fn unless_taken<T>(result: io::Result<T>) -> io::Result<bool> {
    match result {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        other => other.map(|_| true),
    }
}
