//! SELDSK, and each drive's header, parameter block and sector translation.

use emu80::Registers;
use emu80::internal::{MOST_DRIVES, Machine};

use super::bench::{Bench, Cause, junk};
use super::entry::{Entry, word_at};
use super::{Log, Subject, vectors};
use crate::disk::{Disk, DiskFormat, Dpb, RECORD_SIZE, Volume};
use crate::error::Error;

pub(super) const HEADER_SIZE: u16 = 16;
pub(super) const DPB_SIZE: u16 = 15;
/// CP/M has drives A to P.
const LETTERS: u8 = 16;
/// More records than this on a track are not translated one by one.
const LONGEST_TRACK: u16 = 4096;

/// A BIOS that can be asked about its drives, with or without its hardware.
pub(super) trait Bios {
    /// The registers on return, or `None` if the call cannot be judged.
    fn ask(
        &mut self,
        entry: Entry,
        registers: Registers,
        log: &mut Log,
    ) -> Result<Option<Registers>, Error>;

    fn memory(&self) -> &[u8];

    /// Whether `address` holds what it would hold on the real machine.
    fn knows(&self, _address: u16) -> bool {
        true
    }
}

/// A drive as the BIOS describes it.
#[derive(Clone, Debug)]
pub(super) struct Drive {
    pub number: u8,
    pub dpb: Dpb,
    /// What SETSEC is given for each record of a track.
    pub sectors: Vec<u16>,
    /// Version 1 has none.
    pub header: Option<Header>,
}

/// The addresses in a disk parameter header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub address: u16,
    pub translation: u16,
    pub directory_buffer: u16,
    pub parameters: u16,
    pub check_vector: u16,
    pub allocation_vector: u16,
}

impl Drive {
    pub fn name(&self) -> String {
        letter(self.number)
    }

    pub fn records(&self) -> usize {
        self.dpb.blocks() * self.dpb.block_records()
    }

    /// An error that points at the drive's DPB.
    pub fn blame_parameters(&self, subject: &Subject, message: String) -> Error {
        let address = self.header.map(|header| header.parameters);
        match address.map(|address| {
            (
                address,
                subject.label(address, &format!("the DPB of {}", self.name())),
            )
        }) {
            Some((address, None)) => {
                Error::new(message).note(format!("the DPB is at {}", subject.place(address)))
            }
            found => Error::new(message).label(found.and_then(|(_, label)| label)),
        }
    }
}

fn letter(number: u8) -> String {
    format!("{}:", char::from(b'A' + number))
}

/// SELDSK's arguments. Bit 0 of E says whether the drive is logged in.
pub(super) fn selection(number: u8, is_logged_in: bool) -> Registers {
    junk()
        .with_bc(0xB500 | u16::from(number))
        .with_de(0xD3E6 | u16::from(is_logged_in))
}

impl Bios for Bench<'_> {
    fn ask(
        &mut self,
        entry: Entry,
        registers: Registers,
        log: &mut Log,
    ) -> Result<Option<Registers>, Error> {
        let is_other_drive = entry == Entry::SelectDisk && registers.c != 0;
        let before = is_other_drive.then(|| self.machine.clone());
        match (self.call(entry, registers), before) {
            (Ok(registers), _) => Ok(Some(registers)),
            (Err(stuck), Some(before)) if stuck.cause != Cause::Lost => {
                log.warn(stuck.error.within("a drive is not tried"));
                self.machine = before;
                Ok(None)
            }
            (Err(stuck), _) => Err(stuck.error),
        }
    }

    fn memory(&self) -> &[u8] {
        Bench::memory(self)
    }
}

