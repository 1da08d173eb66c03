//! Building CP/M-86 disks from our parts and the user's, and running them.

use std::collections::BTreeMap;

use mkcpm::internal::{Choices, Target};
use mkcpm::{Computer, DiskImage, Generator};

use crate::edit;
use crate::support::{Folder, cases, checkout};

/// These tests are of the build. The proof has its own.
const BUILD: &str = "mkcpm --target sbc8612 --no-verify --bare";

/// Where the BIOS begins in CPM.SYS, after the header, the CCP and the BDOS.
const BIOS_IN_FILE: usize = 128 + 0x2500;

fn generator() -> Generator {
    let mut generator = Generator::new();
    generator.target("sbc8612").verify(false).bare(true);
    generator
}

/// A program in the 8080 model.
fn program(code: &[u8]) -> Vec<u8> {
    let mut file = vec![1, 0x18, 0, 0, 0, 0x18, 0];
    file.resize(128 + 0x100, 0);
    file.extend(code);
    file.resize(128 + 0x180, 0);
    file
}

#[test]
fn each_form_of_our_own_parts_gives_the_same_disk() {
    let folder = Folder::new();
    folder
        .run(&format!("{BUILD} --keep kept -o ours.dsk"))
        .succeeds();
    folder.run("mkcpm new mine --from sbc8612").succeeds();
    folder.run("mkcpm getsys ours.dsk --split split").succeeds();
    let builds = [
        "mkcpm --target ./mine --no-verify --bare".to_owned(),
        format!("{BUILD} --bios mine/BIOS --boot mine/LDBIOS --system kept/CCP kept/BDOS"),
        format!("{BUILD} --bios kept/BIOS.H86 --boot kept/LDBIOS.H86 --system ours.dsk"),
        format!("{BUILD} --boot kept/LOADER.CMD --add kept/CPM.SYS"),
        format!("{BUILD} --boot kept/LOADER.CMD"),
    ];
    cases::each(builds, |build| {
        let ran = folder.run(&format!("{build} -o again.dsk")).succeeds();
        assert_eq!(ran.stderr, "");
        cases::same(
            "the disk",
            folder.read("again.dsk"),
            folder.read("ours.dsk"),
        );
    });
    // The split BIOS fills its last paragraph, after which GENCMD may add an empty record.
    let joined = format!("{BUILD} --system split/CPM.H86 split/BIOS.H86 --keep joined");
    folder.run(&joined).succeeds();
    assert!(
        folder
            .read("joined/CPM.SYS")
            .starts_with(&folder.read("kept/CPM.SYS"))
    );
}

#[test]
fn a_disk_gives_its_ccp_and_bdos_without_its_bios_or_its_command() {
    let other = Generator::new()
        .target("compupro86")
        .verify(false)
        .bare(true)
        .autorun("DIR")
        .generate();
    let disk = generator()
        .system(other.unwrap().image())
        .generate()
        .unwrap();
    assert!(disk.diagnostics()[0].message().contains("DIR, is cleared"));
    assert!(
        disk.boot()
            .unwrap()
            .wait()
            .unwrap()
            .ends_with("86/12\n\nA>")
    );
}

#[test]
fn a_whole_system_for_other_boards_is_refused_on_our_loader() {
    let disk = DiskImage::open(generator().generate().unwrap().image()).unwrap();
    let mut moved = generator();
    (moved.system(disk.get("CPM.SYS").unwrap()).verify(true)).define("CONDATA", 0x10);
    let error = moved.generate().unwrap_err().to_string();
    assert!(error.contains("no board answers"), "{error}");
}

#[test]
fn a_part_in_the_wrong_place_is_refused() {
    let folder = Folder::new();
    folder.write("LOW.A86", "\tCSEG\n\tORG\t2400H\n\tRET\n");
    folder.write("CCP.H86", ":01000081C3BB\n:00000001FF\n");
    folder.write("FREE.SYS", program(&[]));
    let refusals = [
        ("--bios LOW", "needs it at 2500H\n  --> LOW.A86:2"),
        ("--boot LOW", "a loader's BIOS at 1200H"),
        ("--system CCP", "there is no BDOS in CCP.H86"),
        ("--system FREE", "does not say at which paragraph"),
        ("--bios FREE.SYS", "no BIOS by itself"),
    ];
    cases::each(refusals, |(flags, cause)| {
        folder.run(&format!("{BUILD} {flags}")).exits(1).says(cause);
    });
    assert!(!folder.has("sbc8612-128k.dsk"));
}

