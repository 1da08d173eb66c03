//! File names on a CP/M disk, patterns for them, and their safe spelling on the host.

use std::fmt;

use crate::files::is_windows_device;
use crate::{Result, refuse};

/// What the CCP takes as the end of a name, or a host as part of a path.
const DELIMITERS: &str = "<>.,;:=?*[]|/\\\"";
/// The highest user number that the BDOS accepts.
pub const LAST_USER: u8 = 31;

/// Eight characters and three, padded with blanks and without attribute bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileName(pub [u8; 11]);

impl FileName {
    /// The FCB name that matches every file.
    pub const ANY: Self = Self([b'?'; 11]);

    /// Reads a name that the CCP can use, in either case. Nothing is cut off to fit.
    pub fn parse(text: &str) -> Result<Self> {
        let (stem, extension) = text.split_once('.').unwrap_or((text, ""));
        let is_unusable = |c: &char| !c.is_ascii_graphic() || DELIMITERS.contains(*c);
        if let Some(unusable) = stem.chars().chain(extension.chars()).find(is_unusable) {
            refuse!("{text} is not a CP/M name: it has {unusable:?}");
        }
        if !(1..=8).contains(&stem.len()) || extension.len() > 3 {
            refuse!("{text} is not a CP/M name: that is 1 to 8 characters, a dot and up to 3");
        }
        Ok(Self(padded(stem, extension)))
    }

    /// The name in the first 11 of `bytes`, as the BDOS compares it: without attribute bits, and in
    /// upper case.
    pub fn from_fcb(bytes: &[u8]) -> Self {
        Self(std::array::from_fn(|at| {
            (bytes[at] & 0x7F).to_ascii_uppercase()
        }))
    }

    /// The name under which a program sees a host file, if it has one. No separator or wildcard
    /// passes, and that is what keeps a program inside its folder.
    pub fn from_host(host_name: &str) -> Option<Self> {
        let (stem, extension) = host_name.split_once('.').unwrap_or((host_name, ""));
        let fits = (1..=8).contains(&stem.len()) && extension.len() <= 3;
        let is_usable = fits
            && !host_name.ends_with('.')
            && stem.bytes().chain(extension.bytes()).all(suits_any_host);
        is_usable.then(|| Self(padded(stem, extension)))
    }

    /// The host file that [`FileName::from_host`] gives this name, if there can be one.
    pub fn to_host(self) -> Option<String> {
        let host_name = self.to_string();
        (Self::from_host(&host_name) == Some(self)).then_some(host_name)
    }

    /// Whether it matches an FCB's name, in which `?` stands for any character.
    pub fn matches(self, pattern: Self) -> bool {
        (self.0.iter().zip(pattern.0)).all(|(&have, want)| want == b'?' || want == have)
    }

    /// The part after the dot.
    pub fn extension(&self) -> &[u8] {
        self.0[8..].trim_ascii_end()
    }

    /// Whether a directory can hold it, though the CCP may not be able to name it.
    pub fn is_sound(&self) -> bool {
        self.0
            .iter()
            .all(|byte| (b' '..0x7F).contains(byte) && *byte != b'?')
            && self.0 != [b' '; 11]
    }

    /// One path component that means only itself on any host. Other characters become `%XX`.
    pub fn on_host(&self) -> String {
        let is_plain = |byte| suits_any_host(byte) && byte != b'%' && !byte.is_ascii_lowercase();
        let mut name = self.spelled(|byte| (!is_plain(byte)).then(|| format!("%{byte:02X}")));
        if is_windows_device(&name) {
            name.replace_range(..1, &format!("%{:02X}", self.0[0]));
        }
        name
    }

    /// The name of a device of Windows that [`FileName::on_host`] spells so: `%41UX.ASM`.
    pub fn from_escaped_device(host_name: &str) -> Option<Self> {
        let (code, rest) = host_name.strip_prefix('%')?.split_at_checked(2)?;
        let plain = format!("{}{rest}", char::from(u8::from_str_radix(code, 16).ok()?));
        Self::from_host(&plain).filter(|name| {
            is_windows_device(&plain) && name.on_host().eq_ignore_ascii_case(host_name)
        })
    }

    fn spelled(&self, escape: impl Fn(u8) -> Option<String>) -> String {
        let part = |bytes: &[u8], least: usize| -> String {
            let length = bytes
                .iter()
                .rposition(|&byte| byte != b' ')
                .map_or(least, |last| last + 1);
            let spell = |&byte: &u8| escape(byte).unwrap_or_else(|| char::from(byte).into());
            bytes[..length].iter().map(spell).collect()
        };
        match (part(&self.0[..8], 1), part(&self.0[8..], 0)) {
            (stem, extension) if extension.is_empty() => stem,
            (stem, extension) => format!("{stem}.{extension}"),
        }
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled(|byte| byte.is_ascii_control().then(|| format!("\\x{byte:02X}"))))
    }
}

