//! Finds out what a file is, and opens it.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use base::diagnostic::Diagnostic;
use base::files::{Inputs, MemoryFiles};
use disk::card::{Slice, may_have_slices};
use disk::{Conversion, Disk, DiskdefFiles, ImageFile, Inspection, OpenArchive, Sector};

use super::{Archive, Card, DiskImage, Error, format_name};
use crate::description::formats;
use crate::format_choice::{FormatName, FormatRequest, NamedImage};

/// What messages call the text that [`Inspector::diskdef`] is given.
const DISKDEF_FILE: &str = "the diskdef";

/// Opens the bytes of a disk image, a card or an archive, as `mkcpm ls` does. It reads no file of
/// the host.
///
/// ```
/// use mkcpm::{Inspected, Inspector};
///
/// let mut inspector = Inspector::new("blank.dsk", vec![0xE5; 512_512]);
/// let Inspected::Doubt(doubt) = inspector.open()? else {
///     panic!("several formats have that size");
/// };
/// let Inspected::Disk(disk) = inspector.format(&doubt.candidates()[0]).open()? else {
///     panic!("a name settles it");
/// };
/// assert!(disk.files().is_empty());
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inspector {
    name: String,
    bytes: Arc<Vec<u8>>,
    format: Option<Named>,
    slice: Option<u32>,
}

#[derive(Clone, Debug)]
enum Named {
    BuiltIn(String),
    Diskdef(String),
}

/// What a file has turned out to be.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for a whole file")]
pub enum Inspected {
    /// A disk whose format is certain, or was named.
    Disk(DiskImage),
    /// An archive or a packed file.
    Archive(Archive),
    /// The evidence does not settle its format. It may be no CP/M disk at all.
    Doubt(Doubt),
}

/// The question that a disk's format raises. [`Inspector::format`] or [`Inspector::diskdef`]
/// answers it.
#[derive(Clone, Debug)]
pub struct Doubt {
    cause: Error,
    candidates: Vec<String>,
    diskdef: Option<String>,
    disk: Option<DiskImage>,
}

impl Doubt {
    /// What a command says of it.
    pub fn cause(&self) -> &Error {
        &self.cause
    }

    /// The names of the built-in formats that may be right. There may be none.
    pub fn candidates(&self) -> &[String] {
        &self.candidates
    }

    /// A cpmtools entry that has been worked out from the image, if one fits it better than they do.
    pub fn diskdef(&self) -> Option<&str> {
        self.diskdef.as_deref()
    }

    /// The disk, if its files are the same whatever the answer. It refuses changes.
    pub fn disk(&self) -> Option<&DiskImage> {
        self.disk.as_ref()
    }

    fn new(cause: base::Error, candidates: Vec<String>, disk: Option<DiskImage>) -> Self {
        Self {
            diskdef: disk::advised_diskdef(&cause),
            cause: cause.into(),
            candidates,
            disk,
        }
    }
}

/// A kind of image file that can be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// The sectors in order, and nothing else.
    Raw,
    /// ImageDisk.
    Imd,
    /// The bit cells that a Gotek and a Greaseweazle take.
    Hfe,
}

/// What [`Inspector::convert`] gives.
#[derive(Clone, Debug)]
pub struct Converted {
    image: Vec<u8>,
    diagnostics: Vec<Diagnostic>,
}

