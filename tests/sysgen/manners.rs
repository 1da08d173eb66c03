//! The BIOS checker: every entry comes back and leaves a program's memory alone, and a failure
//! whose cause lies elsewhere says where.

use crate::support::Ran;
use crate::{BUILD, edit, with_bios_cases};

#[track_caller]
fn build_with(old: &str, new: &str) -> Ran {
    let folder = with_bios_cases();
    edit(&folder, "GOOD.ASM", "MINE.ASM", old, new);
    folder.run(&format!("{BUILD} --bios MINE.ASM --bare"))
}

#[test]
fn a_variable_in_a_programs_memory_is_refused() {
    for (address, place) in [
        ("60H", "0060H (in page zero)"),
        ("2000H", "2000H (in the TPA)"),
        ("CCP+7F0H", "ABF0H (in the CCP)"),
    ] {
        build_with("MASK:\tDB\t1", &format!("MASK\tEQU\t{address}"))
            .exits(1)
            .says("SELDSK must leave a program's memory alone")
            .says(place)
            .says("STA     MASK");
    }
    build_with("CONST:\tIN", "CONST:\tSHLD\t3000H\n\tIN")
        .exits(1)
        .says("CONST must leave a program's memory alone, but writes to 3000H");
}

#[test]
fn a_variable_in_the_scratch_area_of_page_zero_is_sound() {
    let built = build_with("MASK:\tDB\t1", "MASK\tEQU\t40H").succeeds();
    assert_eq!(built.stderr, "");
}

#[test]
fn a_printer_routine_that_would_crash_is_refused() {
    for unmatched in ["POP", "PUSH"] {
        build_with("OUT\tAUXD\n", &format!("OUT\tAUXD\n\t{unmatched}\tH\n"))
            .exits(1)
            .says("LIST must return to its caller");
    }
}

#[test]
fn a_list_status_that_waits_is_refused() {
    build_with("LISTST:\tIN", "LISTST:\tJMP\tREADER\n\tIN")
        .exits(1)
        .says("LISTST does not return: waiting on port 05H");
}

#[test]
fn a_mute_console_is_explained() {
    build_with("0AEH,37H,0", "0AEH,33H,0")
        .exits(1)
        .says("the 8251's receiver is not enabled");
    with_bios_cases()
        .run(&format!("{BUILD} --bare -D IOINIT=95H"))
        .exits(1)
        .says("the text went to the machine's other serial port");
}

#[test]
fn a_sectran_that_needs_a_table_is_told_when_there_is_none() {
    build_with("0,1,26,6,", "0,1,26,0,")
        .exits(1)
        .says("SECTRAN must test for DE = 0");
}
