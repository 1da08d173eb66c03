//! Registers, flags, variables and expressions.

use std::sync::Arc;

use base::{Error, Result, refuse};
use emu80::internal::{Address, Pace, Variable};
use mkcpm::run::keys_for;
use serde::Deserialize;
use serde_json::{Value, json};

use super::memory::reference;
use super::{Editor, Session, summary};

/// What the editor can unfold.
#[derive(Clone, PartialEq, Eq)]
pub enum Group {
    Registers,
    Flags,
    Stack,
    /// Those of one file, or all.
    Variables(Option<Arc<str>>),
    Elements(Variable),
}

enum Item {
    Register(&'static str),
    Memory(Variable),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    variables_reference: usize,
    filter: Option<String>,
    #[serde(default)]
    start: usize,
    /// All of them, if it is 0.
    #[serde(default)]
    count: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Assignment {
    variables_reference: usize,
    name: String,
    value: String,
}

#[derive(Deserialize)]
pub struct Expression {
    expression: String,
    #[serde(default)]
    context: String,
}

/// An item of a group, or without a group an expression.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Watched {
    #[serde(default)]
    variables_reference: usize,
    name: String,
    bytes: Option<u16>,
}

impl Item {
    fn name(&self) -> &str {
        match self {
            Self::Register(name) => name,
            Self::Memory(variable) => &variable.name,
        }
    }
}

impl Session {
    pub(super) fn scopes(&mut self, Frame { frame_id }: Frame) -> Value {
        let frame = self.debugger.places().nth(frame_id.saturating_sub(1));
        let file = frame.and_then(|(_, line)| Some(line?.file.clone()));
        let (own, others): (Vec<_>, Vec<_>) = self
            .debugger
            .variables()
            .partition(|each| each.file == file);
        let groups = [
            Some(("Registers", Group::Registers)),
            Some(("Flags", Group::Flags)),
            (!own.is_empty()).then_some(("Variables", Group::Variables(file))),
            (!others.is_empty()).then_some(("All variables", Group::Variables(None))),
            Some(("Stack", Group::Stack)),
        ];
        let scopes = groups.into_iter().flatten().map(|(name, group)| {
            json!({
                "name": name,
                "presentationHint": (group == Group::Registers).then_some("registers"),
                "expensive": group == Group::Variables(None),
                "variablesReference": self.reference_to(group),
            })
        });
        json!({ "scopes": Vec::from_iter(scopes) })
    }

    fn reference_to(&mut self, group: Group) -> usize {
        let known = self.groups.iter().position(|each| *each == group);
        1 + known.unwrap_or_else(|| {
            self.groups.push(group);
            self.groups.len() - 1
        })
    }

    fn items(&self, reference: usize) -> Result<Vec<Item>> {
        let (cpu, debugger) = (self.cpu(), &self.debugger);
        let registers = |are_flags| {
            let names = cpu.register_names();
            let chosen = names.filter(|name| (cpu.register_bits(name) == Some(1)) == are_flags);
            chosen.map(Item::Register).collect()
        };
        Ok(match self.groups.get(reference.wrapping_sub(1)) {
            Some(Group::Registers) => registers(false),
            Some(Group::Flags) => registers(true),
            Some(Group::Stack) => debugger.stack_words().map(Item::Memory).collect(),
            Some(Group::Variables(file)) => (debugger.variables())
                .filter(|each| file.is_none() || each.file == *file)
                .map(Item::Memory)
                .collect(),
            Some(Group::Elements(array)) => array.elements().map(Item::Memory).collect(),
            None => refuse!("there are no variables with the reference {reference}"),
        })
    }

    fn item(&self, reference: usize, name: &str) -> Result<Item> {
        let mut found = self.items(reference)?;
        found.retain(|item| item.name() == name);
        match found.len() {
            0 => refuse!("there is no variable `{name}`"),
            1 => Ok(found.remove(0)),
            _ => refuse!("several segments have a `{name}`; take it from its own file's variables"),
        }
    }

    fn describe(&mut self, item: Item) -> Value {
        match item {
            Item::Register(name) => {
                let (cpu, debugger) = (self.cpu(), &self.debugger);
                let bits = cpu.register_bits(name).unwrap_or_default();
                json!({
                    "name": name,
                    "value": debugger.number(cpu.register(name).unwrap_or_default(), bits),
                    "evaluateName": name,
                    "memoryReference": debugger.pointed_at_by(name).map(reference),
                    "variablesReference": 0,
                })
            }
            Item::Memory(variable) => {
                let unit = if variable.element == 1 {
                    "byte"
                } else {
                    "word"
                };
                let is_array = variable.count > 1;
                let plural = is_array.then(|| format!("{} {unit}s", variable.count));
                json!({
                    "name": variable.name,
                    "value": self.debugger.summary(&variable),
                    "type": format!("{} at {}", plural.as_deref().unwrap_or(unit), variable.address),
                    "evaluateName": variable.file.as_ref().map(|_| &variable.name),
                    "memoryReference": reference(variable.address),
                    "indexedVariables": is_array.then_some(variable.count),
                    "variablesReference": match is_array {
                        true => self.reference_to(Group::Elements(variable.clone())),
                        false => 0,
                    },
                })
            }
        }
    }

