//! How a build script talks to cargo. `mkcpm::Build` uses this too.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Has the script run again when `path` changes.
pub fn rerun_if_changed(path: &Path) {
    instruct("rerun-if-changed", &path.to_string_lossy());
}

/// Shows a drawn diagnostic as a warning.
pub fn warn(text: &str) {
    instruct("warning", text);
}

/// Shows drawn diagnostics as errors, which fails the build once the script has ended.
pub fn fail(text: &str) {
    assert!(is_build_script(), "{text}");
    instruct("error", text);
}

/// Cargo sets this for build scripts alone; `OUT_DIR` is also set for tests.
fn is_build_script() -> bool {
    env::var_os("CARGO_CFG_TARGET_ARCH").is_some()
}

/// Each line is an instruction of its own, so that no text from a file can pose as one.
fn instruct(instruction: &str, text: &str) {
    if !is_build_script() {
        return;
    }
    let mut output = std::io::stdout().lock();
    for line in text.lines().filter(|line| !line.is_empty()) {
        // Cargo reads this pipe; if it is gone, nobody is left to tell.
        let _ = writeln!(output, "cargo::{instruction}={line}");
    }
}

/// Writes each named file whole, into `folder` or else `OUT_DIR`. None may replace one of `inputs`.
pub fn write_outputs(
    folder: Option<&Path>,
    outputs: &[(String, Vec<u8>)],
    inputs: &[PathBuf],
) -> Result<(), String> {
    let folder = (folder.map(PathBuf::from))
        .or_else(|| env::var_os("OUT_DIR").map(PathBuf::from))
        .ok_or("OUT_DIR is not set; outside a build script, call `out_dir`")?;
    let inputs: Vec<_> = inputs
        .iter()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    for (index, (name, _)) in outputs.iter().enumerate() {
        if outputs[..index]
            .iter()
            .any(|(other, _)| other.eq_ignore_ascii_case(name))
        {
            return Err(format!("two outputs would both be {name}"));
        }
        if (folder.join(name).canonicalize()).is_ok_and(|path| inputs.contains(&path)) {
            return Err(format!("the output {name} would replace an input"));
        }
    }
    outputs.iter().try_for_each(|(name, bytes)| {
        let (path, partial) = (folder.join(name), folder.join(format!(".{name}.partial")));
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(&partial, bytes))
            .and_then(|()| fs::rename(&partial, &path))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))
    })
}