#[test]
fn getsys_and_putsys_copy_the_loader_as_ldcopy_does() {
    let folder = Folder::new();
    folder
        .run(&format!("{BUILD} --keep kept -o old.dsk"))
        .succeeds();
    folder.run("mkcpm getsys old.dsk -o L.CMD").succeeds();
    (folder.run("mkcpm info old.dsk")).prints("system    a CP/M-86 loader");
    let loader = folder.read("L.CMD");
    assert!(folder.read("kept/LOADER.CMD").starts_with(&loader) && loader.len() > 0x1280);

    folder
        .run("mkcpm blank new.dsk --target sbc8612")
        .succeeds();
    (folder.run("mkcpm putsys L new.dsk").succeeds()).says("it has no CPM.SYS");
    (folder.run("mkcpm putsys kept/CPM.SYS new.dsk").exits(1)).says("`mkcpm put` copies it");
    let mut tracks = loader;
    tracks.resize(2 * 26 * 128, 0);
    assert!(folder.read("new.dsk").starts_with(&tracks));
    folder.run("mkcpm put new.dsk kept/CPM.SYS").succeeds();
    let ran = folder.run("emu80 new.dsk --mem 64 --run DIR").succeeds();
    ran.prints("A: CPM      SYS").says("made for 128K");

    // Whole tracks still go through a SYSGEN image.
    folder.run("mkcpm getsys old.dsk").succeeds();
    folder.run("mkcpm putsys old.sys new.dsk").succeeds();
    assert!(folder.read("new.dsk") == folder.read("old.dsk"));
}

#[test]
fn a_disk_gets_the_memory_that_its_bios_offers() {
    // MOV AX,7FFFH; MOV DS,AX; MOV BYTE [0],'!'; MOV DL,[0]; MOV CL,2; INT 224; RETF
    let last_paragraph = b"\xB8\xFF\x7F\x8E\xD8\xC6\x06\0\0!\x8A\x16\0\0\xB1\x02\xCD\xE0\xCB";
    let mut generator = generator();
    (generator.memory(512).autorun("top")).file("TOP.CMD", program(last_paragraph));
    let disk = generator.generate().unwrap();
    assert!(disk.report().contains("H-7FFFFH  TPA"), "{}", disk.report());
    let sees_ram = |computer: &Computer| {
        let shown = computer.boot(disk.image()).unwrap().wait();
        shown.is_ok_and(|shown| shown.contains('!'))
    };
    assert!(sees_ram(&Computer::new()));
    assert!(!sees_ram(Computer::new().memory(511)));
}

#[test]
fn the_bios_prints_and_ends_a_program_at_a_stray_interrupt() {
    // MOV DL,'p'; MOV CL,5; INT 224; INT 21H
    let code = b"\xB2p\xB1\x05\xCD\xE0\xCD\x21";
    let mut generator = generator();
    (generator.file("DOS.CMD", program(code))).file("DIV.CMD", program(b"\xB1\0\xF6\xF1"));
    let mut cpm = generator.generate().unwrap().boot().unwrap();
    for (command, cause, place) in [
        ("DOS", "Unexpected interrupt at 1F", ":0108\n"),
        ("DIV", "Division overflow at 1F", ":0104\n"),
    ] {
        let shown = cpm.command(command).unwrap();
        assert!(
            shown.contains(cause) && shown.contains(place) && shown.ends_with("A>"),
            "{shown}"
        );
    }
    assert_eq!(cpm.printed(), b"p");
}

#[test]
fn our_loader_makes_way_for_a_system_of_two_extents() {
    let folder = Folder::new();
    folder.run("mkcpm new mine --from sbc8612").succeeds();
    let name = "MACHINE_NAME\tDB\t'iSBC 86/12',0";
    let far_name = "\tRB\t5000H\nMACHINE_NAME\tDB\t'the second extent',0";
    edit(&folder, "mine/BIOS.A86", "mine/BIOS.A86", name, far_name);
    let built = folder.run("mkcpm --target ./mine --no-verify --bare -o big.dsk");
    built.succeeds().prints("loader   07E");
    (folder.run("emu80 big.dsk").succeeds()).prints("for the second extent");
}

