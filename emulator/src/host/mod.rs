//! CP/M calls served by the host, with folders as drives.
//!
//! Nothing here knows a CPU: the 8080 and the 8086 pass a function number, an argument and their
//! memory. A call that needs a key returns [`Outcome::NeedsKey`] and is simply made again.

mod bios_calls;
mod command_tail;
mod console;
pub mod cpm80;
mod fcb;
mod files;
mod folder;
mod job;
mod memory;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use base::cpm::{BiosEntry, END_OF_FILE};

pub use bios_calls::{BiosCalls, CHARACTER_ENTRIES, Progress, is_character_function};
pub use command_tail::{COMMAND_AREA, command_area, put_command_tail, put_command_tail_86};
pub use console::Console;
pub use cpm80::INITIAL_STACK;
pub use folder::HostFolder;
pub use job::{Ccp, JobStep};

use crate::memory::Address;
use console::ConsoleFunctions;
use files::FileFunctions;
use memory::GuestMemory;

/// How a call ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The guest goes on with this result: in HL, A and B, or in BX and AX.
    Return(u16),
    /// No key is waiting. The same call goes on where it stopped once there is one.
    NeedsKey,
    /// The program has ended.
    Exit,
    /// The program cannot go on, for this reason.
    Fault(String),
}

/// Why a call that has gone into a patched BIOS cannot go on.
pub const NOT_REENTRANT: &str =
    "a patch of the BIOS has called a console function of the BDOS, which was calling that patch";

/// The bytes that [`HostBdos::put_disk_tables`] needs.
pub const DISK_TABLES_SIZE: u16 = 16 + 256;

/// What function 31 shows: 4 MiB in 2K blocks, so that a directory entry is one 16K extent.
const DISK_PARAMETERS: [u8; 15] = [64, 0, 4, 15, 0, 0xFF, 7, 0xFF, 3, 0xFF, 0xFF, 0, 0, 0, 0];

/// The state of CP/M between calls. A clone uses the same folder.
#[derive(Clone)]
pub struct HostBdos {
    console: ConsoleFunctions,
    files: FileFunctions,
    disk_tables: u16,
    /// What a job does once its line has been shown.
    after_printing: Option<JobStep>,
    /// The file that the session began with.
    first_program: Arc<[u8]>,
    /// The program that a job has last started is another one.
    is_in_other_program: bool,
}

impl HostBdos {
    /// A system with the drives of `folder`. Without it, any file function is a fault.
    pub fn new(folder: Option<HostFolder>) -> Self {
        Self {
            console: ConsoleFunctions::default(),
            files: FileFunctions::new(folder),
            disk_tables: 0,
            after_printing: None,
            first_program: Arc::default(),
            is_in_other_program: false,
        }
    }

    pub(crate) fn folder(&self) -> Option<&HostFolder> {
        self.files.drives.folder.as_ref()
    }

    pub(crate) fn folder_mut(&mut self) -> &mut Option<HostFolder> {
        &mut self.files.drives.folder
    }

    /// The letter of the drive for want of which the program cannot go on, if that is why.
    pub fn missing_drive(&self) -> Option<char> {
        self.files.drives.missing.map(files::letter)
    }

    /// What a disk would have done in the last call, and a folder cannot.
    pub(crate) fn take_warning(&mut self) -> Option<String> {
        self.files.warning.take()
    }

    /// Lets every user read the system files of user 0, as CP/M-86 does.
    pub(crate) fn share_system_files(&mut self) {
        self.files.shares_system_files = true;
    }

    /// Where records are read to and written from.
    pub fn dma(&self) -> Address {
        self.files.dma
    }

    /// Sets the DMA segment, which only CP/M-86 has.
    pub fn set_dma_segment(&mut self, segment: u16) {
        self.files.dma.segment = Some(segment);
    }

    pub(crate) fn user_mut(&mut self) -> &mut u8 {
        &mut self.files.user
    }

    /// Whether the console is copied to the printer, as after ^P.
    pub(crate) fn printer_copy_mut(&mut self) -> &mut bool {
        self.console.printer_copy_mut()
    }

    /// Stores the tables whose offsets functions 27 and 31 return.
    pub fn put_disk_tables(&mut self, memory: &mut [u8], at: Address) {
        let mut tables = [0; DISK_TABLES_SIZE as usize];
        tables[..15].copy_from_slice(&DISK_PARAMETERS);
        // Only the directory's blocks are in use, so a program always finds room.
        tables[16..18].fill(0xFF);
        GuestMemory(memory).write(at, &tables);
        self.disk_tables = at.offset;
    }

    /// Serves BDOS function `function`. `argument` is DE, or DS:DX.
    ///
    /// Functions 7 and 8 use byte 3 of `memory`, as CP/M-80 does.
    pub fn call(
        &mut self,
        function: u8,
        argument: Address,
        memory: &mut [u8],
        console: &mut dyn Console,
    ) -> Outcome {
        let io_byte = Address::from(3);
        let memory = &mut GuestMemory(memory);
        let result = match function {
            0 => return Outcome::Exit,
            1..=6 | 9..=11 => {
                let outcome = self.console.call(function, argument, memory, console);
                return self.releasing_files(outcome);
            }
            7 => memory.byte(io_byte).into(),
            8 => {
                memory.write(io_byte, &[argument.offset as u8]);
                0
            }
            12 => 0x22,
            27 => self.disk_tables.wrapping_add(16),
            31 => self.disk_tables,
            _ => match self.files.call(function, argument, memory) {
                Ok(result) => result,
                Err(error) => return Outcome::Fault(error.message().to_owned()),
            },
        };
        Outcome::Return(result)
    }

    /// While the guest waits for a key, its user may edit its files. Windows would refuse to save
    /// one that is open.
    fn releasing_files(&mut self, outcome: Outcome) -> Outcome {
        if cfg!(windows) && outcome == Outcome::NeedsKey {
            self.folder_mut().iter_mut().for_each(HostFolder::release);
        }
        outcome
    }

    /// Serves entry `entry` of the BIOS jump table, counted from 0. `character` is C, or CL.
    pub fn call_bios(&mut self, entry: u8, character: u8, console: &mut dyn Console) -> Outcome {
        use BiosEntry::*;
        match BiosEntry::ALL.get(usize::from(entry)) {
            Some(ColdBoot | WarmBoot) => return Outcome::Exit,
            Some(ConsoleStatus) => {
                return Outcome::Return(if console.key_waiting() { 0xFF } else { 0 });
            }
            Some(ConsoleInput) => {
                return self.releasing_files(console::key_or_wait(console.take_key()));
            }
            Some(ConsoleOutput) => console.write(character),
            Some(List) => console.list(character),
            Some(Punch) => {}
            Some(Reader) => return Outcome::Return(END_OF_FILE.into()),
            Some(ListStatus) => return Outcome::Return(0xFF),
            _ => {
                return Outcome::Fault(format!(
                    "the program calls BIOS entry {entry}, but a host folder has no tracks or \
                     sectors; put the program on a disk image and boot that"
                ));
            }
        }
        Outcome::Return(0)
    }
}
