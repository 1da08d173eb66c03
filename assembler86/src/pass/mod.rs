//! The three passes over a source's tokens.
//!
//! The first enters each symbol, with a guess at the size of an instruction that refers ahead. The
//! second gives each symbol its final value. The last emits the code, and changes no symbol. That is
//! ASM-86's way, and it decides which references get a short form.

mod code_macro;
mod data;
mod emit;
mod flow;
mod guess;
mod instruction;
mod lines;
mod operands;
mod reader;
mod statement;
mod symbols;

use std::rc::Rc;

use base::diagnostic::Diagnostic;
use base::libraries::LibraryLoader;

use crate::assembly::Assembly;
use crate::controls::HexFormat;
use crate::expr::Evaluator;
use crate::fault::Hazard;
use crate::files::{File, Files};
use crate::index::{self, Index};
use crate::instructions::{self, Instruction};
use crate::names::{Names, State};
use crate::output::code::Code;
use crate::output::listing::{Layout, Listing};
use crate::report::Reporter;
use crate::settings::Settings;
use crate::token::{Kind, Site};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Enter,
    Settle,
    Emit,
}

/// What each pass starts afresh.
#[derive(Default)]
struct Progress {
    location: emit::Location,
    /// Each `IF` that is open and true.
    conditions: Vec<Site>,
    /// The false `IF` whose text is being skipped, and how many are open from it on.
    skipping: Option<(Site, usize)>,
    /// Each faulty `IF` leaves an `ENDIF` over.
    ignored_conditions: usize,
    definition: Option<code_macro::Definition>,
    leftovers: guess::Leftovers,
    has_ended: bool,
    /// `NOLIST` and `NOIFLIST`.
    hides_lines: bool,
    hides_skipped_lines: bool,
    line_has_error: bool,
    /// The current line needs no more listing.
    has_listed_line: bool,
    /// The work done, for the limits.
    tokens: usize,
    text_bytes: usize,
    code_bytes: usize,
}

struct Pass<'a> {
    settings: &'a Settings,
    stage: Stage,
    progress: Progress,
    files: Files<'a>,
    names: Names,
    instructions: Vec<Instruction>,
    evaluator: Evaluator,
    /// The current instruction's, kept to save allocating them.
    operands: Vec<Value>,
    bytes: Vec<u8>,
    layout: Layout,
    /// The bytes that code-macros take in ASM-86's symbol table.
    table_bytes: usize,
    /// Names that have a default, and that the source proves to define.
    displaced: Vec<u32>,
    /// The first instruction whose length ASM-86 may leave to chance.
    uncertain: Option<Site>,
    /// An error after which nothing more is read.
    stop: Option<Diagnostic>,
    reporter: Reporter,
    code: Code,
    /// Only the last pass has one.
    listing: Option<Listing>,
    index: Index,
}

pub(crate) fn assemble(
    settings: &Settings,
    name: &str,
    bytes: &[u8],
    loader: &mut dyn LibraryLoader,
) -> Assembly {
    let mut pass = Pass::new(settings, loader);
    match pass.files.add(name, bytes.into(), &mut pass.names) {
        Ok(source) => pass.run_all(&source),
        Err(error) => pass.stop = Some(*error),
    }
    pass.finish()
}

impl<'a> Pass<'a> {
    fn new(settings: &'a Settings, loader: &'a mut dyn LibraryLoader) -> Self {
        let mut names = Names::new();
        Self {
            settings,
            stage: Stage::Enter,
            progress: Progress::default(),
            files: Files::new(&settings.libraries, loader),
            instructions: instructions::built_in(&mut names),
            names,
            evaluator: Evaluator::default(),
            operands: Vec::new(),
            bytes: Vec::new(),
            layout: Layout::default(),
            table_bytes: 0,
            displaced: Vec::new(),
            uncertain: None,
            stop: None,
            reporter: Reporter::new(settings),
            code: Code::default(),
            listing: None,
            index: Index::default(),
        }
    }

    fn run_all(&mut self, source: &Rc<File<'a>>) {
        loop {
            let known = self.displaced.len();
            self.give_symbols();
            self.run(Stage::Enter, source);
            if self.displaced.len() == known {
                break;
            }
            self.forget_definitions();
        }
        self.run(Stage::Settle, source);
        if self.settings.listing {
            let capacity = source.source.text.len() * 3;
            self.listing = Some(Listing::new(&self.layout, &source.source.name, capacity));
        }
        self.run(Stage::Emit, source);
    }

    fn give_symbols(&mut self) {
        let Settings {
            defaults, defines, ..
        } = self.settings;
        for (symbols, state) in [(defaults, State::Default), (defines, State::Given)] {
            for (name, value) in symbols {
                let id = self.names.add(name.as_bytes());
                let is_displaced = state == State::Default && self.displaced.contains(&id);
                if self.names[id].kind == Kind::Name && !is_displaced {
                    (self.names[id].state, self.names[id].value) = (state, Value::number(*value));
                }
            }
        }
    }

    fn forget_definitions(&mut self) {
        self.names.forget_definitions();
        self.instructions = instructions::built_in(&mut self.names);
        (self.layout, self.table_bytes) = (Layout::default(), 0);
        self.stop = None;
    }

    fn run(&mut self, stage: Stage, source: &File) {
        if self.stop.is_none() {
            (self.stage, self.progress) = (stage, Progress::default());
            self.read_file(source);
        }
    }

    #[inline]
    fn is_last(&self) -> bool {
        self.stage == Stage::Emit
    }

    fn finish(mut self) -> Assembly {
        if self.stop.is_none() {
            self.check_the_whole();
        }
        if let Some(listing) = &mut self.listing
            && !self.progress.hides_lines
        {
            let used = symbols::use_factor(&self.names, self.table_bytes);
            listing.summary(&self.layout, self.reporter.count(), used);
        }
        let files = self.files.all();
        let index = (self.settings.index).then_some(self.index);
        let mentions = index.is_some().then(|| index::mentions(files, &self.names));
        let included = files.iter().skip(1);
        Assembly {
            diagnostics: self.reporter.finish(self.stop),
            format: self.settings.controls.format(),
            code: self.code,
            lst: self.listing.map(|listing| listing.text),
            names: self.names,
            mentions: mentions.unwrap_or_default(),
            symbols: Default::default(),
            index,
            libraries: included.map(|file| file.source.name.to_string()).collect(),
        }
    }

    /// Says what only the end of the source shows.
    fn check_the_whole(&mut self) {
        let progress = std::mem::take(&mut self.progress.conditions).into_iter();
        let open = progress.chain(self.progress.skipping.map(|(site, _)| site));
        open.for_each(|site| self.warn_at(Hazard::UnclosedIf, site));
        if let Some(definition) = &self.progress.definition {
            let error = Diagnostic::error("this code-macro has no `ENDM`");
            self.stop = Some(error.label(self.files.label(definition.site)));
        }
        if self.reporter.count() == 0 {
            if let Some(site) = self.uncertain {
                self.warn_at(Hazard::UncertainLength, site);
            }
            self.reporter.overlaps(&self.files, &self.code);
            if self.settings.controls.format() == HexFormat::Intel
                && let Some(site) = self.code.first_without_base()
            {
                self.warn_at(Hazard::NoBase, site);
            }
        }
    }

    fn warn_at(&mut self, hazard: Hazard, site: Site) {
        self.reporter.warn(hazard, || self.files.label(site));
    }
}
