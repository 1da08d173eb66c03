//! Intel's iSBC 86/12 with its 8251 console, and an iSBC 204 disk controller beside it.
//!
//! The timer and the interrupt controller are not modelled: CP/M-86 only sets them up.

mod dma;
mod isbc204;
#[cfg(test)]
mod tests;
mod usart;

use super::Stop86;
use super::cpu::{Bus86, Cpu86, MEMORY};
use crate::host::Console;
use crate::medium::Medium;
use isbc204::Isbc204;
use usart::Usart;

/// What a target decides about the machine.
pub struct Wiring86 {
    /// Bytes of RAM, from address 0.
    pub ram: usize,
    /// It ends at the top of memory, where the 8086 starts.
    pub rom: Vec<u8>,
    pub disk_port: u16,
    pub console_data: u16,
    pub console_status: u16,
}

pub struct Sbc8612 {
    cpu: Cpu86,
    boards: Boards,
}

struct Boards {
    wiring: Wiring86,
    ram: Vec<u8>,
    usart: Usart,
    controller: Isbc204,
}

struct Multibus<'a> {
    boards: &'a mut Boards,
    console: &'a mut dyn Console,
    now: u64,
    stop: Option<Stop86>,
}

impl Sbc8612 {
    /// The machine just after a reset, with junk in its RAM and no disks.
    pub fn new(wiring: Wiring86) -> Self {
        let junk = |address: usize| (address.wrapping_mul(0x9E37_79B1) >> 13) as u8;
        let size = wiring.ram.min(MEMORY.saturating_sub(wiring.rom.len()));
        Self {
            cpu: Cpu86::default(),
            boards: Boards {
                ram: (0..size).map(junk).collect(),
                wiring,
                usart: Usart::default(),
                controller: Isbc204::default(),
            },
        }
    }

    pub fn cpu(&self) -> &Cpu86 {
        &self.cpu
    }

    pub fn ram(&self) -> &[u8] {
        &self.boards.ram
    }

    /// CS:IP.
    pub fn place(&self) -> String {
        self.cpu.place()
    }

    /// The two drives.
    pub fn drives_mut(&mut self) -> &mut [Option<Medium>; 2] {
        &mut self.boards.controller.drives
    }

    /// Runs about `steps` more instructions.
    pub fn run(&mut self, steps: u64, console: &mut dyn Console) -> Stop86 {
        (self.run_until(steps, console, |_| false)).unwrap_or(Stop86::Limit)
    }

    /// Like [`Self::run`], but returns `None` as soon as the CPU `has_arrived`.
    pub fn run_until(
        &mut self,
        steps: u64,
        console: &mut dyn Console,
        has_arrived: impl Fn(&Cpu86) -> bool,
    ) -> Option<Stop86> {
        let limit = self.cpu.steps.saturating_add(steps);
        let mut bus = Multibus {
            boards: &mut self.boards,
            console,
            now: 0,
            stop: None,
        };
        while !has_arrived(&self.cpu) {
            bus.now = self.cpu.steps;
            if self.cpu.is_halted {
                return Some(Stop86::Exit);
            } else if bus.now >= limit {
                return Some(Stop86::Limit);
            } else if let Err(instruction) = self.cpu.step(&mut bus) {
                return Some(Stop86::Fault(instruction.to_string()));
            } else if bus.stop.is_some() {
                return bus.stop;
            }
        }
        None
    }
}

impl Multibus<'_> {
    /// Which of the disk controller's ports this is. The controller is brought up to date first.
    fn disk_register(&mut self, port: u16) -> Option<u16> {
        let register = port.wrapping_sub(self.boards.wiring.disk_port);
        (register < isbc204::PORTS).then(|| {
            (self.boards.controller).catch_up(self.now, &mut self.boards.ram);
            register
        })
    }
}

impl Bus86 for Multibus<'_> {
    fn read(&mut self, address: usize) -> u8 {
        let Boards { ram, wiring, .. } = &self.boards;
        let in_rom = || {
            wiring
                .rom
                .get((address + wiring.rom.len()).checked_sub(MEMORY)?)
        };
        ram.get(address).or_else(in_rom).copied().unwrap_or(0xFF)
    }

    fn write(&mut self, address: usize, byte: u8) {
        if let Some(cell) = self.boards.ram.get_mut(address) {
            *cell = byte;
        }
    }

    fn input(&mut self, port: u16) -> u8 {
        if let Some(register) = self.disk_register(port) {
            return self.boards.controller.input(register);
        }
        let Boards { usart, wiring, .. } = &mut self.boards;
        if port == wiring.console_status {
            let status;
            (status, self.stop) = usart.status(self.now, self.console);
            status
        } else if port == wiring.console_data {
            usart.receive()
        } else {
            0xFF
        }
    }

    fn output(&mut self, port: u16, byte: u8) {
        if let Some(register) = self.disk_register(port) {
            let outcome = self.boards.controller.output(register, byte, self.now);
            self.stop = outcome.err().map(Stop86::Fault);
        } else if port == self.boards.wiring.console_status {
            self.boards.usart.control(byte);
        } else if port == self.boards.wiring.console_data {
            self.boards.usart.send(byte, self.console);
        }
    }
}
