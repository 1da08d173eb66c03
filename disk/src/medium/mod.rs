//! The one track model: a diskette or platter, as a controller meets it.
//!
//! Every container reads into a [`Medium`] and writes from one, and the emulator's drives hold one.
//! It knows nothing of image files, formats or CP/M.

mod mishaps;
mod packed;
mod track;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use mishaps::{Mishaps, SPOILED_BYTE};
pub(crate) use packed::{PackedTrack, PackedTracks};
pub use track::{Encoding, Sector, SectorAddress, Track};

/// Why a sector cannot be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MediumError {
    /// The track has no sectors at all.
    Unformatted,
    /// The track has no sector with that ID.
    NoSuchSector,
    /// The data does not match its CRC.
    BadCrc,
    /// The medium is write protected.
    Protected,
    /// The data to write is not the sector's size.
    WrongSize,
}

/// What a guest has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    /// The track's cylinder.
    pub cylinder: u16,
    /// The track's side.
    pub head: u8,
    /// The sector that was written, or `None` if the track was formatted.
    pub id: Option<u8>,
}

/// A medium. Clones share their tracks until one is written, so a snapshot is cheap.
#[derive(Clone, Debug, Default)]
pub struct Medium {
    /// Tracks that are held sector by sector. One hides a packed track in the same place.
    tracks: Arc<BTreeMap<(u16, u8), Arc<Track>>>,
    packed: Option<Arc<PackedTracks>>,
    changes: BTreeSet<Change>,
    /// The write-protect notch.
    pub protected: bool,
    /// While set, every read and write of an existing sector fails in this way.
    pub injected_error: Option<MediumError>,
    /// Sectors, by cylinder, head and ID, that read with a bad CRC whatever is written to them.
    pub worn: BTreeSet<(u16, u8, u8)>,
    /// Errors that pass.
    pub mishaps: Mishaps,
}

impl Medium {
    /// A medium fresh from its box.
    pub fn unformatted() -> Self {
        Self::default()
    }

    /// Cuts a raw image into tracks of `ids` (in the image's order), head by head within each cylinder.
    pub fn from_raw(image: &[u8], encoding: Encoding, heads: u8, ids: &[u8], size: usize) -> Self {
        let (heads, size) = (usize::from(heads.max(1)), size.max(1));
        let mut medium = Self::default();
        for (index, bytes) in image.chunks(ids.len().max(1) * size).enumerate() {
            let sectors = (ids.iter().zip(bytes.chunks_exact(size)))
                .map(|(&id, data)| Sector::new(id, data.to_vec()))
                .collect();
            let (cylinder, head) = ((index / heads) as u16, (index % heads) as u8);
            medium.set_track(cylinder, head, Track { encoding, sectors });
        }
        medium
    }

    /// Every sector's data, by cylinder, head and ascending ID.
    pub fn to_raw(&self) -> Vec<u8> {
        let mut image = Vec::new();
        for (_, _, track) in self.tracks() {
            let mut sectors: Vec<_> = track.sectors.iter().collect();
            sectors.sort_by_key(|sector| sector.id);
            (sectors.iter()).for_each(|sector| image.extend(&sector.data));
        }
        image
    }

    /// Puts a track in place from outside the machine. It does not count as a change.
    pub fn set_track(&mut self, cylinder: u16, head: u8, track: Track) {
        Arc::make_mut(&mut self.tracks).insert((cylinder, head), Arc::new(track));
    }

    /// The track, unless it is unformatted.
    pub fn track(&self, cylinder: u16, head: u8) -> Option<&Track> {
        match self.tracks.get(&(cylinder, head)) {
            Some(track) => Some(track),
            None => self.packed()?.track(cylinder, head),
        }
    }

    /// Every formatted track with its cylinder and head, in that order.
    pub fn tracks(&self) -> impl Iterator<Item = (u16, u8, &Track)> {
        let packed = (self.packed().into_iter().flat_map(PackedTracks::tracks))
            .filter(|&(cylinder, head, _)| !self.tracks.contains_key(&(cylinder, head)));
        let mut tracks: Vec<_> = packed.chain(self.separate_tracks()).collect();
        tracks.sort_by_key(|&(cylinder, head, _)| (cylinder, head));
        tracks.into_iter()
    }

    /// The sector as it is recorded, whatever errors a read of it would meet.
    pub fn sector(&self, cylinder: u16, head: u8, id: u8) -> Option<&Sector> {
        self.track(cylinder, head)?.sector(id)
    }

