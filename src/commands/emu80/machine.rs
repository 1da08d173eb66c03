//! Puts together the machine that a disk boots on.

use std::path::PathBuf;

use emu80::internal::devices::{Settings, create};
use emu80::internal::{DebugInfo, Guest, Machine};
use mkcpm::internal::{Disk, DiskFormat};

use super::arguments::Arguments;
use super::drives::{Drives, Image, disk_failure};
use super::symbols;
use crate::files;
use crate::report::Failure;

pub fn boot(
    arguments: &Arguments,
    inputs: &mut Vec<PathBuf>,
) -> Result<(Guest, DebugInfo, Drives), Failure> {
    let mut machine = Machine::new(usize::from(arguments.mem.unwrap_or(64)) << 10);
    for kind in ["imsai-fif", "imsai-sio2", "imsai-printer", "front-panel"] {
        let device = create(kind, &Settings::new()).map_err(Failure::input)?;
        machine.add_device(device).map_err(Failure::input)?;
    }
    machine.set_switches(arguments.switches.unwrap_or(0));
    let (mut drives, format) = (Drives::default(), DiskFormat::ibm_3740());
    for (number, typed) in arguments.files.iter().enumerate() {
        let image = Image::open(files::find(typed, &["DSK", "IMD"])?, arguments.scratch)?;
        inputs.push(image.path.clone());
        let disk = Disk::open(image.bytes.clone(), &format)
            .map_err(|error| disk_failure(&image.path, error))?;
        machine.set_drive(number, Some(drives.attach(number, image, disk)));
    }
    if let Some(path) = &arguments.blank {
        let number = arguments.files.len();
        machine.set_drive(number, Some(drives.attach_blank(number, path, &format)?));
    }
    machine.boot().map_err(Failure::input)?;
    let mut info = DebugInfo::default();
    symbols::add_named(&mut info, &arguments.symbols, &arguments.defines, inputs)?;
    Ok((machine.into(), info, drives))
}
