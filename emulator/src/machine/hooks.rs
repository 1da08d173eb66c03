//! Breakpoints and watches, and the two forms of memory that the CPU runs on.

use std::ops::RangeInclusive;

use super::memory::Cells;
use crate::cpu::Space;

pub(super) const BREAK: u8 = 1;
pub(super) const WATCH: u8 = 2;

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

#[derive(Clone)]
pub(super) struct Hooks {
    marks: Box<[u8; 0x1_0000]>,
    /// How many addresses have a mark.
    marked: usize,
    pub(super) writers: Option<Vec<Option<u16>>>,
    /// While it is kept: each address that the CPU has written, with the byte that was there.
    pub(super) journal: Option<Vec<(u16, u8)>>,
    /// A watched address that has just been written, and the instruction that did it.
    pub(super) watch_hit: Option<(u16, u16)>,
}

impl Default for Hooks {
    fn default() -> Self {
        Self {
            marks: Box::new([0; 0x1_0000]),
            marked: 0,
            writers: None,
            journal: None,
            watch_hit: None,
        }
    }
}

impl Hooks {
    pub(super) fn mark(&mut self, addresses: RangeInclusive<u16>, mark: u8, is_set: bool) {
        for address in addresses {
            let marks = &mut self.marks[usize::from(address)];
            self.marked -= usize::from(*marks != 0);
            *marks = if is_set {
                *marks | mark
            } else {
                *marks & !mark
            };
            self.marked += usize::from(*marks != 0);
        }
    }

    pub(super) fn are_off(&self) -> bool {
        self.marked == 0 && self.writers.is_none() && self.journal.is_none()
    }

    #[inline(always)]
    pub(super) fn breaks_at(&self, address: u16) -> bool {
        self.marks[usize::from(address)] & BREAK != 0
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

    fn write(&mut self, address: u16, value: u8) {
        if let Some(journal) = &mut self.hooks.journal {
            journal.push((address, Cells::read(self.cells, address)));
        }
        if let Some(writers) = &mut self.hooks.writers {
            writers[usize::from(address)] = Some(self.pc);
        }
        if self.hooks.marks[usize::from(address)] & WATCH != 0 {
            self.hooks.watch_hit = Some((address, self.pc));
        }
        self.cells.write(address, value);
    }

    #[inline(always)]
    fn stops_at(&mut self, pc: u16) -> bool {
        self.pc = pc;
        self.hooks.breaks_at(pc) || self.hooks.watch_hit.is_some()
    }
}
