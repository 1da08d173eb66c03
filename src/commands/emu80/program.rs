//! Loads a CP/M-80 program that runs without a disk.

use std::path::{Path, PathBuf};

use emu80::internal::{DebugInfo, Guest};
use link80::{Image, Relocatable};

use super::arguments::Arguments;
use super::symbols::{self, has_extension};
use crate::files;
use crate::report::Failure;

/// The extensions of what is run with the host's BDOS.
pub const EXTENSIONS: [&str; 5] = ["COM", "CMD", "PRL", "HEX", "ASM"];
const TPA: u16 = 0x100;

/// A program's bytes, where they were linked, and where they go.
struct Code {
    bytes: Vec<u8>,
    origin: u16,
    /// The pages by which a PRL file has been moved up.
    offset: u16,
    start: Option<u16>,
}

pub fn failure_in(path: &Path, error: impl std::fmt::Display) -> Failure {
    Failure::input(format!("{}: {error}", path.display()))
}

/// The words after the program's name.
pub fn command_tail(arguments: &Arguments) -> String {
    let words: Vec<_> = (arguments.files.iter().skip(1))
        .map(|word| word.to_string_lossy())
        .collect();
    words.join(" ")
}

pub fn load(
    path: &Path,
    arguments: &Arguments,
    inputs: &mut Vec<PathBuf>,
) -> Result<(Guest, DebugInfo), Failure> {
    let mut linked = DebugInfo::default();
    let code = if has_extension(path, "ASM") {
        let assembly = symbols::assemble(path, &arguments.defines, inputs)?;
        linked = symbols::of_assembly(&assembly);
        from_image(path, &assembly.image())?
    } else {
        inputs.push(path.to_owned());
        let code = read(path, arguments.page)?;
        if arguments.monitors() && arguments.symbols.is_empty() {
            linked = symbols::beside(path, (code.origin, &code.bytes), &arguments.defines, inputs)?;
        }
        code
    };
    symbols::add_named(&mut linked, &arguments.symbols, inputs, |path, inputs| {
        Ok(symbols::of_assembly(&symbols::assemble(
            path,
            &arguments.defines,
            inputs,
        )?))
    })?;
    let mut info = DebugInfo::default();
    info.merge(&linked, code.offset);
    let (address, tail) = (code.origin + code.offset, command_tail(arguments));
    let mut guest = Guest::program(&code.bytes, address, &tail, Some(".".into()))
        .map_err(|message| failure_in(path, message))?;
    guest.machine.cpu.registers.pc = arguments.start.or(code.start).unwrap_or(address);
    Ok((guest, info))
}

fn read(path: &Path, page: Option<u8>) -> Result<Code, Failure> {
    let mut code = Code {
        bytes: files::read(path)?,
        origin: TPA,
        offset: 0,
        start: None,
    };
    if has_extension(path, "HEX") {
        let image = link80::hex::read(&code.bytes).map_err(|error| failure_in(path, error))?;
        return from_image(path, &image);
    }
    if has_extension(path, "PRL") {
        let module = Relocatable::from_prl(&code.bytes).map_err(|error| failure_in(path, error))?;
        let pages = (page.unwrap_or(1).checked_sub(1))
            .ok_or_else(|| Failure::usage("page 0 belongs to the system; --page starts at 1"))?;
        (code.bytes, code.offset) = (module.moved_by(pages), u16::from(pages) << 8);
        code.bytes
            .resize(code.bytes.len() + usize::from(module.extra_memory()), 0);
    }
    match code.bytes.is_empty() {
        true => Err(failure_in(path, "there is no code in it")),
        false => Ok(code),
    }
}

fn from_image(path: &Path, image: &Image) -> Result<Code, Failure> {
    let range = image
        .range()
        .ok_or_else(|| failure_in(path, "there is no code in it"))?;
    let origin = *range.start();
    if origin < TPA {
        let message = format!("it starts at {origin:04X}H, and a CP/M program starts at 0100H");
        return Err(failure_in(path, message)
            .help("add `ORG 100H`, or put it on a bare machine with --target and --load"));
    }
    Ok(Code {
        bytes: image.to_bytes(0),
        origin,
        offset: 0,
        start: image.start().filter(|start| range.contains(start)),
    })
}
