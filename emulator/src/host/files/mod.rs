//! The BDOS's drive and file functions, over host folders.
//!
//! A file's position lives in the guest's FCB alone, so programs may copy, edit and abandon FCBs
//! as they do on a disk.

mod drives;
pub(super) mod names;
mod records;
mod search;

use std::io;

use base::cpm::{ENTRY_SIZE, FileName, LAST_USER, RECORD_SIZE};
use base::{Error, Result, refuse};

pub(super) use drives::letter;

use super::fcb::{Fcb, MOST_RECORDS};
use super::folder::{Directory, HostFolder};
use super::memory::GuestMemory;
use crate::memory::Address;
use drives::Drives;
use records::Transfer;
use search::Search;

const DONE: u8 = 0;
const NO_DATA: u8 = 1;
const NO_EXTENT: u8 = 4;
const PAST_END_OF_DISK: u8 = 6;
const NO_FILE: u8 = 0xFF;
const DEFAULT_DMA: u16 = 0x80;

/// The file on drive A from which the CCP takes a job's lines.
pub(super) const JOB_FILE: FileName = FileName(*b"$$$     SUB");

#[derive(Clone)]
pub(super) struct FileFunctions {
    pub drives: Drives,
    pub dma: Address,
    pub user: u8,
    /// As in CP/M-86, every user can read the system files of user 0.
    pub shares_system_files: bool,
    /// The guest has written [`JOB_FILE`]. One that an earlier run has left does not count.
    pub has_job: bool,
    /// What a disk would have done in the last call, and a folder cannot.
    pub warning: Option<String>,
    search: Option<Search>,
}

impl FileFunctions {
    pub fn new(folder: Option<HostFolder>) -> Self {
        Self {
            drives: Drives::new(folder),
            dma: Address::from(DEFAULT_DMA),
            user: 0,
            shares_system_files: false,
            has_job: false,
            warning: None,
            search: None,
        }
    }

    /// Gives the function's result, or why the program cannot go on.
    pub fn call(&mut self, function: u8, at: Address, memory: &mut GuestMemory) -> Result<u16> {
        let (byte, drives) = (at.offset as u8, &mut self.drives);
        drives.missing = None;
        match function {
            13 => return Ok(self.reset().into()),
            14 => drives.select(byte)?,
            15..=17 | 19..=23 | 30 | 33..=36 | 40 => {
                return self.call_on_fcb(function, at, memory).map(u16::from);
            }
            18 => return self.search_next(memory).map(u16::from),
            24 => return Ok(drives.logged_in),
            25 => return Ok(drives.current.into()),
            26 => self.dma.offset = at.offset,
            28 => drives.protected |= 1 << drives.current,
            29 => return Ok(drives.protected),
            32 if byte == 0xFF => return Ok(self.user.into()),
            32 => self.user = byte & LAST_USER,
            37 => {
                drives.logged_in &= !at.offset;
                drives.protected &= !at.offset;
            }
            _ => {}
        }
        Ok(DONE.into())
    }

    /// Gives FFH if a name on drive A starts with `$`, by which CP/M tells its CCP of a job.
    pub fn reset(&mut self) -> u8 {
        self.dma.offset = DEFAULT_DMA;
        self.drives.reset();
        let found = (self.drives.directory(0, self.user).ok())
            .and_then(|directory| directory.next(FileName(*b"$??????????"), None).ok()?);
        found.map_or(0, |_| 0xFF)
    }

