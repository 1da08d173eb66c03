//! Words of a command that is printed for the user to type.

use std::fmt::Display;

/// `word` as one argument for the host's shell. It is quoted only if it must be.
pub fn quoted(word: impl Display) -> String {
    let word = word.to_string();
    let is_plain = |character: char| {
        character.is_alphanumeric()
            || "+,-./:=@_".contains(character)
            || (cfg!(windows) && character == '\\')
    };
    // zsh expands a leading `=`.
    if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        word
    } else if cfg!(windows) {
        in_double_quotes(&word)
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// A program on Windows reads backslashes in pairs if a quote follows them, and only then.
fn in_double_quotes(word: &str) -> String {
    let doubled = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    let parts: Vec<_> = word.split('"').map(doubled).collect();
    format!("\"{}\"", parts.join("\"\""))
}

/// The same for a word that starts with a file's name, which must not be taken for a flag.
pub fn quoted_file(word: impl Display) -> String {
    match word.to_string() {
        word if word.starts_with('-') => quoted(format!("./{word}")),
        word => quoted(word),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backslash_does_not_take_away_a_closing_quote() {
        assert_eq!(in_double_quotes(r"C:\my disks\"), r#""C:\my disks\\""#);
        assert_eq!(in_double_quotes(r#"a\"b"#), r#""a\\""b""#);
    }
}
