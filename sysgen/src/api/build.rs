//! Building a disk from `build.rs`.

use std::path::{Path, PathBuf};

use base::cargo;
use base::diagnostic::Severity;
use base::files::{Inputs, Outputs};
use disk::{Container, DiskdefFiles};

use super::boot_disk::no_target;
use super::{BootDisk, Error};
use crate::format_choice::FormatRequest;
use crate::new_image::{NewImage, Origin};
use crate::request::{BuildRequest, Input};
use crate::target::{Processor, Target};

/// Builds and proves a boot disk from a build script, in the manner of the `cc` crate.
///
/// ```no_run
/// mkcpm::Build::new().target("imsai").memory(48).build();
/// ```
///
/// That writes `imsai-48k.dsk` to `OUT_DIR`, and has cargo run the script again when a file that
/// went into it changes, libraries included.
#[derive(Clone, Debug, Default)]
pub struct Build {
    target: Option<PathBuf>,
    request: BuildRequest,
    out_dir: Option<PathBuf>,
    file_name: Option<String>,
}

impl Build {
    /// A build that still needs its [`target`](Self::target).
    pub fn new() -> Self {
        Self::default()
    }

    /// The machine: a built-in target's name, or the path of a folder with a `target.toml`.
    pub fn target(&mut self, name_or_folder: impl AsRef<Path>) -> &mut Self {
        self.target = Some(name_or_folder.as_ref().to_owned());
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

    /// A BIOS in place of the target's: a source, or a HEX or H86 file.
    pub fn bios(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.bios = Some(Input::path(path));
        self
    }

    /// Adds a source or a HEX file that is laid over the [`bios`](Self::bios), such as its USER
    /// area.
    pub fn overlay(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.overlays.push(Input::path(path));
        self
    }

    /// Whether data at the end of the BIOS is dropped, with a warning, if the system tracks have
    /// no room for it.
    pub fn truncate(&mut self, may_truncate: bool) -> &mut Self {
        self.request.may_truncate = may_truncate;
        self
    }

    /// A cold start loader in place of the target's: a source or a HEX file. For CP/M-86 it
    /// is a LOADER.CMD, or an A86 or H86 file with a whole loader or with the BIOS for ours.
    pub fn boot(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.boot = Some(Input::path(path));
        self
    }

    /// Adds a folder that `MACLIB` or `INCLUDE` searches after the source's own.
    pub fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.request.includes.push(folder.as_ref().to_owned());
        self
    }

    /// A CCP and BDOS in place of ours: a MOVCPM.COM, a SYSGEN image, or a disk with either.
    /// A source or a HEX file may also hold just one of the two. For CP/M-86 it is CPM.H86, a
    /// whole CPM.SYS, or a disk with that.
    pub fn system(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.request.system = vec![Input::path(path)];
        self
    }

    /// Adds a file for the disk. It gets CR LF and a ^Z if its extension and its bytes are those
    /// of text.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files([path])
    }

    /// Adds several files for the disk, as [`file`](Self::file) does.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let notes = ["ONE.TXT", "TWO.TXT"].map(|name| folder.path().join(name));
    /// # for path in &notes { std::fs::write(path, "text\n")?; }
    /// let mut build = mkcpm::Build::new();
    /// build.target("imsai").files(&notes).out_dir(folder.path());
    /// let mut cpm = build.try_build()?.boot()?;
    /// assert!(cpm.command("DIR *.TXT")?.contains("TWO      TXT"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn files(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> &mut Self {
        self.request
            .files
            .extend(paths.into_iter().map(Input::path));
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

    /// Writes to this folder in place of `OUT_DIR`. An old image there that holds files which the
    /// build would not write is kept beside the new one, with a warning.
    pub fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// The image's name, in place of one like `imsai-48k.dsk`. With `.imd` or `.hfe` it is that kind
    /// of file.
    pub fn file_name(&mut self, name: &str) -> &mut Self {
        self.file_name = Some(name.to_owned());
        self
    }

    /// Builds the disk. On an error, cargo shows it and stops when the script has ended.
    ///
    /// # Panics
    ///
    /// On an error outside a build script, where there is no cargo to stop. Use
    /// [`Build::try_build`] there.
    pub fn build(&self) {
        if let Err(error) = self.try_build() {
            cargo::fail(&error.to_string());
        }
    }

    /// Builds the disk, and leaves an error to the caller. Nothing is written after one.
    pub fn try_build(&self) -> Result<BootDisk, Error> {
        let inputs = Inputs::host();
        let built = self.build_from(&inputs);
        let paths = inputs.paths();
        paths.iter().for_each(|path| cargo::rerun_if_changed(path));
        if paths.is_empty() {
            // With no file to watch, cargo would run the script after every change to the package.
            cargo::rerun_if_changed(Path::new("Cargo.toml"));
        }
        let disk = built?;
        for diagnostic in disk.diagnostics() {
            if diagnostic.severity() == Severity::Warning {
                cargo::warn(&diagnostic.render(false));
            }
        }
        let name = (self.file_name.clone()).unwrap_or_else(|| disk.built.setup.file_name());
        let image = (disk.built.disk).export(Container::for_path(Path::new(&name)))?;
        let own = cargo::out_dir(None).ok();
        let is_users = |folder: &&PathBuf| own.as_ref().is_none_or(|own| !folder.starts_with(own));
        let Some(folder) = self.out_dir.as_ref().filter(is_users) else {
            // All that is in OUT_DIR is cargo's to throw away.
            cargo::write_outputs(self.out_dir.as_deref(), &[(name, image)], &paths)?;
            return Ok(disk);
        };
        std::fs::create_dir_all(folder).map_err(|error| base::Error::io("make", folder, &error))?;
        let mut outputs = Outputs::default();
        paths.iter().for_each(|input| outputs.protect(input));
        let image = NewImage {
            path: &folder.join(&name),
            bytes: &image,
            origin: Origin::Build,
            format: Some(disk.built.disk.format()),
            request: &FormatRequest {
                inputs,
                name: None,
                diskdefs: DiskdefFiles::None,
            },
        };
        let record = format!("{}.built", name.replace(['/', '\\'], "-"));
        let note = match own.filter(|own| own.is_dir()) {
            Some(own) => image.write_with_record(outputs, &own.join(record)),
            None => image.write(outputs),
        };
        note?.iter().for_each(|note| cargo::warn(note));
        Ok(disk)
    }

    fn build_from(&self, inputs: &Inputs) -> Result<BootDisk, base::Error> {
        let target = Target::open(inputs, self.target.as_deref().ok_or_else(no_target)?)?;
        BootDisk::build(&self.request, &target, inputs, &mut |_| {})
    }
}
