//! Disk images and archives: what is in them, and copies and changes.

mod copying;
mod listing;
mod map;
mod question;

use mkcpm::{DiskImage, Inspected, Inspector};
use serde::Deserialize;
use tsify::Tsify;

use crate::messages::{Failure, Result};

/// A file, and what the user has said of its format.
#[derive(Tsify, Deserialize)]
pub struct ImageSource {
    name: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    bytes: Vec<u8>,
    #[tsify(optional)]
    format: Option<String>,
    #[tsify(optional)]
    diskdef: Option<String>,
    #[tsify(optional)]
    slice: Option<u32>,
}

impl ImageSource {
    fn inspector(self) -> Inspector {
        let mut inspector = Inspector::new(&self.name, self.bytes);
        if let Some(name) = &self.format {
            inspector.format(name);
        }
        if let Some(entry) = &self.diskdef {
            inspector.diskdef(entry);
        }
        if let Some(number) = self.slice {
            inspector.slice(number);
        }
        inspector
    }
}

/// The disk, if its files can be read. One whose format is in doubt refuses changes by itself.
fn disk_of(found: Inspected) -> Result<DiskImage> {
    match found {
        Inspected::Disk(disk) => Ok(disk),
        Inspected::Doubt(doubt) => Ok(doubt.disk().ok_or_else(|| doubt.cause().clone())?.clone()),
        _ => Err(Failure::new("it is not a disk image")),
    }
}
