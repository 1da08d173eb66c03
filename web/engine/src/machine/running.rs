//! Running the guest, and what goes to and from it meanwhile.

use js_sys::Date;
use mkcpm::emulator::{Guest, Motion, Status, Terminal};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::with_guest;
use crate::messages::{Message, Result, messages};

/// How long one call keeps the worker from the next, such as a key or a pause.
const TURN_MILLISECONDS: f64 = 20.0;
/// The cycles between looks at the clock.
const SLICE: u64 = 200_000;
/// A turn ends once it has this much for the terminal.
const MOST_OUTPUT: usize = 16 << 10;
/// Turns a second at the real machine's speed.
const REAL_TURNS: u64 = 50;

#[derive(Tsify, Serialize, Deserialize, Clone, Copy)]
#[serde(rename_all = "camelCase")]
pub enum GuestMotion {
    Continue,
    StepInto,
    StepOver,
    StepOut,
    StepBack,
}

impl From<GuestMotion> for Motion {
    fn from(motion: GuestMotion) -> Self {
        match motion {
            GuestMotion::Continue => Self::Continue,
            GuestMotion::StepInto => Self::StepInto,
            GuestMotion::StepOver => Self::StepOver,
            GuestMotion::StepOut => Self::StepOut,
            GuestMotion::StepBack => Self::StepBack,
        }
    }
}

#[derive(Tsify, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum GuestTerminal {
    Ansi,
    Adm3a,
    Vt52,
}

/// What has come of one turn.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GuestTurn {
    #[tsify(
        type = r#""running" | "polling" | "waiting" | "arrived" | "breakpoint" | "ended" | "failed""#
    )]
    status: &'static str,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    output: Vec<u8>,
    messages: Vec<Message>,
    cycles: f64,
    /// The real time that the turn stands for, if the next is to wait for that.
    milliseconds: f64,
}

/// A file or a disk that the guest has written, or without bytes erased.
#[derive(Tsify, Serialize)]
pub struct GuestChange {
    name: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array | undefined")]
    bytes: Option<Vec<u8>>,
}

#[derive(Tsify, Serialize)]
pub struct GuestChanges(Vec<GuestChange>);

#[derive(Tsify, Deserialize)]
pub struct GuestBreakpoints {
    lines: Vec<(String, u32)>,
    addresses: Vec<u32>,
}

#[wasm_bindgen(js_name = runGuest)]
pub fn run_guest(is_real_speed: bool) -> Result<Ts<GuestTurn>> {
    with_guest(|guest| Ok(turn(guest, is_real_speed).into_ts()?))
}

fn turn(guest: &mut Guest, is_real_speed: bool) -> GuestTurn {
    let (end, start) = (Date::now() + TURN_MILLISECONDS, guest.cycles());
    let mut output = Vec::new();
    let slice = if is_real_speed {
        guest.clock_hz() / REAL_TURNS
    } else {
        SLICE
    };
    let status = loop {
        let status = guest.run(slice);
        output.extend(guest.take_output());
        let is_over = is_real_speed || output.len() >= MOST_OUTPUT || Date::now() >= end;
        if is_over || !matches!(status, Status::Running) {
            break status;
        }
    };
    let cycles = guest.cycles().saturating_sub(start) as f64;
    let seconds = match status {
        _ if is_real_speed => cycles / guest.clock_hz() as f64,
        Status::Polling(time) => time.as_secs_f64(),
        _ => 0.0,
    };
    let mut diagnostics = guest.take_messages();
    let status = match status {
        Status::Running => "running",
        Status::Polling(_) => "polling",
        Status::WaitingForKey => "waiting",
        Status::Breakpoint => "breakpoint",
        Status::Ended => "ended",
        Status::Failed(error) => {
            diagnostics.extend(error.diagnostics());
            "failed"
        }
        _ => "arrived",
    };
    GuestTurn {
        status,
        output,
        messages: messages(&diagnostics),
        cycles,
        milliseconds: seconds * 1000.0,
    }
}

#[wasm_bindgen(js_name = resumeGuest)]
pub fn resume_guest(motion: Ts<GuestMotion>) -> Result<()> {
    with_guest(|guest| Ok(guest.resume(motion.to_rust()?.into())?))
}

#[wasm_bindgen(js_name = typeAtGuest)]
pub fn type_at_guest(keys: &str) -> Result<()> {
    with_guest(|guest| {
        guest.type_keys(keys.as_bytes());
        Ok(())
    })
}

#[wasm_bindgen(js_name = setGuestTerminal)]
pub fn set_guest_terminal(terminal: Ts<GuestTerminal>) -> Result<()> {
    with_guest(|guest| {
        guest.set_terminal(match terminal.to_rust()? {
            GuestTerminal::Ansi => Terminal::Ansi,
            GuestTerminal::Adm3a => Terminal::Adm3a,
            GuestTerminal::Vt52 => Terminal::Vt52,
        });
        Ok(())
    })
}

#[wasm_bindgen(js_name = setGuestBreakpoints)]
pub fn set_guest_breakpoints(breakpoints: Ts<GuestBreakpoints>) -> Result<()> {
    let GuestBreakpoints { lines, addresses } = breakpoints.to_rust()?;
    with_guest(|guest| {
        guest.clear_breakpoints();
        for (file, line) in lines {
            // The project's breakpoints are also those of its other programs.
            _ = guest.break_at_line(&file, line);
        }
        Ok(addresses
            .into_iter()
            .try_for_each(|at| guest.break_at(at))?)
    })
}

#[wasm_bindgen(js_name = takeGuestChanges)]
pub fn take_guest_changes() -> Result<Ts<GuestChanges>> {
    with_guest(|guest| {
        let changes = guest.take_changes().into_iter();
        let changes = changes.map(|(name, bytes)| GuestChange { name, bytes });
        Ok(GuestChanges(changes.collect()).into_ts()?)
    })
}
