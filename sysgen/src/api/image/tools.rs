//! What `mkcpm info`, `check`, `get` and `put` do to a [`DiskImage`].

use std::path::Path;

use base::cpm::LAST_USER;
use base::diagnostic::Diagnostic;
use base::refuse;
use disk::{Attributes, CopyMode, Import, Sector, Selection};

use super::{DiskFile, DiskImage, Error, Extracted};
use crate::description::describe;

/// These need the `containers` feature.
impl DiskImage {
    /// What `mkcpm info` prints, as labels and text for people: the container, the format and what
    /// decided it, the system and the free space. A label may come more than once.
    pub fn description(&self) -> Vec<(&'static str, String)> {
        describe(self.disk.volume(), &self.evidence)
    }

    /// What `mkcpm check` finds: an error where a file is at risk, and a warning where none is.
    pub fn check(&self) -> Vec<Diagnostic> {
        let problems = self.disk.volume().check().into_iter();
        let format = self.disk.format_warning().map(base::Error::into_warning);
        (format.into_iter().chain(problems.map(Diagnostic::from))).collect()
    }

    /// The first reason why one of its [`files`](Self::files) cannot be read whole.
    pub fn fault(&self, file: &DiskFile) -> Option<String> {
        let volume = self.disk.volume();
        volume.fault(volume.file(file.user, &file.stored_name)?)
    }

    /// Every sector of its format, by cylinder, side and number.
    pub fn sectors(&self) -> Vec<Sector> {
        self.disk.volume().sector_map()
    }

    /// Copies some of its [`files`](Self::files), with what is left of any that are damaged. If
    /// they are of several users, all but user 0 get a folder.
    pub fn extract(&self, files: &[DiskFile], mode: CopyMode) -> Result<Extracted, Error> {
        let extraction = self.disk.extract(&selection(files))?;
        Ok(Extracted::new(&extraction, mode, self.lack(files)))
    }

    /// The same, but archives and packed files are unpacked.
    pub fn extract_unpacked(&self, files: &[DiskFile], mode: CopyMode) -> Result<Extracted, Error> {
        let extraction = self.disk.extract_unpacked(&selection(files))?;
        Ok(Extracted::new(&extraction, mode, self.lack(files)))
    }

    /// Whoever asks for every file is told if the directory may have lost some.
    fn lack(&self, files: &[DiskFile]) -> Option<base::Error> {
        let is_all = files.len() == self.disk.volume().files().len();
        is_all.then(|| self.disk.require_all_listed().err())?
    }

    /// Stores host files, each a name and its bytes, as `mkcpm put` does: a long name is cut, and a
    /// file of the same name is replaced. It gives a note of each such thing.
    pub fn add(
        &mut self,
        files: &[(&str, &[u8])],
        user: u8,
        mode: CopyMode,
    ) -> Result<Vec<Diagnostic>, Error> {
        if user > LAST_USER {
            refuse!("there is no user {user}: the last is {LAST_USER}");
        }
        let import =
            |&(name, bytes): &(&str, &[u8])| Import::new(Path::new(name), bytes.into(), mode);
        let files: Vec<_> = files.iter().map(import).collect::<Result<_, _>>()?;
        Import::require_distinct(&files)?;
        let (disk, notes) =
            (self.disk.clone()).put(&files, user, Attributes::default(), self.force)?;
        self.accept(disk)?;
        let note = |text| base::Error::new(text).into_note();
        Ok(notes.into_iter().map(note).collect())
    }

    /// Erases just these of its [`files`](Self::files), whatever characters their names have.
    pub fn erase(&mut self, files: &[DiskFile]) -> Result<(), Error> {
        self.accept(self.disk.clone().remove(&selection(files), self.force)?)
    }
}

fn selection(files: &[DiskFile]) -> Selection {
    Selection::of(files.iter().map(|file| (file.user, file.stored_name)))
}