/// The survey on a machine with a disk in every drive, since SELDSK may read one.
pub(super) fn survey_running(
    bench: &Bench,
    started: &Machine,
    log: &mut Log,
) -> Result<(Vec<Drive>, String), Error> {
    let (subject, mut bench) = (bench.subject, bench.clone());
    if !subject.is_version_2() {
        return Ok((version_1_drives(subject), "none in this version".to_owned()));
    }
    let setup = &subject.setup;
    let boot_medium = bench.machine.drive(setup.boot_drive()).cloned();
    (0..MOST_DRIVES).for_each(|unit| drop(bench.machine.set_drive(unit, boot_medium.clone())));
    for media in setup
        .data_disks
        .iter()
        .filter(|media| !media.drives.is_empty())
    {
        let medium = Disk::blank(&media.format)?.to_medium();
        media
            .drives
            .iter()
            .for_each(|&unit| drop(bench.machine.set_drive(unit, Some(medium.clone()))));
    }
    let drives = survey(subject, &mut bench, log)?;
    check_first_drive(subject, &drives, started.registers().c)?;
    let finding = finding(&drives);
    Ok((drives, finding))
}

pub(super) fn finding(drives: &[Drive]) -> String {
    let names: Vec<_> = drives.iter().map(Drive::name).collect();
    format!("DPH, DPB, skew and vectors of {}", names.join(" "))
}

/// A version 1 BDOS has the format inside it, and gives SETSEC a physical sector.
fn version_1_drives(subject: &Subject) -> Vec<Drive> {
    let format = subject.setup.format();
    let sectors: Vec<_> = (0..usize::from(format.dpb.spt))
        .map(|record| format.skewed(record) as u16 + 1)
        .collect();
    let count = subject.setup.symbols.get("DRIVES").unwrap_or(2).clamp(1, 2) as u8;
    (0..count)
        .map(|number| Drive {
            number,
            dpb: format.dpb,
            sectors: sectors.clone(),
            header: None,
        })
        .collect()
}

fn check_first_drive(subject: &Subject, drives: &[Drive], register_c: u8) -> Result<(), Error> {
    if drives.iter().any(|drive| drive.number == register_c) {
        return Ok(());
    }
    let (user, drive) = (register_c >> 4, letter(register_c & 15));
    let message = format!(
        "the cold start must give the CCP user 0 and a drive in C, such as 00H, but gives {register_c:02X}H"
    );
    Err(subject.blame(Entry::ColdBoot, message).note(format!(
        "that is user {user} on drive {drive}; is 0004H cleared?"
    )))
}

pub(super) fn survey(
    subject: &Subject,
    bios: &mut impl Bios,
    log: &mut Log,
) -> Result<Vec<Drive>, Error> {
    let mut drives: Vec<Drive> = Vec::new();
    for number in 0..LETTERS {
        let Some(address) = bios
            .ask(Entry::SelectDisk, selection(number, false), log)?
            .map(|found| found.hl())
        else {
            continue;
        };
        if address == 0 && number == 0 {
            return Err(subject.blame(
                Entry::SelectDisk,
                "SELDSK must return the address of drive A:'s DPH in HL, but returns 0",
            ));
        }
        if address == 0 {
            continue;
        }
        let mut drive = read_tables(bios.memory(), number, address);
        check_exists(subject, &drive, &drives)?;
        let header = drive.header.expect("it has just been read");
        if !bios.knows(address) || !bios.knows(header.parameters) {
            continue;
        }
        let again = bios.ask(Entry::SelectDisk, selection(number, true), log)?;
        if let Some(other) = again
            .map(|found| found.hl())
            .filter(|&other| other != address)
        {
            let message = format!(
                "SELDSK returns {address:04X}H for {} at first, but {other:04X}H once it is logged in",
                drive.name()
            );
            return Err(subject.blame(Entry::SelectDisk, message));
        }
        check_parameters(subject, &drive, log)?;
        drive.sectors = translate(subject, bios, &drive, header, log)?;
        drives.push(drive);
    }
    vectors::check(subject, &drives)?;
    if let Some(first) = drives.first().filter(|drive| drive.number == 0) {
        check_boot_drive(subject, first, log)?;
    }
    Ok(drives)
}

