use super::{Machine, Stop};
use crate::devices::{Settings, Value, create};
use crate::line::{Cable, Pace};
use crate::medium::{Encoding, Medium};

fn machine_with(code: &[u8]) -> Machine {
    let mut machine = Machine::new(0x4000);
    let mut serial = Settings::new().with("status", 0x10).with("data", 0x11);
    serial.set("interrupt", Value::Flag(true));
    machine
        .add_device(create("6850", &serial).unwrap())
        .unwrap();
    let fif = create("imsai-fif", &Settings::new());
    machine.add_device(fif.unwrap()).unwrap();
    let ids: Vec<_> = (1..=26).collect();
    machine.set_drive(
        0,
        Some(Medium::from_raw(&[7; 26 * 128], Encoding::Fm, 1, &ids, 128)),
    );
    machine.memory_mut().write_bytes(0, code);
    machine.cpu.registers.sp = 0x1000;
    machine
}

/// Echoes each byte, and then reads a sector.
#[rustfmt::skip]
const ECHO: &[u8] = &[
    0x3E, 0x03, 0xD3, 0x10, 0x3E, 0x15, 0xD3, 0x10, // 00 set up the 6850
    0xCD, 0x2A, 0x00, 0x0F, 0xD2, 0x08, 0x00,       // 08 CALL STATUS; RRC; JNC 08
    0xCD, 0x2A, 0x00, 0xE6, 0x02, 0xCA, 0x0F, 0x00, // 0F CALL STATUS; ANI 2; JZ 0F
    0xDB, 0x11, 0xD3, 0x11,                         // 17 IN DATA; OUT DATA
    0x21, 0x81, 0x00, 0xAF, 0x77, 0xD3, 0xFD,       // 1B LXI H,81H; XRA A; MOV M,A; OUT FIF
    0xB6, 0xCA, 0x22, 0x00, 0xC3, 0x08, 0x00, 0x00, // 22 ORA M; JZ 22; JMP 08
    0xDB, 0x10, 0xC9,                               // 2A STATUS: IN 10H; RET
];

#[test]
fn skipping_idle_time_changes_nothing_in_the_guest() {
    for seed in 0..30 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut skipping = machine_with(ECHO);
        (skipping.memory_mut()).write_bytes(0x80, &[0x21, 0, 0, 0, 1, 0, 2]);
        let mut plodding = skipping.clone();
        plodding.skips_idle_time = false;
        let mut skipped = 0;
        for _ in 0..40 {
            let pace = rng.choice([Pace::BaudRate, Pace::WhenRead]).unwrap();
            let keys = &b"abc"[..rng.usize(0..=3)];
            skipping.send(Cable::Console, keys, pace);
            plodding.send(Cable::Console, keys, pace);
            if rng.bool() {
                skipping.run(rng.u64(1..50_000));
            } else {
                skipped += (0..50).map(|_| skipping.step().skipped).sum::<u64>();
            }
            plodding.run(skipping.now() - plodding.now());
            assert_eq!(
                (skipping.cpu, skipping.now()),
                (plodding.cpu, plodding.now()),
                "seed {seed}"
            );
            let [one, other] = [&skipping, &plodding].map(|machine| machine.line(Cable::Console));
            assert_eq!(
                (one.output(), one.overruns),
                (other.output(), other.overruns)
            );
        }
        assert!(skipping.memory().bytes() == plodding.memory().bytes());
        assert!(skipped > 0 && skipping.memory().read(0x200) == 7);
    }
}

#[test]
fn a_loop_that_waits_for_a_key_is_idle_and_one_that_counts_is_not() {
    let mut waiting = machine_with(ECHO);
    assert_eq!(waiting.run(u64::MAX), Stop::Idle);
    assert!(waiting.line(Cable::Console).is_awaited());
    let mut counting = machine_with(&[0x21, 0x00, 0x02, 0x34, 0xAF, 0xC3, 0x03, 0x00]); // INR M; XRA A; JMP
    assert_eq!(counting.run(1_000_000), Stop::Limit);
}

#[test]
fn a_hang_names_its_port_and_its_cause() {
    let mut machine = machine_with(ECHO);
    machine.cpu.registers.pc = 8;
    assert_eq!(machine.run(u64::MAX), Stop::Idle);
    let hang = machine.hang();
    assert_eq!(hang.pc, 0x2A);
    assert!(
        (hang.describe("X"))
            .starts_with("waiting on port 10H at X; the 6850 was never initialised")
    );
}

#[test]
fn a_received_byte_interrupts_a_halt() {
    let mut machine = machine_with(&[0x3E, 0x03, 0xD3, 0x10, 0x3E, 0x95, 0xD3, 0x10, 0xFB, 0x76]);
    machine.memory_mut().write_bytes(0x38, &[0xDB, 0x11, 0x76]);
    assert_eq!(machine.run(100_000), Stop::Halted);
    machine.send(Cable::Console, b"k", Pace::WhenAwaited);
    assert_eq!(machine.run(100_000), Stop::Halted);
    assert_eq!(
        (machine.registers().a, machine.registers().pc),
        (b'k', 0x3B)
    );
    assert_eq!(machine.memory().read_word(0x0FFE), 0x0A);
}

#[test]
fn hooks_stop_a_run_and_a_call_comes_back() {
    let mut machine = machine_with(&[0x00, 0x32, 0x00, 0x02, 0x00, 0xC9]); // NOP; STA 200H; NOP; RET
    machine.cpu.registers.pc = 0x300;
    machine.record_writers(true);
    let mut watched = machine.clone();
    assert_eq!((machine.call(0, 100), machine.now()), (Stop::Returned, 31));
    assert_eq!(machine.writer_of(0x200), Some(1));
    watched.set_watch(0x200..=0x200, true);
    watched.set_breakpoint(5, true);
    assert_eq!(
        watched.call(0, 100),
        Stop::Watch {
            address: 0x200,
            pc: 1
        }
    );
    assert_eq!(
        (watched.run(100), watched.registers().pc),
        (Stop::Breakpoint, 5)
    );
}

#[test]
fn boards_cannot_share_a_port_or_take_unknown_settings() {
    let second = create("imsai-fif", &Settings::new()).unwrap();
    assert_eq!(machine_with(&[]).add_device(second), Err(0xFD));
    for (key, value) in [("prot", 1), ("port", 256)] {
        let error = create("imsai-fif", &Settings::new().with(key, value)).err();
        assert_eq!(error.unwrap().key, key);
    }
}
