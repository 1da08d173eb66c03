//! Writes an image as a COM file, a raw binary, HEX or a tape, and cuts it up for EPROMs.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use link80::{Image, hex, tape};

use super::tail::failure;
use crate::commands::arguments;
use crate::files::Outputs;
use crate::report::{self, Failure};

const MEMORY: u32 = 0x1_0000;
const ERASED: u8 = 0xFF;

/// The 1702, the smallest EPROM.
const SMALLEST_CHIP: u32 = 256;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// A CP/M program, from 0100H
    Com,
    /// A raw binary
    Bin,
    /// Intel HEX with the standard end record
    Hex,
    /// Altair absolute binary tape
    Tape,
}

impl Format {
    pub fn extension(self) -> &'static str {
        ["COM", "BIN", "HEX", "TAP"][self as usize]
    }

    pub fn of(path: &Path) -> Option<Self> {
        Some(
            match path.extension()?.to_str()?.to_ascii_uppercase().as_str() {
                "COM" => Self::Com,
                "BIN" | "ROM" => Self::Bin,
                "HEX" | "IHX" => Self::Hex,
                "TAP" | "TAPE" | "ABS" => Self::Tape,
                _ => return None,
            },
        )
    }
}

#[derive(Args)]
#[command(next_help_heading = "ROMs and tapes", about = None, long_about = None)]
pub struct Shape {
    /// The address of the first byte, in hex [default: the lowest one loaded]
    #[arg(long, value_name = "ADDRESS", value_parser = arguments::address)]
    offset: Option<u16>,
    /// The number of bytes, such as 2K, 2048 or 800H
    #[arg(long, value_name = "BYTES", value_parser = size)]
    size: Option<u32>,
    /// The byte for the gaps, in hex [default: FF with --size or --split, else 00]
    #[arg(long, value_name = "BYTE", value_parser = byte)]
    fill: Option<u8>,
    /// Write a file for each EPROM of this size, such as 1K or 2K
    #[arg(long, value_name = "BYTES", value_parser = size)]
    split: Option<u32>,
    /// Leave out the bytes outside --offset and --size, which are otherwise an error
    #[arg(long)]
    crop: bool,
    /// The start address for a tape's go record or the HEX end record, in hex
    #[arg(long, value_name = "ADDRESS", value_parser = arguments::address)]
    start: Option<u16>,
}

fn size(text: &str) -> Result<u32, String> {
    let bytes = match text.strip_suffix(['K', 'k']) {
        Some(kilobytes) => arguments::number(kilobytes).map(|count| count.saturating_mul(1024)),
        None => arguments::number(text),
    };
    (bytes.ok().filter(|bytes| (1..=MEMORY).contains(bytes)))
        .ok_or_else(|| "expected a size from 1 to 64K, such as 2K, 2048 or 800H".to_owned())
}

/// Hex, as in DDT. Three decimal digits cannot be a hex byte, so 255 means what it says.
fn byte(text: &str) -> Result<u8, String> {
    let hex = arguments::address(text).ok();
    (hex.and_then(|value| u8::try_from(value).ok())
        .or(text.parse().ok()))
    .ok_or_else(|| "expected a byte in hex, from 00 to FF".to_owned())
}

impl Shape {
    /// Whether the output is a whole window of memory, gaps and all.
    pub fn is_window(&self) -> bool {
        self.offset.is_some() || self.size.is_some() || self.split.is_some()
    }

    pub fn check(&self, format: Format) -> Result<(), Failure> {
        if format == Format::Com && self.is_window() {
            let message = "a COM file has no --offset, --size or --split";
            return Err(Failure::usage(message).help("add --format bin"));
        }
        match (self.split, self.size) {
            (Some(..SMALLEST_CHIP), _) => Err(Failure::usage(format!(
                "--split takes the size of one EPROM, from {SMALLEST_CHIP} bytes up, as in 2K"
            ))),
            (Some(chip), Some(size)) if !size.is_multiple_of(chip) => Err(Failure::usage(format!(
                "a size of {size} bytes is no whole number of {chip}-byte EPROMs"
            ))),
            _ => Ok(()),
        }
    }

