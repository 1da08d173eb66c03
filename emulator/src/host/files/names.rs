//! The functions that open, make, rename, mark and delete files. Each gives whether it could.

use std::io;

use base::cpm::FileName;

use crate::host::fcb::{Fcb, RECORDS_PER_EXTENT};
use crate::host::folder::{Directory, ListedFile};

pub fn read_only_error() -> io::Error {
    io::Error::other("it is read-only")
}

pub fn open(directory: &mut Directory, fcb: &mut Fcb) -> io::Result<bool> {
    let (extent, mut after) = (fcb.wanted_extent().unwrap_or(0), None);
    while let Some(file) = directory.next(fcb.name(), after)? {
        // A program that has written a whole extent finds the next one there, empty.
        if extent * RECORDS_PER_EXTENT <= file.records {
            directory.release(file.name);
            fcb.set_name(file.stored_name);
            fcb.show_extent(extent, file.records);
            fcb.mark_not_written();
            return Ok(true);
        }
        after = Some(file.name);
    }
    Ok(false)
}

pub fn make(directory: &mut Directory, fcb: &mut Fcb) -> io::Result<bool> {
    let (name, extent) = (fcb.name(), fcb.wanted_extent().unwrap_or(0));
    if directory.host_name(name).is_none() {
        return Ok(false);
    }
    // A disk would get a second file of that name; a folder can only start the file afresh.
    if extent == 0 {
        delete(directory, name)?;
    }
    if extent == 0 || directory.find(name)?.is_none() {
        if !directory.create(name)? {
            return Ok(false);
        }
        directory.set_attributes(name, fcb.stored_name())?;
    }
    fcb.show_extent(extent, 0);
    fcb.mark_not_written();
    Ok(true)
}

fn changeable(directory: &mut Directory, pattern: FileName) -> io::Result<Vec<ListedFile>> {
    let found = directory.list(pattern)?;
    if found.iter().any(|file| file.stored_name.is_read_only()) {
        return Err(read_only_error());
    }
    Ok(found)
}

pub fn delete(directory: &mut Directory, pattern: FileName) -> io::Result<bool> {
    let found = changeable(directory, pattern)?;
    found.iter().try_for_each(|file| directory.remove(file))?;
    Ok(!found.is_empty())
}

/// The file also takes the attribute bits of its new name.
pub fn rename(directory: &mut Directory, fcb: &Fcb) -> io::Result<bool> {
    let new = fcb.new_name();
    match changeable(directory, fcb.name())?.first() {
        Some(file) if directory.rename(file, new.plain())? => {
            directory.set_attributes(new.plain(), new)?;
            Ok(true)
        }
        _ => Ok(false),
    }
}

/// What the user should know of a file that the program has just named.
pub fn remark(directory: &Directory, name: FileName) -> Option<String> {
    let host_name = directory.host_name(name)?;
    (host_name != name.to_string()).then(|| {
        format!("{name} is stored as {host_name}, since Windows has a device of that name")
    })
}

pub fn set_attributes(directory: &mut Directory, fcb: &Fcb) -> io::Result<bool> {
    let found = directory.list(fcb.name())?;
    for file in &found {
        directory.set_attributes(file.name, fcb.stored_name())?;
    }
    Ok(!found.is_empty())
}
