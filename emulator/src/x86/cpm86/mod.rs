//! Runs a CP/M-86 program with a host folder as drive A.
//!
//! Every interrupt vector leads to a `HLT` of its own, so the host sees each call of the system.

mod functions;
mod loader;
mod regions;

use std::path::PathBuf;

use super::Stop86;
use super::cpu::{AX, BX, Bus86, CS, Cpu86, INTERRUPTS, MEMORY, SP, SS, linear};
use crate::host::{Console, HostBdos, Outcome, Pointer, put_command_tail};
use regions::Regions;

const BDOS_VECTOR: u16 = 224;
const HLT_IRET: [u8; 2] = [0xF4, 0xCF];

/// The system's segment, just above the vectors. It begins with the 256 handlers.
const SYSTEM: u16 = 0x40;
const FAR_RETURN: u16 = 0x200;
const DISK_TABLES: u16 = 0x210;
const STACK_TOP: u16 = 0xA00;

/// The segment of a page for the files that the system itself reads.
const WORK_PAGE: u16 = SYSTEM + 0xB0;

/// Memory, and no ports: a program that uses one needs a machine.
struct Ram {
    bytes: Vec<u8>,
    used_port: Option<u16>,
}

impl Bus86 for Ram {
    fn read(&mut self, address: usize) -> u8 {
        self.bytes[address]
    }

    fn write(&mut self, address: usize, byte: u8) {
        self.bytes[address] = byte;
    }

    fn input(&mut self, port: u16) -> u8 {
        self.used_port.get_or_insert(port);
        0xFF
    }

    fn output(&mut self, port: u16, _: u8) {
        self.used_port.get_or_insert(port);
    }
}

pub struct Program86 {
    cpu: Cpu86,
    ram: Ram,
    bdos: HostBdos,
    regions: Regions,
    /// The free memory as it was when the program started.
    initial_regions: Regions,
    io_byte: u8,
}

impl Program86 {
    /// Loads the CMD `file`, with `arguments` as its command tail.
    pub fn new(file: &[u8], arguments: &str, folder: Option<PathBuf>) -> Result<Self, String> {
        let mut bytes = Vec::with_capacity(MEMORY);
        for vector in 0..256 {
            bytes.extend([vector * 2, SYSTEM].map(u16::to_le_bytes).as_flattened());
        }
        bytes.extend(HLT_IRET.repeat(257));
        bytes.resize(MEMORY, 0);
        let mut bdos = HostBdos::new(folder);
        bdos.put_disk_tables(&mut bytes, system(DISK_TABLES));
        let used_port = None;
        let mut program = Self {
            cpu: Cpu86::default(),
            ram: Ram { bytes, used_port },
            bdos,
            regions: Regions::default(),
            initial_regions: Regions::default(),
            io_byte: 0,
        };
        program.start(file, arguments)?;
        Ok(program)
    }

    pub fn cpu(&self) -> &Cpu86 {
        &self.cpu
    }

    /// Runs about `steps` more instructions.
    pub fn run(&mut self, steps: u64, console: &mut dyn Console) -> Stop86 {
        let limit = self.cpu.steps.saturating_add(steps);
        while self.cpu.steps < limit {
            if self.cpu.is_halted {
                match self.serve(console) {
                    Ok(()) => self.cpu.is_halted = false,
                    Err(stop) => return stop,
                }
            }
            if let Err(instruction) = self.cpu.step(&mut self.ram) {
                return Stop86::Fault(instruction.to_string());
            }
            if let Some(port) = self.ram.used_port.take() {
                return Stop86::Fault(format!(
                    "the program uses port {port:X}H just before {}, and there is no board here",
                    self.place()
                ));
            }
        }
        Stop86::Limit
    }

    /// CS:IP.
    pub fn place(&self) -> String {
        self.cpu.place()
    }

    /// Does what the CCP does: it loads the program and enters it by a far call.
    fn start(&mut self, file: &[u8], arguments: &str) -> Result<(), String> {
        self.regions = Regions::default();
        let entry = loader::load(file, &mut self.ram.bytes, &mut self.regions)?;
        put_command_tail(&mut self.ram.bytes, entry.data, arguments)?;
        self.initial_regions = self.regions.clone();
        self.set_dma(Pointer {
            segment: entry.data,
            offset: 0x80,
        });
        self.set_words(system(STACK_TOP - 4), &[FAR_RETURN, SYSTEM]);
        self.cpu.registers = [0; 8];
        self.cpu.registers[SP] = STACK_TOP - 4;
        self.cpu.segments = [entry.extra, entry.code, SYSTEM, entry.data];
        self.cpu.ip = entry.offset;
        self.cpu.flags = Cpu86::default().flags | INTERRUPTS;
        Ok(())
    }

    /// Acts on a `HLT`.
    fn serve(&mut self, console: &mut dyn Console) -> Result<(), Stop86> {
        let (segment, offset) = (self.cpu.segments[CS], self.cpu.ip.wrapping_sub(1));
        if segment != SYSTEM || offset > FAR_RETURN {
            return Err(Stop86::Fault(format!(
                "the program halts at {segment:04X}:{offset:04X}"
            )));
        }
        let fault = match offset / 2 {
            256 => return Err(Stop86::Exit),
            BDOS_VECTOR => match self.function(console) {
                None => return Ok(()),
                Some(Outcome::Return(result)) => {
                    (self.cpu.registers[AX], self.cpu.registers[BX]) = (result, result);
                    return Ok(());
                }
                Some(Outcome::NeedsKey) => return Err(Stop86::NeedsKey),
                Some(Outcome::Exit) => return Err(Stop86::Exit),
                Some(Outcome::Fault(reason)) => reason,
            },
            0 => "a division overflows".to_owned(),
            vector => format!("interrupt {vector:02X}H has no handler; CP/M-86 serves only 224"),
        };
        let [offset, segment] = self.words(Pointer {
            segment: self.cpu.segments[SS],
            offset: self.cpu.registers[SP],
        });
        Err(Stop86::Fault(format!(
            "{fault} (just before {segment:04X}:{offset:04X})"
        )))
    }

    fn byte(&mut self, at: Pointer, distance: u16) -> &mut u8 {
        &mut self.ram.bytes[linear(at.segment, at.offset.wrapping_add(distance))]
    }

    fn words<const N: usize>(&mut self, at: Pointer) -> [u16; N] {
        let word = |index| [0, 1].map(|half| *self.byte(at, index as u16 * 2 + half));
        std::array::from_fn(word).map(u16::from_le_bytes)
    }

    fn set_words(&mut self, at: Pointer, words: &[u16]) {
        for (distance, byte) in (0..).zip(words.iter().flat_map(|word| word.to_le_bytes())) {
            *self.byte(at, distance) = byte;
        }
    }
}

fn system(offset: u16) -> Pointer {
    let segment = SYSTEM;
    Pointer { segment, offset }
}
