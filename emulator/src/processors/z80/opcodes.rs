//! What each opcode without a prefix does.

use super::Z80;
use super::arithmetic::{CARRY, HALF};
use super::execute::{Event, Handler, run_chained};
use crate::memory::cells::{self, Cells};
use crate::processors::space::Space;

/// Makes both ways of dispatching from one list. A row has opcodes, their least T-states, and an
/// action that takes its operands from the fields of the opcode.
macro_rules! opcode_map {
    ($cpu:ident, $m:ident, $op:ident; $($($code:literal)+, $cycles:literal => $action:expr,)*) => {
        /// Runs the instruction whose first byte has been read, on any memory.
        #[cfg_attr(target_family = "wasm", inline(always))]
        pub(super) fn execute($cpu: &mut Z80, $m: &mut (impl Space + ?Sized), $op: u8) -> Option<Event> {
            match $op {
                $($($code)|+ => {
                    $cpu.count_fetch($cycles);
                    $action
                })*
            }
            None
        }

        /// For plain memory: a function for each opcode, in which those fields are constants.
        #[allow(unreachable_code, unused_variables, reason = "the closures have one shape for all opcodes")]
        pub(super) static HANDLERS: [Handler; 256] = {
            let mut handlers: [Handler; 256] = [|_, _, _, _| {}; 256];
            $({
                fn handler<const OP: u8>(cpu: &mut Z80, cells: &mut Cells, pc: u16, clock: i64) {
                    run_chained(cpu, cells, pc, clock, #[inline(always)] |$cpu, $m| {
                        let $op = OP;
                        $cpu.count_fetch($cycles);
                        $action;
                        None
                    })
                }
                $(handlers[$code] = handler::<$code>;)+
            })*
            handlers[0xCB] = dispatch_cb;
            handlers
        };
    };
}

