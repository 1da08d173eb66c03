//! The stand-alone program that moves a whole diskette over a machine's serial port.

use base::Error;
use disk::DiskFormat;
use link80::Image;

use crate::target::{Choices, Setup, Target};

impl Target {
    /// Assembles the target's writer with the user's definitions. The image has a start address.
    pub fn build_writer(&self, defines: &[(String, u16)]) -> Result<Image, Error> {
        self.setup(&Choices::defining(defines))?.build_writer()
    }
}

impl Setup {
    pub(crate) fn build_writer(&self) -> Result<Image, Error> {
        let source = self.writer()?.ok_or_else(|| no_writer(&self.target))?;
        let image = self.assemble_overriding(&source)?.image;
        if image.range() == Some(0..=u16::MAX) {
            let error = Error::new("the writer would run on past FFFFH");
            return Err(error.help("give it a lower address as its ORIGIN"));
        }
        Ok(Image::clone(&image))
    }

    /// The formats that `writer` offers. One with several has each size in the text of its
    /// question; any other knows only the boot disk's.
    pub(crate) fn writer_formats(&self, writer: &Image) -> Vec<DiskFormat> {
        let bytes = writer.to_bytes(0);
        let text = String::from_utf8_lossy(&bytes);
        let mut formats = Vec::<DiskFormat>::new();
        for format in self.formats() {
            let is_offered = text.contains(&format!("({} bytes)", format.raw_size()));
            if is_offered && formats.iter().all(|other| other.name != format.name) {
                formats.push(format.clone());
            }
        }
        if formats.is_empty() {
            formats.push(self.format().clone());
        }
        formats
    }
}

fn no_writer(target: &Target) -> Error {
    let has_writer = |other: &Target| {
        let setup = other.setup(&Choices::default());
        setup.is_ok_and(|setup| matches!(setup.writer(), Ok(Some(_))))
    };
    let others = Target::builtins().unwrap_or_default().into_iter();
    let names: Vec<_> = others.filter(has_writer).map(|other| other.name).collect();
    Error::new(format!("{} has no writer", target.name))
        .help(format!("these targets have one: {}", names.join(", ")))
}
