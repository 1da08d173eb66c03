//! The files as the editor has them.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::diagnostic::Span;
use base::files::{Files, HostFiles, MemoryFiles};

use super::documents::Documents;
use super::i8080::Language8080;
use super::language::Language;
use super::position::{Location, Position, is_built_in, line_ranges, offset_of, range_in_line};
use super::project::Projects;
use super::stored_text::StoredText;
use crate::assembler::Assembler;
use crate::input::packed;
use crate::libraries::built_in_text;

/// The sources that an editor works on: the open documents, laid over the stored files.
///
/// It keeps only their text. An assembly takes about a millisecond, so each answer comes from a
/// fresh one, and none can be stale.
#[derive(Debug)]
pub struct Workspace {
    /// The first is that of a file which nothing else settles.
    pub(super) languages: Vec<Arc<dyn Language>>,
    pub(super) library_folders: Vec<PathBuf>,
    pub(super) projects: Option<Arc<dyn Projects>>,
    /// The libraries that projects have supplied, as each was last read.
    pub(super) supplied: MemoryFiles,
    pub(super) documents: Documents,
    pub(super) open: BTreeSet<PathBuf>,
}

impl Workspace {
    /// Works on the host's files, with the settings of `assembler`. Give it whole paths.
    pub fn on_host(assembler: &Assembler) -> Self {
        Self::over(assembler, HostFiles)
    }

    /// Works on `files`, with the settings of `assembler`.
    pub fn in_memory(assembler: &Assembler, files: MemoryFiles) -> Self {
        Self::over(assembler, files)
    }

    fn over(assembler: &Assembler, stored: impl Files + 'static) -> Self {
        Self {
            languages: vec![Arc::new(Language8080::new(assembler))],
            library_folders: Vec::new(),
            projects: None,
            supplied: MemoryFiles::new(),
            documents: Documents::over(stored),
            open: BTreeSet::new(),
        }
    }

    /// Serves the sources of another assembler too, and if `is_usual` the files of no known type.
    #[doc(hidden)]
    pub fn add_language(&mut self, language: impl Language + 'static, is_usual: bool) -> &mut Self {
        let place = if is_usual { 0 } else { self.languages.len() };
        self.languages.insert(place, Arc::new(language));
        self
    }

    /// Assembles each source that is part of a project as that project's build would.
    #[doc(hidden)]
    pub fn read_projects(&mut self, projects: impl Projects + 'static) -> &mut Self {
        self.projects = Some(Arc::new(projects));
        self
    }

    /// Adds a folder that `MACLIB` searches after the source's own.
    pub fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        // Libraries are matched with open documents by path, and editors give whole paths.
        let whole = self.documents.real_path(folder.as_ref());
        (self.library_folders).push(whole.unwrap_or_else(|_| folder.as_ref().to_owned()));
        self
    }

    /// Makes `text` stand for the file at `path`, which need not exist, until it is closed.
    pub fn open(&mut self, path: impl AsRef<Path>, text: &str) {
        self.documents.unsaved.insert(&path, text);
        self.open.insert(path.as_ref().to_owned());
    }

    /// Replaces part of a document, and opens it if need be.
    pub fn edit(&mut self, path: impl AsRef<Path>, range: Range<Position>, new_text: &str) {
        let mut text = self.text(&path);
        let start = offset_of(&text, range.start);
        text.replace_range(start..offset_of(&text, range.end).max(start), new_text);
        self.open(path, &text);
    }

    /// Goes back to the stored file.
    pub fn close(&mut self, path: impl AsRef<Path>) {
        let _was_not_open = self.documents.unsaved.remove(path.as_ref());
        self.open.remove(path.as_ref());
    }

    /// The text of an open document, a stored file or a built-in library; else it is empty. That
    /// of a stored file is its [`StoredText`].
    pub fn text(&self, path: impl AsRef<Path>) -> String {
        if let Some(text) = path.as_ref().to_str().and_then(built_in_text) {
            return text.to_owned();
        }
        let files: &dyn Files = match is_built_in(path.as_ref()) {
            true => &self.supplied,
            false => &self.documents,
        };
        let bytes = files.read(path.as_ref()).unwrap_or_default();
        if self.open.contains(path.as_ref()) {
            return String::from_utf8_lossy(&bytes).into_owned();
        }
        let stored = StoredText::read(&path.as_ref().to_string_lossy(), &bytes);
        stored.map_or(String::new(), |stored| stored.text().to_owned())
    }

    /// Whether an editor would find other bytes in the file than its [`Workspace::text`].
    pub(super) fn is_packed(&self, path: &Path) -> bool {
        (self.documents.read(path)).is_ok_and(|bytes| packed::is_packed(&bytes))
    }

    /// A copy in which documents can be changed, to see what that would do.
    pub(super) fn trial(&self) -> Self {
        Self {
            languages: self.languages.clone(),
            library_folders: self.library_folders.clone(),
            projects: self.projects.clone(),
            supplied: self.supplied.clone(),
            documents: Documents::over(self.documents.clone()),
            open: self.open.clone(),
        }
    }
}

/// Turns the assembler's spans into an editor's places, reading each file once.
pub(super) struct Places<'a> {
    workspace: &'a Workspace,
    files: HashMap<String, (String, Vec<Range<usize>>)>,
}

impl<'a> Places<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        let files = HashMap::new();
        Self { workspace, files }
    }

    pub fn line(&mut self, span: &Span) -> &str {
        let (text, lines) = self.files.entry(span.file().to_owned()).or_insert_with(|| {
            let text = self.workspace.text(span.file());
            let lines = line_ranges(&text);
            (text, lines)
        });
        let line = lines.get((span.line() as usize).wrapping_sub(1));
        line.map_or("", |line| &text[line.clone()])
    }

    pub fn range(&mut self, span: &Span) -> Range<Position> {
        range_in_line(span.line(), self.line(span), span.bytes())
    }

    pub fn location(&mut self, span: &Span) -> Location {
        let (path, range) = (span.file().into(), self.range(span));
        Location { path, range }
    }
}
