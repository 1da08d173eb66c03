//! The opcode map, and the working state that it runs on.

use super::{Flags, Registers};
use crate::instruction::CYCLES;

/// Memory as the core needs it. Each implementation gets its own copy of the core, so that the
/// hooks of one cost nothing in another.
pub(crate) trait Space {
    fn read(&mut self, address: u16) -> u8;

    fn write(&mut self, address: u16, value: u8);

    #[inline(always)]
    fn read_word(&mut self, address: u16) -> u16 {
        u16::from_le_bytes([self.read(address), self.read(address.wrapping_add(1))])
    }

    /// Asked after each instruction, with the address of the next.
    #[inline(always)]
    fn stops_at(&mut self, _pc: u16) -> bool {
        false
    }
}

/// An instruction that reaches beyond registers and memory. The core leaves it to its caller,
/// which keeps calls out of the inner loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Input(u8),
    Output(u8),
    Enable,
    Disable,
    Halt,
}

/// An 8-bit operand: a register, or the byte that HL addresses.
#[derive(Clone, Copy)]
pub(super) enum Byte {
    B,
    C,
    D,
    E,
    H,
    L,
    M,
    A,
}

/// The registers in the form that is quickest to work on, few enough for a host to keep in its own.
pub(super) struct Core {
    pub(super) a: u8,
    pub(super) bc: u16,
    pub(super) de: u16,
    pub(super) hl: u16,
    pub(super) sp: u16,
    pub(super) pc: u16,
    /// Sign, zero and parity, at their places in the flag byte.
    pub(super) szp: u8,
    /// Bit 4 is the auxiliary carry; the others mean nothing.
    pub(super) aux: u8,
    pub(super) carry: bool,
    /// Cycles left to run.
    pub(super) budget: i64,
}

/// A `match` on the opcode in which each arm is charged its own cycles, as a constant.
macro_rules! opcode_map {
    ($core:ident, $opcode:expr; $($code:literal => $action:expr,)*) => {
        match $opcode {
            $($code => {
                $core.budget -= const { CYCLES[$code] as i64 };
                $action
            })*
        }
    };
}

impl Core {
    #[inline(always)]
    pub(super) fn new(registers: &Registers, budget: i64) -> Self {
        let mut core = Self {
            a: registers.a,
            bc: registers.bc(),
            de: registers.de(),
            hl: registers.hl(),
            sp: registers.sp,
            pc: registers.pc,
            szp: 0,
            aux: 0,
            carry: false,
            budget,
        };
        core.set_flags(registers.flags.to_byte());
        core
    }

    #[inline(always)]
    pub(super) fn registers(&self) -> Registers {
        let registers = Registers {
            a: self.a,
            flags: Flags::from_byte(self.flags()),
            sp: self.sp,
            pc: self.pc,
            ..Registers::default()
        };
        registers.with_bc(self.bc).with_de(self.de).with_hl(self.hl)
    }

