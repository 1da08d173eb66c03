//! The public API that runs and debugs a guest in memory.

use std::time::Duration;

use mkcpm::emulator::{Emulator, Guest, Motion, Status, Terminal, possible_targets};
use mkcpm::{BootDisk, DiskImage, Generator};

use crate::STARS;

fn program(body: &str) -> Guest {
    let source = format!("\tORG 100H\n{body}");
    Emulator::new()
        .file("P.ASM", source)
        .load("P.ASM", "")
        .unwrap()
}

fn disk(target: &str, defines: &[(&str, u16)]) -> BootDisk {
    let mut generator = Generator::new();
    for &(name, value) in defines {
        generator.define(name, value);
    }
    generator
        .target(target)
        .bare(true)
        .verify(false)
        .generate()
        .unwrap()
}

/// Runs until it stops or needs a key, and gives what it has shown.
fn settle(guest: &mut Guest) -> (Status, String) {
    let mut output = Vec::new();
    for _ in 0..5000 {
        let status = guest.run(200_000);
        output.extend(guest.take_output());
        if !matches!(status, Status::Running | Status::Polling(_)) {
            return (status, String::from_utf8(output).unwrap());
        }
    }
    panic!("it does not settle: {guest:?}");
}

fn answer(guest: &mut Guest, keys: &str) -> String {
    guest.type_keys(keys.as_bytes());
    let (status, output) = settle(guest);
    assert!(matches!(status, Status::WaitingForKey), "{status:?}");
    output
}

fn step(guest: &mut Guest, motion: Motion) -> u32 {
    guest.resume(motion).unwrap();
    settle(guest);
    guest.place().line().unwrap().1
}

fn register(guest: &Guest, name: &str) -> u16 {
    let found = guest
        .registers()
        .into_iter()
        .find(|each| each.name() == name);
    found.unwrap().value()
}

#[test]
fn a_program_is_stepped_both_ways() {
    let mut guest = Emulator::new()
        .file("S.ASM", STARS)
        .load("S.ASM", "")
        .unwrap();
    guest.break_at_line("S.ASM", 3).unwrap();
    assert!(guest.break_at_line("OTHER.ASM", 3).is_err());
    assert!(matches!(settle(&mut guest).0, Status::Breakpoint));
    assert!(!guest.can_resume(Motion::StepOut) && !guest.can_resume(Motion::StepBack));
    assert_eq!(step(&mut guest, Motion::StepOver), 4);
    assert_eq!(step(&mut guest, Motion::StepInto), 8);
    let calls = guest.calls();
    assert_eq!(
        Vec::from_iter(calls.iter().flat_map(|at| at.name())),
        ["STAR", "AGAIN"]
    );
    assert_eq!(step(&mut guest, Motion::StepOut), 5);
    assert_eq!(guest.memory("COUNT", 1).unwrap().1, [1]);
    assert_eq!(
        (step(&mut guest, Motion::StepOver), register(&guest, "B")),
        (6, 2)
    );
    assert_eq!(
        (step(&mut guest, Motion::StepBack), register(&guest, "B")),
        (5, 3)
    );
    assert!(guest.instructions(1, 1)[1].instruction().starts_with("DCR"));

    guest.resume(Motion::Continue).unwrap();
    let (status, output) = settle(&mut guest);
    assert!(matches!(status, Status::Ended));
    assert_eq!((&*output, guest.place().line()), ("**", Some(("S.ASM", 7))));
    assert!(!guest.can_resume(Motion::Continue));
    assert_eq!(step(&mut guest, Motion::StepBack), 7);
}

#[test]
fn a_long_run_drops_its_history_and_still_takes_a_breakpoint() {
    let mut guest = program("L:\tINX H\n\tJMP L\n");
    guest.run(1000);
    assert!(guest.can_resume(Motion::StepBack));
    assert!(matches!(guest.run(2 * guest.clock_hz()), Status::Running));
    assert!(!guest.can_resume(Motion::StepBack));
    guest.break_at(0x101).unwrap();
    assert!(matches!(guest.run(1000), Status::Breakpoint));
    guest.clear_breakpoints();
    assert!(matches!(guest.run(1000), Status::Running));
    assert!(guest.break_at(0x1_0000).is_err());
}

#[test]
fn a_failure_has_its_line() {
    for (body, words) in [
        ("\tNOP\nL:\tJMP L\n", "endless loop"),
        ("\tNOP\n\tHLT\n", "halted"),
    ] {
        let mut guest = program(body);
        let (Status::Failed(error), _) = settle(&mut guest) else {
            panic!("{body}");
        };
        assert!(error.message().contains(words), "{error}");
        assert_eq!(guest.place().line(), Some(("P.ASM", 3)));
    }
    assert!(Emulator::new().file("A.TXT", "").load("A.TXT", "").is_err());
}

#[test]
fn a_time_out_keeps_the_guests_time() {
    let mut guest = program(
        "\tLXI B,20000\nL:\tPUSH B\n\tMVI C,11\n\tCALL 5\n\tPOP B\n\tDCX B\n\tMOV A,B\n\tORA C\n\tJNZ L\n\tRET\n",
    );
    let mut waited = Duration::ZERO;
    while let Status::Polling(time) = guest.run(100_000) {
        waited += time;
    }
    let whole = guest.cycles() as f64 / guest.clock_hz() as f64;
    assert!(!guest.can_resume(Motion::Continue));
    assert!((0.9..=1.0).contains(&(waited.as_secs_f64() / whole)));
}

