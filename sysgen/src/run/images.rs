//! The images behind a machine's drives, in files or in memory, which keep what the guest writes.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use base::files::{Access, Kind, LockedImage, Outputs, is_in_use};
use base::{Error, Result};
use disk::medium::Medium;
use disk::{Container, Disk, DiskFormat};
use emu80::internal::Machine;

use super::Loader;

/// A file that records its tracks can only be rewritten whole, so its changes are gathered for up to this long.
const LONGEST_UNSAVED: Duration = Duration::from_millis(200);

/// An image file that has been read, and locked if the guest may change it.
pub(super) struct OpenedImage {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// Where the guest's writes are kept, if anywhere.
    store: Option<Store>,
    is_protected: bool,
    is_scratch: bool,
}

enum Store {
    File {
        lock: LockedImage,
        /// The length of a raw file, which may be short of the whole disk.
        length: u64,
        unsaved_since: Option<Instant>,
    },
    #[cfg_attr(not(feature = "emulator"), allow(dead_code))]
    Memory { is_changed: bool },
}

impl OpenedImage {
    /// One whose changes are handed over by [`KeptImages::take_changed`].
    #[cfg(feature = "emulator")]
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            store: Some(Store::Memory { is_changed: false }),
            is_scratch: false,
            ..Self::scratch(name.into(), bytes)
        }
    }

    /// One whose changes are thrown away.
    pub fn scratch(path: PathBuf, bytes: Vec<u8>) -> Self {
        Self {
            path,
            bytes,
            store: None,
            is_protected: false,
            is_scratch: true,
        }
    }
}

impl Loader {
    /// A read-only file is a write-protected diskette. The writes to a scratch one are thrown away.
    pub(super) fn open_image(&mut self, path: PathBuf, is_scratch: bool) -> Result<OpenedImage> {
        let files = self.inputs.files();
        let is_protected = !is_scratch
            && files.metadata(&path).is_ok_and(|file| {
                let is_refused =
                    || (files.open(&path, Access::Change)).is_err_and(|e| !is_in_use(&e));
                file.kind == Kind::File && (file.is_read_only || is_refused())
            });
        let (lock, bytes) = match is_scratch || is_protected {
            true => (None, self.inputs.read(&path)?),
            false => {
                self.locked.push(path.clone());
                LockedImage::open(&path).map(|(lock, bytes)| (Some(lock), bytes))?
            }
        };
        if is_protected {
            let path = path.display();
            (self.notes).push(format!(
                "{path} is read-only, so the disk is write protected"
            ));
        }
        let store = lock.map(|lock| Store::File {
            lock,
            length: bytes.len() as u64,
            unsaved_since: None,
        });
        Ok(OpenedImage {
            path,
            bytes,
            store,
            is_protected,
            is_scratch,
        })
    }

    /// Says so if the image is of a kind in which a guest's writes cannot be saved.
    pub(super) fn note_unwritable(&mut self, image: &OpenedImage, disk: &Disk) {
        if let Err(cause) = disk.image().require_writable()
            && image.store.is_some()
        {
            let (path, cause) = (image.path.display(), cause.message());
            (self.notes).push(format!("{path} is write protected: {cause}"));
        }
    }

    /// Makes the file for an unformatted medium. It holds empty sectors until they are written.
    pub(super) fn create_image(
        &mut self,
        path: &Path,
        format: &DiskFormat,
    ) -> Result<(OpenedImage, Disk)> {
        if path.symlink_metadata().is_ok() {
            let words = format!(
                "{} exists, and a blank disk would replace it",
                path.display()
            );
            return Err(Error::new(words).help("choose a new name, or remove the file"));
        }
        let in_file = |error: Error| error.in_file(path.display());
        let empty = Disk::blank(format).and_then(|disk| disk.export(Container::for_path(path)));
        let mut outputs = Outputs::default();
        outputs.add_only_copy(path, &empty.map_err(in_file)?)?;
        outputs.commit()?;
        let image = self.open_image(path.to_owned(), false)?;
        let disk = Disk::open(image.bytes.clone(), format).map_err(in_file)?;
        Ok((image, disk))
    }
}

