//! Archives and packed files, and the dates of files.

mod commands;
mod fuzz;
mod methods;
pub mod packing;
mod sources;
