//! `gencmd`, `lmcmd` and `gendef` beyond the recorded cases, and CMD files in `emu80`.

use crate::inputs::{
    HEX_END, SMALL_MODEL_CODE, elf, hex_record, omf, small_model_elf, small_model_omf,
};
use crate::support::Folder;

fn small_model_hex() -> String {
    hex_record(0x81, 0, SMALL_MODEL_CODE) + &hex_record(0x82, 0x100, b"ababab!$") + HEX_END
}

/// Makes NAME.CMD in the 8080 model.
fn write_program(folder: &Folder, name: &str, code: &[u8]) {
    folder.write(
        &format!("{name}.H86"),
        hex_record(0x81, 0x100, code) + HEX_END,
    );
    folder.run(&format!("gencmd {name} 8080")).succeeds();
}

#[test]
fn hex_omf_and_elf_give_the_same_program() {
    let folder = Folder::new();
    folder.write("H.H86", small_model_hex().to_lowercase());
    folder.write("O.L86", small_model_omf());
    folder.write("E.ELF", small_model_elf());
    let code = [b"\x00\x00\x00", SMALL_MODEL_CODE].concat();
    folder.write(
        "BARE",
        omf(&[(0x84, &code), (0x84, b"\x40\x00\x00ababab!$")]),
    );
    folder.run("gencmd H DATA[M30]").succeeds();
    folder.run("lmcmd O DATA[M30]").succeeds();
    folder.run("lmcmd BARE DATA[B30,M30]").succeeds();
    folder.run("gencmd E.ELF DATA[M30]").succeeds();
    for name in ["O.CMD", "BARE.CMD", "E.CMD"] {
        assert_eq!(folder.read(name), folder.read("H.CMD"), "{name}");
    }
    assert_eq!(folder.run("emu80 O.CMD").succeeds().stdout, "ababab!");
}

#[test]
fn bss_sets_the_minimum_and_the_header_is_explained() {
    let folder = Folder::new();
    folder.write("E.ELF", small_model_elf());
    folder.run("gencmd E.ELF CODE[A2000]").succeeds();
    (folder.run("gencmd --show E").succeeds())
        .prints("CODE   1     0001    2000  0001     none     0080-008F\n")
        .prints("DATA   2     0011    any   0030     none     0090-019F\n")
        .prints("small model");
}

#[test]
fn the_forms_of_the_manual_are_accepted() {
    let folder = Folder::new();
    folder.write("P.H86", small_model_hex());
    folder
        .run("gencmd P CODE[A400] DATA[M30] -o WANTED.CMD")
        .succeeds();
    for tail in ["P CODE [A400] DATA [M30]", "'p code[a400],data[m30]'"] {
        folder.run(&format!("gencmd {tail}")).succeeds();
        assert_eq!(folder.read("P.CMD"), folder.read("WANTED.CMD"), "{tail}");
    }
    folder
        .run("gencmd P HEAP[M1]")
        .exits(2)
        .says("HEAP is no keyword");
}

#[test]
fn a_group_may_fill_its_64k_but_not_load_over_itself() {
    let folder = Folder::new();
    let whole = hex_record(0, 0, &[1]) + &hex_record(0, 0xFFFF, &[2]);
    folder.write("P.H86", whole.clone() + HEX_END);
    folder.run("gencmd P").succeeds();
    assert_eq!(folder.read("P.CMD")[128 + 0xFFFF], 2);
    folder.write(
        "P.H86",
        whole + &hex_record(2, 0, &[0x10, 0]) + &hex_record(0, 0, &[3]),
    );
    folder
        .run("gencmd P")
        .exits(1)
        .says("P.H86:4: the CODE group passes 64K");
}

