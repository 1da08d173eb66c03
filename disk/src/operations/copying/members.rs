//! What archives and packed files hold, as one list with a place on the host for each file.

use std::collections::{HashMap, HashSet};

use archive::File;
use base::Error;
use base::cpm::FileName;

/// A file, or an archive, out of all the layers around it.
#[derive(Clone, Debug)]
pub struct Member {
    /// Its bytes, and what is known of it. An archive's own members have been taken out.
    pub file: File,
    /// A folder for each archive that it is in, and then its own name. No two members share it.
    pub(super) path: Vec<String>,
    /// Both names of each archive that it is in.
    pub(super) archive_names: Vec<FileName>,
    /// An earlier member has the name that it would have had.
    pub(super) is_renamed: bool,
}

impl Member {
    /// What a listing calls it, which is also a pattern for it.
    pub fn listed_name(&self) -> String {
        match self.is_renamed {
            true => self.path.join("/"),
            false => self.path_to(self.file.name),
        }
    }

    /// How it was packed, such as "squeezed as HELLO.AQM".
    pub fn packing(&self) -> String {
        let mut words = self.file.methods.join(", ");
        if self.file.name != self.file.stored_name {
            words += &format!(" as {}", self.file.stored_name);
        }
        words.trim_start().to_owned()
    }

    /// What a message calls it.
    pub(super) fn stored_path(&self) -> String {
        self.path_to(self.file.stored_name)
    }

    fn path_to(&self, name: FileName) -> String {
        [self.folders(), &[name.to_string()]].concat().join("/")
    }

    pub(super) fn folders(&self) -> &[String] {
        &self.path[..self.path.len() - 1]
    }

    pub(super) fn is_archive(&self) -> bool {
        self.file.directory.is_some()
    }

    /// What is wrong with it. The faults of an archive's members are their own.
    pub(super) fn faults(&self) -> impl Iterator<Item = Error> {
        causes(&self.file).map(|cause| Error::new(cause).within(self.stored_path()))
    }
}

/// What is wrong with a file, and with its directory.
pub(super) fn causes(file: &File) -> impl Iterator<Item = &String> {
    let directory = file.directory.iter().flat_map(|directory| &directory.fault);
    file.fault.iter().chain(directory)
}

/// Lists `files`, which go in `folder`, and all that they hold.
pub(super) fn list(files: Vec<File>, folder: &[String], archive_names: &[FileName]) -> Vec<Member> {
    let (names, mut members) = (host_names(&files), Vec::new());
    for (mut file, name) in files.into_iter().zip(names) {
        let is_renamed = name != wanted_name(&file);
        let path = [folder, &[name]].concat();
        let inner = file.directory.as_mut().map(|directory| {
            let names = [archive_names, &[file.name, file.stored_name]].concat();
            list(std::mem::take(&mut directory.members), &path, &names)
        });
        members.push(Member {
            file,
            path,
            archive_names: archive_names.to_vec(),
            is_renamed,
        });
        members.extend(inner.into_iter().flatten());
    }
    members
}

/// An archive becomes a folder, and loses its extension.
fn wanted_name(file: &File) -> String {
    let mut name = file.name;
    if file.directory.is_some() {
        name.0[8..].fill(b' ');
    }
    name.on_host()
}

/// A name for each file. A name that is wanted twice goes to the file that is stored under it, or
/// else to the first, and the others get a number: `READ~2.ME`.
fn host_names(files: &[File]) -> Vec<String> {
    let mut names: Vec<_> = files.iter().map(wanted_name).collect();
    let mut taken: HashSet<_> = names.iter().cloned().collect();
    let mut order: Vec<_> = files.iter().enumerate().collect();
    order.sort_by_key(|(_, file)| (file.directory.is_some(), file.name != file.stored_name));
    let mut counts = HashMap::new();
    for (index, _) in order {
        let wanted = names[index].clone();
        let (stem, extension) = wanted.split_at(wanted.find('.').unwrap_or(wanted.len()));
        let count = counts.entry(wanted.clone()).or_insert(0);
        *count += 1;
        while *count > 1 {
            names[index] = format!("{stem}~{count}{extension}");
            if taken.insert(names[index].clone()) {
                break;
            }
            *count += 1;
        }
    }
    names
}
