//! The symbols that sources and expressions receive, and the `[settings]` table that gives their
//! first values.

use std::ops::RangeInclusive;

use asm80::{Assembler, Severity};
use base::{Error, did_you_mean};

use super::document::Item;
use crate::program::Definitions;

/// The most settings that a target can have.
const MOST_SETTINGS: usize = 256;
/// The assembler tells names apart by so many characters.
const LONGEST_NAME: usize = 16;
/// The longest expression, in characters.
const LONGEST_EXPRESSION: usize = 200;

/// Named values, each name in the form that `canonical` gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    /// They override a source's own definitions.
    forced: Vec<(String, u16)>,
    /// A source gets them only if it does not define them.
    supplied: Vec<(String, u16)>,
}

/// A name as the assembler reads it: in capitals, and without the `$` that only spaces it out.
pub(crate) fn canonical(name: &str) -> String {
    name.replace('$', "").to_ascii_uppercase()
}

pub(crate) fn is_name(name: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() || "?@_".contains(c);
    name.starts_with(is_letter)
        && (name.chars()).all(|c| is_letter(c) || c.is_ascii_digit() || c == '$')
}

impl Symbols {
    pub(crate) fn force(&mut self, name: &str, value: u16) {
        put(&mut self.forced, name, value);
    }

    pub(crate) fn supply(&mut self, name: &str, value: u16) {
        put(&mut self.supplied, name, value);
    }

    /// The value that a definition or the memory size gives a name.
    pub(crate) fn forced(&self, name: &str) -> Option<u16> {
        find(&self.forced, name)
    }

    pub fn get(&self, name: &str) -> Option<u16> {
        self.forced(name).or_else(|| find(&self.supplied, name))
    }

    pub(crate) fn supplied(&self) -> &[(String, u16)] {
        &self.supplied
    }

    /// All of them, for either assembler.
    pub(super) fn definitions(&self) -> Definitions<'_> {
        Definitions {
            forced: &self.forced,
            supplied: &self.supplied,
        }
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        (self.supplied.iter().map(|(name, _)| name.as_str())).collect()
    }

    /// The same values, none of which overrides a source's own, and without the names that only
    /// the user defines.
    pub(crate) fn without_overrides(&self) -> Self {
        let names = self.names().into_iter().chain(["MSIZE"]);
        Self {
            forced: Vec::new(),
            supplied: names
                .filter_map(|name| Some((name.to_owned(), self.get(name)?)))
                .collect(),
        }
    }

    /// An assembler that knows them all.
    pub(crate) fn assembler(&self) -> Assembler {
        let mut assembler = Assembler::new();
        for (name, value) in self.definitions().defaults() {
            assembler.define_default(name, *value);
        }
        for (name, value) in &self.forced {
            assembler.define(name, *value);
        }
        assembler
    }

    /// The ones that an expression names, on which alone its value depends.
    pub(super) fn only_those_in(&self, expression: &str) -> Self {
        let (mut used, words) = (Self::default(), canonical(expression));
        let words = words.split(|c: char| !c.is_ascii_alphanumeric() && !"?@_".contains(c));
        for word in words.filter(|word| is_name(word)) {
            let name = &word[..word.len().min(LONGEST_NAME)];
            (self.get(name).into_iter()).for_each(|value| used.supply(name, value));
        }
        used
    }

    /// The assembler works the value out, so that a target and its sources cannot disagree.
    pub(super) fn evaluate(&self, expression: &str) -> Result<u16, Error> {
        let expression = expression.trim();
        if is_name(expression) {
            let names: Vec<_> = (self.forced.iter().chain(&self.supplied))
                .map(|(name, _)| name.as_str())
                .collect();
            return self.get(expression).ok_or_else(|| {
                Error::new(format!(
                    "there is no setting `{expression}` above this line"
                ))
                .help(did_you_mean(&canonical(expression), &names))
            });
        }
        let is_allowed = |c: char| matches!(c, ' '..='~') && !"!;,".contains(c);
        if expression.len() > LONGEST_EXPRESSION || !expression.chars().all(is_allowed) {
            return Err(Error::new(format!(
                "expected one expression of at most {LONGEST_EXPRESSION} characters"
            )));
        }
        let source = format!("\tDW\t{expression}\n");
        let assembly = self.assembler().assemble("expression", source.as_bytes());
        let fault = assembly
            .diagnostics()
            .iter()
            .find(|found| found.severity() == Severity::Error);
        match (fault, &assembly.binary()[..]) {
            (None, &[low, high]) => Ok(u16::from_le_bytes([low, high])),
            // The diagnostic's own place is in the line made above, so the caller adds the real one.
            (Some(fault), _) => Err(fault
                .advice()
                .fold(Error::new(fault.message()), Error::help)),
            _ => Err(Error::new("expected an expression")),
        }
    }
}

