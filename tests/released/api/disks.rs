use std::fmt::{Debug, Display};
use std::hash::Hash;

use mkcpm::{
    Archive, ArchiveFile, Container, Converted, CopyMode, Diagnostic, DiskFile, DiskImage, Doubt,
    Error, Extracted, Format, HostFile, Inspected, Inspector, Sector, SectorState, SectorUse,
};

use super::AutoTraits;

released! {
    Inspector: [AutoTraits + Clone + Debug]
    fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self;
    fn format(&mut self, name: &str) -> &mut Self;
    fn diskdef(&mut self, entry: &str) -> &mut Self;
    fn slice(&mut self, number: u32) -> &mut Self;
    fn slices(&self) -> Option<u32>;
    fn open(&self) -> Result<Inspected, Error>;
    fn sectors(&self) -> Result<Vec<Sector>, Error>;
    fn convert(&self, container: Container) -> Result<Converted, Error>;
}

released! {
    Doubt: [AutoTraits + Clone + Debug]
    fn cause(&self) -> &Error;
    fn candidates(&self) -> &[String];
    fn diskdef(&self) -> Option<&str>;
    fn disk(&self) -> Option<&DiskImage>;
}

released! {
    Converted: [AutoTraits + Clone + Debug]
    fn image(&self) -> &[u8];
    fn diagnostics(&self) -> &[Diagnostic];
}

released! {
    DiskImage: [AutoTraits + Clone + Debug]
    fn description(&self) -> Vec<(&'static str, String)>;
    fn check(&self) -> Vec<Diagnostic>;
    fn fault(&self, file: &DiskFile) -> Option<String>;
    fn sectors(&self) -> Vec<Sector>;
    fn extract(&self, files: &[DiskFile], mode: CopyMode) -> Result<Extracted, Error>;
    fn extract_unpacked(&self, files: &[DiskFile], mode: CopyMode) -> Result<Extracted, Error>;
    fn add(&mut self, files: &[(&str, &[u8])], user: u8, mode: CopyMode) -> Result<Vec<Diagnostic>, Error>;
    fn erase(&mut self, files: &[DiskFile]) -> Result<(), Error>;
}

released! {
    DiskFile: [AutoTraits + Clone + Debug + Display + Eq]
    fn attributes(&self) -> String;
    fn date(&self) -> Option<String>;
}

released! {
    Sector: [AutoTraits + Clone + Debug + Display + Eq]
    fn cylinder(&self) -> u32;
    fn side(&self) -> u8;
    fn number(&self) -> u32;
    fn state(&self) -> SectorState;
    fn fault(&self) -> Option<&str>;
    fn usage(&self) -> SectorUse;
    fn bytes(&self) -> &[u8];
}

released! {
    Archive: [AutoTraits + Clone + Debug]
    fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Option<Self>, Error>;
    fn kind(&self) -> String;
    fn is_packed_file(&self) -> bool;
    fn files(&self) -> Vec<ArchiveFile>;
    fn check(&self) -> Vec<Diagnostic>;
    fn extract(&self, files: &[ArchiveFile], mode: CopyMode) -> Extracted;
}

released! {
    ArchiveFile: [AutoTraits + Clone + Debug + Eq]
    fn name(&self) -> &str;
    fn size(&self) -> usize;
    fn date(&self) -> Option<&str>;
    fn packing(&self) -> &str;
    fn fault(&self) -> Option<&str>;
}

released! {
    Extracted: [AutoTraits + Clone + Debug]
    fn files(&self) -> &[HostFile];
    fn diagnostics(&self) -> &[Diagnostic];
}

released! {
    HostFile: [AutoTraits + Clone + Debug]
    fn path(&self) -> String;
    fn bytes(&self) -> &[u8];
    fn date(&self) -> Option<String>;
    fn is_damaged(&self) -> bool;
    fn text(&self) -> Option<String>;
}

released! {
    Format: [AutoTraits + Clone + Debug + Eq]
    fn name(&self) -> &str;
    fn description(&self) -> &str;
    fn geometry(&self) -> String;
    fn size(&self) -> u64;
}

released! { Inspected: [AutoTraits + Clone + Debug] }
released! { Container: [AutoTraits + Copy + Debug + Eq + Hash] }
released! { CopyMode: [AutoTraits + Copy + Debug + Default + Eq] }
released! { SectorState: [AutoTraits + Copy + Debug + Eq + Hash] }
released! { SectorUse: [AutoTraits + Copy + Debug + Eq + Hash] }

fn variants(disk: DiskImage, archive: Archive, doubt: Doubt, file: usize) {
    use {SectorState::*, SectorUse::*};
    let _: fn() -> Vec<Format> = mkcpm::formats;
    let _ = [
        Inspected::Disk(disk),
        Inspected::Archive(archive),
        Inspected::Doubt(doubt),
    ];
    let _ = [Container::Raw, Container::Imd, Container::Hfe];
    let _ = [CopyMode::Automatic, CopyMode::Text, CopyMode::Binary];
    let _ = [Sound, Deleted, Bad, Missing, PastEnd];
    let _ = [System, Directory, File(file), Shared, Free, Unused, Unknown];
}