fn read_tables(memory: &[u8], number: u8, address: u16) -> Drive {
    let field = |offset: u16| word_at(memory, address.wrapping_add(offset));
    let header = Header {
        address,
        translation: field(0),
        directory_buffer: field(8),
        parameters: field(10),
        check_vector: field(12),
        allocation_vector: field(14),
    };
    let bytes = std::array::from_fn(|offset| {
        memory[usize::from(header.parameters.wrapping_add(offset as u16))]
    });
    Drive {
        number,
        dpb: Dpb::from_bytes(bytes),
        sectors: Vec::new(),
        header: Some(header),
    }
}

/// A SELDSK that does not check the drive returns another drive's header, or what follows the last.
fn check_exists(subject: &Subject, drive: &Drive, earlier: &[Drive]) -> Result<(), Error> {
    let Some(header) = drive.header else {
        return Ok(());
    };
    let (name, address) = (drive.name(), header.address);
    let shares_buffer = earlier.iter().any(|other| {
        other
            .header
            .is_some_and(|other| other.directory_buffer == header.directory_buffer)
    });
    let twin = earlier.iter().find(|other| other.header == drive.header);
    let is_plausible = subject.is_in_bios(header.parameters) && (3..=7).contains(&drive.dpb.bsh);
    let what = match twin {
        Some(twin) => format!("the DPH of {}", twin.name()),
        None if is_plausible || shares_buffer => return Ok(()),
        None if earlier.is_empty() => {
            let message = format!(
                "SELDSK must return the address of drive {name}'s DPH in HL, but returns {address:04X}H, where none is"
            );
            return match subject.is_in_bios(address) && subject.is_in_bios(header.parameters) {
                true => Ok(()),
                false => Err(subject
                    .blame(Entry::SelectDisk, message)
                    .label(subject.label(address, "that address is here"))),
            };
        }
        None => "where no DPH is".to_owned(),
    };
    let message = format!(
        "SELDSK must return 0 in HL for a drive that does not exist, but for {name} it returns {address:04X}H, {what}"
    );
    Err(subject
        .blame(Entry::SelectDisk, message)
        .note("a mistyped drive letter would not give the BDOS's Select error"))
}

/// The DPB against itself.
fn check_parameters(subject: &Subject, drive: &Drive, log: &mut Log) -> Result<(), Error> {
    let (dpb, name) = (drive.dpb, drive.name());
    let blame = |message: String| {
        drive.blame_parameters(
            subject,
            format!("in the DPB of {name}, {message}").replace(":,", ","),
        )
    };
    if let Some((_, why)) = dpb.fault() {
        return Err(blame(why));
    }
    let (found, blocks, entries) = (
        u16::from_be_bytes([dpb.al0, dpb.al1]),
        dpb.directory_blocks(),
        dpb.entries(),
    );
    if blocks > 16 {
        return Err(blame(format!(
            "DRM is {}, but AL0 and AL1 cannot reserve the {blocks} blocks that {entries} entries fill",
            dpb.drm
        )));
    }
    let needed = !(0xFFFF_u32 >> blocks) as u16;
    if found & needed != needed {
        let [al0, al1] = needed.to_be_bytes();
        return Err(blame(format!("AL0 and AL1 are {:02X}H and {:02X}H, but {entries} directory entries fill {blocks} blocks and need {al0:02X}H and {al1:02X}H", dpb.al0, dpb.al1))
            .note("files would be written over the directory"));
    }
    if drive.records() > 0x1_0000 {
        return Err(blame(format!(
            "DSM is {}, which makes {} records; CP/M 2.2 can count 65536",
            dpb.dsm,
            drive.records()
        )));
    }
    let directory_records = entries.div_ceil(4);
    if dpb.cks != 0 && usize::from(dpb.cks) != directory_records {
        log.warn(blame(format!("CKS is {}; {entries} directory entries call for {directory_records}, or 0 on a fixed disk", dpb.cks)));
    }
    Ok(())
}

