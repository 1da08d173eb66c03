//! A disk and the built-in formats, in words.

use base::cpm::{Dpb, find_system};
use disk::{DiskFormat, RawLayout, Volume, catalogue, has_only_stray_data};

use crate::cpm86::LoaderTracks;
use crate::target::{builtin_setups, known_formats};

/// What stands for a count of files when the directory cannot account for the data.
pub const UNEXPLAINED: &str = "no files, but data that no directory entry accounts for";

/// The rows of `mkcpm info`. `evidence` is what decided the format.
pub fn describe(volume: &Volume, evidence: &[String]) -> Vec<(&'static str, String)> {
    let (format, image) = (volume.format(), volume.disk().image());
    let skew = match &format.skew[..] {
        [] => "none".to_owned(),
        order => Vec::from_iter(order.iter().map(u32::to_string)).join(" "),
    };
    let files = match has_only_stray_data(volume) {
        true => UNEXPLAINED.to_owned(),
        false => format!("{}, {}", volume.files().len(), free_space(volume)),
    };
    let mut rows = vec![("image", image.container_name().to_owned())];
    rows.extend(image.comment().into_iter().map(|line| ("comment", line)));
    rows.push(("format", format.name.clone()));
    rows.extend(evidence.iter().map(|line| ("evidence", line.clone())));
    rows.extend([
        ("geometry", format.to_string()),
        ("DPB", parameters(format.dpb)),
        ("skew", skew),
        ("system", system(volume)),
        ("files", files),
    ]);
    let printable = |(label, text): (_, String)| (label, base::text::escaped(&text).into_owned());
    rows.into_iter().map(printable).collect()
}

/// Such as "239K and 62 of 64 directory entries free".
pub fn free_space(volume: &Volume) -> String {
    let (free, all) = (volume.free_entries(), volume.format().dpb.entries());
    let kilobytes = volume.free_bytes() / 1024;
    format!("{kilobytes}K and {free} of {all} directory entries free")
}

fn system(volume: &Volume) -> String {
    let disk = volume.disk();
    let cpm86_loader = || Some(LoaderTracks::of(disk, None).ok()?.get(disk)?.to_string());
    let cpm80 = find_system(&disk.system_tracks()).map(|found| found.to_string());
    (cpm80.or_else(cpm86_loader)).unwrap_or_else(|| "none that is recognised".into())
}

fn parameters(dpb: Dpb) -> String {
    let Dpb {
        spt,
        bsh,
        blm,
        exm,
        dsm,
        drm,
        al0,
        al1,
        cks,
        off,
    } = dpb;
    format!(
        "SPT {spt}, BSH {bsh}, BLM {blm}, EXM {exm}, DSM {dsm}, DRM {drm}, AL {al0:02X}{al1:02X}H, CKS {cks}, OFF {off}"
    )
}

/// One of the [`formats`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    format: DiskFormat,
    description: String,
}

impl Format {
    /// The name by which it is chosen, such as `ibm-3740`.
    pub fn name(&self) -> &str {
        &self.format.name
    }

    /// The machines that use it, and any other names, in one line for people.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Its tracks, sides, sectors and bytes, as in `77x1x26x128`.
    pub fn geometry(&self) -> String {
        let (format, track) = (&self.format, self.format.track);
        let (sectors, size) = (track.sectors, track.stored_size());
        format!("{}x{}x{sectors}x{size}", format.cylinders, format.heads)
    }

    /// The bytes in a raw image.
    pub fn size(&self) -> u64 {
        self.format.raw_size()
    }
}

/// The built-in disk formats, as `mkcpm formats` lists them: the targets', and then other makers'.
pub fn formats() -> Vec<Format> {
    let mut own = known_formats();
    // A name means the first format that has it. The others are a target's variants.
    own.sort_by(|a, b| a.name.cmp(&b.name));
    own.dedup_by(|a, b| a.name == b.name);
    let own = own.into_iter().map(|format| Format {
        description: targets_with(&format),
        format,
    });
    let others = catalogue().iter().map(|known| {
        let mut description = known.description.to_owned();
        if known.format.raw_layout == RawLayout::Padded {
            description += ", short tracks padded";
        }
        if !known.aliases.is_empty() {
            description += &format!(" (also {})", known.aliases.join(", "));
        }
        Format {
            format: known.format.clone(),
            description,
        }
    });
    own.chain(others).collect()
}

fn targets_with(format: &DiskFormat) -> String {
    let mut names: Vec<_> = (builtin_setups().iter())
        .filter(|setup| setup.formats().any(|own| own.name == format.name))
        .map(|setup| setup.target.name.as_str())
        .collect();
    names.dedup();
    match names[..] {
        [] => "the sector order that an earlier release wrote".into(),
        _ => format!("for {}", names.join(", ")),
    }
}
