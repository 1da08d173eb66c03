//! `INCLUDE`, `MACLIB` and `INCBIN`.

use std::ops::Range;
use std::rc::Rc;

use base::diagnostic::Diagnostic;

use crate::m80::faults;
use crate::m80::pass::Pass;

impl Pass<'_, '_> {
    /// The name in upper case and without a drive, since the search folders stand for all drives.
    fn file_name(&mut self) -> Option<(String, Range<usize>)> {
        let (first, start, mut name) = (self.line.next(), self.line.at, Vec::new());
        if matches!(first, b'\'' | b'"') && self.rules.is_relaxed {
            self.line.string(|byte| name.push(byte));
        } else {
            let is_part = |byte: &&u8| !b" \t;,".contains(byte);
            name.extend(self.line.rest().iter().take_while(is_part));
            self.line.at += name.len();
            name.retain(|byte| !b"&\0".contains(byte));
        }
        let name = String::from_utf8_lossy(&name).to_ascii_uppercase();
        let name = base::files::without_drive(&name);
        if name.is_empty() {
            self.line.fault_here(faults::EXPECTED_NAME);
        }
        (!name.is_empty()).then(|| (name.to_owned(), start..self.line.at))
    }

    pub(super) fn include(&mut self, is_library: bool) {
        let Some((name, range)) = self.file_name() else {
            return;
        };
        if self.reader.is_including() && !self.rules.is_relaxed {
            return self.line.fault(faults::NESTED_INCLUDE, range);
        }
        let (stem, extensions) = match name.split_once('.') {
            Some((stem, extension)) => (stem, vec![extension]),
            None if is_library && self.rules.is_relaxed => (&*name, vec!["LIB", "MAC", "Z80", ""]),
            None if is_library && name == "Z80" => (&*name, vec!["MAC", "LIB"]),
            None if !self.rules.is_relaxed => (&*name, vec!["MAC"]),
            None => (&*name, vec!["Z80", "MAC", "LIB", "ASM", "INC", ""]),
        };
        // CP/M keeps eight characters of a name.
        let stems = std::iter::once(stem).chain(stem.get(..8));
        let join = |stem, extension| {
            format!("{stem}.{extension}")
                .trim_end_matches('.')
                .to_owned()
        };
        let mut names = stems.flat_map(|stem| extensions.iter().map(move |own| join(stem, own)));
        let found = names.find_map(|name| self.libraries.load_file(&name).transpose());
        // Our DISKDEF.LIB reports its errors in a way that M80 would take for data.
        match found.or_else(|| (is_library && stem == "Z80").then(|| self.libraries.load(stem))) {
            Some(Ok(file)) => {
                self.listing.entry.is_included = true;
                if let Err(limit) = self.reader.include(file) {
                    self.stop_at_limit(limit);
                }
            }
            Some(Err(error)) => self.stop(*error, range),
            None => self.stop(missing(&join(stem, &extensions[0])), range),
        }
    }

    /// `INCBIN FILE`, with the bytes to skip and the bytes to take if they are given.
    pub(super) fn include_binary(&mut self) {
        let Some(bytes) = self
            .file_name()
            .and_then(|(name, range)| self.binary(name, range))
        else {
            return;
        };
        let mut part = Some(&bytes[..]);
        for is_length in [false, true] {
            if self.line.take(b',') {
                let count = self.early_expression();
                let halves = part
                    .unwrap_or_default()
                    .split_at_checked(self.absolute(&count).into());
                part = halves.map(|(first, rest)| if is_length { first } else { rest });
                if part.is_none() {
                    self.line.fault(faults::BAD_PART, count.range);
                }
            }
        }
        self.listing.show_address(self.object.here());
        match part.unwrap_or_default() {
            part if part.len() > 0x1_0000 => self.line.fault_in_statement(faults::LARGE_FILE),
            part => part.iter().for_each(|&byte| self.emit_unlisted(byte)),
        }
    }

    fn binary(&mut self, name: String, range: Range<usize>) -> Option<Rc<[u8]>> {
        match self.libraries.load_binary(&name) {
            Ok(Some(bytes)) => return Some(bytes),
            Ok(None) => self.stop(missing(&name), range),
            Err(error) => self.stop(*error, range),
        }
        None
    }
}

fn missing(name: &str) -> Diagnostic {
    let name = base::text::printable(name.as_bytes());
    Diagnostic::error(format!("cannot find {name}")).with_letter(Some('V'))
}
