//! The host's own file system.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Access, Files, Kind, Metadata, OpenFile, paths};

/// The files of the computer that this runs on.
#[derive(Clone, Copy, Debug, Default)]
pub struct HostFiles;

impl OpenFile for File {
    fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length)
    }
}

impl HostFiles {
    /// Opens a file or a device to add to its end. A missing file is made.
    pub fn append(self, path: &Path) -> io::Result<File> {
        if paths::is_device(path)? {
            return File::options().write(true).open(path);
        }
        paths::require_valid_name(path)?;
        File::options().create(true).append(true).open(path)
    }
}

impl Files for HostFiles {
    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        if paths::is_device(path)? {
            return Ok(Metadata {
                kind: Kind::Stream,
                length: 0,
                is_read_only: false,
                is_link: false,
            });
        }
        let own = path.symlink_metadata()?;
        let is_link = own.is_symlink();
        let found = if is_link { path.metadata()? } else { own };
        let kind = match (found.is_file(), found.is_dir()) {
            (true, _) => Kind::File,
            (_, true) => Kind::Folder,
            _ => Kind::Stream,
        };
        Ok(Metadata {
            kind,
            length: found.len(),
            is_read_only: found.permissions().readonly(),
            is_link,
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let entries = Path::new(".").join(folder).read_dir()?;
        Ok(entries.flatten().map(|entry| entry.file_name()).collect())
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        paths::real(path)
    }

    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        paths::is_device(path)?;
        let file = (File::options().read(true))
            .write(access != Access::Read)
            .create_new(access == Access::Create)
            .open(path)?;
        Ok(Box::new(file))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        match to.symlink_metadata() {
            Ok(_) => Err(io::ErrorKind::AlreadyExists.into()),
            Err(_) => fs::rename(from, to),
        }
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(path)
    }

    fn set_read_only(&self, path: &Path, is_read_only: bool) -> io::Result<()> {
        let mut permissions = path.metadata()?.permissions();
        match is_read_only {
            // The standard library would let everyone write, and not only the owner.
            #[cfg(unix)]
            false => {
                use std::os::unix::fs::PermissionsExt;
                permissions.set_mode(permissions.mode() | 0o200);
            }
            _ => permissions.set_readonly(is_read_only),
        }
        fs::set_permissions(path, permissions)
    }

    fn reserves_device_names(&self) -> bool {
        cfg!(windows)
    }

    fn changed_at(&self, folder: &Path) -> Option<SystemTime> {
        Path::new(".").join(folder).metadata().ok()?.modified().ok()
    }
}
