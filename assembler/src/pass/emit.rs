//! The location counter, and the bytes that go out at it.

use super::Pass;
use super::fault::{self, Fault};
use super::owners::Owners;
use crate::Warning;
use crate::expr::{Base, Value};
use crate::limits::CODE_BYTES;

/// Marks an owner that is the first line of a run, one of whose lines filled the address.
const FROM_RUN: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Placement {
    /// The value of `$`.
    pub here: Value,
    pub is_instruction: bool,
    /// The location counter has run past 0FFFFH since the last `ORG`.
    has_wrapped: bool,
    /// An overlap has been reported since the last `ORG`.
    overlap_is_known: bool,
    library_code_is_known: bool,
    /// For ASEG, CSEG and DSEG.
    owners: [Owners; 3],
}

impl Pass<'_> {
    #[inline]
    pub(super) fn emit(&mut self, byte: u8) {
        if self.is_pass_two && self.rules.relocates {
            self.module.byte(byte);
        }
        self.place(byte);
    }

    #[inline]
    pub(super) fn emit_word(&mut self, value: Value) {
        if self.is_pass_two && self.rules.relocates {
            self.module.word(value, self.location);
        }
        let [low, high] = value.word.to_le_bytes();
        self.place(low);
        self.place(high);
    }

    #[inline]
    fn place(&mut self, byte: u8) {
        if self.is_pass_two {
            self.store(byte);
        } else if self.input.library.is_some() {
            self.warn_of_library_code();
        }
        if self.listing.is_open {
            self.listing.show_byte(self.location.word, byte);
        }
        let (next, wraps) = self.location.word.overflowing_add(1);
        self.location.word = next;
        self.placement.has_wrapped |= wraps;
    }

    fn store(&mut self, byte: u8) {
        if self.code.len() + self.module.items() >= CODE_BYTES {
            return self.stop(Fault::TooMuchCode);
        }
        if self.location.base == Base::Absolute {
            self.code.push(self.location.word, byte);
        }
        if self.recorder.is_some() {
            self.record_byte(byte);
        }
        if self.placement.has_wrapped {
            self.warn_of_wrap();
        }
        let line = self.site().line;
        let owners = match self.location.base {
            Base::Absolute => &mut self.placement.owners[0],
            Base::Code => &mut self.placement.owners[1],
            Base::Data => &mut self.placement.owners[2],
            Base::Common(_) | Base::External(_) => return,
        };
        let earlier = owners.replace(self.location.word, line);
        if earlier != 0 && !self.placement.overlap_is_known {
            self.warn_of_overlap(earlier);
        }
    }

    /// Takes `size` bytes at the location for the lines from `line` on, unless a warning is due.
    pub(super) fn claim_for_run(&mut self, size: usize, line: u32) -> bool {
        let (start, placement) = (usize::from(self.location.word), &mut self.placement);
        if placement.has_wrapped || start + size > 0xFFFF {
            return false;
        }
        let owners = &mut placement.owners[0];
        let is_quiet = placement.overlap_is_known || owners.are_free(start..start + size);
        if is_quiet {
            owners.fill(start..start + size, line | FROM_RUN);
        }
        is_quiet
    }

    pub(super) fn reserve(&mut self, size: u16) {
        let (end, carries) = self.location.word.overflowing_add(size);
        // A size that is negative steps back, as `DS -2` does.
        let steps_back = size >= 0x8000 && carries;
        let has_wrapped = !steps_back && (self.placement.has_wrapped || carries);
        let overlap_is_known = self.placement.overlap_is_known && !steps_back;
        self.move_to(end);
        self.placement.has_wrapped = has_wrapped;
        self.placement.overlap_is_known = overlap_is_known;
    }

    pub(super) fn move_to(&mut self, address: u16) {
        self.location.word = address;
        self.placement.has_wrapped = false;
        self.placement.overlap_is_known = false;
        if self.is_pass_two && self.rules.relocates {
            self.module.set_location(self.location);
        }
    }

    #[cold]
    fn warn_of_wrap(&mut self) {
        self.placement.has_wrapped = false;
        self.warn(Warning::AddressWrap, self.statement_range(), || {
            fault::say("the code runs past 0FFFFH, and goes on at the bottom of memory")
        });
    }

    #[cold]
    fn warn_of_overlap(&mut self, owner: u32) {
        self.placement.overlap_is_known = true;
        let (address, source) = (self.location.word, self.files[0].clone());
        let earlier_line = match owner & FROM_RUN {
            0 => owner,
            _ => self.layout.line_holding(address, owner - FROM_RUN),
        };
        let above = self.draft.place_above(earlier_line);
        self.warn(Warning::Overlap, self.statement_range(), || {
            let earlier = source.statement_label(source.place_of_line(earlier_line, above));
            fault::say(format!(
                "this overwrites earlier code, from {address:04X}H on"
            ))
            .label(earlier.saying("the earlier code"))
        });
    }

    #[cold]
    fn warn_of_library_code(&mut self) {
        if !std::mem::replace(&mut self.placement.library_code_is_known, true) {
            self.warn(Warning::LibraryCode, self.statement_range(), || {
                fault::say("code in a library is never emitted")
                    .note("a library is read in pass one only")
                    .help("put the code in a macro, and call that from the source")
            });
        }
    }
}
