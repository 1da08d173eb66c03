//! Keeps the location counter, and hands each byte and each finished line to every output.

mod indexer;
mod location;
mod overlaps;

use base::diagnostic::Warning;
use base::source::Place;
use link80::internal::rel::Name;

use crate::dialect::Rules;
use crate::expr::{Base, Value};
use crate::fault::{Limit, say};
use crate::index::Index;
use crate::input::{LinePart, Origin};
use crate::limits::{CODE_BYTES, LISTING_BYTES};
use crate::output::code::Code;
use crate::output::listing::{ListedLine, Listing};
use crate::output::module::{Module, Sizes, section_of};
use crate::scanner::Scanner;
use crate::symbols::Symbols;
use indexer::Indexer;
use location::Location;
use overlaps::{Overlaps, Owner};

pub(crate) struct Emitter {
    relocates: bool,
    /// Pass one only counts bytes.
    is_pass_two: bool,
    location: Location,
    overlaps: Overlaps,
    code: Code,
    module: Module,
    /// RMAC writes these before pass two.
    sizes: Sizes,
    listing: Listing,
    /// `None` in pass one, and if no index is wanted.
    indexer: Option<Indexer>,
    /// Whether the bytes that come are an instruction's, or data.
    is_instruction: bool,
    library_code_is_known: bool,
}

/// What has been emitted.
pub(crate) struct Emitted {
    pub code: Code,
    pub rel: Option<Vec<u8>>,
    pub prn: Vec<u8>,
    pub index: Index,
    /// The name of each `COMMON` statement's block.
    pub commons: Vec<Name>,
}

impl Emitter {
    pub fn new(rules: &Rules, module: Module, listing: Listing) -> Self {
        Self {
            relocates: rules.relocates,
            is_pass_two: false,
            location: Location::new(first_segment(rules.relocates)),
            overlaps: Overlaps::default(),
            code: Code::default(),
            module,
            sizes: Sizes::default(),
            listing,
            indexer: None,
            is_instruction: false,
            library_code_is_known: false,
        }
    }

    pub fn start_pass_two(&mut self, wants_index: bool) {
        self.is_pass_two = true;
        self.sizes = self.location.sizes();
        self.location = Location::new(first_segment(self.relocates));
        self.module.start_pass_two();
        self.indexer = wants_index.then(Indexer::default);
        self.index_section();
    }

    fn index_section(&mut self) {
        if let Some(indexer) = &mut self.indexer {
            indexer.enter(section_of(
                self.location.current().base,
                self.module.commons(),
            ));
        }
    }

    /// Warns at the end of pass two if a segment has grown, as after `DS` of a later name.
    pub fn check_sizes(&mut self, scanner: &mut Scanner) {
        let sizes = self.location.sizes();
        let commons = self.sizes.commons.iter().zip(&sizes.commons);
        let grown = [
            ("the code", &self.sizes.code, &sizes.code),
            ("the data", &self.sizes.data, &sizes.data),
        ];
        let mut all =
            (grown.into_iter()).chain(commons.map(|(one, two)| ("a COMMON block", one, two)));
        if let Some((name, declared, size)) = all.find(|(_, declared, size)| declared < size) {
            let warning = say(format!(
                "{name} has {size} bytes, but RMAC declares {declared}"
            ))
            .note("it takes the size from pass one, where a name that comes later is 0")
            .help("define what `DS`, `ORG` and `IF` need before them");
            scanner.warn_at_place(Warning::SegmentSize, scanner.line().place(), warning);
        }
    }

    pub fn has_code(&self) -> bool {
        self.code.len() > 0
    }

    pub fn finish(self, symbols: &Symbols) -> Emitted {
        Emitted {
            code: self.code,
            commons: self.module.commons().to_vec(),
            rel: (self.relocates).then(|| self.module.finish(symbols, &self.sizes)),
            prn: self.listing.into_text(),
            index: self.indexer.map(Indexer::finish).unwrap_or_default(),
        }
    }

