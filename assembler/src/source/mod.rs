//! The text of a source and of its libraries, and places in it.

mod search;
mod stored;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use search::first_of;
pub(crate) use stored::has_unusual_byte;

use crate::{Label, Span};

/// A file, with the way it was stored set aside.
#[derive(Debug)]
pub(crate) struct Source<'a> {
    pub name: Arc<str>,
    pub text: Cow<'a, [u8]>,
    /// Whether any character is neither printable ASCII, a tab nor a line end.
    pub is_unusual: bool,
    /// Whether bytes above 7FH are UTF-8.
    pub is_utf_8: bool,
}

/// The start of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    /// 0 for the source, and upward for the libraries.
    pub file: u16,
    pub line: u32,
    pub offset: u32,
}

impl Place {
    pub fn top_of(file: u16) -> Self {
        Self {
            file,
            line: 1,
            offset: 0,
        }
    }
}

impl Source<'_> {
    pub fn line(&self, place: Place) -> &[u8] {
        line_at(&self.text, place.offset as usize).0
    }

    pub fn span(&self, place: Place, bytes: Range<usize>) -> Span {
        Span {
            file: self.name.clone(),
            line: place.line,
            start: bytes.start,
            end: bytes.end,
        }
    }

    pub fn label(&self, place: Place, bytes: Range<usize>) -> Label {
        let (text, next) = line_at(&self.text, place.offset as usize);
        let following = line_at(&self.text, next).0;
        let kept = |line: &[u8]| line[..line.len().min(crate::limits::LINE_BYTES)].to_vec();
        Label {
            span: self.span(place, bytes),
            message: String::new(),
            text: kept(text),
            following: kept(following),
        }
    }

    /// Points at a line without its comment and the blanks around it.
    pub fn statement_label(&self, place: Place) -> Label {
        self.label(place, statement_range(self.line(place)))
    }

    /// Finds a line by counting from the place of an earlier one.
    pub fn place_of_line(&self, line: u32, from: Place) -> Place {
        let next = |offset, _| line_at(&self.text, offset).1;
        let offset = (from.line..line).fold(from.offset as usize, next) as u32;
        Place {
            line,
            offset,
            ..from
        }
    }
}

/// The line that begins at `start`, and where the next begins. LF, CR and CR LF all end a line.
#[inline]
pub(crate) fn line_at(text: &[u8], start: usize) -> (&[u8], usize) {
    let rest = &text[start..];
    let Some(length) = first_of(*b"\r\n\n", rest) else {
        return (rest, text.len());
    };
    (
        &rest[..length],
        start + length + line_end_length(&rest[length..]),
    )
}

/// The length of the line end that `text` starts with.
#[inline]
pub(crate) fn line_end_length(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] => 2,
        // What comes of converting a file that was converted already.
        [b'\r', b'\r', b'\n', ..] => 3,
        _ => 1,
    }
}

pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\0' | FORM_FEED)
}

pub(crate) const FORM_FEED: u8 = 0x0C;

/// The first offset from `from` on that holds no blank.
#[inline]
pub(crate) fn skip_blanks(text: &[u8], from: usize) -> usize {
    let blanks = text[from..].iter().take_while(|&&byte| is_blank(byte));
    from + blanks.count()
}

#[inline]
pub(crate) fn is_name_part(byte: u8) -> bool {
    const NAME_PARTS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 0x80u8 {
            table[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'?' | b'@' | b'_' | b'$');
            byte += 1;
        }
        table
    };
    NAME_PARTS[usize::from(byte)]
}

/// The letters, digits and like characters that start at `from`.
pub(crate) fn word_at(text: &[u8], from: usize) -> &[u8] {
    let length = text[from..].iter().take_while(|&&b| is_name_part(b));
    &text[from..from + length.count()]
}

/// What stands before the comment, without the blanks around it.
pub(crate) fn statement_range(line: &[u8]) -> Range<usize> {
    let mut quoted = false;
    let comment = line.iter().position(|&byte| {
        quoted ^= byte == b'\'';
        byte == b';' && !quoted
    });
    let code = &line[..comment.unwrap_or(line.len())];
    let start = skip_blanks(code, 0);
    start..start.max(code.trim_ascii_end().len())
}

/// Where `wanted` stands in the statement on `line`, in any case and not as part of a longer name.
pub(crate) fn find_words(line: &[u8], wanted: &[u8]) -> Option<Range<usize>> {
    const SEARCHED: usize = 256;
    let line = &line[..line.len().min(SEARCHED)];
    let (&first, &last) = (wanted.first()?, wanted.last()?);
    let joins = |own: u8, other: Option<&u8>| {
        is_name_part(own) && other.is_some_and(|&other| is_name_part(other))
    };
    let code = &line[..statement_range(line).end];
    let mut windows = code.windows(wanted.len()).enumerate();
    let (start, _) = windows.find(|&(start, window)| {
        window.eq_ignore_ascii_case(wanted)
            && !joins(first, line[..start].last())
            && !joins(last, line.get(start + wanted.len()))
    })?;
    Some(start..start + wanted.len())
}
