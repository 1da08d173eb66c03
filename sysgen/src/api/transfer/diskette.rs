//! A disk image on its way to a real diskette.

use std::path::Path;

use base::diagnostic::{Diagnostic, Setting};
use base::files::Inputs;
use disk::{Disk, DiskFormat, DiskdefFiles, ImageFile, has_whole_size};

use super::writer::setup;
use super::{Error, Writer, failure};
use crate::format_choice::{FormatRequest, NamedImage};
use crate::target::Target;
use crate::transfer::xmodem::{self, Dialogue};
use crate::transfer::{Payload, Port};

/// A disk image that is known to fit a machine's diskettes, and the [`Writer`] that puts it on one.
///
/// ```
/// async fn copy(image: Vec<u8>, port: &mut impl mkcpm::Port) -> Result<(), mkcpm::Error> {
///     let diskette = mkcpm::Diskette::new(image, "imsai", &[])?;
///     // The machine must first be given `diskette.writer().hex()`, and be running it.
///     diskette.write(port).await?;
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Diskette {
    writer: Writer,
    format: String,
    payload: Payload,
}

impl Diskette {
    /// Takes an image of any kind, and the arguments of [`Writer::new`]. A setting that the image
    /// calls for, such as a second side, is added. It is an error if no format of the target fits.
    pub fn new(
        image: impl Into<Vec<u8>>,
        target: impl AsRef<Path>,
        defines: &[(&str, u16)],
    ) -> Result<Self, Error> {
        let target = Target::open(&Inputs::host(), target.as_ref())?;
        let usual = Writer::of(&setup(&target, &[], defines)?)?;
        let variants = target
            .variants()?
            .into_iter()
            .skip(1)
            .filter_map(|variant| {
                Writer::of(&setup(&target, &variant.choices.defines, defines).ok()?).ok()
            });
        let image = ImageFile::parse(image.into())?;
        let found = inspected(&image);
        let mut offered = Vec::new();
        for writer in [usual].into_iter().chain(variants) {
            for format in &writer.formats {
                if let Some(payload) = payload_in(format, &image, found.as_ref())? {
                    let format = format.name.clone();
                    return Ok(Self {
                        writer,
                        format,
                        payload,
                    });
                }
                let described = format!("{} ({} bytes)", format.name, format.raw_size());
                if !offered.contains(&described) {
                    offered.push(described);
                }
            }
        }
        let mut error = base::Error::new(format!("it fits no diskette of {}", target.name));
        if !image.container().records_tracks() {
            error = error.note(format!("it has {} bytes", image.to_bytes().len()));
        }
        if let Some(disk) = found {
            error = error.note(format!("it seems to be in format {}", disk.format().name));
        }
        let error = error.note(format!("the writer takes a whole {}", offered.join(" or ")));
        Err(error.help_with("check {}", Setting::Target).into())
    }

    /// The program that the machine must run.
    pub fn writer(&self) -> &Writer {
        &self.writer
    }

    /// The one of the writer's formats that the diskette gets.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// Warnings of how the diskette will differ from the image, such as in its faulty sectors.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let warning = |text: &String| base::Error::new(text).into_warning();
        self.payload.losses.iter().map(warning).collect()
    }

    /// Has the writer at the other end of `port` format, write and verify its diskette, once
    /// [`Port::confirm`] has agreed. It gives the number of blocks that had to be sent again. After
    /// a failure, the tracks before it stay written.
    pub async fn write(&self, port: &mut impl Port) -> Result<usize, Error> {
        let dialogue = Dialogue::with_writer(port, self.payload.diskette_bytes).await;
        let mut dialogue = dialogue.map_err(failure)?;
        let sent = xmodem::send(port, &mut dialogue, &self.payload.bytes).await;
        Ok(sent.map_err(failure)?.retries)
    }
}

/// The image in the format that its directory shows, if that is certain.
fn inspected(image: &ImageFile) -> Option<Disk> {
    let request = FormatRequest {
        inputs: Inputs::host(),
        name: None,
        diskdefs: DiskdefFiles::None,
    };
    let file = NamedImage { image, name: None };
    request.sectors(file, &mut drop).ok()
}

/// What to send for a diskette in `format`, if the image fills one.
fn payload_in(
    format: &DiskFormat,
    image: &ImageFile,
    found: Option<&Disk>,
) -> Result<Option<Payload>, base::Error> {
    if image.container().records_tracks() {
        // One side of a two-sided disk has a one-sided format's size.
        let own = Disk::with_own_geometry(image);
        let sides = found.or(own.as_ref()).map(|disk| disk.format().heads);
        if sides > Some(format.heads) || has_whole_size(image, format) != Some(true) {
            return Ok(None);
        }
        return Payload::of_tracks(&Disk::new(image.clone(), format)?).map(Some);
    }
    let mut payload = Payload::of_file(image.to_bytes(), found);
    // Only the size of a raw image is certain, and formats of other shapes may share that.
    let other = found.map(Disk::format);
    if let Some(other) = other.filter(|other| !other.is_logical && !has_shape_of(other, format)) {
        payload.losses.push(format!(
            "it seems to be in format {} ({other}), but the diskette will be {} ({format})",
            other.name, format.name
        ));
    }
    Ok((payload.diskette_bytes as u64 == format.raw_size()).then_some(payload))
}

fn has_shape_of(one: &DiskFormat, other: &DiskFormat) -> bool {
    let shape = |it: &DiskFormat| (it.heads, it.track.sectors, it.track.stored_size());
    shape(one) == shape(other)
}
