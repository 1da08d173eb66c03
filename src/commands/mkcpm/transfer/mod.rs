//! `mkcpm writer`, `send` and `receive`: from an image to a real diskette, and back.

mod port;

use std::path::{Path, PathBuf};

use base::files::Inputs;
use disk::{Container, ImageFile};
use mkcpm::internal::xmodem::{self, Dialogue, Transfer};
use mkcpm::internal::{Origin, Payload, Target, finish, known_formats};

use super::disks::{DISK_EXTENSIONS, FormatChoice, refusal};
use crate::commands::arguments;
use crate::files::{self, Outputs};
use crate::report::{self, Failure, printable};
use port::PortChoice;

const WRITER_EXAMPLES: &str = "\
Examples:
  mkcpm writer --target imsai                    imsai-writer.hex, for a ROM monitor
  mkcpm writer --target altair --format tape     altair-writer.tap";

const SEND_EXAMPLES: &str = "\
Examples:
  mkcpm send imsai-48k.dsk --port /dev/ttyUSB0    to the writer
  mkcpm send GAME.COM --port COM3 --baud 1200     to XMODEM on a running system";

const RECEIVE_EXAMPLES: &str = "\
Example:
  mkcpm receive archive.dsk --port /dev/ttyUSB0";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a program that runs on the bare machine and writes a disk that is sent to it
    #[command(after_help = WRITER_EXAMPLES)]
    Writer(Writer),
    /// Send a disk image to the writer, or a file to any XMODEM receiver
    #[command(after_help = SEND_EXAMPLES)]
    Send(Send),
    /// Read a diskette back from the writer, or a file from any XMODEM sender
    #[command(after_help = RECEIVE_EXAMPLES)]
    Receive(Receive),
}

#[derive(clap::Args)]
pub struct Writer {
    /// The machine: a name from `mkcpm targets`, or a folder with a target.toml
    #[arg(short, long, value_name = "NAME")]
    target: PathBuf,
    /// Change a setting of the target, such as its console's ports; ORIGIN moves the program
    #[arg(short = 'D', long, value_name = "NAME=VALUE", value_parser = arguments::definition)]
    define: Vec<(String, u16)>,
    /// The program's form [default: by the output's extension, else hex]
    #[arg(long, ignore_case = true)]
    format: Option<Form>,
    /// The program's file [default: TARGET-writer.hex, .bin or .tap]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Intel HEX
    Hex,
    /// The bytes from the lowest address
    Bin,
    /// An Altair absolute binary tape
    Tape,
}

#[derive(clap::Args)]
pub struct Send {
    /// A disk image of any kind, or any other file
    disk: PathBuf,
    #[command(flatten)]
    port: PortChoice,
    /// Overwrite the diskette without asking
    #[arg(short, long)]
    yes: bool,
    #[command(flatten)]
    format: FormatChoice,
}

#[derive(clap::Args)]
pub struct Receive {
    /// The new image: IMD or HFE by its extension, else the bytes as they come
    disk: PathBuf,
    #[command(flatten)]
    port: PortChoice,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: FormatChoice,
}

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Writer(arguments) => writer(&arguments),
        Command::Send(arguments) => send(&arguments),
        Command::Receive(arguments) => receive(&arguments),
    }
}

fn writer(arguments: &Writer) -> Result<(), Failure> {
    let inputs = Inputs::host();
    let target = Target::open(&inputs, &arguments.target)?;
    let program = target.build_writer(&arguments.define)?;
    let named = arguments.output.as_deref().and_then(Path::extension);
    let implied = match named.unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("bin") => Form::Bin,
        Some("tap" | "tape") => Form::Tape,
        _ => Form::Hex,
    };
    let (extension, bytes) = match arguments.format.unwrap_or(implied) {
        Form::Hex => ("hex", link80::hex::write(&program)),
        Form::Bin => ("bin", program.to_bytes(0)),
        Form::Tape => ("tap", link80::tape::write(&program)),
    };
    let usual = || format!("{}-writer.{extension}", target.name).into();
    let path = arguments.output.clone().unwrap_or_else(usual);
    let mut outputs = Outputs::default();
    inputs
        .paths()
        .iter()
        .for_each(|input| outputs.protect(input));
    outputs.add(&path, &bytes)?;
    outputs.commit()?;
    let (first, last) = program.range().map_or((0, 0), |range| range.into_inner());
    let start = program.start().unwrap_or(first);
    announce(&format!(
        "wrote {}: load it at {first:04X}H-{last:04X}H and start it at {start:04X}H",
        path.display()
    ))
}