    pub(super) fn variables(&mut self, page: Page) -> Result<Value> {
        let mut items = self.items(page.variables_reference)?;
        let is_array = matches!(
            self.groups[page.variables_reference - 1],
            Group::Elements(_)
        );
        if page
            .filter
            .is_some_and(|filter| (filter == "indexed") != is_array)
        {
            items.clear();
        }
        let count = Some(page.count).filter(|&count| count > 0);
        let shown = items
            .into_iter()
            .skip(page.start)
            .take(count.unwrap_or(usize::MAX));
        Ok(json!({ "variables": Vec::from_iter(shown.map(|item| self.describe(item))) }))
    }

    pub(super) fn set_variable(
        &mut self,
        assignment: Assignment,
        editor: &mut Editor,
    ) -> Result<Value> {
        let item = self.item(assignment.variables_reference, &assignment.name)?;
        // The editor offers the old value for editing, with its remarks.
        let typed = (assignment.value.split_once("H (")).map(|(digits, _)| format!("0{digits}H"));
        let value =
            (self.debugger).evaluate_expression(typed.as_ref().unwrap_or(&assignment.value))?;
        let pc = self.cpu().pc();
        match &item {
            Item::Register(name) => self.debugger.set_register(name, value.offset)?,
            Item::Memory(variable) => self.debugger.assign(variable, value.offset)?,
        }
        editor.invalidate(self.cpu().pc() != pc);
        Ok(json!({ "value": self.describe(item)["value"] }))
    }

    pub(super) fn evaluate(&mut self, asked: Expression) -> Result<Value> {
        let text = asked.expression.trim();
        let mut answer = match (&*asked.context, text.split_once(' ').unwrap_or((text, ""))) {
            ("repl", ("type", line)) => {
                self.type_keys(&keys_for(line), Pace::WhenAwaited);
                json!({ "value": "", "variablesReference": 0 })
            }
            ("repl", ("who", place)) if !place.is_empty() => {
                self.require_stopped()?;
                self.debugger
                    .start_search_for_write(self.data_address(place)?)?;
                self.set_running();
                json!({ "value": "", "variablesReference": 0 })
            }
            (context, _) => self.value_of(text, context == "hover")?,
        };
        answer["result"] = answer["value"].take();
        for of_a_variable in ["name", "evaluateName"] {
            answer[of_a_variable].take();
        }
        Ok(answer)
    }

    fn value_of(&mut self, text: &str, is_hover: bool) -> Result<Value> {
        if let Some(item) = self.named(text) {
            return Ok(self.describe(item));
        }
        // In a source, `10` is decimal and `ADD` is no number.
        if is_hover && self.debugger.map.value(text).is_none() {
            refuse!("`{text}` is no name and no register");
        }
        let value = self.debugger.evaluate_expression(text)?;
        let shown = match (value.segment, value.offset) {
            (Some(_), _) => value.to_string(),
            (None, byte @ ..=0xFF) => self.debugger.number(byte, 8),
            (None, word) => self.debugger.number(word, 16),
        };
        let address = self.debugger.session.data_address(value);
        Ok(
            json!({ "value": shown, "memoryReference": reference(address), "variablesReference": 0 }),
        )
    }

    fn named(&self, text: &str) -> Option<Item> {
        let mut registers = self.cpu().register_names();
        let register = registers.find(|name| name.eq_ignore_ascii_case(text));
        (self.debugger.variable(text).map(Item::Memory)).or(register.map(Item::Register))
    }

    fn data_address(&self, expression: &str) -> Result<Address> {
        let address = self.debugger.evaluate_expression(expression)?;
        Ok(self.debugger.session.data_address(address))
    }

    pub(super) fn data_breakpoint_info(&self, watched: Watched) -> Value {
        match self.watched_bytes(&watched) {
            Ok((first, length)) => json!({
                "dataId": format!("{},{length}", self.debugger.lasting_expression(first)),
                "description": format!("{} ({first})", watched.name),
                "accessTypes": ["write", "read", "readWrite"],
            }),
            Err(error) => json!({ "dataId": null, "description": summary(&error) }),
        }
    }

    fn watched_bytes(&self, watched: &Watched) -> Result<(Address, u16)> {
        let item = match watched.variables_reference {
            0 => self.debugger.variable(&watched.name).map(Item::Memory),
            reference => Some(self.item(reference, &watched.name)?),
        };
        let (first, length) = match item {
            Some(Item::Register(_)) => return Err(Error::new("only memory can be watched")),
            Some(Item::Memory(variable)) => (variable.address, variable.length()),
            None => (self.data_address(&watched.name)?, 1),
        };
        Ok((first, watched.bytes.unwrap_or(length)))
    }
}

impl Editor {
    /// A change to one value shows in others too, as a register's does in its pair. New frames
    /// make VS Code fold its variables up, so those are asked for only if the guest `has_moved`.
    pub(super) fn invalidate(&mut self, has_moved: bool) {
        let area = if has_moved { "all" } else { "variables" };
        if self.takes_invalidation {
            self.outbox.event("invalidated", json!({ "areas": [area] }));
        }
    }
}
