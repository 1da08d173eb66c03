//! Follows calls and returns, since an 8080's stack does not say which of its words are addresses.

use super::Executed;
use crate::instruction::Flow;
use crate::machine::Machine;

/// Past this depth the outermost call is forgotten.
const DEEPEST: usize = 256;

/// A call that has not returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The routine.
    pub routine: u16,
    /// The instruction that called it, or was interrupted.
    pub caller: u16,
    /// Where its return address lies.
    pub sp: u16,
    /// When it was called, which also tells it from any other frame.
    pub since: u64,
}

/// The calls in progress.
#[derive(Clone, Debug, Default)]
pub struct CallStack {
    frames: Vec<Frame>,
}

impl CallStack {
    /// The calls, outermost first.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Takes in an instruction. `ended` gets each call that is over, with those still outside it.
    pub(super) fn follow(
        &mut self,
        executed: &Executed,
        machine: &Machine,
        mut ended: impl FnMut(Frame, &[Frame]),
    ) {
        let (before, after) = (executed.before, machine.registers());
        let flow = match executed.instruction {
            Some(instruction) => instruction.opcode.flow(),
            None if executed.step.interrupted => Flow::Restart,
            None => return,
        };
        let is_call = matches!(flow, Flow::Call | Flow::Restart) && after.sp != before.sp;
        // Programs switch stacks and drop return addresses, so a call is known to be over only
        // when its word on the stack is returned through, jumped through or used again.
        let spent = match flow {
            _ if is_call => after.sp,
            Flow::Return | Flow::MaybeReturn if after.sp != before.sp => before.sp,
            Flow::Indirect => after.sp.wrapping_sub(2),
            _ => return,
        };
        let kept = self.frames.iter().rposition(|frame| frame.sp == spent);
        while self.frames.len() > kept.unwrap_or(usize::MAX) {
            let Some(frame) = self.frames.pop() else {
                break;
            };
            ended(frame, &self.frames);
        }
        if is_call {
            if self.frames.len() == DEEPEST {
                self.frames.remove(0);
            }
            self.frames.push(Frame {
                routine: after.pc,
                caller: before.pc,
                sp: after.sp,
                since: machine.now(),
            });
        }
    }
}
