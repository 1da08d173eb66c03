//! A guest, and what does not change while it runs.

use std::fmt;

use base::diagnostic::Diagnostic;
use emu80::internal::{Debugger, Session, SourceMap};

use super::console::Console;
use super::control::Control;
use super::storage::Storage;
use crate::run::{KeptImages, Loader, Slices};

/// A program on a BDOS that the emulator serves, or a machine with its disks. It starts at its
/// first instruction, and moves only within [`Guest::run`].
pub struct Guest {
    pub(super) debugger: Debugger,
    pub(super) slices: Slices,
    pub(super) loader: Loader,
    pub(super) console: Console,
    pub(super) control: Control,
    pub(super) storage: Storage,
    /// Images that were changed, and have since left their drives.
    pub(super) ejected: Vec<(String, Vec<u8>)>,
    pub(super) messages: Vec<Diagnostic>,
}

impl Guest {
    pub(super) fn new(
        loader: Loader,
        (session, map, images): (Session, SourceMap, KeptImages),
        storage: Storage,
    ) -> Self {
        let mut guest = Self {
            debugger: Debugger::new(session, map, None),
            slices: Slices::new(images, &[], None),
            loader,
            console: Console::default(),
            control: Control::default(),
            storage,
            ejected: Vec::new(),
            messages: Vec::new(),
        };
        guest.record_program();
        guest
    }

    /// `8080`, `Z80` or `8086`.
    pub fn processor(&self) -> &'static str {
        self.debugger.session.machine.cpu.processor().name()
    }

    /// The name of its target, unless it is a program.
    pub fn target(&self) -> Option<&str> {
        match &self.storage {
            Storage::Disks(setup) => Some(&setup.target.name),
            Storage::Folder { .. } => None,
        }
    }

    /// The cycles since it started. An 8086 counts each instruction as one.
    pub fn cycles(&self) -> u64 {
        self.debugger.session.machine.now()
    }

    /// How many of those the real machine runs in a second.
    pub fn clock_hz(&self) -> u64 {
        self.debugger.session.machine.clock_hz()
    }

    /// Hands over the warnings and notes so far, such as that a disk is write protected.
    pub fn take_messages(&mut self) -> Vec<Diagnostic> {
        let notes = self.loader.take_notes().into_iter();
        let notes = notes.map(|note| base::Error::new(note).into_note());
        notes.chain(self.messages.drain(..)).collect()
    }
}

impl fmt::Debug for Guest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cpu = &self.debugger.session.machine.cpu;
        f.debug_tuple("Guest")
            .field(&format_args!("{cpu}"))
            .finish()
    }
}
