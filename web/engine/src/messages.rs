//! Diagnostics and failures as the page shows them.

use asm80::{Diagnostic, Label};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::advice::in_pages_words;

/// An error, a warning or a note.
#[derive(Tsify, Serialize)]
pub struct Message {
    #[tsify(type = "\"error\" | \"warning\" | \"note\"")]
    severity: String,
    code: Option<String>,
    text: String,
    /// The fault itself first.
    places: Vec<Place>,
    /// Each starts with `help:` or `note:`.
    notes: Vec<String>,
    /// The whole of it as a command draws it, with source lines and carets.
    drawn: String,
}

/// A stretch of a source line. Lines and columns count from 1.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Place {
    file: String,
    line: u32,
    column: usize,
    end_column: usize,
    text: String,
}

impl From<&Diagnostic> for Message {
    fn from(diagnostic: &Diagnostic) -> Self {
        let (diagnostic, notes) = in_pages_words(diagnostic);
        Self {
            severity: diagnostic.severity().to_string(),
            code: diagnostic.code(),
            text: diagnostic.message().to_owned(),
            places: diagnostic.labels().iter().map(Place::from).collect(),
            notes,
            drawn: diagnostic.render(false),
        }
    }
}

impl From<&Label> for Place {
    fn from(label: &Label) -> Self {
        Self {
            file: label.span().file().to_owned(),
            line: label.span().line(),
            column: label.column(),
            end_column: label.end_column(),
            text: label.message().to_owned(),
        }
    }
}

pub fn messages<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<Message> {
    diagnostics.into_iter().map(Message::from).collect()
}

/// What an export throws. `src/engine/failure.ts` knows it by its `messages`.
#[derive(Tsify, Serialize)]
pub struct Failure {
    messages: Vec<Message>,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// An error that has no place.
    pub fn new(text: impl ToString) -> Self {
        let text = text.to_string();
        let message = Message {
            severity: "error".into(),
            code: None,
            drawn: format!("error: {text}\n"),
            text,
            places: Vec::new(),
            notes: Vec::new(),
        };
        let messages = vec![message];
        Self { messages }
    }

    pub fn of<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Self {
        let messages = messages(diagnostics);
        Self { messages }
    }
}

impl From<mkcpm::Error> for Failure {
    fn from(error: mkcpm::Error) -> Self {
        Self::of(&error.diagnostics())
    }
}

impl From<tsify::Error> for Failure {
    fn from(error: tsify::Error) -> Self {
        Self::new(error)
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        let object = failure.into_js();
        object.map_or_else(|error| error.into(), Into::into)
    }
}
