//! The arguments that name a disk image and its format.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use base::Error;
use base::files::Inputs;
use disk::card::{Slice, may_have_slices};
use disk::{Disk, DiskFormat, DiskdefFiles, ImageFile, Inspection, OpenDisk};
use mkcpm::internal::{FormatName, FormatRequest, Migration, NamedImage, NewImage, Origin, Target};

use super::{refusal, warn};
use crate::commands::arguments;
use crate::files::{self, LockedImage, Outputs};
use crate::report::{self, Failure};

/// Supplied to a disk's name that has none.
pub const DISK_EXTENSIONS: &[&str] = &["dsk", "imd", "img", "td0", "hfe"];

#[derive(clap::Args)]
pub struct DiskChoice {
    /// The disk image: raw, IMD, Teledisk, DSK or HFE
    pub disk: PathBuf,
    #[command(flatten)]
    pub format: FormatChoice,
    /// One of the disks on a card, from 0: RomWBW's slices, or disks of the --diskdef's size
    #[arg(long, value_name = "N", conflicts_with = "target")]
    slice: Option<u32>,
}

/// What has been read of an image file.
enum Part {
    Whole(Vec<u8>),
    Slice(Box<Slice>),
}

#[derive(clap::Args, Default)]
pub struct FormatChoice {
    /// Take the format from this machine, or target folder
    #[arg(short, long, value_name = "NAME", conflicts_with = "diskdef")]
    target: Option<PathBuf>,
    /// Change a setting of that target, such as its disks' density
    #[arg(short = 'D', long, value_name = "NAME=VALUE", value_parser = arguments::definition)]
    #[arg(requires = "target", conflicts_with = "diskdef")]
    define: Vec<(String, u16)>,
    /// Take the format from this cpmtools entry, or from a file that has only one
    #[arg(short = 'f', long, value_name = "NAME")]
    diskdef: Option<String>,
    /// Read cpmtools entries from this file, not from ./diskdefs or cpmtools' own
    #[arg(long, value_name = "FILE")]
    diskdefs: Option<PathBuf>,
}

impl DiskChoice {
    pub fn path(&self) -> Result<PathBuf, Failure> {
        Ok(files::find(&self.disk, DISK_EXTENSIONS)?)
    }

    /// Reads the image, and every format that fits it.
    pub(super) fn inspect(&self) -> Result<(PathBuf, Inspection), Failure> {
        let path = self.path()?;
        let inspection = self.inspect_part(&path, self.read_part(&path)?)?;
        Ok((path, inspection))
    }

    /// Reads the image as sectors. See [`FormatRequest::sectors`].
    pub fn sectors(&self) -> Result<(PathBuf, Disk), Failure> {
        let path = self.path()?;
        let disk = self.sectors_of(&path, self.read_part(&path)?)?;
        Ok((path, disk))
    }

    /// Reads the image for a copy. See [`FormatRequest::sectors_to_copy`].
    pub(super) fn sectors_to_copy(&self) -> Result<(PathBuf, Disk), Failure> {
        let path = self.path()?;
        let disk = match self.read_part(&path)? {
            Part::Whole(bytes) => (self.format).ask(&path, bytes, FormatRequest::sectors_to_copy),
            slice => self.sectors_of(&path, slice),
        }?;
        Ok((path, disk))
    }

    /// Reads the image, and brings it up to date. See [`FormatRequest::migrate`].
    pub(super) fn migrated(&self) -> Result<(PathBuf, Migration), Failure> {
        let path = self.path()?;
        let migration = (self.format).ask(&path, files::read(&path)?, FormatRequest::migrate)?;
        Ok((path, migration))
    }

    /// Reads the image's directory.
    pub(super) fn read(&self) -> Result<(PathBuf, OpenDisk), Failure> {
        let (path, inspection) = self.inspect()?;
        let disk = OpenDisk::new(inspection, Some(path.display().to_string()))?;
        disk.format_warning().into_iter().for_each(warn);
        Ok((path, disk))
    }

    /// Locks the image, and saves the disk that `edit` gives back.
    pub(super) fn change(
        &self,
        edit: impl FnOnce(OpenDisk) -> Result<OpenDisk, Error>,
    ) -> Result<(), Failure> {
        self.rewrite(|path, part| {
            let inspection = self.inspect_part(path, part)?;
            let disk = edit(OpenDisk::new(inspection, Some(path.display().to_string()))?)?;
            Ok((disk.volume().disk().to_bytes(), ()))
        })
    }

    /// The same for a change to its sectors. `edit` also gets the image's name.
    pub fn change_sectors<T>(
        &self,
        edit: impl FnOnce(&mut Disk, &str) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        self.rewrite(|path, part| {
            let mut disk = self.sectors_of(path, part)?;
            let result = edit(&mut disk, &path.display().to_string())?;
            Ok((disk.to_bytes(), result))
        })
    }

