//! The dependency file, in the syntax of GNU make.

use std::path::{Path, PathBuf};

use crate::files::with_slashes;

/// The side of a rule's colon. Each has special characters of its own.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

/// Each library also gets an empty rule, so that make goes on after one is deleted.
pub fn rules(target: &Path, source: &Path, libraries: &[PathBuf]) -> String {
    let mut text = escaped(target, Side::Target) + ":";
    for input in [source]
        .into_iter()
        .chain(libraries.iter().map(|path| &**path))
    {
        text += &format!(" {}", escaped(input, Side::Prerequisite));
    }
    text.push('\n');
    for library in libraries {
        text += &format!("{}:\n", escaped(library, Side::Target));
    }
    text
}

fn escaped(path: &Path, side: Side) -> String {
    let mut text = String::new();
    for character in with_slashes(path).chars() {
        let backslashes = text.len() - text.trim_end_matches('\\').len();
        let takes_backslash = match character {
            ' ' | '#' | ';' | '*' | '?' | '[' => true,
            ':' => cfg!(not(windows)),
            '%' => side == Side::Target,
            '|' => side == Side::Prerequisite,
            _ => false,
        };
        if takes_backslash {
            // Backslashes count in pairs only before such a character.
            text += &"\\".repeat(backslashes);
        }
        match character {
            '$' => text += "$$",
            // make looks for these before it expands a line, and for `;` once more afterwards.
            '=' => text += "$(strip =)",
            '&' => text += "$(strip &)",
            ';' => text += r"$(strip \;)",
            // These cannot be written in a target, so a wildcard stands for them.
            '\r' | '\n' | '\t' => text.push('?'),
            _ if takes_backslash => text.extend(['\\', character]),
            _ => text.push(character),
        }
    }
    text
}
