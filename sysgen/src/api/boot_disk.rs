//! What a build gives.

use base::diagnostic::Diagnostic;
use base::files::Inputs;
use disk::Container;
use emu80::Harness;

use super::Error;
use crate::proof::Event;
use crate::report::Layout;
use crate::request::{BuildRequest, Built};
use crate::run::harness;
use crate::target::{Identified, Target};

/// What [`Generator::generate_with`](crate::Generator::generate_with) tells while it runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum BuildEvent<'a> {
    /// The parts have been assembled and laid out, and the proof is about to begin.
    LaidOut(&'a Layout),
    /// A step of the proof has passed.
    #[non_exhaustive]
    Passed {
        /// Its name.
        step: &'a str,
        /// A few words for people on what it found.
        finding: &'a str,
    },
    /// A step has failed. The build then ends in an error, or warns if it can do without the step.
    #[non_exhaustive]
    Failed {
        /// Its name.
        step: &'a str,
    },
    /// A warning or a note.
    Diagnostic(&'a Diagnostic),
}

/// A disk that has been built, and has passed its proof.
#[derive(Clone, Debug)]
pub struct BootDisk {
    pub(super) built: Built,
    steps: Vec<(&'static str, String)>,
    diagnostics: Vec<Diagnostic>,
}

impl BootDisk {
    pub(super) fn build(
        request: &BuildRequest,
        target: &Target,
        inputs: &Inputs,
        listener: &mut dyn FnMut(BuildEvent),
    ) -> Result<Self, base::Error> {
        let (mut steps, mut diagnostics) = (Vec::new(), Vec::new());
        let built = request.run(target, inputs, &mut |event| match event {
            Event::LaidOut(layout) => listener(BuildEvent::LaidOut(&layout)),
            Event::Passed { step, finding } => {
                listener(BuildEvent::Passed {
                    step,
                    finding: &finding,
                });
                steps.push((step, finding));
            }
            Event::Failed { step } => listener(BuildEvent::Failed { step }),
            Event::Diagnostic(diagnostic) => {
                listener(BuildEvent::Diagnostic(&diagnostic));
                diagnostics.push(diagnostic);
            }
            Event::Report(_) | Event::Progress { .. } => {}
        })?;
        Ok(Self {
            built,
            steps,
            diagnostics,
        })
    }

    /// The usual name of the raw image, such as `imsai-48k.dsk`.
    pub fn file_name(&self) -> String {
        self.built.setup.file_name()
    }

    /// The raw image.
    pub fn image(&self) -> Vec<u8> {
        self.built.disk.to_bytes()
    }

    /// The image as an ImageDisk file, which cannot describe every medium.
    pub fn imd(&self) -> Result<Vec<u8>, Error> {
        Ok(self.built.disk.export(Container::Imd)?)
    }

    /// The image as an HFE file, for a Gotek or a Greaseweazle. It needs the feature `containers`,
    /// and cannot describe every medium either.
    pub fn hfe(&self) -> Result<Vec<u8>, Error> {
        Ok(self.built.disk.export(Container::Hfe)?)
    }

    /// Where its parts lie in memory and on the system tracks.
    pub fn layout(&self) -> Layout {
        self.built.layout()
    }

    /// The memory map and the room that is left, as text for people.
    pub fn report(&self) -> String {
        self.layout().to_string()
    }

    /// Each step of the proof that passed, and a few words for people on what it found.
    pub fn steps(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.steps.iter()).map(|(step, finding)| (*step, finding.as_str()))
    }

    /// The warnings and notes of the build and of the proof.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Switches the target's machine on with a copy of the disk in it. The harness knows the
    /// labels and source lines of a BIOS that was assembled for the disk.
    pub fn boot(&self) -> Result<Harness, Error> {
        let (setup, disk) = (self.built.setup.clone(), self.built.disk.clone());
        let map = self.built.bios().map(|bios| bios.source_map(&setup));
        let found = Identified { setup, disk };
        Ok(harness(found, Vec::new(), map.unwrap_or_default())?)
    }
}

pub(super) fn no_target() -> base::Error {
    base::Error::new("no target is named").help("call `.target(\"imsai\")`, or name another")
}
