//! The entries of a BIOS's jump table.

use std::fmt;

pub(super) const JMP: u8 = 0xC3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    ColdBoot,
    WarmBoot,
    ConsoleStatus,
    ConsoleInput,
    ConsoleOutput,
    List,
    Punch,
    Reader,
    Home,
    SelectDisk,
    SetTrack,
    SetSector,
    SetDma,
    Read,
    Write,
    ListStatus,
    Translate,
}

/// Digital Research's names, in the table's order.
pub(super) const NAMES: [&str; 17] = [
    "BOOT", "WBOOT", "CONST", "CONIN", "CONOUT", "LIST", "PUNCH", "READER", "HOME", "SELDSK",
    "SETTRK", "SETSEC", "SETDMA", "READ", "WRITE", "LISTST", "SECTRAN",
];

impl Entry {
    /// Its address in the table at `bios`.
    pub fn slot(self, bios: u16) -> u16 {
        bios.wrapping_add(3 * self as u16)
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize])
    }
}

pub(super) fn word_at(memory: &[u8], address: u16) -> u16 {
    u16::from_le_bytes([address, address.wrapping_add(1)].map(|at| memory[usize::from(at)]))
}

/// Where the JMP at `address` goes, if one stands there.
pub(super) fn jump_at(memory: &[u8], address: u16) -> Option<u16> {
    (memory[usize::from(address)] == JMP).then(|| word_at(memory, address.wrapping_add(1)))
}
