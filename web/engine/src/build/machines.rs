//! The built-in machines, with their settings and their sources.

use mkcpm::{Target, TargetSetting};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::files::NamedFile;
use crate::messages::{Failure, Message, Result, messages};

/// What is left out is found from the disk, or is the target's own.
#[derive(Tsify, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MachineChoice {
    #[tsify(optional, type = "string | undefined")]
    pub target: Option<String>,
    #[tsify(optional, type = "number | undefined")]
    pub memory: Option<u16>,
    #[tsify(optional, type = "boolean | undefined")]
    pub is_z80: Option<bool>,
    #[serde(default)]
    #[tsify(optional, type = "[string, number][] | undefined")]
    pub defines: Option<Vec<(String, u16)>>,
}

impl MachineChoice {
    pub fn target_name(&self) -> Result<&str> {
        (self.target.as_deref()).ok_or_else(|| Failure::new("no machine is chosen"))
    }

    pub fn defines(&self) -> impl Iterator<Item = (&str, u16)> {
        (self.defines.iter().flatten()).map(|(name, value)| (name.as_str(), *value))
    }

    /// The target with this memory and these settings.
    pub fn target(&self) -> Result<Target> {
        let memory = self.memory.map(|size| ("MSIZE", size));
        Ok(Target::new(self.target_name()?)?.with_settings(self.defines().chain(memory))?)
    }
}

/// A target under some settings.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MachineFacts {
    name: String,
    description: String,
    processor: String,
    is_cpm86: bool,
    has_loader: bool,
    has_writer: bool,
    disk: String,
    least_memory: u16,
    most_memory: u16,
    default_memory: u16,
    checked_against: Vec<String>,
    unconfirmed: Option<String>,
    settings: Vec<MachineSetting>,
    /// Why the settings cannot be had. The rest is then as under the defaults.
    refusal: Vec<Message>,
}

#[derive(Tsify, Serialize)]
pub struct MachineSetting {
    name: String,
    about: String,
    default: SpelledValue,
    value: SpelledValue,
    /// Every value that it takes, if they are few.
    choices: Vec<SpelledValue>,
}

#[derive(Tsify, Serialize)]
pub struct SpelledValue {
    number: u16,
    text: String,
}

/// The most values of a range that are offered as a list.
const MOST_CHOICES: usize = 17;

impl From<&TargetSetting> for MachineSetting {
    fn from(setting: &TargetSetting) -> Self {
        let spell = |number| SpelledValue {
            number,
            text: setting.spell(number),
        };
        let choices = match setting.choices() {
            [] if setting.range().len() <= MOST_CHOICES => setting.range().collect(),
            choices => choices.to_vec(),
        };
        Self {
            name: setting.name().to_owned(),
            about: setting.about().to_owned(),
            default: spell(setting.default_value()),
            value: spell(setting.value()),
            choices: choices.into_iter().map(spell).collect(),
        }
    }
}

impl From<&Target> for MachineFacts {
    fn from(target: &Target) -> Self {
        Self {
            name: target.name().to_owned(),
            description: target.description().to_owned(),
            processor: target.processor().to_owned(),
            is_cpm86: target.is_cpm86(),
            has_loader: target.has_loader(),
            has_writer: target.has_writer(),
            disk: target.disk(),
            least_memory: *target.memory().start(),
            most_memory: *target.memory().end(),
            default_memory: target.default_memory(),
            checked_against: target.checked_against().to_vec(),
            unconfirmed: target.unconfirmed().map(str::to_owned),
            settings: target.settings().iter().map(Into::into).collect(),
            refusal: Vec::new(),
        }
    }
}

/// Each machine under its default settings.
#[wasm_bindgen(js_name = listMachines)]
pub fn list_machines() -> Result<Vec<Ts<MachineFacts>>> {
    let facts = |name| Ok(MachineFacts::from(&Target::new(name)?).into_ts()?);
    Target::names().map(facts).collect()
}

/// One machine under the chosen settings.
#[wasm_bindgen(js_name = describeMachine)]
pub fn describe_machine(choice: Ts<MachineChoice>) -> Result<Ts<MachineFacts>> {
    let choice = choice.to_rust()?;
    let usual = Target::new(choice.target_name()?)?;
    let facts = match usual.with_settings(choice.defines()) {
        Ok(target) => MachineFacts::from(&target),
        Err(error) => MachineFacts {
            refusal: messages(&error.diagnostics()),
            ..MachineFacts::from(&usual)
        },
    };
    Ok(facts.into_ts()?)
}

/// The machine's own BIOS or loader, and then its libraries.
#[wasm_bindgen(js_name = ownSources)]
pub fn own_sources(choice: Ts<MachineChoice>, of_loader: bool) -> Result<Vec<Ts<NamedFile>>> {
    let target = choice.to_rust()?.target()?;
    let files = match of_loader {
        true => target.loader_sources()?,
        false => target.bios_sources()?,
    };
    let convert = |(name, bytes)| Ok(NamedFile { name, bytes }.into_ts()?);
    files.into_iter().map(convert).collect()
}

/// A built-in source, by the name that a message gives it.
#[wasm_bindgen(js_name = builtInSource)]
pub fn built_in_source(choice: Ts<MachineChoice>, name: &str) -> Result<Option<Vec<u8>>> {
    let choice = choice.to_rust()?;
    // The message may be the one that refuses the settings.
    let target = choice.target().or(Target::new(choice.target_name()?))?;
    Ok(target.source(name))
}
