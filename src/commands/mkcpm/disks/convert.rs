//! `mkcpm convert` and `blank`, which write new images.

use std::path::{Path, PathBuf};

use disk::{Container, Conversion, Disk};
use mkcpm::internal::{Migration, Origin};

use super::{DiskChoice, FormatChoice, refusal};
use crate::files::Outputs;
use crate::report::{self, Failure};

pub const EXAMPLES: &str = "\
Examples:
  mkcpm convert imsai-48k.dsk imsai-48k.imd    for ImageDisk, to write a real diskette
  mkcpm convert imsai-48k.dsk imsai-48k.hfe    for a Gotek or a Greaseweazle
  mkcpm convert archive.td0 archive.dsk        for an emulator
  mkcpm convert old.dsk new.dsk --migrate      an earlier release's IMS disk, in IMS's order";

pub const BLANK_EXAMPLES: &str = "\
Examples:
  mkcpm blank work.dsk --target imsai
  mkcpm blank kaypro.imd --diskdef kpii";

#[derive(clap::Args)]
pub struct Convert {
    #[command(flatten)]
    input: DiskChoice,
    /// The new image: IMD or HFE by its extension, else raw
    output: PathBuf,
    /// Bring a disk of an earlier release up to date: the order of its sectors, and its BIOS
    #[arg(long, conflicts_with = "slice")]
    migrate: bool,
}

#[derive(clap::Args)]
pub struct Blank {
    /// The new image: IMD or HFE by its extension, else raw
    disk: PathBuf,
    #[command(flatten)]
    format: FormatChoice,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Convert) -> Result<(), Failure> {
    let wanted = container_for(&arguments.output)?;
    let (input, disk, notes) = if arguments.migrate {
        let (input, Migration { disk, notes }) = arguments.input.migrated()?;
        (input, disk, notes)
    } else {
        let (input, disk) = arguments.input.sectors_to_copy()?;
        (input, disk, Vec::new())
    };
    let known = arguments.migrate.then(|| disk.format().clone());
    let copy = Conversion::new(disk, &input.display().to_string(), wanted)?;
    let mut outputs = Outputs::default();
    outputs.protect(&input);
    let (format, origin) = (&arguments.input.format, Origin::Copy(&input));
    format.write_image(
        outputs,
        &arguments.output,
        &copy.bytes,
        origin,
        known.as_ref(),
    )?;
    notes.iter().for_each(report::note);
    copy.warnings.iter().for_each(report::warning);
    Ok(())
}

/// The container that an output's name asks for, if it is one that is written.
fn container_for(path: &Path) -> Result<Container, Failure> {
    let container = Container::for_path(path);
    (container.require_written()).map_err(|error| refusal(path, error))?;
    Ok(container)
}

pub fn blank(arguments: &Blank) -> Result<(), Failure> {
    let path = &arguments.disk;
    let Some(format) = arguments.format.named()?.into_iter().next() else {
        return Err(
            Failure::usage("a blank disk needs a format").help("give --target or --diskdef")
        );
    };
    if path.exists() && !arguments.force {
        return Err(
            Failure::input(format!("{} exists", path.display())).help("--force replaces it")
        );
    }
    let (name, wanted) = (path.display().to_string(), container_for(path)?);
    let disk = Disk::blank(&format).map_err(|error| refusal(path, error))?;
    let image = Conversion::new(disk, &name, wanted)?;
    let outputs = Outputs::default();
    (arguments.format).write_image(outputs, path, &image.bytes, Origin::Other, Some(&format))?;
    image.warnings.iter().for_each(report::warning);
    Ok(())
}
