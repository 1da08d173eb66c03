//! What the library tells of its targets, and of a disk while it builds it.

use mkcpm::{BuildEvent, Content, Generator, Target};

fn unproven(target: &str) -> Generator {
    let mut generator = Generator::new();
    generator.target(target).bare(true).verify(false);
    generator
}

#[test]
fn settings_follow_each_other() {
    let cromemco = Target::new("Cromemco").unwrap();
    let setting = |target: &Target, name: &str| {
        let found = target.settings().iter().find(|it| it.name() == name);
        found.unwrap().clone()
    };
    assert_eq!((cromemco.name(), cromemco.processor()), ("cromemco", "Z80"));
    assert_eq!(setting(&cromemco, "FDC").choices(), [4, 16]);
    assert_eq!(setting(&cromemco, "SIDES").range(), 1..=2);

    let early = cromemco.with_settings([("fdc", 4)]).unwrap();
    let controller = setting(&early, "FDC");
    assert_eq!((controller.value(), controller.default_value()), (4, 16));
    assert_eq!(controller.spell(16), "16");
    assert_eq!(setting(&early, "AUXRATE").spell(0xC0), "0C0H");
    assert_eq!(setting(&early, "BAUD").spell(110), "110");
    assert_eq!(setting(&early, "SIDES").range(), 1..=1);
    assert_eq!(
        early.disk(),
        "8-inch-fm, 77 tracks x 26 sectors x 128 bytes"
    );
    let refusal = cromemco.with_settings([("FDC", 4), ("SIDES", 2)]);
    assert_eq!(
        refusal.unwrap_err().message(),
        "SIDES is 2, but must be from 1 to 1"
    );

    let with_vdm = Target::new("tarbell")
        .unwrap()
        .with_settings([("VDM1", 1)])
        .unwrap();
    assert_eq!(
        (with_vdm.memory(), with_vdm.default_memory()),
        (20..=48, 48)
    );
}

#[test]
fn a_source_gets_the_symbols_and_libraries_of_its_machine() {
    let imsai = Target::new("imsai")
        .unwrap()
        .with_settings([("MSIZE", 48)])
        .unwrap();
    assert!(imsai.symbols().contains(&("BIOS".to_owned(), 0xBA00)));
    assert_eq!(
        imsai.source("fif.lib").unwrap(),
        imsai.source("lib/FIF.LIB").unwrap()
    );
    assert!(imsai.source("LAYOUT.LIB").is_some());
    assert_eq!(imsai.source("BOARD.ASM"), None);
}

#[test]
fn copies_of_a_bios_and_a_loader_give_the_same_disk() {
    for name in Target::names() {
        let (target, mut generator) = (Target::new(name).unwrap(), unproven(name));
        let usual = generator.generate().unwrap();
        assert_eq!(
            usual.file_name(),
            format!("{name}-{}k.dsk", target.default_memory())
        );

        let (bios, loader) = (
            target.bios_sources().unwrap(),
            target.loader_sources().unwrap(),
        );
        assert_eq!(target.has_loader(), !loader.is_empty(), "{name}");
        generator.bios(&bios[0].0, &*bios[0].1);
        if let Some((file, text)) = loader.first() {
            generator.boot(file, &**text);
        }
        for (file, text) in bios.iter().chain(&loader) {
            generator.source(file, &**text);
        }
        assert!(
            generator.generate().unwrap().image() == usual.image(),
            "{name}"
        );

        let layout = usual.layout();
        let end = layout.system_sectors().last().unwrap().range().end;
        let edges =
            (layout.system_tracks().iter()).flat_map(|it| [it.range().start, it.range().end]);
        assert!(edges.chain([end]).is_sorted(), "{name}");
    }
}

#[test]
fn the_regions_of_the_tracks_hold_what_those_of_memory_do() {
    let disk = unproven("imsai").memory(48).generate().unwrap();
    let (layout, image) = (disk.layout(), disk.image());
    let places = |regions: &[mkcpm::Region]| -> Vec<_> {
        regions
            .iter()
            .map(|it| (it.content(), it.range()))
            .collect()
    };
    assert_eq!(
        places(layout.system_tracks()),
        [
            (Content::Loader, 0..0x80),
            (Content::Ccp, 0x80..0x880),
            (Content::Bdos, 0x880..0x1680),
            (Content::Bios, 0x1680..0x1A00)
        ]
    );
    assert_eq!(
        places(layout.memory_map()),
        [
            (Content::Tpa, 0x100..0xA400),
            (Content::Ccp, 0xA400..0xAC00),
            (Content::Bdos, 0xAC00..0xBA00),
            (Content::Bios, 0xBA00..0xC000)
        ]
    );
    // The BIOS starts with a jump into itself, and its spare sectors are blank.
    let loaded = layout.system_tracks()[3].loaded();
    assert_eq!((image[0x1680], image[0x1682] & 0xF8), (0xC3, 0xB8));
    assert!(
        image[0x1680 + loaded..0x1A00]
            .iter()
            .all(|byte| [0, 0xE5].contains(byte))
    );
    assert_eq!(layout.spare(Content::Bios), 0x380 - loaded);
    let sector = layout
        .system_sectors()
        .find(|it| it.range().contains(&0x1680))
        .unwrap();
    assert_eq!(
        (sector.cylinder(), sector.side(), sector.number()),
        (1, 0, 20)
    );
    assert!(disk.hfe().unwrap().starts_with(b"HXCPICFE"));
}

#[test]
fn a_failed_build_tells_how_far_it_came() {
    let bios = Target::new("imsai").unwrap().source("BIOS.ASM").unwrap();
    let faulty = String::from_utf8(bios)
        .unwrap()
        .replacen("STA\tIOBYTE", "HLT", 1);
    let mut heard = Vec::new();
    let result = Generator::new()
        .target("imsai")
        .bios("MINE.ASM", faulty)
        .generate_with(|event| {
            heard.push(match event {
                BuildEvent::LaidOut(layout) => format!("{}K", layout.memory()),
                BuildEvent::Passed { step, .. } => step.to_owned(),
                BuildEvent::Failed { step, .. } => format!("not {step}"),
                _ => return,
            })
        });
    assert!(result.unwrap_err().message().starts_with("cold boot: "));
    assert_eq!(heard, ["64K", "jump table", "not cold boot"]);
}
