//! Programs that run with a host folder as their disk.

use crate::support::Folder;
use crate::{ECHO, Running, STARS, assemble, folder_with};

#[test]
fn a_program_runs_from_each_kind_of_file_and_only_its_bytes_are_printed() {
    let folder = folder_with("STARS", STARS);
    folder.write("STARS.HEX", assemble(STARS).hex());
    for name in ["STARS.COM", "stars", "STARS.HEX", "stars.asm"] {
        let ran = folder.run(&format!("emu80 {name}")).succeeds();
        assert_eq!((&*ran.stdout, &*ran.stderr), ("***", ""), "{name}");
    }
}

#[test]
fn arguments_become_the_command_tail() {
    let source = "\tORG 100H\n\tLHLD 80H\n\tMVI H,0\n\tLXI D,81H\n\tDAD D\n\tMVI M,'$'\n\tMVI C,9\n\tJMP 5\n";
    let ran = folder_with("TAIL", source).run("emu80 TAIL.COM b:x.txt --max-cycles 1000 -- -y");
    assert_eq!(ran.succeeds().stdout, " B:X.TXT -Y");
}

#[test]
fn a_prl_file_runs_at_any_page() {
    // LDA of its own address's high byte; MOV E,A; MVI C,2; JMP 5
    let code = [0x3A, 0x02, 0x01, 0x5F, 0x0E, 0x02, 0xC3, 0x05, 0x00];
    let mut file = vec![0; 256];
    file[1] = code.len() as u8;
    file.extend(code.into_iter().chain([0b0010_0000, 0]));
    let folder = Folder::new();
    folder.write("PAGE.PRL", file);
    assert_eq!(folder.run("emu80 PAGE.PRL").succeeds().stdout, "\x01");
    assert_eq!(
        folder.run("emu80 PAGE.PRL --page 41").succeeds().stdout,
        "A"
    );
    folder
        .run("emu80 PAGE.PRL --page F8")
        .exits(1)
        .says("past the start of the BDOS");
    folder.run("emu80 PAGE.PRL --page 0").exits(2);
}

#[test]
fn keys_come_from_a_pipe_or_from_run() {
    let folder = folder_with("ECHO", ECHO);
    assert_eq!(
        folder
            .run_with_input("emu80 ECHO", b"ab.c")
            .succeeds()
            .stdout,
        "ab."
    );
    assert_eq!(
        folder.run("emu80 ECHO --run a --run .").succeeds().stdout,
        "a\r."
    );
    (folder.run_with_input("emu80 ECHO", b"ab").exits(1))
        .says("the input has ended, but the program waits for a key at 0102H");
}

#[test]
fn a_program_that_polls_gets_its_keys_and_does_not_outlive_them() {
    let source = "\tORG 100H\nPOLL:\tMVI C,11\n\tCALL 5\n\tORA A\n\tJZ POLL\n\tMVI C,1\n\tJMP 5\n";
    let folder = folder_with("POLL", source);
    assert_eq!(
        folder.run_with_input("emu80 POLL", b"k").succeeds().stdout,
        "k"
    );
    assert_eq!(folder.run("emu80 POLL --run k").succeeds().stdout, "k");
    folder
        .run("emu80 POLL")
        .exits(1)
        .says("the input has ended");
}

#[test]
fn a_wait_for_a_key_may_time_out() {
    let source = "\tORG 100H\n\tLXI H,0\nPOLL:\tPUSH H\n\tMVI C,11\n\tCALL 5\n\tPOP H\n\tDCX H\n\
        \tMOV A,H\n\tORA L\n\tJNZ POLL\n\tRET\n";
    folder_with("PAUSE", source).run("emu80 PAUSE").succeeds();
}

#[test]
fn a_program_that_never_ends_is_stopped_and_placed() {
    let folder = folder_with("COUNT", "\tORG 100H\nAGAIN:\tINX H\n\tJMP AGAIN\n");
    (folder.run("emu80 COUNT.COM --max-cycles 1500").exits(1))
        .says("after 1500 cycles the CPU is running at 0100H");
    folder
        .run("emu80 COUNT.ASM --max-cycles 1505")
        .exits(1)
        .says("COUNT.ASM:3")
        .says("JMP AGAIN");
    folder.write("SPIN.COM", [0xC3, 0x00, 0x01]);
    folder.run("emu80 SPIN").exits(1).says("endless loop");
    folder.write("HALT.COM", [0x00, 0x76]);
    folder.run("emu80 HALT").exits(1).says("halted at 0101H");
}

