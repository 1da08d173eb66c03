//! Archives and packed files, where a disk image is expected.

use std::io::Read;

use archive::Kind;
use disk::OpenArchive;

use super::show::counted;
use super::{DiskChoice, warn};
use crate::files;
use crate::report::{self, Failure};

/// No more faults than this are printed.
const MOST_FAULTS: usize = 100;
/// Enough of a file to tell what it is. A card may be far too large to read.
const SAMPLE_SIZE: u64 = 1 << 20;

/// The archive that `choice` names, unless that is a disk image.
pub fn open(choice: &DiskChoice, unpacks_members: bool) -> Result<Option<OpenArchive>, Failure> {
    let (path, mut start) = (choice.path()?, Vec::new());
    // A pipe can be read only once, and is taken for a disk.
    if path.is_file() {
        let file = std::fs::File::open(&path);
        let _reported_later = file.and_then(|file| file.take(SAMPLE_SIZE).read_to_end(&mut start));
    }
    if Kind::of(&start).is_none() {
        return Ok(None);
    }
    let archive = files::read(&path).and_then(|all| OpenArchive::new(&path, all, unpacks_members));
    let has_files = || (choice.inspect()).is_ok_and(|(_, found)| found.has_sound_files());
    Ok(OpenArchive::unless_disk(archive, has_files)?)
}

/// Stops a command that would change a disk image, and has been given an archive.
pub fn refuse(choice: &DiskChoice) -> Result<(), Failure> {
    let Some(archive) = open(choice, false)? else {
        return Ok(());
    };
    let message = format!("{} is {}, not a disk image", archive.name(), archive.kind());
    Err(Failure::input(message).help("`mkcpm ls` and `mkcpm get` read it; no command changes it"))
}

/// `mkcpm info`.
pub fn info(archive: &OpenArchive) -> Result<(), Failure> {
    let bytes: usize = archive.files().map(|member| member.file.bytes.len()).sum();
    let (kind, count) = (archive.kind(), archive.files().count());
    let bytes = counted(bytes, "byte");
    report::print(format!(
        "archive   {kind}\nfiles     {count}, of {bytes} when unpacked\n"
    ))?;
    archive.damage_warning().into_iter().for_each(warn);
    Ok(())
}

/// `mkcpm check`.
pub fn check(archive: &OpenArchive) -> Result<(), Failure> {
    let (name, kind, faults) = (archive.name(), archive.kind(), archive.faults());
    if !faults.is_empty() {
        show_faults(&faults);
        let faults = counted(faults.len(), "fault");
        let message = format!("{name} is damaged: {faults} as {kind}");
        return Err(Failure::input(message));
    }
    let files = counted(archive.files().count(), "file");
    let unchecked = archive.files().filter(|member| !member.file.has_checksum);
    let unchecked = match unchecked.count() {
        0 => String::new(),
        count => format!(", {count} without a checksum"),
    };
    let name = report::printable(name);
    report::print(format!("{name} is clean: {kind}, {files}{unchecked}\n"))
}

fn show_faults(faults: &[base::Error]) {
    for fault in faults.iter().take(MOST_FAULTS) {
        Failure::from(fault.clone()).show();
    }
    if let more @ 1.. = faults.len().saturating_sub(MOST_FAULTS) {
        report::note(format!("{more} more are not shown"));
    }
}
