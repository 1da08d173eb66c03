//! What is said of a program, and the files that it gives.

use std::path::Path;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::program::{Assembly, Detail, Program, Sources};
use crate::files::NamedFile;
use crate::messages::{Failure, Message, Result, messages};

/// The result of an assembly, without its files.
#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceReport {
    messages: Vec<Message>,
    succeeded: bool,
    /// The one that was given or chosen. ASM-86 has none.
    dialect: Option<String>,
    libraries: Vec<String>,
    /// The extensions of the files that it gives, in the order in which to offer them.
    outputs: Vec<&'static str>,
    /// The one of those that it gives despite errors.
    listing_type: &'static str,
}

/// A file to download, and what GENCMD says of it.
#[derive(Tsify, Serialize)]
pub struct SourceOutput {
    file: NamedFile,
    warnings: Vec<String>,
}

#[wasm_bindgen(js_name = checkSources)]
pub fn check_sources(sources: Ts<Sources>) -> Result<Ts<SourceReport>> {
    let assembly = Program::new(sources)?.assemble(Detail::None);
    let (dialect, outputs) = match &assembly {
        Assembly::I8080(assembly) => {
            let offered = [
                ("REL", assembly.rel().is_some()),
                ("HEX", assembly.is_absolute()),
                ("PRN", true),
                ("COM", true),
                ("SYM", assembly.sym().is_some()),
            ];
            let outputs = offered
                .into_iter()
                .filter_map(|(kind, is_given)| is_given.then_some(kind));
            (Some(assembly.dialect().to_string()), outputs.collect())
        }
        Assembly::I8086(_) => (None, vec!["H86", "LST", "CMD", "SYM"]),
    };
    let report = SourceReport {
        messages: messages(assembly.diagnostics()),
        succeeded: assembly.succeeded(),
        libraries: assembly.libraries().to_vec(),
        listing_type: listing_type(&assembly),
        dialect,
        outputs,
    };
    Ok(report.into_ts()?)
}

fn listing_type(assembly: &Assembly) -> &'static str {
    match assembly {
        Assembly::I8080(_) => "PRN",
        Assembly::I8086(_) => "LST",
    }
}

/// The file with this extension. `parameters` are GENCMD's, for a CMD file.
#[wasm_bindgen(js_name = sourceOutput)]
pub fn source_output(
    sources: Ts<Sources>,
    extension: &str,
    parameters: &str,
) -> Result<Ts<SourceOutput>> {
    let program = Program::new(sources)?;
    let assembly = program.assemble(Detail::Listing);
    let refusal = |error: link80::Error| Failure::of(&error.diagnostics());
    let mut warnings = Vec::new();
    let bytes = match (&assembly, extension) {
        _ if extension == listing_type(&assembly) => assembly.listing().map(<[u8]>::to_vec),
        _ if !assembly.succeeded() => return Err(Failure::of(assembly.diagnostics())),
        (Assembly::I8080(module), "HEX" | "COM") if !module.is_absolute() => {
            return Err(Failure::new(
                "a relocatable module has no addresses yet; download its REL, and use `link80`",
            ));
        }
        (Assembly::I8080(assembly), "HEX") => Some(assembly.hex()),
        (Assembly::I8080(assembly), "COM") => Some(assembly.image().to_com().map_err(refusal)?),
        (Assembly::I8080(assembly), "REL") => assembly.rel().map(<[u8]>::to_vec),
        (Assembly::I8080(assembly), "SYM") => assembly.sym(),
        (Assembly::I8086(assembly), "H86") => Some(assembly.h86()),
        (Assembly::I8086(assembly), "SYM") => Some(assembly.sym()),
        (Assembly::I8086(assembly), "CMD") => {
            let generated = assembly
                .cmd(&parameters.parse().map_err(refusal)?)
                .map_err(refusal)?;
            warnings.extend(generated.warnings().iter().map(link80::Error::to_string));
            Some(generated.file().to_vec())
        }
        _ => None,
    };
    let missing = || Failure::new(format!("{} gives no {extension} file", program.main));
    let (name, bytes) = (
        output_name(&program.main, extension),
        bytes.ok_or_else(missing)?,
    );
    let file = NamedFile { name, bytes };
    Ok(SourceOutput { file, warnings }.into_ts()?)
}

/// The extension follows the case of the source's, as with the commands.
fn output_name(source: &str, extension: &str) -> String {
    let own = source.rsplit('.').next().unwrap_or(source);
    let extension = match own.contains(char::is_lowercase) {
        true => extension.to_ascii_lowercase(),
        false => extension.to_owned(),
    };
    Path::new(source)
        .with_extension(extension)
        .display()
        .to_string()
}
