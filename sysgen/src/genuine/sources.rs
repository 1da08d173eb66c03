//! A system from CCP and BDOS sources. Assembling them at two addresses shows what to relocate.

use asm80::{Assembler, Assembly, LibraryLoader};
use link80::Image;

use super::signature::{CpmVersion, find_system};
use super::system::GenuineSystem;
use crate::disk::{DiskError, refuse};

/// A source of the CCP, the BDOS or both.
pub struct SystemSource<'a> {
    /// Its name in diagnostics.
    pub name: String,
    /// Its text.
    pub text: Vec<u8>,
    /// Finds the libraries that it calls for.
    pub libraries: Box<dyn LibraryLoader + 'a>,
}

/// A way of putting the sources somewhere else.
#[derive(Clone, Copy)]
enum Placing {
    AsWritten,
    /// Gives the symbol that states the memory size this many kilobytes.
    Size(&'static str, u16),
    /// Adds a page to each ORG.
    PageHigher,
}

/// The pairs of placings that are tried, in order.
const TRIALS: [[Placing; 2]; 3] = [
    [Placing::Size("MSIZE", 48), Placing::Size("MSIZE", 49)],
    [Placing::Size("MEM", 48), Placing::Size("MEM", 49)],
    [Placing::AsWritten, Placing::PageHigher],
];

impl GenuineSystem {
    /// Assembles sources that together hold a CCP and a BDOS. If one has errors, its assembly is
    /// passed to `on_error`.
    pub fn from_sources(
        sources: &mut [SystemSource<'_>],
        on_error: impl FnOnce(&Assembly),
    ) -> Result<Self, DiskError> {
        let written = assemble(sources, Placing::AsWritten);
        if let Some((source, failed)) = sources
            .iter()
            .zip(&written)
            .find(|(_, assembly)| !assembly.succeeded())
        {
            on_error(failed);
            refuse!("{} has errors", source.name);
        }
        let fixed = system(&written)?;
        let movable = TRIALS.iter().find_map(|placings| {
            let [lower, higher] = placings.map(|placing| assemble(sources, placing));
            let first = system(&lower).ok()?;
            let moves_whole = lower
                .iter()
                .zip(&higher)
                .all(|(lower, higher)| !keeps_an_address(&first, lower, higher));
            first
                .combined(&system(&higher).ok()?)
                .ok()
                .filter(|_| moves_whole)
        });
        Ok(movable.unwrap_or(fixed))
    }
}

fn assemble(sources: &mut [SystemSource<'_>], placing: Placing) -> Vec<Assembly> {
    let mut assembler = Assembler::new();
    let mut kilobytes = 64;
    if let Placing::Size(name, size) = placing {
        assembler.define(name, size);
        kilobytes = size;
    }
    // Sources written for mkcpm expect to be told where they go.
    let version = CpmVersion::V22;
    let ccp = (kilobytes * 4 - (version.usual_height() >> 8)) << 8;
    let bdos = ccp + version.bdos_offset();
    for (name, value) in [
        ("MSIZE", kilobytes),
        ("CCP", ccp),
        ("BDOSBASE", bdos),
        ("BDOS", bdos + 6),
        ("BIOS", ccp + version.length()),
    ] {
        assembler.define_default(name, value);
    }
    let one = |source: &mut SystemSource<'_>| {
        let shifted = matches!(placing, Placing::PageHigher).then(|| a_page_higher(&source.text));
        assembler.assemble_with(
            &source.name,
            shifted.as_ref().unwrap_or(&source.text),
            source.libraries.as_mut(),
        )
    };
    sources.iter_mut().map(one).collect()
}

fn system(assemblies: &[Assembly]) -> Result<GenuineSystem, DiskError> {
    let mut image = Image::new();
    for assembly in assemblies {
        if let Some(overlap) = image.overlay(&assembly.image()).first() {
            refuse!("the sources both put bytes at {:04X}H", overlap.start());
        }
        if !assembly.succeeded() {
            refuse!("a source has errors");
        }
    }
    // A BDOS ends with storage that no byte of the source fills.
    let mut bytes = image.to_bytes(0);
    bytes.resize(bytes.len() + usize::from(CpmVersion::V22.length()), 0);
    let origin = image.range().map_or(0, |range| *range.start());
    let is_in_place = find_system(&bytes)
        .is_some_and(|found| usize::from(found.ccp) == usize::from(origin) + found.offset);
    GenuineSystem::found_in(&bytes, "sources")
        .filter(|_| is_in_place)
        .ok_or_else(|| {
            DiskError::new(format!(
                "the code at {origin:04X}H is not a CCP followed by a BDOS of CP/M 1.3, 1.4 or 2.2"
            ))
            .help("give both sources, with the BDOS assembled 800H above the CCP (900H in 1.3)")
        })
}

/// Whether a symbol names a place in the system, or a BIOS entry, without following the move.
fn keeps_an_address(system: &GenuineSystem, lower: &Assembly, higher: &Assembly) -> bool {
    // Lower down, an address cannot be told from an ordinary constant.
    const LOWEST_TELLTALE: u32 = 0x1800;
    let (version, ccp) = (
        system.version(),
        u32::from(system.fixed_address().unwrap_or(0)),
    );
    let inside =
        ccp.max(LOWEST_TELLTALE)..ccp + u32::from(version.length() + 3 * version.bios_entries());
    (lower.symbols().iter()).any(|symbol| {
        inside.contains(&symbol.value().into())
            && higher.symbol(symbol.name()) == Some(symbol.value())
    })
}

/// The text with `100H+` before the operand of each ORG that does not count from `$`.
fn a_page_higher(text: &[u8]) -> Vec<u8> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b":!".contains(byte);
    let mut shifted = Vec::new();
    for line in text.split_inclusive(|byte| b"\r\n".contains(byte)) {
        let statement = line
            .split(|byte| b";'".contains(byte))
            .next()
            .unwrap_or_default();
        let mut words = statement.split_inclusive(is_gap);
        let mut operand = 0;
        let has_org = words.any(|word| {
            operand += word.len();
            word.trim_ascii_end().eq_ignore_ascii_case(b"ORG")
        });
        match has_org && !statement[operand..].trim_ascii_start().starts_with(b"$") {
            true => shifted.extend([&line[..operand], b"100H+", &line[operand..]].concat()),
            false => shifted.extend(line),
        }
    }
    shifted
}
