//! Breakpoints and watches, and the two forms of memory that the CPU runs on.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::memory::Cells;
use crate::cpu::Space;

impl Space for Cells {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        Cells::read(self, address)
    }

    #[inline(always)]
    fn read_word(&mut self, address: u16) -> u16 {
        Cells::read_word(self, address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        Cells::write(self, address, value);
    }
}

/// A set of addresses, with a bit for each, so that a snapshot copies little.
#[derive(Clone)]
pub(super) struct Marks {
    bits: Box<[u8; 0x1_0000 / 8]>,
    count: usize,
}

impl Default for Marks {
    fn default() -> Self {
        let bits = Box::new([0; _]);
        Self { bits, count: 0 }
    }
}

impl Marks {
    pub(super) fn set(&mut self, addresses: RangeInclusive<u16>, is_set: bool) {
        for address in addresses {
            if self.has(address) != is_set {
                self.bits[usize::from(address / 8)] ^= 1 << (address % 8);
                self.count = if is_set {
                    self.count + 1
                } else {
                    self.count - 1
                };
            }
        }
    }

    #[inline(always)]
    pub(super) fn has(&self, address: u16) -> bool {
        self.bits[usize::from(address / 8)] & 1 << (address % 8) != 0
    }
}

#[derive(Clone, Default)]
pub(super) struct Hooks {
    pub(super) breakpoints: Marks,
    pub(super) watches: Marks,
    /// The instruction that last wrote each address.
    pub(super) writers: Option<BTreeMap<u16, u16>>,
    /// While it is kept: each address that the CPU has written, with the byte that was there.
    pub(super) journal: Option<Vec<(u16, u8)>>,
    /// Where a loop would close. The CPU pauses there, but a run goes on.
    pub(super) anchor: Option<u16>,
    /// A watched address that has just been written, and the instruction that did it.
    pub(super) watch_hit: Option<(u16, u16)>,
}

impl Hooks {
    pub(super) fn are_off(&self) -> bool {
        self.breakpoints.count == 0 && !self.see_writes()
    }

    #[inline(always)]
    fn see_writes(&self) -> bool {
        self.watches.count > 0 || self.writers.is_some() || self.journal.is_some()
    }

    #[inline(never)]
    fn note_write(&mut self, address: u16, old: u8, pc: u16) {
        if let Some(journal) = &mut self.journal {
            journal.push((address, old));
        }
        if let Some(writers) = &mut self.writers {
            writers.insert(address, pc);
        }
        if self.watches.has(address) {
            self.watch_hit = Some((address, pc));
        }
    }
}

/// Memory with every hook attached.
pub(super) struct Hooked<'a> {
    pub(super) cells: &'a mut Cells,
    pub(super) hooks: &'a mut Hooks,
    /// The instruction that is running.
    pub(super) pc: u16,
}

impl Space for Hooked<'_> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        Cells::read(self.cells, address)
    }

    #[inline(always)]
    fn read_word(&mut self, address: u16) -> u16 {
        Cells::read_word(self.cells, address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        if self.hooks.see_writes() {
            (self.hooks).note_write(address, Cells::read(self.cells, address), self.pc);
        }
        self.cells.write(address, value);
    }

    #[inline(always)]
    fn stops_at(&mut self, pc: u16) -> bool {
        self.pc = pc;
        let hooks = &self.hooks;
        hooks.breakpoints.has(pc) || hooks.anchor == Some(pc) || hooks.watch_hit.is_some()
    }
}