opcode_map! { cpu, m, op;
    // Moves of bytes.
    0x40 0x41 0x42 0x43 0x44 0x45 0x47 0x48 0x49 0x4A 0x4B 0x4C 0x4D 0x4F
    0x50 0x51 0x52 0x53 0x54 0x55 0x57 0x58 0x59 0x5A 0x5B 0x5C 0x5D 0x5F
    0x60 0x61 0x62 0x63 0x64 0x65 0x67 0x68 0x69 0x6A 0x6B 0x6C 0x6D 0x6F
    0x78 0x79 0x7A 0x7B 0x7C 0x7D 0x7F, 4 => cpu.set(op >> 3, cpu.get(op)),
    0x46 0x4E 0x56 0x5E 0x66 0x6E 0x7E, 7 => cpu.set(op >> 3, m.read(cpu.hl)),
    0x70 0x71 0x72 0x73 0x74 0x75 0x77, 7 => m.write(cpu.hl, cpu.get(op)),
    0x06 0x0E 0x16 0x1E 0x26 0x2E 0x3E, 7 =>
        { let byte = cpu.next_byte(m); cpu.set(op >> 3, byte) },
    0x36, 10 => { let byte = cpu.next_byte(m); m.write(cpu.hl, byte) },
    0x02 0x12, 7 => { let address = *cpu.pair(op); cpu.store_a(m, address) },
    0x0A 0x1A, 7 => { let address = *cpu.pair(op); cpu.load_a(m, address) },
    0x32, 13 => { let address = cpu.next_word(m); cpu.store_a(m, address) },
    0x3A, 13 => { let address = cpu.next_word(m); cpu.load_a(m, address) },

    // Moves of words.
    0x01 0x11 0x21 0x31, 10 => *cpu.pair(op) = cpu.next_word(m),
    0x22, 16 => cpu.store_pair(m, op),
    0x2A, 16 => cpu.load_pair(m, op),
    0xF9, 6 => cpu.sp = cpu.hl,
    0xC5 0xD5 0xE5, 11 => { let word = *cpu.pair(op); cpu.push(m, word) },
    0xC1 0xD1 0xE1, 10 => *cpu.pair(op) = cpu.pop(m),
    0xF5, 11 => cpu.push(m, cpu.af()),
    0xF1, 10 => [cpu.a, cpu.f] = cpu.pop(m).to_be_bytes(),
    0x08, 4 => cpu.exchange_af(),
    0xD9, 4 => cpu.exchange_pairs(),
    0xE3, 19 => cpu.exchange_top(m),
    0xEB, 4 => (cpu.de, cpu.hl) = (cpu.hl, cpu.de),

    // Arithmetic and logic.
    0x80 0x81 0x82 0x83 0x84 0x85 0x87 0x88 0x89 0x8A 0x8B 0x8C 0x8D 0x8F
    0x90 0x91 0x92 0x93 0x94 0x95 0x97 0x98 0x99 0x9A 0x9B 0x9C 0x9D 0x9F
    0xA0 0xA1 0xA2 0xA3 0xA4 0xA5 0xA7 0xA8 0xA9 0xAA 0xAB 0xAC 0xAD 0xAF
    0xB0 0xB1 0xB2 0xB3 0xB4 0xB5 0xB7 0xB8 0xB9 0xBA 0xBB 0xBC 0xBD 0xBF, 4 =>
        cpu.accumulate(op, cpu.get(op)),
    0x86 0x8E 0x96 0x9E 0xA6 0xAE 0xB6 0xBE, 7 => cpu.accumulate(op, m.read(cpu.hl)),
    0xC6 0xCE 0xD6 0xDE 0xE6 0xEE 0xF6 0xFE, 7 =>
        { let byte = cpu.next_byte(m); cpu.accumulate(op, byte) },
    0x04 0x0C 0x14 0x1C 0x24 0x2C 0x3C 0x05 0x0D 0x15 0x1D 0x25 0x2D 0x3D, 4 =>
        { let byte = cpu.count_by_one(op, cpu.get(op >> 3)); cpu.set(op >> 3, byte) },
    0x34 0x35, 11 => { let byte = cpu.count_by_one(op, m.read(cpu.hl)); m.write(cpu.hl, byte) },
    0x03 0x13 0x23 0x33, 6 => *cpu.pair(op) = cpu.pair(op).wrapping_add(1),
    0x0B 0x1B 0x2B 0x3B, 6 => *cpu.pair(op) = cpu.pair(op).wrapping_sub(1),
    0x09 0x19 0x29 0x39, 11 => cpu.add_pair(op),
    0x07 0x0F 0x17 0x1F, 4 => cpu.rotate_a(op),
    0x27, 4 => cpu.daa(),
    0x2F, 4 => cpu.cpl(),
    0x37, 4 => cpu.set_carry(CARRY),
    0x3F, 4 => cpu.set_carry(if cpu.f & CARRY == 0 { CARRY } else { HALF }),

    // Jumps, calls and returns.
    0xC3, 10 => { let target = cpu.next_word(m); cpu.jump(target) },
    0xC2 0xCA 0xD2 0xDA 0xE2 0xEA 0xF2 0xFA, 10 => cpu.jump_if(m, cpu.holds(op)),
    0xE9, 4 => cpu.pc = cpu.hl,
    0x18, 7 => cpu.branch_if(m, true),
    0x20 0x28 0x30 0x38, 7 => cpu.branch_if(m, cpu.holds(op & 0x18)),
    0x10, 8 => { let b = cpu.get(0).wrapping_sub(1); cpu.set(0, b); cpu.branch_if(m, b != 0) },
    0xCD, 10 => cpu.call_if(m, true),
    0xC4 0xCC 0xD4 0xDC 0xE4 0xEC 0xF4 0xFC, 10 => cpu.call_if(m, cpu.holds(op)),
    0xC7 0xCF 0xD7 0xDF 0xE7 0xEF 0xF7 0xFF, 11 => cpu.call(m, (op & 0x38).into()),
    0xC9, 10 => cpu.ret(m),
    0xC0 0xC8 0xD0 0xD8 0xE0 0xE8 0xF0 0xF8, 5 => if cpu.holds(op) { cpu.count(6); cpu.ret(m) },

    // Control, ports and prefixes.
    0x00, 4 => {},
    0x76, 4 => { cpu.halted = true; return Some(Event::Control) },
    0xF3, 4 => { (cpu.iff1, cpu.iff2) = (false, false); return Some(Event::Control) },
    0xFB, 4 => { (cpu.iff1, cpu.iff2) = (true, true); return Some(Event::Enable) },
    0xDB, 11 => return Some(Event::Input(cpu.next_byte(m))),
    0xD3, 11 => return Some(Event::Output(cpu.next_byte(m))),
    0xCB, 4 => cpu.run_cb(m),
    0xED, 4 => return cpu.run_ed(m),
    0xDD 0xFD, 4 => return cpu.run_indexed(m, op),
}

/// Bit tests mostly decide branches, so each opcode after CB has a handler of its own too.
fn dispatch_cb(cpu: &mut Z80, cells: &mut Cells, pc: u16, clock: i64) {
    fn handler<const OP: u8>(cpu: &mut Z80, cells: &mut Cells, pc: u16, clock: i64) {
        run_chained(
            cpu,
            cells,
            pc,
            clock,
            #[inline(always)]
            |cpu, cells| {
                cpu.count_fetch(4);
                cpu.run_after_cb(cells, OP);
                None
            },
        )
    }
    macro_rules! table {
        ($high:literal: $($low:literal)*) => { [$(handler::<{ $high * 16 + $low }>),*] };
        ($($high:literal)*) => { [$(table!($high: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)),*] };
    }
    static HANDLERS: [[Handler; 16]; 16] = table!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    HANDLERS.as_flattened()[usize::from(cells::read(cells, pc))](cpu, cells, pc, clock)
}
