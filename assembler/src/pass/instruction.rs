//! The 8080's instructions. Every operand is an expression, registers included.

use super::Pass;
use super::fault::{self, Fault};
use super::scan::Kind;
use crate::expr::Base;
use crate::symbols::keywords::Form;

impl Pass<'_> {
    #[inline]
    pub(super) fn instruction(&mut self, form: Form, opcode: u8) {
        self.draft.is_spoiled = true;
        let address = self.location;
        self.placement.here = address;
        self.placement.is_instruction = true;
        match form {
            Form::Bare => {
                self.emit(opcode);
                self.scan();
            }
            Form::Byte | Form::Word => self.emit(opcode),
            Form::Source => {
                let source = self.register();
                self.emit(opcode | source);
            }
            Form::Target | Form::TargetAndByte => {
                let target = self.register();
                self.emit(opcode | target << 3);
            }
            Form::Move => {
                let target = self.register();
                let source = if self.comma() { self.register() } else { 0 };
                self.emit(opcode | target << 3 | source);
            }
            Form::Pair | Form::PairAndWord | Form::Pointer | Form::Stacked => {
                let pair = self.pair(form);
                self.emit(opcode | pair << 3);
            }
        }
        self.immediate(form);
        self.define_label(address);
    }

    #[inline]
    fn immediate(&mut self, form: Form) {
        let is_byte = match form {
            Form::Byte | Form::TargetAndByte => true,
            Form::Word | Form::PairAndWord => false,
            _ => return,
        };
        let is_present = matches!(form, Form::Byte | Form::Word) || self.comma();
        let value = match is_present {
            true => self.expression(),
            false => Default::default(),
        };
        if is_byte {
            let byte = self.byte_of(value, b'V');
            self.emit(byte);
        } else {
            self.emit_word(value);
        }
    }

    #[inline]
    fn register(&mut self) -> u8 {
        let value = self.expression();
        if value.word > 7 || value.base != Base::Absolute {
            self.fail_in_operand(Fault::NoRegister(value.word));
        }
        value.word as u8 & 7
    }

    /// A pair has the code of its first register.
    fn pair(&mut self, form: Form) -> u8 {
        let code = self.register();
        let (allowed, fault) = match form {
            Form::Pointer => (0b010, fault::NO_POINTER),
            // `PUSH A` passes for `PUSH PSW`.
            Form::Stacked if code == 7 => return 6,
            Form::Stacked => (0b110, fault::NO_STACKED_PAIR),
            _ => (0b110, fault::NO_PAIR),
        };
        if code & !allowed != 0 {
            self.fail_in_operand(fault);
        }
        code & allowed
    }

    /// Whether to read a second operand. The originals do even without the comma, and so take
    /// the next line for it.
    #[inline]
    fn comma(&mut self) -> bool {
        if self.token.kind == Kind::COMMA {
            return true;
        }
        let end = self.expression.range.end;
        self.fail_at(end..end, fault::NO_COMMA);
        if !self.rules.lenient && self.token.kind == Kind::EndOfLine {
            self.mute_next_line();
            if self.next_line() {
                self.token.kind = Kind::COMMA;
                self.fail_at(0..0, Fault::StrayInExpression);
            }
        }
        !self.rules.lenient
    }
}
