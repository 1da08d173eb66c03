//! Source recovered from bytes.

mod split;

pub use split::{SystemPart, split_system};