    /// Reads a sector as a controller does. After `BadCrc`, [`Medium::sector`] still gives the bytes.
    pub fn read(&self, cylinder: u16, head: u8, id: u8) -> Result<&Sector, MediumError> {
        let track = self.track(cylinder, head).ok_or(MediumError::Unformatted)?;
        let sector = &track.sectors[track.position(id).ok_or(MediumError::NoSuchSector)?];
        let is_bad = sector.bad_crc || self.worn.contains(&(cylinder, head, id));
        match self.injected_error {
            Some(error) => Err(error),
            None if sector.is_misplaced => Err(MediumError::NoSuchSector),
            None if is_bad => Err(MediumError::BadCrc),
            None => Ok(sector),
        }
    }

    /// A [`Medium::read`] that counts among the [`Mishaps`].
    pub fn try_read(&mut self, cylinder: u16, head: u8, id: u8) -> Result<&Sector, MediumError> {
        match self.mishaps.read_fails(cylinder, head, id) {
            true => Err(MediumError::BadCrc),
            false => self.read(cylinder, head, id),
        }
    }

    /// Writes the data field of an existing sector, with a deleted-data mark if `deleted`.
    pub fn write(
        &mut self,
        cylinder: u16,
        head: u8,
        id: u8,
        data: &[u8],
        deleted: bool,
    ) -> Result<(), MediumError> {
        if self.protected {
            return Err(MediumError::Protected);
        }
        let track = match Arc::make_mut(&mut self.tracks).entry((cylinder, head)) {
            Entry::Occupied(held) => held.into_mut(),
            Entry::Vacant(place) => place.insert(
                (self.packed.as_mut())
                    .and_then(|packed| PackedTracks::take_track(packed, cylinder, head))
                    .ok_or(MediumError::Unformatted)?,
            ),
        };
        let position = (track.position(id))
            .filter(|&position| !track.sectors[position].is_misplaced)
            .ok_or(MediumError::NoSuchSector)?;
        if let Some(error) = self.injected_error {
            return Err(error);
        }
        if self.mishaps.write_fails(cylinder, head, id) {
            return Err(MediumError::BadCrc);
        }
        if track.sectors[position].data.len() != data.len() {
            return Err(MediumError::WrongSize);
        }
        let sector = &mut Arc::make_mut(track).sectors[position];
        *sector = sector.rewritten(data, deleted);
        let id = Some(id);
        self.changes.insert(Change { cylinder, head, id });
        Ok(())
    }

    /// Formats a track as a controller does.
    pub fn format(&mut self, cylinder: u16, head: u8, track: Track) -> Result<(), MediumError> {
        if self.protected {
            return Err(MediumError::Protected);
        }
        self.set_track(cylinder, head, track);
        let id = None;
        self.changes.insert(Change { cylinder, head, id });
        Ok(())
    }

    /// The bytes in the tracks that have been changed since it was a clone of `earlier`.
    pub fn bytes_unlike(&self, earlier: &Self) -> usize {
        if Arc::ptr_eq(&self.tracks, &earlier.tracks) {
            return 0;
        }
        let is_changed = |&(cylinder, head, track): &(u16, u8, &Track)| {
            (earlier.track(cylinder, head))
                .is_none_or(|old| !std::ptr::eq(old, track) && old != track)
        };
        let sectors = self
            .separate_tracks()
            .filter(is_changed)
            .flat_map(|each| &each.2.sectors);
        sectors
            .map(|sector| size_of::<Sector>() + sector.data.len())
            .sum()
    }

    /// What was written or formatted since the last call.
    pub fn take_changes(&mut self) -> BTreeSet<Change> {
        std::mem::take(&mut self.changes)
    }
}

/// The host's access, which meets none of a controller's errors and unpacks no track.
impl Medium {
    pub(crate) fn from_packed(packed: PackedTracks) -> Self {
        Self {
            packed: Some(Arc::new(packed)),
            ..Self::default()
        }
    }

    pub(crate) fn packed(&self) -> Option<&PackedTracks> {
        self.packed.as_deref()
    }

    pub(crate) fn packed_mut(&mut self) -> Option<&mut PackedTracks> {
        self.packed.as_mut().map(Arc::make_mut)
    }

    /// The tracks that are held sector by sector.
    pub(crate) fn separate_tracks(&self) -> impl Iterator<Item = (u16, u8, &Track)> {
        (self.tracks.iter()).map(|(&(cylinder, head), track)| (cylinder, head, track.as_ref()))
    }

