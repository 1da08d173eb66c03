//! What the command lines of all commands have in common.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::exit;

use base::files::HostFiles;
use clap::{Arg, ArgAction, Parser, value_parser};
use clap_complete::Shell;

use super::wildcards;
use crate::report;

/// Reads the command line, with `--completions` and `--manual` added to the command's own flags.
pub fn parse<T: Parser>() -> T {
    read(cfg!(windows))
}

/// The same for a command whose words may be a guest's, so that no wildcard is the host's.
pub fn parse_literally<T: Parser>() -> T {
    read(false)
}

fn read<T: Parser>(expands_wildcards: bool) -> T {
    let mut command = T::command()
        .arg(
            Arg::new("completions")
                .long("completions")
                .value_name("SHELL")
                .value_parser(value_parser!(Shell))
                .exclusive(true)
                .help("Print a completion script for a shell"),
        )
        .arg(
            Arg::new("manual")
                .long("manual")
                .action(ArgAction::SetTrue)
                .exclusive(true)
                .help("Print the manual page, in roff"),
        );
    let words = Vec::from_iter(std::env::args_os());
    if cfg!(windows) && has_single_quotes(&words) {
        report::warning("cmd.exe passes single quotes on; use double ones to quote an argument");
    }
    let mut matches = command.get_matches_mut();
    if expands_wildcards {
        let expanded = wildcards::expand(&HostFiles, &words, &command, &matches);
        matches = (command.try_get_matches_from_mut(expanded)).unwrap_or_else(|error| error.exit());
    }
    let mut text = Vec::new();
    if let Some(&shell) = matches.get_one::<Shell>("completions") {
        let name = command.get_name().to_owned();
        clap_complete::generate(shell, &mut command, name, &mut text);
    } else if matches.get_flag("manual") {
        super::manual::render(command, &mut text).expect("writing to memory cannot fail");
    } else {
        return T::from_arg_matches(&matches)
            .unwrap_or_else(|error| error.format(&mut command).exit());
    }
    exit(
        report::print(text)
            .map_or_else(|failure| failure.show(), |()| 0)
            .into(),
    )
}

/// The examples in the help have them, as other shells want.
fn has_single_quotes(words: &[OsString]) -> bool {
    let words = words.iter().map(|word| word.as_encoded_bytes());
    (words.skip_while(|word| !word.starts_with(b"'"))).any(|word| word.ends_with(b"'"))
}

/// A count or a value: decimal, or hex as `0F800H`, `0xF800` or `$F800`.
pub fn number(text: &str) -> Result<u32, String> {
    digits(text, 10).ok_or_else(|| "expected a number, such as 48, 0F800H or 0xF800".to_owned())
}

/// An address, which is hex even without a mark, as in DDT.
pub fn address(text: &str) -> Result<u16, String> {
    digits(text, 16)
        .and_then(|value| u16::try_from(value).ok())
        .ok_or_else(|| "expected a hex address from 0 to FFFF".to_owned())
}

fn digits(text: &str, unmarked_radix: u32) -> Option<u32> {
    let text = text.to_ascii_uppercase();
    let hex = (text.strip_prefix("0X"))
        .or_else(|| text.strip_prefix('$'))
        .or_else(|| text.strip_suffix('H'));
    match hex {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => u32::from_str_radix(&text, unmarked_radix).ok(),
    }
}

/// `-D NAME=VALUE`. `TRUE` and a bare `NAME` are 0FFFFH, and a negative value wraps to 16 bits.
pub fn definition(text: &str) -> Result<(String, u16), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "TRUE"));
    let (name, value) = (name.trim(), value.trim());
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || "?@_$".contains(c);
    if name.is_empty()
        || name.starts_with(|c: char| c.is_ascii_digit() || c == '$')
        || !name.chars().all(is_name_part)
    {
        return Err("expected NAME=VALUE, where the name starts with a letter".to_owned());
    }
    let value = match value.to_ascii_uppercase().as_str() {
        "TRUE" => "0FFFFH",
        "FALSE" => "0",
        _ => value,
    };
    let magnitude = value.strip_prefix('-');
    let word = u16::try_from(number(magnitude.unwrap_or(value))?)
        .map_err(|_| "the value does not fit in 16 bits".to_owned())?;
    let word = magnitude.map_or(word, |_| word.wrapping_neg());
    Ok((name.to_ascii_uppercase(), word))
}

/// A file name, with the load address of a raw image if it is written `FILE@ADDRESS`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileAt {
    pub path: PathBuf,
    pub address: Option<u16>,
}

/// Reads `FILE` or `FILE@ADDRESS`. An `@` that no address follows is part of the name.
pub fn file_at(text: &str) -> Result<FileAt, String> {
    let (path, address) = match text.rsplit_once('@') {
        Some((path, tail)) if !path.is_empty() && digits(tail, 16).is_some() => {
            (path, Some(address(tail)?))
        }
        _ => (text, None),
    };
    let path = path.into();
    Ok(FileAt { path, address })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_take_each_spelling_of_a_number() {
        for (text, value) in [
            ("a=48", 48),
            ("A=0f8h", 0xF8),
            ("A=0xF8", 0xF8),
            ("A=-1", 0xFFFF),
            ("A", 0xFFFF),
            ("A=false", 0),
        ] {
            assert_eq!(definition(text), Ok(("A".to_owned(), value)), "{text}");
        }
        for text in ["=1", "1A=1", "A=", "A=65536", "A=F8", "A B=1"] {
            assert!(definition(text).is_err(), "{text}");
        }
    }

    #[test]
    fn an_at_sign_starts_an_address_only_before_hex_digits() {
        assert_eq!(file_at("ROM.BIN@F800").unwrap().address, Some(0xF800));
        assert_eq!(file_at("me@home.bin").unwrap().address, None);
        assert!(file_at("ROM.BIN@10000").is_err());
    }
}
