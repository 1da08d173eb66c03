//! A board's jumpers and switches, as a target's description gives them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;

use crate::line::Cable;

/// One setting's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// A number.
    Number(i64),
    /// True or false.
    Flag(bool),
    /// A word.
    Text(String),
    /// Several numbers.
    List(Vec<i64>),
}

/// What is wrong with a board's description.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingError {
    /// The setting at fault, which may be a missing one. It is `kind` for an unknown board.
    pub key: String,
    /// What is wrong with it.
    pub message: String,
}

impl SettingError {
    /// An error about the setting `key`.
    pub fn new(key: &str, message: impl Into<String>) -> Self {
        Self {
            key: key.to_owned(),
            message: message.into(),
        }
    }
}

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The settings of one board. A key that the board never asks for is reported as unknown.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    values: BTreeMap<String, Value>,
    asked: RefCell<BTreeSet<String>>,
}

impl Settings {
    /// No settings: every default applies.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one value.
    pub fn set(&mut self, key: &str, value: Value) {
        self.values.insert(key.to_owned(), value);
    }

    /// Sets one number, in a chain.
    pub fn with(mut self, key: &str, number: i64) -> Self {
        self.set(key, Value::Number(number));
        self
    }

    /// The value as it was given.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.asked.borrow_mut().insert(key.to_owned());
        self.values.get(key)
    }

    /// A number within `range`, if it is set.
    pub fn optional<T>(
        &self,
        key: &str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, SettingError>
    where
        T: TryFrom<i64> + PartialOrd + fmt::Display,
    {
        let number = match self.get(key) {
            None => return Ok(None),
            Some(&Value::Number(number)) => T::try_from(number).ok(),
            Some(_) => None,
        };
        let (low, high) = (range.start(), range.end());
        let message = || format!("`{key}` must be a number from {low} to {high}");
        let number = number.filter(|number| range.contains(number));
        (number.map(Some)).ok_or_else(|| SettingError::new(key, message()))
    }

    /// A number within `range`, or `default`.
    pub fn number<T>(
        &self,
        key: &str,
        range: RangeInclusive<T>,
        default: T,
    ) -> Result<T, SettingError>
    where
        T: TryFrom<i64> + PartialOrd + fmt::Display,
    {
        Ok(self.optional(key, range)?.unwrap_or(default))
    }

    /// A number within `range` that has no default.
    pub fn required<T>(&self, key: &str, range: RangeInclusive<T>) -> Result<T, SettingError>
    where
        T: TryFrom<i64> + PartialOrd + fmt::Display,
    {
        let missing = || SettingError::new(key, format!("this board needs `{key}`"));
        self.optional(key, range)?.ok_or_else(missing)
    }

    /// A byte, such as a port or a mask.
    pub fn byte(&self, key: &str, default: u8) -> Result<u8, SettingError> {
        self.number(key, 0..=u8::MAX, default)
    }

    /// The first of `count` ports in a row.
    pub fn base_port(&self, key: &str, count: u8, default: u8) -> Result<u8, SettingError> {
        self.number(key, 0..=u8::MAX - count.saturating_sub(1), default)
    }

    /// True or false. Any number but 0 is true, so that an assembler's symbol can set it.
    pub fn flag(&self, key: &str, default: bool) -> Result<bool, SettingError> {
        match self.get(key) {
            None => Ok(default),
            Some(&Value::Flag(flag)) => Ok(flag),
            Some(&Value::Number(number)) => Ok(number != 0),
            Some(_) => Err(SettingError::new(
                key,
                format!("`{key}` must be true or false"),
            )),
        }
    }

    /// One of several words, each with its meaning.
    pub fn choice<T: Copy>(
        &self,
        key: &str,
        words: &[(&str, T)],
        default: T,
    ) -> Result<T, SettingError> {
        let found = match self.get(key) {
            None => return Ok(default),
            Some(Value::Text(text)) => words.iter().find(|(word, _)| word == text),
            Some(_) => None,
        };
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let words: Vec<_> = words
                .iter()
                .map(|(word, _)| format!("\"{word}\""))
                .collect();
            SettingError::new(key, format!("`{key}` must be one of {}", words.join(", ")))
        })
    }

    /// What a port is cabled to.
    pub fn cable(&self, key: &str, default: Cable) -> Result<Cable, SettingError> {
        let words = [
            ("console", Cable::Console),
            ("printer", Cable::Printer),
            ("tape", Cable::Tape),
            ("none", Cable::None),
        ];
        self.choice(key, &words, default)
    }

    pub(super) fn reject_unknown(&self, kind: &str) -> Result<(), SettingError> {
        let asked = self.asked.borrow();
        let Some(key) = self.values.keys().find(|key| !asked.contains(*key)) else {
            return Ok(());
        };
        let known: Vec<_> = asked.iter().map(String::as_str).collect();
        let known = if known.is_empty() {
            "none".to_owned()
        } else {
            known.join(", ")
        };
        let message = format!("a `{kind}` board has no setting `{key}`; it has {known}");
        Err(SettingError::new(key, message))
    }
}
