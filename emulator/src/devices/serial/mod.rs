//! Serial chips, which boards of every make are built from.

mod i8251;
mod mc6850;
#[cfg(test)]
mod tests;
mod uart;

pub use i8251::I8251;
pub use mc6850::Mc6850;
pub use uart::{Uart, UartStatus};

use super::{Board, SettingError, Settings};

pub(super) const BOARDS: &[Board] = &[("8251", i8251::create), ("6850", mc6850::create)];

/// The baud rate that the setting `key` gives.
pub fn baud(settings: &Settings, key: &str) -> Result<u32, SettingError> {
    settings.number(key, 50..=1_000_000, 9600)
}

/// A lone chip's `data` and `status` ports.
fn two_ports(settings: &Settings) -> Result<(u8, u8), SettingError> {
    let data = settings.required("data", 0..=u8::MAX)?;
    let status = settings.required("status", 0..=u8::MAX)?;
    if data == status {
        let message = "`status` and `data` must be different ports";
        return Err(SettingError::new("status", message));
    }
    Ok((data, status))
}