    pub fn warn_of_idle_options(&self, format: Format, is_link: bool) {
        if self.start.is_some() && matches!(format, Format::Com | Format::Bin) {
            report::warning("--start has no effect, since only HEX and tape hold a start address");
        }
        if self.fill.is_some() && format == Format::Com && is_link {
            report::warning("--fill has no effect on a linked program; add --format bin");
        }
    }

    /// Stages the files, and returns a line about each.
    pub fn stage(
        &self,
        image: &Image,
        format: Format,
        path: &Path,
        outputs: &mut Outputs,
    ) -> Result<String, Failure> {
        let window = self.window(image)?;
        let (first, last) = match (format, window.into_inner()) {
            // The gap before a program's first byte is filled like any other.
            (Format::Com, (first, last)) => (first.min(0x100), last),
            (_, window) => window,
        };
        let mut summary = String::new();
        let step = self.split.unwrap_or(MEMORY);
        for first in (first..=last).step_by(step as usize) {
            let last = last.min(first.saturating_add((step - 1) as u16));
            let mut part = self.part(image, first..=last, format);
            let path = match self.split {
                None => path.to_owned(),
                Some(_) => chip_path(path, first),
            };
            let bytes = self
                .encode(&mut part, format)
                .map_err(|error| failure(&error))?;
            outputs.add(&path, &bytes)?;
            let name = path.display().to_string();
            let name = report::printable(&name);
            summary += &format!("{name}: {first:04X}H-{last:04X}H, {} bytes\n", bytes.len());
        }
        Ok(summary)
    }

    fn window(&self, image: &Image) -> Result<RangeInclusive<u16>, Failure> {
        let loaded = (image.range()).ok_or_else(|| Failure::input("there are no bytes to load"))?;
        let (lowest, highest) = (u32::from(*loaded.start()), u32::from(*loaded.end()));
        let chip = self.split.unwrap_or(1);
        let first = self.offset.map_or(lowest - lowest % chip, u32::from);
        let needed = (highest + 1).saturating_sub(first).max(1);
        let last = first + self.size.unwrap_or(needed.next_multiple_of(chip)) - 1;
        if last >= MEMORY {
            let size = last + 1 - first;
            return Err(Failure::input(format!(
                "{size} bytes from {first:04X}H run past FFFFH"
            )));
        }
        if !self.crop && (lowest < first || highest > last) {
            return Err(Failure::input(format!(
                "the bytes lie at {lowest:04X}H-{highest:04X}H, \
                 and do not fit in {first:04X}H-{last:04X}H"
            ))
            .help("--crop leaves out the ones that lie outside"));
        }
        Ok(first as u16..=last as u16)
    }

    /// The bytes of one output. HEX and tape keep their gaps unless a fill is asked for.
    fn part(&self, image: &Image, range: RangeInclusive<u16>, format: Format) -> Image {
        let is_eprom = self.size.is_some() || self.split.is_some();
        let fill =
            (self.fill.or(is_eprom.then_some(ERASED))).or((format == Format::Bin).then_some(0));
        // A programmer addresses each chip from 0.
        let origin = match (format, self.split) {
            (Format::Hex, Some(_)) => *range.start(),
            _ => 0,
        };
        let mut part = Image::new();
        for address in range {
            if let Some(byte) = image.get(address).or(fill) {
                part.write(address - origin, &[byte]);
            }
        }
        part.set_start(image.start());
        part
    }

    fn encode(&self, part: &mut Image, format: Format) -> Result<Vec<u8>, link80::Error> {
        Ok(match format {
            Format::Com => part.to_com()?,
            Format::Bin => part.to_bytes(0),
            Format::Hex => {
                // Some programmers accept no end record but :00000001FF.
                part.set_start(self.start);
                hex::write(part)
            }
            Format::Tape => {
                let start = self.start.or(part.start()).or_else(|| {
                    let lowest = *part.range()?.start();
                    report::note(format!(
                        "the tape starts at its lowest address, {lowest:04X}H"
                    ));
                    Some(lowest)
                });
                part.set_start(start);
                tape::write(part)
            }
        })
    }
}

/// `ROM.BIN` gives `ROM-F800.BIN`.
fn chip_path(path: &Path, address: u16) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{address:04X}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
