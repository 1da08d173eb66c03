//! Runs a guest an instruction at a time, for whatever is watching it.

use super::{CallStack, Coverage, DebugInfo, Profile, Trace};
use crate::cpu::Registers;
use crate::guest::{Guest, Pause};
use crate::instruction::Instruction;
use crate::machine::Step;

/// One step of a guest.
pub struct Executed {
    /// The registers before it.
    pub before: Registers,
    /// The instruction, unless the CPU was halted or took an interrupt.
    pub instruction: Option<Instruction>,
    /// The time that it took, with any wait that was skipped.
    pub cycles: u64,
    /// What the machine says of it.
    pub step: Step,
    /// Why the guest cannot go straight on.
    pub pause: Option<Pause>,
}

/// The watchers. A guest that needs none is run without a monitor, at full speed.
#[derive(Default)]
pub struct Monitor {
    /// The calls in progress.
    pub calls: CallStack,
    /// A log.
    pub trace: Option<Trace>,
    /// Cycles by routine.
    pub profile: Option<Profile>,
    /// Counts by instruction.
    pub coverage: Option<Coverage>,
}

impl Monitor {
    /// Runs one step, waiting no more than `cycles` for a board.
    pub fn step(&mut self, guest: &mut Guest, info: &DebugInfo, cycles: u64) -> Executed {
        let (cpu, start) = (guest.machine.cpu, guest.machine.now());
        let instruction = guest.machine.instruction_at(cpu.registers.pc);
        let (step, pause) = guest.step(cycles);
        let machine = &guest.machine;
        let executed = Executed {
            before: cpu.registers,
            instruction: Some(instruction).filter(|_| !cpu.halted && !step.interrupted),
            cycles: machine.now() - start,
            step,
            pause,
        };
        if let Some(profile) = &mut self.profile {
            profile.charge(self.calls.frames().last(), &executed);
        }
        self.calls.follow(&executed, machine, |frame, outer| {
            if let Some(profile) = &mut self.profile {
                profile.finish_call(frame, outer, machine.now());
            }
        });
        if let Some(coverage) = &mut self.coverage {
            coverage.count(&executed, machine.registers());
        }
        if let Some(trace) = &mut self.trace {
            trace.log(&executed, machine, info);
        }
        executed
    }
}
