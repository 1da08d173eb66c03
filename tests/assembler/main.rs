//! The assemblers, through their commands and their libraries.

#[path = "../support/mod.rs"]
mod support;

mod additions;
mod asm86;
mod beyond_dri;
mod command;
mod conformance;
mod default_dialect;
mod diagnostics;
mod diskdef;
mod dri;
mod editing;
mod fuzz;
mod index;
mod limits;
mod m80;
mod quirks;
mod stored;
mod warnings;
mod z80_library;

use asm80::{Assembler, Assembly, Dialect, Severity};

/// A source in which ` / ` stands for a line break.
fn source(text: &str) -> Vec<u8> {
    (text.replace(" / ", "\r\n") + "\r\n").into_bytes()
}

fn assemble(text: &str) -> Assembly {
    Assembler::new().assemble("T.ASM", &source(text))
}

fn assemble_as(dialect: Dialect, text: &str) -> Assembly {
    let mut assembler = Assembler::new();
    assembler.dialect(dialect).listing(true);
    assembler.assemble("T.ASM", &source(text))
}

/// The code of an assembly that must succeed, as in `3E 01`.
#[track_caller]
fn bytes(assembly: &Assembly) -> String {
    assert!(assembly.succeeded(), "{}", assembly.render(false));
    let pairs: Vec<_> = (assembly.binary().iter().map(|byte| format!("{byte:02X}"))).collect();
    pairs.join(" ")
}

/// The letter or name of each diagnostic of one severity.
fn codes(assembly: &Assembly, severity: Severity) -> Vec<String> {
    (assembly.diagnostics().iter())
        .filter(|diagnostic| diagnostic.severity() == severity)
        .map(|diagnostic| diagnostic.code().unwrap_or_default())
        .collect()
}
