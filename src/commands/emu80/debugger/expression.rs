//! The values that commands take.

use emu80::Registers;
use emu80::internal::DebugInfo;

use super::{Debugger, Outcome};
use crate::commands::arguments;

impl Debugger<'_> {
    /// Terms joined by `+` and `-`.
    pub(super) fn value(&self, text: &str) -> Outcome<u16> {
        let computer = &self.session.computer;
        Ok(evaluate(
            text.trim(),
            &computer.info,
            computer.guest.machine.registers(),
        )?)
    }

    /// Up to `N` values, parted by commas or blanks. One that is left out is `None`.
    pub(super) fn values<const N: usize>(&self, text: &str) -> Outcome<[Option<u16>; N]> {
        let mut values = self.value_list(text)?;
        if values.len() > N {
            return Err(format!("too many operands: this command takes {N} at most").into());
        }
        values.resize(N, None);
        Ok(std::array::from_fn(|index| values[index]))
    }

    /// Exactly `N` values.
    pub(super) fn required<const N: usize>(&self, text: &str) -> Outcome<[u16; N]> {
        let values: Option<Vec<_>> = self.values::<N>(text)?.into_iter().collect();
        let values = values.and_then(|values| values.try_into().ok());
        Ok(values.ok_or("an operand is missing; `help` shows what each command takes")?)
    }

    pub(super) fn value_list(&self, text: &str) -> Outcome<Vec<Option<u16>>> {
        let mut values = Vec::new();
        let joined = text.replace(" + ", "+").replace(" - ", "-");
        for field in joined.split(',').filter(|_| !text.is_empty()) {
            if field.trim().is_empty() {
                values.push(None);
            }
            for word in field.split_whitespace() {
                values.push(Some(self.value(word)?));
            }
        }
        Ok(values)
    }
}

pub(super) fn byte(value: u16) -> Outcome<u8> {
    Ok(u8::try_from(value).map_err(|_| format!("{value:04X}H does not fit in a byte"))?)
}

pub(super) fn range(from: u16, to: u16) -> Outcome<std::ops::RangeInclusive<u16>> {
    match from <= to {
        true => Ok(from..=to),
        false => {
            Err(format!("the range ends at {to:04X}H, before its start at {from:04X}H").into())
        }
    }
}

fn evaluate(text: &str, info: &DebugInfo, registers: Registers) -> Result<u16, String> {
    if let [b'\'', character, b'\''] = text.as_bytes() {
        return Ok((*character).into());
    }
    // A file's name may hold a `-`.
    if let Some((file, line)) = text.rsplit_once(':') {
        return line_address(file, line, info, registers.pc);
    }
    let (mut total, mut sign) = (0_u16, 1_u16);
    for piece in text.split_inclusive(['+', '-']) {
        let value = term(piece.trim_end_matches(['+', '-']).trim(), info, registers)?;
        total = total.wrapping_add(value.wrapping_mul(sign));
        sign = if piece.ends_with('-') { u16::MAX } else { 1 };
    }
    match text.is_empty() || text.ends_with(['+', '-']) {
        true => Err("a value is missing".to_owned()),
        false => Ok(total),
    }
}

/// A name wins over a hex number with the same letters, which a leading 0 then asks for.
fn term(text: &str, info: &DebugInfo, registers: Registers) -> Result<u16, String> {
    let register = || match text.to_ascii_uppercase().as_str() {
        "PC" | "$" => Some(registers.pc),
        "SP" => Some(registers.sp),
        "BC" => Some(registers.bc()),
        "DE" => Some(registers.de()),
        "HL" => Some(registers.hl()),
        _ => None,
    };
    let value = if let Some(name) = text.strip_prefix('.') {
        info.value(name)
    } else if let Some(decimal) = text.strip_prefix('#') {
        decimal.parse().ok()
    } else {
        (register().or_else(|| info.value(text))).or_else(|| arguments::address(text).ok())
    };
    value.ok_or_else(|| format!("`{text}` is neither a known name nor a 16-bit number"))
}

fn line_address(file: &str, line: &str, info: &DebugInfo, pc: u16) -> Result<u16, String> {
    let number = line
        .parse()
        .map_err(|_| format!("`{line}` is not a line number"))?;
    let current = info.line_at(pc).or_else(|| info.lines().next());
    let current = current.ok_or("no source lines are known; name a source with --symbols")?;
    let file = if file.is_empty() { &current.file } else { file };
    let found = info.line_from(file, number).map(|line| line.address);
    found.ok_or_else(|| format!("no code is known at or after line {number} of {file}"))
}
