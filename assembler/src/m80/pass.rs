//! The passes over a source, and the way from a line to the statement on it.

use std::ops::Range;
use std::rc::Rc;

use base::diagnostic::{Diagnostic, Report, Warning};
use base::source::{Place, Source};
use link80::internal::rel::{Name, Segment};
use rustc_hash::FxHashSet;

use super::expression::Traits;
use super::indexer::Indexer;
use super::line::{Line, starts_name};
use super::listing::{Entry, Listing};
use super::object::Object;
use super::reader::{Expansion, Reader};
use super::shortcut::Shortcut;
use super::statements::{Condition, Definition};
use super::symbols::Symbols;
use super::value::{Id, Term, Value};
use super::words::{self, SIGNIFICANT};
use super::{Findings, Rules, faults};
use crate::fault::Limit;
use crate::input::LibraryCache;
use crate::limits;
use crate::settings::Settings;

/// How often the relaxed rules repeat pass one to settle forward references.
const MOST_FIRST_PASSES: u8 = 8;

/// Where the relaxed rules put absolute code that has no `ORG`.
const PROGRAM_START: u16 = 0x100;

/// A name in the current line.
pub(super) struct Word {
    pub id: Id,
    pub range: Range<usize>,
}

/// What directives have set, which each pass starts afresh.
#[derive(Default)]
pub(super) struct Modes {
    pub is_zilog: bool,
    pub radix: u32,
    pub conditions: Vec<Condition>,
    pub definition: Option<Definition>,
    /// The character that ends a `.COMMENT`, and where that starts.
    pub comment: Option<(u8, Place)>,
    pub next_local: u32,
    pub has_ended: bool,
}

pub(super) struct Pass<'a, 'libraries> {
    pub settings: &'a Settings,
    pub rules: Rules,
    pub findings: Findings,
    /// The relaxed rules are next, so the first error ends the assembly.
    pub is_trial: bool,
    /// Counted from 1.
    pub number: u8,
    pub is_last: bool,
    /// The values that this pass needed and did not have, or has changed.
    pub unsettled: usize,
    /// The default dialect takes a source as absolute until it proves to be a module.
    pub starts_absolute: bool,
    pub proves_relocatable: bool,
    pub modes: Modes,

    pub libraries: &'a mut LibraryCache<'libraries>,
    pub reader: Reader<'a>,
    /// What the current line calls, which starts once that line has been reported.
    pub starting: Option<Expansion>,
    pub line: Line,
    pub symbols: Symbols,
    pub dollar: Id,
    /// The terms of the statement's expressions, and what the one being read has shown.
    pub terms: Vec<Term>,
    pub traits: Traits,
    /// Whether the statement is an instruction.
    pub is_code: bool,

    pub shortcut: Shortcut,
    pub object: Object,
    pub module_name: Option<Name>,
    pub listing: Listing,
    pub indexer: Option<Indexer>,

    pub report: Report,
    /// The lines in error.
    pub flagged: usize,
    /// What each line has drawn, where `None` is an error. A body's lines are read many times.
    pub said: FxHashSet<(Place, Option<Warning>)>,
    /// The names that have been reported as missing.
    pub blamed: FxHashSet<Id>,
    /// The names whose `EQU` had no value in pass one.
    pub deferred: FxHashSet<Id>,
    pub printed: Vec<String>,
}

