//! Chooses the machine that a disk boots on, and puts it together.

use std::path::PathBuf;

use base::cpm::{MOST_DRIVES, find_system};
use base::diagnostic::Setting;
use base::files::is_same_file;
use base::{Error, Result, refuse};
use disk::Disk;
use disk::medium::Medium;
use emu80::Harness;
use emu80::internal::{Cable, Machine, Pace, Processor, Session, SourceMap, harness_with_disks};

use super::drive_format::require_order_of;
use super::images::OpenedImage;
use super::{KeptImages, Loader, MemoryImage, disk_for_drive};
use crate::request::Built;
use crate::target::{Choices, Identified, OperatingSystem, Rom, Setup, Target, identify};

/// What an erased EPROM reads as.
const ERASED: u8 = 0xFF;

/// What decides the machine.
#[derive(Clone, Debug, Default)]
pub struct DiskOptions {
    /// A boot disk that has just been built, with its machine. It is in no file.
    pub built: Option<Built>,
    /// The images, from the boot disk on, or after one that is built.
    pub images: Vec<PathBuf>,
    /// A new file, for an unformatted diskette in the next drive.
    pub blank: Option<PathBuf>,
    /// What the guest writes is thrown away.
    pub is_scratch: bool,
    /// A target's name or folder. Without one, the boot disk decides.
    pub target: Option<PathBuf>,
    /// Kilobytes of RAM.
    pub memory: Option<u16>,
    /// An 8080 or a Z80, in place of the target's own processor.
    pub cpu: Option<Processor>,
}

/// What the operator of an 8080 changes before it starts.
#[derive(Clone, Debug, Default)]
pub struct StartOptions {
    /// The front panel's sense switches.
    pub switches: Option<u8>,
    /// Each takes the place of the target's ROMs that it overlaps.
    pub roms: Vec<MemoryImage>,
    /// A program that is started in place of booting.
    pub program: Option<MemoryImage>,
    /// The first instruction.
    pub start: Option<u16>,
    /// A file for the tape reader.
    pub tape: Option<PathBuf>,
}

/// A target, and the images that are to go into its drives.
pub struct MachinePlan {
    pub(crate) setup: Setup,
    boot_disk: Option<Disk>,
    images: Vec<OpenedImage>,
    options: DiskOptions,
}

impl MachinePlan {
    /// The machine's processor.
    pub fn processor(&self) -> Processor {
        self.setup.hardware.cpu
    }

