use std::fmt::{Debug, Display};

use dis80::{Diagnostic, Disassembler, Disassembly, Error, Image};

use super::AutoTraits;

released! {
    Disassembler: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
    fn entry(&mut self, address: u16) -> &mut Self;
    fn symbol(&mut self, name: &str, address: u16) -> &mut Self;
    fn symbol_file(&mut self, name: &str, contents: &[u8]) -> Result<&mut Self, Error>;
    fn disassemble(&self, image: &Image) -> Result<Disassembly, Error>;
}

released! {
    Disassembly: [AutoTraits + Clone + Debug]
    fn source(&self) -> &str;
    fn code_bytes(&self) -> usize;
    fn data_bytes(&self) -> usize;
    fn diagnostics(&self) -> &[Diagnostic];
}

released! {
    Error: [AutoTraits + Clone + Debug + Display + std::error::Error]
    fn message(&self) -> &str;
}

same!(dis80 = asm80: Diagnostic, Label, Severity, Span, Warning, Image);
same!(dis80::link80 = link80: Image);
