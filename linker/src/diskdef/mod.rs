//! CP/M's disk tables.

mod parameters;

pub use parameters::{DiskDef, Dpb, Field, OutOfRange, skew_table};
