//! Recognises calls of the BDOS and the BIOS, and puts them in words.

use crate::cpu::Registers;
use crate::machine::Memory;

const BDOS: u16 = 5;
const JMP: u8 = 0xC3;
/// A string to print is shown up to this length.
const LONGEST_STRING: usize = 60;

/// How a call's argument is shown.
#[derive(Clone, Copy)]
enum Takes {
    Nothing,
    Character,
    Byte,
    Drive,
    Number,
    Address,
    Text,
    Fcb,
    TwoNames,
    RandomFcb,
}

/// Where a call's result comes back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gives {
    Nothing,
    Byte,
    Word,
}

type Entry = (&'static str, Takes, Gives);

const FUNCTIONS: [Entry; 41] = [
    ("system reset", Takes::Nothing, Gives::Nothing),
    ("console input", Takes::Nothing, Gives::Byte),
    ("console output", Takes::Character, Gives::Nothing),
    ("reader input", Takes::Nothing, Gives::Byte),
    ("punch output", Takes::Character, Gives::Nothing),
    ("list output", Takes::Character, Gives::Nothing),
    ("direct console", Takes::Character, Gives::Byte),
    ("get I/O byte", Takes::Nothing, Gives::Byte),
    ("set I/O byte", Takes::Byte, Gives::Nothing),
    ("print string", Takes::Text, Gives::Nothing),
    ("read line", Takes::Address, Gives::Nothing),
    ("console status", Takes::Nothing, Gives::Byte),
    ("version", Takes::Nothing, Gives::Word),
    ("reset disks", Takes::Nothing, Gives::Byte),
    ("select disk", Takes::Drive, Gives::Nothing),
    ("open", Takes::Fcb, Gives::Byte),
    ("close", Takes::Fcb, Gives::Byte),
    ("search first", Takes::Fcb, Gives::Byte),
    ("search next", Takes::Nothing, Gives::Byte),
    ("delete", Takes::Fcb, Gives::Byte),
    ("read", Takes::Fcb, Gives::Byte),
    ("write", Takes::Fcb, Gives::Byte),
    ("make", Takes::Fcb, Gives::Byte),
    ("rename", Takes::TwoNames, Gives::Byte),
    ("login vector", Takes::Nothing, Gives::Word),
    ("current disk", Takes::Nothing, Gives::Byte),
    ("set DMA", Takes::Address, Gives::Nothing),
    ("allocation vector", Takes::Nothing, Gives::Word),
    ("write protect", Takes::Nothing, Gives::Nothing),
    ("read-only vector", Takes::Nothing, Gives::Word),
    ("set attributes", Takes::Fcb, Gives::Byte),
    ("disk parameters", Takes::Nothing, Gives::Word),
    ("user", Takes::Byte, Gives::Byte),
    ("read random", Takes::RandomFcb, Gives::Byte),
    ("write random", Takes::RandomFcb, Gives::Byte),
    ("file size", Takes::Fcb, Gives::Nothing),
    ("set random record", Takes::Fcb, Gives::Nothing),
    ("reset drives", Takes::Address, Gives::Byte),
    UNKNOWN,
    UNKNOWN,
    ("write random with zero fill", Takes::RandomFcb, Gives::Byte),
];
const UNKNOWN: Entry = ("unknown", Takes::Address, Gives::Byte);

const BIOS_ENTRIES: [Entry; 17] = [
    ("BOOT", Takes::Nothing, Gives::Nothing),
    ("WBOOT", Takes::Nothing, Gives::Nothing),
    ("CONST", Takes::Nothing, Gives::Byte),
    ("CONIN", Takes::Nothing, Gives::Byte),
    ("CONOUT", Takes::Character, Gives::Nothing),
    ("LIST", Takes::Character, Gives::Nothing),
    ("PUNCH", Takes::Character, Gives::Nothing),
    ("READER", Takes::Nothing, Gives::Byte),
    ("HOME", Takes::Nothing, Gives::Nothing),
    ("SELDSK", Takes::Drive, Gives::Word),
    ("SETTRK", Takes::Number, Gives::Nothing),
    ("SETSEC", Takes::Number, Gives::Nothing),
    ("SETDMA", Takes::Address, Gives::Nothing),
    ("READ", Takes::Nothing, Gives::Byte),
    ("WRITE", Takes::Byte, Gives::Byte),
    ("LISTST", Takes::Nothing, Gives::Byte),
    ("SECTRAN", Takes::Number, Gives::Word),
];

/// A call in words, and where its result will be.
pub(super) struct Call {
    pub(super) name: String,
    pub(super) argument: String,
    pub(super) gives: Gives,
}

/// The BIOS is found through the warm-boot jump, so it is known once page zero is set up.
fn bios_entry(address: u16, memory: &Memory) -> Option<Entry> {
    let offset = address.checked_sub(memory.read_word(1).checked_sub(3)?)?;
    let is_entry = offset % 3 == 0 && [0, BDOS, address].map(|at| memory.read(at)) == [JMP; 3];
    BIOS_ENTRIES
        .get(usize::from(offset / 3))
        .copied()
        .filter(|_| is_entry)
}

/// The name of the system entry at `address`.
pub(super) fn entry_name(address: u16, memory: &Memory) -> Option<&'static str> {
    match address {
        BDOS => Some("BDOS"),
        _ => bios_entry(address, memory).map(|(name, ..)| name),
    }
}

