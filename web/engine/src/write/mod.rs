//! The editor's view: a file's text, a program's diagnostics, listing and outputs, and the answers
//! about a word.

mod answers;
mod listing;
mod outputs;
mod program;
mod text;
