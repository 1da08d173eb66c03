//! Disks that are in no file, and may be changed while the machine runs.

use base::{Result, refuse};
use emu80::internal::Machine;

use super::images::OpenedImage;
use super::machine::{further_disk, most_disks};
use super::{DiskOptions, KeptImages, Loader, MachinePlan};
use crate::target::Setup;

impl Loader {
    /// Settles which machine a boot disk is for.
    pub(crate) fn plan_in_memory(
        &mut self,
        options: DiskOptions,
        name: &str,
        image: Vec<u8>,
    ) -> Result<MachinePlan> {
        self.plan_with(options, |_, _| {
            Ok(vec![OpenedImage::in_memory(name, image)])
        })
    }

    /// Fills or empties the drive at `position` in the machine's order. What has not been taken of
    /// the old image's changes is lost.
    pub(crate) fn change_disk(
        &mut self,
        (setup, machine, kept): (&Setup, &mut Machine, &mut KeptImages),
        position: usize,
        image: Option<(&str, Vec<u8>)>,
    ) -> Result<()> {
        let most = most_disks(setup);
        let Some(drive) = setup.drive_order().take(most).nth(position) else {
            refuse!("the machine has drives for only {most} disks");
        };
        let Some((name, bytes)) = image else {
            kept.detach(drive);
            machine.set_drive(drive, None);
            return Ok(());
        };
        if kept.is_elsewhere(name, drive) {
            refuse!("{name}: one image cannot be in two drives");
        }
        let image = OpenedImage::in_memory(name, bytes);
        let disk = further_disk(&image, setup, drive)?;
        self.note_unwritable(&image, &disk);
        kept.detach(drive);
        machine.set_drive(drive, Some(kept.attach(drive, image, disk)));
        Ok(())
    }
}
