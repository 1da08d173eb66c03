//! The address space: RAM that ends, and ROMs that can be switched in over it.

use std::sync::Arc;

const SPACE: usize = 0x1_0000;
const PAGE: usize = 0x100;
/// What the CPU reads where nothing answers.
const OPEN_BUS: u8 = 0xFF;

#[derive(Clone)]
struct Rom {
    address: u16,
    bytes: Arc<[u8]>,
    is_mapped: bool,
}

/// The cells behind the address space. They are one block so that the CPU needs one pointer.
#[derive(Clone)]
pub(crate) struct Cells {
    /// What the CPU sees, then a hidden copy that takes the writes to pages without visible RAM.
    bytes: [u8; 2 * SPACE],
    /// For each page, 0 or the offset of the hidden copy: a write needs no branch.
    write_offsets: [u32; SPACE / PAGE],
}

impl Cells {
    #[inline(always)]
    pub(crate) fn read(&self, address: u16) -> u8 {
        self.bytes[usize::from(address)]
    }

    #[inline(always)]
    pub(crate) fn read_word(&self, address: u16) -> u16 {
        let low = usize::from(address);
        if address == u16::MAX {
            return self.read_wrapping_word();
        }
        u16::from_le_bytes([self.bytes[low], self.bytes[low + 1]])
    }

    #[cold]
    fn read_wrapping_word(&self) -> u16 {
        u16::from_le_bytes([self.read(u16::MAX), self.read(0)])
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, address: u16, value: u8) {
        self.bytes[self.written_cell(address)] = value;
    }

    #[inline(always)]
    fn written_cell(&self, address: u16) -> usize {
        (self.write_offsets[usize::from(address >> 8)] as usize & SPACE) + usize::from(address)
    }
}

/// A machine's 64K. A write under a ROM reaches the RAM beneath it, if there is any.
#[derive(Clone)]
pub struct Memory {
    pub(crate) cells: Box<Cells>,
    has_ram: [bool; SPACE / PAGE],
    roms: Vec<Rom>,
}

impl Memory {
    /// RAM from 0 to `size` bytes, in whole pages, full of junk that is the same on every run.
    pub(crate) fn new(size: usize) -> Self {
        let mut cells = Box::new(Cells {
            bytes: [0; 2 * SPACE],
            write_offsets: [0; SPACE / PAGE],
        });
        let mut state: u64 = 0x8080_1976_0DD5_EED5;
        for chunk in cells.bytes[..SPACE].chunks_exact_mut(8) {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            chunk.copy_from_slice(&state.to_le_bytes());
        }
        let mut memory = Self {
            cells,
            has_ram: std::array::from_fn(|page| page < size / PAGE),
            roms: Vec::new(),
        };
        memory.remap();
        memory
    }

    /// The whole address space as the CPU sees it.
    pub fn bytes(&self) -> &[u8] {
        &self.cells.bytes[..SPACE]
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.cells.bytes[..SPACE]
    }

    /// One byte.
    pub fn read(&self, address: u16) -> u8 {
        self.cells.read(address)
    }

    /// Two bytes, low first.
    pub fn read_word(&self, address: u16) -> u16 {
        self.cells.read_word(address)
    }

    /// `length` bytes, wrapping at the top.
    pub fn read_bytes(&self, address: u16, length: usize) -> Vec<u8> {
        let addresses = (0..length).map(|offset| address.wrapping_add(offset as u16));
        addresses.map(|address| self.read(address)).collect()
    }

    /// Writes as the CPU does: to no effect where there is no RAM.
    pub fn write(&mut self, address: u16, value: u8) {
        self.cells.write(address, value);
    }

    /// Writes two bytes, low first.
    pub fn write_word(&mut self, address: u16, value: u16) {
        self.write_bytes(address, &value.to_le_bytes());
    }

    /// Writes several bytes, wrapping at the top.
    pub fn write_bytes(&mut self, mut address: u16, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (in_page, later) =
                bytes.split_at(bytes.len().min(PAGE - usize::from(address) % PAGE));
            let start = self.cells.written_cell(address);
            self.cells.bytes[start..][..in_page.len()].copy_from_slice(in_page);
            (address, bytes) = (address.wrapping_add(in_page.len() as u16), later);
        }
    }

    /// Whether what is written at `address` can be read back.
    pub fn is_ram(&self, address: u16) -> bool {
        self.cells.write_offsets[usize::from(address >> 8)] == 0
    }

    /// Whether there is RAM at `address`, if only beneath a ROM.
    pub fn has_ram(&self, address: u16) -> bool {
        self.has_ram[usize::from(address >> 8)]
    }

    /// Maps a ROM over the pages that it touches, in place of any at the same address.
    pub fn add_rom(&mut self, address: u16, bytes: &[u8]) {
        self.roms.retain(|rom| rom.address != address);
        self.roms.push(Rom {
            address,
            bytes: bytes[..bytes.len().min(SPACE - usize::from(address))].into(),
            is_mapped: true,
        });
        self.remap();
    }

    /// Switches the ROM that starts at `address` in or out. Without one, nothing happens.
    pub fn map_rom(&mut self, address: u16, is_mapped: bool) {
        let changes = |rom: &&mut Rom| rom.address == address && rom.is_mapped != is_mapped;
        if let Some(rom) = self.roms.iter_mut().find(changes) {
            rom.is_mapped = is_mapped;
            self.remap();
        }
    }

    fn remap(&mut self) {
        let mut shows_ram = self.has_ram;
        let mapped = || self.roms.iter().filter(|rom| rom.is_mapped);
        for rom in mapped() {
            pages(rom.address, rom.bytes.len()).for_each(|page| shows_ram[page] = false);
        }
        let (seen, hidden) = self.cells.bytes.split_at_mut(SPACE);
        let both = seen.chunks_mut(PAGE).zip(hidden.chunks_mut(PAGE));
        for (page, (seen, hidden)) in both.enumerate() {
            let offset = &mut self.cells.write_offsets[page];
            if shows_ram[page] != (*offset == 0) {
                seen.swap_with_slice(hidden);
                *offset ^= SPACE as u32;
            }
            if !shows_ram[page] {
                seen.fill(OPEN_BUS);
            }
        }
        for rom in mapped() {
            seen[usize::from(rom.address)..][..rom.bytes.len()].copy_from_slice(&rom.bytes);
        }
    }
}

fn pages(address: u16, length: usize) -> std::ops::Range<usize> {
    let start = usize::from(address);
    start / PAGE..start.saturating_add(length).min(SPACE).div_ceil(PAGE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ram_is_junk_and_ends() {
        let mut memory = Memory::new(0x4000);
        assert_ne!(memory.bytes()[..16], [0; 16]);
        memory.write_word(0x3FFF, 0x1234);
        assert_eq!(memory.read_word(0x3FFF), 0xFF34);
    }

    #[test]
    fn a_write_under_a_rom_shows_once_the_rom_is_out() {
        let mut memory = Memory::new(0x4000);
        memory.write(1, 7);
        memory.add_rom(0, &[1, 2]);
        memory.write(0, 9);
        assert_eq!(memory.read_bytes(0, 3), [1, 2, 0xFF]);
        memory.map_rom(0, false);
        assert_eq!(memory.read_bytes(0, 2), [9, 7]);
    }
}
