//! The text of an assembler source, and places in it.

mod listed;
mod stored;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub use listed::ListingEntry;
pub use stored::{Comments, has_unusual_byte};

use crate::diagnostic::{Label, Span};
use crate::text::line_at;

/// The largest source, and the most that its libraries may hold together.
pub const SOURCE_BYTES: usize = 32 << 20;

/// The longest line, before or after its parameters are replaced.
pub const LINE_BYTES: usize = 32 << 10;

/// A file, with the way it was stored set aside.
#[derive(Debug)]
pub struct Source<'a> {
    /// What messages call it.
    pub name: Arc<str>,
    /// Its text.
    pub text: Cow<'a, [u8]>,
    /// Whether any character is neither printable ASCII, a tab nor a line end.
    pub is_unusual: bool,
    /// Whether bytes above 7FH are UTF-8.
    pub is_utf_8: bool,
}

/// The start of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// 0 for the source, and upward for the libraries.
    pub file: u16,
    /// Counted from 1.
    pub line: u32,
    /// Where the line starts in the text.
    pub offset: u32,
}

impl Place {
    /// The first line of a file.
    pub fn top_of(file: u16) -> Self {
        Self {
            file,
            line: 1,
            offset: 0,
        }
    }
}

impl Source<'_> {
    /// The line at `place`, without its end.
    #[inline]
    pub fn line(&self, place: Place) -> &[u8] {
        line_at(&self.text, place.offset as usize).0
    }

    /// Some bytes of the line at `place`.
    pub fn span(&self, place: Place, bytes: Range<usize>) -> Span {
        Span::new(self.name.clone(), place.line, bytes)
    }

    /// Points at some bytes of the line at `place`.
    pub fn label(&self, place: Place, bytes: Range<usize>) -> Label {
        let (text, next) = line_at(&self.text, place.offset as usize);
        let following = line_at(&self.text, next).0;
        let kept = |line: &[u8]| line[..line.len().min(LINE_BYTES)].to_vec();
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

/// Whether a byte only separates words.
#[inline]
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\0' | FORM_FEED)
}

/// It starts a new page, and is a blank to the assemblers.
pub const FORM_FEED: u8 = 0x0C;

/// The first offset from `from` on that holds no blank.
#[inline]
pub fn skip_blanks(text: &[u8], from: usize) -> usize {
    let blanks = text[from..].iter().take_while(|&&byte| is_blank(byte));
    from + blanks.count()
}

/// Whether a byte can stand in a name.
#[inline]
pub fn is_name_part(byte: u8) -> bool {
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
#[inline]
pub fn word_at(text: &[u8], from: usize) -> &[u8] {
    let length = text[from..].iter().take_while(|&&b| is_name_part(b));
    &text[from..from + length.count()]
}

/// What stands before the comment, without the blanks around it.
pub fn statement_range(line: &[u8]) -> Range<usize> {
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
pub fn find_words(line: &[u8], wanted: &[u8]) -> Option<Range<usize>> {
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

/// Points at the bytes `range` of any text file, as far as they lie on one line.
pub fn label_in_text(file: &str, text: &str, range: Range<usize>) -> Label {
    let before = &text.as_bytes()[..range.start.min(text.len())];
    let offset = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
    let place = Place {
        file: 0,
        line: memchr::memchr_iter(b'\n', before).count() as u32 + 1,
        offset: offset as u32,
    };
    let source = Source {
        name: file.into(),
        text: text.as_bytes().into(),
        is_unusual: true,
        is_utf_8: true,
    };
    let column = |at: usize| (at.max(before.len()) - offset).min(source.line(place).len());
    source.label(place, column(before.len())..column(range.end))
}

/// Points at the statement on a line of assembler source, given as it is stored.
pub fn label_at_line(file: &str, source: &[u8], line: u32) -> Option<Label> {
    let source = Source::new(file, source.into()).ok()?;
    Some(source.statement_label(source.place_of_line(line.max(1), Place::top_of(0))))
}