impl<'a, 'libraries> Pass<'a, 'libraries> {
    pub fn new(
        settings: &'a Settings,
        rules: Rules,
        source: Rc<Source<'a>>,
        libraries: &'a mut LibraryCache<'libraries>,
    ) -> Self {
        Self {
            settings,
            rules,
            findings: Findings::default(),
            is_trial: false,
            number: 0,
            is_last: false,
            unsettled: 0,
            starts_absolute: rules.is_relaxed,
            proves_relocatable: false,
            modes: Modes::default(),
            libraries,
            symbols: Symbols::new(rules.is_relaxed, source.text.len()),
            reader: Reader::new(source, rules.is_relaxed),
            starting: None,
            line: Line::default(),
            dollar: 0,
            terms: Vec::new(),
            traits: Traits::default(),
            is_code: false,
            shortcut: Shortcut::default(),
            object: Object::new(Value::absolute(0)),
            module_name: None,
            listing: Listing::new(),
            indexer: settings.index.then(Indexer::default),
            report: Report::new(&settings.allowed, settings.deny_warnings),
            flagged: 0,
            said: FxHashSet::default(),
            blamed: FxHashSet::default(),
            deferred: FxHashSet::default(),
            printed: Vec::new(),
        }
    }

    pub fn assemble(&mut self) {
        self.supply_symbols();
        self.run();
        if self.proves_relocatable && self.starts_absolute {
            (self.starts_absolute, self.number) = (false, 0);
            self.findings = Findings::default();
            self.symbols = Symbols::new(self.rules.is_relaxed, self.reader.files()[0].text.len());
            self.deferred.clear();
            self.indexer = self.settings.index.then(Indexer::default);
            self.supply_symbols();
            self.run();
        }
        let mut before = usize::MAX;
        while self.unsettled > 0
            && self.unsettled != before
            && self.number < MOST_FIRST_PASSES
            && !self.findings.was_stopped
            && self.rules.is_relaxed
        {
            before = if self.number == 1 { 0 } else { self.unsettled };
            self.run();
        }
        if !self.findings.was_stopped {
            self.is_last = true;
            self.run();
        }
    }

    /// Enters the names that the caller gives values to.
    fn supply_symbols(&mut self) {
        self.dollar = self.symbols.intern(words::key("$"));
        let defaults = self.settings.defaults.iter().map(|pair| (pair, false));
        let defines = self.settings.defines.iter().map(|pair| (pair, true));
        for ((name, value), is_overridden) in defaults.chain(defines) {
            let id = match self.rules.is_relaxed {
                true => self.symbols.intern_whole(name.to_ascii_uppercase()),
                false => self.symbols.intern(words::key(name)),
            };
            self.symbols.note_definition(id);
            let symbol = &mut self.symbols[id];
            (symbol.supplied, symbol.is_overridden) = (Some(*value), is_overridden);
            symbol.value = Value::absolute(*value);
        }
    }

    fn run(&mut self) {
        self.start_pass();
        // A pass between the first and the last may move what the first has drafted.
        let has_shortcut = self.number == 1 + u8::from(self.is_last)
            && !self.settings.listing
            && !self.settings.index;
        if !self.is_last {
            self.shortcut = Shortcut::default();
        }
        loop {
            if has_shortcut {
                self.take_shortcut();
            }
            match self.reader.advance(&mut self.line) {
                Ok(true) => self.assemble_line(),
                Ok(false) => break,
                Err(limit) => self.stop_at_limit(limit),
            }
        }
        if !self.findings.was_stopped {
            self.end_pass();
        }
    }

    fn start_pass(&mut self) {
        self.number += 1;
        self.unsettled = 0;
        self.modes = Modes {
            is_zilog: self.rules.starts_in_zilog,
            radix: 10,
            ..Modes::default()
        };
        self.reader.rewind();
        let is_program = self.starts_absolute && self.rules.is_relaxed;
        let start = match is_program {
            true => Value::absolute(PROGRAM_START),
            false => Value {
                segment: Segment::Code,
                ..Value::absolute(0)
            },
        };
        let before = std::mem::replace(&mut self.object, Object::new(start));
        if self.rules.is_relaxed {
            self.object.start_aseg_at(PROGRAM_START);
        }
        if self.is_last {
            self.object.watch_for_overlaps();
            if !is_program {
                self.object.open(self.name(), &before, &self.symbols);
            }
        }
        self.listing
            .start_pass(self.is_last && self.settings.listing);
    }

