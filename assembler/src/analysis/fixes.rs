//! The words that diagnostics offer in place of a misspelt one.

use std::ops::RangeInclusive;
use std::path::Path;

use super::cursor::Cursor;
use super::diagnostics::PlacedDiagnostic;
use super::navigation::spelling;
use super::workspace::{Places, Workspace};

/// A change that mends a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The diagnostic, whose range is the text to replace.
    pub mends: PlacedDiagnostic,
    /// What to write there.
    pub word: String,
}

impl Workspace {
    /// The "did you mean" of each diagnostic on `lines`, which are counted from 0.
    pub fn fixes(&self, path: impl AsRef<Path>, lines: RangeInclusive<u32>) -> Vec<Fix> {
        let path = path.as_ref();
        // Making a cursor assembles the file, so one serves them all.
        let mut shared = None;
        let fix = |mends: PlacedDiagnostic| {
            let meant = mends.diagnostic.meant()?;
            // A fault inside a library's macro shows at the call, where the word is not written.
            let fault = mends.diagnostic.labels().first()?.span();
            let cursor = shared.get_or_insert_with(|| Cursor::new(self, path, mends.range.start));
            cursor.move_to(mends.range.start);
            let is_that_word = cursor.is_in_this_file(fault) && cursor.word_range() == mends.range;
            let word = as_written(meant, cursor);
            is_that_word.then_some(Fix { mends, word })
        };
        (self.diagnostics(path).into_iter())
            .filter(|found| lines.contains(&found.range.start.line))
            .filter_map(fix)
            .collect()
    }
}

/// A symbol as its definition spells it, and another word in the case of the one at the cursor.
fn as_written(meant: &str, cursor: &Cursor) -> String {
    let name = cursor.language().canonical(meant);
    match cursor.all_symbols().find(|symbol| symbol.name == name) {
        Some(symbol) => spelling(
            symbol,
            cursor.language(),
            &mut Places::new(cursor.workspace),
        ),
        None if cursor.line[cursor.word.clone()].contains(char::is_uppercase) => meant.to_owned(),
        None => meant.to_ascii_lowercase(),
    }
}
