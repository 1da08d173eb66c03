//! A layout as the report that the command prints.

use std::fmt;

use super::{Content, Layout, Region};
use crate::target::OperatingSystem;

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "target   {}", self.headline)?;
        writeln!(f, "system   {}K {}", self.memory, self.system)?;
        if let Some(command) = &self.autorun {
            writeln!(f, "autorun  {command}")?;
        }
        if let Some(name) = &self.unplaced {
            writeln!(f, "memory   {name} lies where the loader chooses")?;
        }
        for (index, region) in self.memory_map.iter().enumerate() {
            let heading = if index == 0 { "memory" } else { "" };
            let about = match region.content() {
                Content::System => region.note().to_owned(),
                content => format!("{content:6}{}", region.note()),
            };
            writeln!(
                f,
                "{heading:9}{}  {}",
                self.addresses(region),
                about.trim_end()
            )?;
        }
        if let Some(loader) = &self.loader {
            writeln!(f, "loader   {}  {}", self.addresses(loader), loader.note())?;
        }
        writeln!(f, "disk     {}, {}", self.format.name, self.format)?;
        writeln!(f, "         {}", self.spare_room())?;
        let (files, free) = (self.files, self.free_bytes / 1024);
        let plural = if files == 1 { "" } else { "s" };
        writeln!(f, "         {files} file{plural}, {free}K free")?;
        self.evidence
            .iter()
            .try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl Layout {
    fn addresses(&self, region: &Region) -> String {
        let digits = match self.operating_system {
            OperatingSystem::Cpm80 => 4,
            OperatingSystem::Cpm86 => 5,
        };
        let (first, last) = (region.range().start, region.range().end.max(1) - 1);
        format!("{first:0digits$X}H-{last:0digits$X}H")
    }

    fn spare_room(&self) -> String {
        let (bios, loader) = (self.spare(Content::Bios), self.spare(Content::Loader));
        let has_loader = (self.system_tracks.iter()).any(|it| it.content() == Content::Loader);
        match self.operating_system {
            OperatingSystem::Cpm86 => format!("boot tracks: {loader} bytes spare after the loader"),
            OperatingSystem::Cpm80 if has_loader => {
                format!(
                    "system tracks: {bios} bytes spare after the BIOS, {loader} after the loader"
                )
            }
            OperatingSystem::Cpm80 => format!("system tracks: {bios} bytes spare after the BIOS"),
        }
    }
}