#[test]
fn a_flood_of_output_ends_a_run_early() {
    let mut guest =
        program("L:\tLXI D,T\n\tMVI C,9\n\tCALL 5\n\tINX H\n\tJMP L\nT:\tDS 200\n\tDB '$'\n");
    assert!(matches!(guest.run(u64::MAX), Status::Running));
    assert!((1..1 << 20).contains(&guest.take_output().len()));
}

#[test]
fn a_program_changes_its_folder() {
    let call = |function, fcb| format!("\tMVI C,{function}\n\tLXI D,{fcb}\n\tCALL 5\n");
    let calls = [
        call(19, "6CH"),
        call(22, "5CH"),
        "\tXRA A\n\tSTA 7CH\n".into(),
        call(21, "5CH"),
    ];
    let mut guest = Emulator::new()
        .file("P.ASM", format!("\tORG 100H\n{}\tRET\n", calls.concat()))
        .file("old.txt", "gone")
        .load("P.ASM", "NEW.TXT OLD.TXT")
        .unwrap();
    assert!(matches!(settle(&mut guest).0, Status::Ended));
    let [erased, (name, Some(bytes))] = &guest.take_changes()[..] else {
        panic!("not two changes");
    };
    assert_eq!((erased, &**name), (&("old.txt".into(), None), "NEW.TXT"));
    assert!(bytes[1..].starts_with(b" NEW.TXT OLD.TXT") && bytes.len() == 128);
    assert!(guest.take_changes().is_empty());
}

#[test]
fn keys_and_output_are_translated() {
    let mut guest = program("L:\tMVI C,1\n\tCALL 5\n\tMOV E,A\n\tMVI C,2\n\tCALL 5\n\tJMP L\n");
    guest.set_terminal(Terminal::Adm3a);
    assert_eq!(answer(&mut guest, "\x1B[A"), "\x1B[A");
    guest.set_terminal(Terminal::Ansi);
    assert_eq!(answer(&mut guest, "\x0B"), "\x0B");
    assert_eq!(guest.place().line(), Some(("P.ASM", 3)));
}

#[test]
fn each_processor_runs_its_source() {
    for (name, source, processor, register_name) in [
        (
            "P.MAC",
            "\t.Z80\n\tASEG\n\tORG 100H\n\tLD IX,N\n\tRET\n\tEND\n",
            "Z80",
            "IX",
        ),
        ("P.A86", "\tCSEG\n\tMOV SI,N\n\tRETF\n\tEND\n", "8086", "SI"),
    ] {
        let mut guest = Emulator::new()
            .file(name, source)
            .define("N", 77)
            .load(name, "")
            .unwrap();
        step(&mut guest, Motion::StepOver);
        assert_eq!(
            (guest.processor(), register(&guest, register_name)),
            (processor, 77)
        );
    }
}

#[test]
fn what_a_machine_writes_comes_back_in_its_container() {
    let built = disk("imsai", &[]);
    let mut guest = Emulator::new().boot("A.IMD", built.imd().unwrap()).unwrap();
    assert_eq!(guest.target(), Some("imsai"));
    assert!(answer(&mut guest, "").ends_with("A>"));
    assert!(guest.insert_disk(1, "A.IMD", built.image()).is_err());
    assert!(
        guest
            .insert_disk(guest.drives(), "B.DSK", built.image())
            .is_err()
    );
    guest.insert_disk(1, "B.DSK", built.image()).unwrap();
    answer(&mut guest, "DIR B:\r");
    assert!(guest.take_changes().is_empty());

    answer(&mut guest, "SAVE 1 ONE\rSAVE 2 B:TWO\r");
    guest.eject_disk(1).unwrap();
    let [(first, Some(imd)), (second, Some(raw))] = &guest.take_changes()[..] else {
        panic!("not two changes");
    };
    assert_eq!((&**first, &**second), ("A.IMD", "B.DSK"));
    assert!(imd.starts_with(b"IMD ") && raw.len() == built.image().len());
    let size = |image: &[u8], name| DiskImage::open(image).unwrap().get(name).unwrap().len();
    assert_eq!((size(imd, "ONE"), size(raw, "TWO")), (256, 512));
}

#[test]
fn a_video_board_is_drawn_with_ansi_codes() {
    let image = disk("imsai", &[("VIO", 1)]).image();
    let shown = answer(&mut Emulator::new().boot("V.DSK", image).unwrap(), "");
    assert!(
        shown.contains("\x1B[2J") && shown.contains("HA>"),
        "{shown:?}"
    );
}

#[test]
fn a_disk_in_doubt_is_refused_and_has_candidates() {
    let blank = vec![0xE5; 256_256];
    assert!(Emulator::new().boot("X.DSK", &*blank).is_err());
    let candidates = possible_targets(&blank);
    assert!(
        ["imsai", "tarbell"]
            .iter()
            .all(|name| candidates.iter().any(|each| each == name))
    );
    assert!(possible_targets(b"no disk").is_empty());
}
