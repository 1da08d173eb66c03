//! Draws a video board's screen at the top of the user's terminal.

use std::fmt::Write;

use crate::bus::{Glyph, Screen};

const CLEAR: &str = "\x1b[2J";
const NORMAL: &str = "\x1b[m";
const INVERSE: &str = "\x1b[7m";

/// Sends only the rows that have changed.
#[derive(Default)]
pub struct Painter {
    shown: Screen,
    /// A line for under the screen, if the terminal has room.
    caption: String,
}

impl Painter {
    /// One that has drawn nothing yet.
    pub fn new(caption: String) -> Self {
        let shown = Screen::default();
        Self { shown, caption }
    }

    /// What brings a terminal up to date, whose height `rows` gives. It leaves the terminal's own cursor
    /// under the screen and its modes as they were, so nothing needs undoing however the run ends.
    pub fn update(&mut self, screen: Screen, rows: impl FnOnce() -> u16) -> String {
        let mut codes = String::new();
        if screen == self.shown {
            return codes;
        }
        let size = |screen: &Screen| (screen.rows.len(), screen.rows.first().map(Vec::len));
        if size(&screen) != size(&self.shown) {
            codes += CLEAR;
            self.shown = Screen::default();
        }
        for (number, row) in screen.rows.iter().enumerate() {
            if self.shown.rows.get(number) != Some(row) {
                go_to_row(number, &mut codes);
                draw(row, &mut codes);
            }
        }
        go_to_row(screen.rows.len(), &mut codes);
        if usize::from(rows()) > screen.rows.len() {
            codes += &self.caption;
        }
        self.shown = screen;
        codes
    }
}

fn go_to_row(row: usize, codes: &mut String) {
    let _ = write!(codes, "\x1b[{}H", row + 1);
}

fn draw(row: &[Glyph], codes: &mut String) {
    for run in row.chunk_by(|left, right| left.is_inverse == right.is_inverse) {
        let text = run.iter().map(|glyph| glyph.character);
        match run[0].is_inverse {
            true => *codes += &format!("{INVERSE}{}{NORMAL}", String::from_iter(text)),
            false => codes.extend(text),
        }
    }
}
