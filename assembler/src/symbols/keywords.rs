//! The reserved words.

use crate::dialect::Rules;
use crate::expr::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Register(u8),
    Instruction(Form, u8),
    Operator(Operator),
    Nul,
    Directive(Directive),
}

/// The operands of an instruction, and where they go in its opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bare,
    Byte,
    Word,
    /// A register in bits 0 to 2.
    Source,
    /// A register or a restart number in bits 3 to 5.
    Target,
    Move,
    TargetAndByte,
    Pair,
    PairAndWord,
    /// `B` or `D`.
    Pointer,
    /// A pair, or `PSW`.
    Stacked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    Db,
    Ds,
    Dw,
    End,
    Endif,
    Endm,
    Equ,
    If,
    Macro,
    Org,
    Set,
    Title,
    Else,
    Exitm,
    Irp,
    Irpc,
    Local,
    Maclib,
    Page,
    Rept,
    Aseg,
    Cseg,
    Dseg,
    Extrn,
    Inpage,
    Name,
    Public,
    Stkln,
    Common,
}

const REGISTERS: &[(&str, u8)] = &[
    ("B", 0),
    ("C", 1),
    ("D", 2),
    ("E", 3),
    ("H", 4),
    ("L", 5),
    ("M", 6),
    ("A", 7),
    ("SP", 6),
    ("PSW", 6),
];

#[rustfmt::skip]
const INSTRUCTIONS: &[(Form, &[(&str, u8)])] = &[
    (Form::Bare, &[
        ("NOP", 0x00), ("RLC", 0x07), ("RRC", 0x0F), ("RAL", 0x17), ("RAR", 0x1F), ("DAA", 0x27),
        ("CMA", 0x2F), ("STC", 0x37), ("CMC", 0x3F), ("HLT", 0x76), ("RET", 0xC9), ("XTHL", 0xE3),
        ("PCHL", 0xE9), ("XCHG", 0xEB), ("DI", 0xF3), ("SPHL", 0xF9), ("EI", 0xFB),
    ]),
    (Form::Byte, &[
        ("ADI", 0xC6), ("ACI", 0xCE), ("SUI", 0xD6), ("SBI", 0xDE), ("ANI", 0xE6), ("XRI", 0xEE),
        ("ORI", 0xF6), ("CPI", 0xFE), ("OUT", 0xD3), ("IN", 0xDB),
    ]),
    (Form::Word, &[
        ("SHLD", 0x22), ("LHLD", 0x2A), ("STA", 0x32), ("LDA", 0x3A), ("JMP", 0xC3), ("CALL", 0xCD),
    ]),
    (Form::Source, &[
        ("ADD", 0x80), ("ADC", 0x88), ("SUB", 0x90), ("SBB", 0x98), ("ANA", 0xA0), ("XRA", 0xA8),
        ("ORA", 0xB0), ("CMP", 0xB8),
    ]),
    (Form::Target, &[("INR", 0x04), ("DCR", 0x05), ("RST", 0xC7)]),
    (Form::Move, &[("MOV", 0x40)]),
    (Form::TargetAndByte, &[("MVI", 0x06)]),
    (Form::Pair, &[("INX", 0x03), ("DAD", 0x09), ("DCX", 0x0B)]),
    (Form::PairAndWord, &[("LXI", 0x01)]),
    (Form::Pointer, &[("STAX", 0x02), ("LDAX", 0x0A)]),
    (Form::Stacked, &[("POP", 0xC1), ("PUSH", 0xC5)]),
];

/// Each row is in the order of the condition codes, from its first opcode upward.
#[rustfmt::skip]
const CONDITIONALS: &[(Form, u8, [&str; 8])] = &[
    (Form::Bare, 0xC0, ["RNZ", "RZ", "RNC", "RC", "RPO", "RPE", "RP", "RM"]),
    (Form::Word, 0xC2, ["JNZ", "JZ", "JNC", "JC", "JPO", "JPE", "JP", "JM"]),
    (Form::Word, 0xC4, ["CNZ", "CZ", "CNC", "CC", "CPO", "CPE", "CP", "CM"]),
];

#[rustfmt::skip]
const COMMON_WORDS: &[(&str, Keyword)] = {
    use {Directive::*, Keyword::{Directive as D, Operator as O}, Operator::*};
    &[
        ("MOD", O(Mod)), ("SHL", O(Shl)), ("SHR", O(Shr)), ("NOT", O(Not)), ("AND", O(And)),
        ("OR", O(Or)), ("XOR", O(Xor)),
        ("DB", D(Db)), ("DS", D(Ds)), ("DW", D(Dw)), ("END", D(End)), ("ENDIF", D(Endif)),
        ("ENDM", D(Endm)), ("EQU", D(Equ)), ("IF", D(If)), ("MACRO", D(Macro)), ("ORG", D(Org)),
        ("SET", D(Set)), ("TITLE", D(Title)),
    ]
};

