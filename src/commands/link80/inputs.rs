//! Finds the inputs, tells their formats apart, and overlays the ones that are images.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use link80::internal::hex::read_in_full;
use link80::{Image, Relocatable, tape};

use super::request::{EXTENSIONS, NamedInput};
use super::tail::{failure, host_path, in_file, warn};
use crate::commands::arguments;
use crate::files;
use crate::report::{self, Failure};

/// How many colliding ranges one warning lists.
const COLLISIONS_SHOWN: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Modules,
    Hex,
    Tape,
    Raw(u16),
    /// A PRL, SPR or RSP file, with the origin that it was linked for and the one wanted.
    Paged {
        linked: u16,
        wanted: u16,
    },
}

pub struct Input {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub content: Content,
    pub is_searched: bool,
}

impl Input {
    pub fn open(named: &NamedInput) -> Result<Self, Failure> {
        let at = arguments::file_at(&named.name)
            .map_err(|why| Failure::usage(format!("{}: {why}", named.name)))?;
        let extensions = if at.address.is_some() {
            &["BIN"]
        } else {
            EXTENSIONS
        };
        let path = files::find(&host_path(&at.path.to_string_lossy()), extensions)?;
        let bytes = files::read(&path)?;
        Ok(Self {
            content: content(&path, at.address, &bytes)?,
            is_searched: named.is_searched,
            path,
            bytes,
        })
    }

    /// The image, and whether its file is whole.
    fn image(&self) -> Result<(Image, bool), link80::Error> {
        let image = match self.content {
            Content::Tape => tape::read(&self.bytes)?,
            Content::Raw(address) => Image::from_bytes(address, &self.bytes)?,
            Content::Paged { linked, wanted } => {
                let pages = (wanted.wrapping_sub(linked) >> 8) as u8;
                Image::from_bytes(wanted, &Relocatable::from_prl(&self.bytes)?.moved_by(pages))?
            }
            Content::Hex | Content::Modules => {
                let (reading, name) = (read_in_full(&self.bytes)?, self.path.display());
                if let Some(warning) = reading.ignored_data {
                    warn(&warning.in_file(&name));
                }
                if let Some(error) = &reading.missing_end {
                    failure(&error.clone().in_file(&name)).show();
                }
                return Ok((reading.image, reading.missing_end.is_none()));
            }
        };
        Ok((image, true))
    }
}

fn content(path: &Path, address: Option<u16>, bytes: &[u8]) -> Result<Content, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let name = path.display();
    let paged = |linked| match address.unwrap_or(linked) {
        wanted if wanted.is_multiple_of(0x100) => Ok(Content::Paged { linked, wanted }),
        _ => Err(Failure::usage(format!(
            "{name} moves only by whole pages of 100H"
        ))),
    };
    match (extension.to_ascii_uppercase().as_str(), address) {
        ("PRL", _) => paged(0x100),
        ("SPR" | "RSP", _) => paged(0),
        ("HEX" | "IHX" | "REL" | "IRL" | "TAP", Some(_)) => Err(Failure::usage(format!(
            "{name} holds its own addresses; `@` is for a raw binary"
        ))),
        (_, Some(address)) => Ok(Content::Raw(address)),
        ("COM", _) => Ok(Content::Raw(0x100)),
        ("HEX" | "IHX", _) => Ok(Content::Hex),
        ("REL" | "IRL", _) => Ok(Content::Modules),
        ("TAP" | "TAPE" | "ABS", _) => Ok(Content::Tape),
        _ if link80::hex::read(bytes).is_ok() => Ok(Content::Hex),
        _ if tape::read(bytes).is_ok() => Ok(Content::Tape),
        ("BIN" | "ROM", _) => Err(Failure::usage(format!("{name} needs an address"))
            .help(format!("give it in hex, as in {name}@F800"))),
        _ => Ok(Content::Modules),
    }
}

/// Lays each input over the ones before it. Returns the image, and whether every file is whole.
pub fn overlay(inputs: &[Input]) -> Result<(Image, bool), Failure> {
    let mut whole = Image::new();
    let mut owners = vec![0; 0x1_0000];
    let mut is_sound = true;
    for (index, input) in inputs.iter().enumerate() {
        let (image, is_whole) = input.image().map_err(in_file(&input.path))?;
        is_sound &= is_whole;
        let collisions = whole.overlay(&image);
        for (earlier, ranges) in by_owner(&collisions, &owners) {
            let (name, earlier) = (input.path.display(), inputs[earlier].path.display());
            report::warning(format!(
                "{name} overwrites {earlier} at {}",
                listed(&ranges)
            ));
        }
        for (address, bytes) in image.runs() {
            owners[usize::from(address)..][..bytes.len()].fill(index);
        }
    }
    Ok((whole, is_sound))
}

type Ranges = Vec<RangeInclusive<usize>>;

fn by_owner(
    collisions: &[RangeInclusive<u16>],
    owners: &[usize],
) -> std::collections::BTreeMap<usize, Ranges> {
    let mut found = std::collections::BTreeMap::<_, Ranges>::new();
    for collision in collisions {
        let mut at = usize::from(*collision.start());
        for run in owners[at..=usize::from(*collision.end())].chunk_by(|a, b| a == b) {
            found
                .entry(run[0])
                .or_default()
                .push(at..=at + run.len() - 1);
            at += run.len();
        }
    }
    found
}

fn listed(ranges: &Ranges) -> String {
    let spelled =
        |range: &RangeInclusive<_>| format!("{:04X}H-{:04X}H", range.start(), range.end());
    let mut shown: Vec<_> = ranges.iter().take(COLLISIONS_SHOWN).map(spelled).collect();
    if ranges.len() > shown.len() {
        shown.push(format!("and {} more ranges", ranges.len() - shown.len()));
    }
    shown.join(", ")
}
