//! Runs each `console` block. The rules are in the book's page on the code.

use crate::support::{self, Folder};
use crate::{Page, pages};

/// Programs that a transcript may use besides ours; a page that needs a missing one is skipped.
const OUTSIDE_TOOLS: [&str; 6] = ["nasm", "ld", "cpmls", "cpmcp", "dsktrans", "srec_cat"];

/// A page shows that a command fails as a user would find it out.
const SHOW_STATUS: &str = "$ echo $?";

#[test]
fn transcripts_are_true() {
    let failures: Vec<String> = (pages().iter())
        .filter_map(|page| Some(format!("{}: {}", page.path.display(), replay(page).err()?)))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

fn replay(page: &Page) -> Result<(), String> {
    let mut folder = Folder::new();
    folder.copy("samples");
    for (info, lines) in page.parts() {
        if let Some((_, name)) = info.and_then(|info| info.split_once(",file=")) {
            folder.write(name, lines.join("\n") + "\n");
        } else if info == Some("console") {
            let continues = |next: &str| !next.starts_with("$ ") || next == SHOW_STATUS;
            for step in lines.chunk_by(|_, next| continues(next)) {
                let command =
                    (step[0].strip_prefix("$ ")).ok_or("a transcript starts with `$ `")?;
                let program = command.split(' ').next().unwrap();
                if OUTSIDE_TOOLS.contains(&program) && !support::have(program) {
                    return Ok(());
                }
                match command.strip_prefix("cd ") {
                    Some(name) => folder.enter(name),
                    None => check(&folder, command, &step[1..])?,
                }
            }
        }
    }
    Ok(())
}

fn check(folder: &Folder, command: &str, expected: &[&str]) -> Result<(), String> {
    let ran = folder.run(command);
    let status = match ran.status {
        Some(0) => String::new(),
        other => format!("{SHOW_STATUS}\n{}", other.unwrap_or(-1)),
    };
    let texts = [ran.stdout, ran.stderr, status].map(|text| text.replace('\r', ""));
    let actual: Vec<&str> = texts.iter().flat_map(|text| text.lines()).collect();
    let status_is_shown = match expected {
        [.., SHOW_STATUS, status] => status.parse().ok() == ran.status,
        _ => ran.status == Some(0),
    };
    if status_is_shown && lines_match(&significant(expected), &significant(&actual)) {
        return Ok(());
    }
    let (expected, actual) = (expected.join("\n"), actual.join("\n"));
    Err(format!(
        "$ {command}\n-- the page has:\n{expected}\n-- it prints:\n{actual}"
    ))
}

/// Blank lines and trailing blanks do not show on a page.
fn significant<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let trimmed = lines.iter().map(|line| line.trim_end());
    trimmed.filter(|line| !line.is_empty()).collect()
}

fn lines_match(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        (["...", rest @ ..], _) => {
            (0..=actual.len()).any(|skip| lines_match(rest, &actual[skip..]))
        }
        ([pattern, rest @ ..], [line, more @ ..]) => {
            let with_slashes = || line_matches(pattern, &line.replace('\\', "/"));
            (line_matches(pattern, line) || (cfg!(windows) && with_slashes()))
                && lines_match(rest, more)
        }
        _ => expected.is_empty() && actual.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return pattern == line;
    };
    line.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).any(|skip| {
            tail.get(skip..)
                .is_some_and(|tail| line_matches(rest, tail))
        })
    })
}

#[test]
fn wildcards_match_only_what_they_stand_for() {
    assert!(lines_match(&["a", "...", "d...f"], &["a", "b", "c", "def"]));
    assert!(!lines_match(&["a", "...", "d...f"], &["a", "b", "deg"]));
    assert!(!lines_match(&["a"], &["a", "b"]));
}
