//! The settings that a message can advise.

use std::fmt;

/// Something that the user can set. A library does not know who calls it, so it names the setting
/// by this type. `Display` spells it for a Rust caller, and a command puts its flag in that place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The assembler's dialect: one by its name in lower case, or any.
    Dialect(Option<&'static str>),
    /// A symbol's name and its value, each as it is to be shown.
    Define(String, String),
    /// A further folder for libraries.
    Include,
    /// A raw binary as the output.
    RawBinary,
    /// The machine.
    Target,
    /// A disk's format.
    DiskFormat,
    /// A disk's format, by its own name.
    Diskdef,
    /// The memory size, in kilobytes.
    Memory(u16),
    /// A Z80 as the machine's processor.
    Z80,
    /// The user's BIOS.
    Bios,
    /// Leaving out the proof.
    NoProof,
    /// Leaving our utilities off a disk.
    Bare,
    /// The command that runs at cold boot.
    Autorun,
    /// Defining any symbol.
    AnyDefine,
    /// Defining this symbol.
    DefineOf(String),
    /// The user's loader and system of CP/M-86.
    Cpm86Files,
    /// Dropping what the system tracks have no room for.
    Truncate,
    /// Throwing away what a guest writes to its disks.
    Scratch,
    /// Starting a program in a machine's memory, in place of booting.
    Load,
    /// Searching a library of modules.
    Search,
    /// The address that a linked program's file starts at.
    LoadAddress(u16),
    /// Where the linker puts the code or the data.
    Origins,
    /// Leaving out the bytes that lie outside an EPROM.
    Crop,
    /// Disassembling code as a Z80's.
    Z80Code,
    /// Assembling to a REL file.
    RelOutput,
    /// Replacing or erasing what is protected.
    Force,
    /// The name that a file gets on a disk.
    NameOnDisk,
    /// A file of cpmtools' disk definitions.
    Diskdefs,
    /// One of the definitions in this file.
    DiskdefIn(String),
    /// A place where a disassembly's code starts.
    CodeEntry,
}

impl Setting {
    /// What [`Diagnostic::name_settings`](super::Diagnostic::name_settings) promises its callers.
    pub(super) fn name_and_value(&self) -> (&'static str, String) {
        let plain = |name| (name, String::new());
        match self {
            Self::Dialect(name) => ("dialect", name.unwrap_or_default().into()),
            Self::Define(name, value) => ("define", format!("{name}={value}")),
            Self::DefineOf(name) => ("define", name.clone()),
            Self::AnyDefine => plain("define"),
            Self::Include => plain("include"),
            Self::RawBinary => plain("raw-binary"),
            Self::Target => plain("target"),
            Self::DiskFormat | Self::Diskdef => plain("format"),
            Self::Memory(size) => ("memory", size.to_string()),
            Self::Z80 | Self::Z80Code => plain("z80"),
            Self::Bios => plain("bios"),
            Self::NoProof => plain("no-proof"),
            Self::Bare => plain("bare"),
            Self::Autorun => plain("autorun"),
            Self::Cpm86Files => plain("cpm86-files"),
            Self::Truncate => plain("truncate"),
            Self::Scratch => plain("scratch"),
            Self::Load => plain("load"),
            Self::Search => plain("search"),
            Self::LoadAddress(address) => ("load-address", format!("{address:04X}H")),
            Self::Origins => plain("origins"),
            Self::Crop => plain("crop"),
            Self::RelOutput => plain("rel-output"),
            Self::Force => plain("force"),
            Self::NameOnDisk => plain("name-on-disk"),
            Self::Diskdefs => plain("diskdefs"),
            Self::DiskdefIn(file) => ("diskdefs", file.clone()),
            Self::CodeEntry => plain("entry"),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dialect(None) => f.write_str("`.dialect(..)`"),
            Self::Dialect(Some(name)) => {
                let (first, rest) = name.split_at(1);
                write!(f, "`.dialect(Dialect::{}{rest})`", first.to_uppercase())
            }
            Self::Define(name, value) => match value.strip_suffix('H') {
                Some(hex) => write!(f, "`.define(\"{name}\", 0x{hex})`"),
                None => write!(f, "`.define(\"{name}\", {value})`"),
            },
            Self::Include => f.write_str("`.include(..)`"),
            Self::RawBinary => f.write_str("`.to_bytes(..)`"),
            Self::Target => f.write_str("`.target(..)`"),
            Self::DiskFormat | Self::Diskdef => f.write_str("`open_as`"),
            Self::Memory(size) => write!(f, "`.memory({size})`"),
            Self::Z80 => f.write_str("`.z80(true)`"),
            Self::Bios => f.write_str("`.bios(..)`"),
            Self::NoProof => f.write_str("`.verify(false)`"),
            Self::Bare => f.write_str("`.bare(true)`"),
            Self::Autorun => f.write_str("`.autorun(..)`"),
            Self::AnyDefine => f.write_str("`.define(..)`"),
            Self::DefineOf(name) => write!(f, "`.define(\"{name}\", ..)`"),
            Self::Cpm86Files => {
                f.write_str("`.boot(..)` with LOADER.CMD and `.system(..)` with CPM.SYS")
            }
            Self::Truncate => f.write_str("truncating"),
            Self::Scratch => f.write_str("`is_scratch`"),
            Self::Load => f.write_str("a `target` and a `program`"),
            Self::Search => f.write_str("`.search(..)`"),
            Self::LoadAddress(address) => write!(f, "`.load_address(0x{address:04X})`"),
            Self::Origins => {
                f.write_str("the code with `.code_origin(..)`, or the data with `.data_origin(..)`")
            }
            Self::Z80Code => f.write_str("`.z80(true)`"),
            Self::Crop => f.write_str("`crop`"),
            Self::RelOutput => f.write_str("`asm80::Build` with `Dialect::Rmac`"),
            Self::Force => f.write_str("`.force(true)`"),
            Self::NameOnDisk => f.write_str("`put`"),
            Self::Diskdefs => f.write_str("a diskdefs file"),
            Self::DiskdefIn(file) => write!(f, "its name in {file}"),
            Self::CodeEntry => f.write_str("`.entry(..)`"),
        }
    }
}
