//! What inspection has found, and how sure it is.

use base::Error;
use base::diagnostic::Setting;

use crate::filesystem::Volume;
use crate::format::DiskFormat;

/// The most formats that a message names.
const MOST_NAMED: usize = 6;
/// What goes before each line of a `diskdefs` entry in advice.
const ENTRY_LINE: &str = "\n    ";

/// The likeliest reading of an image.
#[derive(Clone, Debug)]
pub struct Inspection {
    /// The image under that format.
    pub volume: Volume,
    /// The other formats that fit as well.
    pub rivals: Vec<Volume>,
    /// What decided it, in words.
    pub evidence: Vec<String>,
    pub(crate) certainty: Certainty,
}

/// What may be done under a format.
#[derive(Clone, Debug)]
pub(crate) enum Certainty {
    Certain,
    /// Nothing is written on the disk, so nothing can be lost, and its size alone has decided.
    Blank,
    /// The evidence leaves a choice, which the boot sector may settle.
    Open {
        doubt: Error,
        is_readable: bool,
    },
    /// The evidence is against it.
    Doubtful {
        doubt: Error,
        is_readable: bool,
    },
    /// The user has named it against the evidence.
    Named(Objection),
}

#[derive(Clone, Debug)]
pub(crate) struct Objection {
    pub cause: Error,
    /// A change would harm what is on the disk.
    pub is_harmful: bool,
}

impl Inspection {
    /// For a disk whose format is stated outside it, and needs no test.
    pub fn certain(volume: Volume) -> Self {
        Self {
            volume,
            rivals: Vec::new(),
            evidence: vec!["the card's layout states it".into()],
            certainty: Certainty::Certain,
        }
    }

    /// Whether the boot sector could settle what is left in doubt.
    pub fn is_open(&self) -> bool {
        matches!(self.certainty, Certainty::Open { .. })
    }

    /// Settles it in favour of the format of the machine that the disk is for, if that is left.
    pub fn prefer(&mut self, machine: &str, format: &DiskFormat) {
        let chosen = ([&self.volume].into_iter().chain(&self.rivals))
            .find(|volume| volume.format().reads_like(format))
            .cloned();
        if let Some(volume) = chosen.filter(|_| self.is_open()) {
            self.volume = volume;
            self.rivals.clear();
            self.certainty = Certainty::Certain;
            (self.evidence).push(format!("it is a disk for {machine}"));
        }
    }

    /// Why the format is too uncertain for a change.
    pub fn doubt(&self) -> Option<Error> {
        match &self.certainty {
            Certainty::Open { doubt, .. } | Certainty::Doubtful { doubt, .. } => {
                Some(doubt.clone())
            }
            Certainty::Certain | Certainty::Blank | Certainty::Named(_) => None,
        }
    }

    /// The names of the formats that are left, each once.
    pub fn candidates(&self) -> Vec<String> {
        let mut names = Vec::new();
        for volume in [&self.volume].into_iter().chain(&self.rivals) {
            if !names.contains(&volume.format().name) {
                names.push(volume.format().name.clone());
            }
        }
        names
    }

    /// Whether it has files, and no damage in its directory. Chance does not make an archive look so.
    pub fn has_sound_files(&self) -> bool {
        self.volume.files().len() > 0 && self.volume.damage().next().is_none()
    }

    /// What speaks against a format that the user has named.
    pub fn objection(&self) -> Option<Error> {
        match &self.certainty {
            Certainty::Named(objection) => Some(objection.cause.clone()),
            _ => None,
        }
    }

    /// Whether the files are the same under every format that is left, so that reading is safe.
    pub fn reads_alike(&self) -> bool {
        match self.certainty {
            Certainty::Open { is_readable, .. } | Certainty::Doubtful { is_readable, .. } => {
                is_readable
            }
            Certainty::Certain | Certainty::Blank | Certainty::Named(_) => true,
        }
    }
}

/// Adds the way out of a doubt: a format that was worked out from the image, or a name.
pub(super) fn with_advice(error: Error, derived: Option<&DiskFormat>) -> Error {
    match derived.and_then(DiskFormat::to_diskdef) {
        Some(entry) => {
            let lines = entry.lines().map(|line| format!("{ENTRY_LINE}{line}"));
            let advice = "this entry fits the evidence best; save it in a file, give that to {}, \
                          and check what it gives";
            error.help_with(
                &(advice.to_owned() + &lines.collect::<String>()),
                Setting::Diskdef,
            )
        }
        None => error.help_with(
            "if it is a CP/M disk, name its format with {}",
            Setting::DiskFormat,
        ),
    }
}

/// The `diskdefs` entry that a doubt's advice gives, if it gives one.
pub fn advised_diskdef(doubt: &Error) -> Option<String> {
    let (_, entry) = (doubt.advice()).find_map(|advice| advice.split_once(ENTRY_LINE))?;
    Some(entry.replace(ENTRY_LINE, "\n") + "\n")
}

/// The formats' names, each once.
pub(super) fn names<'a>(formats: impl IntoIterator<Item = &'a DiskFormat>) -> String {
    let mut distinct: Vec<&str> = Vec::new();
    for format in formats {
        if distinct.contains(&&*format.name) {
            continue;
        }
        if distinct.len() == MOST_NAMED {
            return distinct.join(", ") + " and others";
        }
        distinct.push(&format.name);
    }
    distinct.join(", ")
}
