//! Finds the names and source lines of what is run.

use std::path::{Path, PathBuf};

use asm80::{Assembler, Assembly, Dialect, LibraryFolders};
use base::cpm::{RECORD_SIZE, find_system};
use base::debug_info::DebugInfo;
use base::{Error, Result, refuse};
use emu80::internal::{Address, Debugger, Processor};

use super::diagnostics::{check_typed_line, not_an_instruction, require_no_error};
use super::loader::extension;
use super::program_symbols::has_only_offsets;
use super::{Loader, StartOptions, debug_info, source86};
use crate::program::Program;
use crate::system::own_programs;
use crate::target::{Rom, Setup};

/// Twice the listing of a program that fills the memory, one byte to a line.
const LARGEST_LISTING: usize = 16 << 20;

impl Loader {
    /// Assembles a source for its bytes and its index. It may have errors.
    pub(super) fn try_to_assemble(
        &self,
        path: &Path,
        dialect: Option<Dialect>,
    ) -> Result<Assembly> {
        let mut assembler = Assembler::new();
        assembler.index(true);
        if let Some(dialect) = dialect {
            assembler.dialect(dialect);
        }
        for (name, value) in &self.defines {
            assembler.define(name, *value);
        }
        let mut libraries = LibraryFolders::beside(path, &self.includes).through(&self.inputs);
        let (name, source) = (path.display().to_string(), self.inputs.read(path)?);
        Ok(assembler.assemble_with(&name, &source, &mut libraries))
    }

    /// Assembles a source that must have no errors, and addresses.
    pub(super) fn assemble(&self, path: &Path) -> Result<Assembly> {
        let assembly = self.try_to_assemble(path, self.dialect)?;
        require_no_error(assembly.diagnostics())?;
        if !assembly.is_absolute() {
            let path = path.display();
            let words = format!("{path} is a relocatable module, which has no addresses yet");
            return Err(Error::new(words).help("link it with link80, and run the program"));
        }
        Ok(assembly)
    }

    /// An assembly's names and lines. Their text is read from the files that it names.
    pub(super) fn symbols_of(&self, assembly: &Assembly) -> DebugInfo {
        debug_info::of_assembly(assembly, |file| {
            self.inputs.files().read(file.as_ref()).ok()
        })
    }

    /// The files that the user has named.
    pub(super) fn named_symbol_files(&self) -> Result<Vec<PathBuf>> {
        let find = |typed: &PathBuf| {
            self.inputs
                .find(typed, &["ASM", "MAC", "Z80", "PRN", "SYM"])
        };
        self.symbol_files.iter().map(find).collect()
    }

    fn refuse_named_offsets(&self) -> Result<()> {
        for path in self.named_symbol_files()? {
            if matches!(&*extension(&path), "PRN" | "SYM") && self.has_offsets(&path)? {
                return Err(has_only_offsets(&path));
            }
        }
        Ok(())
    }

    /// Adds what the named files hold, where there is no one program to check them against. `of_source`
    /// assembles those that are sources.
    fn add_named_symbols(
        &mut self,
        info: &mut DebugInfo,
        of_source: impl Fn(&mut Self, &Path) -> Result<DebugInfo>,
    ) -> Result<()> {
        for path in self.named_symbol_files()? {
            match &*extension(&path) {
                "PRN" | "SYM" => self.add_listing(info, &path)?,
                "COM" => info.merge(&self.symbols_of_com(&path)?, 0),
                _ => info.merge(&of_source(self, &path)?, 0),
            }
        }
        Ok(())
    }

    /// The bytes of a PRN, an LST or a SYM file.
    pub(super) fn read_listing(&self, path: &Path) -> Result<Vec<u8>> {
        let bytes = self.inputs.read(path)?;
        if bytes.len() > LARGEST_LISTING {
            let (name, most) = (path.display(), LARGEST_LISTING >> 20);
            refuse!("{name} is larger than {most} MiB, the limit for a PRN, LST or SYM file");
        }
        Ok(bytes)
    }

