//! A program's folder or a machine's disks, and what the guest has changed there.

use std::collections::BTreeMap;

use base::files::{Files, MemoryFiles};

use super::Guest;
use crate::api::Error;
use crate::run::most_disks;
use crate::target::Setup;

pub(super) enum Storage {
    Folder {
        files: MemoryFiles,
        /// The files as the caller last had them.
        taken: BTreeMap<String, Vec<u8>>,
    },
    Disks(Box<Setup>),
}

impl Storage {
    pub fn folder(files: MemoryFiles) -> Self {
        let taken = read_all(&files);
        Self::Folder { files, taken }
    }
}

/// A user area's folder is followed by `/` on any host.
fn read_all(files: &MemoryFiles) -> BTreeMap<String, Vec<u8>> {
    let read = |path: std::path::PathBuf| {
        let parts = Vec::from_iter(path.iter().map(|part| part.to_string_lossy()));
        Some((parts.join("/"), files.read(&path).ok()?))
    };
    files.paths().into_iter().filter_map(read).collect()
}

impl Guest {
    /// Hands over what has changed since the last call, by name: a program's files, or a machine's
    /// images in the containers that they came in. Erased files come first, and have no bytes.
    pub fn take_changes(&mut self) -> Vec<(String, Option<Vec<u8>>)> {
        let Storage::Folder { files, taken } = &mut self.storage else {
            let images = self
                .ejected
                .drain(..)
                .chain(self.slices.images.take_changed());
            return images.map(|(name, bytes)| (name, Some(bytes))).collect();
        };
        let old = std::mem::replace(taken, read_all(files));
        let erased = old.keys().filter(|name| !taken.contains_key(*name));
        let written = (taken.iter()).filter(|&(name, bytes)| old.get(name) != Some(bytes));
        (erased.map(|name| (name.clone(), None)))
            .chain(written.map(|(name, bytes)| (name.clone(), Some(bytes.clone()))))
            .collect()
    }

    /// How many disks the machine takes, though its BIOS may serve fewer. A program takes none.
    pub fn drives(&self) -> usize {
        match &self.storage {
            Storage::Disks(setup) => most_disks(setup),
            Storage::Folder { .. } => 0,
        }
    }

    /// Puts an image of any kind in a drive, in place of any other. The boot disk's drive is 0. The
    /// guest cannot be stepped back past this.
    pub fn insert_disk(
        &mut self,
        drive: usize,
        name: &str,
        image: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        self.change_disk(drive, Some((name, image.into())))
    }

    /// Empties a drive. What was written to its disk still comes from [`Guest::take_changes`].
    pub fn eject_disk(&mut self, drive: usize) -> Result<(), Error> {
        self.change_disk(drive, None)
    }

    fn change_disk(&mut self, drive: usize, image: Option<(&str, Vec<u8>)>) -> Result<(), Error> {
        let Storage::Disks(setup) = &self.storage else {
            return Err(base::Error::new("a program has a folder, and no drives for disks").into());
        };
        let (debugger, images) = (&mut self.debugger, &mut self.slices.images);
        debugger.go_to_present();
        self.ejected.extend(images.take_changed());
        let parts = (&**setup, &mut debugger.session.machine, images);
        self.loader.change_disk(parts, drive, image)?;
        if debugger.has_history() {
            debugger.keep_history();
        }
        Ok(())
    }
}
