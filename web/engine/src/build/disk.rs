//! Building a disk and proving it.

use std::path::Path;

use mkcpm::{BuildEvent, Generator};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::MachineChoice;
use super::layout::BuiltLayout;
use crate::files::NamedFile;
use crate::messages::{Message, Result, messages};

#[derive(Tsify, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct BuildRequest {
    machine: MachineChoice,
    bios: Option<NamedFile>,
    overlays: Vec<NamedFile>,
    may_truncate: bool,
    loader: Option<NamedFile>,
    system: Vec<NamedFile>,
    libraries: Vec<NamedFile>,
    files: Vec<NamedFile>,
    skips_proof: bool,
    is_bare: bool,
    autorun: Option<String>,
}

/// How far a build came.
#[derive(Tsify, Serialize, Default)]
pub struct BuildOutcome {
    layout: Option<BuiltLayout>,
    steps: Vec<ProofStep>,
    /// Warnings and notes.
    remarks: Vec<Message>,
    /// Why there is no disk.
    failure: Vec<Message>,
    /// The raw image, under its usual name.
    disk: Option<NamedFile>,
}

#[derive(Tsify, Serialize)]
pub struct ProofStep {
    name: String,
    /// A step that failed has none.
    finding: Option<String>,
}

impl BuildRequest {
    fn generator(self) -> Result<Generator> {
        let (mut generator, machine) = (Generator::new(), &self.machine);
        generator.target(machine.target_name()?);
        generator.bare(self.is_bare).truncate(self.may_truncate);
        generator.verify(!self.skips_proof);
        if let Some(size) = machine.memory {
            generator.memory(size);
        }
        if let Some(is_z80) = machine.is_z80 {
            generator.z80(is_z80);
        }
        for (name, value) in machine.defines() {
            generator.define(name, value);
        }
        if let Some(command) = &self.autorun {
            generator.autorun(command);
        }
        // A target.toml would take the place of the machine that the page shows.
        let is_library = |file: &NamedFile| !file.name.eq_ignore_ascii_case("target.toml");
        for file in self.libraries.into_iter().filter(is_library) {
            generator.source(&file.name, file.bytes);
        }
        if let Some(file) = self.bios {
            generator.bios(&file.name, file.bytes);
        }
        for file in self.overlays {
            generator.overlay(&file.name, file.bytes);
        }
        if let Some(file) = self.loader {
            generator.boot(&file.name, file.bytes);
        }
        for file in self.system {
            generator.system_part(&file.name, file.bytes);
        }
        for file in self.files {
            generator.file(&file.name, file.bytes);
        }
        Ok(generator)
    }
}

#[wasm_bindgen(js_name = buildDisk)]
pub fn build_disk(request: Ts<BuildRequest>) -> Result<Ts<BuildOutcome>> {
    let mut outcome = BuildOutcome::default();
    let step = |name: &str, finding: Option<&str>| ProofStep {
        name: name.to_owned(),
        finding: finding.map(str::to_owned),
    };
    let built = request
        .to_rust()?
        .generator()?
        .generate_with(|event| match event {
            BuildEvent::LaidOut(layout) => outcome.layout = Some(layout.into()),
            BuildEvent::Passed {
                step: name,
                finding,
                ..
            } => outcome.steps.push(step(name, Some(finding))),
            BuildEvent::Failed { step: name, .. } => outcome.steps.push(step(name, None)),
            BuildEvent::Diagnostic(diagnostic) => outcome.remarks.push(diagnostic.into()),
            _ => {}
        });
    match built {
        Ok(disk) => {
            let (name, bytes) = (disk.file_name(), disk.image());
            outcome.disk = Some(NamedFile { name, bytes });
        }
        Err(error) => outcome.failure = messages(&error.diagnostics()),
    }
    Ok(outcome.into_ts()?)
}

#[derive(Tsify, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BuiltContainer {
    Imd,
    Hfe,
}

/// Builds it again, since a raw image does not say how its tracks are recorded.
#[wasm_bindgen(js_name = buildDiskAs)]
pub fn build_disk_as(
    request: Ts<BuildRequest>,
    container: Ts<BuiltContainer>,
) -> Result<Ts<NamedFile>> {
    let disk = request.to_rust()?.generator()?.generate()?;
    let (extension, bytes) = match container.to_rust()? {
        BuiltContainer::Imd => ("imd", disk.imd()?),
        BuiltContainer::Hfe => ("hfe", disk.hfe()?),
    };
    let name = Path::new(&disk.file_name())
        .with_extension(extension)
        .display()
        .to_string();
    Ok(NamedFile { name, bytes }.into_ts()?)
}
