//! The instruction set as data: names, lengths, times and effects.

use std::fmt;

/// Cycles for each opcode. A conditional call or return that is taken adds [`TAKEN_CYCLES`].
#[rustfmt::skip]
pub(crate) const CYCLES: [u8; 256] = [
    4, 10,  7,  5,  5,  5,  7,  4,  4, 10,  7,  5,  5,  5,  7,  4,
    4, 10,  7,  5,  5,  5,  7,  4,  4, 10,  7,  5,  5,  5,  7,  4,
    4, 10, 16,  5,  5,  5,  7,  4,  4, 10, 16,  5,  5,  5,  7,  4,
    4, 10, 13,  5, 10, 10, 10,  4,  4, 10, 13,  5,  5,  5,  7,  4,
    5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5,
    5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5,
    5,  5,  5,  5,  5,  5,  7,  5,  5,  5,  5,  5,  5,  5,  7,  5,
    7,  7,  7,  7,  7,  7,  7,  7,  5,  5,  5,  5,  5,  5,  7,  5,
    4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
    4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
    4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
    4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
    5, 10, 10, 10, 11, 11,  7, 11,  5, 10, 10, 10, 11, 17,  7, 11,
    5, 10, 10, 10, 11, 11,  7, 11,  5, 10, 10, 10, 11, 17,  7, 11,
    5, 10, 10, 18, 11, 11,  7, 11,  5,  5, 10,  4, 11, 17,  7, 11,
    5, 10, 10,  4, 11, 11,  7, 11,  5,  5, 10,  4, 11, 17,  7, 11,
];
pub(crate) const TAKEN_CYCLES: u8 = 6;

/// Each opcode's mnemonic and register operands.
#[rustfmt::skip]
const FORMS: [&str; 256] = [
    "NOP", "LXI B", "STAX B", "INX B", "INR B", "DCR B", "MVI B", "RLC",
    "NOP", "DAD B", "LDAX B", "DCX B", "INR C", "DCR C", "MVI C", "RRC",
    "NOP", "LXI D", "STAX D", "INX D", "INR D", "DCR D", "MVI D", "RAL",
    "NOP", "DAD D", "LDAX D", "DCX D", "INR E", "DCR E", "MVI E", "RAR",
    "NOP", "LXI H", "SHLD", "INX H", "INR H", "DCR H", "MVI H", "DAA",
    "NOP", "DAD H", "LHLD", "DCX H", "INR L", "DCR L", "MVI L", "CMA",
    "NOP", "LXI SP", "STA", "INX SP", "INR M", "DCR M", "MVI M", "STC",
    "NOP", "DAD SP", "LDA", "DCX SP", "INR A", "DCR A", "MVI A", "CMC",
    "MOV B,B", "MOV B,C", "MOV B,D", "MOV B,E", "MOV B,H", "MOV B,L", "MOV B,M", "MOV B,A",
    "MOV C,B", "MOV C,C", "MOV C,D", "MOV C,E", "MOV C,H", "MOV C,L", "MOV C,M", "MOV C,A",
    "MOV D,B", "MOV D,C", "MOV D,D", "MOV D,E", "MOV D,H", "MOV D,L", "MOV D,M", "MOV D,A",
    "MOV E,B", "MOV E,C", "MOV E,D", "MOV E,E", "MOV E,H", "MOV E,L", "MOV E,M", "MOV E,A",
    "MOV H,B", "MOV H,C", "MOV H,D", "MOV H,E", "MOV H,H", "MOV H,L", "MOV H,M", "MOV H,A",
    "MOV L,B", "MOV L,C", "MOV L,D", "MOV L,E", "MOV L,H", "MOV L,L", "MOV L,M", "MOV L,A",
    "MOV M,B", "MOV M,C", "MOV M,D", "MOV M,E", "MOV M,H", "MOV M,L", "HLT", "MOV M,A",
    "MOV A,B", "MOV A,C", "MOV A,D", "MOV A,E", "MOV A,H", "MOV A,L", "MOV A,M", "MOV A,A",
    "ADD B", "ADD C", "ADD D", "ADD E", "ADD H", "ADD L", "ADD M", "ADD A",
    "ADC B", "ADC C", "ADC D", "ADC E", "ADC H", "ADC L", "ADC M", "ADC A",
    "SUB B", "SUB C", "SUB D", "SUB E", "SUB H", "SUB L", "SUB M", "SUB A",
    "SBB B", "SBB C", "SBB D", "SBB E", "SBB H", "SBB L", "SBB M", "SBB A",
    "ANA B", "ANA C", "ANA D", "ANA E", "ANA H", "ANA L", "ANA M", "ANA A",
    "XRA B", "XRA C", "XRA D", "XRA E", "XRA H", "XRA L", "XRA M", "XRA A",
    "ORA B", "ORA C", "ORA D", "ORA E", "ORA H", "ORA L", "ORA M", "ORA A",
    "CMP B", "CMP C", "CMP D", "CMP E", "CMP H", "CMP L", "CMP M", "CMP A",
    "RNZ", "POP B", "JNZ", "JMP", "CNZ", "PUSH B", "ADI", "RST 0",
    "RZ", "RET", "JZ", "JMP", "CZ", "CALL", "ACI", "RST 1",
    "RNC", "POP D", "JNC", "OUT", "CNC", "PUSH D", "SUI", "RST 2",
    "RC", "RET", "JC", "IN", "CC", "CALL", "SBI", "RST 3",
    "RPO", "POP H", "JPO", "XTHL", "CPO", "PUSH H", "ANI", "RST 4",
    "RPE", "PCHL", "JPE", "XCHG", "CPE", "CALL", "XRI", "RST 5",
    "RP", "POP PSW", "JP", "DI", "CP", "PUSH PSW", "ORI", "RST 6",
    "RM", "SPHL", "JM", "EI", "CM", "CALL", "CPI", "RST 7",
];