#[test]
fn a_module_or_an_executable_that_cannot_run_is_explained() {
    let folder = Folder::new();
    let mut damaged = small_model_omf();
    damaged[10] ^= 1;
    folder.write("SUM", damaged);
    folder.write("LOOSE", omf(&[(0x9C, &[])]));
    folder.write("HIGH", elf(&[(5, 0x804_8000, &[1], 1)]));
    folder.write("LOW", elf(&[(5, 0, &[1], 1), (6, 0, &[1], 1)]));
    folder
        .run("lmcmd SUM")
        .exits(1)
        .says("SUM: in the record at offset 0006H: bad checksum");
    folder.run("lmcmd LOOSE").exits(1).says("still relocatable");
    folder
        .run("gencmd HIGH")
        .exits(1)
        .says("outside the CODE group's 64K");
    folder
        .run("gencmd LOW")
        .succeeds()
        .says("the base page will overwrite DATA");
    folder
        .run("gencmd LOW 8080")
        .exits(1)
        .says("segments overlap");
}

#[test]
fn gendef_has_each_error_of_its_table() {
    let folder = Folder::new();
    for (line, name) in [
        ("diskdef 1,1,2X", "Convert"),
        ("diskdef 1 0", "Delimit"),
        ("diskdef 0,0", "Duplic"),
        ("diskdef 1,1,26,6,1024,243,64,64,2,0,0", "Extra"),
        (&"X".repeat(99), "Length"),
        ("diskdef 1,,26", "Missing"),
        ("diskdef 1,5", "No Disk"),
        ("drive", "No Stmt"),
        ("diskdef 1,one", "Numeric"),
        ("diskdef 1,1,26,6,512,243,64,64,2", "Range"),
        ("diskdef 1,1,26", "Too Few"),
        ("diskdef 1,'0", "Quote"),
        ("diskdef 1,1,26,6,1024,243,1024,64,2", "Alloc"),
    ] {
        folder.write(
            "D.DEF",
            format!("disks 2\ndiskdef 0,1,26,6,1024,243,64,64,2\n{line}\nendef"),
        );
        folder
            .run("gendef D")
            .exits(1)
            .says(&format!("({name})"))
            .says("D.DEF:3:");
    }
    folder.write("D.DEF", "disks 17");
    folder
        .run("gendef D")
        .exits(1)
        .says("(Bad Val)")
        .says("(Premature End-of-File)");
    assert!(!folder.has("D.LIB"));
}

#[test]
fn a_skew_of_0_is_no_skew() {
    let folder = Folder::new();
    for (name, skew) in [("ZERO", "0"), ("NONE", "")] {
        folder.write(
            &format!("{name}.DEF"),
            format!("disks 1\ndiskdef 0,1,26,{skew},1024,243,64,64,2\nendef"),
        );
        folder.run(&format!("gendef {name} $O")).succeeds();
    }
    assert_eq!(folder.text("ZERO.LIB"), folder.text("NONE.LIB"));
    assert!(folder.text("ZERO.LIB").contains("dpbase\tequ\toffset $"));
}

#[test]
fn a_program_writes_a_file_and_chains_to_another() {
    let folder = Folder::new();
    // Functions 22, 21 and 16 on the first name of the tail; then 47 on the second.
    let on_fcb = |function| [0xBA, 0x5C, 0, 0xB1, function, 0xCD, 0xE0];
    let chain = b"\xBA\x89\x00\xB1\x1A\xCD\xE0\xB1\x2F\xCD\xE0";
    write_program(
        &folder,
        "FIRST",
        &[&[22, 21, 16].map(on_fcb).concat()[..], chain].concat(),
    );
    write_program(&folder, "NEXT", b"\xB2!\xB1\x02\xCD\xE0\xCB");
    assert_eq!(
        folder.run("emu80 FIRST.CMD OUT.DAT NEXT").succeeds().stdout,
        "!"
    );
    assert!(folder.read("OUT.DAT").starts_with(b"\x0D OUT.DAT NEXT\0"));
}

#[test]
fn a_program_that_cannot_go_on_says_where_and_why() {
    let folder = Folder::new();
    for (code, said) in [
        (&b"\xCD\x21"[..], "interrupt 21H has no handler"),
        (b"\xF6\xF3", "a division overflows"),
        (b"\x60", ":0100, with opcode 60H, is not one of the 8086's"),
        (b"\xE4\x60", "uses port 60H"),
        (b"\xF4", "halts at"),
        (b"\xEB\xFE", "limit"),
    ] {
        write_program(&folder, "P", code);
        folder
            .run("emu80 --max-cycles 1000 P.CMD")
            .exits(1)
            .says(said);
    }
}