#[test]
fn what_cannot_be_run_is_refused() {
    let folder = folder_with("STARS", STARS);
    folder.write("HUGE.COM", vec![0; 0xF000]);
    folder.write("EMPTY.COM", []);
    folder.write("BAD.ASM", "\tORG 100H\n\tJMP NOWHERE\n");
    folder.run("emu80 HUGE").exits(1).says("would end at F0FFH");
    folder.run("emu80 EMPTY").exits(1).says("no code");
    folder.run("emu80 BAD.ASM").exits(1).says("NOWHERE");
    folder.run("emu80 NOPE").exits(1).says("cannot find NOPE");
    folder.run("emu80 STARS --mem 48").exits(2).says("--mem");
    folder.run("emu80").exits(2);
}

#[test]
fn the_printer_appends_to_a_file_but_never_to_an_input() {
    let folder = folder_with("LIST", "\tORG 100H\n\tMVI C,5\n\tMVI E,'p'\n\tJMP 5\n");
    folder.write("paper.txt", "old ");
    folder.run("emu80 LIST --printer paper.txt").succeeds();
    assert_eq!(folder.text("paper.txt"), "old p");
    folder
        .run("emu80 LIST --printer LIST.COM")
        .exits(1)
        .says("both an input and an output");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let source = "\tORG 100H\nAGAIN:\tMVI C,2\n\tMVI E,'y'\n\tCALL 5\n\tJMP AGAIN\n";
    let folder = folder_with("YES", source);
    let mut running = Running::start(&folder, "YES");
    running.expect(b"yy");
    running.0.stdout = None;
    assert!(running.0.wait().unwrap().success());
}

#[test]
fn a_cmd_file_runs_on_the_8086() {
    let mut file = vec![0; 128 + 0x100];
    file[..7].copy_from_slice(&[1, 0x11, 0, 0, 0, 0x11, 0]);
    // MOV CL,1; INT 224; XOR CX,CX; XOR DX,DX; INT 224
    file.extend([
        0xB1, 0x01, 0xCD, 0xE0, 0x31, 0xC9, 0x31, 0xD2, 0xCD, 0xE0, 0, 0, 0, 0, 0, 0,
    ]);
    let folder = Folder::new();
    folder.write("KEY.CMD", file);
    assert_eq!(
        folder.run_with_input("emu80 KEY", b"k").succeeds().stdout,
        "k"
    );
    folder.run("emu80 KEY.CMD").exits(1).says("waits for a key");
    folder.run("emu80 KEY.CMD --start 100").exits(2);
}

#[cfg(unix)]
#[test]
fn a_huge_listing_costs_little_memory_or_is_refused() {
    let folder = Folder::new();
    folder.write("P.COM", [0xC9]);
    let run = |flags| {
        folder.run(&format!(
            "sh -c 'ulimit -v 262144; exec emu80 --trace {flags} P.COM'"
        ))
    };
    folder.write("P.PRN", vec![b'\n'; 8 << 20]);
    run("").succeeds();
    folder.write("P.PRN", vec![b'\n'; 17 << 20]);
    run("").succeeds().says("so it is not used");
    run("--symbols P.PRN")
        .exits(1)
        .says("P.PRN is larger than 16 MiB");
}

#[test]
fn the_flags_for_sources_and_targets_are_the_other_commands() {
    let folder = Folder::new();
    let library = "PUT\tMACRO\n\tMVI C,2\n\tMVI E,WHAT\n\tCALL 5\n\tENDM\n";
    folder.write("lib/PUT.LIB", library);
    folder.write("X.ASM", "\tMACLIB PUT\n\tORG 100H\nGO:\tPUT\n\tHLT\n");
    folder.run("emu80 X.ASM -D WHAT=33").exits(1).says("-I");
    let ran = folder.run("emu80 X.ASM -I lib --define WHAT=33");
    ran.prints("!").says("halted at X.ASM:4");
    folder.run("asm80 X.ASM -I lib -D WHAT=33").succeeds();
    let line = "emu80 -t imsai --load X.HEX --symbols X.ASM --include lib -D WHAT=33 -x quit";
    folder.run(line).succeeds().prints("X.ASM:3: GO:");
}
