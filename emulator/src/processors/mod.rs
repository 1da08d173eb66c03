//! The processors. They know memory, and reach the rest of a machine only through [`SystemBus`].
//!
//! A new one is a module that implements [`Model`], and a line in `processors!` below.

mod accesses;
#[cfg(test)]
mod bench;
pub(crate) mod i8080;
pub(crate) mod i8086;
mod model;
mod observer;
mod space;
pub(crate) mod user_bus;
pub(crate) mod z80;

use std::fmt;

use i8080::Registers;
use user_bus::Bus;

pub(crate) use accesses::Access;
pub use model::Decoded;
use model::{Facts, NamedRegister};
pub(crate) use model::{Model, SystemBus, UndefinedOpcode};
pub(crate) use observer::{EightBit, Observer};

use crate::memory::{Address, Memory};

/// A chain of opcode handlers ends after this many cycles. That bounds the stack where each link is
/// a call and not a jump, as in an unoptimised build, whose frames are large. Each end costs the
/// host a mispredicted branch, so an optimised build has fewer.
const LONGEST_CHAIN: i64 = if cfg!(optimised) { 16_384 } else { 2048 };

/// Whether plain memory is run through chains of handlers. In WebAssembly each link would be a
/// checked indirect call that takes a frame of the browser's small stack, so there the `match` runs.
const CHAINS_HANDLERS: bool = !cfg!(target_family = "wasm");

