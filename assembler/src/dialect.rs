//! The three originals, and everything in which they differ.

use std::fmt;

/// One of Digital Research's assemblers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// ASM 2.0, which came with CP/M 2.2.
    Asm,
    /// MAC 2.0, the macro assembler.
    Mac,
    /// RMAC 1.1, which writes relocatable modules.
    Rmac,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Asm => "ASM",
            Self::Mac => "MAC",
            Self::Rmac => "RMAC",
        })
    }
}

/// What all three can hold. The default dialect goes beyond these.
pub(crate) mod capacity {
    pub const TOKEN: usize = 64;
    pub const OPERATORS: usize = 10;
    pub const VALUES: usize = 8;
    pub const CONDITIONS: usize = 8;
    pub const EXPANSIONS: usize = 15;
}

/// The behaviour of a dialect. No other code asks which one is in force.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub dialect: Dialect,
    /// Takes sound source that the original refuses by accident.
    pub lenient: bool,
    /// Macros, libraries, `$` controls, comparisons, `?` and `@` in names, and the words for them.
    pub macro_language: bool,
    /// Segments, publics and externals, and a REL file.
    pub relocates: bool,
    /// `IF` nests and must balance. Otherwise the first `ENDIF` anywhere ends a skip.
    pub nests_conditions: bool,
    /// Whether the block of an `IF` that cannot be evaluated is assembled.
    pub faulty_condition: bool,
    /// `ASEG` shares the code of `ELSE`.
    pub aseg_is_else: bool,
    /// Bit 7 is cleared, and control characters are errors.
    pub filters_input: bool,
    /// A lower-case letter straight after a string is not a letter.
    pub misreads_after_string: bool,
    /// A `*` after `!` starts a comment too.
    pub star_after_bang: bool,
    /// The punctuation mark that passes for a reserved word where an operation should be.
    pub wordlike_mark: u8,
    /// The first `SET` of a name gives 0 in pass one.
    pub loses_first_set: bool,
    /// A byte may be from -128 to -1.
    pub negative_bytes: bool,
    /// The letter for a `DB` value that is no byte.
    pub wide_data_letter: u8,
    /// The listing has pages with this heading and shows `SET` values, and there is a SYM file.
    pub heading: Option<&'static str>,
    /// The listing shows source lines in upper case.
    pub lists_upper_case: bool,
    /// The title, and the strings in a body or in the list of a repeat, become upper case.
    pub folds_stored_text: bool,
    /// The SYM file is truly sorted.
    pub sorts_symbols: bool,
}

impl Rules {
    #[inline]
    pub fn is_byte(&self, word: u16) -> bool {
        word <= 0xFF || (word >= 0xFF80 && self.negative_bytes)
    }

    pub fn new(dialect: Dialect, lenient: bool) -> Self {
        let is_asm = dialect == Dialect::Asm;
        let is_mac = dialect == Dialect::Mac;
        let is_rmac = dialect == Dialect::Rmac;
        Self {
            dialect,
            lenient,
            macro_language: !is_asm,
            relocates: is_rmac,
            nests_conditions: !is_asm,
            faulty_condition: is_asm,
            aseg_is_else: is_mac,
            filters_input: !is_asm,
            misreads_after_string: !is_rmac,
            star_after_bang: is_asm,
            wordlike_mark: if is_asm { b'*' } else { b'=' },
            loses_first_set: is_asm,
            negative_bytes: !is_asm,
            wide_data_letter: if is_asm { b'D' } else { b'V' },
            heading: match dialect {
                Dialect::Asm => None,
                Dialect::Mac => Some("CP/M MACRO ASSEM 2.0"),
                Dialect::Rmac => Some("CP/M RMAC ASSEM 1.1"),
            },
            lists_upper_case: is_mac,
            folds_stored_text: is_rmac,
            sorts_symbols: is_rmac,
        }
    }
}
