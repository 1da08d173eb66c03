//! The files of a link or an overlay: their formats, and the libraries that modules ask for.

use std::path::{Path, PathBuf};

use base::diagnostic::Diagnostic;
use base::files::Inputs;
use base::{Error, Result, refuse};

use crate::image::{Image, TPA};
use crate::link::Linker;
use crate::relocate::Relocatable;
use crate::{hex, librarian, tape};

/// The extensions that are tried for an input without one.
pub const EXTENSIONS: &[&str] = &["REL", "IRL", "HEX"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Content {
    Modules,
    Hex,
    Tape,
    /// A raw binary, and its address.
    Raw(u16),
    /// A PRL, SPR or RSP file, with the origin that it was linked for and the one wanted.
    Paged {
        linked: u16,
        wanted: u16,
    },
}

/// A file whose format is known.
#[derive(Debug)]
pub struct InputFile {
    /// Where it was found.
    pub path: PathBuf,
    /// Only its modules that define a wanted symbol are loaded.
    pub is_searched: bool,
    pub(crate) bytes: Vec<u8>,
    content: Content,
}

impl InputFile {
    /// Tells the format by the extension, or else by the bytes. `address` is where the user wants
    /// it; the errors are that it is missing, or does not suit the format.
    pub fn recognise(path: PathBuf, bytes: Vec<u8>, address: Option<u16>) -> Result<Self> {
        let content = content(&path, &bytes, address)?;
        Ok(Self {
            content,
            ..Self::modules(path, bytes)
        })
    }

    /// A REL or IRL file, under any name.
    pub(crate) fn modules(path: PathBuf, bytes: Vec<u8>) -> Self {
        Self {
            path,
            is_searched: false,
            bytes,
            content: Content::Modules,
        }
    }

    /// Whether it has yet to be linked.
    pub fn has_modules(&self) -> bool {
        self.content == Content::Modules
    }

    /// Its bytes by address. `found` gets what is wrong with a HEX file that still gives bytes.
    pub(crate) fn image(&self, found: &mut Vec<Diagnostic>) -> Result<Image> {
        let named = |error: Error| error.in_file(self.path.display());
        let image = match self.content {
            Content::Tape => tape::read(&self.bytes),
            Content::Raw(address) => Image::from_bytes(address, &self.bytes),
            Content::Paged { linked, wanted } => {
                let pages = (wanted.wrapping_sub(linked) >> 8) as u8;
                Relocatable::from_prl(&self.bytes)
                    .and_then(|code| Image::from_bytes(wanted, &code.moved_by(pages)))
            }
            Content::Hex | Content::Modules => {
                let reading = hex::read::read_in_full(&self.bytes).map_err(named)?;
                found.extend(reading.ignored_data.map(named).map(Error::into_warning));
                found.extend((reading.missing_end.map(named).iter()).flat_map(Error::diagnostics));
                Ok(reading.image)
            }
        };
        image.map_err(|error| named(error.into()))
    }
}

fn content(path: &Path, bytes: &[u8], address: Option<u16>) -> Result<Content> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let name = path.display();
    let paged = |linked| match address.unwrap_or(linked) {
        wanted if wanted.is_multiple_of(0x100) => Ok(Content::Paged { linked, wanted }),
        _ => refuse!("{name} moves only by whole pages of 100H"),
    };
    match (extension.to_ascii_uppercase().as_str(), address) {
        ("PRL", _) => paged(TPA),
        ("SPR" | "RSP", _) => paged(0),
        ("HEX" | "IHX" | "REL" | "IRL" | "TAP", Some(_)) => {
            refuse!("{name} holds its own addresses; `@` is for a raw binary")
        }
        (_, Some(address)) => Ok(Content::Raw(address)),
        ("COM", _) => Ok(Content::Raw(TPA)),
        ("HEX" | "IHX", _) => Ok(Content::Hex),
        ("REL" | "IRL", _) => Ok(Content::Modules),
        ("TAP" | "TAPE" | "ABS", _) => Ok(Content::Tape),
        _ if hex::read(bytes).is_ok() => Ok(Content::Hex),
        _ if tape::read(bytes).is_ok() => Ok(Content::Tape),
        ("BIN" | "ROM", _) => {
            let word = base::shell::quoted_file(format!("{name}@F800"));
            Err(Error::new(format!("{name} needs an address"))
                .help(format!("give it in hex, as in {word}")))
        }
        _ => Ok(Content::Modules),
    }
}

/// Loads or searches each file.
pub fn load_files(linker: &mut Linker, files: &[InputFile]) -> Result<()> {
    for file in files {
        let name = file.path.display().to_string();
        match file.is_searched {
            true => linker.search(&name, &file.bytes)?,
            false => linker.load(&name, &file.bytes)?,
        }
    }
    Ok(())
}

/// Searches the libraries that the modules of `files` ask for.
pub fn search_requests(linker: &mut Linker, files: &[InputFile], inputs: &Inputs) -> Result<()> {
    let folder = files.first().and_then(|first| first.path.parent());
    while let Some(name) = linker.next_request() {
        let path = requested_library(&name, folder, inputs)?;
        linker.search(&path.display().to_string(), &inputs.read(&path)?)?;
    }
    Ok(())
}

pub fn requested_library(name: &str, folder: Option<&Path>, inputs: &Inputs) -> Result<PathBuf> {
    match requested_file(name, librarian::EXTENSIONS, folder, inputs) {
        Some(path) => Ok(path),
        None => refuse!("cannot find {name}.REL, a library that a module asks for"),
    }
}

/// Looks in `folder` and in the current one, and nowhere else: the name comes from a file, so it
/// may not be a path.
pub fn requested_file(
    name: &str,
    extensions: &[&str],
    folder: Option<&Path>,
    inputs: &Inputs,
) -> Option<PathBuf> {
    let is_plain = !name.is_empty() && !name.contains(['/', '\\', ':', '.']);
    let folders = folder.into_iter().chain([Path::new("")]);
    let find = |folder: &Path| {
        (inputs.find(&folder.join(name), extensions).ok())
            .filter(|path| inputs.files().is_file(path))
    };
    folders.filter(|_| is_plain).find_map(find)
}
