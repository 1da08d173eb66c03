//! Finds the names and source lines of what is run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use asm80::{Assembler, Assembly, LibraryFolders, SymbolKind};
use emu80::internal::{DebugInfo, SourceLine};

use crate::files;
use crate::report::{self, Failure};

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Assembles a source for its bytes and its index, and notes each file that is read in `inputs`.
fn try_to_assemble(
    path: &Path,
    defines: &[(String, u16)],
    inputs: &mut Vec<PathBuf>,
) -> Result<Assembly, Failure> {
    let mut assembler = Assembler::new();
    assembler.index(true);
    for (name, value) in defines {
        assembler.define(name, *value);
    }
    let mut libraries = LibraryFolders::beside(path, [""; 0]);
    let assembly = assembler.assemble_with(
        &path.display().to_string(),
        &files::read(path)?,
        &mut libraries,
    );
    inputs.push(path.to_owned());
    inputs.extend_from_slice(libraries.files_read());
    Ok(assembly)
}

/// Assembles a source that must have no errors.
pub fn assemble(
    path: &Path,
    defines: &[(String, u16)],
    inputs: &mut Vec<PathBuf>,
) -> Result<Assembly, Failure> {
    let assembly = try_to_assemble(path, defines, inputs)?;
    if !assembly.succeeded() {
        report::diagnostics(assembly.render(report::use_colour()));
        return Err(Failure::already_shown());
    }
    if assembly.rel().is_some() {
        let message = format!(
            "{} is a relocatable module, which has no addresses yet",
            path.display()
        );
        return Err(
            Failure::input(message).help("link it with link80, whose SYM file has the names")
        );
    }
    Ok(assembly)
}

/// Adds an assembly's names and lines. Their text is read from the files that it names.
pub fn add_assembly(info: &mut DebugInfo, assembly: &Assembly) {
    for symbol in assembly.symbols() {
        match symbol.kind() {
            SymbolKind::Label => info.add_label(symbol.name(), symbol.value()),
            SymbolKind::Constant => info.add_constant(symbol.name(), symbol.value()),
            _ => {}
        }
    }
    let mut texts: BTreeMap<&str, (Arc<str>, Vec<String>)> = BTreeMap::new();
    for line in assembly.index().into_iter().flat_map(|index| index.lines()) {
        let read = || (line.file().into(), source_lines(line.file()));
        let (file, text) = texts.entry(line.file()).or_insert_with(read);
        let index = (line.number() as usize).saturating_sub(1);
        info.add_line(SourceLine {
            file: file.clone(),
            number: line.number(),
            text: text.get(index).cloned().unwrap_or_default(),
            address: line.address(),
            length: line.bytes().len().min(u16::MAX.into()) as u16,
            is_code: line.is_code(),
        });
    }
}

/// A file's lines, or none if it cannot be read, as with a library that is built in.
pub fn source_lines(file: &str) -> Vec<String> {
    let bytes = files::read(file.as_ref()).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let text = text.split('\x1A').next().unwrap_or_default();
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    text.split(['\n', '\r']).map(str::to_owned).collect()
}

/// Adds what the files of `--symbols` hold.
pub fn add_named(
    info: &mut DebugInfo,
    named: &[PathBuf],
    defines: &[(String, u16)],
    inputs: &mut Vec<PathBuf>,
) -> Result<(), Failure> {
    for typed in named {
        let path = files::find(typed, &["ASM", "PRN", "SYM"])?;
        if !add_listing(info, &path, inputs)? {
            add_assembly(info, &assemble(&path, defines, inputs)?);
        }
    }
    Ok(())
}

/// Adds a PRN or SYM file, and says whether `path` is one.
fn add_listing(
    info: &mut DebugInfo,
    path: &Path,
    inputs: &mut Vec<PathBuf>,
) -> Result<bool, Failure> {
    if has_extension(path, "PRN") {
        info.add_prn(&path.display().to_string(), &files::read(path)?);
    } else if has_extension(path, "SYM") {
        info.add_sym(&files::read(path)?);
    } else {
        return Ok(false);
    }
    inputs.push(path.to_owned());
    Ok(true)
}

/// What the files beside a program say of it: its source if that still gives `code`, which is
/// linked at `origin`, or else its PRN and SYM.
pub fn beside(
    program: &Path,
    (origin, code): (u16, &[u8]),
    defines: &[(String, u16)],
    inputs: &mut Vec<PathBuf>,
) -> Result<DebugInfo, Failure> {
    let find = |extension| files::find(&files::sibling(program, extension), &[]).ok();
    let mut info = DebugInfo::default();
    let mut is_relocatable = false;
    if let Some(source) = find("ASM") {
        let assembly = try_to_assemble(&source, defines, inputs)?;
        let is_in_code = |(address, bytes): (u16, &[u8])| {
            let rest = address
                .checked_sub(origin)
                .and_then(|offset| code.get(usize::from(offset)..));
            rest.is_some_and(|rest| rest.starts_with(bytes))
        };
        is_relocatable = assembly.rel().is_some();
        if !is_relocatable && assembly.succeeded() && assembly.image().runs().all(is_in_code) {
            add_assembly(&mut info, &assembly);
            return Ok(info);
        }
        if !is_relocatable {
            let (source, program) = (source.display(), program.display());
            report::note(format!(
                "{source} does not assemble to {program}, so its lines are not used"
            ));
        }
    }
    // A module's listing has offsets, where the linker's SYM has addresses.
    let listing = find("PRN").filter(|_| !is_relocatable && find("REL").is_none());
    for path in listing.into_iter().chain(find("SYM")) {
        add_listing(&mut info, &path, inputs)?;
    }
    Ok(info)
}
