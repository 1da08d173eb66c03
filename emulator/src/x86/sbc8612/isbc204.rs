//! The iSBC 204: an 8271 floppy controller that moves its data through an 8257.

use super::dma::{Dma, Register};
use crate::medium::{Encoding, Medium, MediumError, Sector, Track};

pub const PORTS: u16 = 16;

/// The instructions that pass while a command runs: about a sector's time.
const COMMAND_TIME: u64 = 2000;

const BUSY: u8 = 0x80;
const RESULT_FULL: u8 = 0x10;
const INTERRUPT: u8 = 0x08;

// The low six bits of a command. The two high ones select a drive. A transfer's odd twin takes a
// third parameter, with the size and the number of its sectors.
const WRITE: u8 = 0x0A;
const WRITE_DELETED: u8 = 0x0E;
const READ: u8 = 0x12;
const READ_DELETED: u8 = 0x16;
const VERIFY: u8 = 0x1E;
const FORMAT: u8 = 0x23;
const SEEK: u8 = 0x29;
const DRIVE_STATUS: u8 = 0x2C;
const SPECIFY: u8 = 0x35;
const WRITE_REGISTER: u8 = 0x3A;
const READ_REGISTER: u8 = 0x3D;

/// The first parameter of the SPECIFY that sets the drives' timing.
const TIMING: u8 = 0x0D;

const LATE_DMA: u8 = 0x0A;
const DATA_CRC: u8 = 0x0E;
const NOT_READY: u8 = 0x10;
const PROTECTED: u8 = 0x12;
const NOT_FOUND: u8 = 0x18;
const DELETED_FOUND: u8 = 0x20;

#[derive(Default)]
pub struct Isbc204 {
    pub drives: [Option<Medium>; 2],
    cylinders: [u8; 2],
    dma: Dma,
    chip: Chip,
    is_specified: bool,
}

/// What a reset of the 8271 clears.
#[derive(Default)]
struct Chip {
    status: u8,
    result: u8,
    command: u8,
    parameters: Vec<u8>,
    done_at: Option<u64>,
    registers: std::collections::BTreeMap<u8, u8>,
}

fn parameter_count(operation: u8) -> Option<usize> {
    Some(match (operation, operation & !1) {
        (DRIVE_STATUS, _) => 0,
        (SEEK | READ_REGISTER, _) => 1,
        (WRITE_REGISTER, _) => 2,
        (SPECIFY, _) => 4,
        (FORMAT, _) => 5,
        (_, WRITE | WRITE_DELETED | READ | READ_DELETED | VERIFY) => 2 + usize::from(operation & 1),
        _ => return None,
    })
}

impl Isbc204 {
    pub fn input(&mut self, register: u16) -> u8 {
        match register {
            0 => self.chip.status,
            1 => {
                self.chip.status &= !(RESULT_FULL | INTERRUPT);
                self.chip.result
            }
            _ => 0,
        }
    }

    /// Fails where the guest does what the real board would answer with nonsense.
    pub fn output(&mut self, register: u16, byte: u8, now: u64) -> Result<(), String> {
        let is_busy = self.chip.status & BUSY != 0;
        match register {
            0 if is_busy => return Err("the 8271 gets a command while it is busy".to_owned()),
            0 => {
                (self.chip.command, self.chip.status) = (byte, BUSY);
                self.chip.parameters.clear();
                return self.begin(now);
            }
            1 if is_busy && self.chip.done_at.is_none() => {
                self.chip.parameters.push(byte);
                return self.begin(now);
            }
            2 if byte & 1 == 1 => self.chip = Chip::default(),
            4 => self.dma.write(Register::Address, byte),
            5 => self.dma.write(Register::Count, byte),
            6 | 7 => self.dma.write(Register::Unused, byte),
            8 => self.dma.set_mode(byte),
            10 => self.dma.write(Register::Segment, byte),
            15 => (self.chip, self.dma) = Default::default(),
            _ => {}
        }
        Ok(())
    }

    /// Starts the command if it has all its parameters.
    fn begin(&mut self, now: u64) -> Result<(), String> {
        let operation = self.chip.command & 0x3F;
        let count = parameter_count(operation)
            .ok_or_else(|| format!("the 8271's command {operation:02X}H is not modelled"))?;
        let result = match (operation, &self.chip.parameters[..]) {
            (_, given) if given.len() < count => return Ok(()),
            (SPECIFY, [kind, ..]) => {
                self.is_specified |= *kind == TIMING;
                None
            }
            (WRITE_REGISTER, &[register, value]) => {
                self.chip.registers.insert(register, value);
                None
            }
            (READ_REGISTER, [register]) => self.chip.registers.get(register).copied().or(Some(0)),
            (DRIVE_STATUS, _) => Some(self.drive_status()),
            _ if !self.is_specified => {
                return Err(
                    "the 8271 must move a head, but was never told the step rate".to_owned(),
                );
            }
            _ => {
                self.chip.done_at = Some(now + COMMAND_TIME);
                return Ok(());
            }
        };
        self.chip.status = result.map_or(0, |_| RESULT_FULL);
        self.chip.result = result.unwrap_or(0);
        Ok(())
    }

