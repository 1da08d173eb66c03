//! The libraries' advice, with the page's controls in place of methods and commands.

use std::cell::RefCell;

use asm80::Diagnostic;

/// The first that fits is taken. Advice to run a command that the page lacks stays as it is.
const COMMANDS: [(&str, &str); 6] = [
    (
        "`mkcpm targets NAME` lists its settings",
        "“Settings” lists them",
    ),
    ("; `mkcpm targets` lists them", ""),
    (
        "`mkcpm convert` with its format named gives",
        "choose its “Format” in “Open a disk”, where “Download…” as IMD then gives",
    ),
    ("`mkcpm convert`", "“Download…” in “Open a disk”"),
    ("`mkcpm check`", "“Open a disk”"),
    ("`mkcpm get`", "“Extract” in “Open a disk”"),
];

/// The diagnostic with its settings named, and its notes as they are to be shown.
pub fn in_pages_words(diagnostic: &Diagnostic) -> (Diagnostic, Vec<String>) {
    let controls = RefCell::new(Vec::new());
    let named = diagnostic.clone().name_settings(|setting, value| {
        let control = control_for(setting, value)?;
        controls.borrow_mut().push(control.clone());
        Some(control)
    });
    let controls = controls.into_inner();
    let reword = |note: &String| {
        let mut note = note.clone();
        // Several settings stand side by side, as flags would.
        for one in &controls {
            for next in &controls {
                note = note.replace(&format!("{one} {next}"), &format!("{one} with {next}"));
            }
        }
        for (command, part) in COMMANDS {
            note = note.replace(command, part);
        }
        note
    };
    let notes = named.notes().iter().map(reword).collect();
    (named, notes)
}

/// The page's control for a setting that advice names, or the command that has it.
fn control_for(setting: &str, value: &str) -> Option<String> {
    Some(match (setting, value) {
        ("dialect", "") => "the “Dialect” choice".into(),
        ("dialect", name) => format!("the dialect {}", name.to_uppercase()),
        ("define", "") => "a setting".into(),
        ("define", symbol) => format!("the setting {symbol}"),
        ("memory", size) => format!("{size}K of memory"),
        ("target", _) => "the “Machine” choice".into(),
        ("format", _) => "the “Format” choice".into(),
        ("z80", _) => "the Z80 as the “Processor”".into(),
        ("bios", _) => "“BIOS”".into(),
        ("bare", _) => "clearing “Our utilities”".into(),
        ("autorun", _) => "“Run at boot”".into(),
        ("cpm86-files", _) => "LOADER.CMD as “Loader” and CPM.SYS as “System”".into(),
        ("force", _) => "“Override protection”".into(),
        ("name-on-disk", _) => "renaming the file".into(),
        ("include", _) => "`asm80 -I`".into(),
        ("raw-binary", _) => "`asm80 --format bin`".into(),
        ("rel-output", _) => "the dialect RMAC".into(),
        ("no-proof", _) => "“Skip the proof”".into(),
        ("truncate", _) => "“Drop data that does not fit”".into(),
        ("diskdefs", _) => "`mkcpm --diskdefs`".into(),
        ("load", _) => "`emu80 --load`".into(),
        _ => return None,
    })
}
