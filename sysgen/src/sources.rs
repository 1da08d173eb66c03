//! Where sources come from: the files built into this crate, a host folder, or memory.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::Error;
use base::files::Inputs;

static EMBEDDED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The built-in folders that every target may draw on, in the order of the search.
const SHARED: [&str; 5] = [
    "targets/lib",
    "cpm/transfer",
    "cpm/utilities",
    "cpm",
    SHARED_86,
];
/// The only one of them in which an 8086 source's libraries are looked for.
pub(crate) const SHARED_86: &str = "targets/lib86";

/// A file's bytes, under the name that messages give it.
#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    pub bytes: Arc<Cow<'static, [u8]>>,
}

impl File {
    pub fn new(name: impl Into<String>, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        Self {
            name: name.into(),
            bytes: Arc::new(bytes.into()),
        }
    }

    /// Reads the file at `path`, whose last part may be in any letter case.
    pub fn read(inputs: &Inputs, path: &Path) -> Result<Self, Error> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let found = inputs.find_in(path.parent().unwrap_or(Path::new("")), &name)?;
        let path = found.as_deref().unwrap_or(path);
        Ok(Self::new(path.display().to_string(), inputs.read(path)?))
    }

    /// Whether it is one of this crate's own files, which alone are never copied.
    pub(crate) fn is_built_in(&self) -> bool {
        matches!(*self.bytes, Cow::Borrowed(_))
    }

    /// The name without its folder.
    pub fn base_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The name without its folder and extension, in capitals.
    pub fn stem(&self) -> String {
        let name = self.base_name();
        (name.rsplit_once('.').map_or(name, |(stem, _)| stem)).to_ascii_uppercase()
    }

    /// The extension, in capitals.
    pub fn extension(&self) -> String {
        let found = self.base_name().rsplit_once('.');
        (found.map_or("", |(_, extension)| extension)).to_ascii_uppercase()
    }
}

type Search = dyn Fn(&str) -> Result<Option<File>, Error> + Send + Sync;

/// A folder, or a chain of them, in which a file is found by its name in any letter case.
#[derive(Clone)]
pub struct Folder(Arc<Search>);

impl Folder {
    pub fn new(find: impl Fn(&str) -> Result<Option<File>, Error> + Send + Sync + 'static) -> Self {
        Self(Arc::new(find))
    }

    /// Of two files with one name, the later counts.
    pub fn of(files: Vec<File>) -> Self {
        Self::new(move |name| {
            let is_wanted = |file: &&File| file.base_name().eq_ignore_ascii_case(name);
            Ok(files.iter().rfind(is_wanted).cloned())
        })
    }

    /// The folder at `path`.
    pub(crate) fn at(inputs: &Inputs, path: &Path) -> Self {
        let (inputs, path) = (inputs.clone(), path.to_owned());
        Self::new(move |name| {
            let found = inputs.find_in(&path, name)?;
            found.map(|found| File::read(&inputs, &found)).transpose()
        })
    }

    /// Where the libraries of `source` are: beside it, and then in `includes`.
    pub(crate) fn beside(inputs: &Inputs, source: &Path, includes: &[PathBuf]) -> Self {
        let beside = Self::at(inputs, source.parent().unwrap_or(Path::new("")));
        (includes.iter()).fold(beside, |search, folder| {
            search.then(Self::at(inputs, folder))
        })
    }

    pub(crate) fn embedded(folder: &str) -> Self {
        Self::of(embedded_files(folder).collect())
    }

    pub(crate) fn shared() -> Self {
        Self::of(SHARED.into_iter().rev().flat_map(embedded_files).collect())
    }

    /// Looks in `next` for what is not here.
    pub(crate) fn then(self, next: Self) -> Self {
        Self::new(move |name| match self.find(name)? {
            None => next.find(name),
            found => Ok(found),
        })
    }

    pub fn find(&self, name: &str) -> Result<Option<File>, Error> {
        (self.0)(name)
    }
}

impl fmt::Debug for Folder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Folder")
    }
}

/// The files that lie directly in a built-in folder, in the order of their names.
pub(crate) fn embedded_files(folder: &str) -> impl Iterator<Item = File> {
    EMBEDDED.iter().filter_map(move |&(path, bytes)| {
        let (parent, _) = path.rsplit_once('/')?;
        (parent == folder).then(|| File::new(shown_name(path), bytes))
    })
}

/// A built-in file, by the name that messages give it.
pub(crate) fn embedded_file(name: &str) -> Option<File> {
    let &(_, bytes) = EMBEDDED.iter().find(|(path, _)| shown_name(path) == name)?;
    Some(File::new(name, bytes))
}

fn shown_name(path: &str) -> &str {
    path.strip_prefix("targets/").unwrap_or(path)
}

/// The names of the built-in targets, in order.
pub fn target_names() -> Vec<&'static str> {
    let mut names: Vec<_> = (EMBEDDED.iter())
        .filter_map(|(path, _)| path.strip_prefix("targets/")?.strip_suffix("/target.toml"))
        .collect();
    names.sort_unstable();
    names
}
