//! Boards built on Western Digital's 1771 and 179x floppy controllers, in real time.

mod board;
mod chip;
mod drives;
mod layout;
mod transfer;

use super::Board;

pub(super) const BOARDS: &[Board] = &[("wd17xx", board::create)];
