//! Breakpoints on places, memory and ports.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::expression::{byte, range};
use super::{Debugger, Outcome};

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Breakpoint {
    Place(u16),
    Write(RangeInclusive<u16>),
    Port(u8),
}

/// The breakpoints by their numbers, which are never used twice.
#[derive(Default)]
pub(super) struct Breakpoints {
    by_number: BTreeMap<u32, Breakpoint>,
    last_number: u32,
}

impl Breakpoints {
    pub(super) fn number_at(&self, address: u16) -> Option<u32> {
        let mut all = self.by_number.iter();
        all.find_map(|(&number, point)| (*point == Breakpoint::Place(address)).then_some(number))
    }
}

impl Debugger<'_> {
    /// Sets every breakpoint in the machine, with `extra` places, or clears them again.
    pub(super) fn arm(&mut self, extra: &[u16], is_set: bool) {
        let computer = &mut self.session.computer;
        let extra = extra.iter().map(|&address| Breakpoint::Place(address));
        for point in self.breakpoints.by_number.values().cloned().chain(extra) {
            match point {
                Breakpoint::Place(address) => {
                    computer.guest.machine.set_breakpoint(address, is_set)
                }
                Breakpoint::Write(addresses) => computer.guest.machine.set_watch(addresses, is_set),
                Breakpoint::Port(port) if is_set => drop(computer.port_breaks.insert(port)),
                Breakpoint::Port(port) => drop(computer.port_breaks.remove(&port)),
            }
        }
    }

    fn add_breakpoint(&mut self, point: Breakpoint) -> Outcome {
        self.breakpoints.last_number += 1;
        let number = self.breakpoints.last_number;
        self.show_breakpoint(number, &point)?;
        self.breakpoints.by_number.insert(number, point);
        Ok(())
    }

    fn show_breakpoint(&mut self, number: u32, point: &Breakpoint) -> Outcome {
        let what = match point {
            Breakpoint::Place(address) => {
                format!("at {}", self.session.computer.info.place(*address))
            }
            Breakpoint::Write(at) if at.start() == at.end() => {
                format!("on writes to {:04X}H", at.start())
            }
            Breakpoint::Write(at) => format!("on writes to {:04X}H-{:04X}H", at.start(), at.end()),
            Breakpoint::Port(port) => format!("on port {port:02X}H"),
        };
        self.say(format!("breakpoint {number} {what}"))
    }
}

pub(super) fn at_place(debugger: &mut Debugger, operands: &str) -> Outcome {
    if !operands.is_empty() {
        return debugger.add_breakpoint(Breakpoint::Place(debugger.value(operands)?));
    }
    let all = debugger.breakpoints.by_number.clone();
    if all.is_empty() {
        return debugger.say("there are no breakpoints");
    }
    (all.iter()).try_for_each(|(&number, point)| debugger.show_breakpoint(number, point))
}

pub(super) fn on_write(debugger: &mut Debugger, operands: &str) -> Outcome {
    let [from, to] = debugger.values(operands)?;
    let from = from.ok_or("`watch` needs an address")?;
    debugger.add_breakpoint(Breakpoint::Write(range(from, to.unwrap_or(from))?))
}

pub(super) fn on_port(debugger: &mut Debugger, operands: &str) -> Outcome {
    debugger.add_breakpoint(Breakpoint::Port(byte(debugger.value(operands)?)?))
}

pub(super) fn delete(debugger: &mut Debugger, operands: &str) -> Outcome {
    let all = &mut debugger.breakpoints.by_number;
    if operands.is_empty() {
        all.clear();
    } else if operands
        .parse()
        .ok()
        .and_then(|number| all.remove(&number))
        .is_none()
    {
        return Err(format!("there is no breakpoint {operands}").into());
    }
    Ok(())
}
