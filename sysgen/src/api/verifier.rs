//! Proving a disk that exists.

use std::path::{Path, PathBuf};

use base::diagnostic::Diagnostic;
use base::files::Inputs;

use super::Error;
use crate::proof::{Depth, Event};
use crate::request::{Input, VerifyRequest};
use crate::target::{Processor, Target};

/// Proves any bootable disk, as `mkcpm verify` does: it boots a copy, and checks the BIOS.
///
/// ```
/// # let image = mkcpm::Generator::new().target("imsai").memory(48).generate()?.image();
/// // let image = std::fs::read("old.dsk")?;
/// let proof = mkcpm::Verifier::new().verify(&image)?;
/// assert_eq!((proof.target(), proof.memory()), ("imsai", 48));
/// assert!(proof.steps().any(|(step, _)| step == "warm boot"));
/// assert!(proof.diagnostics().is_empty());
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    target: Option<PathBuf>,
    request: VerifyRequest,
}

impl Verifier {
    /// Whichever built-in machine the disk turns out to be for, with the memory that its system
    /// is made for.
    pub fn new() -> Self {
        Self::default()
    }

    /// The machine: a built-in target's name, or the path of a folder with a `target.toml`.
    pub fn target(&mut self, name_or_folder: impl AsRef<Path>) -> &mut Self {
        self.target = Some(name_or_folder.as_ref().to_owned());
        self
    }

    /// Where the RAM ends.
    pub fn memory(&mut self, kilobytes: u16) -> &mut Self {
        self.request.memory = Some(kilobytes);
        self
    }

    /// Whether the machine has a Z80 or an 8080, in place of the target's own processor.
    pub fn z80(&mut self, is_z80: bool) -> &mut Self {
        self.request.cpu = Some(if is_z80 {
            Processor::Z80
        } else {
            Processor::I8080
        });
        self
    }

    /// A setting that the disk was built with, so that the machine follows it.
    pub fn define(&mut self, name: &str, value: u16) -> &mut Self {
        self.request.defines.push((name.to_owned(), value));
        self
    }

    /// The source of the disk's BIOS, whose lines a failure then cites. It must give the disk's
    /// bytes.
    pub fn bios(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.bios = Some(Input::path(path));
        self
    }

    /// Adds a file that was laid over that [`bios`](Self::bios).
    pub fn overlay(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.overlays.push(Input::path(path));
        self
    }

    /// Whether every record of every drive is tried, and not only a sample.
    pub fn full(&mut self, is_full: bool) -> &mut Self {
        self.request.depth = if is_full { Depth::Full } else { Depth::Sample };
        self
    }

    /// Proves a disk image. The error names the first rule that is broken.
    pub fn verify(&self, image: impl AsRef<[u8]>) -> Result<Proof, Error> {
        let inputs = Inputs::host();
        let target = (self
            .target
            .as_deref()
            .map(|typed| Target::open(&inputs, typed)))
        .transpose()?;
        let (mut steps, mut diagnostics) = (Vec::new(), Vec::new());
        let listener = &mut |event| match event {
            Event::Passed { step, finding } => steps.push((step, finding)),
            Event::Diagnostic(diagnostic) => diagnostics.push(diagnostic),
            _ => {}
        };
        let setup = (self.request).run(image.as_ref(), target.as_ref(), &inputs, listener)?;
        Ok(Proof {
            target: setup.target.name,
            memory: setup.memory,
            steps,
            diagnostics,
        })
    }
}

/// What the [`Verifier`] has found of a disk that passes.
#[derive(Clone, Debug)]
pub struct Proof {
    target: String,
    memory: u16,
    steps: Vec<(&'static str, String)>,
    diagnostics: Vec<Diagnostic>,
}

impl Proof {
    /// The name of the machine that it ran on.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// That machine's memory, in kilobytes.
    pub fn memory(&self) -> u16 {
        self.memory
    }

    /// Each step's name, and a few words for people on what it found.
    pub fn steps(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.steps.iter()).map(|(step, finding)| (*step, finding.as_str()))
    }

    /// The warnings: what is unusual, but works.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
