//! The calls in progress.

use base::debug_info::SourceLine;
use emu80::internal::Address;
use serde::Deserialize;
use serde_json::{Value, json};

use super::memory::reference;
use super::{Editor, Session};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Window {
    start_frame: usize,
    /// All of them, if it is 0.
    levels: usize,
}

impl Session {
    /// A frame's id is its position among the debugger's places, from 1.
    pub(super) fn stack_trace(&self, window: Window, editor: &Editor) -> Value {
        let map = &self.debugger.map;
        let describe = |(id, (place, line)): (u32, (Address, Option<&SourceLine>))| {
            let is_macro_call = map
                .body_line_at(place)
                .is_some_and(|body| Some(body) != line);
            let name = map
                .relative_name(place)
                .unwrap_or_else(|| place.to_string());
            json!({
                "id": id,
                "name": if is_macro_call { "(macro call)" } else { &name },
                "source": line.map(|line| self.sources.describe(&line.file)),
                "line": line.map_or(0, |line| editor.line_out(line.number)),
                "column": u8::from(line.is_some()),
                "instructionPointerReference": reference(place),
            })
        };
        let levels = Some(window.levels).filter(|&levels| levels > 0);
        let frames = (1..).zip(self.debugger.places()).skip(window.start_frame);
        json!({
            "stackFrames": Vec::from_iter(frames.take(levels.unwrap_or(usize::MAX)).map(describe)),
            "totalFrames": self.debugger.places().count(),
        })
    }
}
