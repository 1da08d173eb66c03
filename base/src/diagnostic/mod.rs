//! Errors, warnings and notes, with the source lines that they point at.

mod render;
mod report;
mod setting;
mod warning;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::text::printable;

pub use report::{Report, WARNINGS_SHOWN, warnings_are_denied};
pub use setting::Setting;
pub use warning::Warning;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Information, such as the dialect that was chosen.
    Note,
    /// The code is what the original gives, but probably not what was meant.
    Warning,
    /// The assembly failed.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A stretch of one source line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    file: Arc<str>,
    line: u32,
    start: usize,
    end: usize,
}

impl Span {
    #[doc(hidden)]
    pub fn new(file: Arc<str>, line: u32, bytes: Range<usize>) -> Self {
        let Range { start, end } = bytes;
        Self {
            file,
            line,
            start,
            end,
        }
    }

    /// The name that the source was given, or the one that its library was found under.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The bytes within the line, counted from 0.
    pub fn bytes(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// A place that a [`Diagnostic`] points at, and what it says there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) text: Vec<u8>,
    /// The line below, which is drawn when it alone parts two labels.
    pub(crate) following: Vec<u8>,
}

impl Label {
    /// Where it points.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// The character at which it starts, counted from 1.
    pub fn column(&self) -> usize {
        self.characters_before(self.span.start) + 1
    }

    /// The character after its end, counted from 1.
    pub fn end_column(&self) -> usize {
        self.characters_before(self.span.end) + 1
    }

    /// What it says, which may be nothing.
    pub fn message(&self) -> &str {
        &self.message
    }

    fn characters_before(&self, offset: usize) -> usize {
        let before = &self.text[..offset.min(self.text.len())];
        printable(before).chars().count()
    }

    #[doc(hidden)]
    pub fn saying(mut self, message: impl Into<String>) -> Self {
        self.message = message.into();
        self
    }
}

/// An error, a warning or a note. `Display` gives it on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    letter: Option<char>,
    number: Option<u8>,
    warning: Option<Warning>,
    message: String,
    labels: Vec<Label>,
    /// As they are shown, since `notes` lends them so.
    notes: Vec<String>,
    /// One for each of `notes`.
    details: Vec<NoteDetails>,
    /// The settings that were written into the message or a note as `Display` spells them.
    named: Vec<Setting>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NoteKind {
    Fact,
    Advice,
}

impl NoteKind {
    fn prefix(self) -> &'static str {
        match self {
            Self::Fact => "note: ",
            Self::Advice => "help: ",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct NoteDetails {
    kind: NoteKind,
    /// A setting that the note names, and where its spelling stands.
    setting: Option<(Setting, Range<usize>)>,
    /// The word that the note offers in place of the one that is pointed at.
    meant: Option<String>,
}

impl Diagnostic {
    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The letter that the original puts in the listing for this error.
    pub fn letter(&self) -> Option<char> {
        self.letter
    }

    /// The number that ASM-86 gives this error.
    pub fn number(&self) -> Option<u8> {
        self.number
    }

    /// Which warning it is.
    pub fn warning(&self) -> Option<Warning> {
        self.warning
    }

    /// The error's letter or number, or the warning's name.
    pub fn code(&self) -> Option<String> {
        let name = || self.warning.map(|warning| warning.name().to_owned());
        let number = || self.number.map(|number| number.to_string());
        self.letter.map(String::from).or_else(number).or_else(name)
    }

    /// One plain sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The places involved: the fault itself first, then others such as the chain of macro calls.
    /// There are none if the whole file is at fault.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Further lines, each starting with `help:` or `note:`.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Each thing that the user can do about it: the `help:` lines, without that word.
    pub fn advice(&self) -> impl Iterator<Item = &str> {
        (self.notes.iter().zip(&self.details))
            .filter(|(_, details)| details.kind == NoteKind::Advice)
            .map(|(note, details)| &note[details.kind.prefix().len()..])
    }

    /// Advice names a setting by its method, as in `.memory(48)`. This puts a front end's own words
    /// in that place. `words` gets a name and any value, such as `memory` and `48`, and gives `None`
    /// for a name that it does not know; a later version may add names.
    ///
    /// | Subject | Names |
    /// |---|---|
    /// | sources | `define`, `dialect`, `entry`, `include`, `raw-binary`, `rel-output`, `z80` |
    /// | linking | `crop`, `load`, `load-address`, `origins`, `search` |
    /// | machines | `autorun`, `bare`, `bios`, `cpm86-files`, `memory`, `no-proof`, `scratch`, `target` |
    /// | disks | `diskdefs`, `force`, `format`, `name-on-disk`, `truncate` |
    pub fn name_settings(self, words: impl Fn(&str, &str) -> Option<String>) -> Self {
        self.spelling(|setting| {
            let (name, value) = setting.name_and_value();
            words(name, &value).unwrap_or_else(|| setting.to_string())
        })
    }

    /// Draws it with its source lines and carets, in ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        render::draw(self, colour)
    }
}

/// How our crates make diagnostics.
#[doc(hidden)]
impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            letter: None,
            number: None,
            warning: None,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            details: Vec::new(),
            named: Vec::new(),
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub fn with_letter(mut self, letter: Option<char>) -> Self {
        self.letter = letter;
        self
    }