    fn rewrite<T>(
        &self,
        edit: impl FnOnce(&Path, Part) -> Result<(Vec<u8>, T), Failure>,
    ) -> Result<T, Failure> {
        super::archive::refuse(self)?;
        let path = self.path()?;
        let mut lock = LockedImage::lock(&path)?;
        let Some(slice) = self.find_slice(&path, || Ok(lock.reader()))? else {
            let (bytes, result) = edit(&path, Part::Whole(lock.read()?))?;
            lock.replace(&bytes)?;
            return Ok(result);
        };
        let (bytes, result) = edit(&path, Part::Slice(slice.clone()))?;
        lock.patch(&(slice.changes(&bytes)).map_err(|error| refusal(&path, error))?)?;
        Ok(result)
    }

    fn read_part(&self, path: &Path) -> Result<Part, Failure> {
        let open = || File::open(path).map_err(|error| Error::io("read", path, &error));
        Ok(match self.find_slice(path, open)? {
            Some(slice) => Part::Slice(slice),
            None => Part::Whole(files::read(path)?),
        })
    }

    fn find_slice<R: Read + Seek>(
        &self,
        path: &Path,
        open: impl FnOnce() -> Result<R, Error>,
    ) -> Result<Option<Box<Slice>>, Failure> {
        let length = path.metadata().map_or(0, |file| file.len());
        if !may_have_slices(length, self.slice) {
            return Ok(None);
        }
        let found = self.format.request().slice(open()?, self.slice);
        let slice = found.map_err(|error| refusal(path, error))?;
        if let Some(Slice { count, format, .. }) = &slice
            && *count > 1
            && self.slice.is_none()
            && self.format.diskdef.is_none()
        {
            let (path, format) = (path.display(), &format.name);
            report::note(format!(
                "{path} has {count} slices of format {format}; this is slice 0, and --slice chooses another"
            ));
        }
        Ok(slice.map(Box::new))
    }

    fn inspect_part(&self, path: &Path, part: Part) -> Result<Inspection, Failure> {
        match part {
            Part::Whole(bytes) => self.format.ask(path, bytes, FormatRequest::inspect),
            Part::Slice(slice) => {
                let name = path.display().to_string();
                Ok((self.format.request()).inspect_slice(&slice, &name, &mut warn)?)
            }
        }
    }

    fn sectors_of(&self, path: &Path, part: Part) -> Result<Disk, Failure> {
        match part {
            Part::Whole(bytes) => self.format.sectors(path, bytes),
            Part::Slice(slice) => slice.disk().map_err(|error| refusal(path, error)),
        }
    }
}

impl FormatChoice {
    /// See [`FormatRequest::sectors`].
    pub fn sectors(&self, path: &Path, bytes: Vec<u8>) -> Result<Disk, Failure> {
        self.ask(path, bytes, FormatRequest::sectors)
    }

    /// The target that `--target` names.
    pub fn target(&self) -> Result<Option<Target>, Error> {
        let open = |typed: &PathBuf| Target::open(&Inputs::host(), typed);
        self.target.as_ref().map(open).transpose()
    }

    /// The formats that `--target` or `--diskdef` allows, the usual one first.
    pub fn named(&self) -> Result<Vec<DiskFormat>, Failure> {
        Ok(self.request().formats()?)
    }

    /// Writes a new image along with `outputs`, and says so if an old one is kept. The `format` is
    /// found by inspection if it is not given.
    pub fn write_image(
        &self,
        outputs: Outputs,
        path: &Path,
        bytes: &[u8],
        origin: Origin,
        format: Option<&DiskFormat>,
    ) -> Result<(), Failure> {
        let image = NewImage {
            path,
            bytes,
            origin,
            format,
            request: &self.request(),
        };
        image.write(outputs)?.into_iter().for_each(report::note);
        Ok(())
    }

    /// Calls one of [`FormatRequest`]'s methods on the bytes of the image at `path`.
    pub(super) fn ask<T>(
        &self,
        path: &Path,
        bytes: Vec<u8>,
        method: impl FnOnce(&FormatRequest, NamedImage, &mut dyn FnMut(Error)) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        let image = ImageFile::parse(bytes).map_err(|error| refusal(path, error))?;
        let name = path.display().to_string();
        let file = NamedImage {
            image: &image,
            name: Some(&name),
        };
        Ok(method(&self.request(), file, &mut warn)?)
    }

    fn request(&self) -> FormatRequest {
        let target =
            (self.target.clone()).map(|name| FormatName::Target(name, self.define.clone()));
        FormatRequest {
            inputs: Inputs::host(),
            name: target.or(self.diskdef.clone().map(FormatName::Diskdef)),
            diskdefs: (self.diskdefs.clone()).map_or(DiskdefFiles::Usual, DiskdefFiles::Named),
        }
    }
}
