use std::fmt::{Debug, Display};
use std::path::Path;

use asm80::Diagnostic;
use emu80::Harness;
use mkcpm::{BootDisk, Build, Computer, DiskFile, DiskImage, Error, Generator, Proof, Verifier};

use super::AutoTraits;

released! {
    BootDisk: [Send + Sync + Unpin + Clone + Debug]
    fn image(&self) -> Vec<u8>;
    fn imd(&self) -> Result<Vec<u8>, Error>;
    fn report(&self) -> String;
    fn diagnostics(&self) -> &[Diagnostic];
    fn boot(&self) -> Result<Harness, Error>;
}

released! {
    Build: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn target(&mut self, name_or_folder: impl AsRef<Path>) -> &mut Self;
    fn memory(&mut self, kilobytes: u16) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn bios(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn boot(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn system(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn file(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn bare(&mut self, is_bare: bool) -> &mut Self;
    fn autorun(&mut self, command: &str) -> &mut Self;
    fn verify(&mut self, is_verified: bool) -> &mut Self;
    fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self;
    fn file_name(&mut self, name: &str) -> &mut Self;
    fn build(&self);
    fn try_build(&self) -> Result<BootDisk, Error>;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
    fn overlay(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn truncate(&mut self, may_truncate: bool) -> &mut Self;
    fn files(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> &mut Self;
}

released! {
    Computer: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn target(&mut self, name_or_folder: impl AsRef<Path>) -> &mut Self;
    fn memory(&mut self, kilobytes: u16) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn disk(&mut self, image: impl Into<Vec<u8>>) -> &mut Self;
    fn boot(&self, image: impl AsRef<[u8]>) -> Result<Harness, Error>;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
}

released! {
    Generator: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn target(&mut self, name: &str) -> &mut Self;
    fn memory(&mut self, kilobytes: u16) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn bios(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn boot(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn source(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn system(&mut self, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn bare(&mut self, is_bare: bool) -> &mut Self;
    fn autorun(&mut self, command: &str) -> &mut Self;
    fn verify(&mut self, is_verified: bool) -> &mut Self;
    fn generate(&self) -> Result<BootDisk, Error>;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
    fn overlay(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn truncate(&mut self, may_truncate: bool) -> &mut Self;
    fn system_part(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
}

released! {
    Error: [AutoTraits + Clone + Display + Debug + std::error::Error]
    fn message(&self) -> &str;
    fn diagnostics(&self) -> Vec<Diagnostic>;
}

released! {
    DiskImage: [AutoTraits + Clone + Debug]
    fn open(image: impl Into<Vec<u8>>) -> Result<Self, Error>;
    fn open_as(image: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Self, Error>;
    fn format(&self) -> &str;
    fn diagnostics(&self) -> Vec<Diagnostic>;
    fn files(&self) -> Vec<DiskFile>;
    fn get(&self, name: &str) -> Result<Vec<u8>, Error>;
    fn put(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<(), Error>;
    fn put_text(&mut self, name: &str, text: &str) -> Result<(), Error>;
    fn remove(&mut self, pattern: &str) -> Result<(), Error>;
    fn force(&mut self, force: bool) -> &mut Self;
    fn image(&self) -> Vec<u8>;
}

released! {
    DiskFile: [AutoTraits + Clone + Debug + Eq + Display]
    fn user(&self) -> u8;
    fn name(&self) -> &str;
    fn size(&self) -> usize;
    fn is_read_only(&self) -> bool;
    fn is_system(&self) -> bool;
}

released! {
    Verifier: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn target(&mut self, name_or_folder: impl AsRef<Path>) -> &mut Self;
    fn memory(&mut self, kilobytes: u16) -> &mut Self;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn bios(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn overlay(&mut self, path: impl AsRef<Path>) -> &mut Self;
    fn full(&mut self, is_full: bool) -> &mut Self;
    fn verify(&self, image: impl AsRef<[u8]>) -> Result<Proof, Error>;
}

released! {
    Proof: [AutoTraits + Clone + Debug]
    fn target(&self) -> &str;
    fn memory(&self) -> u16;
    fn steps(&self) -> impl Iterator<Item = (&str, &str)>;
    fn diagnostics(&self) -> &[Diagnostic];
}

same!(mkcpm = asm80: Diagnostic, Label, Severity, Span, Warning);
same!(mkcpm = emu80: Harness);
same!(mkcpm::emu80 = emu80: Harness);