/// What follows an opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Nothing.
    None,
    /// An immediate byte.
    Byte,
    /// A port number.
    Port,
    /// The immediate word of LXI, which may or may not be an address.
    Word,
    /// The address of data.
    Address,
    /// The address of code.
    Target,
}

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// To the next instruction.
    Next,
    /// JMP.
    Jump,
    /// A conditional jump.
    Branch,
    /// CALL or a conditional call.
    Call,
    /// RST, to eight times its number.
    Restart,
    /// RET.
    Return,
    /// A conditional return.
    MaybeReturn,
    /// PCHL.
    Indirect,
    /// HLT.
    Halt,
}

/// The facts about one opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode(pub u8);

impl Opcode {
    /// Every documented opcode.
    pub fn documented() -> impl Iterator<Item = Self> {
        (0..=u8::MAX).map(Self).filter(|opcode| !opcode.is_alias())
    }

    /// Such as `MOV`.
    pub fn mnemonic(self) -> &'static str {
        let form = FORMS[usize::from(self.0)];
        form.split_once(' ').map_or(form, |(mnemonic, _)| mnemonic)
    }

    /// The operands that the opcode itself holds, such as `A,M`, `SP` or `7`. It may be empty.
    pub fn registers(self) -> &'static str {
        let form = FORMS[usize::from(self.0)];
        form.split_once(' ').map_or("", |(_, registers)| registers)
    }

    /// Whether it is an undocumented twin of NOP, JMP, RET or CALL, which no mnemonic assembles to.
    pub fn is_alias(self) -> bool {
        matches!(self.0, 0xCB | 0xD9 | 0xDD | 0xED | 0xFD) || (self.0 != 0 && self.0 & 0xC7 == 0)
    }

    /// What follows it.
    pub fn operand(self) -> Operand {
        match self.0 {
            0xD3 | 0xDB => Operand::Port,
            0x22 | 0x2A | 0x32 | 0x3A => Operand::Address,
            0x01 | 0x11 | 0x21 | 0x31 => Operand::Word,
            code if matches!(code & 0xC7, 0x06 | 0xC6) => Operand::Byte,
            _ if matches!(self.flow(), Flow::Jump | Flow::Branch | Flow::Call) => Operand::Target,
            _ => Operand::None,
        }
    }

    /// Its length in bytes, with its operand.
    pub fn length(self) -> u8 {
        match self.operand() {
            Operand::None => 1,
            Operand::Byte | Operand::Port => 2,
            Operand::Word | Operand::Address | Operand::Target => 3,
        }
    }

    /// Where control goes after it.
    pub fn flow(self) -> Flow {
        match (self.0, self.0 & 0xC7) {
            (0x76, _) => Flow::Halt,
            (0xE9, _) => Flow::Indirect,
            (0xC3 | 0xCB, _) => Flow::Jump,
            (0xC9 | 0xD9, _) => Flow::Return,
            (0xCD | 0xDD | 0xED | 0xFD, _) | (_, 0xC4) => Flow::Call,
            (_, 0xC0) => Flow::MaybeReturn,
            (_, 0xC2) => Flow::Branch,
            (_, 0xC7) => Flow::Restart,
            _ => Flow::Next,
        }
    }

    /// Its cycles; for a conditional call or return, when the condition fails.
    pub fn cycles(self) -> u8 {
        CYCLES[usize::from(self.0)]
    }

    /// The cycles of a conditional call or return whose condition holds.
    pub fn cycles_if_taken(self) -> Option<u8> {
        matches!(self.0 & 0xC7, 0xC0 | 0xC4).then(|| self.cycles() + TAKEN_CYCLES)
    }

    /// The flags that it can change, such as `S Z AC P`. It may be empty.
    pub fn flags(self) -> &'static str {
        match (self.0, self.0 & 0xC7) {
            (0x27 | 0x80..=0xBF | 0xF1, _) | (_, 0xC6) => "S Z AC P CY",
            (_, 0x04 | 0x05) => "S Z AC P",
            (0x07 | 0x0F | 0x17 | 0x1F | 0x37 | 0x3F | 0x09 | 0x19 | 0x29 | 0x39, _) => "CY",
            _ => "",
        }
    }
}

