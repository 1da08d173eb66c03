//! Finds what is wrong with a file system.

use std::collections::BTreeMap;
use std::fmt;

use base::cpm::{Dpb, EXTENT_RECORDS, FileName};
use base::diagnostic::{Diagnostic, Severity};

use super::directory::{DirectoryEntry, EntryKind, FileInfo, FileTable};
use crate::sectors::Disk;

/// Something that is wrong or unusual on a disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// An error if data is wrong or at risk, and a warning if no file is harmed.
    pub severity: Severity,
    /// The user and name of the file that it concerns.
    pub file: Option<(u8, FileName)>,
    /// What it is.
    pub cause: String,
}

impl Problem {
    pub(super) fn new(severity: Severity, file: Option<&FileInfo>, cause: String) -> Self {
        let file = file.map(|file| (file.user, file.name));
        Self {
            severity,
            file,
            cause,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file {
            Some((0, name)) => write!(f, "{name}: {}", self.cause),
            Some((user, name)) => write!(f, "{user}:{name}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl From<Problem> for Diagnostic {
    fn from(problem: Problem) -> Self {
        Self::error(problem.to_string()).with_severity(problem.severity)
    }
}

pub(super) fn directory(
    disk: &Disk,
    entries: &[DirectoryEntry],
    files: &FileTable,
) -> Vec<Problem> {
    let format = disk.format();
    let error = |file, cause| Problem::new(Severity::Error, file, cause);
    let mut sectors: Vec<_> = (0..entries.len().div_ceil(4))
        .map(|r| format.locate(r).0)
        .collect();
    sectors.dedup();
    let mut problems: Vec<_> = (sectors.into_iter())
        .filter_map(|at| {
            Some(error(
                None,
                format!("{at}, in the directory, {}", disk.fault(at)?),
            ))
        })
        .collect();
    for (number, entry) in entries.iter().enumerate() {
        if entry.kind(format.directory) == EntryKind::Unknown {
            let status = entry.status();
            let cause =
                format!("entry {number} starts with {status:02X}H, which is no user number");
            problems.push(error(None, cause));
        }
    }
    for file in files.values() {
        problems.extend(file_problems(file, entries, format.dpb));
    }
    problems.extend(shared_blocks(entries, files, format.dpb));
    problems.sort_by_key(|problem| problem.file);
    problems
}

fn file_problems(file: &FileInfo, entries: &[DirectoryEntry], dpb: Dpb) -> Vec<Problem> {
    let (mut problems, mut previous) = (Vec::new(), None);
    for &number in &file.entries {
        let entry = &entries[number];
        let start = Some(entry.first_record(dpb));
        let repeats = std::mem::replace(&mut previous, start) == start;
        let found = (entry_fault(entry, dpb))
            .or_else(|| repeats.then(|| format!("repeats extent {}", entry.extent())))
            .map(|fault| (Severity::Error, fault))
            .or_else(|| Some((Severity::Warning, entry_oddity(entry, dpb)?)));
        if let Some((severity, what)) = found {
            problems.push(Problem::new(
                severity,
                Some(file),
                format!("entry {number} {what}"),
            ));
        }
    }
    problems
}

fn entry_fault(entry: &DirectoryEntry, dpb: Dpb) -> Option<String> {
    if !entry.name().is_sound() {
        return Some("has a name that no file can have".into());
    }
    if !entry.has_sound_extent() {
        return Some("has an impossible extent number".into());
    }
    if entry.record_count() > EXTENT_RECORDS {
        return Some(format!(
            "counts {} records, where 128 is the most",
            entry.record_count()
        ));
    }
    let beyond_extents = dpb.entry_records() / dpb.block_records();
    if entry
        .blocks(dpb)
        .skip(beyond_extents)
        .any(|block| block != 0)
    {
        return Some(format!("has more blocks than EXM {} allows", dpb.exm));
    }
    // Blocks that AL0 reserves beyond the directory are fair: Lifeboat's Altair disks use one.
    entry.blocks(dpb).find_map(|block| match block {
        0 => None,
        _ if block < dpb.directory_blocks() => {
            Some(format!("uses block {block}, which is in the directory"))
        }
        _ if block >= dpb.blocks() => {
            Some(format!("uses block {block}, and the last is {}", dpb.dsm))
        }
        _ => None,
    })
}

fn entry_oddity(entry: &DirectoryEntry, dpb: Dpb) -> Option<String> {
    let needed = (entry.end_record() - entry.first_record(dpb)).div_ceil(dpb.block_records());
    if entry.blocks(dpb).skip(needed).any(|block| block != 0) {
        return Some("holds blocks beyond its last record".into());
    }
    (needed > 0 && entry.blocks(dpb).nth(needed - 1) == Some(0))
        .then(|| "has no block for its last record".into())
}

fn shared_blocks(entries: &[DirectoryEntry], files: &FileTable, dpb: Dpb) -> Vec<Problem> {
    let mut owners = BTreeMap::<usize, &FileInfo>::new();
    let mut problems = BTreeMap::new();
    for file in files.values() {
        let blocks = file
            .entries
            .iter()
            .flat_map(|&number| entries[number].blocks(dpb));
        for block in blocks.filter(|block| (1..dpb.blocks()).contains(block)) {
            let Some(other) = owners.insert(block, file) else {
                continue;
            };
            for (one, another) in [(file, other), (other, file)] {
                problems.entry((one.user, one.name)).or_insert_with(|| {
                    let cause = format!("block {block} also belongs to {another}");
                    Problem::new(Severity::Error, Some(one), cause)
                });
            }
        }
    }
    problems.into_values().collect()
}
