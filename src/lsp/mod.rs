//! The language server behind `asm80 --lsp`.

use std::path::PathBuf;

use crate::report::Failure;

/// Serves one editor on standard input and output until it leaves.
pub fn serve(_library_folders: Vec<PathBuf>, _defines: Vec<(String, u16)>) -> Result<(), Failure> {
    Err(Failure::input("the language server is not written yet"))
}
