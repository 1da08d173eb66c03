//! RMAC's segments and linkage.

use super::Pass;
use super::fault::{self, Fault};
use super::scan::Kind;
use crate::expr::{Base, Value};
use crate::limits::LINKED_NAMES;
use crate::output::module::{NAME_LENGTH, short_name};
use crate::symbols::keywords::Directive;
use crate::symbols::{Id, Key, Role, significant};
use crate::{SymbolKind, Warning};

impl Pass<'_> {
    pub(super) fn linkage(&mut self, directive: Directive) {
        if !self.rules.relocates {
            return self.linkage_in_mac(directive);
        }
        match directive {
            Directive::Aseg => self.enter_segment(Base::Absolute),
            Directive::Cseg => self.enter_segment(Base::Code),
            Directive::Dseg => self.enter_segment(Base::Data),
            Directive::Common => self.common(),
            Directive::Name => self.module_name(),
            _ => self.linked_names(directive),
        }
        self.define_label(self.location);
    }

    /// MAC reserves these words, but has no code for them.
    fn linkage_in_mac(&mut self, directive: Directive) {
        let next = self.symbols.find(Key::new(self.next_word()));
        let next = next
            .and_then(|id| self.symbols[id].keyword)
            .map(Kind::Keyword);
        let is_label = self.next_character() == b':' || next.is_some_and(Kind::is_operation);
        match directive {
            Directive::Aseg if self.conditions.depth == 0 && !is_label && self.tolerates() => {
                self.define_label(self.location);
                self.scan();
            }
            Directive::Aseg if !(is_label && self.rules.lenient) => {
                if self.conditions.depth > 0 {
                    self.warn_of_aseg_as_else();
                }
                self.other_branch();
            }
            Directive::Name => self.not_implemented(),
            _ if self.rules.lenient && !is_label => self.ask_for_rmac(),
            _ => self.not_implemented(),
        }
    }

    pub(super) fn ask_for_rmac(&mut self) {
        self.findings.wants_rmac = true;
        self.input.has_ended = true;
        self.abandon_line();
    }

    fn enter_segment(&mut self, base: Base) {
        *self.module.counter(self.location.base) = self.location.word;
        self.location.base = base;
        let address = *self.module.counter(base);
        if self.is_pass_two {
            self.module.enter(base);
        }
        self.move_to(address);
        self.scan();
    }

    /// Each statement declares its block anew, from offset 0.
    fn common(&mut self) {
        self.scan();
        if self.token.kind != Kind::Mark(b'/') {
            return self.fail(fault::BAD_COMMON);
        }
        self.scan();
        let name: Vec<_> = significant(self.token_text()).collect();
        if !self.token.kind.is_word() || self.next_character() != b'/' {
            return self.fail(fault::BAD_COMMON);
        }
        self.scan();
        let block = self.module.commons_in_this_pass;
        if block >= LINKED_NAMES {
            return self.stop(Fault::TooManyLinkedNames);
        }
        self.module.commons_in_this_pass += 1;
        if block == self.module.commons.len() {
            self.module.commons.push((short_name(&name), 0));
        }
        self.module.commons[block] = (short_name(&name), 0);
        self.enter_segment(Base::Common(block as u16));
    }

    fn module_name(&mut self) {
        self.scan();
        if self.token.kind != Kind::String {
            return self.fail(fault::NO_MODULE_NAME);
        }
        let name = self.expression.characters.to_ascii_uppercase();
        let end = name.iter().skip(1).position(|&byte| byte == b' ');
        if !name.is_empty() && !std::mem::replace(&mut self.module.is_named, true) {
            self.module.name = short_name(&name[..end.map_or(name.len(), |end| end + 1)]);
        }
        self.scan();
    }

    fn linked_names(&mut self, directive: Directive) {
        loop {
            self.scan();
            let Kind::Name(id) = self.token.kind else {
                return self.fail(fault::BAD_LINKED_NAME);
            };
            if self.module.externals.len() >= LINKED_NAMES {
                return self.stop(Fault::TooManyLinkedNames);
            }
            self.symbols.enter(id);
            self.symbols[id].is_used = true;
            match directive {
                Directive::Public => self.declare_public(id),
                _ => self.declare_external(id),
            }
            self.check_truncation(id);
            self.scan();
            if self.token.kind != Kind::COMMA {
                return;
            }
        }
    }

    fn declare_public(&mut self, id: Id) {
        self.record_name(id, self.token.range(), Role::Reference);
        let entry = &mut self.symbols[id];
        let is_defined = matches!(entry.kind, Some(kind) if kind != SymbolKind::External && kind != SymbolKind::Macro);
        entry.is_public = true;
        if self.is_pass_two && !is_defined {
            self.fail(Fault::UndefinedPublic(id));
        }
    }

    fn declare_external(&mut self, id: Id) {
        self.record_name(id, self.token.range(), Role::Definition);
        let entry = &mut self.symbols[id];
        match entry.kind {
            Some(SymbolKind::External) => {}
            Some(_) => self.fail(fault::DEFINED_EXTERNAL),
            None => {
                let base = Base::External(self.module.externals.len() as u16);
                (entry.kind, entry.value) = (Some(SymbolKind::External), Value { word: 0, base });
                self.module.externals.push(Value::default());
            }
        }
    }

    fn check_truncation(&mut self, id: Id) {
        let key = self.symbols[id].key;
        let short = short_name(&key.bytes()[..key.length()]);
        let first = *self.module.linked_as.entry(short).or_insert(id);
        if first != id {
            let other = self.symbols[first].key.name();
            self.warn(Warning::TruncatedName, self.token.range(), || {
                fault::say(format!(
                    "the linker sees both this and `{other}` as `{short}`"
                ))
                .note(format!(
                    "a REL file keeps {NAME_LENGTH} characters of a name"
                ))
            });
        }
    }
}
