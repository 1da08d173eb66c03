use std::fmt::Debug;
use std::time::Duration;

use asm80::{Diagnostic, Dialect};
use mkcpm::Error;
use mkcpm::emulator::{Emulator, Guest, Motion, Place, Register, Status, Terminal};

use super::AutoTraits;

released! {
    Emulator: [AutoTraits + Clone + Debug + Default]
    fn new() -> Self;
    fn file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self;
    fn symbols(&mut self, name: &str) -> &mut Self;
    fn define(&mut self, name: &str, value: u16) -> &mut Self;
    fn dialect(&mut self, dialect: Dialect) -> &mut Self;
    fn z80(&mut self, is_z80: bool) -> &mut Self;
    fn target(&mut self, name: &str) -> &mut Self;
    fn memory(&mut self, kilobytes: u16) -> &mut Self;
    fn load(&self, name: &str, tail: &str) -> Result<Guest, Error>;
    fn boot(&self, name: &str, image: impl Into<Vec<u8>>) -> Result<Guest, Error>;
}

released! {
    Guest: [Send + Unpin + Debug]
    fn processor(&self) -> &'static str;
    fn target(&self) -> Option<&str>;
    fn cycles(&self) -> u64;
    fn clock_hz(&self) -> u64;
    fn take_messages(&mut self) -> Vec<Diagnostic>;
    fn set_terminal(&mut self, terminal: Terminal);
    fn type_keys(&mut self, keys: &[u8]);
    fn take_output(&mut self) -> Vec<u8>;
    fn run(&mut self, most_cycles: u64) -> Status;
    fn resume(&mut self, motion: Motion) -> Result<(), Error>;
    fn can_resume(&self, motion: Motion) -> bool;
    fn break_at_line(&mut self, file: &str, line: u32) -> Result<(), Error>;
    fn break_at(&mut self, address: u32) -> Result<(), Error>;
    fn clear_breakpoints(&mut self);
    fn registers(&self) -> Vec<Register>;
    fn place(&self) -> Place;
    fn calls(&self) -> Vec<Place>;
    fn instructions(&self, before: u8, after: u8) -> Vec<Place>;
    fn memory(&self, expression: &str, length: u16) -> Result<(Place, Vec<u8>), Error>;
    fn take_changes(&mut self) -> Vec<(String, Option<Vec<u8>>)>;
    fn drives(&self) -> usize;
    fn insert_disk(&mut self, drive: usize, name: &str, image: impl Into<Vec<u8>>) -> Result<(), Error>;
    fn eject_disk(&mut self, drive: usize) -> Result<(), Error>;
}

released! {
    Place: [AutoTraits + Clone + Debug + Eq]
    fn address(&self) -> u32;
    fn segment(&self) -> Option<u16>;
    fn offset(&self) -> u16;
    fn name(&self) -> Option<&str>;
    fn instruction(&self) -> &str;
    fn line(&self) -> Option<(&str, u32)>;
    fn source(&self) -> Option<&str>;
}

released! {
    Register: [AutoTraits + Copy + Debug + Eq]
    fn name(&self) -> &'static str;
    fn bits(&self) -> u32;
    fn value(&self) -> u16;
}

released! { Status: [AutoTraits + Clone + Debug] }
released! { Motion: [AutoTraits + Copy + Debug + Eq] }
released! { Terminal: [AutoTraits + Copy + Debug + Default + Eq] }

const _: fn(&[u8]) -> Vec<String> = mkcpm::emulator::possible_targets;

fn variants(time: Duration, error: Error) -> ([Status; 7], [Motion; 5], [Terminal; 3]) {
    use {Motion::*, Status::*, Terminal::*};
    (
        [
            Running,
            Polling(time),
            WaitingForKey,
            Arrived,
            Breakpoint,
            Ended,
            Failed(error),
        ],
        [Continue, StepInto, StepOver, StepOut, StepBack],
        [Ansi, Adm3a, Vt52],
    )
}