    pub fn with_number(mut self, number: u8) -> Self {
        self.number = Some(number);
        self
    }

    pub fn of_kind(mut self, warning: Warning) -> Self {
        (self.severity, self.warning) = (Severity::Warning, Some(warning));
        self
    }

    pub fn set_message(&mut self, message: String) {
        self.message = message;
    }

    pub fn label(mut self, label: impl Into<Option<Label>>) -> Self {
        self.labels.extend(label.into());
        self
    }

    pub fn labelled(mut self, labels: Vec<Label>) -> Self {
        self.labels.extend(labels);
        self
    }

    /// Puts `labels` before those that it has.
    pub fn labelled_first(mut self, labels: Vec<Label>) -> Self {
        self.labels.splice(..0, labels);
        self
    }

    pub fn help(self, advice: impl fmt::Display) -> Self {
        self.with_note(NoteKind::Advice, advice, None)
    }

    /// Asks "did you mean", if there is a word to offer.
    pub fn suggest(mut self, meant: Option<String>) -> Self {
        if let Some(word) = &meant {
            self = self.help(format!("did you mean `{word}`?"));
            self.details[self.notes.len() - 1].meant = meant;
        }
        self
    }

    /// The word that it has offered so.
    pub fn meant(&self) -> Option<&str> {
        self.details.iter().find_map(|note| note.meant.as_deref())
    }

    pub fn note(self, fact: impl fmt::Display) -> Self {
        self.with_note(NoteKind::Fact, fact, None)
    }

    /// Advice in which `{}` stands for a setting.
    pub fn help_with(self, advice: &str, setting: Setting) -> Self {
        self.with_note(NoteKind::Advice, advice, Some(setting))
    }

    /// A fact in which `{}` stands for a setting.
    pub fn note_with(self, fact: &str, setting: Setting) -> Self {
        self.with_note(NoteKind::Fact, fact, Some(setting))
    }

    /// Says that the message or a note holds this setting as `Display` spells it. That serves a
    /// message, and a note with more than one setting.
    pub fn naming(mut self, setting: Setting) -> Self {
        self.named.push(setting);
        self
    }

    /// Puts a fact before the other notes.
    pub fn note_first(self, fact: impl fmt::Display) -> Self {
        let mut noted = self.note(fact);
        noted.notes.rotate_right(1);
        noted.details.rotate_right(1);
        noted
    }

    pub fn without_labels(mut self) -> Self {
        self.labels.clear();
        self
    }

    pub fn without_notes(mut self) -> Self {
        (self.notes, self.details) = (Vec::new(), Vec::new());
        self
    }

    /// Spells each setting that a note names in the caller's own way.
    pub fn spelling(mut self, spell: impl Fn(&Setting) -> String) -> Self {
        for (note, details) in self.notes.iter_mut().zip(&mut self.details) {
            if let Some((setting, place)) = &mut details.setting {
                let spelled = spell(setting);
                note.replace_range(place.clone(), &spelled);
                place.end = place.start + spelled.len();
            }
        }
        for setting in std::mem::take(&mut self.named) {
            let (written, spelled) = (setting.to_string(), spell(&setting));
            for text in self.notes.iter_mut().chain([&mut self.message]) {
                *text = text.replace(&written, &spelled);
            }
        }
        self
    }

    fn with_note(
        mut self,
        kind: NoteKind,
        text: impl fmt::Display,
        setting: Option<Setting>,
    ) -> Self {
        let mut note = format!("{}{text}", kind.prefix());
        let setting = setting.map(|setting| {
            let start = note
                .rfind("{}")
                .expect("the text has a place for the setting");
            let spelled = setting.to_string();
            note.replace_range(start..start + 2, &spelled);
            (setting, start..start + spelled.len())
        });
        self.notes.push(note);
        let meant = None;
        self.details.push(NoteDetails {
            kind,
            setting,
            meant,
        });
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(label) = self.labels.first() {
            let file = printable(label.span.file.as_bytes());
            write!(f, "{file}:{}:{}: ", label.span.line, label.column())?;
        }
        write!(f, "{}", self.severity)?;
        if let Some(code) = self.code() {
            write!(f, "[{code}]")?;
        }
        write!(f, ": {}", printable(self.message.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_is_spelled_for_the_caller() {
        let error = Diagnostic::error("too large").note("help: only a fact");
        let error = error.help_with("try {} first", Setting::Memory(48));
        assert!(error.advice().eq(["try `.memory(48)` first"]));
        let error = error.spelling(|_| "--mem 48".into());
        assert_eq!(error.notes()[1], "help: try --mem 48 first");
    }
}