    fn selected(&self) -> Option<usize> {
        [None, Some(0), Some(1), None][usize::from(self.chip.command >> 6)]
    }

    fn drive_status(&self) -> u8 {
        let bit = |bit: u8, is_set: bool| u8::from(is_set) << bit;
        let medium = self
            .selected()
            .and_then(|drive| self.drives[drive].as_ref());
        bit(
            1,
            self.selected()
                .is_some_and(|drive| self.cylinders[drive] == 0),
        ) | bit(2, self.drives[0].is_some())
            | bit(3, medium.is_some_and(|medium| medium.protected))
            | bit(6, self.drives[1].is_some())
    }

    /// Finishes the command if its time has come.
    pub fn catch_up(&mut self, now: u64, ram: &mut [u8]) {
        if self
            .chip
            .done_at
            .take_if(|done_at| *done_at <= now)
            .is_some()
        {
            self.chip.result = self.perform(ram).unwrap_or_else(|error| error);
            self.chip.status = RESULT_FULL | INTERRUPT;
        }
    }

    fn perform(&mut self, ram: &mut [u8]) -> Result<u8, u8> {
        let drive = self.selected().ok_or(NOT_READY)?;
        let medium = self.drives[drive].as_mut().ok_or(NOT_READY)?;
        let (operation, parameters) = (self.chip.command & 0x3F, &self.chip.parameters);
        self.cylinders[drive] = parameters[0];
        let shape = parameters.get(2).copied().unwrap_or(1);
        let mut transfer = Transfer {
            medium,
            dma: &mut self.dma,
            ram,
            cylinder: parameters[0].into(),
            size: 128 << (shape >> 5),
        };
        match operation {
            SEEK => Ok(0),
            FORMAT => transfer.format(shape & 0x1F),
            _ => (0..(shape & 0x1F).max(1)).try_fold(0, |found, index| {
                let result = transfer.sector(operation & !1, parameters[1].wrapping_add(index));
                Ok(found | result?)
            }),
        }
    }
}

struct Transfer<'a> {
    medium: &'a mut Medium,
    dma: &'a mut Dma,
    ram: &'a mut [u8],
    cylinder: u16,
    size: usize,
}

impl Transfer<'_> {
    fn sector(&mut self, operation: u8, id: u8) -> Result<u8, u8> {
        if let WRITE | WRITE_DELETED = operation {
            let mut data = vec![0xFF; self.size];
            self.dma.transfer(&mut data, self.ram).ok_or(LATE_DMA)?;
            let is_deleted = operation == WRITE_DELETED;
            (self.medium.write(self.cylinder, 0, id, &data, is_deleted)).map_err(result_code)?;
            return Ok(0);
        }
        let sector = (self.medium.read(self.cylinder, 0, id)).map_err(result_code)?;
        if sector.data.len() != self.size {
            return Err(DATA_CRC);
        }
        if operation == READ_DELETED || operation == READ && !sector.deleted {
            (self.dma.transfer(&mut sector.data.clone(), self.ram)).ok_or(LATE_DMA)?;
        }
        Ok(if sector.deleted { DELETED_FOUND } else { 0 })
    }

    /// Memory holds four bytes for each sector: cylinder, head, number and size.
    fn format(&mut self, count: u8) -> Result<u8, u8> {
        let mut ids = vec![0xFF; 4 * usize::from(count)];
        self.dma.transfer(&mut ids, self.ram).ok_or(LATE_DMA)?;
        let blank = |id: &[u8]| Sector::new(id[2], vec![0xE5; self.size]);
        let track = Track {
            encoding: Encoding::Fm,
            sectors: ids.chunks(4).map(blank).collect(),
        };
        (self.medium.format(self.cylinder, 0, track)).map_err(result_code)?;
        Ok(0)
    }
}

fn result_code(error: MediumError) -> u8 {
    match error {
        MediumError::Unformatted | MediumError::NoSuchSector => NOT_FOUND,
        MediumError::BadCrc | MediumError::WrongSize => DATA_CRC,
        MediumError::Protected => PROTECTED,
    }
}
