//! Each command still takes each released flag.

use std::collections::HashSet;

use crate::support::{Folder, cases};

/// Every command line that flags.txt stands for.
fn command_lines() -> Vec<String> {
    let (mut lines, mut command) = (Vec::new(), "");
    for row in include_str!("flags.txt").lines() {
        if let Some(heading) = row.strip_prefix('[') {
            command = heading.trim_end_matches(']');
            lines.push(command.to_owned());
        } else if row.starts_with('-') {
            let (flags, values) = row.split_once(' ').unwrap_or((row, ""));
            for flag in flags.split('|') {
                lines.extend((values.split('|')).map(|value| format!("{command} {flag} {value}")));
            }
        }
    }
    lines
}

/// The parser reads from left to right, so it reaches `--help` only if it knows the flag, and the
/// flag takes a value exactly if it did.
#[test]
fn every_released_flag_and_value_is_taken() {
    let (folder, mut tried) = (Folder::new(), HashSet::new());
    cases::each(command_lines(), |line| {
        folder.run(&format!("{line} --help")).succeeds();
        if let [command @ .., flag, value] = &line.split_whitespace().collect::<Vec<_>>()[..]
            && flag.starts_with("--")
            && tried.insert(format!("{command:?} {flag}"))
        {
            // A flag that no longer took its value would leave it to be read as a file's name.
            let command = command.join(" ");
            folder
                .run(&format!("{command} {flag}={value} --help"))
                .succeeds();
        }
    });
}

/// A flag is promised once it is documented, so flags.txt gets it in the same change.
#[test]
fn every_flag_in_a_commands_help_is_listed() {
    let (folder, lines) = (Folder::new(), command_lines());
    let is_listed = |wanted: String| {
        let mut rests = lines.iter().filter_map(|line| line.strip_prefix(&wanted));
        rests.any(|rest| rest.starts_with([' ', '=']))
    };
    cases::each(lines.iter().filter(|it| !it.contains(" -")), |command| {
        let help = folder.run(&format!("{command} -h")).succeeds().stdout;
        for row in help.lines() {
            let words = row.split([' ', ',', '[']).filter(|word| !word.is_empty());
            for flag in words.take_while(|word| word.starts_with('-')) {
                let is_claps = ["-h", "--help", "-V", "--version"].contains(&flag);
                assert!(is_claps || is_listed(format!("{command} {flag}")), "{flag}");
            }
        }
    });
}

#[test]
fn help_does_not_hide_a_faulty_flag() {
    let folder = Folder::new();
    for line in [
        "asm80 --nonesuch",
        "asm80 --format elf",
        "asm80 --no-prn=X",
        "mkcpm get -o",
    ] {
        folder.run(&format!("{line} --help")).exits(2);
    }
}