    #[inline]
    pub fn location(&self) -> Value {
        self.location.current()
    }

    #[inline]
    pub fn listing(&self) -> &Listing {
        &self.listing
    }

    #[inline]
    pub fn listing_mut(&mut self) -> &mut Listing {
        &mut self.listing
    }

    pub fn module_mut(&mut self) -> &mut Module {
        &mut self.module
    }

    #[inline]
    pub fn start_operation(&mut self, is_instruction: bool) {
        self.is_instruction = is_instruction;
    }

    /// Sets the address at which the program starts.
    pub fn set_start(&mut self, start: Value) {
        self.module.set_start(start);
        let is_known = self.is_pass_two && start.base == Base::Absolute;
        self.code.set_start(is_known.then_some(start.word));
    }

    /// Shows the location in the listing of the current line.
    pub fn show_location(&mut self) {
        self.listing.show_address(self.location().word);
    }

    /// Puts the current line in the index, though it may emit nothing.
    #[inline]
    pub fn index_line(&mut self, scanner: &Scanner) {
        if let Some(indexer) = &mut self.indexer {
            indexer.record_line(scanner.input(), self.location.current().word);
        }
    }

    /// The same for a line that is about to reserve `size` bytes.
    pub fn index_storage(&mut self, scanner: &Scanner, size: u16) {
        self.index_line(scanner);
        if let Some(indexer) = &mut self.indexer {
            indexer.record_storage(self.location.current().word, size);
        }
    }

    pub fn move_to(&mut self, address: u16) {
        self.location.move_to(address);
        self.overlaps.start_again();
        self.tell_module_of_location();
    }

    pub fn reserve(&mut self, size: u16) {
        if self.location.reserve(size) {
            self.overlaps.start_again();
        }
        self.tell_module_of_location();
    }

    pub fn enter_segment(&mut self, base: Base) {
        self.location.enter(base);
        self.index_section();
        if self.is_pass_two {
            self.module.enter(base);
        }
        self.move_to(self.location().word);
    }

    #[inline]
    pub fn byte(&mut self, scanner: &mut Scanner, byte: u8) {
        if self.is_pass_two && self.relocates {
            self.module.byte(byte);
        }
        self.place(scanner, byte);
    }

    #[inline]
    pub fn word(&mut self, scanner: &mut Scanner, value: Value) {
        if self.is_pass_two && self.relocates {
            self.module.word(value, self.location.current());
        }
        let [low, high] = value.word.to_le_bytes();
        self.place(scanner, low);
        self.place(scanner, high);
    }

    /// Goes to `address` in pass one, past lines that the shortcut has assembled.
    #[inline]
    pub fn skip_to(&mut self, address: u16) {
        self.location.move_to(address);
    }

    /// Emits the absolute code of the lines from `first` on, and says that it has. It does nothing
    /// if a warning or a limit is due, which needs the very line.
    pub fn run_of_lines(&mut self, first: Place, bytes: &[u8]) -> bool {
        let start = self.location().word;
        let addresses = usize::from(start)..usize::from(start) + bytes.len();
        let is_quiet = self.code.len() + bytes.len() < CODE_BYTES
            && !self.location.has_wrapped()
            && addresses.end <= 0xFFFF
            && self.overlaps.claim_for_run(addresses.clone(), first);
        if is_quiet {
            self.code.extend(start, bytes);
            self.location.move_to(addresses.end as u16);
        }
        is_quiet
    }

    /// Lists and indexes the current line, unless that has been done.
    #[inline]
    pub fn finish_line(&mut self, scanner: &mut Scanner) {
        let Some(part) = scanner.line_mut().finish() else {
            return;
        };
        if let Some(indexer) = &mut self.indexer {
            indexer.finish_line(scanner.input(), scanner.is_passing_over());
        }
        if self.listing.is_open() {
            self.list(scanner, part);
        }
    }

