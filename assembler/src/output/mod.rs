//! What an assembly writes.

pub(crate) mod code;
pub(crate) mod listing;
pub(crate) mod module;
pub(crate) mod sym;