/// SECTRAN as a permutation.
fn translate(
    subject: &Subject,
    bios: &mut impl Bios,
    drive: &Drive,
    header: Header,
    log: &mut Log,
) -> Result<Vec<u16>, Error> {
    if drive.dpb.spt > LONGEST_TRACK {
        return Ok((0..drive.dpb.spt).collect());
    }
    let mut sectors = Vec::new();
    for record in 0..drive.dpb.spt {
        match bios.ask(
            Entry::Translate,
            junk().with_bc(record).with_de(header.translation),
            log,
        )? {
            Some(found) => sectors.push(found.hl()),
            None => return Ok(Vec::new()),
        }
    }
    let repeat = (1..sectors.len()).find_map(|second| {
        Some((
            sectors[..second]
                .iter()
                .position(|&other| other == sectors[second])?,
            second,
        ))
    });
    let Some((first, second)) = repeat else {
        return Ok(sectors);
    };
    let (name, twice) = (drive.name(), sectors[first]);
    let lowest = sectors.iter().copied().min().unwrap_or(0);
    let mut message = format!(
        "the skew table of {name} must name each sector once, but SECTRAN gives sector {twice} for both records {first} and {second}"
    );
    if let Some(missing) =
        (lowest..lowest.saturating_add(drive.dpb.spt)).find(|sector| !sectors.contains(sector))
    {
        message += &format!(", and never gives sector {missing}");
    }
    let label = table_label(
        subject,
        bios.memory(),
        &sectors,
        second,
        &format!("the second {twice} is on this line"),
    );
    Err(subject.cite(Error::new(message).label(label), Entry::Translate))
}

/// Points at one entry of the table that SECTRAN's results come from, wherever that lies.
fn table_label(
    subject: &Subject,
    memory: &[u8],
    sectors: &[u16],
    index: usize,
    message: &str,
) -> Option<asm80::Label> {
    let bytes: Vec<_> = sectors.iter().map(|&sector| sector as u8).collect();
    let bios = usize::from(subject.map.bios());
    let offset = memory[bios..]
        .windows(bytes.len())
        .position(|window| window == bytes)?;
    subject.label((bios + offset + index) as u16, message)
}

/// Drive A's DPB against the medium and the system tracks.
fn check_boot_drive(subject: &Subject, drive: &Drive, log: &mut Log) -> Result<(), Error> {
    let (format, dpb) = (subject.setup.format(), drive.dpb);
    let blame = |message: String| drive.blame_parameters(subject, message);
    let reserved = usize::from(dpb.off) * usize::from(dpb.spt);
    let system = match subject.is_built {
        true => subject.setup.layout.used_records(),
        false => subject.kernel().len() / RECORD_SIZE + 1,
    };
    if dpb.spt == format.dpb.spt && reserved < system {
        let needed = system.div_ceil(dpb.spt.into());
        return Err(blame(format!(
            "OFF of drive A: is {}, but the system fills {needed} tracks, so files would overwrite it",
            dpb.off
        )));
    }
    check_capacity(subject, drive, format)?;
    let ours = format.dpb;
    let fields = [
        ("SPT", dpb.spt, ours.spt),
        ("OFF", dpb.off, ours.off),
        ("BSH", dpb.bsh.into(), ours.bsh.into()),
        ("DRM", dpb.drm, ours.drm),
        ("EXM", dpb.exm.into(), ours.exm.into()),
    ];
    let differs = fields
        .into_iter()
        .find(|(_, found, wanted)| found != wanted);
    let is_wider = (dpb.dsm > 255) != (ours.dsm > 255);
    if let Some((field, found, wanted)) = differs.or(is_wider.then_some(("DSM", dpb.dsm, ours.dsm)))
    {
        return other_format(
            subject,
            blame(format!(
                "{field} of drive A: is {found}, but the format {} has {wanted}",
                format.name
            )),
            log,
        );
    }
    if dpb.dsm != ours.dsm {
        let error = blame(format!(
            "DSM of drive A: is {}, but the format {} has {}",
            dpb.dsm, format.name, ours.dsm
        ));
        let free_blocks = Volume::mount(subject.disk.clone()).free_bytes() / ours.block_size();
        match subject.is_built && ours.blocks() - free_blocks > dpb.blocks() {
            true => return Err(error.note("some of the disk's files lie beyond that block")),
            false => log.warn(error),
        }
    }
    check_skew(subject, drive, log)
}

