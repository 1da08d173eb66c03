//! Controllers built on Western Digital's FD1771 and FD179x.

use super::Board;

pub(super) const BOARDS: &[Board] = &[];
