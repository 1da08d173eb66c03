//! The program that runs on the real machine.

use std::ops::RangeInclusive;
use std::path::Path;

use base::did_you_mean;
use base::files::Inputs;
use disk::DiskFormat;
use link80::Image;

use super::{Error, failure};
use crate::target::{Choices, Setup, Target};
use crate::transfer::Port;
use crate::transfer::xmodem::{self, Dialogue};

/// The program of `mkcpm writer`. It runs on a machine with no system, and writes or reads a whole
/// diskette through the console's serial port. [`Diskette`](super::Diskette) sends it a disk.
///
/// ```
/// let writer = mkcpm::Writer::new("imsai", &[("ORIGIN", 0x2000)])?;
/// assert_eq!(writer.start(), 0x2000);
/// assert!(writer.hex().starts_with(b":"));
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Writer {
    program: Image,
    pub(super) formats: Vec<DiskFormat>,
}

impl Writer {
    /// Assembles it for a built-in target or a target folder. `defines` change the target's
    /// settings, such as its console's ports, and `ORIGIN` moves the program.
    pub fn new(target: impl AsRef<Path>, defines: &[(&str, u16)]) -> Result<Self, Error> {
        let target = Target::open(&Inputs::host(), target.as_ref())?;
        Ok(Self::of(&setup(&target, &[], defines)?)?)
    }

    pub(super) fn of(setup: &Setup) -> Result<Self, base::Error> {
        let program = setup.build_writer()?;
        let formats = setup.writer_formats(&program);
        Ok(Self { program, formats })
    }

    /// The addresses that it is loaded at. Its buffers follow them.
    pub fn range(&self) -> RangeInclusive<u16> {
        self.program.range().unwrap_or(0..=0)
    }

    /// The address that it is started at.
    pub fn start(&self) -> u16 {
        self.program.start().unwrap_or(*self.range().start())
    }

    /// The program as Intel HEX.
    pub fn hex(&self) -> Vec<u8> {
        link80::hex::write(&self.program)
    }

    /// Its bytes, from the lowest address.
    pub fn binary(&self) -> Vec<u8> {
        self.program.to_bytes(0)
    }

    /// The program as an Altair absolute binary tape.
    pub fn tape(&self) -> Vec<u8> {
        link80::tape::write(&self.program)
    }

    /// The names of the formats that it writes and reads, the usual one first.
    pub fn formats(&self) -> Vec<&str> {
        self.formats.iter().map(|format| &*format.name).collect()
    }

    /// For each track of one of its formats, the bytes of a transfer up to that track's end.
    pub fn track_ends(&self, format: &str) -> Result<Vec<usize>, Error> {
        let format = self.format(format)?;
        let ends = format.tracks().scan(0, |end, (cylinder, head)| {
            let track = format.track_format(cylinder, head);
            *end += track.sectors as usize * track.stored_size();
            Some(*end)
        });
        Ok(ends.collect())
    }

    /// Has the writer, which must be running at the other end of `port`, read its diskette in one
    /// of its formats. It gives a raw image. Read as one-sided, a two-sided diskette gives half of
    /// itself and no error.
    pub async fn read(&self, port: &mut impl Port, format: &str) -> Result<Vec<u8>, Error> {
        let format = self.format(format)?;
        let size = format.raw_size() as usize;
        let mut dialogue = Dialogue::with_writer(port, size).await.map_err(failure)?;
        let received = xmodem::receive(port, &mut dialogue).await;
        let mut transfer = received.map_err(failure)?;
        transfer.trim_to(std::slice::from_ref(format));
        Ok(transfer.data)
    }

    fn format(&self, name: &str) -> Result<&DiskFormat, base::Error> {
        let found = self.formats.iter().find(|format| format.name == name);
        found.ok_or_else(|| {
            base::Error::new(format!("the writer has no format `{name}`"))
                .help(did_you_mean(name, &self.formats()))
        })
    }
}

/// The target under a variant's definitions, and then the user's.
pub(super) fn setup(
    target: &Target,
    variant: &[(String, u16)],
    defines: &[(&str, u16)],
) -> Result<Setup, base::Error> {
    let own = defines.iter().map(|&(name, value)| (name.into(), value));
    let all: Vec<_> = variant.iter().cloned().chain(own).collect();
    target.setup(&Choices::defining(&all))
}
