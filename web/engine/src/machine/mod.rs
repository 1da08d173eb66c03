//! The one guest that a worker runs.

mod inspection;
mod running;

use std::cell::RefCell;

use mkcpm::emulator::{Emulator, Guest};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::build::MachineChoice;
use crate::files::NamedFile;
use crate::messages::{Failure, Result};

thread_local! {
    static GUEST: RefCell<Option<Guest>> = const { RefCell::new(None) };
}

fn with_guest<T>(work: impl FnOnce(&mut Guest) -> Result<T>) -> Result<T> {
    GUEST.with_borrow_mut(|guest| {
        work(
            guest
                .as_mut()
                .ok_or_else(|| Failure::new("nothing is running"))?,
        )
    })
}

/// What to run: `disk` is booted, or else `main` is loaded from among `files`.
#[derive(Tsify, Deserialize)]
pub struct GuestRequest {
    files: Vec<NamedFile>,
    /// A program takes only its symbols and its processor.
    machine: MachineChoice,
    #[tsify(optional)]
    main: Option<String>,
    #[tsify(optional)]
    tail: Option<String>,
    #[tsify(optional)]
    dialect: Option<String>,
    #[tsify(optional)]
    disk: Option<NamedFile>,
    /// The source of the disk's BIOS, among `files`.
    #[tsify(optional)]
    bios: Option<String>,
}

/// What does not change while a guest runs.
#[derive(Tsify, Serialize)]
pub struct GuestFacts {
    processor: String,
    target: Option<String>,
    drives: usize,
}

/// Makes a guest, in place of any other.
#[wasm_bindgen(js_name = startGuest)]
pub fn start_guest(request: Ts<GuestRequest>) -> Result<Ts<GuestFacts>> {
    end_guest();
    let request = request.to_rust()?;
    let mut emulator = Emulator::new();
    for file in request.files {
        emulator.file(&file.name, file.bytes);
    }
    for (name, value) in request.machine.defines.into_iter().flatten() {
        emulator.define(&name, value);
    }
    if let Some(is_z80) = request.machine.is_z80 {
        emulator.z80(is_z80);
    }
    if let Some(name) = request.dialect {
        emulator.dialect(name.parse().map_err(Failure::new)?);
    }
    if let Some(name) = request.machine.target {
        emulator.target(&name);
    }
    if let Some(kilobytes) = request.machine.memory {
        emulator.memory(kilobytes);
    }
    if let Some(name) = request.bios {
        emulator.symbols(&name);
    }
    let [main, tail] = [request.main, request.tail].map(Option::unwrap_or_default);
    let guest = match request.disk {
        Some(disk) => emulator.boot(&disk.name, disk.bytes)?,
        None => emulator.load(&main, &tail)?,
    };
    let facts = GuestFacts {
        processor: guest.processor().into(),
        target: guest.target().map(Into::into),
        drives: guest.drives(),
    };
    GUEST.set(Some(guest));
    Ok(facts.into_ts()?)
}

#[wasm_bindgen(js_name = endGuest)]
pub fn end_guest() {
    GUEST.set(None);
}

/// Without a disk, the drive is emptied.
#[wasm_bindgen(js_name = changeGuestDisk)]
pub fn change_guest_disk(drive: usize, disk: Option<Ts<NamedFile>>) -> Result<()> {
    let disk = disk.map(|disk| disk.to_rust()).transpose()?;
    with_guest(|guest| match disk {
        Some(disk) => Ok(guest.insert_disk(drive, &disk.name, disk.bytes)?),
        None => Ok(guest.eject_disk(drive)?),
    })
}

/// A disk for a first try, as `mkcpm --target imsai` builds it.
#[wasm_bindgen(js_name = sampleBootDisk)]
pub fn sample_boot_disk() -> Result<Vec<u8>> {
    Ok(mkcpm::Generator::new().target("imsai").generate()?.image())
}

#[wasm_bindgen(js_name = possibleTargets)]
pub fn possible_targets(image: &[u8]) -> Vec<String> {
    mkcpm::emulator::possible_targets(image)
}