fn send(arguments: &Send) -> Result<(), Failure> {
    let path = files::find(&arguments.disk, DISK_EXTENSIONS)?;
    let file = files::read(&path)?;
    let image = ImageFile::parse(file.clone()).map_err(|error| refusal(&path, error))?;
    let sectors = arguments.format.sectors(&path, file.clone());
    let payload = match image.container().records_tracks() {
        true => Payload::of_tracks(&sectors?).map_err(|error| refusal(&path, error))?,
        false => Payload::of_file(file, sectors.ok().as_ref()),
    };
    payload.losses.iter().for_each(report::warning);
    let bytes = payload.bytes;
    let mut port = arguments.port.open("sending", Some(bytes.len()))?;
    port.assumes_yes = arguments.yes;
    let mut dialogue = Dialogue::new(Some(payload.diskette_bytes));
    let result = finish(xmodem::send(&mut port, &mut dialogue, &bytes));
    drop(port);
    let Transfer { sent, retries, .. } = result.map_err(|error| arguments.port.failure(error))?;
    if sent < bytes.len() {
        report::note("the bytes after the last sector have no place on a diskette");
    }
    announce(&summary("sent", &path, sent, retries))
}

fn receive(arguments: &Receive) -> Result<(), Failure> {
    let path = &arguments.disk;
    if path.is_file() && !arguments.force {
        let exists = Failure::input(format!("{} exists", path.display()));
        return Err(exists.help("--force replaces it"));
    }
    // Find out now whether the file can be written: a transfer takes minutes, and may be the last
    // read that an old diskette allows.
    Outputs::default().add(path, &[])?;
    let container = Container::for_path(path);
    (container.require_written()).map_err(|error| refusal(path, error))?;
    let named = arguments.format.named()?;
    let expected = named.first().map(|format| format.raw_size() as usize);
    let formats = if named.is_empty() {
        known_formats()
    } else {
        named
    };

    let mut port = arguments.port.open("receiving", expected)?;
    let mut dialogue = Dialogue::new(expected);
    let result = finish(xmodem::receive(&mut port, &mut dialogue));
    let unasked = dialogue.format.filter(|_| expected.is_none());
    drop(port);
    if let Some(format) = unasked {
        report::note(format!(
            "the writer took the diskette for {format}; -f names another"
        ));
    }
    let mut transfer = result.map_err(|abort| arguments.port.failure(abort))?;
    transfer.trim_to(&formats);
    let Transfer {
        mut data, retries, ..
    } = transfer;
    let summary = summary("received", path, data.len(), retries);
    let save = |bytes: &[u8]| {
        (arguments.format).write_image(Outputs::default(), path, bytes, Origin::Other, None)
    };
    if container.records_tracks() {
        let disk = arguments.format.sectors(path, data.clone());
        match disk.and_then(|disk| disk.export(container).map_err(|error| refusal(path, error))) {
            Ok(image) => data = image,
            Err(failure) => {
                save(&data)?;
                return Err(failure.help("the file holds the raw bytes, so nothing is lost"));
            }
        }
    }
    save(&data)?;
    announce(&summary)
}

fn summary(verb: &str, path: &Path, bytes: usize, retries: usize) -> String {
    format!(
        "{verb} {}: {bytes} bytes, blocks repeated: {retries}",
        path.display()
    )
}

fn announce(line: &str) -> Result<(), Failure> {
    report::print(format!("{}\n", printable(line)))
}