    /// Lists the current line as far as it has been scanned. The rest will be another line.
    pub fn break_line(&mut self, scanner: &mut Scanner) {
        let end = scanner.token().end;
        let part = scanner.line_mut().finish_up_to(end);
        if let Some(part) = part.filter(|_| self.listing.is_open()) {
            self.list(scanner, part);
        }
        scanner.line_mut().forget_strings();
    }

    #[inline(never)]
    fn list(&mut self, scanner: &mut Scanner, part: LinePart) {
        let (line, start) = (scanner.line(), self.listing.len());
        self.listing.finish_line(ListedLine {
            text: line.text().get(part.range).unwrap_or_default(),
            strings: line.strings(),
            letter: part.letter,
            is_expanded: line.origin() == Origin::Expansion,
            is_utf_8: scanner.input().file_of(line.place()).is_utf_8,
        });
        if let Some(indexer) = &mut self.indexer {
            indexer.record_listed(scanner.input(), start..self.listing.len());
        }
        if self.listing.len() > LISTING_BYTES {
            scanner.stop(Limit::Listing);
        }
    }

    fn tell_module_of_location(&mut self) {
        if self.is_pass_two && self.relocates {
            self.module.set_location(self.location.current());
        }
    }

    #[inline]
    fn place(&mut self, scanner: &mut Scanner, byte: u8) {
        if self.is_pass_two {
            self.store(scanner, byte);
        } else if scanner.input().is_in_library() {
            self.warn_of_library_code(scanner);
        }
        if self.listing.is_open() {
            self.listing.show_bytes(self.location().word, &[byte]);
        }
        self.location.step();
    }

    fn store(&mut self, scanner: &mut Scanner, byte: u8) {
        if self.code.len() + self.module.item_count() >= CODE_BYTES {
            return scanner.stop(Limit::Code);
        }
        let address = self.location();
        if address.base == Base::Absolute {
            self.code.push(address.word, byte);
        }
        if let Some(indexer) = &mut self.indexer {
            indexer.record_byte(scanner.input(), address.word, byte, self.is_instruction);
        }
        if self.location.has_wrapped() {
            self.location.move_to(address.word);
            warn_of_wrap(scanner);
        }
        if let Some(earlier) = self.overlaps.claim(address, scanner.input().site()) {
            warn_of_overlap(scanner, address.word, earlier);
        }
    }

    #[cold]
    fn warn_of_library_code(&mut self, scanner: &mut Scanner) {
        if !std::mem::replace(&mut self.library_code_is_known, true) {
            scanner.warn(
                Warning::LibraryCode,
                scanner.input().statement_range(),
                || {
                    say("code in a library is never emitted")
                        .note("a library is read in pass one only")
                        .help("put the code in a macro, and call that from the source")
                },
            );
        }
    }
}

fn first_segment(relocates: bool) -> Base {
    if relocates {
        Base::Code
    } else {
        Base::Absolute
    }
}

#[cold]
fn warn_of_wrap(scanner: &mut Scanner) {
    scanner.warn(
        Warning::AddressWrap,
        scanner.input().statement_range(),
        || say("the code runs past 0FFFFH, and goes on at the bottom of memory"),
    );
}

#[cold]
fn warn_of_overlap(scanner: &mut Scanner, address: u16, earlier: Owner) {
    let (line, above) = match earlier {
        Owner::Line(place) => (place.line, place),
        Owner::Run(first) => (scanner.history().line_holding(address, first.line), first),
    };
    let source = scanner.input().shared_file_of(above);
    scanner.warn(Warning::Overlap, scanner.input().statement_range(), || {
        let earlier = source.statement_label(source.place_of_line(line, above));
        say(format!(
            "this overwrites earlier code, from {address:04X}H on"
        ))
        .label(earlier.saying("the earlier code"))
    });
}
