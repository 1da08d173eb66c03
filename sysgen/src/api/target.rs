//! The built-in machines, described.

use std::ops::RangeInclusive;

use super::Error;
use crate::sources::{File, target_names};
use crate::target::{self, Choices, OperatingSystem, Setup, TargetSetting};

/// A built-in machine that disks can be built for, as `mkcpm targets` describes it.
///
/// ```
/// let imsai = mkcpm::Target::new("imsai")?;
/// assert_eq!(imsai.memory(), 20..=64);
///
/// // A video board takes the top of memory, and moves the console.
/// let with_vio = imsai.with_settings([("VIO", 1)])?;
/// assert_eq!(with_vio.memory(), 20..=60);
/// let port = with_vio.settings().iter().find(|it| it.name() == "CONDATA");
/// assert_eq!(port.unwrap().value(), 4);
/// # Ok::<(), mkcpm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Target(Setup);

impl Target {
    /// The names of them all, in order.
    pub fn names() -> impl Iterator<Item = &'static str> {
        target_names().into_iter()
    }

    /// The one with this name, under its default settings.
    pub fn new(name: &str) -> Result<Self, Error> {
        Ok(Self(
            target::Target::builtin(name)?.setup(&Choices::default())?,
        ))
    }

    /// The same machine with these settings, and the defaults for the rest. They are taken as by
    /// [`Generator::define`](crate::Generator::define), so `MSIZE` gives the memory size, and a name
    /// may be a symbol of a source. A value that a setting does not take is an error.
    pub fn with_settings<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, u16)>,
    ) -> Result<Self, Error> {
        let owned = |(name, value): (&str, u16)| (name.to_owned(), value);
        let defines: Vec<_> = values.into_iter().map(owned).collect();
        Ok(Self(self.0.target.setup(&Choices::defining(&defines))?))
    }

    /// Its name, such as `imsai`.
    pub fn name(&self) -> &str {
        &self.0.target.name
    }

    /// The computer and its boards, in one line.
    pub fn description(&self) -> &str {
        &self.0.target.description
    }

    /// Its processor's name: `8080`, `Z80` or `8086`.
    pub fn processor(&self) -> &str {
        self.0.hardware.cpu.name()
    }

    /// Whether it runs CP/M-86, and not CP/M-80.
    pub fn is_cpm86(&self) -> bool {
        self.0.target.operating_system() == OperatingSystem::Cpm86
    }

    /// Its boot disk's medium and geometry, in words for people.
    pub fn disk(&self) -> String {
        self.0.disk_description()
    }

    /// The memory sizes in kilobytes that CP/M 2.2 or CP/M-86 can be built for under its settings.
    /// An earlier CP/M may take less.
    pub fn memory(&self) -> RangeInclusive<u16> {
        let sizes = &self.0.target.sizes;
        *sizes.start()..=self.0.memory_limit.unwrap_or(u16::MAX).min(*sizes.end())
    }

    /// The size that a build takes unless it is given one.
    pub fn default_memory(&self) -> u16 {
        self.0.target.default_size.min(*self.memory().end())
    }

    /// The emulators and documents, none of them ours, that its disks are held to.
    pub fn checked_against(&self) -> &[String] {
        &self.0.target.checked_against
    }

    /// What rests on assumptions, if anything does.
    pub fn unconfirmed(&self) -> Option<&str> {
        self.0.target.unconfirmed.as_deref()
    }

    /// What the user can change, in the order of its `target.toml`.
    pub fn settings(&self) -> &[TargetSetting] {
        &self.0.settings
    }

    /// The symbols that a BIOS or a loader gets unless it defines them: the settings, the system's
    /// addresses and the disk's figures.
    pub fn symbols(&self) -> Vec<(String, u16)> {
        self.0.symbols.without_overrides().supplied().to_vec()
    }

    /// The name and text of its own BIOS, and then of each library that this reads. With these, a
    /// [`Generator`](crate::Generator) builds the same disk as without.
    pub fn bios_sources(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        self.with_libraries(self.0.layout.bios.as_ref())
    }

    /// The same for its loader. There are none if its boot ROM reads the system by itself.
    pub fn loader_sources(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        self.with_libraries(self.0.layout.boot.as_ref())
    }

    /// Whether its disks have a loader.
    pub fn has_loader(&self) -> bool {
        self.0.layout.boot.is_some()
    }

    /// Whether there is a [`Writer`](crate::Writer) for it.
    pub fn has_writer(&self) -> bool {
        matches!(self.0.writer(), Ok(Some(_)))
    }

    /// A built-in source: a library by the name that `MACLIB` or `INCLUDE` finds, such as `FIF.LIB`,
    /// or any by the name that a diagnostic gives it, such as `imsai/BIOS.ASM`.
    pub fn source(&self, name: &str) -> Option<Vec<u8>> {
        Some(self.0.source(name)?.bytes.to_vec())
    }

    fn with_libraries(&self, source: Option<&File>) -> Result<Vec<(String, Vec<u8>)>, Error> {
        let files = source.map_or(Ok(Vec::new()), |source| self.0.with_libraries(source))?;
        let named = |file: &File| (file.base_name().to_owned(), file.bytes.to_vec());
        Ok(files.iter().map(named).collect())
    }
}
