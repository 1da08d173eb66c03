//! LASM's `LINK`, and `INCBIN` and `ASSERT`. The originals take these words for labels, so they are
//! directives only without `--dialect`, and only where what follows could not follow a label.

use std::ops::Range;

use base::diagnostic::{Diagnostic, Setting};
use base::source::{is_blank, skip_blanks, word_at};
use base::text::printable;

use super::library;
use super::operands::Operands;
use crate::emitter::Emitter;
use crate::fault;
use crate::input::LibraryCache;
use crate::scanner::{Kind, Scanner};
use crate::symbols::SymbolId;

#[derive(Clone, Copy)]
pub(crate) enum Addition {
    Assert,
    Incbin,
    Link,
}

impl Addition {
    /// The directive that the current token, which is the name `id`, is here.
    #[inline]
    pub fn at(scanner: &Scanner, id: SymbolId) -> Option<Self> {
        let addition = match scanner.symbols()[id].key {
            key if key.is(b"ASSERT") => Self::Assert,
            key if key.is(b"INCBIN") => Self::Incbin,
            key if key.is(b"LINK") => Self::Link,
            _ => return None,
        };
        (scanner.rules().lenient && !can_follow_label(scanner)).then_some(addition)
    }
}

#[cold]
fn can_follow_label(scanner: &Scanner) -> bool {
    let rest = scanner.rest();
    let mut at = skip_blanks(rest, 0);
    if rest[at] == b':' {
        return true;
    }
    // A number passes for a line number.
    while rest[at].is_ascii_digit() {
        at = skip_blanks(rest, at + word_at(rest, at).len());
    }
    let symbols = scanner.symbols();
    let is_operation = symbols.find(word_at(rest, at)).is_some_and(|id| {
        symbols[id].calls_macro || symbols[id].keyword.is_some_and(|word| word.is_operation())
    });
    is_operation || matches!(rest[at], b'\n' | b';' | b'!')
}

/// Unlike `IF`, it tests the whole value.
pub(crate) fn assert(scanner: &mut Scanner, operands: &mut Operands) {
    if operands.read(scanner).word == 0 {
        operands.fail(scanner, fault::ASSERTION);
    }
}

/// `INCBIN FILE`, with the bytes to skip and the bytes to take if they are given.
pub(crate) fn include_binary(
    scanner: &mut Scanner,
    operands: &mut Operands,
    emitter: &mut Emitter,
    libraries: &mut LibraryCache,
) {
    let (name, range) = read_file_name(scanner);
    let Some(bytes) = found(scanner, libraries.load_binary(&name), &name, range.clone()) else {
        return;
    };
    let mut part = &bytes[..];
    for is_length in [false, true] {
        if scanner.kind() == Kind::COMMA {
            let count = operands.read_decisive(scanner).word;
            match part.split_at_checked(count.into()) {
                Some((first, rest)) => part = if is_length { first } else { rest },
                None => operands.fail(scanner, fault::PAST_BINARY),
            }
        }
    }
    if part.len() > 0x1_0000 {
        return scanner.fail_at(range, fault::LARGE_BINARY);
    }
    scanner.count_extra_tokens(part.len());
    part.iter().for_each(|&byte| emitter.byte(scanner, byte));
}

/// `LINK FILE` goes on in `FILE.ASM`, and never comes back.
pub(crate) fn link(scanner: &mut Scanner, libraries: &mut LibraryCache) {
    let (mut name, range) = read_file_name(scanner);
    if scanner.input().is_in_library() || scanner.input().is_expanding() {
        return scanner.fail_at(range, fault::NESTED_LINK);
    } else if !name.contains('.') {
        name += ".ASM";
    }
    let Some(file) = found(scanner, libraries.load_file(&name), &name, range.clone()) else {
        return;
    };
    let is_known = scanner.is_pass_two() && scanner.input().number_of(&file).is_some();
    if (is_known || library::has_room(scanner, &file)) && !scanner.input_mut().link_to(file) {
        let error =
            Diagnostic::error("this file has been linked to already, so the chain has no end");
        scanner.report(|reporter, context| reporter.stop(context, range, error));
    }
}

/// The name, in quotes or not, in upper case and without a drive. Scans the token after it.
fn read_file_name(scanner: &mut Scanner) -> (String, Range<usize>) {
    let text = scanner.line().text();
    let start = skip_blanks(text, scanner.cursor());
    let quote = text.get(start).filter(|first| b"'\"".contains(first));
    let first = start + usize::from(quote.is_some());
    let is_part = |byte: &&u8| match quote {
        Some(quote) => *byte != quote,
        None => !is_blank(**byte) && !b",;!".contains(byte),
    };
    let last = first + text[first..].iter().take_while(is_part).count();
    let name = String::from_utf8_lossy(&text[first..last]).to_ascii_uppercase();
    let end = text.len().min(last + usize::from(quote.is_some()));
    scanner.move_cursor_to(end);
    scanner.scan();
    let name = base::files::without_drive(&name);
    (name.to_owned(), start..end)
}

/// Stops the assembly unless there is a file.
fn found<T>(
    scanner: &mut Scanner,
    file: Result<Option<T>, Box<Diagnostic>>,
    name: &str,
    range: Range<usize>,
) -> Option<T> {
    let error = match file {
        Ok(Some(file)) => return Some(file),
        Ok(None) => Diagnostic::error(format!("cannot find {}", printable(name.as_bytes())))
            .note_with(
                "it is looked for beside the source, then in each {} folder",
                Setting::Include,
            ),
        Err(error) => *error,
    };
    scanner.report(|reporter, context| reporter.stop(context, range, error));
    scanner.skip_statement();
    None
}
