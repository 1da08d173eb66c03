//! Intel's 8257 DMA controller.

use crate::devices::Io;

const MODE: u8 = 8;
const STOP_AT_TERMINAL_COUNT: u8 = 0x40;
const COUNT_MASK: u16 = 0x3FFF;
const TO_MEMORY: u16 = 0x4000;
const FROM_MEMORY: u16 = 0x8000;

#[derive(Clone, Default)]
pub(super) struct Dma {
    /// Each channel's address, then its count with the direction in the top two bits.
    registers: [u16; 8],
    is_high_byte_next: bool,
    mode: u8,
    terminal_counts: u8,
}

/// One byte's transfer.
struct Cycle {
    byte: u8,
    /// The channel has reached its terminal count.
    is_last: bool,
}

impl Dma {
    pub(super) const PORTS: u8 = 9;

    pub(super) fn read(&mut self, offset: u8) -> u8 {
        if offset == MODE {
            return std::mem::take(&mut self.terminal_counts);
        }
        let half = self.next_half();
        self.registers[usize::from(offset)].to_le_bytes()[half]
    }

    pub(super) fn write(&mut self, offset: u8, value: u8) {
        if offset == MODE {
            (self.mode, self.is_high_byte_next) = (value, false);
            return;
        }
        let half = self.next_half();
        let register = &mut self.registers[usize::from(offset)];
        let mut bytes = register.to_le_bytes();
        bytes[half] = value;
        *register = u16::from_le_bytes(bytes);
    }

    fn next_half(&mut self) -> usize {
        self.is_high_byte_next ^= true;
        usize::from(!self.is_high_byte_next)
    }

    /// Serves a device that offers a byte, or wants one. `None` if the channel is switched off.
    fn cycle(&mut self, channel: u8, offered: Option<u8>, io: &mut Io) -> Option<Cycle> {
        let bit = 1 << channel;
        if self.mode & bit == 0 {
            return None;
        }
        let at = usize::from(channel) * 2;
        let (address, count) = (self.registers[at], self.registers[at + 1]);
        // Whatever nobody drives on the bus reads as FFH.
        let mut byte = offered.unwrap_or(0xFF);
        match (count & !COUNT_MASK, offered) {
            (TO_MEMORY, Some(_)) => io.memory.write(address, byte),
            (FROM_MEMORY, None) => byte = io.memory.read(address),
            // A verify cycle moves nothing.
            (0, Some(_)) => {}
            _ => io.fault(format!(
                "DMA channel {channel} is set for the wrong direction"
            )),
        }
        self.registers[at] = address.wrapping_add(1);
        self.registers[at + 1] = count & !COUNT_MASK | count.wrapping_sub(1) & COUNT_MASK;
        let is_last = count & COUNT_MASK == 0;
        if is_last {
            self.terminal_counts |= bit;
            if self.mode & STOP_AT_TERMINAL_COUNT != 0 {
                self.mode &= !bit;
            }
        }
        Some(Cycle { byte, is_last })
    }

    /// Moves `data` to memory, or fills it from there, as far as the terminal count. Gives whether
    /// that was reached, or `None` if the channel did not answer.
    pub(super) fn block(
        &mut self,
        channel: u8,
        data: &mut [u8],
        is_to_memory: bool,
        io: &mut Io,
    ) -> Option<bool> {
        for byte in data {
            let cycle = self.cycle(channel, is_to_memory.then_some(*byte), io)?;
            *byte = cycle.byte;
            if cycle.is_last {
                return Some(true);
            }
        }
        Some(false)
    }
}
