//! What the debugger shows of a guest that has stopped.

use mkcpm::emulator::Place;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::running::GuestMotion;
use super::with_guest;
use crate::messages::Result;

#[derive(Tsify, Serialize)]
pub struct GuestPlace {
    address: u32,
    segment: Option<u16>,
    offset: u16,
    name: Option<String>,
    instruction: String,
    line: Option<GuestLine>,
}

#[derive(Tsify, Serialize)]
pub struct GuestLine {
    file: String,
    line: u32,
    text: String,
}

impl From<&Place> for GuestPlace {
    fn from(place: &Place) -> Self {
        Self {
            address: place.address(),
            segment: place.segment(),
            offset: place.offset(),
            name: place.name().map(Into::into),
            instruction: place.instruction().into(),
            line: place.line().map(|(file, line)| GuestLine {
                file: file.into(),
                line,
                text: place.source().unwrap_or_default().into(),
            }),
        }
    }
}

#[derive(Tsify, Serialize)]
pub struct GuestRegister {
    name: String,
    bits: u32,
    value: u16,
}

#[derive(Tsify, Serialize)]
pub struct GuestState {
    place: GuestPlace,
    registers: Vec<GuestRegister>,
    instructions: Vec<GuestPlace>,
    /// The innermost first.
    calls: Vec<GuestPlace>,
    /// Those that can begin here.
    motions: Vec<GuestMotion>,
}

#[derive(Tsify, Serialize)]
pub struct GuestMemory {
    first: GuestPlace,
    bytes: Vec<u8>,
}

#[wasm_bindgen(js_name = inspectGuest)]
pub fn inspect_guest() -> Result<Ts<GuestState>> {
    use GuestMotion::{Continue, StepBack, StepInto, StepOut, StepOver};
    with_guest(|guest| {
        let registers = guest.registers().into_iter().map(|each| GuestRegister {
            name: each.name().into(),
            bits: each.bits(),
            value: each.value(),
        });
        let motions = [Continue, StepInto, StepOver, StepOut, StepBack].into_iter();
        let state = GuestState {
            place: (&guest.place()).into(),
            registers: registers.collect(),
            instructions: guest.instructions(2, 5).iter().map(Into::into).collect(),
            calls: guest.calls().iter().map(Into::into).collect(),
            motions: (motions.filter(|&each| guest.can_resume(each.into()))).collect(),
        };
        Ok(state.into_ts()?)
    })
}

#[wasm_bindgen(js_name = readGuestMemory)]
pub fn read_guest_memory(expression: &str, length: u16) -> Result<Ts<GuestMemory>> {
    with_guest(|guest| {
        let (first, bytes) = guest.memory(expression, length)?;
        let first = (&first).into();
        Ok(GuestMemory { first, bytes }.into_ts()?)
    })
}