#[rustfmt::skip]
const MACRO_WORDS: &[(&str, Keyword)] = {
    use {Directive::*, Keyword::{Directive as D, Operator as O}, Operator::*};
    &[
        ("EQ", O(Eq)), ("NE", O(Ne)), ("LT", O(Lt)), ("LE", O(Le)), ("GT", O(Gt)), ("GE", O(Ge)),
        ("HIGH", O(High)), ("LOW", O(Low)), ("NUL", Keyword::Nul),
        ("ELSE", D(Else)), ("EXITM", D(Exitm)), ("IRP", D(Irp)), ("IRPC", D(Irpc)),
        ("LOCAL", D(Local)), ("MACLIB", D(Maclib)), ("PAGE", D(Page)), ("REPT", D(Rept)),
        ("ASEG", D(Aseg)), ("CSEG", D(Cseg)), ("DSEG", D(Dseg)), ("EXTRN", D(Extrn)),
        ("INPAGE", D(Inpage)), ("NAME", D(Name)), ("PUBLIC", D(Public)), ("STKLN", D(Stkln)),
    ]
};

const RELOCATING_WORDS: &[(&str, Keyword)] = &[("COMMON", Keyword::Directive(Directive::Common))];

/// The words that a dialect reserves.
pub(crate) fn reserved(rules: &Rules) -> impl Iterator<Item = (&'static str, Keyword)> + use<> {
    let registers = (REGISTERS.iter()).map(|&(name, code)| (name, Keyword::Register(code)));
    let instructions = INSTRUCTIONS.iter().flat_map(|&(form, group)| {
        (group.iter()).map(move |&(name, opcode)| (name, Keyword::Instruction(form, opcode)))
    });
    let conditionals = CONDITIONALS.iter().flat_map(|&(form, first, names)| {
        let opcodes = (first..=0xFF).step_by(8);
        (names.into_iter()).zip(opcodes.map(move |opcode| Keyword::Instruction(form, opcode)))
    });
    let only_if = |wanted, words: &'static [_]| if wanted { words } else { &[] };
    let others = (COMMON_WORDS.iter())
        .chain(only_if(rules.macro_language, MACRO_WORDS))
        .chain(only_if(rules.relocates, RELOCATING_WORDS));
    (registers.chain(instructions).chain(conditionals)).chain(others.copied())
}

/// The code of the register that one letter names.
#[inline]
pub(crate) fn register_code(letter: u8) -> Option<u8> {
    const CODES: [Option<u8>; 256] = {
        let (mut codes, mut index) = ([None; 256], 0);
        while index < REGISTERS.len() {
            if let &[letter] = REGISTERS[index].0.as_bytes() {
                codes[letter as usize] = Some(REGISTERS[index].1);
                codes[letter.to_ascii_lowercase() as usize] = Some(REGISTERS[index].1);
            }
            index += 1;
        }
        codes
    };
    CODES[usize::from(letter)]
}

/// Every word that any dialect reserves, in upper case.
pub fn reserved_words() -> impl Iterator<Item = &'static str> {
    reserved(&Rules::new(crate::Dialect::Rmac, false)).map(|(name, _)| name)
}

/// The directive that ASM would take `word` to be, if it knew MAC's and RMAC's.
pub(crate) fn later_directive(word: &[u8]) -> Option<Directive> {
    let mut later = MACRO_WORDS.iter().chain(RELOCATING_WORDS);
    match later.find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word))? {
        (_, Keyword::Directive(directive)) => Some(*directive),
        _ => None,
    }
}

impl Keyword {
    /// Whether MAC stores the word in a macro's body as one byte.
    pub fn is_packed(self) -> bool {
        match self {
            Self::Instruction(_, opcode) => !matches!(opcode & 0xC7, 0xC0 | 0xC2 | 0xC4),
            _ => true,
        }
    }
}

/// The byte that stands for a packed word: its rank by length and then by spelling, with bit 7.
pub(crate) fn packed_code(word: &[u8], rules: &Rules) -> u8 {
    let is_before = |&(name, keyword): &(&str, Keyword)| {
        keyword.is_packed() && name.len() > 1 && (name.len(), name.as_bytes()) < (word.len(), word)
    };
    0x80 | reserved(rules).filter(is_before).count() as u8
}
