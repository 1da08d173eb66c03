//! What is sent for a file.

use base::Error;
use disk::{Container, Disk, has_whole_size, losses_as_raw};

/// A file, ready to be sent.
#[derive(Clone, Debug)]
pub struct Payload {
    /// All that may be sent.
    pub bytes: Vec<u8>,
    /// Where the last sector ends. The writer gets no more, and any other receiver gets all.
    pub diskette_bytes: usize,
    /// Warnings of what the file has and the bytes have not.
    pub losses: Vec<String>,
}

impl Payload {
    /// An image that records its tracks is sent as a raw one.
    pub fn of_tracks(disk: &Disk) -> Result<Self, Error> {
        let bytes = disk.export(Container::Raw)?;
        Ok(Self {
            diskette_bytes: bytes.len(),
            bytes,
            losses: losses_as_raw(disk),
        })
    }

    /// Any other file is sent as it is. `disk` is the file as sectors, if its format is known.
    pub fn of_file(bytes: Vec<u8>, disk: Option<&Disk>) -> Self {
        let whole = disk.filter(|disk| has_whole_size(disk.image(), disk.format()) == Some(true));
        Self {
            diskette_bytes: whole.map_or(bytes.len(), |disk| disk.format().raw_size() as usize),
            bytes,
            losses: Vec::new(),
        }
    }
}
