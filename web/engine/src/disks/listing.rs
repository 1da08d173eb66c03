//! All that the page shows of one file.

use mkcpm::{Archive, DiskImage, Inspected, Inspector};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::ImageSource;
use super::map::SectorMap;
use super::question::FormatQuestion;
use crate::messages::{Message, Result, messages};

#[derive(Tsify, Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct ImageListing {
    /// Such as "an LBR library". A disk has none.
    archive: Option<String>,
    is_packed_file: bool,
    /// The rows of `mkcpm info`.
    description: Vec<(String, String)>,
    /// There is no list unless the directory can be read.
    files: Option<Vec<ListedFile>>,
    /// What `mkcpm check` finds.
    faults: Vec<Message>,
    /// Why it cannot be opened at all.
    errors: Vec<Message>,
    question: Option<FormatQuestion>,
    map: Option<SectorMap>,
    slices: Option<u32>,
}

#[derive(Tsify, Serialize)]
pub struct ListedFile {
    /// A file in an archive has none.
    user: Option<u8>,
    name: String,
    size: usize,
    /// A disk's attributes, or how an archive has packed it.
    remarks: String,
    date: Option<String>,
    fault: Option<String>,
}

#[wasm_bindgen(js_name = listImage)]
pub fn list_image(source: Ts<ImageSource>) -> Result<Ts<ImageListing>> {
    let inspector = source.to_rust()?.inspector();
    let listing = ImageListing {
        slices: inspector.slices(),
        ..ImageListing::of(&inspector)
    };
    Ok(listing.into_ts()?)
}

impl ImageListing {
    fn of(inspector: &Inspector) -> Self {
        match inspector.open() {
            Ok(Inspected::Disk(disk)) => Self::of_disk(&disk),
            Ok(Inspected::Archive(archive)) => Self::of_archive(&archive),
            Ok(Inspected::Doubt(doubt)) => Self {
                question: Some(FormatQuestion::new(inspector, &doubt)),
                ..(doubt.disk()).map_or_else(|| Self::of_sectors(inspector), Self::of_disk)
            },
            Ok(_) => Self::default(),
            Err(error) => Self {
                errors: messages(&error.diagnostics()),
                ..Self::default()
            },
        }
    }

    fn of_disk(disk: &DiskImage) -> Self {
        let files = disk.files().into_iter().map(|file| ListedFile {
            user: Some(file.user()),
            name: file.name().to_owned(),
            size: file.size(),
            remarks: file.attributes(),
            date: file.date(),
            fault: disk.fault(&file),
        });
        let rows = disk.description().into_iter();
        Self {
            description: rows.map(|(label, text)| (label.into(), text)).collect(),
            files: Some(files.collect()),
            faults: messages(&disk.check()),
            map: Some(SectorMap::new(&disk.sectors())),
            ..Self::default()
        }
    }

    fn of_sectors(inspector: &Inspector) -> Self {
        Self {
            map: (inspector.sectors().ok()).map(|sectors| SectorMap::new(&sectors)),
            ..Self::default()
        }
    }

    fn of_archive(archive: &Archive) -> Self {
        let files = archive.files().into_iter().map(|file| ListedFile {
            user: None,
            name: file.name().to_owned(),
            size: file.size(),
            remarks: file.packing().to_owned(),
            date: file.date().map(str::to_owned),
            fault: file.fault().map(str::to_owned),
        });
        Self {
            archive: Some(archive.kind()),
            is_packed_file: archive.is_packed_file(),
            files: Some(files.collect()),
            faults: messages(&archive.check()),
            ..Self::default()
        }
    }
}