pub(super) fn bdos_call(registers: Registers, memory: &Memory) -> Option<Call> {
    let (name, takes, gives) = *FUNCTIONS.get(usize::from(registers.c)).unwrap_or(&UNKNOWN);
    (registers.pc == BDOS && memory.read(BDOS) == JMP).then(|| Call {
        name: format!("BDOS {} {name}", registers.c),
        argument: argument(takes, registers.de(), memory),
        gives,
    })
}

pub(super) fn bios_call(registers: Registers, memory: &Memory) -> Option<Call> {
    let (name, takes, gives) = bios_entry(registers.pc, memory)?;
    Some(Call {
        name: format!("BIOS {name}"),
        argument: argument(takes, registers.bc(), memory),
        gives,
    })
}

fn argument(takes: Takes, value: u16, memory: &Memory) -> String {
    let byte = value as u8;
    match takes {
        Takes::Nothing => String::new(),
        Takes::Character => format!("'{}'", byte.escape_ascii()),
        Takes::Drive if byte < 16 => format!("{}:", char::from(b'A' + byte)),
        Takes::Byte | Takes::Drive => format!("{byte:02X}H"),
        Takes::Number => value.to_string(),
        Takes::Address => format!("{value:04X}H"),
        Takes::Text => {
            let bytes = memory.read_bytes(value, LONGEST_STRING);
            match bytes.iter().position(|&byte| byte == b'$') {
                Some(end) => format!("\"{}\"", bytes[..end].escape_ascii()),
                None => format!("\"{}\"...", bytes.escape_ascii()),
            }
        }
        Takes::Fcb => file_name(value, memory),
        Takes::TwoNames => {
            let new = file_name(value.wrapping_add(16), memory);
            format!("{} to {new}", file_name(value, memory))
        }
        Takes::RandomFcb => {
            let record = memory.read_word(value.wrapping_add(33));
            format!("{} record {record}", file_name(value, memory))
        }
    }
}

fn file_name(fcb: u16, memory: &Memory) -> String {
    let bytes: Vec<_> = (memory.read_bytes(fcb, 12).iter().map(|byte| byte & 0x7F)).collect();
    let drive = match bytes[0] {
        drive @ 1..=16 => format!("{}:", char::from(b'@' + drive)),
        _ => String::new(),
    };
    let (name, extension) = (bytes[1..9].trim_ascii_end(), bytes[9..].trim_ascii_end());
    format!(
        "{drive}{}.{}",
        name.escape_ascii(),
        extension.escape_ascii()
    )
}