/// Whether drive A's DPB puts files where the target's format has them.
pub(super) fn has_format(drive: &Drive, format: &DiskFormat) -> bool {
    let shape = |dpb: Dpb| (dpb.spt, dpb.off, dpb.bsh, dpb.drm, dpb.exm, dpb.dsm > 255);
    shape(drive.dpb) == shape(format.dpb)
}

pub(super) fn check_capacity(
    subject: &Subject,
    drive: &Drive,
    format: &DiskFormat,
) -> Result<(), Error> {
    let dpb = drive.dpb;
    let on_medium =
        format.tracks().count() * format.track.sectors as usize * format.track.sector_size
            / RECORD_SIZE;
    let room =
        on_medium.saturating_sub(usize::from(dpb.off) * usize::from(dpb.spt)) / dpb.block_records();
    if dpb.blocks() <= room || dpb.spt != format.dpb.spt {
        return Ok(());
    }
    let message = format!(
        "DSM of drive {} is {}, which makes {} blocks, but the data tracks hold {room}",
        drive.name(),
        dpb.dsm,
        dpb.blocks()
    );
    Err(drive.blame_parameters(subject, message).help(format!(
        "DSM is one less than the number of blocks: at most {}",
        room.saturating_sub(1)
    )))
}

/// A BIOS may skew inside READ and WRITE, so a SECTRAN that keeps the order is judged by the records.
fn check_skew(subject: &Subject, drive: &Drive, log: &mut Log) -> Result<(), Error> {
    let (format, sectors) = (subject.setup.format(), &drive.sectors);
    if sectors.is_sorted()
        || format.track.sector_size != RECORD_SIZE
        || format.heads > 1
        || format.track.step != 1
    {
        return Ok(());
    }
    let sectors: Vec<_> = sectors.iter().map(|sector| sector & 0xFF).collect();
    let wanted = |record: usize| usize::from(sectors[0]) + format.skewed(record) - format.skewed(0);
    let Some(record) = (0..sectors.len())
        .find(|&record| format.skewed(0) == 0 && usize::from(sectors[record]) != wanted(record))
    else {
        return Ok(());
    };
    let message = format!(
        "the skew of drive A: is not that of the format {}: SECTRAN gives sector {} for record {record}, where the format has {}",
        format.name,
        sectors[record],
        wanted(record)
    );
    let label = table_label(
        subject,
        &subject.loaded,
        &sectors,
        record,
        "in this line of the skew table",
    );
    other_format(
        subject,
        subject.cite(Error::new(message).label(label), Entry::Translate),
        log,
    )
}

/// A BIOS may have a format of its own, unless we have put files on the disk in the target's.
pub(super) fn other_format(
    subject: &Subject,
    difference: Error,
    log: &mut Log,
) -> Result<(), Error> {
    let advice = "a format of your own goes in the [disk] table of a target; `mkcpm new` makes one";
    if subject.is_built && Volume::mount(subject.disk.clone()).files().len() > 0 {
        return Err(difference
            .note("the BIOS could not read the files on this disk")
            .help(advice));
    }
    log.warn(
        difference
            .note("files cannot be exchanged with disks of that format")
            .help(advice),
    );
    Ok(())
}
