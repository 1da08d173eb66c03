//! A disk's sectors, in a form that stays small for a hard disk.

use mkcpm::{Sector, SectorState, SectorUse};
use serde::Serialize;
use tsify::Tsify;

#[derive(Tsify, Serialize, Default)]
pub struct SectorMap {
    tracks: Vec<MappedTrack>,
    /// The data of every sector that has any.
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    bytes: Vec<u8>,
}

#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MappedTrack {
    cylinder: u32,
    side: u8,
    first_number: u32,
    /// What each sector holds. A number is a place in the list of files.
    uses: Vec<Usage>,
    /// Where each sector's data starts in the map's bytes, and then where the last one's ends.
    offsets: Vec<usize>,
    flaws: Vec<SectorFlaw>,
}

#[derive(Tsify, Serialize)]
#[serde(untagged)]
pub enum Usage {
    File(usize),
    Other(
        #[tsify(type = r#""system" | "directory" | "shared" | "free" | "unused" | "unknown""#)]
        &'static str,
    ),
}

/// A sector that is not simply sound.
#[derive(Tsify, Serialize)]
pub struct SectorFlaw {
    /// Its place on the track, from 0.
    place: usize,
    #[tsify(type = r#""deleted" | "bad" | "missing" | "pastEnd""#)]
    state: &'static str,
    fault: Option<String>,
}

impl SectorMap {
    pub fn new(sectors: &[Sector]) -> Self {
        let mut map = Self::default();
        let track_of = |sector: &Sector| (sector.cylinder(), sector.side());
        for track in sectors.chunk_by(|one, next| track_of(one) == track_of(next)) {
            let mut offsets = vec![map.bytes.len()];
            for sector in track {
                map.bytes.extend(sector.bytes());
                offsets.push(map.bytes.len());
            }
            map.tracks.push(MappedTrack {
                cylinder: track[0].cylinder(),
                side: track[0].side(),
                first_number: track[0].number(),
                uses: track.iter().map(usage).collect(),
                offsets,
                flaws: track.iter().enumerate().filter_map(flaw).collect(),
            });
        }
        map
    }
}

fn usage(sector: &Sector) -> Usage {
    Usage::Other(match sector.usage() {
        SectorUse::File(index) => return Usage::File(index),
        SectorUse::System => "system",
        SectorUse::Directory => "directory",
        SectorUse::Shared => "shared",
        SectorUse::Free => "free",
        SectorUse::Unused => "unused",
        _ => "unknown",
    })
}

fn flaw((place, sector): (usize, &Sector)) -> Option<SectorFlaw> {
    let state = match sector.state() {
        SectorState::Sound => return None,
        SectorState::Deleted => "deleted",
        SectorState::Missing => "missing",
        SectorState::PastEnd => "pastEnd",
        _ => "bad",
    };
    Some(SectorFlaw {
        place,
        state,
        fault: sector.fault().map(str::to_owned),
    })
}