    /// Adds a PRN or a SYM file.
    pub(super) fn add_listing(&self, info: &mut DebugInfo, path: &Path) -> Result<()> {
        let (name, bytes) = (path.display().to_string(), self.read_listing(path)?);
        match &*extension(path) {
            "PRN" => info.add_prn(&name, &bytes),
            _ => info.add_sym(&bytes),
        }
        Ok(())
    }

    /// The names and lines of an 8080's ROMs, of those of our CCP, BDOS and BIOS that are on the
    /// system `tracks`, and of the files that the user has named. A source is assembled as it would
    /// be for that disk.
    pub(super) fn symbols_of_machine(
        &mut self,
        machine: &Setup,
        roms: &[Rom],
        tracks: &[u8],
        options: &StartOptions,
    ) -> Result<DebugInfo> {
        let mut info = DebugInfo::default();
        if !self.finds_symbols && self.symbol_files.is_empty() {
            return Ok(info);
        }
        // What lies at address 0 is soon overwritten or switched out.
        let lasting = roms.iter().filter(|rom| rom.address > 0);
        for program in lasting.flat_map(|rom| &rom.program) {
            info.merge(&program.debug_info(), 0);
        }
        let setup = setup_of_system(machine, tracks).unwrap_or_else(|| machine.clone());
        let system = setup.map.and_then(|map| own_programs(map.ccp).ok());
        let bios = (setup.layout.bios.iter()).flat_map(|source| setup.assemble(source));
        let parts = system.into_iter().flatten().map(|(_, part)| part);
        for part in parts.chain(bios).filter(|part| is_on(tracks, part)) {
            info.merge(&part.debug_info(), 0);
        }
        // The first module of a ROM that is linked at 0 has its offsets for addresses.
        if (options.roms.iter().chain(&options.program)).all(|code| code.origin > 0) {
            self.refuse_named_offsets()?;
        }
        self.add_named_symbols(&mut info, |loader, path| {
            let program = setup.read_program(&loader.inputs, path, &loader.includes)?;
            if !is_on(tracks, &program) && !tracks.is_empty() {
                let path = path.display();
                (loader.notes).push(format!(
                    "the code of {path} is not on the disk's system tracks"
                ));
            }
            Ok(program.debug_info())
        })?;
        Ok(info)
    }
}

/// The target at the memory size that the system on `tracks` was built for.
fn setup_of_system(machine: &Setup, tracks: &[u8]) -> Option<Setup> {
    let found = find_system(tracks)?;
    let mut setups = (found.ccp >> 10..=64).filter_map(|size| {
        let mut choices = machine.choices.clone();
        (choices.memory, choices.version) = (Some(size), found.version);
        machine.target.setup(&choices).ok()
    });
    setups.find(|setup| setup.map.is_some_and(|map| map.ccp == found.ccp))
}

fn is_on(tracks: &[u8], program: &Program) -> bool {
    let is_recorded = |part| (tracks.chunks(RECORD_SIZE)).any(|record| record.starts_with(part));
    (program.image.to_bytes(0).chunks(RECORD_SIZE)).all(is_recorded)
}

/// The bytes of one statement at `address`, which may use the names that `debugger` knows. Numbers
/// are written as in a source: decimal unless they end in H.
pub fn assemble_line(line: &str, address: Address, debugger: &Debugger) -> Result<Vec<u8>> {
    if debugger.session.machine.cpu.processor() == Processor::I8086 {
        return source86::assemble_line(line, address, debugger);
    }
    let (address, map) = (address.offset, &debugger.map);
    let mut assembler = Assembler::new();
    for (name, value) in map.names() {
        assembler.define_default(name, value.offset);
    }
    let mnemonics = match debugger.session.machine.cpu.processor() {
        Processor::Z80 => "\t.Z80\r\n\tASEG\r\n",
        _ => "",
    };
    let source = format!("{mnemonics}\tORG {address}\r\n\t{line}\r\n\tEND\r\n");
    let assembly = assembler.assemble("line", source.as_bytes());
    check_typed_line(assembly.diagnostics(), str::to_owned)?;
    if assembly.origin() != Some(address) {
        return Err(not_an_instruction(line));
    }
    Ok(assembly.binary())
}