#[test]
fn the_loader_says_what_it_cannot_load() {
    let image = generator().generate().unwrap().image();
    let system = DiskImage::open(image.clone())
        .unwrap()
        .get("CPM.SYS")
        .unwrap();
    assert_eq!(system[BIOS_IN_FILE], 0xE9);
    let at = |paragraph: u16| [&system[..3], &paragraph.to_le_bytes(), &system[5..]].concat();
    for (file, message) in [
        (None, "There is no CPM.SYS"),
        (Some(at(0)), "names no paragraph"),
        (Some(at(0x300)), "would be loaded over the loader"),
    ] {
        let mut disk = DiskImage::open(image.clone()).unwrap();
        disk.remove("CPM.SYS").unwrap();
        file.into_iter()
            .for_each(|file| disk.put("CPM.SYS", file).unwrap());
        let mut machine = Computer::new()
            .target("sbc8612")
            .boot(disk.image())
            .unwrap();
        machine.expect(message).unwrap();
    }
}

#[test]
fn the_rom_enters_a_loader_as_the_real_one_does() {
    let target = Target::builtin("sbc8612").unwrap();
    let setup = target.setup(&Choices::default()).unwrap();
    let disk = disk::Disk::open(generator().generate().unwrap().image(), setup.format());
    let mut machine = setup.machine().unwrap();
    machine.set_drive(0, Some(disk.unwrap().to_medium()));
    setup.start(&mut machine).unwrap();
    machine.set_breakpoints(0x4000..=0x4000, true);
    machine.run(1_000_000);
    let registers = ["CS", "IP", "ES", "DS", "SS", "SP"].map(|name| machine.cpu.register(name));
    assert_eq!(registers, [0x400, 0, 0x400, 0, 0, 0x32A].map(Some));
    assert_eq!(machine.input(0xC2), 0xFF, "the 8259's mask");
}

#[test]
fn a_loader_that_needs_ds_to_be_cs_still_runs() {
    let folder = Folder::new();
    // MOV AL,[6]; OUT D8H,AL; HLT
    let mut loader = vec![1, 1, 0, 0, 4, 1, 0];
    loader.resize(128, 0);
    folder.write("L.CMD", [&loader[..], b"\xA0\x06\0\xE6\xD8\xF4!"].concat());
    let built = folder.run(&format!("{BUILD} --boot L -o l.dsk"));
    built.succeeds().says("so the disk has no system");
    folder.run("emu80 l.dsk").prints("!").says("needs DS = CS");
}

#[test]
fn the_new_boards_give_way_to_ports_that_were_free() {
    for defines in [
        [("FDCPORT", 0x40), ("CONDATA", 0xC0)],
        [("FDCPORT", 0xC0), ("CONDATA", 0x5E)],
    ] {
        let mut generator = generator();
        for (name, value) in defines {
            generator.define(name, value);
        }
        let mut cpm = generator.generate().unwrap().boot().unwrap();
        cpm.expect("A>").unwrap();
    }
}

/// A program without the 8086 assembler has the ROM as 8080 source, with the settings left open.
#[test]
fn the_prebuilt_rom_is_what_its_source_gives() {
    let target = Target::builtin("sbc8612").unwrap();
    let usual = target.setup(&Choices::default()).unwrap();
    let settings = || {
        usual
            .settings
            .iter()
            .map(|each| (each.name().to_owned(), each.value()))
    };
    let assemble = |defines: Vec<(String, u16)>| {
        let roms = target.setup(&Choices::defining(&defines)).unwrap().roms();
        roms.unwrap().remove(0).program.unwrap().image
    };
    let (image, mut open) = (assemble(Vec::new()), BTreeMap::new());
    for (name, value) in
        settings().filter(|(name, _)| name.ends_with("PORT") || name.starts_with("CON"))
    {
        let moved = assemble(settings().chain([(name.clone(), value + 1)]).collect());
        for at in (0xF000..=0xFFFF).filter(|&at| moved.get(at) != image.get(at)) {
            open.insert(
                at,
                format!("{name}+{}", u16::from(image.get(at).unwrap()) - value),
            );
        }
    }
    let mut text =
        "; Generated from ../BOOTROM.A86, for a program that has no 8086 assembler.\n".to_owned();
    for (start, bytes) in image.runs() {
        let operand =
            |(byte, at): (&u8, u16)| open.get(&at).cloned().unwrap_or(format!("{byte:03X}H"));
        let operands: Vec<_> = bytes.iter().zip(start..=0xFFFF).map(operand).collect();
        text += &format!("\tORG\t0{start:X}H\n");
        text.extend(
            operands
                .chunks(10)
                .map(|line| format!("\tDB\t{}\n", line.join(","))),
        );
    }
    let path = checkout("sysgen/targets/sbc8612/prebuilt/BOOTROM.ASM");
    if std::env::var_os("REGENERATE").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(stored == text, "run again with REGENERATE=1");
}
