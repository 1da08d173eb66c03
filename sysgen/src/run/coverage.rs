//! Writes a coverage file whose sources all exist, as `genhtml` needs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use base::files::{Files, HostFiles, Kind, Outputs, with_slashes};
use base::{Error, Result, text};
use emu80::internal::{Coverage, Debugger};

/// Stages the lcov file `path`. A source that is built in, and so is no file, is written to the
/// folder `path.sources`.
pub fn add_coverage(
    outputs: &mut Outputs,
    path: &Path,
    coverage: &Coverage,
    debugger: &Debugger,
) -> Result<()> {
    let map = debugger.first_map();
    let code = map.lines().filter(|(_, line)| line.is_code);
    let is_device = (HostFiles.metadata(path)).is_ok_and(|found| found.kind != Kind::File);
    let mut copies = BTreeMap::new();
    for file in BTreeSet::from_iter(code.map(|(_, line)| &*line.file)) {
        let is_other = |source: &&[u8]| {
            !(HostFiles.read(file.as_ref())).is_ok_and(|bytes| *text::clean(&bytes) == **source)
        };
        if let Some(source) = map.text_of(file).filter(is_other).filter(|_| !is_device) {
            let copy = place_of_copy(path, file);
            let folder = copy.parent().unwrap_or(&copy);
            fs::create_dir_all(folder).map_err(|error| Error::io("make", folder, &error))?;
            outputs.add(&copy, source)?;
            copies.insert(file, copy);
        }
    }
    let name = |file: &str| with_slashes(copies.get(file).map_or(file.as_ref(), PathBuf::as_path));
    let lcov = coverage.to_lcov(&debugger.session.machine, map, name);
    outputs.add(path, lcov.as_bytes())
}

fn place_of_copy(lcov: &Path, file: &str) -> PathBuf {
    let mut place = lcov.to_owned();
    place.as_mut_os_string().push(".sources");
    let parts = Path::new(file).components();
    place.extend(parts.filter(|part| matches!(part, Component::Normal(_))));
    place
}
