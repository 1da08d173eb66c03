//! Boards that a target's description defines.

mod disk;
mod serial;

use super::Board;

pub(super) const BOARDS: &[Board] = &[("serial", serial::create), ("port-disk", disk::create)];
