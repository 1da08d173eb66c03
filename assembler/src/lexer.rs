//! Cuts a line into shapes. What a name means is the symbol table's business, since MAC reads
//! `M$V$I` as `MVI` and `JMP` as a value.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\x00]+")]
pub(crate) enum Shape {
    #[regex(br"[A-Za-z][A-Za-z0-9]*", priority = 5)]
    PlainName,
    /// A name with a character that some dialect refuses or ignores.
    #[regex(br"[A-Za-z?@_][A-Za-z0-9?@_$]*", priority = 4)]
    MarkedName,
    #[regex(br"[0-9][0-9A-Fa-f$]*[HhOoQq]?", priority = 4)]
    Number,
    #[regex(br"'([^'\r\n]|'')*'", priority = 4)]
    String,
    #[regex(br"'([^'\r\n]|'')*", priority = 3)]
    OpenString,
    #[token(b";")]
    Comment,
    #[regex(br"[\r\n]", priority = 2)]
    EndOfLine,
    #[regex(br"[^ \t\x00]", priority = 0)]
    Mark,
}

/// The first shape in `line` from `from` on, with its start and end. The line ends in LF.
#[inline]
pub(crate) fn next_shape(line: &[u8], from: usize) -> (Shape, usize, usize) {
    let mut lexer = Shape::lexer(&line[from..]);
    let shape = lexer.next().and_then(Result::ok);
    let span = lexer.span();
    let shape = shape.unwrap_or(Shape::EndOfLine);
    (shape, from + span.start, from + span.end)
}

pub(crate) struct Number {
    pub value: u16,
    pub radix: u8,
    pub overflows: bool,
    pub has_bad_digit: bool,
}

/// Reads a [`Shape::Number`].
#[inline]
pub(crate) fn number(mut text: &[u8]) -> Number {
    while let [rest @ .., b'$'] = text {
        text = rest;
    }
    let (radix, digits) = match text {
        [digits @ .., b'H' | b'h'] => (16, digits),
        [digits @ .., b'O' | b'o' | b'Q' | b'q'] => (8, digits),
        [digits @ .., b'B' | b'b'] => (2, digits),
        [digits @ .., b'D' | b'd'] => (10, digits),
        _ => (10, text),
    };
    let (mut value, mut carries, mut has_bad_digit) = (0u32, 0, false);
    for digit in digits.iter().filter_map(|&c| char::from(c).to_digit(16)) {
        has_bad_digit |= digit >= u32::from(radix);
        value = (value & 0xFFFF) * u32::from(radix) + digit;
        carries |= value >> 16;
    }
    Number {
        value: value as u16,
        radix,
        overflows: carries != 0,
        has_bad_digit,
    }
}

/// The characters of a string, given with its quotes.
pub(crate) fn unquote(string: &[u8], characters: &mut Vec<u8>) {
    characters.clear();
    let mut rest = &string[1..];
    while let Some(quote) = rest.iter().position(|&byte| byte == b'\'') {
        characters.extend_from_slice(&rest[..quote]);
        if rest.get(quote + 1) != Some(&b'\'') {
            return;
        }
        characters.push(b'\'');
        rest = &rest[quote + 2..];
    }
    characters.extend_from_slice(rest);
}
