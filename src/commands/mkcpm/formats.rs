//! `mkcpm formats`.

use mkcpm::Format;

use super::events::print_lines;
use crate::report::Failure;

const EXAMPLES: &str = "\
Examples:
  mkcpm formats                             every built-in format
  mkcpm blank new.imd --diskdef kaypro4     use one of them";

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the disk formats that need no diskdefs file
    #[command(after_help = EXAMPLES)]
    Formats,
}

pub fn run(_: Command) -> Result<(), Failure> {
    let lines: Vec<_> = mkcpm::formats().iter().map(line).collect();
    print_lines(&lines.join("\n"))
}

fn line(format: &Format) -> String {
    let (name, geometry, size) = (format.name(), format.geometry(), format.size());
    format!(
        "{name:<23} {geometry:<14} {size:>8}  {}",
        format.description()
    )
}
