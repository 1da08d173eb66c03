//! The files as the editor has them, and their assemblies.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use asm80::{Assembler, Assembly, Library, LibraryFolders, LibraryLoader};
use serde_json::Value;
use tempfile::TempDir;

use super::{position, uri};
use crate::files;

/// Text that stands in for files on disk.
pub type Texts = BTreeMap<PathBuf, String>;

pub struct Workspace {
    assembler: Assembler,
    library_folders: Vec<PathBuf>,
    texts: Texts,
    /// Each open file's URI, as the editor spells it.
    uris: BTreeMap<PathBuf, String>,
    /// Holds a copy of the built-in library, so that an editor can show it.
    built_in_folder: OnceCell<Option<TempDir>>,
}

/// A source and what it assembles to.
pub struct Analysis {
    pub source: PathBuf,
    pub assembly: Assembly,
}

impl Workspace {
    pub fn new(mut assembler: Assembler, library_folders: Vec<PathBuf>) -> Self {
        assembler.index(true).listing(false);
        // Libraries are matched with open files by path, and editors give whole paths.
        let whole = |folder: PathBuf| folder.canonicalize().unwrap_or(folder);
        Self {
            assembler,
            library_folders: library_folders.into_iter().map(whole).collect(),
            texts: Texts::new(),
            uris: BTreeMap::new(),
            built_in_folder: OnceCell::new(),
        }
    }

    pub fn open(&mut self, uri: &str, text: &Value) {
        let path = uri::to_path(uri);
        self.uris.insert(path.clone(), uri.to_owned());
        self.texts
            .insert(path, text.as_str().unwrap_or_default().to_owned());
    }

    pub fn change(&mut self, uri: &str, changes: &Value) {
        let Some(text) = self.texts.get_mut(&uri::to_path(uri)) else {
            return;
        };
        for change in changes.as_array().into_iter().flatten() {
            let replaced = position::byte_range(text, &change["range"]).unwrap_or(0..text.len());
            text.replace_range(replaced, change["text"].as_str().unwrap_or_default());
        }
    }

    pub fn close(&mut self, uri: &str) {
        let path = uri::to_path(uri);
        self.texts.remove(&path);
        self.uris.remove(&path);
    }

    pub fn open_files(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.uris
            .iter()
            .map(|(path, uri)| (path.as_path(), uri.as_str()))
    }

    pub fn text(&self, path: &Path) -> String {
        if is_built_in(path) {
            return asm80::internal::DISKDEF.to_owned();
        }
        let from_disk = || String::from_utf8_lossy(&files::read(path).unwrap_or_default()).into();
        self.texts.get(path).cloned().unwrap_or_else(from_disk)
    }

    pub fn uri(&self, path: &Path) -> String {
        let copy = is_built_in(path).then(|| self.copy_of_built_in()).flatten();
        let unopened = || uri::from_path(copy.as_deref().unwrap_or(path));
        self.uris.get(path).cloned().unwrap_or_else(unopened)
    }

    fn copy_of_built_in(&self) -> Option<PathBuf> {
        let folder = self
            .built_in_folder
            .get_or_init(|| tempfile::tempdir().ok());
        let path = folder.as_ref()?.path().join("DISKDEF.LIB");
        std::fs::write(&path, asm80::internal::DISKDEF).ok()?;
        Some(path)
    }

    /// Assembles `source`, with `edited` in place of those files' present text.
    pub fn analyse(&self, source: &Path, edited: &Texts) -> Analysis {
        let unsaved = |path: &Path| edited.get(path).or(self.texts.get(path)).cloned();
        let mut loader = |name: &str| -> io::Result<Option<Library>> {
            let mut folders = LibraryFolders::beside(source, &self.library_folders);
            let on_disk = folders.load(name)?;
            let is_new_neighbour = |path: &&PathBuf| {
                path.parent() == source.parent()
                    && path
                        .file_name()
                        .is_some_and(|own| own.eq_ignore_ascii_case(name))
            };
            let path = (self.texts.keys().find(is_new_neighbour)).or(folders.files_read().first());
            let in_editor =
                |path: &PathBuf| Some(Library::new(path.to_string_lossy(), unsaved(path)?));
            Ok(path.and_then(in_editor).or(on_disk))
        };
        let text =
            unsaved(source).map_or_else(|| files::read(source).unwrap_or_default(), Vec::from);
        Analysis {
            assembly: (self.assembler).assemble_with(&source.to_string_lossy(), &text, &mut loader),
            source: source.to_owned(),
        }
    }

    /// The assemblies that `path` is part of: its own, or for a library, those of its users. These
    /// are looked for beside it and beside the open files.
    pub fn analyses_of(&self, path: &Path) -> Vec<Analysis> {
        let analyse = |source: &Path| self.analyse(source, &Texts::new());
        let mut users = Vec::new();
        if has_extension(path, "LIB") {
            let uses_it = |user: &Analysis| {
                (user.assembly.libraries().iter()).any(|name| Path::new(name) == path)
            };
            let candidates = self.sources_near(path).into_iter();
            users.extend(candidates.map(|source| analyse(&source)).filter(uses_it));
        }
        if users.is_empty() {
            users.push(analyse(path));
        }
        users
    }

    fn sources_near(&self, library: &Path) -> BTreeSet<PathBuf> {
        let open = self.texts.keys().map(PathBuf::as_path);
        let folders: BTreeSet<_> = open
            .clone()
            .chain([library])
            .filter_map(Path::parent)
            .collect();
        let on_disk = (folders.into_iter())
            .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten())
            .map(|entry| entry.path())
            .filter(|path| has_extension(path, "ASM") && path.is_file());
        let open_sources = open.filter(|path| !has_extension(path, "LIB"));
        on_disk.chain(open_sources.map(Path::to_owned)).collect()
    }
}

pub fn is_built_in(path: &Path) -> bool {
    path.starts_with("<built-in>")
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}
