//! `mkcpm info` and `check`.

use base::diagnostic::Severity;
use disk::has_only_stray_data;
use mkcpm::internal::{UNEXPLAINED, describe};

use super::{DiskChoice, archive, warn};
use crate::report::{self, Failure};

/// `check` prints no more problems than this.
const MOST_PROBLEMS: usize = 100;

/// Such as "1 file" or "3 files".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn info(disk: &DiskChoice) -> Result<(), Failure> {
    if let Some(archive) = archive::open(disk, true)? {
        return archive::info(&archive);
    }
    let (path, inspection) = disk.inspect()?;
    let volume = &inspection.volume;
    let rows = describe(volume, &inspection.evidence);
    let row = |(label, value): &(&str, String)| format!("{label:<9} {value}\n");
    report::print(rows.iter().map(row).collect::<String>())?;
    let doubt =
        (inspection.doubt().or(inspection.objection())).map(|doubt| doubt.in_file(path.display()));
    let damage = volume.damage_warning(path.display());
    doubt.into_iter().chain(damage).for_each(warn);
    Ok(())
}

pub fn check(disk: &DiskChoice) -> Result<(), Failure> {
    if let Some(archive) = archive::open(disk, true)? {
        return archive::check(&archive);
    }
    let (path, disk) = disk.read()?;
    let volume = disk.volume();
    let (name, problems) = (path.display(), volume.check());
    for problem in problems.iter().take(MOST_PROBLEMS) {
        match problem.severity {
            Severity::Error => _ = Failure::input(problem.to_string()).show(),
            _ => report::warning(problem),
        }
    }
    if problems.len() > MOST_PROBLEMS {
        report::note(format!(
            "{} more are not shown",
            problems.len() - MOST_PROBLEMS
        ));
    }
    let format = report::printable(&volume.format().name);
    match problems
        .iter()
        .filter(|problem| problem.severity == Severity::Error)
        .count()
    {
        0 if has_only_stray_data(volume) => {
            report::print(format!("{name} has {UNEXPLAINED}, as {format}\n"))
        }
        0 => report::print(format!(
            "{name} is clean: {format}, {}\n",
            counted(volume.files().len(), "file")
        )),
        faults => Err(Failure::input(format!(
            "{name} is damaged: {} as {format}",
            counted(faults, "fault")
        ))),
    }
}
