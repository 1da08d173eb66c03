//! Names and source lines, by address.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::instruction::{Instruction, Operand};

/// An address further than this past the last label is not named after it.
const FURTHEST_FROM_LABEL: u16 = 0x100;
/// The most bytes of code that a line makes and still counts as one statement.
const LONGEST_STATEMENT: u16 = 32;
/// The bytes of a line that are shown.
const LONGEST_LINE: usize = 1024;

/// A source line that has made bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceLine {
    /// The file's name.
    pub file: Arc<str>,
    /// The line's number, from 1.
    pub number: u32,
    /// Its text.
    pub text: String,
    /// Its first byte's address.
    pub address: u16,
    /// How many bytes it has made there.
    pub length: u16,
    /// They are instructions, not data.
    pub is_code: bool,
}

/// What is known about the code in a machine.
#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// Each name's value, and whether it is a label.
    values: BTreeMap<String, (u16, bool)>,
    labels: BTreeMap<u16, String>,
    constants: BTreeMap<u16, String>,
    lines: BTreeMap<u16, SourceLine>,
    texts: BTreeMap<Arc<str>, Arc<[u8]>>,
}

/// The assemblers ignore case, and `$` within a name.
fn plain(name: &str) -> String {
    let letters = name.chars().filter(|&c| c != '$' && !c.is_control());
    letters.map(|c| c.to_ascii_uppercase()).collect()
}

impl DebugInfo {
    /// Names a place in the program. The first name of an address is the one shown.
    pub fn add_label(&mut self, name: &str, address: u16) {
        let name = plain(name);
        // A macro's LOCAL says less than the label before it.
        if !name.starts_with("??") {
            self.labels.entry(address).or_insert_with(|| name.clone());
        }
        self.values.insert(name, (address, true));
    }

    /// Names a value that need not be an address, as EQU does.
    pub fn add_constant(&mut self, name: &str, value: u16) {
        self.constants.entry(value).or_insert_with(|| plain(name));
        self.values.insert(plain(name), (value, false));
    }

    /// Adds a line, in place of any other that starts at its address.
    pub fn add_line(&mut self, mut line: SourceLine) {
        line.text = readable(line.text.trim_end().as_bytes());
        if line.length > 0 {
            self.lines.insert(line.address, line);
        }
    }

    /// Adds a whole file, so that a listing can show the lines that make no bytes.
    pub fn add_text(&mut self, file: &str, text: &[u8]) {
        self.texts.insert(file.into(), text.into());
    }

    /// Adds all that `other` knows, `offset` higher, in place of what was known. Its constants stay as they are.
    pub fn merge(&mut self, other: &Self, offset: u16) {
        for (name, &(value, is_label)) in &other.values {
            let value = if is_label {
                value.wrapping_add(offset)
            } else {
                value
            };
            self.values.insert(name.clone(), (value, is_label));
        }
        self.texts.extend(other.texts.clone());
        self.constants.extend(other.constants.clone());
        for (&address, name) in &other.labels {
            self.labels
                .insert(address.wrapping_add(offset), name.clone());
        }
        for line in other.lines() {
            let address = line.address.wrapping_add(offset);
            self.lines.insert(
                address,
                SourceLine {
                    address,
                    ..line.clone()
                },
            );
        }
    }

    /// The value of a name.
    pub fn value(&self, name: &str) -> Option<u16> {
        self.values.get(&plain(name)).map(|&(value, _)| value)
    }

    /// Every name, in order.
    pub fn names(&self) -> impl Iterator<Item = (&str, u16)> {
        (self.values.iter()).map(|(name, &(value, _))| (name.as_str(), value))
    }

    /// The label at exactly this address.
    pub fn label_at(&self, address: u16) -> Option<&str> {
        self.labels.get(&address).map(String::as_str)
    }

    /// The label at this address, or else a constant with its value.
    pub fn name_at(&self, address: u16) -> Option<&str> {
        let constant = || self.constants.get(&address).map(String::as_str);
        self.label_at(address).or_else(constant)
    }