fn find(symbols: &[(String, u16)], name: &str) -> Option<u16> {
    let name = canonical(name);
    (symbols.iter().find(|(other, _)| *other == name)).map(|&(_, value)| value)
}

fn put(symbols: &mut Vec<(String, u16)>, name: &str, value: u16) {
    let name = canonical(name);
    symbols.retain(|(other, _)| *other != name);
    symbols.push((name, value));
}

/// A symbol of a target that the user can define, such as a port or the number of drives.
#[derive(Clone, Debug)]
pub struct TargetSetting {
    pub(crate) name: String,
    pub(crate) value: u16,
    pub(crate) about: String,
    default: u16,
    range: RangeInclusive<u16>,
    choices: Vec<u16>,
}

impl TargetSetting {
    /// Its name, in capitals.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it means. It is empty for one that is like a setting before it.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// The value that it has.
    pub fn value(&self) -> u16 {
        self.value
    }

    /// The value that it has unless it is defined. That may follow the settings before it.
    pub fn default_value(&self) -> u16 {
        self.default
    }

    /// The bounds of its value, which may follow them too.
    pub fn range(&self) -> RangeInclusive<u16> {
        self.range.clone()
    }

    /// The only values that it takes. If there are none, it takes any in its range.
    pub fn choices(&self) -> &[u16] {
        &self.choices
    }

    /// A value of it as one would type it, such as `4`, `9600` or `0FDH`.
    pub fn spell(&self, value: u16) -> String {
        // Ports and masks may be any byte. Counts stop well short of that, and rates lie beyond.
        let most = (self.choices.iter().max()).unwrap_or(self.range.end());
        let is_count =
            (*most <= 100 && self.choices.len() != 1) || (0x100..0x8000).contains(&self.default);
        match value {
            0..=9 | 0x100..0x8000 => value.to_string(),
            _ if is_count => value.to_string(),
            _ => crate::program::hex_number(value),
        }
    }
}

/// Works through `[settings]` in order, adding each to `symbols`.
pub(super) fn read_settings(
    root: Item,
    symbols: &mut Symbols,
) -> Result<Vec<TargetSetting>, Error> {
    let entries = root.get("settings").map_or(Ok(Vec::new()), Item::entries)?;
    if let Some(extra) = entries.get(MOST_SETTINGS) {
        return Err(extra.key_error(format!(
            "a target can have at most {MOST_SETTINGS} settings"
        )));
    }
    let mut settings: Vec<TargetSetting> = Vec::new();
    for entry in entries {
        let name = canonical(entry.key());
        if !is_name(entry.key()) || name.len() > LONGEST_NAME {
            return Err(
                entry.key_error("a setting's name is a symbol of up to 16 letters and digits")
            );
        }
        if settings.iter().any(|other| other.name == name) || ["MSIZE", "CPMVER"].contains(&&*name)
        {
            return Err(entry.key_error(format!("`{name}` is defined already")));
        }
        let setting = read_setting(entry.with(symbols), name, symbols)?;
        symbols.supply(&setting.name, setting.value);
        settings.push(setting);
    }
    Ok(settings)
}

fn read_setting(entry: Item, name: String, symbols: &Symbols) -> Result<TargetSetting, Error> {
    let default = match entry.is_table() {
        true => (entry.table(&["default", "min", "max", "one-of", "about"])?).require("default")?,
        false => entry,
    };
    let default = default.number(0..=u16::MAX)?;
    let value = symbols.forced(&name).unwrap_or(default);
    let least = entry.number_or("min", 0..=u16::MAX, 0)?;
    let most = entry.number_or("max", least..=u16::MAX, u16::MAX)?;
    let choices = (entry.items("one-of", 256)?.into_iter())
        .map(|choice| choice.number(0..=u16::MAX))
        .collect::<Result<Vec<_>, _>>()?;
    let rule = if !(least..=most).contains(&value) {
        format!("from {least} to {most}")
    } else if !choices.is_empty() && !choices.contains(&value) {
        let choices: Vec<_> = choices.iter().map(u16::to_string).collect();
        format!("one of {}", choices.join(", "))
    } else {
        let about = entry.optional_text("about")?.unwrap_or_default().to_owned();
        return Ok(TargetSetting {
            name,
            value,
            about,
            default,
            range: least..=most,
            choices,
        });
    };
    Err(entry.key_error(format!("{name} is {value}, but must be {rule}")))
}
