//! The 8080.

mod execute;
mod model;
mod opcodes;
mod operations;
mod registers;
#[cfg(test)]
mod tests;

use execute::{Core, Event, run_matched, run_threaded};

pub use registers::{Flags, Registers};

use crate::memory::cells::Cells;
use crate::processors::space::Space;
use crate::processors::user_bus::{Bus, UserBus};
use base::i8080::Opcode;

/// An Intel 8080, exact in its flags, its cycle counts and its undocumented opcodes.
///
/// ```
/// use emu80::{Bus, Cpu};
///
/// struct Ram(Vec<u8>);
///
/// impl Bus for Ram {
///     fn read(&mut self, address: u16) -> u8 {
///         self.0[usize::from(address)]
///     }
///     fn write(&mut self, address: u16, value: u8) {
///         self.0[usize::from(address)] = value;
///     }
/// }
///
/// let mut ram = Ram(vec![0; 0x10000]);
/// ram.0[..4].copy_from_slice(&[0x3E, 41, 0x3C, 0x76]); // MVI A,41; INR A; HLT
/// let (mut cpu, mut cycles) = (Cpu::new(), 0);
/// while !cpu.halted {
///     cycles += cpu.step(&mut ram);
/// }
/// assert_eq!((cpu.registers.a, cycles), (42, 19));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cpu {
    /// The registers.
    pub registers: Registers,
    /// The INTE flip-flop.
    pub interrupts_enabled: bool,
    /// It has run HLT, and waits for an interrupt or a reset.
    pub halted: bool,
    /// The last instruction was EI, which lets one more run before any interrupt.
    just_enabled: bool,
}

/// The time that a step takes while the CPU is halted.
const HALTED_CYCLES: u32 = 4;
/// The bits of an RST that are its address.
pub(super) const RESTART_ADDRESS: u8 = 0x38;

impl Cpu {
    /// A CPU with every register zero and interrupts disabled.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the RESET line does: PC goes to 0, interrupts are disabled and the rest is kept.
    pub fn reset(&mut self) {
        let mut registers = self.registers;
        registers.pc = 0;
        *self = Self {
            registers,
            ..Self::default()
        };
    }

    /// Runs one instruction and gives its cycles. A halted CPU lets four cycles pass. The bus may
    /// be a `&mut dyn Bus`.
    pub fn step(&mut self, bus: &mut (impl Bus + ?Sized)) -> u32 {
        if self.halted {
            return HALTED_CYCLES;
        }
        self.step_on(&mut UserBus { bus, supplied: &[] })
    }

    /// Whether [`Cpu::interrupt`] would be accepted now.
    pub fn accepts_interrupt(&self) -> bool {
        self.interrupts_enabled && !self.just_enabled
    }

    /// Offers an interrupt, with the instruction that the hardware puts on the bus: an RST, or the
    /// three bytes of a CALL. Gives its cycles, or `None` if the CPU does not accept it now.
    pub fn interrupt(&mut self, bus: &mut (impl Bus + ?Sized), instruction: &[u8]) -> Option<u32> {
        if !self.accepts_interrupt() {
            return None;
        }
        (self.interrupts_enabled, self.halted) = (false, false);
        // Bytes that the hardware does not supply read as an open bus.
        let mut bytes = [0xFF; 3];
        (bytes.iter_mut().zip(instruction)).for_each(|(byte, given)| *byte = *given);
        let length = Opcode(bytes[0]).length();
        // The program counter does not advance over the instruction.
        self.registers.pc = self.registers.pc.wrapping_sub(length.into());
        let supplied = &bytes[..length.into()];
        Some(self.step_on(&mut UserBus { bus, supplied }))
    }

    fn step_on(&mut self, space: &mut UserBus<impl Bus + ?Sized>) -> u32 {
        let (cycles, event) = self.run_on(space, 1);
        match event {
            Some(Event::Input(port)) => self.registers.a = space.bus.input(port),
            Some(Event::Output(port)) => space.bus.output(port, self.registers.a),
            _ => {}
        }
        cycles as u32
    }

    /// Runs at least one instruction, and on until `budget` cycles have passed, there is an event,
    /// or the space asks for a stop. Gives the cycles. The caller carries out IN and OUT.
    #[inline(never)]
    fn run_on(&mut self, space: &mut impl Space, budget: i64) -> (u64, Option<Event>) {
        self.run_by(budget, |core| run_matched(core, space))
    }

    /// The same on memory without hooks, at full speed.
    #[inline(always)]
    fn run_plain(&mut self, cells: &mut Cells, budget: i64) -> (u64, Option<Event>) {
        if !super::CHAINS_HANDLERS {
            return self.run_on(cells, budget);
        }
        self.run_by(budget, |core| run_threaded(core, cells))
    }

    #[inline(always)]
    fn run_by(
        &mut self,
        budget: i64,
        run: impl FnOnce(&mut Core) -> Option<Event>,
    ) -> (u64, Option<Event>) {
        let mut core = Core::new(&self.registers, budget);
        let event = run(&mut core);
        self.registers = core.registers();
        self.just_enabled = event == Some(Event::Enable);
        match event {
            Some(Event::Enable) => self.interrupts_enabled = true,
            Some(Event::Disable) => self.interrupts_enabled = false,
            Some(Event::Halt) => self.halted = true,
            _ => {}
        }
        (budget.abs_diff(core.budget), event)
    }
}