    /// Fails if the machine has too few drives.
    pub fn check_drives(&self) -> Result<()> {
        let disks = self.images.len() + usize::from(self.options.blank.is_some());
        match most_disks(&self.setup) {
            _ if disks > MOST_DRIVES => refuse!("there are more disks than drives"),
            most if disks > most => {
                refuse!("there are {disks} disks, and the machine has drives for only {most}")
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn most_disks(setup: &Setup) -> usize {
    match setup.hardware.cpu {
        Processor::I8086 => setup.drives86(),
        Processor::I8080 | Processor::Z80 => MOST_DRIVES,
    }
}

impl Loader {
    /// Opens the disks, and settles which machine they are for.
    pub fn plan(&mut self, options: DiskOptions) -> Result<MachinePlan> {
        self.plan_with(options, Self::open_images)
    }

    pub(super) fn plan_with(
        &mut self,
        options: DiskOptions,
        open: impl FnOnce(&mut Self, &DiskOptions) -> Result<Vec<OpenedImage>>,
    ) -> Result<MachinePlan> {
        let target = options.target.as_deref();
        let target = (target.map(|typed| Target::open(&self.inputs, typed))).transpose()?;
        let choices = Choices {
            memory: options.memory,
            cpu: options.cpu,
            defines: self.defines.clone(),
            any_size: true,
            ..Choices::default()
        };
        let mut images = open(self, &options)?;
        if let Some(Built { setup, disk, .. }) = options.built.clone() {
            images.insert(
                0,
                OpenedImage::scratch(setup.file_name().into(), disk.to_bytes()),
            );
            let boot_disk = Some(disk);
            return Ok(MachinePlan {
                setup,
                boot_disk,
                images,
                options,
            });
        }
        let (setup, boot_disk) = match (images.first(), &target) {
            (Some(image), target) => {
                let found = identify(&image.bytes, target.as_ref(), &choices)?;
                let usual = found.setup.memory;
                let found = found.with_memory_above(usual)?;
                self.note_missing_memory(&found);
                (found.setup, Some(found.disk))
            }
            (None, Some(target)) => (target.setup(&choices)?, None),
            (None, None) => {
                let error = Error::new("there is no disk to tell the machine from");
                return Err(error.help_with("name the machine with {}", Setting::Target));
            }
        };
        Ok(MachinePlan {
            setup,
            boot_disk,
            images,
            options,
        })
    }

    /// CP/M-86 loads programs at the top of what its BIOS offers, so they would only run junk.
    fn note_missing_memory(&mut self, found: &Identified) {
        let chosen = found.setup.choices.chosen_memory();
        let is_cpm86 = found.setup.target.operating_system() == OperatingSystem::Cpm86;
        if let Some(size) = chosen.filter(|_| is_cpm86)
            && let Some(needed) = found.memory_above(size)
        {
            (self.notes).push(format!(
                "this disk's system is made for {needed}K of memory, so in {size}K a program may crash"
            ));
        }
    }

    fn open_images(&mut self, options: &DiskOptions) -> Result<Vec<OpenedImage>> {
        let mut opened: Vec<OpenedImage> = Vec::new();
        for typed in &options.images {
            let path = self
                .inputs
                .find(typed, &["DSK", "IMD", "IMG", "TD0", "HFE"])?;
            if !options.is_scratch && opened.iter().any(|other| is_same_file(&other.path, &path)) {
                let error = Error::new("one image cannot be in two drives").in_file(path.display());
                return Err(error.help_with("make a copy, or add {}", Setting::Scratch));
            }
            opened.push(self.open_image(path, options.is_scratch)?);
        }
        Ok(opened)
    }

    /// The machine, about to run its first instruction, with its names and lines and its images.
    pub fn start(
        &mut self,
        mut plan: MachinePlan,
        options: &StartOptions,
    ) -> Result<(Session, SourceMap, KeptImages)> {
        plan.check_drives()?;
        let roms = roms(&plan.setup, &options.roms)?;
        let mut machine = plan.setup.machine_with(&roms)?;
        let kept = self.fill_drives(&mut plan, &mut machine)?;
        let setup = &plan.setup;
        machine.set_switches(options.switches.unwrap_or(setup.hardware.switches));
        if let Some(typed) = &options.tape {
            let tape = self.inputs.read(&self.inputs.find(typed, &[])?)?;
            // Where the second serial port is the printer's, the reader shares it, as on a Teletype.
            for cable in [Cable::Tape, Cable::Printer] {
                machine.send(cable, &tape, Pace::WhenAwaited);
            }
        }
        let tracks = (plan.boot_disk.as_ref()).map_or(Vec::new(), Disk::system_tracks);
        let map = match plan.processor() {
            Processor::I8080 | Processor::Z80 => {
                start_8080(&mut machine, setup, &roms, &tracks, options)?;
                self.symbols_of_machine(setup, &roms, &tracks, options)?
                    .into()
            }
            Processor::I8086 => {
                self.start_8086(&mut machine, setup, plan.boot_disk.as_ref())?;
                self.symbols_of_machine86(setup, &roms, plan.boot_disk.as_ref(), &machine)?
            }
        };
        Ok((machine.into(), map, kept))
    }

    fn start_8086(
        &mut self,
        machine: &mut Machine,
        setup: &Setup,
        disk: Option<&Disk>,
    ) -> Result<()> {
        match disk {
            None => setup.start(machine)?,
            Some(disk) if setup.start_with(machine, disk)? => self.notes.push(
                "this disk's loader needs DS = CS, so it gets that; the real boot ROM gives it DS = 0".into(),
            ),
            Some(_) => {}
        }
        Ok(())
    }

    fn fill_drives(&mut self, plan: &mut MachinePlan, machine: &mut Machine) -> Result<KeptImages> {
        let (mut kept, mut drives) = (KeptImages::default(), plan.setup.drive_order());
        let mut boot_disk = plan.boot_disk.clone();
        for (image, drive) in plan.images.drain(..).zip(&mut drives) {
            let disk = match boot_disk.take() {
                Some(disk) => disk,
                None => further_disk(&image, &plan.setup, drive)?,
            };
            self.note_unwritable(&image, &disk);
            machine.set_drive(drive, Some(kept.attach(drive, image, disk)));
        }
        if let Some((path, drive)) = plan.options.blank.as_ref().zip(drives.next()) {
            if !plan.options.is_scratch {
                let (image, disk) = self.create_image(path, plan.setup.drive_format(drive))?;
                kept.attach(drive, image, disk);
            }
            machine.set_drive(drive, Some(Medium::unformatted()));
        }
        Ok(kept)
    }
}

/// The disk for a drive other than the boot disk's.
pub(super) fn further_disk(image: &OpenedImage, setup: &Setup, drive: usize) -> Result<Disk> {
    disk_for_drive(&image.bytes, setup, drive)
        .and_then(|disk| require_order_of(setup, &disk).map(|()| disk))
        .map_err(|error| error.in_file(image.path.display()))
}

/// The target's ROMs, less those that the user's overlap, and then the user's.
fn roms(setup: &Setup, users: &[MemoryImage]) -> Result<Vec<Rom>> {
    let mut roms = setup.roms()?;
    for file in users {
        let mut own = Rom {
            address: file.origin,
            bytes: file.image.to_bytes(ERASED),
            is_in_ram: false,
            is_library: false,
            program: None,
        };
        let overlaps = |rom: &mut Rom| holds(rom, own.address) || holds(&own, rom.address);
        let replaced: Vec<_> = roms.extract_if(.., overlaps).collect();
        own.is_library = !replaced.is_empty() && replaced.iter().all(|rom| rom.is_library);
        roms.push(own);
    }
    Ok(roms)
}

fn holds(rom: &Rom, address: u16) -> bool {
    (address.checked_sub(rom.address)).is_some_and(|offset| usize::from(offset) < rom.bytes.len())
}

fn start_8080(
    machine: &mut Machine,
    setup: &Setup,
    roms: &[Rom],
    tracks: &[u8],
    options: &StartOptions,
) -> Result<()> {
    if let Some(program) = &options.program {
        let entry = program.store(machine)?;
        machine.cpu.set_pc(options.start.unwrap_or(entry));
        return Ok(());
    }
    // Where no ROM holds the target's own start, the user's is entered at its first byte.
    let usual = (setup.hardware.start).filter(|&start| roms.iter().any(|rom| holds(rom, start)));
    let is_users = |rom: &&Rom| rom.program.is_none() && !rom.is_library;
    let own = roms.iter().rfind(is_users).map(|rom| rom.address);
    if let Some(start) = options.start.or(usual).or(own) {
        machine.set_start(start);
    }
    // A system that is loaded above the RAM would only run junk, without a word.
    let (bios, kilobytes) = (
        find_system(tracks).map(|system| system.bios()),
        setup.memory,
    );
    if let Some(bios) = bios.filter(|bios| bios >> 10 >= kilobytes) {
        let words = format!(
            "this disk's BIOS lies at {bios:04X}H, above the machine's {kilobytes}K of RAM"
        );
        return Err(Error::new(words).help_with("give it more, as with {}", Setting::Memory(64)));
    }
    setup.start(machine)
}

/// A harness on the machine that boots a disk, with `others` in its next drives.
pub(crate) fn harness(found: Identified, others: Vec<Disk>, map: SourceMap) -> Result<Harness> {
    (others.iter()).try_for_each(|disk| require_order_of(&found.setup, disk))?;
    let machine = found.boot(&others)?;
    let disks = (found.setup.drive_order()).zip([found.disk].into_iter().chain(others));
    Ok(harness_with_disks(machine.into(), map, disks.collect()))
}
