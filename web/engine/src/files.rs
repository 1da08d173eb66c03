//! A file on its way to or from the page.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// A file's name and its bytes.
#[derive(Tsify, Serialize, Deserialize)]
pub struct NamedFile {
    pub name: String,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    pub bytes: Vec<u8>,
}
