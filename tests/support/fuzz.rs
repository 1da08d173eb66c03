//! A seeded mutation fuzzer. It runs a fixed number of inputs, or for `FUZZ_SECONDS` if that is
//! set; `FUZZ_SEED` picks another sequence, and `FUZZ_INPUT` names the one file to try.
//! `tests/fuzz.sh` gives the same parsers to AFL++.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

use fastrand::Rng;

/// Feeds `parser` damaged copies of `samples`. An input that makes it panic is shrunk and saved.
pub fn run(name: &str, quick_rounds: u64, samples: &[Vec<u8>], mut parser: impl FnMut(&[u8])) {
    if let Some(file) = std::env::var_os("FUZZ_INPUT") {
        return parser(&std::fs::read(file).unwrap());
    }
    if let Some(folder) = std::env::var_os("FUZZ_SAMPLES") {
        let save =
            |(number, sample)| std::fs::write(Path::new(&folder).join(format!("{number}")), sample);
        return samples.iter().enumerate().try_for_each(save).unwrap();
    }
    #[cfg(fuzzing)]
    if std::env::var_os("__AFL_SHM_ID").is_some() {
        let mut parser = AssertUnwindSafe(parser);
        return afl::fuzz!(|input| (*parser)(input));
    }
    let setting = |name| std::env::var(name).ok().map(|v| v.parse::<u64>().unwrap());
    let seconds = setting("FUZZ_SECONDS");
    let mut rng = Rng::with_seed(setting("FUZZ_SEED").unwrap_or(8080));
    let mut survives = |input: &[u8]| catch_unwind(AssertUnwindSafe(|| parser(input))).is_ok();
    let start = Instant::now();
    let mut slowest = (0, Vec::new());
    let mut rounds = 0;
    while seconds.map_or(rounds < quick_rounds, |s| start.elapsed().as_secs() < s) {
        let mut input = rng.choice(samples).expect("a sample").clone();
        let most_changes = 1 << rng.u32(0..5);
        for _ in 0..rng.usize(1..=most_changes) {
            mutate(&mut input, samples, &mut rng);
        }
        let began = Instant::now();
        if !survives(&input) {
            let saved = save(name, "panic", &shrink(input, &mut survives));
            panic!("{name} panics in round {rounds}; the input is {saved}");
        }
        slowest = slowest.max((began.elapsed().as_millis(), input));
        rounds += 1;
    }
    if seconds.is_some() {
        let saved = save(name, "slowest", &slowest.1);
        println!(
            "{name}: {rounds} inputs; the slowest, {saved}, took {} ms",
            slowest.0
        );
    }
}

fn save(name: &str, kind: &str, input: &[u8]) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.{kind}"));
    std::fs::write(&path, input).unwrap();
    path.display().to_string()
}

fn mutate(input: &mut Vec<u8>, samples: &[Vec<u8>], rng: &mut Rng) {
    const EDGES: [u8; 10] = [0, 1, 0x0A, 0x0D, 0x1A, 0x7F, 0x80, 0xE5, 0xFE, 0xFF];
    // Headers lie at the front, so small offsets are favoured.
    let reach = if rng.u8(0..4) == 0 { 256 } else { usize::MAX };
    let at = rng.usize(0..=input.len().min(reach));
    let longest = 1 << rng.u32(0..8);
    let end = input.len().min(at + rng.usize(1..=longest));
    let donor = rng.choice(samples).unwrap();
    let from = rng.usize(0..=donor.len());
    let piece = &donor[from..donor.len().min(from + rng.usize(1..=longest))];
    match (rng.u8(0..16), input.get_mut(at)) {
        (0..=2, Some(byte)) => *byte ^= 1 << rng.u8(0..8),
        (3..=4, Some(byte)) => *byte = rng.u8(..),
        (5..=6, Some(byte)) => *byte = rng.choice(EDGES).unwrap(),
        (7, _) => input[at..end].fill(rng.choice(EDGES).unwrap()),
        (8..=9, _) => drop(input.drain(at..end)),
        (10, _) => input.truncate(at),
        (11, _) => drop(input.splice(at..at, piece.repeat(rng.usize(2..40)))),
        (12..=13, _) => drop(input.splice(at..input.len().min(at + piece.len()), piece.to_vec())),
        _ => drop(input.splice(at..at, piece.to_vec())),
    }
}

fn shrink(mut input: Vec<u8>, survives: &mut impl FnMut(&[u8]) -> bool) -> Vec<u8> {
    let mut tries = 0..400;
    let mut step = input.len() / 2;
    while step > 0 {
        let mut at = 0;
        while at + step <= input.len() && tries.next().is_some() {
            let shorter = [&input[..at], &input[at + step..]].concat();
            if survives(&shorter) {
                at += step;
            } else {
                input = shorter;
            }
        }
        step /= 2;
    }
    input
}
