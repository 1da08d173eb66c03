//! MITS's boards for the Altair.

use super::Board;

pub(super) const BOARDS: &[Board] = &[];
