//! Targets, and what a build tells of its disk.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};

use mkcpm::{
    BootDisk, BuildEvent, Content, Diagnostic, Error, Generator, Layout, Region, SystemSector,
    Target, TargetSetting,
};

use super::AutoTraits;

type Sources = Vec<(String, Vec<u8>)>;

released! {
    Target: [Send + Sync + Unpin + Clone + Debug]
    fn names() -> impl Iterator<Item = &'static str>;
    fn new(name: &str) -> Result<Self, Error>;
    fn with_settings<'a>(&self, values: impl IntoIterator<Item = (&'a str, u16)>) -> Result<Self, Error>;
    fn name(&self) -> &str;
    fn description(&self) -> &str;
    fn processor(&self) -> &str;
    fn is_cpm86(&self) -> bool;
    fn disk(&self) -> String;
    fn memory(&self) -> RangeInclusive<u16>;
    fn default_memory(&self) -> u16;
    fn checked_against(&self) -> &[String];
    fn unconfirmed(&self) -> Option<&str>;
    fn settings(&self) -> &[TargetSetting];
    fn symbols(&self) -> Vec<(String, u16)>;
    fn bios_sources(&self) -> Result<Sources, Error>;
    fn loader_sources(&self) -> Result<Sources, Error>;
    fn has_writer(&self) -> bool;
    fn has_loader(&self) -> bool;
    fn source(&self, name: &str) -> Option<Vec<u8>>;
}

released! {
    TargetSetting: [AutoTraits + Clone + Debug]
    fn name(&self) -> &str;
    fn about(&self) -> &str;
    fn value(&self) -> u16;
    fn default_value(&self) -> u16;
    fn range(&self) -> RangeInclusive<u16>;
    fn choices(&self) -> &[u16];
    fn spell(&self, value: u16) -> String;
}

released! {
    Generator: [Sized]
    fn generate_with(&self, listener: impl FnMut(BuildEvent)) -> Result<BootDisk, Error>;
}

released! {
    BootDisk: [Sized]
    fn file_name(&self) -> String;
    fn hfe(&self) -> Result<Vec<u8>, Error>;
    fn layout(&self) -> Layout;
    fn steps(&self) -> impl Iterator<Item = (&str, &str)>;
}

released! {
    Layout: [AutoTraits + Clone + Debug + Display]
    fn memory(&self) -> u16;
    fn system(&self) -> &str;
    fn memory_map(&self) -> &[Region];
    fn loader(&self) -> Option<&Region>;
    fn system_tracks(&self) -> &[Region];
    fn system_sectors(&self) -> impl Iterator<Item = SystemSector>;
    fn spare(&self, content: Content) -> usize;
    fn format(&self) -> &str;
    fn file_count(&self) -> usize;
    fn free_bytes(&self) -> usize;
}

released! {
    Region: [AutoTraits + Clone + Debug + Eq]
    fn content(&self) -> Content;
    fn range(&self) -> Range<usize>;
    fn loaded(&self) -> usize;
    fn note(&self) -> &str;
}

released! {
    SystemSector: [AutoTraits + Clone + Debug + Eq]
    fn cylinder(&self) -> u32;
    fn side(&self) -> u8;
    fn number(&self) -> u32;
    fn range(&self) -> Range<usize>;
}

released! { Content: [AutoTraits + Copy + Debug + Display + Eq + Hash] }
released! { BuildEvent<'static>: [AutoTraits + Copy + Debug] }

const CONTENTS: [Content; 8] = [
    Content::Tpa,
    Content::Ccp,
    Content::Bdos,
    Content::Bios,
    Content::Loader,
    Content::LoaderTail,
    Content::System,
    Content::Other,
];

fn event_fields(event: BuildEvent) {
    match event {
        BuildEvent::LaidOut(layout) => _ = Layout::clone(layout),
        BuildEvent::Passed { step, finding, .. } => _ = str::len(step) + str::len(finding),
        BuildEvent::Failed { step, .. } => _ = str::len(step),
        BuildEvent::Diagnostic(diagnostic) => _ = Diagnostic::clone(diagnostic),
        _ => {}
    }
}
