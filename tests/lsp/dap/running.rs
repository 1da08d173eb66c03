//! Steps, breakpoints, restarts and the console.

use serde_json::json;

use super::editor::{Editor, each};
use super::{SUM_8080, SUMS, folder_with};
#[cfg(target_os = "linux")]
use crate::support::Folder;

#[test]
fn it_steps_both_ways_on_each_processor() {
    for (name, source, _) in SUMS {
        let mut editor = Editor::at_entry(name, source);
        assert!(editor.request("stepOut", json!({})).is_err());
        let lines = ["next", "stepIn", "next"].map(|step| editor.line_after(step));
        assert_eq!(lines, [3, 11, 12], "{name}");
        let frames = editor.frames();
        assert_eq!(each(&frames, "name"), json!(["ADDUP+3", "AGAIN"]));
        let path = frames[1]["source"]["path"].as_str().unwrap();
        assert_eq!(std::fs::read_to_string(path).unwrap(), source);

        let steps = ["stepOut", "next", "next", "next", "stepBack", "stepBack"];
        assert_eq!(
            steps.map(|step| editor.line_after(step)),
            [4, 5, 3, 4, 3, 5]
        );
        assert_eq!(editor.value("TOTAL"), "03H (3)");
        assert_eq!(editor.line_after("reverseContinue"), 2);
        editor.ask("continue", json!({}));
        assert_eq!(editor.event("exited")["exitCode"], 0);
        assert_eq!(editor.shown.matches("done").count(), 1);
        editor.event("terminated");
        editor.leave();
    }
}

#[test]
fn a_step_by_instruction_stays_within_a_line() {
    let mut editor = Editor::at_entry(
        "A.ASM",
        "\tORG 100H\n\tNOP ! CALL X ! CALL X\n\tRET\nX:\tRET\n",
    );
    let steps = ["next", "next", "stepIn", "stepBack"].map(|step| {
        editor.ask(step, json!({ "granularity": "instruction" }));
        editor.event("stopped");
        editor.frames()[0]["instructionPointerReference"].clone()
    });
    assert_eq!(steps, ["0x0101", "0x0104", "0x0108", "0x0104"]);
}

#[test]
fn breakpoints_have_conditions_and_counts() {
    for (name, source, counter) in SUMS {
        let mut editor = Editor::at_entry(name, source);
        let asked = json!([
            { "line": 10, "condition": format!("{counter} == 1") },
            { "line": 4, "hitCondition": "2" },
            { "line": 17 },
            { "line": 5, "condition": "NOWHERE" },
            { "line": 5, "hitCondition": "%2" },
        ]);
        let set = editor.set_breakpoints(name, asked.clone());
        assert_eq!(
            each(set.as_array().unwrap(), "verified"),
            json!([true, true, false, false, false])
        );
        assert_eq!(set[0]["line"], 11);
        assert!(set[3]["message"].as_str().unwrap().contains("NOWHERE"));

        // Sending the list again must not restart the count.
        let lines = ["next", "next"].map(|step| editor.line_after(step));
        assert_eq!(lines, [3, 4]);
        editor.set_breakpoints(name, asked);
        assert_eq!(
            editor.stop_after("continue")["hitBreakpointIds"][0],
            set[1]["id"]
        );
        assert_eq!(editor.value(counter), "02H (2)");
        assert_eq!(editor.line_after("continue"), 11);
        assert_eq!(editor.value("TOTAL"), "05H (5)");

        editor.set_breakpoints(name, json!([]));
        editor.ask(
            "setFunctionBreakpoints",
            json!({ "breakpoints": [{ "name": "again" }] }),
        );
        assert_eq!(
            editor.stop_after("reverseContinue")["reason"],
            "function breakpoint"
        );
        let here = editor.frames()[0]["instructionPointerReference"].clone();
        let next = json!({ "instructionReference": here, "offset": 3 });
        editor.ask(
            "setInstructionBreakpoints",
            json!({ "breakpoints": [next] }),
        );
        assert_eq!(
            editor.stop_after("continue")["reason"],
            "instruction breakpoint"
        );
        assert_eq!(editor.frames()[0]["line"], 4);
    }
}