    /// Such as `CONOUT+3`, if a label is near.
    pub fn relative_name(&self, address: u16) -> Option<String> {
        let (&start, label) = self.labels.range(..=address).next_back()?;
        let is_unknown_code = !self.lines.is_empty() && self.line_at(address).is_none();
        match address - start {
            0 => Some(label.clone()),
            offset if offset >= FURTHEST_FROM_LABEL || is_unknown_code => None,
            offset @ ..=9 => Some(format!("{label}+{offset}")),
            offset => Some(format!("{label}+{offset:02X}H")),
        }
    }

    /// Every line, by address.
    pub fn lines(&self) -> impl Iterator<Item = &SourceLine> {
        self.lines.values()
    }

    /// The line that made the byte at `address`.
    pub fn line_at(&self, address: u16) -> Option<&SourceLine> {
        let (_, line) = self.lines.range(..=address).next_back()?;
        (address - line.address < line.length).then_some(line)
    }

    /// Whether a line is a macro call that stands for whole routines, and not for one statement.
    pub fn holds_routines(&self, line: &SourceLine) -> bool {
        let mut later_labels = self
            .labels
            .range(line.address..)
            .map(|(&address, _)| address - line.address);
        line.length > LONGEST_STATEMENT
            || later_labels
                .find(|&offset| offset > 0)
                .is_some_and(|offset| offset < line.length)
    }

    /// The lines up to `reach` before and after `middle`, with their numbers.
    pub fn lines_around(&self, middle: &SourceLine, reach: u32) -> Vec<(u32, String)> {
        let Some(text) = self.texts.get(&middle.file) else {
            return vec![(middle.number, middle.text.clone())];
        };
        ((1..).zip(lines(text)))
            .filter(|(number, _)| middle.number.abs_diff(*number) <= reach)
            .map(|(number, line)| (number, readable(line)))
            .collect()
    }

    /// The first line of code at or after line `number` of `file`, which may lack its folder.
    pub fn line_from(&self, file: &str, number: u32) -> Option<&SourceLine> {
        let is_file = |line: &SourceLine| {
            let base_name = line.file.rsplit(['/', '\\']).next().unwrap_or_default();
            line.file.eq_ignore_ascii_case(file) || base_name.eq_ignore_ascii_case(file)
        };
        (self.lines())
            .filter(|line| line.is_code && line.number >= number && is_file(line))
            .min_by_key(|line| line.number)
    }

    /// Such as `BIOS.ASM:212 (BA47H, CONOUT+3)`, or as much of that as is known.
    pub fn place(&self, address: u16) -> String {
        let name = self.relative_name(address);
        match (self.line_at(address), name) {
            (Some(line), Some(name)) => {
                format!("{}:{} ({address:04X}H, {name})", line.file, line.number)
            }
            (Some(line), None) => format!("{}:{} ({address:04X}H)", line.file, line.number),
            (None, Some(name)) => format!("{address:04X}H ({name})"),
            (None, None) => format!("{address:04X}H"),
        }
    }

    /// The source line at `address`, as `  212 | IN STATUS`.
    pub fn excerpt(&self, address: u16) -> Option<String> {
        let line = self.line_at(address)?;
        Some(format!("{:>5} | {}", line.number, line.text))
    }

    /// An instruction's text, with a name for its address.
    pub fn disassemble(&self, instruction: Instruction) -> String {
        instruction.text(match instruction.opcode.operand() {
            Operand::Target => self.name_at(instruction.value),
            Operand::Address | Operand::Word => self.label_at(instruction.value),
            _ => None,
        })
    }
}

/// The lines of a text file, however it was stored.
pub(super) fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = file.split(|&byte| byte == 0x1A).next().unwrap_or_default();
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    (text.split(move |&byte| byte == end)).map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}

/// A user's line with its tabs expanded, and with nothing in it that could drive a terminal.
pub(super) fn readable(bytes: &[u8]) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for c in String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_LINE)]).chars() {
        let (shown, width) = match c {
            '\t' => (' ', 8 - column % 8),
            c if c.is_control() => ('?', 1),
            c => (c, 1),
        };
        text.extend(std::iter::repeat_n(shown, width));
        column += width;
    }
    text
}
