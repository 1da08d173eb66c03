//! A disk image and the files on it.

#[cfg(feature = "containers")]
mod archive;
#[cfg(feature = "containers")]
mod copies;
#[cfg(feature = "containers")]
mod inspector;
#[cfg(feature = "containers")]
mod tools;

use std::path::Path;
use std::sync::Arc;

use base::cpm::{Date, FileName, LAST_USER};
use base::diagnostic::Diagnostic;
use base::files::Inputs;
use base::{did_you_mean, refuse};
use disk::{Attributes, CopyMode, Diskdef, DiskdefFiles, ImageFile, Import, OpenDisk, Selection};
use disk::{Inspection, card::Slice, catalogue, catalogued};

use super::Error;
use crate::format_choice::{FormatName, FormatRequest, NamedImage};
use crate::sources::target_names;
use crate::target::known_formats;

#[cfg(feature = "containers")]
pub use {
    archive::{Archive, ArchiveFile},
    copies::{Extracted, HostFile},
    inspector::{Container, Converted, Doubt, Inspected, Inspector},
};

/// A disk image in memory, whose files can be read and changed under the rules of `mkcpm get`,
/// `put` and `rm`. It is raw or IMD or, with the `containers` feature, Teledisk, DSK or HFE.
///
/// A name is `NAME.EXT` in any case for user 0, or `3:NAME.EXT` for another user. A change that
/// fails leaves the image as it was.
///
/// ```
/// # let mut generator = mkcpm::Generator::new();
/// # let bytes = generator.target("imsai").bare(true).verify(false).generate()?.image();
/// // let bytes = std::fs::read("imsai-48k.dsk")?;
/// let mut disk = mkcpm::DiskImage::open(bytes)?;
/// disk.put("HELLO.COM", [0xC9])?;
/// disk.put_text("3:NOTES.TXT", "one\ntwo\n")?;
/// assert_eq!(disk.get("3:notes.txt")?, b"one\r\ntwo\r\n\x1A");
///
/// disk.remove("*:*.TXT")?;
/// let names: Vec<_> = disk.files().iter().map(|file| file.to_string()).collect();
/// assert_eq!(names, ["HELLO.COM"]);
/// assert_eq!(disk.image().len(), 256_256);
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DiskImage {
    disk: OpenDisk,
    force: bool,
    /// What decided the format.
    #[cfg_attr(not(feature = "containers"), allow(dead_code))]
    evidence: Vec<String>,
    card: Option<Card>,
}

/// The card that a disk is one slice of, as it was opened.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "containers"), allow(dead_code))]
struct Card {
    bytes: Arc<Vec<u8>>,
    slice: Slice,
}

impl DiskImage {
    /// Finds the format by inspection, among those that are built in; no `diskdefs` file is read.
    /// If several fit, it opens only when all give the same files, and cannot be changed.
    pub fn open(image: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::open_with(image.into(), None)
    }

    /// Opens an image in the format of a built-in target or a target folder, in the built-in
    /// format of that name, or in that of a `diskdefs` file with one entry.
    ///
    /// ```
    /// let blank = vec![0xE5; 256_256];
    /// let disk = mkcpm::DiskImage::open_as(blank, "imsai")?;
    /// assert_eq!(disk.format(), "ibm-3740");
    /// # Ok::<(), mkcpm::Error>(())
    /// ```
    pub fn open_as(image: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Self, Error> {
        let name = format_name(&Inputs::host(), name.as_ref())?;
        Self::open_with(image.into(), Some(name))
    }

    fn open_with(bytes: Vec<u8>, name: Option<FormatName>) -> Result<Self, Error> {
        let request = FormatRequest {
            inputs: Inputs::host(),
            name,
            diskdefs: DiskdefFiles::None,
        };
        let file = NamedImage {
            image: &ImageFile::parse(bytes)?,
            name: None,
        };
        // Only a `diskdefs` file gives warnings.
        Ok(Self::new(request.inspect(file, &mut drop)?, None, None)?)
    }

    fn new(inspection: Inspection, name: Option<String>, card: Option<Card>) -> base::Result<Self> {
        Ok(Self {
            evidence: inspection.evidence.clone(),
            disk: OpenDisk::new(inspection, name)?,
            force: false,
            card,
        })
    }

    /// The name of its format, such as `ibm-3740`.
    pub fn format(&self) -> &str {
        &self.disk.volume().format().name
    }

    /// Warnings that [`files`](Self::files) may not be all: a doubtful format, a damaged directory.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let warnings = [self.disk.format_warning(), self.disk.damage_warning()];
        let warnings = warnings.into_iter().flatten();
        warnings.map(base::Error::into_warning).collect()
    }

    /// Every file, by user and then by name.
    pub fn files(&self) -> Vec<DiskFile> {
        let volume = self.disk.volume();
        let files = volume.files().map(|file| DiskFile {
            user: file.user,
            name: file.name.to_string(),
            stored_name: file.name,
            length: volume.length(file),
            date: volume.date(file),
            attributes: file.attributes,
        });
        files.collect()
    }