#[test]
fn a_restart_assembles_again_and_moves_the_breakpoints() {
    let mut editor = Editor::launch(
        folder_with("SUM", SUM_8080),
        json!({ "program": "SUM.ASM" }),
    );
    editor.set_breakpoints("SUM.ASM", json!([{ "line": 2 }]));
    assert_eq!(
        editor.stop_after("configurationDone")["reason"],
        "breakpoint"
    );
    let watched = editor.ask("dataBreakpointInfo", json!({ "name": "TOTAL" }));
    editor.ask("setDataBreakpoints", json!({ "breakpoints": [watched] }));

    let changed = SUM_8080.replace("START:\tMVI\tB,3", "\nSTART:\tMVI\tB,7 ! NOP");
    editor.folder.write("SUM.ASM", &changed);
    let set = editor.set_breakpoints("SUM.ASM", json!([{ "line": 4 }]));
    assert!(set[0]["message"].as_str().unwrap().contains("has changed"));
    editor.ask("restart", json!({}));
    assert_eq!(editor.event("breakpoint")["breakpoint"]["line"], 4);
    editor.event("stopped");
    assert_eq!(editor.stop_after("continue")["reason"], "data breakpoint");
    assert_eq!(editor.value("TOTAL"), "07H (7)");

    editor
        .folder
        .write("SUM.ASM", changed.replace("NOP", "JMP LOST"));
    assert!(
        editor
            .request("restart", json!({}))
            .unwrap_err()
            .starts_with("SUM.ASM:3: ")
    );
    editor.event("terminated");
}

#[test]
fn an_endless_loop_is_paused_or_reported() {
    let source = "\tORG 100H\nSPIN:\tINX H ! MOV A,H ! ORA L ! JNZ SPIN ! INX D ! JMP SPIN\nSTUCK:\tJMP STUCK\n";
    let mut editor = Editor::at_entry("A.ASM", source);
    editor.ask("continue", json!({}));
    assert!(editor.request("next", json!({})).is_err());
    assert_eq!(editor.stop_after("pause")["reason"], "pause");
    assert_eq!(editor.frames()[0]["line"], 2);

    let registers = editor.scope("Registers");
    editor.ask(
        "setVariable",
        json!({ "variablesReference": registers, "name": "PC", "value": "STUCK" }),
    );
    let stop = editor.stop_after("continue");
    assert!(
        stop["text"].as_str().unwrap().contains("endless loop"),
        "{stop}"
    );
}

#[test]
fn a_finding_of_the_check_is_an_exception() {
    let folder = folder_with(
        "BUG",
        "\tORG 100H\n\tCALL X\n\tRET\nX:\tPUSH B\n\tRET\n\tEND\n",
    );
    let mut editor = Editor::launch(folder, json!({ "program": "BUG.COM", "check": true }));
    assert_eq!(
        editor.stop_after("configurationDone")["reason"],
        "exception"
    );
    assert_eq!(each(&editor.frames(), "line"), json!([5, 2]));
    let info = editor.ask("exceptionInfo", json!({ "threadId": 1 }));
    assert!(
        info["details"]["stackTrace"]
            .as_str()
            .unwrap()
            .contains("PUSH"),
        "{info}"
    );
    assert_eq!(editor.line_after("stepBack"), 4);
}

#[test]
fn the_console_works_both_ways() {
    const ECHO: &str = "\tORG 100H\nNEXT:\tMVI C,1 ! CALL 5 ! CPI '.' ! JNZ NEXT ! RET\n";
    for (console, shown) in [("debugConsole", "ab\ncd."), ("terminal", "\x1Bcab\r\ncd.")] {
        let keys = json!({ "program": "ECHO.COM", "console": console, "run": ["ab"] });
        let mut editor = Editor::launch(folder_with("ECHO", ECHO), keys);
        editor.ask("configurationDone", json!({}));
        editor.expect("ab");
        editor.ask("keys", json!({ "text": "\nc" }));
        editor.type_line("d.");
        editor.event("exited");
        assert_eq!(editor.shown, shown);
    }
}

/// Linux counts the time that a process has run, and that must stand still.
#[cfg(target_os = "linux")]
#[test]
fn a_guest_that_waits_for_a_key_lets_the_adapter_sleep() {
    let mut editor = Editor::launch(Folder::new(), json!({ "target": "imsai" }));
    editor.ask("configurationDone", json!({}));
    editor.expect("A>");
    editor.event("continued");
    let path = format!("/proc/{}/schedstat", editor.adapter.id());
    let state = format!("/proc/{}/stat", editor.adapter.id());
    let rests = || {
        let before = std::fs::read(&path).ok();
        std::thread::sleep(std::time::Duration::from_millis(150));
        std::fs::read(&path).ok() == before
            && std::fs::read_to_string(&state).unwrap().contains(") S ")
    };
    assert!(
        std::iter::repeat_with(rests)
            .take(100)
            .any(|has_rested| has_rested)
    );
}

#[test]
fn z80_code_on_an_8080_draws_a_warning() {
    let folder = folder_with("Z", "\tORG 100H\n\tDB 0D9H\n");
    let mut editor = Editor::launch(folder, json!({ "program": "Z.COM" }));
    editor.ask("configurationDone", json!({}));
    editor.expect("--cpu z80");
}
