//! A disk image that one command has open for changing.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::lock::{self, Purpose};
use super::staged::{Durability, Staged};
use super::{native, read_bounded};
use crate::{Error, Result};

/// A drive writes this much whole or not at all.
const SECTOR: u64 = 512;

/// An image that no other cpmforge command can change for as long as this value lives.
#[derive(Debug)]
pub struct LockedImage {
    path: PathBuf,
    file: File,
}

impl LockedImage {
    /// Locks the image. A second writer is refused, not made to wait.
    pub fn lock(path: &Path) -> Result<Self> {
        let failed = |error| Error::io("change", path, &error);
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Err(failed(io::Error::other("it is not a regular file")));
        }
        if metadata.permissions().readonly() {
            return Err(failed(io::Error::other("it is read-only")));
        }
        let file = lock::open(path, Purpose::Change)?;
        let path = path.to_owned();
        Ok(Self { path, file })
    }

    /// Locks the image and reads it.
    pub fn open(path: &Path) -> Result<(Self, Vec<u8>)> {
        let image = Self::lock(path)?;
        let bytes = image.read()?;
        Ok((image, bytes))
    }

    /// All of the image, up to the limit for an input.
    pub fn read(&self) -> Result<Vec<u8>> {
        let mut file = &self.file;
        let length = (file.rewind().and_then(|()| file.metadata()))
            .map_err(|error| Error::io("read", &self.path, &error))?
            .len();
        read_bounded(file, length, &self.path)
    }

    /// The image, for reading a part of it.
    pub fn reader(&self) -> impl Read + Seek {
        &self.file
    }

    /// Replaces the whole image in one step, keeping the lock, the permissions and any link.
    pub fn replace(&mut self, bytes: &[u8]) -> Result<()> {
        self.adopt(Staged::new(&self.path, bytes, Durability::Synced)?)
    }

    /// Writes each of `changes` at its offset, all in one step. Unless they lie in one sector, that
    /// takes a copy of the file, which is made a piece at a time and keeps its holes.
    pub fn patch(&mut self, changes: &[(u64, &[u8])]) -> Result<()> {
        let failed = |error| Error::io("write", &self.path, &error);
        let length = self.file.metadata().map_err(failed)?.len();
        let is_in_sector = |offset: u64, bytes: &[u8]| {
            offset + bytes.len() as u64 <= length.min(offset - offset % SECTOR + SECTOR)
        };
        match *changes {
            [] => Ok(()),
            [(offset, bytes)] if is_in_sector(offset, bytes) => {
                (write_at(&self.file, offset, bytes).and_then(|()| self.file.sync_data()))
                    .map_err(failed)
            }
            _ => self.adopt(Staged::large(&self.path, |new| {
                copy(&self.file, new, length)?;
                (changes.iter()).try_for_each(|&(offset, bytes)| write_at(new, offset, bytes))
            })?),
        }
    }

    fn adopt(&mut self, (staged, new): (Staged, Option<File>)) -> Result<()> {
        match new {
            Some(new) => lock::replace(&mut self.file, &self.path, new, || staged.put_in_place()),
            None => staged.put_in_place(),
        }
    }

    /// Writes one sector in place, as a drive does, so that it survives a killed emulator.
    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        write_at(&self.file, offset, bytes).map_err(|error| Error::io("write", &self.path, &error))
    }
}

fn write_at(mut file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}

/// Long runs of zeros become holes, so a sparse file stays so on a host that cannot find its holes.
fn copy(mut from: &File, to: &File, length: u64) -> io::Result<()> {
    const PIECE: usize = 256 << 10;
    if native::clone(from, to) {
        return Ok(());
    }
    to.set_len(length)?;
    let (mut buffer, zeros, mut done) = (vec![0; PIECE], vec![0; PIECE], 0);
    while done < length {
        let data = native::next_data(from, done..length);
        from.seek(SeekFrom::Start(data.start))?;
        for offset in data.clone().step_by(PIECE) {
            let piece = &mut buffer[..(data.end - offset).min(PIECE as u64) as usize];
            from.read_exact(piece)?;
            if !zeros.starts_with(piece) {
                write_at(to, offset, piece)?;
            }
        }
        done = data.end;
    }
    Ok(())
}
