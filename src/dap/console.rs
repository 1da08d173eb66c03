//! The guest's console, and the adapter's own messages.

use base::Error;
use base::diagnostic::{Diagnostic, Severity};
use emu80::internal::{Cable, Debugger, Terminal, TerminalKind};
use mkcpm::run::pace_of;
use serde::Deserialize;
use serde_json::{Value, json};

use super::transport::Outbox;
use super::{Editor, Session};
use crate::report;

const RESET_TERMINAL: &str = "\x1Bc";

/// Where the guest's output is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    /// As plain text in `output` events, which every editor shows.
    #[default]
    DebugConsole,
    /// With its control characters in `screen` events, which an extension must feed to a terminal.
    Terminal,
}

pub struct Console {
    kind: Kind,
    /// What the guest expects, and the translator of its screen codes.
    terminal: Option<(TerminalKind, Terminal)>,
}

#[derive(Deserialize)]
pub struct Keys {
    text: String,
}

impl Console {
    pub fn open(kind: Kind, terminal: Option<TerminalKind>, outbox: &mut Outbox) -> Self {
        if kind == Kind::Terminal {
            // This also opens the terminal, for a program that reads before it writes.
            outbox.event("screen", json!({ "text": RESET_TERMINAL }));
        }
        // The editor's terminal can be made taller at any time.
        let terminal = terminal.map(|expected| (expected, Terminal::new(expected, u16::MAX)));
        Self { kind, terminal }
    }

    /// Passes on all that the guest has sent, and its trace.
    pub fn drain(&mut self, debugger: &mut Debugger, outbox: &mut Outbox) {
        let trace = (debugger.monitor.as_mut()).and_then(|monitor| monitor.trace.as_mut());
        output(
            outbox,
            "console",
            &trace.map(|trace| trace.take()).unwrap_or_default(),
        );
        let [screen, printed, _punched] =
            [Cable::Console, Cable::Printer, Cable::Tape].map(|cable| {
                let sent = debugger.session.machine.line_mut(cable).take_output();
                // A period terminal ignores the top bit, and a message can hold only text.
                Vec::from_iter(sent.into_iter().map(|byte| byte & 0x7F))
            });
        match (self.kind, &mut self.terminal) {
            _ if screen.is_empty() => {}
            (Kind::DebugConsole, _) => output(outbox, "stdout", &plain(&screen)),
            (Kind::Terminal, terminal) => {
                let bytes = terminal.as_mut().map(|(_, each)| each.translate(&screen));
                let text = String::from_utf8_lossy(bytes.as_ref().unwrap_or(&screen));
                outbox.event("screen", json!({ "text": text }));
            }
        }
        output(outbox, "stdout", &plain(&printed));
    }
}

fn plain(bytes: &[u8]) -> String {
    let characters = bytes.iter().copied().map(char::from);
    (characters.filter(|c| !c.is_control() || matches!(c, '\n' | '\t'))).collect()
}

fn output(outbox: &mut Outbox, category: &str, text: &str) {
    if !text.is_empty() {
        outbox.event("output", json!({ "category": category, "output": text }));
    }
}

impl Session {
    pub(super) fn press_keys(&mut self, Keys { text }: Keys) -> Value {
        let pace = pace_of(text.as_bytes());
        let keys = match &self.console.terminal {
            Some((expected, _)) => expected.translate_keys(text.as_bytes()),
            None => text.into_bytes(),
        };
        self.type_keys(&keys, pace);
        Value::Null
    }
}

impl Editor {
    /// Draws a diagnostic in the debug console, with a link to its line.
    pub(super) fn show(&mut self, diagnostic: &Diagnostic) {
        let span = diagnostic.labels().first().map(|label| label.span());
        let path = span.and_then(|span| self.folder.whole_path(span.file()));
        let is_error = diagnostic.severity() == Severity::Error;
        let body = json!({
            "category": if is_error { "stderr" } else { "console" },
            "output": report::with_flags(diagnostic).render(false),
            "line": span.filter(|_| path.is_some()).map(|span| self.line_out(span.line())),
            "source": path.map(|path| json!({ "path": path.to_string_lossy() })),
        });
        self.outbox.event("output", body);
    }

    /// While the guest runs, its terminal hides the debug console, so this asks for a pop-up.
    pub(super) fn warn(&mut self, warning: Error) {
        let text = report::with_flags(&warning.into_warning()).render(false);
        output(&mut self.outbox, "important", &text);
    }

    pub(super) fn show_error(&mut self, error: &Error) {
        error.diagnostics().iter().for_each(|each| self.show(each));
    }
}
