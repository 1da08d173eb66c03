//! What the host makes of a path. Windows ignores letter case, has devices in every folder, and has
//! a second spelling for each path.

use std::io;
use std::path::{Path, PathBuf};

/// Whether Windows may take this name for a device. Before Windows 11 no extension prevents that.
pub fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    match stem.to_ascii_uppercase().as_bytes() {
        b"CON" | b"PRN" | b"AUX" | b"NUL" | b"CONIN$" | b"CONOUT$" => true,
        [b'C', b'O', b'M', digit] | [b'L', b'P', b'T', digit] => digit.is_ascii_digit(),
        _ => false,
    }
}

/// Whether `path` is a device of Windows, such as `NUL`, found without opening it. `AUX.ASM` is
/// meant as a file, so it is an error where it would be the serial port.
pub(super) fn is_device(path: &Path) -> io::Result<bool> {
    if cfg!(not(windows)) {
        return Ok(false);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_for_device = |whole: PathBuf| whole.to_string_lossy().starts_with(r"\\.\");
    if !is_windows_device(&name) || !std::path::absolute(path).is_ok_and(is_for_device) {
        return Ok(false);
    }
    match name.split_once('.') {
        None => Ok(true),
        Some((stem, _)) => Err(io::Error::new(
            io::ErrorKind::InvalidFilename,
            format!("Windows takes that name for the device {stem}"),
        )),
    }
}

/// Refuses a name that Windows cannot store. After a colon it would hide the bytes in another file.
pub(super) fn require_valid_name(path: &Path) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_forbidden = |c: &char| cfg!(windows) && (*c < ' ' || r#"<>:"|?*"#.contains(*c));
    match name.chars().find(is_forbidden) {
        Some(c) => Err(io::Error::other(format!(
            "Windows allows no {c:?} in a name"
        ))),
        None => Ok(()),
    }
}

/// The whole path without links, `.` or `..`, spelt as users and editors spell it.
pub(super) fn real(path: &Path) -> io::Result<PathBuf> {
    let path = match path.as_os_str().is_empty() {
        true => Path::new("."),
        false => path,
    };
    match path.canonicalize() {
        Ok(real) if cfg!(windows) => Ok(without_verbatim_prefix(real)),
        // Some RAM disks and shared folders cannot say where a file is.
        Err(_) if cfg!(windows) && path.exists() => std::path::absolute(path),
        other => other,
    }
}

/// `\\?\C:\A` becomes `C:\A`, unless Windows would read that as another path.
fn without_verbatim_prefix(path: PathBuf) -> PathBuf {
    let text = path.to_str().unwrap_or_default();
    let plain = match text.strip_prefix(r"\\?\") {
        Some(rest) if rest.starts_with(r"UNC\") => format!(r"\{}", &rest[3..]),
        Some(rest) if rest.get(1..3) == Some(r":\") => rest.to_owned(),
        _ => return path,
    };
    let whole = std::path::absolute(&plain).ok();
    (whole.filter(|whole| whole.as_os_str() == &*plain)).unwrap_or(path)
}

/// What all spellings of a real path have in common, on the host's usual file system.
pub(super) fn folded(path: &Path) -> PathBuf {
    match cfg!(any(windows, target_os = "macos")) {
        true => path.to_string_lossy().to_lowercase().into(),
        false => path.to_owned(),
    }
}

/// `path` with `/` between its parts, so that a file which names it is the same on every host.
pub fn with_slashes(path: &Path) -> String {
    let text = path.to_string_lossy();
    match cfg!(windows) && !text.starts_with(r"\\?\") {
        true => text.replace('\\', "/"),
        false => text.into_owned(),
    }
}

/// A name from a source, without the CP/M drive in `B:NAME`. That of `C:\NAME` is Windows' own.
pub fn without_drive(name: &str) -> &str {
    match cfg!(windows) && Path::new(name).is_absolute() {
        true => name,
        false => name.rsplit(':').next().unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_known_by_its_stem() {
        for name in ["CON", "aux.asm", "Nul.a.b", "COM1.COM", "LPT9", "PRN .X"] {
            assert!(is_windows_device(name), "{name}");
        }
        for name in ["CONS", "A.CON", "COM", "COM25.ASM", "COM+1", "LPTX", ""] {
            assert!(!is_windows_device(name), "{name}");
        }
    }
}
