use std::fmt::{Debug, Display};
use std::hash::Hash;

use emu80::{
    Bus, Cpu, Error, ErrorKind, Flags, Harness, Location, PortContext, Registers, Returned, Z80,
};

use super::AutoTraits;

released! {
    Cpu: [AutoTraits + Copy + Debug + Default + Eq]
    fn new() -> Self;
    fn reset(&mut self);
    fn step(&mut self, bus: &mut (impl Bus + ?Sized)) -> u32;
    fn accepts_interrupt(&self) -> bool;
    fn interrupt(&mut self, bus: &mut (impl Bus + ?Sized), instruction: &[u8]) -> Option<u32>;
}

released! {
    Flags: [AutoTraits + Copy + Debug + Default + Eq + Hash]
    fn from_byte(byte: u8) -> Self;
    fn to_byte(self) -> u8;
}

released! {
    Registers: [AutoTraits + Copy + Debug + Default + Eq + Hash + Display]
    fn bc(&self) -> u16;
    fn de(&self) -> u16;
    fn hl(&self) -> u16;
    fn with_a(self, a: u8) -> Self;
    fn with_bc(self, value: u16) -> Self;
    fn with_de(self, value: u16) -> Self;
    fn with_hl(self, value: u16) -> Self;
}

released! {
    Error: [AutoTraits + Clone + Eq + Display + Debug + std::error::Error]
    fn kind(&self) -> ErrorKind;
    fn transcript(&self) -> &str;
    fn message(&self) -> &str;
}

released! {
    ErrorKind: [AutoTraits + Copy + Debug + Eq]
}

released! {
    Harness: [Send + Unpin + Default + Debug + Clone]
    fn type_text(&mut self, keys: impl AsRef<[u8]>);
    fn type_line(&mut self, line: impl AsRef<[u8]>);
    fn expect(&mut self, text: &str) -> Result<String, Error>;
    fn wait(&mut self) -> Result<String, Error>;
    fn command(&mut self, line: impl AsRef<[u8]>) -> Result<String, Error>;
    fn transcript(&self) -> &str;
    fn printed(&self) -> &[u8];
    fn new() -> Self;
    fn program(com: &[u8], arguments: &str) -> Result<Self, Error>;
    fn load<'a>(&mut self, at: impl Into<Location<'a>>, bytes: &[u8]) -> Result<(), Error>;
    fn add_symbols(&mut self, symbols: impl IntoIterator<Item = (impl AsRef<str>, u16)>);
    fn add_listing(&mut self, name: &str, prn: impl AsRef<[u8]>);
    fn add_source_line(&mut self, address: u16, length: u16, file: &str, number: u32, text: &str);
    fn set_cycle_limit(&mut self, cycles: u64);
    fn address<'a>(&self, of: impl Into<Location<'a>>) -> Result<u16, Error>;
    fn read<'a>(&self, at: impl Into<Location<'a>>, length: usize) -> Result<Vec<u8>, Error>;
    fn read_word<'a>(&self, at: impl Into<Location<'a>>) -> Result<u16, Error>;
    fn registers(&self) -> Registers;
    fn cycles(&self) -> u64;
    fn call<'a>(&mut self, routine: impl Into<Location<'a>>, registers: Registers) -> Result<Returned, Error>;
    fn with_check(self) -> Self;
    fn with_z80(self) -> Self;
    fn z80_mut(&mut self) -> Option<&mut Z80>;
    fn on_input(&mut self, port: u16, handler: impl FnMut(&mut PortContext<'_>) -> u8 + Send + 'static);
    fn on_output(&mut self, port: u16, handler: impl FnMut(u8, &mut PortContext<'_>) + Send + 'static);
    fn raise_interrupt(&mut self, cycles: u64, byte: u8);
    fn raise_nmi(&mut self, cycles: u64);
    fn add_drive(&mut self, letter: char) -> Result<(), Error>;
    fn add_file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<(), Error>;
    fn set_read_only(&mut self, name: &str, is_read_only: bool) -> Result<(), Error>;
    fn file(&self, name: &str) -> Result<Vec<u8>, Error>;
    fn file_names(&self) -> Vec<String>;
    fn disk_image(&self, index: usize) -> Result<Vec<u8>, Error>;
}

released! {
    Location<'static>: [AutoTraits + Copy + Debug + Eq + From<u16> + From<&'static str>]
}

released! {
    Returned: [AutoTraits + Copy + Debug + Eq]
}

released! {
    PortContext<'static>: [Send + Sync + Unpin + Debug]
    fn now(&self) -> u64;
    fn raise_interrupt(&mut self, cycles: u64, byte: u8);
}

released! {
    Z80: [AutoTraits + Copy + Debug + Default + Eq]
    fn new() -> Self;
    fn reset(&mut self);
    fn step(&mut self, bus: &mut (impl Bus + ?Sized)) -> u32;
    fn accepts_interrupt(&self) -> bool;
    fn interrupt(&mut self, bus: &mut (impl Bus + ?Sized), data: &[u8]) -> Option<u32>;
    fn nmi(&mut self, bus: &mut (impl Bus + ?Sized)) -> Option<u32>;
}

/// Only `read` and `write` are required.
struct Memory;

impl Bus for Memory {
    fn read(&mut self, _: u16) -> u8 {
        0
    }

    fn write(&mut self, _: u16, _: u8) {}
}

fn ports(bus: &mut dyn Bus, port: u8) {
    let value: u8 = bus.input(port);
    bus.output(port, value);
}

fn z80_ports(bus: &mut dyn Bus, address: u16) {
    let value: u8 = bus.z80_input(address);
    bus.z80_output(address, value);
}

/// Users write these as literals, so they can have no further field.
fn literals(byte: u8, word: u16, bit: bool) -> Registers {
    Registers {
        a: byte,
        b: byte,
        c: byte,
        d: byte,
        e: byte,
        h: byte,
        l: byte,
        flags: Flags {
            sign: bit,
            zero: bit,
            aux_carry: bit,
            parity: bit,
            carry: bit,
        },
        sp: word,
        pc: word,
    }
}

fn fields(cpu: Cpu, returned: Returned) {
    let _: [Registers; 2] = [cpu.registers, returned.registers];
    let _: [bool; 2] = [cpu.interrupts_enabled, cpu.halted];
    let _: u64 = returned.cycles;
    let _: Option<Z80> = returned.z80;
}

fn z80_fields(cpu: Z80) {
    let _: [u8; 6] = [cpu.a, cpu.f, cpu.i, cpu.r, cpu.q, cpu.interrupt_mode];
    let _: [u16; 5] = [cpu.bc, cpu.de, cpu.hl, cpu.ix, cpu.iy];
    let _: [u16; 3] = [cpu.pc, cpu.sp, cpu.memptr];
    let _: [u16; 4] = cpu.alternates;
    let _: [bool; 3] = [cpu.iff1, cpu.iff2, cpu.halted];
}

const _: [Location; 2] = [Location::Address(0_u16), Location::Name("")];
const _: [ErrorKind; 12] = {
    use ErrorKind::*;
    [
        UnknownName,
        DoesNotFit,
        CycleLimit,
        Stopped,
        Fault,
        UnbalancedStack,
        NotCode,
        NotFound,
        Invalid,
        Unwritten,
        StackOverflow,
        SystemWrite,
    ]
};
