//! The commands that only look.

use std::fmt::Write;

use super::expression::range;
use super::{Debugger, Outcome};

/// DDT's amounts for `D` and `L` without an end.
const BYTES_DUMPED: u16 = 0xC0;
const INSTRUCTIONS_LISTED: usize = 12;
/// `list` shows this many lines on either side.
const CONTEXT_LINES: u32 = 5;

/// Where the guest has stopped: the source line if there is one, and DDT's line of registers.
pub(super) fn position(debugger: &mut Debugger) -> Outcome {
    if debugger.has_ended {
        return Ok(());
    }
    let pc = debugger.machine().registers().pc;
    let info = &debugger.session.computer.info;
    let line = info.line_at(pc);
    let source = line.map(|line| format!("{}:{}: {}", line.file, line.number, line.text));
    let name = info
        .relative_name(pc)
        .filter(|_| line.is_none_or(|line| info.holds_routines(line)));
    (source.into_iter().chain(name.map(|name| name + ":")))
        .try_for_each(|text| debugger.say(text))?;
    registers(debugger)
}

pub(super) fn registers(debugger: &mut Debugger) -> Outcome {
    let computer = &debugger.session.computer;
    let registers = computer.guest.machine.registers();
    let instruction = computer.guest.machine.instruction_at(registers.pc);
    debugger.say(format!(
        "{registers} {}",
        computer.info.disassemble(instruction)
    ))
}

pub(super) fn dump(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [from, to] = debugger.values(operands)?;
    let from = from
        .or(debugger.next_dump)
        .unwrap_or(debugger.machine().registers().pc);
    let to = *range(from, to.unwrap_or(from.saturating_add(BYTES_DUMPED - 1)))?.end();
    debugger.next_dump = Some(to.wrapping_add(1));
    let bytes = &debugger.machine().memory().bytes()[from.into()..=to.into()];
    let mut text = String::new();
    for (row, address) in bytes.chunks(16).zip((usize::from(from)..).step_by(16)) {
        let hex: Vec<_> = row.iter().map(|byte| format!("{byte:02X}")).collect();
        let shown = |&byte: &u8| {
            if (b' '..=b'~').contains(&byte) {
                char::from(byte)
            } else {
                '.'
            }
        };
        let characters: String = row.iter().map(shown).collect();
        let _ = writeln!(text, "{address:04X} {:<47} {characters}", hex.join(" "));
    }
    debugger.say(text)
}

pub(super) fn disassemble(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [from, to] = debugger.values(operands)?;
    let computer = &debugger.session.computer;
    let (machine, info) = (&computer.guest.machine, &computer.info);
    let mut address = from
        .or(debugger.next_listed)
        .unwrap_or(machine.registers().pc);
    let addresses = range(address, to.unwrap_or(u16::MAX))?;
    let mut text = String::new();
    for _ in 0..to.map_or(INSTRUCTIONS_LISTED, |_| usize::MAX) {
        if let Some(label) = info.label_at(address) {
            let _ = writeln!(text, "{label}:");
        }
        let instruction = machine.instruction_at(address);
        let length = instruction.opcode.length();
        let bytes = machine.memory().read_bytes(address, length.into());
        let hex: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        let mark = if address == machine.registers().pc {
            '>'
        } else {
            ' '
        };
        let _ = writeln!(
            text,
            "{mark} {address:04X}  {hex:<6}  {}",
            info.disassemble(instruction)
        );
        let wraps;
        (address, wraps) = address.overflowing_add(length.into());
        if wraps || !addresses.contains(&address) {
            break;
        }
    }
    debugger.next_listed = Some(address);
    debugger.say(text)
}

pub(super) fn source(debugger: &mut Debugger, operands: &str) -> Outcome {
    let pc = debugger.machine().registers().pc;
    let [address] = debugger.values(operands)?;
    let (address, info) = (address.unwrap_or(pc), &debugger.session.computer.info);
    let middle = (info.line_at(address))
        .ok_or_else(|| format!("no source is known for {address:04X}H; `L` disassembles"))?;
    let mut text = format!("{}:\n", middle.file);
    for (number, line) in info.lines_around(middle, CONTEXT_LINES) {
        let is_current = info
            .line_at(pc)
            .is_some_and(|at| (&at.file, at.number) == (&middle.file, number));
        let mark = if is_current { '>' } else { ' ' };
        let _ = writeln!(text, "{}", format!("{mark}{number:>4} | {line}").trim_end());
    }
    debugger.say(text)
}

pub(super) fn backtrace(debugger: &mut Debugger, _operands: &str) -> Outcome {
    let computer = &debugger.session.computer;
    let callers = debugger.frames().iter().rev().map(|frame| frame.caller);
    let places = [computer.guest.machine.registers().pc]
        .into_iter()
        .chain(callers);
    let mut text = String::new();
    for (depth, address) in places.enumerate() {
        let _ = writeln!(text, "#{depth} {}", computer.info.place(address));
    }
    debugger.say(text)
}

pub(super) fn value(debugger: &mut Debugger, operands: &str) -> Outcome {
    let value = debugger.value(operands)?;
    let name = debugger.session.computer.info.relative_name(value);
    let name = name.map_or(String::new(), |name| format!(" = {name}"));
    let memory = debugger.machine().memory();
    let (byte, word) = (memory.read(value), memory.read_word(value));
    debugger.say(format!(
        "{value:04X}H = #{value}{name}; there: byte {byte:02X}H, word {word:04X}H"
    ))
}

pub(super) fn symbols(debugger: &mut Debugger, part: &str) -> Outcome {
    let part = part.to_ascii_uppercase();
    let mut text = String::new();
    for (name, value) in debugger
        .session
        .computer
        .info
        .names()
        .filter(|(name, _)| name.contains(&part))
    {
        let _ = writeln!(text, "{value:04X} {name}");
    }
    debugger.say(if text.is_empty() {
        "there are no such names"
    } else {
        &text
    })
}

pub(super) fn sum_and_difference(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [a, b] = debugger.required(operands)?;
    debugger.say(format!(
        "{:04X} {:04X}",
        a.wrapping_add(b),
        a.wrapping_sub(b)
    ))
}
