//! The files that a user's names and patterns mean.

use std::collections::BTreeMap;

use base::Error;
use base::cpm::{FileName, Pattern};

use super::open::OpenDisk;
use crate::filesystem::FileInfo;

/// Names as the user typed them, which may have wildcards and a user before them.
#[derive(Clone, Debug)]
pub struct Selection {
    pub(super) patterns: Vec<(String, Pattern)>,
    /// Files of a disk, by user and name. A name on a disk may itself have a `*`.
    files: Vec<(u8, FileName)>,
}

impl Selection {
    /// `user` stands where a name has none; `None` is every user.
    pub fn parse(names: &[impl AsRef<str>], user: Option<u8>) -> Result<Self, Error> {
        let parse = |text: &str| Ok((text.to_owned(), Pattern::parse(text, user)?));
        let patterns = names.iter().map(|name| parse(name.as_ref()));
        Ok(Self {
            patterns: patterns.collect::<Result<_, Error>>()?,
            files: Vec::new(),
        })
    }

    /// Just these files of a disk.
    pub fn of(files: impl IntoIterator<Item = (u8, FileName)>) -> Self {
        Self {
            patterns: Vec::new(),
            files: files.into_iter().collect(),
        }
    }
}

impl OpenDisk {
    /// The files that are selected, each once. A name that matches none is an error.
    pub fn select(&self, selection: &Selection) -> Result<Vec<&FileInfo>, Error> {
        self.select_with(selection, &[])
    }

    /// Refuses a wildcard that may stand for files which a damaged directory no longer shows.
    pub fn require_complete(&self, selection: &Selection) -> Result<(), Error> {
        let mut patterns = selection.patterns.iter();
        match patterns.any(|(_, pattern)| pattern.has_wildcards()) {
            true => self.require_all_listed(),
            false => Ok(()),
        }
    }

    /// Refuses a damaged directory that may no longer show some files.
    pub fn require_all_listed(&self) -> Result<(), Error> {
        if self.volume.may_hide_files() {
            let error = self.named(Error::new("the damaged directory may hide files"));
            return Err(error.help("`mkcpm check` lists the faults"));
        }
        Ok(())
    }

    /// [`OpenDisk::select`], where some files also go by another name.
    pub(super) fn select_with<'a>(
        &'a self,
        selection: &Selection,
        other_names: &[(FileName, &'a FileInfo)],
    ) -> Result<Vec<&'a FileInfo>, Error> {
        let mut chosen = BTreeMap::new();
        for &(user, name) in &selection.files {
            let missing = || Error::new(format!("{} has no file {user}:{name}", self.name()));
            chosen.insert(
                (user, name),
                self.volume.file(user, &name).ok_or_else(missing)?,
            );
        }
        for (text, pattern) in &selection.patterns {
            let others: Vec<_> = (other_names.iter())
                .filter_map(|(name, file)| pattern.matches(file.user, name).then_some(*file))
                .collect();
            let mut matches: Vec<_> = (self.volume.files())
                .filter(|file| pattern.matches(file.user, &file.name))
                .collect();
            if matches.is_empty() && others.is_empty() {
                return Err(self.missing(text, pattern));
            }
            if !pattern.has_wildcards() {
                matches = (matches.chunk_by(|one, other| one.user == other.user))
                    .map(|alike| self.one_of(alike, text, pattern))
                    .collect::<Result<_, _>>()?;
            }
            matches.extend(others);
            chosen.extend((matches.into_iter()).map(|file| ((file.user, file.name), file)));
        }
        Ok(chosen.into_values().collect())
    }

    /// MBASIC saves names in lower case, so a disk may hold several that differ in case alone.
    fn one_of<'a>(
        &self,
        alike: &[&'a FileInfo],
        text: &str,
        pattern: &Pattern,
    ) -> Result<&'a FileInfo, Error> {
        match (alike, alike.iter().find(|file| pattern.spells(&file.name))) {
            ([file], _) | (_, Some(file)) => Ok(*file),
            _ => {
                let (disk, one, other) = (self.name(), alike[0], alike[1]);
                let message = format!("on {disk}, {text} could be {one} or {other}");
                Err(Error::new(message).help("type the name in its own case"))
            }
        }
    }

    fn missing(&self, text: &str, pattern: &Pattern) -> Error {
        let files = || self.volume.files();
        let elsewhere = (files().find(|file| pattern.matches_name(&file.name)))
            .map(|file| format!("there is {}:{} in another user area", file.user, file.name));
        let longer = || {
            (files().find(|file| pattern.lacks_extension_of(&file.name)))
                .map(|file| format!("there is {file}"))
        };
        let missing = Error::new(format!("{} has no file {text}", self.name()));
        elsewhere.or_else(longer).iter().fold(missing, Error::help)
    }
}
