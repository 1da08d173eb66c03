//! Source recovered from bytes.