struct KeptImage {
    drive: usize,
    path: PathBuf,
    disk: Disk,
    store: Store,
}

/// The images in which a guest's writes are kept. Files are locked for as long as this lives.
#[derive(Default)]
pub struct KeptImages(Vec<KeptImage>);

impl KeptImages {
    /// Gives the medium for a drive, whose changes will go to the image.
    pub(super) fn attach(&mut self, drive: usize, image: OpenedImage, disk: Disk) -> Medium {
        let mut medium = disk.to_medium();
        medium.protected = !image.is_scratch && (medium.protected || image.is_protected);
        self.0.extend(image.store.map(|store| KeptImage {
            drive,
            path: image.path,
            disk,
            store,
        }));
        medium
    }

    /// Writes what the guest has changed. Unless it `is_urgent`, a whole file may wait a moment.
    pub fn save(&mut self, machine: &mut Machine, is_urgent: bool) -> Result<()> {
        let mut result = Ok(());
        for image in &mut self.0 {
            let medium = machine.drive_mut(image.drive);
            let taken = medium.map_or(Ok(()), |medium| image.take_changes(medium));
            result = result.and(taken).and(image.rewrite(is_urgent));
        }
        result
    }
}

#[cfg(feature = "emulator")]
impl KeptImages {
    /// The name and the bytes of each image in memory that has changed since it was last taken.
    pub(crate) fn take_changed(&mut self) -> Vec<(String, Vec<u8>)> {
        let take = |image: &mut KeptImage| match &mut image.store {
            Store::Memory { is_changed } => std::mem::take(is_changed)
                .then(|| (image.path.display().to_string(), image.disk.to_bytes())),
            Store::File { .. } => None,
        };
        self.0.iter_mut().filter_map(take).collect()
    }

    /// Whether a drive other than this one has an image of that name.
    pub(super) fn is_elsewhere(&self, name: &str, drive: usize) -> bool {
        (self.0.iter()).any(|image| image.drive != drive && image.path == Path::new(name))
    }

    pub(super) fn detach(&mut self, drive: usize) {
        self.0.retain(|image| image.drive != drive);
    }
}

impl KeptImage {
    fn take_changes(&mut self, medium: &mut Medium) -> Result<()> {
        let mut result = Ok(());
        // Backwards, so that a kill in between never leaves a directory that names unwritten data.
        for change in medium.take_changes().into_iter().rev() {
            let sectors = match self.disk.apply(medium, change) {
                Ok(sectors) => sectors,
                Err(error) => {
                    result = Err(error.in_file(self.path.display()));
                    continue;
                }
            };
            let (lock, length, unsaved_since) = match &mut self.store {
                Store::File {
                    lock,
                    length,
                    unsaved_since,
                } => (lock, *length, unsaved_since),
                Store::Memory { is_changed } => {
                    *is_changed = true;
                    continue;
                }
            };
            let mut is_saved = !sectors.is_empty();
            for sector in sectors {
                match self.disk.raw_offset(sector).zip(self.disk.stored(sector)) {
                    Some((offset, bytes)) if offset + bytes.len() as u64 <= length => {
                        lock.write_at(offset, bytes)?;
                    }
                    _ => is_saved = false,
                }
            }
            if !is_saved {
                unsaved_since.get_or_insert_with(Instant::now);
            }
        }
        result
    }

    fn rewrite(&mut self, is_urgent: bool) -> Result<()> {
        let is_due = |since: &Instant| is_urgent || since.elapsed() >= LONGEST_UNSAVED;
        if let Store::File {
            lock,
            length,
            unsaved_since,
        } = &mut self.store
            && unsaved_since.as_ref().is_some_and(is_due)
        {
            let bytes = self.disk.to_bytes();
            lock.replace(&bytes)?;
            (*length, *unsaved_since) = (bytes.len() as u64, None);
        }
        Ok(())
    }
}
