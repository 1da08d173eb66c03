//! Lists the built-in targets and the CP/M sources, so that adding a file needs no Rust.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let mut names = Vec::new();
    for folder in ["cpm", "targets"] {
        println!("cargo::rerun-if-changed={folder}");
        list(&variable("CARGO_MANIFEST_DIR"), folder, &mut names)?;
    }
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?})");
        writeln!(table, "    ({name:?}, include_bytes!({path})),").expect("a string takes text");
    }
    fs::write(variable("OUT_DIR").join("embedded.rs"), table + "]\n")
}

fn list(root: &Path, folder: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in root.join(folder).read_dir().into_iter().flatten() {
        let entry = entry?;
        let file = entry.file_name().to_string_lossy().into_owned();
        let name = format!("{folder}/{file}");
        let extension = file.rsplit('.').next().unwrap_or_default();
        if entry.file_type()?.is_dir() {
            list(root, &name, names)?;
        } else if ["ASM", "LIB", "toml", "md"].contains(&extension) {
            names.push(name);
        }
    }
    Ok(())
}
