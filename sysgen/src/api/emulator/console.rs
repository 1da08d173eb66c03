//! The guest's console, on an ANSI terminal.

use emu80::internal::{self, Cable, Painter, TerminalKind};

use super::Guest;
use crate::run::pace_of;

/// A video board draws its own.
const HIDE_CURSOR: &[u8] = b"\x1B[?25l";

/// The terminal that a guest expects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terminal {
    /// The same as the front end's, so nothing is translated.
    #[default]
    Ansi,
    /// Lear Siegler's ADM-3A, with what Kaypro and TeleVideo added.
    Adm3a,
    /// DEC's VT52, with what Heath's H19 added.
    Vt52,
}

#[derive(Default)]
pub(super) struct Console {
    translator: Option<(TerminalKind, internal::Terminal)>,
    /// From when a video board first shows something.
    painter: Option<Painter>,
    /// What undoes the modes of an earlier terminal.
    unsent: Vec<u8>,
}

impl Guest {
    /// Chooses how output and keys are translated from now on.
    pub fn set_terminal(&mut self, terminal: Terminal) {
        let kind = match terminal {
            Terminal::Ansi => None,
            Terminal::Adm3a => Some(TerminalKind::Adm3a),
            Terminal::Vt52 => Some(TerminalKind::Vt52),
        };
        let console = &mut self.console;
        if let Some((_, old)) = &mut console.translator {
            console.unsent.extend(old.restore());
        }
        let rows = internal::Terminal::ROWS;
        console.translator = kind.map(|kind| (kind, internal::Terminal::new(kind, rows)));
    }

    /// Types what an ANSI terminal has sent. One key is there at once, as a break must be. More are
    /// a paste, and each is held back until the guest waits for it.
    pub fn type_keys(&mut self, keys: &[u8]) {
        self.record_program();
        let translated = (self.console.translator.as_ref()).map(|each| each.0.translate_keys(keys));
        (self.debugger).press_keys(translated.as_deref().unwrap_or(keys), pace_of(keys));
    }

    /// Hands over the console's output, as UTF-8 for an ANSI terminal of 24 lines of 80. A video
    /// board's picture is drawn on that too. What goes to a printer or a punch is dropped.
    pub fn take_output(&mut self) -> Vec<u8> {
        let (machine, console) = (&mut self.debugger.session.machine, &mut self.console);
        let [mut sent, ..] = [Cable::Console, Cable::Printer, Cable::Tape]
            .map(|cable| machine.line_mut(cable).take_output());
        // A period terminal ignores the top bit.
        sent.iter_mut().for_each(|byte| *byte &= 0x7F);
        let mut output = std::mem::take(&mut console.unsent);
        output.extend(match (machine.screen(), &mut console.translator) {
            (Some(screen), _) => {
                let painter = console.painter.get_or_insert_default();
                match painter.update(screen, || internal::Terminal::ROWS) {
                    codes if codes.is_empty() => Vec::new(),
                    codes => [HIDE_CURSOR, codes.as_bytes()].concat(),
                }
            }
            (None, Some((_, translator))) => translator.translate(&sent),
            (None, None) => sent,
        });
        output
    }
}
