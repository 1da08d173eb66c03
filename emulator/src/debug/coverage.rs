//! Which lines and branches have run, in lcov's format.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{DebugInfo, Executed, SourceLine};
use crate::cpu::Registers;
use crate::instruction::{Flow, Instruction, Opcode};
use crate::machine::Memory;

#[derive(Clone, Copy, Default)]
struct Count {
    runs: u64,
    taken: u64,
}

/// Counts by instruction.
pub struct Coverage {
    counts: Vec<Count>,
    /// Each instruction as it first ran, since the program may be gone from memory by the end.
    opcodes: Vec<Option<Opcode>>,
}

impl Default for Coverage {
    fn default() -> Self {
        Self {
            counts: vec![Count::default(); 0x1_0000],
            opcodes: vec![None; 0x1_0000],
        }
    }
}

#[derive(Default)]
struct LineCount {
    runs: u64,
    branches: Vec<Count>,
}

fn is_conditional(opcode: Opcode) -> bool {
    opcode.flow() == Flow::Branch || opcode.cycles_if_taken().is_some()
}

impl Coverage {
    pub(super) fn count(&mut self, executed: &Executed, after: Registers) {
        let Some(Instruction { opcode, .. }) = executed.instruction else {
            return;
        };
        let address = executed.before.pc;
        let count = &mut self.counts[usize::from(address)];
        count.runs += 1;
        count.taken += u64::from(after.pc != address.wrapping_add(opcode.length().into()));
        self.opcodes[usize::from(address)].get_or_insert(opcode);
    }

    /// An lcov tracefile, with a record for each source file.
    pub fn to_lcov(&self, info: &DebugInfo, memory: &Memory) -> String {
        let mut files: BTreeMap<&str, BTreeMap<u32, LineCount>> = BTreeMap::new();
        for line in info.lines().filter(|line| line.is_code) {
            let total = files.entry(&line.file).or_default().entry(line.number);
            self.add_up(line, memory, total.or_default());
        }
        (files.iter().map(|(file, lines)| record(file, lines))).collect()
    }

    fn add_up(&self, line: &SourceLine, memory: &Memory, total: &mut LineCount) {
        let mut offset = 0;
        while offset < u32::from(line.length) {
            let address = line.address.wrapping_add(offset as u16);
            let opcode = self.opcodes[usize::from(address)].unwrap_or(Opcode(memory.read(address)));
            let count = self.counts[usize::from(address)];
            total.runs = total.runs.max(count.runs);
            total
                .branches
                .extend(is_conditional(opcode).then_some(count));
            offset += u32::from(opcode.length());
        }
    }
}

fn record(file: &str, lines: &BTreeMap<u32, LineCount>) -> String {
    let mut text = format!("SF:{file}\n");
    let (mut found, mut hit) = (0, 0);
    for (number, line) in lines {
        for (block, count) in line.branches.iter().enumerate() {
            for (way, times) in [count.taken, count.runs - count.taken]
                .into_iter()
                .enumerate()
            {
                let shown = if count.runs == 0 {
                    "-".to_owned()
                } else {
                    times.to_string()
                };
                let _ = writeln!(text, "BRDA:{number},{block},{way},{shown}");
                (found, hit) = (found + 1, hit + u32::from(times > 0));
            }
        }
    }
    let _ = writeln!(text, "BRF:{found}\nBRH:{hit}");
    for (number, line) in lines {
        let _ = writeln!(text, "DA:{number},{}", line.runs);
    }
    let hit = lines.values().filter(|line| line.runs > 0).count();
    text + &format!("LF:{}\nLH:{hit}\nend_of_record\n", lines.len())
}
