//! An archive or a packed file, read as if it were a disk.

use std::collections::BTreeSet;
use std::path::Path;

use archive::{File, Kind, Unpacker};
use base::Error;
use base::cpm::Pattern;

use super::extract::Extraction;
use super::members::{self, Member};
use crate::operations::Selection;

/// An archive with its members unpacked. A packed file is its own one member.
#[derive(Clone, Debug)]
pub struct OpenArchive {
    name: String,
    kind: Kind,
    members: Vec<Member>,
    /// What is wrong with the archive as a whole.
    faults: Vec<Error>,
}

impl OpenArchive {
    /// `None` if the bytes of the file at `path` are neither. Without `unpacks_members`, members
    /// that are packed files or archives stay so.
    pub fn new(path: &Path, bytes: Vec<u8>, unpacks_members: bool) -> Result<Option<Self>, Error> {
        let Some(kind) = Kind::of(&bytes) else {
            return Ok(None);
        };
        let name = path.display().to_string();
        let own_name = File::name_from(path.file_name().unwrap_or_default().as_encoded_bytes());
        let (mut file, mut unpacker) = (File::new(own_name, bytes), Unpacker::default());
        let named = |error: Error| error.in_file(&name);
        unpacker.open(&mut file).map_err(named)?;
        if unpacks_members {
            unpacker.open_all(&mut file).map_err(named)?;
        }
        let faults = (members::causes(&file).map(Error::new).map(named)).collect();
        let (files, faults) = match file.directory.take() {
            Some(directory) => (directory.members, faults),
            None => (vec![file], Vec::new()),
        };
        let members = members::list(files, &[], &[]);
        Ok(Some(Self {
            name,
            kind,
            members,
            faults,
        }))
    }

    /// What [`OpenArchive::new`] has `found`, unless the file is a disk after all: a boot sector may
    /// start as a header does.
    pub fn unless_disk(
        found: Result<Option<Self>, Error>,
        has_sound_files: impl FnOnce() -> bool,
    ) -> Result<Option<Self>, Error> {
        let is_settled = matches!(&found, Ok(found) if found.as_ref().is_none_or(Self::is_sound));
        match !is_settled && has_sound_files() {
            true => Ok(None),
            false => found,
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its outermost layer is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The files, in the order in which they are stored.
    pub fn files(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| !member.is_archive())
    }

    /// Everything that is wrong with it.
    pub fn faults(&self) -> Vec<Error> {
        let of_members = self
            .members
            .iter()
            .flat_map(|member| self.faults_of(member));
        self.faults.iter().cloned().chain(of_members).collect()
    }

    /// Whether it has a file, and no fault. Chance does not make a disk image look so.
    pub fn is_sound(&self) -> bool {
        self.files().next().is_some() && self.faults().is_empty()
    }

    /// A warning for an archive that has any fault.
    pub fn damage_warning(&self) -> Option<Error> {
        let message = format!("{} is damaged; `mkcpm check` lists the faults", self.name);
        (!self.faults().is_empty()).then(|| Error::new(message))
    }

    /// The files that are selected, each once. A name that matches none is an error.
    pub fn select(&self, selection: &Selection) -> Result<Vec<&Member>, Error> {
        let mut members = self.selected(selection)?;
        members.retain(|member| !member.is_archive());
        Ok(members)
    }

    /// Chooses the files to copy.
    pub fn extract(&self, selection: &Selection) -> Result<Extraction<'_>, Error> {
        let mut patterns = selection.patterns.iter();
        let has_wildcards = patterns.any(|(_, pattern)| pattern.has_wildcards());
        Ok(self.extraction(self.selected(selection)?, has_wildcards))
    }

    /// The same for those that have these places among [`OpenArchive::files`].
    pub fn extract_at(&self, places: &BTreeSet<usize>) -> Extraction<'_> {
        let chosen = (self.files().enumerate()).filter(|(place, _)| places.contains(place));
        let members: Vec<_> = chosen.map(|(_, member)| member).collect();
        let is_all = members.len() == self.files().count();
        self.extraction(members, is_all)
    }

    /// With `wants_lost`, members that are lost might have been among those that were asked for.
    fn extraction<'a>(&'a self, mut members: Vec<&'a Member>, wants_lost: bool) -> Extraction<'a> {
        let mut faults = Vec::new();
        if wants_lost {
            faults.clone_from(&self.faults);
            let archives = self.members.iter().filter(|member| member.is_archive());
            members.retain(|member| !member.is_archive());
            members.extend(archives);
        }
        faults.extend(members.iter().flat_map(|member| self.faults_of(member)));
        Extraction::of_members(members.into_iter().cloned(), faults)
    }

    fn selected(&self, selection: &Selection) -> Result<Vec<&Member>, Error> {
        let mut is_chosen = vec![false; self.members.len()];
        for (text, pattern) in &selection.patterns {
            let mut is_found = false;
            for (member, is_chosen) in self.members.iter().zip(&mut is_chosen) {
                if matches(member, text, pattern) {
                    (*is_chosen, is_found) = (true, true);
                }
            }
            if !is_found {
                return Err(self.missing(text, pattern));
            }
        }
        let members = self.members.iter().zip(is_chosen);
        Ok((members.filter_map(|(member, is_chosen)| is_chosen.then_some(member))).collect())
    }

    fn missing(&self, text: &str, pattern: &Pattern) -> Error {
        let missing = Error::new(format!("{} has no file {text}", self.name));
        let longer = (self.files()).find(|member| pattern.lacks_extension_of(&member.file.name));
        let help = longer.map(|member| format!("there is {}", member.listed_name()));
        let causes: Vec<_> = self.faults.iter().flat_map(Error::diagnostics).collect();
        help.iter().fold(missing, Error::help).caused_by(&causes)
    }

    fn faults_of<'a>(&'a self, member: &'a Member) -> impl Iterator<Item = Error> + 'a {
        let is_whole_file = !self.kind.is_archive() && self.members.len() == 1;
        let own = members::causes(&member.file).map(Error::new);
        let faults: Vec<_> = match is_whole_file {
            true => own.collect(),
            false => member.faults().collect(),
        };
        faults.into_iter().map(|fault| fault.in_file(&self.name))
    }
}

/// A member goes by its stored name, its unpacked name, its listed name, and the names of the
/// archives that it is in. A pattern may start with its folder.
fn matches(member: &Member, text: &str, pattern: &Pattern) -> bool {
    let own = [member.file.name, member.file.stored_name];
    let in_folder = |(folder, text): (&str, &str)| {
        !folder.is_empty()
            && folder.eq_ignore_ascii_case(&member.folders().join("/"))
            && Pattern::parse(text, None)
                .is_ok_and(|pattern| own.iter().any(|name| pattern.matches(0, name)))
    };
    (own.iter().chain(&member.archive_names)).any(|name| pattern.matches(0, name))
        || text.rsplit_once('/').is_some_and(in_folder)
        || (!member.is_archive() && text.eq_ignore_ascii_case(&member.listed_name()))
}
