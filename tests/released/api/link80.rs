use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use link80::cmd::{self, CmdFile, Generated, Group, GroupKind, Parameters};
use link80::{Build, Error, Image, Layout, Linker, Program, ProgramKind, Relocatable, hex, tape};

use super::AutoTraits;

released! {
    Error: [AutoTraits + Clone + Debug + Eq + Display + std::error::Error]
    fn in_file(self, name: impl Display) -> Self;
    fn line(&self) -> Option<usize>;
    fn help(&self) -> Option<&str>;
}

released! {
    Image: [AutoTraits + Clone + Eq + Default + Debug]
    fn new() -> Self;
    fn from_bytes(address: u16, bytes: &[u8]) -> Result<Self, Error>;
    fn write(&mut self, address: u16, bytes: &[u8]);
    fn get(&self, address: u16) -> Option<u8>;
    fn is_empty(&self) -> bool;
    fn len(&self) -> usize;
    fn range(&self) -> Option<RangeInclusive<u16>>;
    fn start(&self) -> Option<u16>;
    fn set_start(&mut self, start: Option<u16>);
    fn runs(&self) -> impl Iterator<Item = (u16, &[u8])>;
    fn overlay(&mut self, other: &Self) -> Vec<RangeInclusive<u16>>;
    fn window(&self, range: RangeInclusive<u16>, fill: u8) -> Vec<u8>;
    fn to_bytes(&self, fill: u8) -> Vec<u8>;
    fn to_com(&self) -> Result<Vec<u8>, Error>;
}

released! {
    Layout: [AutoTraits + Clone + Debug + Default + Eq]
}

released! {
    Linker: [AutoTraits + Default + Clone + Debug]
    fn new() -> Self;
    fn load(&mut self, name: &str, file: &[u8]) -> Result<(), Error>;
    fn search(&mut self, name: &str, file: &[u8]) -> Result<(), Error>;
    fn next_request(&mut self) -> Option<String>;
    fn link(self, layout: &Layout) -> Result<Program, Error>;
    fn link_despite_errors(self, layout: &Layout) -> Result<Program, Error>;
}

released! {
    Program: [AutoTraits + Clone + Debug]
    fn file(&self) -> &[u8];
    fn image(&self) -> &Image;
    fn sym_file(&self) -> &[u8];
    fn map(&self) -> &str;
    fn errors(&self) -> &[Error];
    fn warnings(&self) -> &[Error];
    fn symbols(&self) -> impl Iterator<Item = (&str, u16)>;
    fn symbol(&self, name: &str) -> Option<u16>;
}

released! {
    ProgramKind: [AutoTraits + Copy + Debug + Default + Eq]
    fn extension(self) -> &'static str;
}

released! {
    Relocatable: [AutoTraits + Clone + Debug + Eq]
    fn new(code: &[u8], bitmap: &[u8]) -> Result<Self, Error>;
    fn from_two_origins(lower: &[u8], one_page_higher: &[u8]) -> Result<Self, Error>;
    fn from_prl(file: &[u8]) -> Result<Self, Error>;
    fn code(&self) -> &[u8];
    fn bitmap(&self) -> &[u8];
    fn extra_memory(&self) -> u16;
    fn moved_by(&self, pages: u8) -> Vec<u8>;
}

released! {
    Build: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn module(&mut self, name: &str) -> &mut Self;
    fn file(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn search(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn kind(&mut self, kind: ProgramKind) -> &mut Self;
    fn load_address(&mut self, address: u16) -> &mut Self;
    fn code_origin(&mut self, address: u16) -> &mut Self;
    fn data_origin(&mut self, address: u16) -> &mut Self;
    fn layout(&mut self, layout: Layout) -> &mut Self;
    fn deny_warnings(&mut self, deny: bool) -> &mut Self;
    fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn link(&self, name: &str);
    fn try_link(&self, name: &str) -> Result<Program, Error>;
}

released! {
    Generated: [AutoTraits + Clone + Debug]
    fn file(&self) -> &[u8];
    fn warnings(&self) -> &[Error];
}

released! {
    Group<'static>: [AutoTraits + Clone + Debug]
    fn kind(&self) -> GroupKind;
    fn base(&self) -> Option<u16>;
    fn minimum(&self) -> u16;
    fn maximum(&self) -> Option<u16>;
    fn bytes(&self) -> &'static [u8];
}

released! {
    CmdFile<'static>: [AutoTraits + Clone + Debug + Display]
    fn read(file: &'static [u8]) -> Result<Self, Error>;
    fn groups(&self) -> &[Group<'static>];
    fn group(&self, kind: GroupKind) -> Option<&Group<'static>>;
}

released! { GroupKind: [AutoTraits + Copy + Debug + Ord + Hash + Display] }
released! { Parameters: [AutoTraits + Clone + Debug + Default + Eq + FromStr<Err = Error>] }

type Generate = fn(&[u8], &Parameters) -> Result<Generated, Error>;
const _: [Generate; 3] = [cmd::from_h86, cmd::from_omf, cmd::from_elf];
const _: fn(&[u8]) -> bool = cmd::is_elf;
const _: [GroupKind; 8] = {
    use GroupKind::*;
    [Code, Data, Extra, Stack, X1, X2, X3, X4]
};

type Read = fn(&[u8]) -> Result<Image, Error>;
const _: [Read; 2] = [hex::read, tape::read];
const _: [fn(&Image) -> Vec<u8>; 2] = [hex::write, tape::write];
const _: [ProgramKind; 4] = [
    ProgramKind::Com,
    ProgramKind::Prl,
    ProgramKind::Spr,
    ProgramKind::Rsp,
];

fn fields(layout: Layout) {
    let _: ProgramKind = layout.kind;
    let _: [Option<u16>; 3] = [layout.load_address, layout.code_origin, layout.data_origin];
    let _: Option<String> = layout.start_symbol;
    let _: u16 = layout.extra_memory;
    let _: [bool; 2] = [layout.banked, layout.list_hidden];
}

same!(link80 = asm80: Diagnostic, Label, Severity, Span, Warning);
