//! CP/M's disk tables, and GENDEF's language for them.

mod parameters;
mod parse;
mod source;
mod tables;

pub use parameters::{DiskDef, Dpb, Field, OutOfRange, skew_table};
pub use parse::{DefError, clean_text, parse};
pub use source::Style;
pub use tables::Tables;
