//! The language server in a target's folder.

use serde_json::json;

use crate::editor::Editor;
use crate::places;

fn copy_of(target: &str, flags: &[&str]) -> Editor {
    let editor = Editor::start(flags);
    let command = format!("mkcpm new mine --from {target}");
    editor.folder.run(&command).succeeds();
    editor
}

fn open_stored(editor: &mut Editor, name: &str) -> String {
    let text = editor.folder.text(name);
    editor.open(name, &text);
    text
}

#[test]
fn the_sources_that_mkcpm_new_writes_open_without_a_diagnostic() {
    for (target, names) in [
        ("imsai", ["BIOS.ASM", "BOOT.ASM", "FIF.LIB"]),
        ("sbc8612", ["BIOS.A86", "LOADER.A86", "CONSOLE.LIB"]),
    ] {
        let mut editor = copy_of(target, &[]);
        for name in names.map(|name| format!("mine/{name}")) {
            open_stored(&mut editor, &name);
            assert_eq!(json!(editor.diagnostics(&name)), json!([]), "{target}");
            editor.close(&name);
        }
        editor.leave();
    }
}

#[test]
fn a_source_gets_the_settings_and_the_libraries_of_its_target() {
    let mut editor = copy_of("imsai", &["-D", "CONDATA=42H"]);
    let source = "\tMACLIB\tLAYOUT\n\tMACLIB\tNUMBERS\n\tIN\tCONSTAT\n\tIN\tCONSTAX\n";
    editor.open("mine/TEST.ASM", source);
    let found = editor.diagnostics("mine/TEST.ASM");
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(found[0]["range"]["start"]["line"], 3);
    let hover = editor.ask("hover", "mine/TEST.ASM", (2, 6)).to_string();
    assert!(hover.contains("0043H"), "{hover}");

    // Neither library is in the folder, yet an editor can show both.
    for (line, name) in [(0, "LAYOUT.LIB"), (1, "NUMBERS.LIB")] {
        let found = editor.ask("definition", "mine/TEST.ASM", (line, 9));
        assert_eq!(places(&found), [format!("{name}:0:0")]);
        let path = found[0]["uri"].as_str().unwrap().strip_prefix("file://");
        let path = match cfg!(windows) {
            true => path.unwrap()[1..].replace("%3A", ":"),
            false => path.unwrap().to_owned(),
        };
        let copy = std::fs::read_to_string(path).unwrap();
        assert!(copy.contains("MACRO"), "{name}");
    }
    editor.leave();
}

#[test]
fn a_fault_in_the_description_is_the_only_one_shown() {
    let mut editor = copy_of("imsai", &[]);
    let description = editor.folder.text("mine/target.toml");
    let broken = description.replace("[memory]", "[memroy]");
    editor.folder.write("mine/target.toml", broken);
    open_stored(&mut editor, "mine/BIOS.ASM");
    let found = editor.diagnostics("mine/BIOS.ASM");
    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0]["message"].as_str().unwrap().contains("memroy"));
    let place = &found[0]["relatedInformation"][0]["location"]["uri"];
    assert_eq!(*place, editor.uri("mine/target.toml"));
    editor.leave();
}