fn suits_any_host(byte: u8) -> bool {
    byte.is_ascii_graphic() && !b"<>.:\"/\\|?*".contains(&byte)
}

/// A stem of at most 8 ASCII characters and an extension of at most 3, as a directory has them.
fn padded(stem: &str, extension: &str) -> [u8; 11] {
    let mut name = [b' '; 11];
    name[..stem.len()].copy_from_slice(stem.as_bytes());
    name[8..][..extension.len()].copy_from_slice(extension.as_bytes());
    name.map(|byte| byte.to_ascii_uppercase())
}

/// `NAME.EXT` with `?` and `*`, after an optional user: `3:NAME.*`, or `*:NAME.*` for every user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    user: Option<u8>,
    stem: Vec<u8>,
    extension: Vec<u8>,
}

impl Pattern {
    /// Reads a pattern. `user` stands where it names none; `None` is every user.
    pub fn parse(text: &str, user: Option<u8>) -> Result<Self> {
        let (user, name) = match text.split_once(':') {
            None => (user, text),
            Some(("*", name)) => (None, name),
            Some((number, name)) => match number.parse() {
                Ok(user @ ..=LAST_USER) => (Some(user), name),
                _ => refuse!("in {text}, the colon must follow a user from 0 to {LAST_USER}, or *"),
            },
        };
        // An empty name is often a script's unset variable, and must not mean every file.
        if name.is_empty() {
            refuse!("a file's name is missing; {text}* names every file");
        }
        let (stem, extension) = match name.rsplit_once('.') {
            Some(parts) => parts,
            None if name.ends_with('*') => (name, "*"),
            None => (name, ""),
        };
        Ok(Self {
            user,
            stem: stem.into(),
            extension: extension.into(),
        })
    }

    /// Whether it names this file. Case does not count.
    pub fn matches(&self, user: u8, name: &FileName) -> bool {
        self.user.is_none_or(|wanted| wanted == user) && self.matches_name(name)
    }

    /// Whether it has a `?` or a `*`, apart from its user.
    pub fn has_wildcards(&self) -> bool {
        (self.stem.iter().chain(&self.extension)).any(|byte| b"?*".contains(byte))
    }

    /// Whether it is this very name, case and all.
    pub fn spells(&self, name: &FileName) -> bool {
        self.stem == name.0[..8].trim_ascii_end() && self.extension == name.extension()
    }

    /// Whether it has no extension, and would name this file with the right one.
    pub fn lacks_extension_of(&self, name: &FileName) -> bool {
        self.extension.is_empty() && glob(&self.stem, &name.0[..8])
    }

    /// Whether it would name this file in some user's area.
    pub fn matches_name(&self, name: &FileName) -> bool {
        glob(&self.stem, &name.0[..8]) && glob(&self.extension, &name.0[8..])
    }
}

/// As in CP/M, `?` also matches a blank that pads the field; unlike there, text may follow a `*`.
fn glob(pattern: &[u8], field: &[u8]) -> bool {
    // Bit n is set when the pattern so far can match the first n characters.
    let mut reached = 1u16;
    for wanted in pattern {
        let fits = |&at: &usize| *wanted == b'?' || wanted.eq_ignore_ascii_case(&field[at]);
        reached = match wanted {
            b'*' => reached | reached.wrapping_neg(),
            _ => (0..field.len())
                .filter(fits)
                .map(|at| (reached & (1 << at)) << 1)
                .sum(),
        };
    }
    (field.trim_ascii_end().len()..=field.len()).any(|length| reached & (1 << length) != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_as_users_expect() {
        let name = FileName::parse("bios.asm").unwrap();
        let matches = |text: &str| Pattern::parse(text, Some(0)).unwrap().matches(0, &name);
        for text in [
            "*",
            "*.*",
            "b*",
            "Bios.asm",
            "BIOS????.A?M",
            "*OS.*",
            "*:*",
            "0:BIOS.*",
        ] {
            assert!(matches(text), "{text}");
        }
        for text in [
            "BIOS",
            "*.",
            "*X.ASM",
            "BIO.ASM",
            "1:*.*",
            "BIOS.ASMX",
            "B?.ASM",
        ] {
            assert!(!matches(text), "{text}");
        }
    }

    #[test]
    fn a_host_name_is_one_harmless_component() {
        for (name, host) in [
            (b"../../X TXT", "%2E%2E%2F%2E%2E%2FX.TXT"),
            (b"..         ", "%2E%2E"),
            (b"           ", "%20"),
            (b"C:\\A\x1b      ", "C%3A%5CA%1B"),
            (b"CON     ASM", "%43ON.ASM"),
            (b"Ab      $$$", "A%62.$$$"),
        ] {
            assert_eq!(FileName(*name).on_host(), host);
        }
    }
}
