//! Where a disk's parts lie, for the two pictures.

use mkcpm::{Content, Layout, Region};
use serde::Serialize;
use tsify::Tsify;

#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct BuiltLayout {
    /// In kilobytes.
    memory: u16,
    system: String,
    memory_map: Vec<BuiltRegion>,
    loader: Option<BuiltRegion>,
    /// These count bytes through `sectors`.
    system_tracks: Vec<BuiltRegion>,
    sectors: Vec<BuiltSector>,
    format: String,
    file_count: usize,
    free_bytes: usize,
}

#[derive(Tsify, Serialize)]
pub struct BuiltRegion {
    #[tsify(type = r#""tpa" | "ccp" | "bdos" | "bios" | "loader" | "other""#)]
    kind: &'static str,
    name: String,
    start: usize,
    end: usize,
    loaded: usize,
    note: String,
}

#[derive(Tsify, Serialize)]
pub struct BuiltSector {
    track: u32,
    side: u8,
    number: u32,
    start: usize,
    end: usize,
}

impl From<&Region> for BuiltRegion {
    fn from(region: &Region) -> Self {
        Self {
            kind: match region.content() {
                Content::Tpa => "tpa",
                Content::Ccp => "ccp",
                Content::Bdos | Content::System => "bdos",
                Content::Bios => "bios",
                Content::Loader | Content::LoaderTail => "loader",
                _ => "other",
            },
            name: region.content().to_string(),
            start: region.range().start,
            end: region.range().end,
            loaded: region.loaded(),
            note: region.note().to_owned(),
        }
    }
}

impl From<&Layout> for BuiltLayout {
    fn from(layout: &Layout) -> Self {
        let sectors = layout.system_sectors().map(|sector| BuiltSector {
            track: sector.cylinder(),
            side: sector.side(),
            number: sector.number(),
            start: sector.range().start,
            end: sector.range().end,
        });
        Self {
            memory: layout.memory(),
            system: layout.system().to_owned(),
            memory_map: layout.memory_map().iter().map(Into::into).collect(),
            loader: layout.loader().map(Into::into),
            system_tracks: layout.system_tracks().iter().map(Into::into).collect(),
            sectors: sectors.collect(),
            format: layout.format().to_owned(),
            file_count: layout.file_count(),
            free_bytes: layout.free_bytes(),
        }
    }
}
