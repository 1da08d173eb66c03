//! The commands that change registers and memory.

use std::path::Path;

use asm80::{Assembler, Severity};
use emu80::internal::host::put_command_tail;
use link80::Image;

use super::expression::{byte, range};
use super::{Debugger, Outcome, show};
use crate::commands::emu80::symbols::has_extension;
use crate::files;
use crate::report::Failure;

/// The default FCBs and the command tail lie in this part of page zero.
const COMMAND_AREA: std::ops::Range<usize> = 0x5C..0x100;

impl Debugger<'_> {
    pub(super) fn jump_to(&mut self, address: u16) {
        self.has_ended = false;
        let cpu = &mut self.machine().cpu;
        (cpu.registers.pc, cpu.halted) = (address, false);
    }

    fn store(&mut self, address: u16, bytes: &[u8]) -> Outcome {
        let memory = self.machine().memory_mut();
        let mut places = (0..bytes.len()).map(|offset| address.wrapping_add(offset as u16));
        if let Some(place) = places.find(|&place| !memory.is_ram(place)) {
            return Err(format!("{place:04X}H is not RAM").into());
        }
        memory.write_bytes(address, bytes);
        Ok(())
    }

    /// Asks again and again, until `.`, and says what is wrong with a line without giving up.
    fn edit_from(
        &mut self,
        mut address: u16,
        prompt: impl Fn(&mut Self, u16) -> String,
        edit: impl Fn(&mut Self, u16, &str) -> Outcome<Option<usize>>,
    ) -> Outcome {
        loop {
            let prompt = prompt(self, address);
            let line = self.ask(&prompt)?;
            match if line == "." {
                Ok(None)
            } else {
                edit(self, address, &line)
            } {
                Ok(Some(length)) => address = address.wrapping_add(length as u16),
                Ok(None) => return Ok(()),
                Err(super::Problem::Mistake(message)) => drop(Failure::input(message).show()),
                Err(problem) => return Err(problem),
            }
        }
    }

    /// Numbers are written as in a source: decimal unless they end in H.
    fn assemble_line(&self, address: u16, line: &str) -> Outcome<Vec<u8>> {
        let mut assembler = Assembler::new();
        for (name, value) in self.session.computer.info.names() {
            assembler.define_default(name, value);
        }
        let source = format!("\tORG {address}\r\n\t{line}\r\n\tEND\r\n");
        let assembly = assembler.assemble("line", source.as_bytes());
        let mut diagnostics = assembly.diagnostics().iter();
        if let Some(error) = diagnostics.find(|diagnostic| diagnostic.severity() == Severity::Error)
        {
            return Err(error.message().into());
        }
        match assembly.origin() == Some(address) {
            true => Ok(assembly.binary()),
            false => Err(format!("`{line}` is not an instruction or data").into()),
        }
    }
}

pub(super) fn assemble(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [address] = debugger.values(operands)?;
    let address = address.unwrap_or(debugger.machine().registers().pc);
    let prompt = |_: &mut Debugger, address| format!("{address:04X}  ");
    debugger.edit_from(address, prompt, |debugger, address, line| {
        if line.is_empty() {
            return Ok(None);
        }
        let bytes = debugger.assemble_line(address, line)?;
        debugger.store(address, &bytes).map(|()| Some(bytes.len()))
    })
}

pub(super) fn set_memory(debugger: &mut Debugger, operands: &str) -> Outcome {
    let values: Option<Vec<_>> = debugger.value_list(operands)?.into_iter().collect();
    let values = values.unwrap_or_default();
    let (&address, bytes) = values.split_first().ok_or("`S` needs an address")?;
    if !bytes.is_empty() {
        let bytes: Outcome<Vec<_>> = bytes.iter().copied().map(byte).collect();
        return debugger.store(address, &bytes?);
    }
    let prompt = |debugger: &mut Debugger, address| {
        format!(
            "{address:04X} {:02X} ",
            debugger.machine().memory().read(address)
        )
    };
    debugger.edit_from(address, prompt, |debugger, address, line| {
        if !line.is_empty() {
            debugger.store(address, &[byte(debugger.value(line)?)?])?;
        }
        Ok(Some(1))
    })
}

