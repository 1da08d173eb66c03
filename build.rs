//! How the commands are linked.
//!
//! On Linux their start is shortened, which is half of the time that `asm80` takes over a BIOS.
//! Loading `libgcc_s` and relocating a position-independent program each cost a fifteenth of it.

use std::env::var;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = var("TARGET").unwrap_or_default();
    // The limits on nesting are tested with Linux's 8 MiB of stack. Windows gives 1 or 2.
    if target.ends_with("-windows-gnu") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,0x800000");
    } else if target.ends_with("-windows-msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:0x800000");
    }
    // Only of the host's usual linker can we ask what it has.
    let is_usual = var("HOST").is_ok_and(|host| host == target) && var("RUSTC_LINKER").is_err();
    if target.ends_with("-linux-gnu") && is_usual && has_static_unwinder() {
        println!("cargo::rustc-link-lib=static:-bundle=gcc_eh");
        let is_static = var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|all| all.contains("crt-static"));
        if target.starts_with("x86_64") && !is_static {
            println!("cargo::rustc-link-arg-bins=-no-pie");
        }
    }
}

fn has_static_unwinder() -> bool {
    let answer = Command::new("cc")
        .arg("-print-file-name=libgcc_eh.a")
        .output();
    answer.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_file())
}
