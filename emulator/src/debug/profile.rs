//! Cycles by routine.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::system_calls::entry_name;
use super::{CallStack, DebugInfo, Executed, Frame};
use crate::instruction::Flow;
use crate::machine::Machine;

#[derive(Clone, Copy, Default)]
struct Cost {
    own: u64,
    with_callees: u64,
    calls: u64,
}

/// A routine is whatever is called. What runs outside any call is charged to the first address run.
#[derive(Clone, Default)]
pub struct Profile {
    routines: BTreeMap<u16, Cost>,
    start: Option<u16>,
    outside: u64,
    total: u64,
}

impl Profile {
    pub(super) fn charge(&mut self, frame: Option<&Frame>, executed: &Executed) {
        self.start.get_or_insert(executed.before.pc);
        self.total += executed.cycles;
        match frame {
            Some(frame) => self.routines.entry(frame.routine).or_default().own += executed.cycles,
            None => self.outside += executed.cycles,
        }
    }

    pub(super) fn finish_call(&mut self, frame: Frame, outer: &[Frame], now: u64) {
        let cost = self.routines.entry(frame.routine).or_default();
        cost.calls += 1;
        // The outermost call of a recursion covers the others.
        if outer.iter().all(|other| other.routine != frame.routine) {
            cost.with_callees += now - frame.since;
        }
    }

    /// The table, costliest routine first. Calls that are still in progress count up to now.
    pub fn report(&self, calls: &CallStack, machine: &Machine, info: &DebugInfo) -> String {
        let mut finished = self.clone();
        for (depth, &frame) in calls.frames().iter().enumerate() {
            finished.finish_call(frame, &calls.frames()[..depth], machine.now());
        }
        let outermost = Cost {
            own: self.outside,
            with_callees: self.total,
            calls: 1,
        };
        let mut rows: Vec<_> = finished.routines.into_iter().collect();
        rows.extend(self.start.map(|start| (start, outermost)));
        rows.sort_by_key(|&(address, cost)| (std::cmp::Reverse(cost.own), address));
        let mut table = "      cycles      %  with callees     calls  routine\n".to_owned();
        for (address, cost) in rows {
            let share = 100.0 * cost.own as f64 / self.total.max(1) as f64;
            let name = routine_name(address, machine, info).unwrap_or_default();
            let (own, all, calls) = (cost.own, cost.with_callees, cost.calls);
            let row = format!("{own:>12} {share:>6.1} {all:>13} {calls:>9}  {address:04X} {name}");
            let _ = writeln!(table, "{}", row.trim_end());
        }
        table
    }
}

fn routine_name(address: u16, machine: &Machine, info: &DebugInfo) -> Option<String> {
    let jump = machine.instruction_at(address);
    let through_jump = || {
        info.label_at(jump.value)
            .filter(|_| jump.opcode.flow() == Flow::Jump)
    };
    let name = (info.label_at(address))
        .or_else(|| entry_name(address, machine.memory()))
        .or_else(through_jump);
    name.map(str::to_owned)
        .or_else(|| info.relative_name(address))
}