/// An opcode with its operand's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// Its first byte.
    pub opcode: Opcode,
    /// The byte or word that follows, or 0.
    pub value: u16,
}

impl Instruction {
    /// Decodes the start of `bytes`, unless they end within the instruction.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let opcode = Opcode(*bytes.first()?);
        let operand = bytes.get(1..usize::from(opcode.length()))?;
        let value = (operand.iter().rev()).fold(0, |value, &byte| value << 8 | u16::from(byte));
        Some(Self { opcode, value })
    }

    /// Its operand field, with `value` standing for the byte or word: `H,BUFFER`.
    pub fn operands(self, value: &str) -> String {
        match (self.opcode.registers(), self.opcode.operand()) {
            (registers, Operand::None) => registers.to_owned(),
            ("", _) => value.to_owned(),
            (registers, _) => format!("{registers},{value}"),
        }
    }

    /// Its text, with `name` in place of the number if one is given.
    pub fn text(self, name: Option<&str>) -> String {
        let number = match self.opcode.length() {
            3 => format!("{:04X}H", self.value),
            _ => format!("{:02X}H", self.value),
        };
        let zero = if number.starts_with(char::is_alphabetic) {
            "0"
        } else {
            ""
        };
        let operands = self.operands(name.unwrap_or(&format!("{zero}{number}")));
        let text = format!("{:<4} {operands}", self.opcode.mnemonic());
        text.trim_end().to_owned()
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instructions_read_as_intel_writes_them() {
        for (bytes, text) in [
            (&[0x7E][..], "MOV  A,M"),
            (&[0x31, 0x00, 0xF8], "LXI  SP,0F800H"),
            (&[0xDB, 0x03], "IN   03H"),
            (&[0xFF], "RST  7"),
            (&[0xEB], "XCHG"),
        ] {
            assert_eq!(Instruction::decode(bytes).unwrap().to_string(), text);
        }
        assert_eq!(Instruction::decode(&[0xC3, 0]), None);
        assert_eq!(Opcode::documented().count(), 244);
    }
}
