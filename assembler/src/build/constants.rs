//! An assembly's origin, bytes and symbols as Rust source.

use std::collections::HashSet;

use crate::{Assembly, Symbol, SymbolKind};

pub(super) fn rust_source(assembly: &Assembly) -> String {
    let has_value =
        |symbol: &&Symbol| !matches!(symbol.kind(), SymbolKind::Macro | SymbolKind::External);
    let mut symbols: Vec<&Symbol> = assembly.symbols().iter().filter(has_value).collect();
    let table: String = (symbols.iter())
        .map(|symbol| format!("    ({:?}, {:#06X}),\n", symbol.name(), symbol.value()))
        .collect();

    let mut source = String::from("// Written by asm80::Build.\n");
    let mut taken = HashSet::new();
    let mut define = |name: &str, meaning: &str, kind: &str, value: String| {
        let mut name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        while name == "_" || !taken.insert(name.clone()) {
            name.push('_');
        }
        source +=
            &format!("\n/// {meaning}\n#[allow(dead_code)]\npub const {name}: {kind} = {value};\n");
    };
    let origin = assembly.origin().unwrap_or(0);
    let bytes = assembly.binary();
    define(
        "ORIGIN",
        "The address of the first byte.",
        "u16",
        format!("{origin:#06X}"),
    );
    define(
        "BINARY_IMAGE",
        "The bytes from `ORIGIN` on.",
        "&[u8]",
        format!("&{bytes:?}"),
    );
    define(
        "SYMBOL_TABLE",
        "Each symbol and its value.",
        "&[(&str, u16)]",
        format!("&[\n{table}]"),
    );
    // Names that Rust takes as they are come first, so that a respelled one never displaces them.
    symbols.sort_by_key(|symbol| symbol.name().contains(['?', '@']));
    for symbol in symbols {
        let meaning = format!("The symbol `{}`.", symbol.name());
        define(
            symbol.name(),
            &meaning,
            "u16",
            format!("{:#06X}", symbol.value()),
        );
    }
    source
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_symbol_gets_a_rust_name_of_its_own() {
        let source = b" ORG 100H\nORIGIN EQU 1\nA?B EQU 2\nA_B EQU 3\nGO$ON: RET\n";
        let rust = super::rust_source(&crate::Assembler::new().assemble("X.ASM", source));
        for constant in [
            "ORIGIN: u16 = 0x0100",
            "ORIGIN_: u16 = 0x0001",
            "A_B_: u16 = 0x0002",
            "A_B: u16 = 0x0003",
            "GOON: u16 = 0x0100",
            "BINARY_IMAGE: &[u8] = &[201]",
        ] {
            assert!(rust.contains(&format!("pub const {constant};")), "{rust}");
        }
    }
}
