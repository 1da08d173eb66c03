//! Expands `*` and `?` in lists of the host's files, which no shell of Windows does.
//!
//! Names on a CP/M disk have wildcards too, and so only the parsed command line shows which words
//! are the host's.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use base::files::Files;
use clap::{Arg, ArgAction, ArgMatches, Command};
use wildmatch::WildMatch;

/// What the help calls the values that are the host's files.
const FILE_VALUES: [&str; 3] = ["FILE", "SOURCE", "TAIL"];

/// The command line `words`, which gave `matches`, with each pattern replaced by its files. One
/// that matches nothing stays, to be reported as a missing file.
pub fn expand(
    files: &dyn Files,
    words: &[OsString],
    command: &Command,
    matches: &ArgMatches,
) -> Vec<OsString> {
    let patterns = patterns(command, matches);
    let expand_word = |word: &OsString| -> Option<Vec<OsString>> {
        let word = word.to_str()?;
        let (flag, pattern) = match word.find('=').filter(|_| word.starts_with("--")) {
            Some(at) => word.split_at(at + 1),
            None => ("", word),
        };
        patterns.contains(&OsStr::new(pattern)).then_some(())?;
        let found = matching(files, Path::new(pattern));
        let as_word = |path: &PathBuf| {
            let is_like_flag = path.to_string_lossy().starts_with('-');
            let mut word = OsString::from(flag);
            word.push(Path::new(if is_like_flag { "." } else { "" }).join(path));
            word
        };
        (!found.is_empty()).then(|| found.iter().map(as_word).collect())
    };
    (words.iter())
        .flat_map(|word| expand_word(word).unwrap_or_else(|| vec![word.clone()]))
        .collect()
}

fn patterns<'a>(command: &Command, matches: &'a ArgMatches) -> Vec<&'a OsStr> {
    if let Some((name, matches)) = matches.subcommand()
        && let Some(command) = command.find_subcommand(name)
    {
        return patterns(command, matches);
    }
    (command.get_arguments().filter(|arg| lists_files(arg)))
        .filter_map(|arg| matches.get_raw(arg.get_id().as_str()))
        .flatten()
        // MAC's parameters, such as `$*M`, follow its sources.
        .filter(|word| has_wildcard(word) && !word.as_encoded_bytes().starts_with(b"$"))
        .collect()
}

fn lists_files(arg: &Arg) -> bool {
    let takes_several = (arg.get_num_args()).is_some_and(|count| count.max_values() > 1)
        || (arg.is_positional() && matches!(arg.get_action(), ArgAction::Append));
    let names = arg.get_value_names().unwrap_or_default();
    takes_several && (names.iter()).any(|name| FILE_VALUES.contains(&name.as_str()))
}

fn has_wildcard(text: &OsStr) -> bool {
    (text.as_encoded_bytes().iter()).any(|byte| b"*?".contains(byte))
}

fn matching(files: &dyn Files, pattern: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for part in pattern.components() {
        match part {
            Component::Normal(name) if has_wildcard(name) => {
                let name = name.to_string_lossy();
                let inside = |folder: &PathBuf| matching_in(files, folder, &name);
                found = found.iter().flat_map(inside).collect();
            }
            _ => found.iter_mut().for_each(|path| path.push(part)),
        }
    }
    found.retain(|path| !files.is_folder(path) && !is_missing(files, path));
    found
}

/// A file that is there and cannot be read is not left out in silence.
fn is_missing(files: &dyn Files, path: &Path) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound};
    (files.metadata(path)).is_err_and(|error| [NotFound, NotADirectory].contains(&error.kind()))
}

/// They are in the order of their names, whatever order the file system keeps.
fn matching_in(files: &dyn Files, folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let wanted = WildMatch::new_case_insensitive(pattern);
    let mut names = files.list(folder).unwrap_or_default();
    names.retain(|name| {
        let name = name.to_string_lossy();
        // As in DIR, `*.*` and `*.` match a name that has no extension.
        let is_match =
            wanted.matches(&name) || (!name.contains('.') && wanted.matches(&format!("{name}.")));
        is_match && (!name.starts_with('.') || pattern.starts_with('.'))
    });
    names.sort_by_cached_key(|name| name.to_ascii_uppercase());
    names.iter().map(|name| folder.join(name)).collect()
}

#[cfg(test)]
mod tests {
    use base::files::MemoryFiles;

    use super::*;

    fn expanded(line: &str) -> String {
        let files = MemoryFiles::new();
        for name in "b.com C.COM A.COM .H.COM -X.HEX README $X.SYM S/D.COM T/D.COM".split(' ') {
            files.insert(name, "");
        }
        let list = |id, name| Arg::new(id).value_name(name).num_args(1..);
        let command = Command::new("mkcpm")
            .arg(list("add", "FILE").long("add"))
            .arg(Arg::new("output").value_name("FILE").short('o'))
            .subcommand(Command::new("put").arg(list("files", "FILE")))
            .subcommand(Command::new("get").arg(list("names", "NAME")));
        let words = Vec::from_iter(["mkcpm"].into_iter().chain(line.split(' ')).map(Into::into));
        let matches = command.clone().get_matches_from(&words);
        let words = expand(&files, &words, &command, &matches)[1..].join(" ".as_ref());
        words.to_string_lossy().replace('\\', "/")
    }

    #[test]
    fn only_lists_of_the_hosts_files_are_expanded() {
        for (line, wanted) in [
            ("put *.Com", "put A.COM b.com C.COM"),
            ("put R*.* ?/D.*", "put README S/D.COM T/D.COM"),
            ("put */D.COM *.HEX", "put S/D.COM T/D.COM ./-X.HEX"),
            ("put *.", "put README"),
            ("--add=?/*", "--add=S/D.COM --add=T/D.COM"),
            ("--add A.* -o C.*", "--add A.COM -o C.*"),
            ("put *.ASM $*M", "put *.ASM $*M"),
            ("get *.*", "get *.*"),
        ] {
            assert_eq!(expanded(line), wanted);
        }
    }
}
