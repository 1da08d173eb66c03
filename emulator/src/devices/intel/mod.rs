//! Intel's Intellec MDS-800 and its diskette controllers.

mod diskette;
mod panel;

use super::Board;

pub(super) const BOARDS: &[Board] = &[
    ("sbc-201", diskette::create_single_density),
    ("sbc-202", diskette::create_double_density),
    ("mds-panel", panel::create),
];
