//! `mkcpm ls`.

use base::cpm::Date;
use disk::OpenArchive;
use disk::Selection;
use mkcpm::internal::{UNEXPLAINED, free_space};

use super::show::counted;
use super::{DiskChoice, UserChoice, archive, selection, warn};
use crate::report::{self, Failure};

pub const EXAMPLES: &str = "\
Examples:
  mkcpm ls imsai-48k.dsk                every file of every user
  mkcpm ls work.dsk '*.ASM' '3:*'       some of them
  mkcpm ls kaypro.imd --diskdef kpii    in a format that cpmtools defines
  mkcpm ls MODEM.LBR                    the members of an archive";

#[derive(clap::Args)]
pub struct Ls {
    #[command(flatten)]
    disk: DiskChoice,
    /// Names, which may have * and ?
    #[arg(value_name = "NAME")]
    patterns: Vec<String>,
    #[command(flatten)]
    user: UserChoice,
}

pub fn run(arguments: &Ls) -> Result<(), Failure> {
    let user = arguments.user.user;
    let selection = selection(&arguments.patterns, user)?;
    if let Some(archive) = archive::open(&arguments.disk, true)? {
        let selection = (!arguments.patterns.is_empty()).then_some(&selection);
        return list_archive(&archive, selection);
    }
    let (_, disk) = arguments.disk.read()?;
    let volume = disk.volume();
    let files = match &arguments.patterns[..] {
        [] => volume
            .files()
            .filter(|file| user.is_none_or(|user| user == file.user))
            .collect(),
        _ => disk.select(&selection)?,
    };
    let mut text = String::new();
    for file in &files {
        let (name, attributes) = (file.name.to_string(), file.attributes.to_string());
        let line = row(
            file.user,
            &name,
            volume.length(file),
            &attributes,
            volume.date(file),
        );
        text += &format!("{}\n", line.trim_end());
    }
    let summary = match disk::has_only_stray_data(volume) {
        true => UNEXPLAINED.to_owned(),
        false => format!("{}, {}", counted(files.len(), "file"), free_space(volume)),
    };
    report::print(format!("{text}{summary}\n"))?;
    disk.damage_warning().into_iter().for_each(warn);
    Ok(())
}

fn list_archive(archive: &OpenArchive, selection: Option<&Selection>) -> Result<(), Failure> {
    let members = match selection {
        Some(selection) => archive.select(selection)?,
        None => archive.files().collect(),
    };
    let mut text = String::new();
    for member in &members {
        let file = &member.file;
        let line = row(0, &member.listed_name(), file.bytes.len(), "", file.date);
        let mut remarks = member.packing();
        if file.fault.is_some() {
            remarks += " (damaged)";
        }
        let line = format!("{}  {}", line.trim_end(), remarks.trim_start());
        text += &format!("{}\n", line.trim_end());
    }
    let files = counted(members.len(), "file");
    report::print(format!("{text}{files} in {}\n", archive.kind()))?;
    archive.damage_warning().into_iter().for_each(warn);
    Ok(())
}

fn row(user: u8, name: &str, length: usize, attributes: &str, date: Option<Date>) -> String {
    let date = date.map(|date| date.to_string()).unwrap_or_default();
    format!("{user:>2}:{name:<12} {length:>8}  {attributes:<3}  {date}")
}
