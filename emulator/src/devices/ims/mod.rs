//! IMS International's boards.

use super::Board;

pub(super) const BOARDS: &[Board] = &[];
