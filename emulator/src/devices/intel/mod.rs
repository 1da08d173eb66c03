//! Intel's boards for the MDS-800.

use super::Board;

pub(super) const BOARDS: &[Board] = &[];
