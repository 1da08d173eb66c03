//! Where the parts of a CP/M-86 disk lie.

use std::ops::Range;

use super::system::{BDOS_ENTRY, BDOS_OFFSET, System};
use super::{Generated86, placed_sources};
use crate::report::{Content, Layout, Region};
use crate::target::{BIOS_OFFSET, Placed};

impl Generated86 {
    pub(crate) fn layout(&self) -> Layout {
        let description = self.system.as_ref().map(|system| &*system.description);
        let description = description.unwrap_or("with a loader alone");
        let mut layout = Layout::new(&self.setup, &self.disk, description);
        layout.autorun = self.autorun.clone();
        if let Some(system) = &self.system {
            match &system.placed {
                Some(placed) => layout.memory_map = memory_regions(system, placed),
                None => layout.unplaced = Some(system.file.name.to_string()),
            }
        }
        let origin = format!("from {}", self.loader.file.name);
        layout.loader = Some(Region::new(
            Content::Loader,
            self.loader.placed.range(),
            origin,
        ));
        layout.system_tracks = self.track_regions();
        layout
    }

    fn track_regions(&self) -> Vec<Region> {
        let (layout, length) = (&self.setup.layout, self.loader.file.bytes.len());
        let loader = Region::new(Content::Loader, 0..layout.boot_room(), "").filled(length);
        let mut regions = loader.spread(layout.boot_places());
        for (source, place) in placed_sources(&self.setup) {
            regions.push(Region::new(Content::Other, place, &source.name));
        }
        regions.sort_by_key(|region| region.range().start);
        regions
    }
}

fn memory_regions(system: &System, placed: &Placed) -> Vec<Region> {
    let Range { start, end } = placed.range();
    let [bdos, bios] = [BDOS_OFFSET, BIOS_OFFSET].map(|offset| start + usize::from(offset));
    let mut regions = match &system.bios {
        None => vec![Region::new(
            Content::System,
            start..end,
            system.file.name.to_string(),
        )],
        Some(program) => {
            let files: Vec<_> = program.parts().map(|part| &*part.file.name).collect();
            let entry = format!("entry at {:04X}:{BDOS_ENTRY:04X}", placed.paragraph());
            let origin = format!("{} bytes loaded, from {}", end - bios, files.join(" and "));
            vec![
                Region::new(Content::Ccp, start..bdos, ""),
                Region::new(Content::Bdos, bdos..bios, entry),
                Region::new(Content::Bios, bios..end, origin),
            ]
        }
    };
    for range in placed.regions() {
        let free = format!("{} bytes free", range.len());
        regions.push(Region::new(Content::Tpa, range, free).filled(0));
    }
    regions
}