pub(super) fn fill(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [from, to, value] = debugger.required(operands)?;
    debugger.store(from, &vec![byte(value)?; range(from, to)?.len()])
}

pub(super) fn copy(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [from, to, target] = debugger.required(operands)?;
    let bytes = debugger
        .machine()
        .memory()
        .read_bytes(from, range(from, to)?.len());
    debugger.store(target, &bytes)
}

/// DDT's names: A, the pairs B, D, H, S and P, and the flags C, Z, M, E and I.
pub(super) fn register(debugger: &mut Debugger, operands: &str) -> Outcome {
    if operands.is_empty() {
        return show::registers(debugger);
    }
    let (name, given) = operands.split_once(['=', ' ']).unwrap_or((operands, ""));
    let (name, old) = (name.to_ascii_uppercase(), debugger.machine().registers());
    let letter = match name.as_str() {
        "A" | "B" | "D" | "H" | "S" | "P" | "C" | "Z" | "M" | "E" | "I" | "BC" | "DE" | "HL"
        | "SP" | "PC" => &name[..1],
        _ => {
            return Err(
                format!("`{name}` is not one of A B D H S P and the flags C Z M E I").into(),
            );
        }
    };
    let mut answer = given.trim_start_matches([' ', '=']).to_owned();
    if answer.is_empty() {
        let all = old.to_string();
        let shown = all
            .split(' ')
            .find(|part| part.starts_with(&format!("{letter}=")));
        let flag = || all.find(letter).map(|at| &all[at..at + 2]);
        answer = debugger.ask(&format!("{} ", shown.or_else(flag).unwrap_or(letter)))?;
    }
    if answer.is_empty() {
        return Ok(());
    }
    let (value, mut new) = (debugger.value(&answer)?, old);
    match letter {
        "A" => new.a = byte(value)?,
        "B" => new = old.with_bc(value),
        "D" => new = old.with_de(value),
        "H" => new = old.with_hl(value),
        "S" => new.sp = value,
        "P" => {
            new.pc = value;
            debugger.jump_to(value);
        }
        _ if value > 1 => return Err("a flag is 0 or 1".into()),
        "C" => new.flags.carry = value == 1,
        "Z" => new.flags.zero = value == 1,
        "M" => new.flags.sign = value == 1,
        "E" => new.flags.parity = value == 1,
        _ => new.flags.aux_carry = value == 1,
    }
    debugger.machine().cpu.registers = new;
    Ok(())
}

pub(super) fn command_tail(debugger: &mut Debugger, tail: &str) -> Outcome {
    let mut page = debugger.machine().memory().bytes().to_vec();
    put_command_tail(&mut page, 0, tail)?;
    debugger.named_file = tail.split_whitespace().next().map(str::to_owned);
    debugger.store(COMMAND_AREA.start as u16, &page[COMMAND_AREA])
}

/// A HEX file goes to its own addresses and any other to 0100H, each plus the bias.
pub(super) fn read_file(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [bias] = debugger.values(operands)?;
    let name = debugger
        .named_file
        .clone()
        .ok_or("name a file with `I` first")?;
    let path = files::find_afresh(Path::new(&name), &[]).map_err(|failure| failure.to_string())?;
    let bytes = files::read(&path).map_err(|failure| failure.to_string())?;
    let image = match has_extension(&path, "HEX") {
        true => link80::hex::read(&bytes),
        false => Image::from_bytes(0x100, &bytes),
    };
    let mut next = 0;
    for (address, bytes) in image.map_err(|error| format!("{name}: {error}"))?.runs() {
        let address = address.wrapping_add(bias.unwrap_or(0));
        debugger.store(address, bytes)?;
        next = address.wrapping_add(bytes.len() as u16);
    }
    let pc = debugger.machine().registers().pc;
    debugger.say(format!("NEXT  PC\n{next:04X} {pc:04X}"))
}
