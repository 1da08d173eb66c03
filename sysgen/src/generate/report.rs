//! Where the parts of a CP/M-80 disk lie.

use super::Generated;
use crate::report::{Content, Layout, Region};
use crate::target::Part;

const TPA: usize = 0x100;

impl Generated {
    pub(crate) fn layout(&self) -> Layout {
        let mut layout = Layout::new(&self.setup, &self.disk, &self.description);
        layout.autorun = self.autorun.clone();
        layout.memory_map = self.memory_regions();
        layout.system_tracks = self.track_regions();
        layout
    }

    fn bios_length(&self) -> usize {
        self.system.len() - usize::from(self.map.version.length())
    }

    fn memory_regions(&self) -> Vec<Region> {
        let (map, loaded) = (self.map, self.bios_length());
        let [ccp, bdos, bios] = [map.ccp, map.bdos(), map.bios()].map(usize::from);
        let free = format!("{} bytes free, or {} over the CCP", ccp - TPA, bdos - TPA);
        let entry = format!("entry at {:04X}H", map.bdos_entry());
        let files: Vec<_> = self.bios.parts().map(|part| &*part.file.name).collect();
        let origin = format!("{loaded} bytes loaded, from {}", files.join(" and "));
        vec![
            Region::new(Content::Tpa, TPA..ccp, free).filled(0),
            Region::new(Content::Ccp, ccp..bdos, ""),
            Region::new(Content::Bdos, bdos..bios, entry),
            Region::new(Content::Bios, bios..map.top as usize, origin).filled(loaded),
        ]
    }

    fn track_regions(&self) -> Vec<Region> {
        let (layout, version) = (&self.setup.layout, self.map.version);
        let [bdos, bios] = [version.bdos_offset(), version.length()].map(usize::from);
        let system = [
            Region::new(Content::Ccp, 0..bdos, ""),
            Region::new(Content::Bdos, bdos..bios, ""),
            Region::new(Content::Bios, bios..layout.system_room(), "").filled(self.bios_length()),
        ];
        let mut regions: Vec<_> = (system.iter())
            .flat_map(|region| region.spread(layout.system_places()))
            .collect();
        let (room, length) = (layout.boot_room(), self.loader_length);
        let loader = Region::new(Content::Loader, 0..room, "").filled(length);
        regions.extend(loader.spread(layout.boot_places()));
        let tail_length = length.saturating_sub(room);
        let tail = Region::new(Content::LoaderTail, 0..tail_length, "");
        regions.extend(tail.spread(layout.boot_tail_places()));
        for place in &layout.places {
            if let Part::Source(source) = &place.part {
                regions.push(Region::new(
                    Content::Other,
                    place.bytes.clone(),
                    &source.name,
                ));
            }
        }
        regions.sort_by_key(|region| region.range().start);
        regions
    }
}
