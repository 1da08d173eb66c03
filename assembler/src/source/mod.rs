pub(crate) fn line_at(text: &[u8], start: usize) -> (&[u8], usize) {
    let end = memchr::memchr2(b'\r', b'\n', &text[start..]).map_or(text.len(), |n| start + n);
    (&text[start..end], end)
}
