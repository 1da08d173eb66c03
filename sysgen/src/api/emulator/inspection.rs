//! What a debugger shows of a guest.

use base::debug_info::SourceLine;
use emu80::internal::Address;

use super::Guest;
use crate::api::Error;

/// A register or a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    name: &'static str,
    bits: u32,
    value: u16,
}

impl Register {
    /// Its name in capitals, such as `HL` or `CY`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its width. A flag has 1.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// What it holds.
    pub fn value(&self) -> u16 {
        self.value
    }
}

/// A place in the guest's memory, with what is known of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    address: Address,
    name: Option<String>,
    instruction: String,
    line: Option<SourceLine>,
}

impl Place {
    /// The number on the address bus.
    pub fn address(&self) -> u32 {
        self.address.linear()
    }

    /// An 8086's segment.
    pub fn segment(&self) -> Option<u16> {
        self.address.segment
    }

    /// The offset in that segment, or the whole address of an 8080 or a Z80.
    pub fn offset(&self) -> u16 {
        self.address.offset
    }

    /// Such as `CONOUT+3`, if a label is near.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What is there, disassembled.
    pub fn instruction(&self) -> &str {
        &self.instruction
    }

    /// The file and the number of the source line that made it.
    pub fn line(&self) -> Option<(&str, u32)> {
        (self.line.as_ref()).map(|line| (&*line.file, line.number))
    }

    /// That line's text.
    pub fn source(&self) -> Option<&str> {
        self.line.as_ref().map(|line| &*line.text)
    }
}

impl Guest {
    /// Every register and flag. A pair is there both whole and as its halves.
    pub fn registers(&self) -> Vec<Register> {
        let cpu = &self.debugger.session.machine.cpu;
        let read = |name| {
            let (bits, value) = cpu.register_bits(name).zip(cpu.register(name))?;
            Some(Register { name, bits, value })
        };
        cpu.register_names().filter_map(read).collect()
    }

    /// Where it stands: the next instruction. After a run that has failed, ended or come to wait
    /// for a key, it is the instruction that did so, if that is known.
    pub fn place(&self) -> Place {
        let pc = self.debugger.session.machine.cpu.pc();
        let (at, map) = (self.control.culprit.unwrap_or(pc), &self.debugger.map);
        self.describe(at, map.body_line_at(at).or_else(|| map.line_at(at)))
    }

    /// The next instruction, and then each call that has led there since calls have been followed.
    /// A place inside a macro comes twice: with the line of its body, and with that of its call.
    pub fn calls(&self) -> Vec<Place> {
        let places = self.debugger.places();
        places.map(|(at, line)| self.describe(at, line)).collect()
    }

    /// The instruction at [`Guest::place`], with up to so many before and after it.
    pub fn instructions(&self, before: u8, after: u8) -> Vec<Place> {
        let count = usize::from(before) + 1 + usize::from(after);
        let near =
            (self.debugger).instructions_near(self.place().address, -i32::from(before), count);
        let describe = |at| self.describe(at, self.debugger.map.line_at(at));
        near.into_iter().flatten().map(describe).collect()
    }

    /// Reads memory from the value of an expression, such as `100`, `HL`, `BUFFER+2` or `ES:DI`.
    /// Numbers are in hex, and the offset wraps.
    pub fn memory(&self, expression: &str, length: u16) -> Result<(Place, Vec<u8>), Error> {
        let (debugger, session) = (&self.debugger, &self.debugger.session);
        let first = match debugger.pointed_at_by(&expression.trim().to_ascii_uppercase()) {
            Some(address) => address,
            None => session.data_address(debugger.evaluate(expression)?),
        };
        let bytes = session.machine.memory().read_bytes(first, length.into());
        Ok((self.describe(first, debugger.map.line_at(first)), bytes))
    }

    fn describe(&self, address: Address, line: Option<&SourceLine>) -> Place {
        Place {
            address,
            name: self.debugger.map.relative_name(address),
            instruction: self.debugger.listed_at(address).0,
            line: line.cloned(),
        }
    }
}
