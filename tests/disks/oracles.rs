//! Seeded sequences of changes, held to cpmtools and to our BDOS in the emulator.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::fixtures::noise;
use crate::support::{Folder, have};

/// The files that a disk should hold, by user and name.
type Model = BTreeMap<(u8, String), Vec<u8>>;

/// Formats with one-byte and two-byte block numbers, extent masks, large sectors and offsets.
const FORMATS: [(&str, &str); 6] = [
    (
        "sd",
        "seclen 128,tracks 77,sectrk 26,blocksize 1024,maxdir 64,skew 6,boottrk 2,os 2.2",
    ),
    (
        "dd",
        "seclen 256,tracks 77,sectrk 26,blocksize 2048,maxdir 128,skew 9,boottrk 2,os 2.2",
    ),
    (
        "wide",
        "seclen 512,tracks 160,sectrk 9,blocksize 2048,maxdir 256,boottrk 1,os 3",
    ),
    (
        "hard",
        "seclen 1024,tracks 64,sectrk 64,blocksize 8192,maxdir 256,boottrk 0,os 2.2",
    ),
    (
        "half",
        "seclen 512,tracks 84,sectrk 10,blocksize 2048,maxdir 128,boottrk 2,logicalextents 1,os 2.2",
    ),
    (
        "odd",
        "seclen 512,tracks 80,sectrk 10,blocksize 2048,maxdir 64,dirblks 2,boottrk 1,skew 2,os 2.2",
    ),
];

fn length(rng: &mut Rng) -> usize {
    let edge = rng.choice([0, 128, 1024, 2048, 16_384, 32_768]).unwrap();
    (edge + rng.choice([0, 0, 1, 127, 700]).unwrap()) - usize::from(edge > 0 && rng.bool())
}

#[test]
fn we_and_cpmtools_take_turns_on_one_disk() {
    if !have("cpmcp") || !have("fsck.cpm") {
        return;
    }
    for (seed, (name, settings)) in (1..).zip(FORMATS) {
        let (folder, mut rng, mut model) = (Folder::new(), Rng::with_seed(seed), Model::new());
        folder.write(
            "diskdefs",
            format!("diskdef {name}\n{}\nend\n", settings.replace(',', "\n")),
        );
        folder
            .run(&format!("mkcpm blank a.dsk -f {name}"))
            .succeeds();
        for _ in 0..30 {
            take_turn(&folder, name, &mut rng, &mut model);
        }
        for ((user, file), bytes) in &model {
            folder
                .run(&format!("cpmcp -f {name} a.dsk {user}:{file} theirs"))
                .succeeds();
            folder
                .run(&format!("mkcpm get a.dsk -f {name} {user}:{file} -o ours"))
                .succeeds();
            assert!(folder.read("theirs") == *bytes, "{name}: {file}");
            assert!(
                folder.read(&format!("ours/{file}")) == *bytes,
                "{name}: {file}"
            );
        }
        let count = model.len();
        folder
            .run(&format!("mkcpm check a.dsk -f {name}"))
            .succeeds()
            .prints(&format!(" {count} file"));
        let fsck = folder
            .run(&format!("fsck.cpm -n -f {name} a.dsk"))
            .succeeds();
        assert!(
            !fsck.stdout.contains("Error") && !fsck.stdout.contains("Warning"),
            "{fsck}"
        );
    }
}

fn take_turn(folder: &Folder, format: &str, rng: &mut Rng, model: &mut Model) {
    let (user, file) = (
        rng.choice([0, 15]).unwrap(),
        format!("F{}.BIN", rng.u8(..3)),
    );
    let is_ours = rng.u8(..3) > 0;
    let line = if model.remove(&(user, file.clone())).is_some() {
        match is_ours {
            true => format!("mkcpm rm a.dsk -f {format} {user}:{file}"),
            false => format!("cpmrm -f {format} a.dsk {user}:{file}"),
        }
    } else {
        let bytes = noise(rng.u64(..), length(rng));
        folder.write(&file, &bytes);
        model.insert((user, file.clone()), bytes);
        match is_ours {
            true => format!("mkcpm put a.dsk -f {format} {file} --user {user}"),
            false => format!("cpmcp -f {format} a.dsk {file} {user}:{file}"),
        }
    };
    folder.run(&line).succeeds();
}

#[test]
fn we_and_our_bdos_take_turns_on_one_disk() {
    for (seed, target) in [(1, "imsai"), (2, "mds800-dd"), (3, "ims8000")] {
        let (folder, mut rng) = (Folder::new(), Rng::with_seed(seed));
        folder
            .run(&format!(
                "mkcpm --target {target} --mem 48 --no-verify -o a.dsk"
            ))
            .succeeds();
        let mut model = BTreeMap::<String, Vec<u8>>::new();
        let guest = |line: &str| {
            folder
                .run(&format!("emu80 a.dsk --target {target} --run '{line}'"))
                .succeeds()
        };
        for _ in 0..14 {
            let file = format!("F{}.BIN", rng.u8(..4));
            let source = rng
                .choice(model.clone())
                .filter(|(other, _)| *other != file);
            match (model.remove(&file), source, rng.bool()) {
                (Some(_), _, true) => guest(&format!("ERA {file}")),
                (Some(_), _, false) => folder.run(&format!("mkcpm rm a.dsk {file}")).succeeds(),
                (None, Some((source, bytes)), true) => {
                    model.insert(file.clone(), bytes);
                    guest(&format!("PIP {file}={source}[O]"))
                }
                (None, ..) => {
                    let bytes = noise(rng.u64(..), length(&mut rng).next_multiple_of(128));
                    folder.write(&file, &bytes);
                    model.insert(file.clone(), bytes);
                    folder.run(&format!("mkcpm put a.dsk {file}")).succeeds()
                }
            };
        }
        assert!(!model.is_empty());
        folder.run("mkcpm check a.dsk").succeeds();
        folder.run("mkcpm get a.dsk '*.BIN' -o out").succeeds();
        assert_eq!(
            folder.path().join("out").read_dir().unwrap().count(),
            model.len()
        );
        let listing = guest("DIR *.BIN").stdout;
        assert_eq!(listing.matches(" BIN").count(), model.len(), "{listing}");
        for (file, bytes) in &model {
            assert!(
                folder.read(&format!("out/{file}")) == *bytes,
                "{target}: {file}"
            );
        }
    }
}
