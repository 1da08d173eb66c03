//! Channel 2 of the iSBC 204's 8257, and the segment register that extends it to 20 bits.

use crate::x86::cpu::linear;

const CHANNEL_ENABLED: u8 = 0x04;
const STOP_AT_COUNT: u8 = 0x40;
const COUNT: u16 = 0x3FFF;
const TO_MEMORY: u16 = 0x4000;
const FROM_MEMORY: u16 = 0x8000;

/// Each register is written low byte first.
#[derive(Clone, Copy)]
pub enum Register {
    Address,
    /// The bytes less one, with the direction in the top two bits.
    Count,
    /// Channel 3, which only the scan commands use.
    Unused,
    Segment,
}

#[derive(Default)]
pub struct Dma {
    words: [u16; 4],
    mode: u8,
    /// The 8257 has one toggle for all its registers, and the segment register its own.
    is_high_next: [bool; 2],
}

impl Dma {
    pub fn set_mode(&mut self, mode: u8) {
        (self.mode, self.is_high_next[0]) = (mode, false);
    }

    pub fn write(&mut self, register: Register, byte: u8) {
        let is_high = &mut self.is_high_next[usize::from(matches!(register, Register::Segment))];
        let mut bytes = self.words[register as usize].to_le_bytes();
        bytes[usize::from(*is_high)] = byte;
        self.words[register as usize] = u16::from_le_bytes(bytes);
        *is_high = !*is_high;
    }

    /// Moves bytes between the controller and memory, in the direction that the channel is set to.
    /// `None` if the channel does not serve them all.
    pub fn transfer(&mut self, bytes: &mut [u8], ram: &mut [u8]) -> Option<()> {
        for byte in bytes {
            let [address, count, _, segment] = &mut self.words;
            if self.mode & CHANNEL_ENABLED == 0 {
                return None;
            }
            match (*count & !COUNT, ram.get_mut(linear(*segment, *address))) {
                (TO_MEMORY, Some(cell)) => *cell = *byte,
                (FROM_MEMORY, cell) => *byte = cell.map_or(0xFF, |cell| *cell),
                _ => {}
            }
            if *count & COUNT == 0 && self.mode & STOP_AT_COUNT != 0 {
                self.mode &= !CHANNEL_ENABLED;
            }
            *address = address.wrapping_add(1);
            *count = *count & !COUNT | count.wrapping_sub(1) & COUNT;
        }
        Some(())
    }
}