    /// Runs one instruction.
    #[inline(always)]
    pub(super) fn execute(&mut self, m: &mut impl Space) -> Option<Event> {
        use Byte::{A, B, C, D, E, H, L, M};
        let cpu = self;
        opcode_map! { cpu, cpu.next_byte(m);
            0x00 => (),
            0x01 => cpu.bc = cpu.next_word(m),
            0x02 => m.write(cpu.bc, cpu.a),
            0x03 => cpu.bc = cpu.bc.wrapping_add(1),
            0x04 => cpu.inr(m, B),
            0x05 => cpu.dcr(m, B),
            0x06 => cpu.mvi(m, B),
            0x07 => cpu.rlc(),
            0x08 => (),
            0x09 => cpu.dad(cpu.bc),
            0x0A => cpu.a = m.read(cpu.bc),
            0x0B => cpu.bc = cpu.bc.wrapping_sub(1),
            0x0C => cpu.inr(m, C),
            0x0D => cpu.dcr(m, C),
            0x0E => cpu.mvi(m, C),
            0x0F => cpu.rrc(),
            0x10 => (),
            0x11 => cpu.de = cpu.next_word(m),
            0x12 => m.write(cpu.de, cpu.a),
            0x13 => cpu.de = cpu.de.wrapping_add(1),
            0x14 => cpu.inr(m, D),
            0x15 => cpu.dcr(m, D),
            0x16 => cpu.mvi(m, D),
            0x17 => cpu.ral(),
            0x18 => (),
            0x19 => cpu.dad(cpu.de),
            0x1A => cpu.a = m.read(cpu.de),
            0x1B => cpu.de = cpu.de.wrapping_sub(1),
            0x1C => cpu.inr(m, E),
            0x1D => cpu.dcr(m, E),
            0x1E => cpu.mvi(m, E),
            0x1F => cpu.rar(),
            0x20 => (),
            0x21 => cpu.hl = cpu.next_word(m),
            0x22 => cpu.shld(m),
            0x23 => cpu.hl = cpu.hl.wrapping_add(1),
            0x24 => cpu.inr(m, H),
            0x25 => cpu.dcr(m, H),
            0x26 => cpu.mvi(m, H),
            0x27 => cpu.daa(),
            0x28 => (),
            0x29 => cpu.dad(cpu.hl),
            0x2A => cpu.lhld(m),
            0x2B => cpu.hl = cpu.hl.wrapping_sub(1),
            0x2C => cpu.inr(m, L),
            0x2D => cpu.dcr(m, L),
            0x2E => cpu.mvi(m, L),
            0x2F => cpu.a = !cpu.a,
            0x30 => (),
            0x31 => cpu.sp = cpu.next_word(m),
            0x32 => cpu.sta(m),
            0x33 => cpu.sp = cpu.sp.wrapping_add(1),
            0x34 => cpu.inr(m, M),
            0x35 => cpu.dcr(m, M),
            0x36 => cpu.mvi(m, M),
            0x37 => cpu.carry = true,
            0x38 => (),
            0x39 => cpu.dad(cpu.sp),
            0x3A => cpu.lda(m),
            0x3B => cpu.sp = cpu.sp.wrapping_sub(1),
            0x3C => cpu.inr(m, A),
            0x3D => cpu.dcr(m, A),
            0x3E => cpu.mvi(m, A),
            0x3F => cpu.carry = !cpu.carry,
            0x40 => cpu.mov(m, B, B),
            0x41 => cpu.mov(m, B, C),
            0x42 => cpu.mov(m, B, D),
            0x43 => cpu.mov(m, B, E),
            0x44 => cpu.mov(m, B, H),
            0x45 => cpu.mov(m, B, L),
            0x46 => cpu.mov(m, B, M),
            0x47 => cpu.mov(m, B, A),
            0x48 => cpu.mov(m, C, B),
            0x49 => cpu.mov(m, C, C),
            0x4A => cpu.mov(m, C, D),
            0x4B => cpu.mov(m, C, E),
            0x4C => cpu.mov(m, C, H),
            0x4D => cpu.mov(m, C, L),
            0x4E => cpu.mov(m, C, M),
            0x4F => cpu.mov(m, C, A),
            0x50 => cpu.mov(m, D, B),
            0x51 => cpu.mov(m, D, C),
            0x52 => cpu.mov(m, D, D),
            0x53 => cpu.mov(m, D, E),
            0x54 => cpu.mov(m, D, H),
            0x55 => cpu.mov(m, D, L),
            0x56 => cpu.mov(m, D, M),
            0x57 => cpu.mov(m, D, A),
            0x58 => cpu.mov(m, E, B),
            0x59 => cpu.mov(m, E, C),
            0x5A => cpu.mov(m, E, D),
            0x5B => cpu.mov(m, E, E),
            0x5C => cpu.mov(m, E, H),
            0x5D => cpu.mov(m, E, L),
            0x5E => cpu.mov(m, E, M),
            0x5F => cpu.mov(m, E, A),
            0x60 => cpu.mov(m, H, B),
            0x61 => cpu.mov(m, H, C),
            0x62 => cpu.mov(m, H, D),
            0x63 => cpu.mov(m, H, E),
            0x64 => cpu.mov(m, H, H),
            0x65 => cpu.mov(m, H, L),
            0x66 => cpu.mov(m, H, M),
            0x67 => cpu.mov(m, H, A),
            0x68 => cpu.mov(m, L, B),
            0x69 => cpu.mov(m, L, C),
            0x6A => cpu.mov(m, L, D),
            0x6B => cpu.mov(m, L, E),
            0x6C => cpu.mov(m, L, H),
            0x6D => cpu.mov(m, L, L),
            0x6E => cpu.mov(m, L, M),
            0x6F => cpu.mov(m, L, A),
            0x70 => cpu.mov(m, M, B),
            0x71 => cpu.mov(m, M, C),
            0x72 => cpu.mov(m, M, D),
            0x73 => cpu.mov(m, M, E),
            0x74 => cpu.mov(m, M, H),
            0x75 => cpu.mov(m, M, L),
            0x76 => return Some(Event::Halt),
            0x77 => cpu.mov(m, M, A),
            0x78 => cpu.mov(m, A, B),
            0x79 => cpu.mov(m, A, C),
            0x7A => cpu.mov(m, A, D),
            0x7B => cpu.mov(m, A, E),
            0x7C => cpu.mov(m, A, H),
            0x7D => cpu.mov(m, A, L),
            0x7E => cpu.mov(m, A, M),
            0x7F => cpu.mov(m, A, A),
            0x80 => cpu.add(cpu.get(m, B)),
            0x81 => cpu.add(cpu.get(m, C)),
            0x82 => cpu.add(cpu.get(m, D)),
            0x83 => cpu.add(cpu.get(m, E)),
            0x84 => cpu.add(cpu.get(m, H)),
            0x85 => cpu.add(cpu.get(m, L)),
            0x86 => cpu.add(cpu.get(m, M)),
            0x87 => cpu.add(cpu.get(m, A)),
            0x88 => cpu.adc(cpu.get(m, B)),
            0x89 => cpu.adc(cpu.get(m, C)),
            0x8A => cpu.adc(cpu.get(m, D)),
            0x8B => cpu.adc(cpu.get(m, E)),
            0x8C => cpu.adc(cpu.get(m, H)),
            0x8D => cpu.adc(cpu.get(m, L)),
            0x8E => cpu.adc(cpu.get(m, M)),
            0x8F => cpu.adc(cpu.get(m, A)),
            0x90 => cpu.sub(cpu.get(m, B)),
            0x91 => cpu.sub(cpu.get(m, C)),
            0x92 => cpu.sub(cpu.get(m, D)),
            0x93 => cpu.sub(cpu.get(m, E)),
            0x94 => cpu.sub(cpu.get(m, H)),
            0x95 => cpu.sub(cpu.get(m, L)),
            0x96 => cpu.sub(cpu.get(m, M)),
            0x97 => cpu.sub(cpu.get(m, A)),
            0x98 => cpu.sbb(cpu.get(m, B)),
            0x99 => cpu.sbb(cpu.get(m, C)),
            0x9A => cpu.sbb(cpu.get(m, D)),
            0x9B => cpu.sbb(cpu.get(m, E)),
            0x9C => cpu.sbb(cpu.get(m, H)),
            0x9D => cpu.sbb(cpu.get(m, L)),
            0x9E => cpu.sbb(cpu.get(m, M)),
            0x9F => cpu.sbb(cpu.get(m, A)),
            0xA0 => cpu.ana(cpu.get(m, B)),
            0xA1 => cpu.ana(cpu.get(m, C)),
            0xA2 => cpu.ana(cpu.get(m, D)),
            0xA3 => cpu.ana(cpu.get(m, E)),
            0xA4 => cpu.ana(cpu.get(m, H)),
            0xA5 => cpu.ana(cpu.get(m, L)),
            0xA6 => cpu.ana(cpu.get(m, M)),
            0xA7 => cpu.ana(cpu.get(m, A)),
            0xA8 => cpu.xra(cpu.get(m, B)),
            0xA9 => cpu.xra(cpu.get(m, C)),
            0xAA => cpu.xra(cpu.get(m, D)),
            0xAB => cpu.xra(cpu.get(m, E)),
            0xAC => cpu.xra(cpu.get(m, H)),
            0xAD => cpu.xra(cpu.get(m, L)),
            0xAE => cpu.xra(cpu.get(m, M)),
            0xAF => cpu.xra(cpu.get(m, A)),
            0xB0 => cpu.ora(cpu.get(m, B)),
            0xB1 => cpu.ora(cpu.get(m, C)),
            0xB2 => cpu.ora(cpu.get(m, D)),
            0xB3 => cpu.ora(cpu.get(m, E)),
            0xB4 => cpu.ora(cpu.get(m, H)),
            0xB5 => cpu.ora(cpu.get(m, L)),
            0xB6 => cpu.ora(cpu.get(m, M)),
            0xB7 => cpu.ora(cpu.get(m, A)),
            0xB8 => cpu.cmp(cpu.get(m, B)),
            0xB9 => cpu.cmp(cpu.get(m, C)),
            0xBA => cpu.cmp(cpu.get(m, D)),
            0xBB => cpu.cmp(cpu.get(m, E)),
            0xBC => cpu.cmp(cpu.get(m, H)),
            0xBD => cpu.cmp(cpu.get(m, L)),
            0xBE => cpu.cmp(cpu.get(m, M)),
            0xBF => cpu.cmp(cpu.get(m, A)),
            0xC0 => cpu.return_if(m, !cpu.zero()),
            0xC1 => cpu.bc = cpu.pop(m),
            0xC2 => cpu.jump_if(m, !cpu.zero()),
            0xC3 => cpu.jump_if(m, true),
            0xC4 => cpu.call_if(m, !cpu.zero()),
            0xC5 => cpu.push(m, cpu.bc),
            0xC6 => { let byte = cpu.next_byte(m); cpu.add(byte) },
            0xC7 => cpu.enter(m, 0x00),
            0xC8 => cpu.return_if(m, cpu.zero()),
            0xC9 => cpu.pc = cpu.pop(m),
            0xCA => cpu.jump_if(m, cpu.zero()),
            0xCB => cpu.jump_if(m, true),
            0xCC => cpu.call_if(m, cpu.zero()),
            0xCD => cpu.call(m),
            0xCE => { let byte = cpu.next_byte(m); cpu.adc(byte) },
            0xCF => cpu.enter(m, 0x08),
            0xD0 => cpu.return_if(m, !cpu.carry),
            0xD1 => cpu.de = cpu.pop(m),
            0xD2 => cpu.jump_if(m, !cpu.carry),
            0xD3 => return Some(Event::Output(cpu.next_byte(m))),
            0xD4 => cpu.call_if(m, !cpu.carry),
            0xD5 => cpu.push(m, cpu.de),
            0xD6 => { let byte = cpu.next_byte(m); cpu.sub(byte) },
            0xD7 => cpu.enter(m, 0x10),
            0xD8 => cpu.return_if(m, cpu.carry),
            0xD9 => cpu.pc = cpu.pop(m),
            0xDA => cpu.jump_if(m, cpu.carry),
            0xDB => return Some(Event::Input(cpu.next_byte(m))),
            0xDC => cpu.call_if(m, cpu.carry),
            0xDD => cpu.call(m),
            0xDE => { let byte = cpu.next_byte(m); cpu.sbb(byte) },
            0xDF => cpu.enter(m, 0x18),
            0xE0 => cpu.return_if(m, !cpu.even()),
            0xE1 => cpu.hl = cpu.pop(m),
            0xE2 => cpu.jump_if(m, !cpu.even()),
            0xE3 => cpu.xthl(m),
            0xE4 => cpu.call_if(m, !cpu.even()),
            0xE5 => cpu.push(m, cpu.hl),
            0xE6 => { let byte = cpu.next_byte(m); cpu.ana(byte) },
            0xE7 => cpu.enter(m, 0x20),
            0xE8 => cpu.return_if(m, cpu.even()),
            0xE9 => cpu.pc = cpu.hl,
            0xEA => cpu.jump_if(m, cpu.even()),
            0xEB => (cpu.de, cpu.hl) = (cpu.hl, cpu.de),
            0xEC => cpu.call_if(m, cpu.even()),
            0xED => cpu.call(m),
            0xEE => { let byte = cpu.next_byte(m); cpu.xra(byte) },
            0xEF => cpu.enter(m, 0x28),
            0xF0 => cpu.return_if(m, !cpu.minus()),
            0xF1 => cpu.pop_psw(m),
            0xF2 => cpu.jump_if(m, !cpu.minus()),
            0xF3 => return Some(Event::Disable),
            0xF4 => cpu.call_if(m, !cpu.minus()),
            0xF5 => cpu.push_psw(m),
            0xF6 => { let byte = cpu.next_byte(m); cpu.ora(byte) },
            0xF7 => cpu.enter(m, 0x30),
            0xF8 => cpu.return_if(m, cpu.minus()),
            0xF9 => cpu.sp = cpu.hl,
            0xFA => cpu.jump_if(m, cpu.minus()),
            0xFB => return Some(Event::Enable),
            0xFC => cpu.call_if(m, cpu.minus()),
            0xFD => cpu.call(m),
            0xFE => { let byte = cpu.next_byte(m); cpu.cmp(byte) },
            0xFF => cpu.enter(m, 0x38),
        }
        None
    }
}
