//! Boards that a target's description defines.

use super::Board;

pub(super) const BOARDS: &[Board] = &[];