/// Makes all that lists the processors. `$d` is a dollar sign, for the inner macro.
macro_rules! processors {
    ($d:tt $($(#[$doc:meta])* $variant:ident($state:ty),)*) => {
        /// A kind of processor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Processor {
            $($(#[$doc])* $variant,)*
        }

        /// A processor of any kind, with its state.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum AnyCpu {
            $($(#[$doc])* $variant($state),)*
        }

        $(impl From<$state> for AnyCpu {
            fn from(cpu: $state) -> Self {
                Self::$variant(cpu)
            }
        })*

        impl Processor {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn facts(self) -> &'static Facts {
                match self {
                    $(Self::$variant => &<$state as Model>::FACTS,)*
                }
            }
        }

        impl AnyCpu {
            /// One that has just been switched on.
            pub fn new(processor: Processor) -> Self {
                match processor {
                    $(Processor::$variant => Self::$variant(Default::default()),)*
                }
            }

            /// Its kind.
            pub fn processor(&self) -> Processor {
                match self {
                    $(Self::$variant(_) => Processor::$variant,)*
                }
            }

            /// See [`Model::repeats`].
            pub(crate) fn repeats(&self, earlier: &Self) -> bool {
                match self {
                    $(Self::$variant(cpu) => matches!(earlier, Self::$variant(old) if cpu.repeats(old)),)*
                }
            }

            /// See [`Model::skip_turns`].
            pub(crate) fn skip_turns(&mut self, earlier: &Self, turns: u64) {
                $(if let (Self::$variant(cpu), Self::$variant(old)) = (&mut *self, earlier) {
                    cpu.skip_turns(old, turns);
                })*
            }

            pub(crate) fn decode(&self, memory: &Memory, at: Address) -> Decoded {
                match self {
                    $(Self::$variant(_) => <$state as Model>::decode(memory, at),)*
                }
            }
        }

        /// Evaluates an expression on the [`Model`] in an [`AnyCpu`]. Each kind gets its own copy
        /// of the code, in which nothing asks for the kind again.
        macro_rules! with_model {
            ($d any:expr, $d cpu:ident => $d body:expr) => {
                match $d any {
                    $($crate::processors::AnyCpu::$variant($d cpu) => $d body,)*
                }
            };
        }
        pub(crate) use with_model;
    };
}

processors! { $
    /// Intel's 8080.
    I8080(i8080::Cpu),
    /// Zilog's Z80.
    Z80(z80::Z80),
    /// Intel's 8086.
    I8086(i8086::Cpu86),
}

impl Processor {
    /// Its number, such as `8080`.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// The bytes in its address space.
    pub fn memory_size(self) -> usize {
        1 << self.facts().address_bits
    }

    /// Its highest port.
    pub fn last_port(self) -> u16 {
        self.facts().last_port
    }

    /// Whether its time is counted in clock cycles. Otherwise every instruction counts as one.
    pub(crate) fn counts_cycles(self) -> bool {
        self.facts().counts_cycles
    }

    /// Those counts in a second, on a usual machine.
    pub fn clock_hz(self) -> u32 {
        self.facts().clock_hz
    }
}

impl AnyCpu {
    /// The address of the next instruction.
    pub fn pc(&self) -> Address {
        with_model!(self, cpu => cpu.pc())
    }

    /// Sets it. On the 8086, an address with no segment is in segment 0.
    pub fn set_pc(&mut self, address: impl Into<Address>) {
        with_model!(self, cpu => cpu.set_pc(address.into()))
    }

    /// The address of the top of the stack.
    pub fn sp(&self) -> Address {
        with_model!(self, cpu => cpu.sp())
    }

    /// Whether it has run HLT, and waits for an interrupt. PC is then one past the HLT.
    pub fn is_halted(&self) -> bool {
        with_model!(self, cpu => cpu.is_halted())
    }

    /// Ends a halt.
    pub fn resume(&mut self) {
        with_model!(self, cpu => cpu.resume())
    }

    /// Whether it has interrupts enabled.
    pub fn interrupts_enabled(&self) -> bool {
        with_model!(self, cpu => Model::interrupts_enabled(cpu))
    }

    /// The registers in which CP/M passes arguments and results, under the 8080's names.
    pub fn registers(&self) -> Registers {
        with_model!(self, cpu => cpu.registers())
    }

    /// Sets those registers, and leaves any others alone.
    pub fn set_registers(&mut self, registers: Registers) {
        with_model!(self, cpu => cpu.set_registers(registers));
    }

    /// Runs one instruction of an 8080 or a Z80 on a bare bus. An 8086 does nothing.
    pub fn step_on(&mut self, bus: &mut dyn Bus) {
        match self {
            Self::I8080(cpu) => _ = cpu.step(bus),
            Self::Z80(cpu) => _ = cpu.step(bus),
            Self::I8086(_) => {}
        }
    }

    pub(crate) fn z80_mut(&mut self) -> Option<&mut z80::Z80> {
        match self {
            Self::Z80(cpu) => Some(cpu),
            Self::I8080(_) | Self::I8086(_) => None,
        }
    }

    /// The name of each register and flag, in upper case.
    pub fn register_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        (self.processor().facts().registers.iter()).map(|register| register.name)
    }

    /// The value of a register, or 0 or 1 for a flag. The name may be in any case.
    pub fn register(&self, name: &str) -> Option<u16> {
        let &NamedRegister { word, mask, .. } = self.named(name)?;
        Some((with_model!(self, cpu => cpu.word(word)) & mask) >> mask.trailing_zeros())
    }

    /// How many bits it has.
    pub fn register_bits(&self, name: &str) -> Option<u32> {
        Some(self.named(name)?.mask.count_ones())
    }

    /// Sets a register or a flag. Gives false if there is none of that name, or `value` does not fit.
    #[must_use]
    pub fn set_register(&mut self, name: &str, value: u16) -> bool {
        let fits = |register: &&NamedRegister| match register.name {
            "IM" => value <= 2,
            _ => value <= register.mask >> register.mask.trailing_zeros(),
        };
        let Some(&NamedRegister { word, mask, .. }) = self.named(name).filter(fits) else {
            return false;
        };
        let bits = value << mask.trailing_zeros();
        with_model!(self, cpu => cpu.set_word(word, cpu.word(word) & !mask | bits));
        true
    }

    fn named(&self, name: &str) -> Option<&'static NamedRegister> {
        let mut registers = self.processor().facts().registers.iter();
        registers.find(|register| register.name.eq_ignore_ascii_case(name))
    }
}

/// One line with all the registers, as DDT or DDT-86 has them.
impl fmt::Display for AnyCpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_model!(self, cpu => cpu.show(f))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_register_keeps_what_is_set_by_its_name() {
        for &processor in Processor::ALL {
            for name in AnyCpu::new(processor).register_names() {
                let mut cpu = AnyCpu::new(processor);
                for value in [1, 0] {
                    assert!(cpu.set_register(&name.to_lowercase(), value), "{name}");
                    assert_eq!(cpu.register(name), Some(value), "{name}");
                }
            }
        }
    }

    #[test]
    fn halves_and_flags_are_parts_of_their_words() {
        let mut cpu = AnyCpu::new(Processor::I8080);
        assert!(cpu.set_register("HL", 0x1234) && cpu.set_register("L", 0x56));
        assert!(cpu.set_register("CY", 1) && cpu.set_register("PC", 0x100));
        assert!(!cpu.set_register("L", 0x100) && !cpu.set_register("AX", 0));
        let shown = "C1Z0M0E0I0 A=00 B=0000 D=0000 H=1256 S=0000 P=0100";
        assert_eq!(cpu.to_string(), shown);

        let mut cpu = AnyCpu::new(Processor::I8086);
        assert!(cpu.set_register("BH", 0x12) && cpu.set_register("ZF", 1));
        assert!(cpu.set_register("SS", 0x40) && cpu.set_register("SP", 0x100));
        assert_eq!((cpu.registers().hl(), cpu.sp().linear()), (0x1200, 0x500));
        let shown = "-----Z--- AX=0000 BX=1200 CX=0000 DX=0000 SP=0100 BP=0000 SI=0000 DI=0000 \
            CS=FFFF DS=0000 SS=0040 ES=0000 IP=0000";
        assert_eq!(cpu.to_string(), shown);
    }
}