    /// The module's name is that of `NAME`, or the first word of the title, or the file's.
    fn name(&self) -> Name {
        let path = &self.reader.files()[0].name;
        let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let stem = file
            .split('.')
            .next()
            .unwrap_or_default()
            .to_ascii_uppercase();
        let mut words = self.listing.title().split(u8::is_ascii_whitespace);
        let name = words.next().filter(|word| !word.is_empty());
        let name = name.unwrap_or(stem.as_bytes());
        (self.module_name).unwrap_or_else(|| Name::new(&name[..name.len().min(6)]))
    }

    fn end_pass(&mut self) {
        let has_room = self.object.note_end(&mut self.symbols);
        if self.listing.is_open && !self.modes.has_ended {
            self.listing.finish_source();
        }
        if let Some(definition) = self.modes.definition.take() {
            let error = Diagnostic::error("this has no `ENDM`");
            (self.report).add(error.label(self.statement_label(definition.body.place)));
            self.findings.was_stopped = true;
        }
        if let Some(place) = self.modes.conditions.last().map(|open| open.place) {
            self.listing.write_line(b"Unterminated Conditional");
            if self.is_last {
                self.report_at(place, faults::OPEN_IF, "");
            }
        }
        if let Some((_, place)) = self.modes.comment.filter(|_| self.is_last) {
            self.report_at(place, faults::OPEN_COMMENT, "");
        }
        if !has_room {
            self.report_at(self.line.place, faults::SHORT_SEGMENT, "");
        }
    }

    #[inline]
    fn assemble_line(&mut self) {
        self.listing.entry = Entry {
            is_included: self.reader.is_including(),
            is_expanded: self.line.is_expanded,
            ..Entry::default()
        };
        if self.reader.form_feeds > 0 {
            self.listing.form_feeds(self.reader.form_feeds);
        }
        if let Some(indexer) = &mut self.indexer {
            indexer.start_line(&self.line);
        }
        self.terms.clear();
        if let Some((delimiter, _)) = self.modes.comment {
            self.line.faults.clear();
            self.modes
                .comment
                .take_if(|_| self.line.text.contains(&delimiter));
        } else if self.modes.definition.is_some() {
            self.store_line();
        } else if self.is_skipping() {
            self.skip_line();
        } else {
            if let Some(indexer) = self.indexer.as_mut().filter(|_| self.is_last) {
                indexer.record_expansion(&self.reader, &self.line);
            }
            self.statement();
        }
        if !self.line.faults.is_empty() {
            self.report_faults();
        }
        if self.listing.is_open {
            let start = self.listing.text.len();
            self.listing.finish_line(&self.line);
            if let Some(indexer) = &mut self.indexer {
                indexer.record_listed(&self.reader, &self.line, start..self.listing.text.len());
            }
        }
        if self.modes.has_ended {
            self.reader.end();
        } else if let Some(expansion) = self.starting.take()
            && let Err(limit) = self.reader.expand(expansion)
        {
            self.stop_at_limit(limit);
        } else if self.object.byte_count > limits::CODE_BYTES {
            self.stop_at_limit(Limit::Code);
        } else if self.symbols.len() > limits::NAMES {
            self.stop_at_limit(Limit::Names);
        } else if self.listing.text.len() > limits::LISTING_BYTES {
            self.stop_at_limit(Limit::Listing);
        }
    }

    /// Reads the name that is next, if one is.
    #[inline]
    pub fn word(&mut self) -> Option<Word> {
        if !starts_name(self.line.next()) {
            return None;
        }
        let start = self.line.at;
        let (key, length) = self.line.key();
        let range = start..self.line.at;
        let id = match length > SIGNIFICANT && self.rules.is_relaxed {
            true => self.symbols.intern_whole(self.line.name(range.clone())),
            false => self.symbols.intern(key),
        };
        Some(Word { id, range })
    }
}
