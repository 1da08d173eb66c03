//! `mkcpm --target NAME`: builds a boot disk.

use crate::report::Failure;

#[derive(clap::Args)]
#[group(id = "build")]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::input("building a disk is not written yet"))
}
