//! The disk tools of `mkcpm`.

mod archive;
mod change;
mod convert;
mod get;
mod list;
mod open;
mod show;

use std::path::Path;

use base::Error;
use disk::{CopyMode, Selection};

use crate::report::{self, Failure};

pub(super) use open::{DISK_EXTENSIONS, DiskChoice, FormatChoice};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Describe a disk image: its format, its system and its free space
    #[command(after_help = "Example:\n  mkcpm info imsai-48k.dsk")]
    Info(DiskChoice),
    /// List the files on a disk image or in an archive
    #[command(after_help = list::EXAMPLES)]
    Ls(list::Ls),
    /// Check the directory and the sectors of a disk image
    #[command(after_help = "Example:\n  mkcpm check archive.imd")]
    Check(DiskChoice),
    /// Copy files from a disk image or an archive to a folder
    #[command(after_help = get::EXAMPLES)]
    Get(get::Get),
    /// Copy files onto a disk image
    #[command(after_help = change::PUT_EXAMPLES)]
    Put(change::Put),
    /// Erase files on a disk image
    #[command(after_help = "Example:\n  mkcpm rm work.dsk '*.BAK' 3:OLD.COM")]
    Rm(change::Rm),
    /// Set or clear the attributes of files on a disk image
    #[command(after_help = "Example:\n  mkcpm attr work.dsk '*.COM' --set RS")]
    Attr(change::Attr),
    /// Convert a disk image to raw, IMD or HFE
    #[command(after_help = convert::EXAMPLES)]
    Convert(convert::Convert),
    /// Make an empty disk image
    #[command(after_help = convert::BLANK_EXAMPLES)]
    Blank(convert::Blank),
}

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Info(disk) => show::info(&disk),
        Command::Ls(arguments) => list::run(&arguments),
        Command::Check(disk) => show::check(&disk),
        Command::Get(arguments) => get::run(&arguments),
        Command::Put(arguments) => change::put(&arguments),
        Command::Rm(arguments) => change::rm(&arguments),
        Command::Attr(arguments) => change::attr(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Blank(arguments) => convert::blank(&arguments),
    }
}

/// A library's refusal, as a failure that names the file.
pub fn refusal(path: &Path, error: Error) -> Failure {
    error.in_file(path.display()).into()
}

/// How `get` and `put` treat line ends.
#[derive(clap::Args)]
struct TextChoice {
    /// Convert every file as text
    #[arg(long, conflicts_with = "binary")]
    text: bool,
    /// Convert no file
    #[arg(long)]
    binary: bool,
}

impl TextChoice {
    fn mode(&self) -> CopyMode {
        match (self.text, self.binary) {
            (true, _) => CopyMode::Text,
            (_, true) => CopyMode::Binary,
            _ => CopyMode::Automatic,
        }
    }
}

#[derive(clap::Args)]
struct UserChoice {
    /// The user area, where a name does not start with one, as 3:NAME does
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u8).range(..32))]
    user: Option<u8>,
}

fn selection(names: &[String], user: Option<u8>) -> Result<Selection, Failure> {
    Selection::parse(names, user).map_err(|error| Failure::from(error).into_usage())
}

fn warn(warning: Error) {
    report::warning(warning.message());
}
