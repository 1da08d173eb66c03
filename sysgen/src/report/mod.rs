//! Where the parts of a built disk lie, as data and as the text that the command prints.

mod region;
mod text;

use std::ops::Range;

use disk::{Disk, DiskFormat, Volume};

use crate::target::{OperatingSystem, Setup, sector_spans};

pub use region::{Content, Region};

/// Where the parts of a built disk lie, in memory and on its system tracks. `Display` gives the
/// report that the command prints.
///
/// ```
/// use mkcpm::Content;
///
/// let layout = mkcpm::Generator::new().target("imsai").memory(48).generate()?.layout();
/// let bios = layout.memory_map().iter().find(|it| it.content() == Content::Bios);
/// assert_eq!(bios.unwrap().range(), 0xBA00..0xC000);
/// assert_eq!(layout.system_sectors().count(), 2 * 26);
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Layout {
    operating_system: OperatingSystem,
    headline: String,
    evidence: Vec<String>,
    memory: u16,
    format: DiskFormat,
    files: usize,
    free_bytes: usize,
    pub(crate) system: String,
    pub(crate) autorun: Option<String>,
    pub(crate) memory_map: Vec<Region>,
    /// The name of a CP/M-86 system's file that does not say where it lies.
    pub(crate) unplaced: Option<String>,
    pub(crate) loader: Option<Region>,
    pub(crate) system_tracks: Vec<Region>,
}

impl Layout {
    /// It has no regions yet.
    pub(crate) fn new(setup: &Setup, disk: &Disk, system: &str) -> Self {
        let volume = Volume::mount(disk.clone());
        Self {
            operating_system: setup.target.operating_system(),
            headline: setup.target.headline(),
            evidence: setup.target.evidence_lines(),
            memory: setup.memory,
            format: setup.format().clone(),
            files: volume.files().len(),
            free_bytes: volume.free_bytes(),
            system: system.to_owned(),
            autorun: None,
            memory_map: Vec::new(),
            unplaced: None,
            loader: None,
            system_tracks: Vec::new(),
        }
    }

    /// The memory size, in kilobytes.
    pub fn memory(&self) -> u16 {
        self.memory
    }

    /// What the CCP and BDOS are, in words for people.
    pub fn system(&self) -> &str {
        &self.system
    }

    /// The system's parts and the room for programs, by their addresses. It is empty if the disk
    /// has no system, or one that leaves its place to the loader.
    pub fn memory_map(&self) -> &[Region] {
        &self.memory_map
    }

    /// Where CP/M-86's loader runs. Programs have that memory afterwards.
    pub fn loader(&self) -> Option<&Region> {
        self.loader.as_ref()
    }

    /// What the system tracks hold, in order. The ranges count bytes through the
    /// [`system_sectors`](Self::system_sectors). A part that lies in pieces has a region for each.
    pub fn system_tracks(&self) -> &[Region] {
        &self.system_tracks
    }

    /// Each sector of the system tracks.
    pub fn system_sectors(&self) -> impl Iterator<Item = SystemSector> {
        sector_spans(&self.format).map(|(at, range)| SystemSector {
            cylinder: at.cylinder,
            side: at.head,
            number: at.id,
            range,
        })
    }

    /// The bytes by which the BIOS or the loader can grow and still fit on the system tracks.
    pub fn spare(&self, content: Content) -> usize {
        let regions = self
            .system_tracks
            .iter()
            .filter(|it| it.content() == content);
        regions.map(|it| it.range().len() - it.loaded()).sum()
    }

    /// The name of the disk's format, such as `ibm-3740`.
    pub fn format(&self) -> &str {
        &self.format.name
    }

    /// How many files the disk has.
    pub fn file_count(&self) -> usize {
        self.files
    }

    /// The room that is left for more.
    pub fn free_bytes(&self) -> usize {
        self.free_bytes
    }
}

/// A sector of the system tracks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SystemSector {
    cylinder: u32,
    side: u8,
    number: u32,
    range: Range<usize>,
}

impl SystemSector {
    /// Its cylinder, from 0.
    pub fn cylinder(&self) -> u32 {
        self.cylinder
    }

    /// Its side, from 0.
    pub fn side(&self) -> u8 {
        self.side
    }

    /// The number by which the controller asks for it.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// Its bytes, counted as in [`Layout::system_tracks`].
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}
