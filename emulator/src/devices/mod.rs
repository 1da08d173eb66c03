//! Boards, each modelled at its ports.

mod generic;
mod ims;
mod imsai;
mod intel;
mod mits;
pub(crate) mod serial;
mod settings;
mod wd17xx;

pub use crate::machine::Io;
pub use settings::{SettingError, Settings, Value};

/// A board on the bus. It is never ticked: it works out its state from [`Io::now`] when it is
/// addressed, and asks for [`Device::wake`] only to act on its own (DMA, an interrupt).
pub trait Device: CloneDevice + Send {
    /// The ports that it answers, for input or output.
    fn ports(&self) -> Vec<u8>;

    /// The CPU reads a port. A status port should call [`Io::steady_until`].
    fn input(&mut self, _port: u8, _io: &mut Io) -> u8 {
        0xFF
    }

    /// The CPU writes a port.
    fn output(&mut self, _port: u8, _value: u8, _io: &mut Io) {}

    /// The time given to [`Io::wake_at`] has come.
    fn wake(&mut self, _io: &mut Io) {}

    /// Bytes have been queued on one of the lines. Only a board that interrupts need care.
    fn line_changed(&mut self, _io: &mut Io) {}

    /// The instruction (an RST) with which it interrupts the CPU now, if it does. `requests` has
    /// a bit for each level raised through [`Io::request_interrupt`], for a controller to rank.
    fn interrupt(&self, _requests: u8) -> Option<u8> {
        None
    }

    /// The CPU has taken the interrupt that [`Device::interrupt`] offered.
    fn acknowledge(&mut self, _io: &mut Io) {}

    /// If it can start the machine without a ROM: loads the boot code and gives its address, or
    /// says why it cannot.
    fn boot(&mut self, _io: &mut Io) -> Option<Result<u16, String>> {
        None
    }

    /// Why a guest that polls `port` may wait for ever, as a clause: "the 8251 was never
    /// initialised". `None` for the port asks about a guest that polls memory or has halted.
    fn explain(&self, _port: Option<u8>, _io: &Io) -> Option<String> {
        None
    }
}

/// Lets a machine be cloned. Every `Device` that derives `Clone` has it.
pub trait CloneDevice {
    /// A copy of the board in its present state.
    fn clone_device(&self) -> Box<dyn Device>;
}

impl<T: Device + Clone + 'static> CloneDevice for T {
    fn clone_device(&self) -> Box<dyn Device> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Device> {
    fn clone(&self) -> Self {
        self.as_ref().clone_device()
    }
}

/// A board, or what is wrong with its settings.
pub type Created = Result<Box<dyn Device>, SettingError>;

/// A kind of board: its name in a target's description, and its constructor.
type Board = (&'static str, fn(&Settings) -> Created);

const FAMILIES: [&[Board]; 7] = [
    serial::BOARDS,
    imsai::BOARDS,
    mits::BOARDS,
    ims::BOARDS,
    intel::BOARDS,
    wd17xx::BOARDS,
    generic::BOARDS,
];

/// The name of every kind of board.
pub fn kinds() -> impl Iterator<Item = &'static str> {
    FAMILIES.into_iter().flatten().map(|&(kind, _)| kind)
}

/// Builds a board of the named kind.
pub fn create(kind: &str, settings: &Settings) -> Created {
    let Some((_, build)) = (FAMILIES.into_iter().flatten()).find(|(name, _)| *name == kind) else {
        let known = kinds().collect::<Vec<_>>().join(", ");
        let message = format!("there is no board `{kind}`; the boards are {known}");
        return Err(SettingError::new("kind", message));
    };
    let device = build(settings)?;
    settings.reject_unknown(kind)?;
    Ok(device)
}
