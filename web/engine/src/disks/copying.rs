//! Copies of files and images, and changed images. Files go by their places in the listing.

use mkcpm::{Archive, Container, CopyMode, DiskImage, Extracted, Generator, HostFile, Inspected};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{ImageSource, disk_of};
use crate::files::NamedFile;
use crate::messages::{Failure, Message, Result, messages};

#[derive(Tsify, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CopyOptions {
    line_ends: LineEnds,
    /// For files that are added.
    user: u8,
    unpack: bool,
    force: bool,
}

#[derive(Tsify, Deserialize, Clone, Copy)]
#[serde(rename_all = "camelCase")]
pub enum LineEnds {
    Automatic,
    Text,
    Binary,
}

impl CopyOptions {
    fn mode(&self) -> CopyMode {
        match self.line_ends {
            LineEnds::Automatic => CopyMode::Automatic,
            LineEnds::Text => CopyMode::Text,
            LineEnds::Binary => CopyMode::Binary,
        }
    }
}

#[derive(Tsify, Serialize)]
pub struct FileCopies {
    files: Vec<FileCopy>,
    messages: Vec<Message>,
}

#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FileCopy {
    path: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    bytes: Vec<u8>,
    date: Option<String>,
    is_damaged: bool,
}

impl From<&HostFile> for FileCopy {
    fn from(file: &HostFile) -> Self {
        Self {
            path: file.path(),
            bytes: file.bytes().to_vec(),
            date: file.date(),
            is_damaged: file.is_damaged(),
        }
    }
}

#[wasm_bindgen(js_name = extractFiles)]
pub fn extract_files(
    source: Ts<ImageSource>,
    places: Vec<usize>,
    options: Ts<CopyOptions>,
) -> Result<Ts<FileCopies>> {
    let options = options.to_rust()?;
    let copies = extract(source, &places, options.mode(), options.unpack)?;
    let copies = FileCopies {
        files: copies.files().iter().map(FileCopy::from).collect(),
        messages: messages(copies.diagnostics()),
    };
    Ok(copies.into_ts()?)
}

/// A file as it is stored, and as text if it is that.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ViewedFile {
    is_archive: bool,
    copy: FileCopy,
    text: Option<String>,
}

#[wasm_bindgen(js_name = viewFile)]
pub fn view_file(source: Ts<ImageSource>, place: usize) -> Result<Ts<ViewedFile>> {
    let copies = extract(source, &[place], CopyMode::Binary, false)?;
    let Some(file) = copies.files().first() else {
        return Err(Failure::of(copies.diagnostics()));
    };
    let viewed = ViewedFile {
        is_archive: matches!(Archive::open(&file.path(), file.bytes()), Ok(Some(_))),
        copy: file.into(),
        text: file.text(),
    };
    Ok(viewed.into_ts()?)
}

fn extract(
    source: Ts<ImageSource>,
    places: &[usize],
    mode: CopyMode,
    unpacks: bool,
) -> Result<Extracted> {
    let disk = match source.to_rust()?.inspector().open()? {
        Inspected::Archive(archive) => {
            return Ok(archive.extract(&chosen(&archive.files(), places), mode));
        }
        other => disk_of(other)?,
    };
    let files = chosen(&disk.files(), places);
    Ok(match unpacks {
        true => disk.extract_unpacked(&files, mode)?,
        false => disk.extract(&files, mode)?,
    })
}

fn chosen<T: Clone>(files: &[T], places: &[usize]) -> Vec<T> {
    let files = places.iter().filter_map(|&place| files.get(place));
    files.cloned().collect()
}

#[derive(Tsify, Serialize)]
pub struct NewImage {
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    bytes: Vec<u8>,
    messages: Vec<Message>,
    /// How many files have given way to others of the same names.
    replaced: usize,
}

#[derive(Tsify, Deserialize)]
pub struct FilesToAdd(Vec<NamedFile>);

#[wasm_bindgen(js_name = addFiles)]
pub fn add_files(
    source: Ts<ImageSource>,
    files: Ts<FilesToAdd>,
    options: Ts<CopyOptions>,
) -> Result<Ts<NewImage>> {
    let (FilesToAdd(files), options) = (files.to_rust()?, options.to_rust()?);
    let files: Vec<_> = (files.iter().map(|file| (&*file.name, &*file.bytes))).collect();
    let mut disk = to_change(source, &options)?;
    let before = disk.files().len();
    let notes = disk.add(&files, options.user, options.mode())?;
    let image = NewImage {
        bytes: disk.image(),
        messages: messages(&notes),
        replaced: (before + files.len()).saturating_sub(disk.files().len()),
    };
    Ok(image.into_ts()?)
}

#[wasm_bindgen(js_name = eraseFiles)]
pub fn erase_files(
    source: Ts<ImageSource>,
    places: Vec<usize>,
    options: Ts<CopyOptions>,
) -> Result<Vec<u8>> {
    let mut disk = to_change(source, &options.to_rust()?)?;
    disk.erase(&chosen(&disk.files(), &places))?;
    Ok(disk.image())
}

fn to_change(source: Ts<ImageSource>, options: &CopyOptions) -> Result<DiskImage> {
    let mut disk = disk_of(source.to_rust()?.inspector().open()?)?;
    disk.force(options.force);
    Ok(disk)
}

#[derive(Tsify, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum ImageKind {
    Raw,
    Imd,
    Hfe,
}

#[wasm_bindgen(js_name = convertDisk)]
pub fn convert_disk(source: Ts<ImageSource>, kind: Ts<ImageKind>) -> Result<Ts<NewImage>> {
    let container = match kind.to_rust()? {
        ImageKind::Raw => Container::Raw,
        ImageKind::Imd => Container::Imd,
        ImageKind::Hfe => Container::Hfe,
    };
    let copy = source.to_rust()?.inspector().convert(container)?;
    let image = NewImage {
        bytes: copy.image().to_vec(),
        messages: messages(copy.diagnostics()),
        replaced: 0,
    };
    Ok(image.into_ts()?)
}

/// An IMSAI's boot disk with these files, for a first visit to try.
#[wasm_bindgen(js_name = sampleDisk)]
pub fn sample_disk(files: Ts<FilesToAdd>) -> Result<Vec<u8>> {
    let mut generator = Generator::new();
    for file in files.to_rust()?.0 {
        generator.file(&file.name, file.bytes);
    }
    Ok(generator.target("imsai").verify(false).generate()?.image())
}