    /// One file's bytes as they are stored. A damaged file is an error.
    pub fn get(&self, name: &str) -> Result<Vec<u8>, Error> {
        match self.disk.select(&Selection::parse(&[name], Some(0))?)?[..] {
            [file] => Ok(self.disk.volume().read(file.user, &file.name)?),
            ref files => {
                let message = format!("{name} names {} files, not one", files.len());
                Err(base::Error::new(message).into())
            }
        }
    }

    /// Stores bytes as they are, in place of any file of that name.
    pub fn put(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        self.store(name, bytes.into(), CopyMode::Binary)
    }

    /// The same for text, which gets CP/M's line ends and its closing Ctrl-Z.
    pub fn put_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.store(name, text.into(), CopyMode::Text)
    }

    fn store(&mut self, text: &str, bytes: Vec<u8>, mode: CopyMode) -> Result<(), Error> {
        let (user, name) = text.split_once(':').unwrap_or(("0", text));
        let Ok(user @ ..=LAST_USER) = user.parse() else {
            refuse!("in {text}, the colon must follow a user from 0 to {LAST_USER}");
        };
        let file = Import::named(Path::new(text), FileName::parse(name)?, bytes, mode);
        let (disk, _) =
            (self.disk.clone()).put(&[file], user, Attributes::default(), self.force)?;
        self.accept(disk)
    }

    /// Takes a changed disk, unless it would harm the rest of its card.
    fn accept(&mut self, disk: OpenDisk) -> Result<(), Error> {
        if let Some(card) = &self.card {
            card.slice.changes(&disk.volume().disk().to_bytes())?;
        }
        self.disk = disk;
        Ok(())
    }

    /// Erases the files that `pattern` names, which may have `?` and `*`, and `*:` for every user.
    /// It is an error if there are none.
    pub fn remove(&mut self, pattern: &str) -> Result<(), Error> {
        let selection = Selection::parse(&[pattern], Some(0))?;
        self.accept(self.disk.clone().remove(&selection, self.force)?)
    }

    /// Lets later changes replace and erase read-only files.
    pub fn force(&mut self, force: bool) -> &mut Self {
        self.force = force;
        self
    }

    /// The image with every change, as the kind of file that was opened. For a slice, that is the
    /// whole card.
    pub fn image(&self) -> Vec<u8> {
        let disk = self.disk.volume().disk().to_bytes();
        match &self.card {
            Some(card) => card.slice.put_back(&disk, &card.bytes),
            None => disk,
        }
    }
}

/// A built-in target comes first, then a format, and then a file or a folder.
fn format_name(inputs: &Inputs, name: &Path) -> Result<FormatName, base::Error> {
    let text = name.to_string_lossy();
    let (targets, as_target) = (target_names(), FormatName::Target(name.into(), Vec::new()));
    if targets
        .iter()
        .any(|known| known.eq_ignore_ascii_case(&text))
    {
        return Ok(as_target);
    }
    let formats: Vec<_> = (Diskdef::built_in().into_iter().map(|entry| entry.name))
        .chain(known_formats().into_iter().map(|format| format.name))
        .chain(catalogue().iter().map(|known| known.format.name.clone()))
        .collect();
    if catalogued(&text).is_some()
        || formats
            .iter()
            .any(|known| known.eq_ignore_ascii_case(&text))
    {
        return Ok(FormatName::Diskdef(text.into()));
    }
    if inputs.files().is_file(name) && name.extension().is_none_or(|kind| kind != "toml") {
        return Ok(FormatName::Diskdef(text.into()));
    }
    if inputs.files().metadata(name).is_ok() {
        return Ok(as_target);
    }
    let mut known: Vec<_> = formats.iter().map(String::as_str).chain(targets).collect();
    known.sort_unstable();
    known.dedup();
    let error = base::Error::new(format!("there is no target or format `{text}`"));
    Err(error.help(did_you_mean(&text, &known)))
}

/// A file in a [`DiskImage`]'s directory. `Display` gives the name that [`DiskImage::get`] takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiskFile {
    user: u8,
    name: String,
    stored_name: FileName,
    length: usize,
    date: Option<Date>,
    attributes: Attributes,
}

impl DiskFile {
    /// Its user area.
    pub fn user(&self) -> u8 {
        self.user
    }

    /// Its name, such as `STAT.COM`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its bytes. CP/M 2.2 itself writes only whole records of 128.
    pub fn size(&self) -> usize {
        self.length
    }

    /// Whether the BDOS refuses to change or erase it.
    pub fn is_read_only(&self) -> bool {
        self.attributes.has(Attributes::READ_ONLY)
    }

    /// Whether DIR leaves it out.
    pub fn is_system(&self) -> bool {
        self.attributes.has(Attributes::SYSTEM)
    }

    /// Its attributes as `mkcpm ls` shows them: R, S, A, and 1 to 8 for the bits of its name.
    pub fn attributes(&self) -> String {
        self.attributes.to_string()
    }

    /// When it was last changed, if the directory has time stamps, as in `1986-03-09 14:05`.
    pub fn date(&self) -> Option<String> {
        self.date.map(|date| date.to_string())
    }
}

impl std::fmt::Display for DiskFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.user {
            0 => f.pad(&self.name),
            user => f.pad(&format!("{user}:{}", self.name)),
        }
    }
}
