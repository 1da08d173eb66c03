//! From an image to a real diskette, and back.

mod diskette;
mod writer;

pub use diskette::Diskette;
pub use writer::Writer;

use super::Error;
use crate::transfer::xmodem::Abort;

fn failure(abort: Abort) -> Error {
    let advice = match abort {
        Abort::NeverBegan(_) => Some(
            "check the cable, that the machine runs the writer, and that both have one baud rate",
        ),
        Abort::NoSuchFormat(..) => Some("the machine runs another writer than this one"),
        _ => None,
    };
    advice
        .into_iter()
        .fold(abort.into(), base::Error::help)
        .into()
}
