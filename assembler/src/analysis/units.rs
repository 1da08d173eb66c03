//! The assemblies that a file is part of, and the language that it is in.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base::files::{Files, Inputs};
use base::libraries::{LibraryFolders, LibraryLoader};

use super::language::{Analysis, Language, Source, has_extension};
use super::project::Project;
use super::workspace::Workspace;

/// A source and what it assembles to.
pub(super) struct Unit {
    pub source: PathBuf,
    pub language: Arc<dyn Language>,
    pub analysis: Analysis,
}

impl Workspace {
    /// What to assemble for `path`: the sources near it that read it, or else itself if it has a
    /// source's type. There is none for a library that nothing uses.
    pub fn programs(&self, path: impl AsRef<Path>) -> Vec<PathBuf> {
        let path = path.as_ref();
        let sources = self.units_of(path).into_iter().map(|unit| unit.source);
        let is_program = |source: &PathBuf| source != path || self.language_by_type(path).is_some();
        sources.filter(is_program).collect()
    }

    /// The command that assembles a source of this name, such as `asm80`.
    pub fn command(&self, source: impl AsRef<Path>) -> &'static str {
        self.language_of(source.as_ref()).command()
    }

    /// Finds a source's libraries among these files and in the included folders, as the commands
    /// do. It is for [`Assembler::assemble_with`](crate::Assembler::assemble_with).
    pub fn loader(&self, source: impl AsRef<Path>) -> LibraryFolders {
        let inputs = Inputs::new(self.documents.clone());
        LibraryFolders::beside(source.as_ref(), &self.library_folders).through(&inputs)
    }

    /// Every answer comes from assemblies that are made here.
    pub(super) fn assemble(&self, source: &Path, language: &Arc<dyn Language>) -> Unit {
        let inputs = Inputs::new(self.documents.clone());
        let found = (self.projects.as_ref()).map_or(Ok(None), |all| all.of(&inputs, source));
        let (project, faults) = match found {
            Ok(project) => (project.unwrap_or_default(), None),
            Err(error) => (Project::default(), Some(error.diagnostics())),
        };
        let mut folders = LibraryFolders::beside(source, &self.library_folders).through(&inputs);
        let mut libraries = |name: &str| match project.library(name, &self.supplied)? {
            None => folders.load(name),
            found => Ok(found),
        };
        let given = Source {
            name: &source.to_string_lossy(),
            bytes: &inputs.read(source).unwrap_or_default(),
            forced: &project.forced,
            supplied: &project.supplied,
        };
        let mut analysis = language.analyse(&given, &mut libraries);
        // Without its project a source has many faults, and all of them follow from this one.
        analysis.diagnostics = faults.unwrap_or(analysis.diagnostics);
        Unit {
            language: analysis.dialect.as_ref().unwrap_or(language).clone(),
            analysis,
            source: source.to_owned(),
        }
    }

    /// The assemblies that `path` is part of: its own, or for a library, those of its users. These
    /// are looked for beside it and beside the open documents. There is one at least.
    pub(super) fn units_of(&self, path: &Path) -> Vec<Unit> {
        let is_library = (self.languages.iter()).any(|language| language.can_be_included(path));
        let sources = match is_library {
            true => self.sources_near(path),
            false => BTreeSet::new(),
        };
        let user = |source: &PathBuf| {
            let language = self.language_of(source);
            let may_use_it = source != path
                && language.can_be_included(path)
                && (self.is_packed(source)
                    || language.may_include(&self.documents.read(source).ok()?, path));
            let uses_it =
                |user: &Unit| (user.analysis.libraries.iter()).any(|name| Path::new(name) == path);
            may_use_it
                .then(|| self.assemble(source, language))
                .filter(uses_it)
        };
        let mut users = Vec::from_iter(sources.iter().filter_map(user));
        if users.is_empty() {
            users.push(self.assemble(path, self.language_alone(path, &sources)));
        }
        users
    }

    pub(super) fn language_of(&self, source: &Path) -> &Arc<dyn Language> {
        self.language_by_type(source).unwrap_or(&self.languages[0])
    }

    fn language_by_type(&self, path: &Path) -> Option<&Arc<dyn Language>> {
        (self.languages.iter())
            .find(|language| (language.extensions().iter()).any(|own| has_extension(path, own)))
    }

    /// A library that nothing uses yet is in the language of the `sources` near it, if they agree.
    fn language_alone(&self, path: &Path, sources: &BTreeSet<PathBuf>) -> &Arc<dyn Language> {
        let mut near = sources
            .iter()
            .filter_map(|source| self.language_by_type(source));
        let agreed = near
            .next()
            .filter(|first| near.all(|other| Arc::ptr_eq(first, other)));
        let as_library = agreed.filter(|_| has_extension(path, "LIB"));
        (self.language_by_type(path).or(as_library)).unwrap_or(&self.languages[0])
    }

    /// The sources beside a file and beside the open documents, and those documents.
    pub(super) fn sources_near(&self, file: &Path) -> BTreeSet<PathBuf> {
        let open = self.open.iter().map(PathBuf::as_path);
        let folders: BTreeSet<_> = (open.clone().chain([file]))
            // A document that was never saved has a bare name, and no folder of its own.
            .filter(|path| path.has_root() == file.has_root())
            .filter_map(Path::parent)
            .collect();
        let mut sources = BTreeSet::new();
        for folder in folders {
            let names = self.documents.list(folder).unwrap_or_default();
            let is_source = |path: &PathBuf| {
                self.language_by_type(path).is_some() && self.documents.is_file(path)
            };
            sources.extend(names.iter().map(|name| folder.join(name)).filter(is_source));
        }
        sources.extend(
            open.filter(|path| !has_extension(path, "LIB"))
                .map(Path::to_owned),
        );
        sources
    }
}
