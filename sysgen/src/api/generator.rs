//! Building a disk from bytes in memory.

use base::files::{Inputs, MemoryFiles};

use super::boot_disk::no_target;
use super::{BootDisk, BuildEvent, Error};
use crate::request::{BuildRequest, Input};
use crate::sources::{File, Folder};
use crate::target::{DESCRIPTION_FILE, Processor, Target};

/// Builds and proves a boot disk from bytes in memory. No file is touched.
///
/// ```
/// let disk = mkcpm::Generator::new()
///     .target("imsai")
///     .memory(48)
///     .file("README.TXT", "Hello from the host\n")
///     .generate()?;
/// assert_eq!(disk.image().len(), 256_256);
///
/// let mut cpm = disk.boot()?;
/// assert!(cpm.command("TYPE README.TXT")?.contains("Hello from the host"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Generator {
    target: Option<String>,
    request: BuildRequest,
}

impl Generator {
    /// A generator that still needs its [`target`](Self::target).
    pub fn new() -> Self {
        Self::default()
    }

    /// Names a built-in target, or gives a name to the one that a `target.toml` among the
    /// [`source`](Self::source)s describes.
    pub fn target(&mut self, name: &str) -> &mut Self {
        self.target = Some(name.to_owned());
        self
    }

    /// The memory size, in place of the target's default.
    pub fn memory(&mut self, kilobytes: u16) -> &mut Self {
        self.request.memory = Some(kilobytes);
        self
    }

    /// Whether the machine has a Z80 or an 8080, in place of the target's own processor.
    pub fn z80(&mut self, is_z80: bool) -> &mut Self {
        self.request.cpu = Some(if is_z80 {
            Processor::Z80
        } else {
            Processor::I8080
        });
        self
    }

    /// Changes a setting of the target, or overrides a symbol of the BIOS and the loader.
    pub fn define(&mut self, name: &str, value: u16) -> &mut Self {
        self.request.defines.push((name.to_owned(), value));
        self
    }

    /// A BIOS in place of the target's: a source, or hex if `name` ends in `.HEX` or `.H86`.
    pub fn bios(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.bios = Some(Input::bytes(name, bytes.into()));
        self
    }

    /// Adds a file in the same forms that is laid over the [`bios`](Self::bios), such as its USER
    /// area.
    pub fn overlay(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        (self.request.overlays).push(Input::bytes(name, bytes.into()));
        self
    }

    /// Whether data at the end of the BIOS is dropped, with a warning, if the system tracks have
    /// no room for it.
    pub fn truncate(&mut self, may_truncate: bool) -> &mut Self {
        self.request.may_truncate = may_truncate;
        self
    }

    /// A cold start loader in place of the target's, in the same forms. For CP/M-86 it is a
    /// LOADER.CMD, or an `.A86` or `.H86` file with a whole loader or with the BIOS for ours.
    pub fn boot(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.boot = Some(Input::bytes(name, bytes.into()));
        self
    }

    /// A library for `MACLIB` or `INCLUDE`, or a `target.toml` and each file that it names.
    pub fn source(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.libraries.push(File::new(name, bytes.into()));
        self
    }

    /// A CCP and BDOS in place of ours: a MOVCPM.COM, a SYSGEN image, or a disk with either.
    /// For CP/M-86 it is CPM.H86, a whole CPM.SYS, or a disk with that.
    pub fn system(&mut self, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.system = vec![Input::bytes("the system", bytes.into())];
        self
    }

    /// A CCP, a BDOS or both in place of ours: a source, or a HEX file if `name` ends in `.HEX`.
    /// A source ends in `.ASM` or `.MAC`, or for CP/M-86 in `.A86` or `.H86`. A second call adds the
    /// other part.
    ///
    /// Under any other name it is a whole [`system`](Self::system), which messages then call so, and
    /// a second call adds a copy of that for another memory size.
    pub fn system_part(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.system.push(Input::bytes(name, bytes.into()));
        self
    }

    /// A file for the disk. It gets CR LF and a ^Z if its extension and its bytes are those of text.
    pub fn file(&mut self, name: &str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.request.files.push(Input::bytes(name, bytes.into()));
        self
    }

    /// Whether our utilities are left off the disk.
    pub fn bare(&mut self, is_bare: bool) -> &mut Self {
        self.request.is_bare = is_bare;
        self
    }

    /// A command that runs at every cold boot.
    pub fn autorun(&mut self, command: &str) -> &mut Self {
        self.request.autorun = Some(command.to_owned());
        self
    }

    /// Whether the disk is booted and proven, as it is unless this says otherwise. The checks that
    /// need no hardware run in any case.
    pub fn verify(&mut self, is_verified: bool) -> &mut Self {
        self.request.is_verified = is_verified;
        self
    }

    /// Builds the disk and proves it.
    pub fn generate(&self) -> Result<BootDisk, Error> {
        self.generate_with(|_| {})
    }

    /// The same, and tells `listener` how it goes. So a build that fails shows how far it came.
    ///
    /// ```
    /// let mut passed = Vec::new();
    /// mkcpm::Generator::new().target("altair").generate_with(|event| {
    ///     if let mkcpm::BuildEvent::Passed { step, .. } = event {
    ///         passed.push(step.to_owned());
    ///     }
    /// })?;
    /// assert_eq!(passed[1], "cold boot");
    /// # Ok::<(), mkcpm::Error>(())
    /// ```
    pub fn generate_with(&self, mut listener: impl FnMut(BuildEvent)) -> Result<BootDisk, Error> {
        let name = self.target.as_deref().ok_or_else(no_target)?;
        let sources = Folder::of(self.request.libraries.clone());
        let target = match sources.find(DESCRIPTION_FILE)? {
            Some(_) => Target::load(name, sources)?,
            None => Target::builtin(name)?,
        };
        let no_files = Inputs::new(MemoryFiles::new());
        Ok(BootDisk::build(
            &self.request,
            &target,
            &no_files,
            &mut listener,
        )?)
    }
}
