//! A target in words.

use super::{Setup, Target};

impl Target {
    /// Its name and description.
    pub(crate) fn headline(&self) -> String {
        match &*self.description {
            "" => self.name.clone(),
            description => format!("{}: {description}", self.name),
        }
    }

    /// Lines that say what its disks are checked against, and what is only assumed.
    pub(crate) fn evidence_lines(&self) -> Vec<String> {
        let evidence = match self.checked_against.is_empty() {
            true => "only in our own emulator".to_owned(),
            false => format!("against {}", self.checked_against.join("; ")),
        };
        let unconfirmed = self
            .unconfirmed
            .iter()
            .map(|text| format!("caution  {text}"));
        [format!("checked  {evidence}")]
            .into_iter()
            .chain(unconfirmed)
            .collect()
    }
}

impl Setup {
    /// The boot disk's medium and geometry.
    pub(crate) fn disk_description(&self) -> String {
        format!("{}, {}", self.boot_disk.medium, self.boot_disk.format)
    }

    /// The target's name, and under it its disk, its memory sizes and what it is checked against.
    pub fn summary(&self) -> Vec<String> {
        let target = &self.target;
        let (smallest, largest) = (target.sizes.start(), target.sizes.end());
        let facts = [
            format!("disk     {}", self.disk_description()),
            format!("memory   {smallest}K to {largest}K"),
        ];
        let facts = facts.into_iter().chain(target.evidence_lines());
        let indented = facts.map(|line| format!("  {line}"));
        [target.headline()].into_iter().chain(indented).collect()
    }
}
