//! Period terminals on a modern one: their screen codes become ANSI's, and ANSI's keys theirs.
//!
//! It takes bytes and gives bytes, so any front end can use it.

mod adm3a;
mod keys;
mod painter;
mod screen;
mod vt52;

pub use keys::Arrows;
pub use painter::Painter;
use screen::Screen;

const ESCAPE: u8 = 0x1B;

/// The terminal that a guest expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TerminalKind {
    /// Lear Siegler's ADM-3A, with what Kaypro and TeleVideo added.
    Adm3a,
    /// DEC's VT52, with what Heath's H19 added.
    Vt52,
}

/// Translates what a guest sends, which may come in any pieces.
#[derive(Clone, Debug)]
pub struct Terminal {
    kind: TerminalKind,
    screen: Screen,
    /// The bytes of an escape sequence that is not yet whole.
    sequence: Vec<u8>,
}

impl Terminal {
    /// The lines of a period screen.
    pub const ROWS: u16 = 24;

    /// One for a screen of `rows` lines. If those are more than [`Terminal::ROWS`], a guest that
    /// addresses the cursor scrolls only the upper ones.
    pub fn new(kind: TerminalKind, rows: u16) -> Self {
        Self {
            kind,
            screen: Screen::new(kind == TerminalKind::Adm3a, rows > Self::ROWS),
            sequence: Vec::new(),
        }
    }

    /// The ANSI for `bytes`. A code that the terminal does not have gives nothing.
    pub fn translate(&mut self, bytes: &[u8]) -> Vec<u8> {
        for byte in bytes {
            // Neither terminal looks at the parity bit, which WordStar leaves set.
            self.sequence.push(byte & 0x7F);
            let is_whole = match self.kind {
                TerminalKind::Adm3a => adm3a::obey(&self.sequence, &mut self.screen),
                TerminalKind::Vt52 => vt52::obey(&self.sequence, &mut self.screen),
            };
            if is_whole {
                self.sequence.clear();
            }
        }
        self.screen.take_output()
    }

    /// The ANSI that undoes each mode that has been set, for when the screen is handed back.
    pub fn restore(&mut self) -> Vec<u8> {
        self.screen.restore();
        self.screen.take_output()
    }
}
