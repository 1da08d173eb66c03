//! Between the protocol's URIs and paths. `lsp-types` parses a URI, but knows nothing of files.

use std::path::{Path, PathBuf};

use base::files::with_slashes;
use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

/// A document that has no file yet keeps its URI as its name.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri
        .scheme()
        .is_some_and(|scheme| scheme.eq_lowercase("file"))
    {
        return uri.as_str().into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map(|host| host.as_str());
    let is_remote = |host: &&str| !host.is_empty() && !host.eq_ignore_ascii_case("localhost");
    let native = |path: &str| path.replace('/', std::path::MAIN_SEPARATOR_STR).into();
    match (host.filter(is_remote), path.as_bytes()) {
        (Some(host), _) => native(&format!("//{host}{path}")),
        (_, [b'/', _, b':', ..]) if cfg!(windows) => native(&path[1..]),
        _ => native(&path),
    }
}

pub fn from_path(path: &Path) -> Uri {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    let path = std::path::absolute(path).unwrap_or(path.to_owned());
    let path = with_slashes(&path);
    // The server in a Windows path such as `//server/share` is the URI's host.
    let start = match path.as_bytes() {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    let uri = format!("{start}{}", utf8_percent_encode(&path, ESCAPED));
    uri.parse().expect("every reserved character is escaped")
}

/// Some editors leave characters such as `[` in a URI, which the parser would refuse.
pub fn escape_forbidden(uri: &str) -> String {
    const FORBIDDEN: &AsciiSet = &{
        let (mut set, mut rest) = (CONTROLS.add(b' '), b"\"<>[\\]^`{|}".as_slice());
        while let [byte, more @ ..] = rest {
            (set, rest) = (set.add(*byte), more);
        }
        set
    };
    utf8_percent_encode(uri, FORBIDDEN).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_and_its_uri_give_each_other() {
        let pairs: &[_] = match cfg!(windows) {
            true => &[
                (r"c:\my work\A.ASM", "file:///c%3A/my%20work/A.ASM"),
                (r"\\server\share\A.ASM", "file://server/share/A.ASM"),
            ],
            false => &[("/c:/my work/A.ASM", "file:///c%3A/my%20work/A.ASM")],
        };
        for &(path, uri) in pairs {
            assert_eq!(from_path(path.as_ref()).as_str(), uri);
            for uri in [uri, &uri.replace("%3A", ":")] {
                assert_eq!(to_path(&uri.parse().unwrap()).as_os_str(), path);
            }
        }
    }
}