    /// A sector's bytes, and why they cannot be trusted. An unreadable sector has none.
    pub(crate) fn data(&self, at: SectorAddress) -> Option<(&[u8], Option<&'static str>)> {
        let Some(track) = self.tracks.get(&(at.cylinder.try_into().ok()?, at.head)) else {
            return Some((self.packed()?.data(at)?, None));
        };
        let sector = track.sector(at.id.try_into().ok()?)?;
        (!sector.is_unreadable).then(|| (&sector.data[..], sector.fault()))
    }

    /// Whether a sector has a deleted-data mark, which no packed track can hold.
    #[cfg(feature = "containers")]
    pub(crate) fn is_deleted(&self, at: SectorAddress) -> bool {
        let track = || self.tracks.get(&(at.cylinder.try_into().ok()?, at.head));
        let sector = || track()?.sector(at.id.try_into().ok()?);
        sector().is_some_and(|sector| sector.deleted)
    }

    /// Replaces a sector with a sound one of the same size, if the medium has it.
    pub(crate) fn set_data(&mut self, at: SectorAddress, data: &[u8]) -> Option<()> {
        let place = (at.cylinder.try_into().ok()?, at.head);
        if !self.tracks.contains_key(&place) {
            return self.packed_mut()?.set_data(at, data);
        }
        let track = Arc::make_mut(Arc::make_mut(&mut self.tracks).get_mut(&place)?);
        let position = track.position(at.id.try_into().ok()?)?;
        let sector = &mut track.sectors[position];
        (sector.data.len() == data.len()).then(|| *sector = sector.rewritten(data, false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_is_recorded_and_leaves_a_snapshot_alone() {
        let mut medium = Medium::from_raw(&[1, 2, 3, 4], Encoding::Fm, 1, &[1, 2], 1);
        let snapshot = medium.clone();
        assert_eq!(medium.write(1, 0, 1, &[9], false), Ok(()));
        assert_eq!(medium.to_raw(), [1, 2, 9, 4]);
        assert_eq!(snapshot.to_raw(), [1, 2, 3, 4]);
        assert_eq!(medium.take_changes().len(), 1);
        assert!(medium.take_changes().is_empty());
    }

    #[test]
    fn packed_tracks_behave_as_separate_ones() {
        let track = |start| PackedTrack {
            start,
            encoding: Encoding::Fm,
            first_id: 1,
            sectors: 2,
            sector_size: 1,
        };
        let packed = PackedTracks::new(vec![1, 2, 3, 4]).with_layout(1, [track(0), track(2)]);
        let at = SectorAddress {
            cylinder: 0,
            head: 0,
            id: 2,
        };
        for mut medium in [
            Medium::from_packed(packed),
            Medium::from_raw(&[1, 2, 3, 4], Encoding::Fm, 1, &[1, 2], 1),
        ] {
            assert_eq!(medium.read(0, 0, 2).unwrap().data, [2]);
            let snapshot = medium.clone();
            assert_eq!(medium.set_data(at, &[8]), Some(()));
            assert_eq!(medium.write(1, 0, 1, &[9], false), Ok(()));
            assert_eq!(medium.to_raw(), [1, 8, 9, 4]);
            assert_eq!(medium.set_data(at, &[7]), Some(()));
            assert_eq!(medium.read(0, 0, 2).unwrap().data, [7]);
            assert_eq!(medium.read(2, 0, 1), Err(MediumError::Unformatted));
            assert_eq!(medium.set_data(at, &[7, 7]), None);
            assert_eq!(snapshot.to_raw(), [1, 2, 3, 4]);
        }
    }

    #[test]
    fn each_refusal_has_its_own_error() {
        let mut medium = Medium::from_raw(&[1, 2], Encoding::Fm, 1, &[1, 2], 1);
        assert_eq!(medium.read(1, 0, 1), Err(MediumError::Unformatted));
        assert_eq!(medium.read(0, 0, 3), Err(MediumError::NoSuchSector));
        let too_long = medium.write(0, 0, 1, &[0, 0], false);
        assert_eq!(too_long, Err(MediumError::WrongSize));
        medium.worn.insert((0, 0, 2));
        assert_eq!(medium.read(0, 0, 2), Err(MediumError::BadCrc));
        medium.protected = true;
        let protected = medium.write(0, 0, 1, &[0], false);
        assert_eq!(protected, Err(MediumError::Protected));
    }
}
