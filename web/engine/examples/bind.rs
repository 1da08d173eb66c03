//! Writes the JavaScript and the types for a compiled engine: `bind ENGINE.wasm FOLDER`.
//!
//! It does the job of the `wasm-bindgen` command, whose version would have to be matched to
//! Cargo.lock by hand. It is an example because a second package with a binary would make
//! `cargo install --git` ask which one is meant.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: bind ENGINE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true);
    bindgen.remove_name_section(true);
    Ok(bindgen.generate(folder)?)
}