impl Converted {
    /// The new image file.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// Warnings of what the original has and the copy lacks, such as the marks on bad sectors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Inspector {
    /// Messages call the file `name`.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.to_owned(),
            bytes: Arc::new(bytes.into()),
            format: None,
            slice: None,
        }
    }

    /// Names the disk's format: one of the [`formats`](crate::formats), or a built-in target.
    pub fn format(&mut self, name: &str) -> &mut Self {
        self.format = Some(Named::BuiltIn(name.to_owned()));
        self
    }

    /// Gives the disk's format as the text of one cpmtools entry, in place of a name.
    pub fn diskdef(&mut self, entry: &str) -> &mut Self {
        self.format = Some(Named::Diskdef(entry.to_owned()));
        self
    }

    /// Chooses one of the disks on a card, in place of the first, which is 0.
    pub fn slice(&mut self, number: u32) -> &mut Self {
        self.slice = Some(number);
        self
    }

    /// The number of disks on a card. There is none for any other file.
    pub fn slices(&self) -> Option<u32> {
        let request = self.request().ok()?;
        let count = |number| Some(self.find_slice(&request, number).ok()??.count);
        // In a named format a card also opens as one disk, which is its first slice.
        let is_named_card = self.format.is_some() && may_have_slices(self.bytes.len() as u64, None);
        count(self.slice).or_else(|| count(is_named_card.then_some(0)))
    }

    /// Finds out what the file is. The errors are a broken container, a named format that cannot
    /// be the disk's, and the limits.
    pub fn open(&self) -> Result<Inspected, Error> {
        let archive = OpenArchive::new(Path::new(&self.name), self.bytes.to_vec(), true);
        let has_files = || {
            self.inspect()
                .is_ok_and(|(found, _)| found.is_ok_and(|found| found.has_sound_files()))
        };
        match OpenArchive::unless_disk(archive, has_files)? {
            Some(archive) => Ok(Inspected::Archive(Archive(archive))),
            None => Ok(self.open_disk()?),
        }
    }

    /// The sectors of a disk that may have no known format, if the image records its tracks. Their
    /// use is [`Unknown`](crate::SectorUse::Unknown); [`DiskImage::sectors`] knows it.
    pub fn sectors(&self) -> Result<Vec<Sector>, Error> {
        Ok(self.to_copy()?.sector_map())
    }

    /// The disk as another kind of image, under the rules of `mkcpm convert`. An image that records
    /// its tracks needs no known format.
    pub fn convert(&self, container: Container) -> Result<Converted, Error> {
        let container = match container {
            Container::Raw => disk::Container::Raw,
            Container::Imd => disk::Container::Imd,
            Container::Hfe => disk::Container::Hfe,
        };
        let copy = Conversion::new(self.to_copy()?, &self.name, container)?;
        let warning = |text| base::Error::new(text).into_warning();
        Ok(Converted {
            image: copy.bytes,
            diagnostics: copy.warnings.into_iter().map(warning).collect(),
        })
    }

    /// The inner error is that of inspection itself.
    fn inspect(&self) -> base::Result<(base::Result<Inspection>, Option<Slice>)> {
        let request = self.request()?;
        let slice = self.find_slice(&request, self.slice)?;
        // Only a `diskdefs` file gives warnings.
        let inspection = match &slice {
            Some(slice) => request.inspect_slice(slice, &self.name, &mut drop),
            None => request.inspect(self.named(&self.parse()?), &mut drop),
        };
        Ok((inspection, slice))
    }

    fn open_disk(&self) -> base::Result<Inspected> {
        let (inspection, slice) = match self.inspect() {
            Ok(found) => found,
            Err(cause) => return self.doubt_of_card(cause),
        };
        match inspection {
            Ok(inspection) => self.inspected(inspection, slice),
            Err(cause) if self.format.is_none() && slice.is_none() => {
                Ok(Inspected::Doubt(Doubt::new(cause, Vec::new(), None)))
            }
            Err(cause) => Err(cause),
        }
    }

    /// Where nothing shows a card's layout, the refusal names the formats that would settle it.
    fn doubt_of_card(&self, cause: base::Error) -> base::Result<Inspected> {
        let formats = formats();
        let named_in = |text: &str| -> Vec<String> {
            let is_format = |word: &&str| formats.iter().any(|format| format.name() == *word);
            let words = text.split([' ', ',']).filter(is_format);
            words.map(str::to_owned).collect()
        };
        let words = cause.message().strip_prefix(&self.name).unwrap_or_default();
        let candidates =
            ([words].into_iter().chain(cause.advice()).map(named_in)).find(|all| !all.is_empty());
        match candidates.filter(|_| self.format.is_none() && self.slice.is_none()) {
            Some(names) => Ok(Inspected::Doubt(Doubt::new(cause, names, None))),
            None => Err(cause),
        }
    }

    fn inspected(&self, inspection: Inspection, slice: Option<Slice>) -> base::Result<Inspected> {
        let (doubt, candidates) = (inspection.doubt(), inspection.candidates());
        let card = slice.map(|slice| Card {
            slice,
            bytes: self.bytes.clone(),
        });
        let disk = DiskImage::new(inspection, Some(self.name.clone()), card);
        Ok(match doubt.map(|doubt| doubt.in_file(&self.name)) {
            Some(cause) => Inspected::Doubt(Doubt::new(cause, candidates, disk.ok())),
            None => Inspected::Disk(disk?),
        })
    }

    fn to_copy(&self) -> base::Result<Disk> {
        let request = self.request()?;
        match self.find_slice(&request, self.slice)? {
            Some(slice) => slice.disk().map_err(|error| error.in_file(&self.name)),
            None => request.sectors_to_copy(self.named(&self.parse()?), &mut drop),
        }
    }

    fn find_slice(
        &self,
        request: &FormatRequest,
        number: Option<u32>,
    ) -> base::Result<Option<Slice>> {
        if !may_have_slices(self.bytes.len() as u64, number) {
            return Ok(None);
        }
        (request.slice(Cursor::new(&self.bytes[..]), number))
            .map_err(|error| error.in_file(&self.name))
    }

    fn parse(&self) -> base::Result<ImageFile> {
        ImageFile::parse(self.bytes.to_vec()).map_err(|error| error.in_file(&self.name))
    }

    fn named<'a>(&'a self, image: &'a ImageFile) -> NamedImage<'a> {
        let name = Some(self.name.as_str());
        NamedImage { image, name }
    }

    fn request(&self) -> base::Result<FormatRequest> {
        let files = MemoryFiles::new();
        let inputs = Inputs::new(files.clone());
        let name = match &self.format {
            Some(Named::BuiltIn(name)) => Some(format_name(&inputs, Path::new(name))?),
            Some(Named::Diskdef(entry)) => {
                files.insert(DISKDEF_FILE, entry.as_str());
                Some(FormatName::Diskdef(DISKDEF_FILE.into()))
            }
            None => None,
        };
        Ok(FormatRequest {
            inputs,
            name,
            diskdefs: DiskdefFiles::None,
        })
    }
}