    fn call_on_fcb(&mut self, function: u8, at: Address, memory: &mut GuestMemory) -> Result<u8> {
        let before = Fcb(memory.read(at));
        let (name, drive) = (before.name(), self.drives.named_by(before.drive())?);
        let is_protected = self.drives.is_protected(drive);
        if is_protected && matches!(function, 19 | 21..=23 | 34 | 40) {
            refuse!(
                "the program changes {name} after protecting drive {}:",
                letter(drive)
            );
        }
        let mut fcb = before;
        let result = match function {
            15 => Ok(code(self.open(drive, &mut fcb)?)),
            16 if is_protected || !fcb.is_written() => Ok(DONE),
            17 => {
                self.drives.directory(drive, self.user)?;
                self.search = Some(Search::new(&fcb, drive, self.user));
                return self.search_next(memory);
            }
            33..=34 | 40 if fcb.random_record() >= MOST_RECORDS => Ok(PAST_END_OF_DISK),
            36 => {
                fcb.set_random_record(before.position());
                Ok(DONE)
            }
            _ => {
                let user = if matches!(function, 20 | 33) {
                    self.owner(&fcb)
                } else {
                    self.user
                };
                let directory = self.drives.directory(drive, user)?;
                let (dma, warning) = (self.dma, &mut self.warning);
                call_on_file(function, directory, &mut fcb, memory, dma, warning)
            }
        };
        let written = match function {
            21 | 22 | 34 | 40 => Some(name),
            23 => Some(before.new_name().plain()),
            _ => None,
        };
        self.has_job |= drive == 0 && written == Some(JOB_FILE) && matches!(result, Ok(DONE));
        // Only changed bytes go back: an FCB may be short, or overlap the record just read.
        for (index, (old, new)) in (0..).zip(before.0.into_iter().zip(fcb.0)) {
            if old != new {
                memory.write(at.plus(index), &[new]);
            }
        }
        result.map_err(cannot_use(name))
    }

    /// Function 15.
    pub fn open(&mut self, drive: u8, fcb: &mut Fcb) -> Result<bool> {
        let failed = cannot_use(fcb.name());
        if names::open(self.drives.directory(drive, self.user)?, fcb).map_err(&failed)? {
            return Ok(true);
        }
        let mut shared = *fcb;
        let is_shared = self.shares_system_files
            && names::open(self.drives.directory(drive, 0)?, &mut shared).map_err(failed)?
            && shared.stored_name().is_system();
        if is_shared {
            *fcb = shared;
            fcb.set_name(shared.stored_name().of_user_0());
        }
        Ok(is_shared)
    }

    /// The user whose file an open FCB reads.
    pub fn owner(&self, fcb: &Fcb) -> u8 {
        let is_shared = self.shares_system_files && fcb.stored_name().is_of_user_0();
        if is_shared { 0 } else { self.user }
    }

    fn search_next(&mut self, memory: &mut GuestMemory) -> Result<u8> {
        let (Some(search), Some(folder)) = (&mut self.search, &mut self.drives.folder) else {
            return Ok(NO_FILE);
        };
        let Some(entry) = search.next(folder).map_err(cannot_use(search.pattern))? else {
            return Ok(NO_FILE);
        };
        let mut record = [0xE5; RECORD_SIZE];
        record[..ENTRY_SIZE].copy_from_slice(&entry);
        memory.write(self.dma, &record);
        Ok(DONE)
    }
}

pub(super) fn cannot_use(name: FileName) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(format!("the program cannot use the file {name}: {error}"))
}

fn code(found: bool) -> u8 {
    if found { DONE } else { NO_FILE }
}

fn call_on_file(
    function: u8,
    directory: &mut Directory,
    fcb: &mut Fcb,
    memory: &mut GuestMemory,
    dma: Address,
    warning: &mut Option<String>,
) -> io::Result<u8> {
    match function {
        19 => return names::delete(directory, fcb.name()).map(code),
        22 | 23 => {
            let (is_done, name) = match function {
                22 => (names::make(directory, fcb)?, fcb.name()),
                _ => (names::rename(directory, fcb)?, fcb.new_name().plain()),
            };
            *warning = names::remark(directory, name).filter(|_| is_done);
            return Ok(code(is_done));
        }
        30 => return names::set_attributes(directory, fcb).map(code),
        35 => {
            let found = directory.next(fcb.name(), None)?;
            fcb.set_random_record(found.map_or(0, |file| file.records));
            // CP/M 2.2 gives FFH whether or not the file exists.
            return Ok(NO_FILE);
        }
        _ => {}
    }
    let record = fcb.random_record();
    let Some(file) = directory.file(fcb.name())? else {
        return Ok(match function {
            16 => NO_FILE,
            33 => NO_EXTENT,
            _ => NO_DATA,
        });
    };
    let mut transfer = Transfer {
        file,
        fcb,
        dma,
        warning,
    };
    match function {
        16 => transfer.close().map(|()| DONE),
        20 => transfer.read_next(memory),
        21 => transfer.write_next(memory),
        33 => transfer.read(record, memory),
        _ => transfer.write(record, memory),
    }
}
