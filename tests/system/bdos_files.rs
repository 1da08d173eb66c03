//! The file functions on disks of every shape, against a model. The probes have only one shape.

use std::collections::BTreeMap;

use crate::cpm::{Cpm, RECORD, generator};

const OPEN: u8 = 15;
const CLOSE: u8 = 16;
const DELETE: u8 = 19;
const READ: u8 = 20;
const WRITE: u8 = 21;
const MAKE: u8 = 22;
const READ_RANDOM: u8 = 33;
const WRITE_RANDOM: u8 = 34;
const SIZE: u8 = 35;
const WRITE_ZEROED: u8 = 40;

const FCB: u16 = 0x1000;
const RANDOM_FIELD: u16 = FCB + 33;
const DMA: u16 = 0x80;

/// One file, worked on through the BDOS.
struct File(Cpm);

impl File {
    fn on(target: &str) -> Self {
        let disk = generator(target).bare(true).generate().unwrap();
        let harness = disk.boot().unwrap();
        let mut file = Self(Cpm { harness });
        file.0.press("");
        assert!(file.afresh(MAKE) < 4);
        file
    }

    fn call(&mut self, function: u8) -> u16 {
        self.0.bdos(function, FCB)
    }

    /// Calls a function on a new FCB.
    fn afresh(&mut self, function: u8) -> u16 {
        let fcb = [b"\0MODEL   DAT".as_slice(), &[0; 24]].concat();
        self.0.harness.load(FCB, &fcb).unwrap();
        self.call(function)
    }

    /// Closes the file and opens it again, once the BDOS has forgotten all about the disk.
    fn reopen(&mut self) {
        assert!(self.call(CLOSE) < 4);
        self.0.bdos(13, 0);
        assert!(self.afresh(OPEN) < 4);
    }

    fn seek(&mut self, record: u32) {
        let field = &record.to_le_bytes()[..3];
        self.0.harness.load(RANDOM_FIELD, field).unwrap();
    }

    fn write(&mut self, function: u8, fill: u8) {
        self.0.harness.load(DMA, &[fill; RECORD]).unwrap();
        assert_eq!(self.call(function), 0);
    }

    fn read(&mut self, function: u8) -> Option<u8> {
        let is_read = self.call(function) == 0;
        let record = self.0.harness.read(DMA, RECORD).unwrap();
        assert!(!is_read || record == [record[0]; RECORD]);
        is_read.then_some(record[0])
    }

    fn size(&mut self) -> u32 {
        self.call(SIZE);
        let field = self.0.harness.read(RANDOM_FIELD, 3).unwrap();
        u32::from_le_bytes([field[0], field[1], field[2], 0])
    }

    fn allocation_vector(&mut self) -> Vec<u8> {
        let (vector, parameters) = (self.0.bdos(27, 0), self.0.bdos(31, 0));
        let last_block = self.0.harness.read_word(parameters + 5).unwrap();
        let length = usize::from(last_block) / 8 + 1;
        self.0.harness.read(vector, length).unwrap()
    }
}

/// Between them: blocks of 1K to 8K, block numbers of one and two bytes, one to four extents in an
/// entry, and an extent mask smaller than the entry allows.
const TARGETS: [&str; 4] = ["imsai", "altair", "ims8000", "ims-hd"];

#[test]
fn sequential_records_cross_extents_and_entries() {
    const RECORDS: u32 = 700;
    let fill = |record: u32| (record % 251) as u8;
    for target in TARGETS {
        let mut file = File::on(target);
        let empty = file.allocation_vector();
        (0..RECORDS).for_each(|record| file.write(WRITE, fill(record)));
        let in_use = file.allocation_vector();
        file.reopen();
        assert_eq!(file.allocation_vector(), in_use, "{target}");
        for record in 0..RECORDS {
            assert_eq!(file.read(READ), Some(fill(record)), "{target} {record}");
        }
        assert_eq!((file.read(READ), file.size()), (None, RECORDS), "{target}");
        assert!(file.afresh(DELETE) < 4);
        assert_eq!(file.allocation_vector(), empty, "{target}");
    }
}

#[test]
fn random_records_agree_with_a_model() {
    for (seed, target) in (0..).zip(TARGETS) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut file, mut model) = (File::on(target), BTreeMap::new());
        for _ in 0..60 {
            let around = random.choice([0, 120, 250, 500, 4090, 65_520]).unwrap();
            let (record, fill) = (around + random.u32(..16), random.u8(..));
            file.seek(record);
            file.write(WRITE_RANDOM, fill);
            model.insert(record, fill);
            if random.u8(..8) == 0 {
                file.reopen();
            }
        }
        file.reopen();
        for (&record, &fill) in &model {
            file.seek(record);
            assert_eq!(file.read(READ_RANDOM), Some(fill), "{target} {record}");
        }
        file.seek(30_000);
        assert_eq!(file.read(READ_RANDOM), None, "{target}");
        assert_eq!(file.size(), model.keys().max().unwrap() + 1, "{target}");
    }
}

#[test]
fn function_40_clears_the_rest_of_a_new_block() {
    for target in TARGETS {
        let mut file = File::on(target);
        file.seek(7);
        file.write(WRITE_ZEROED, 0x77);
        file.reopen();
        let records = [(); 9].map(|()| file.read(READ));
        assert_eq!(records[..7], [Some(0); 7], "{target}");
        assert_eq!(records[7..], [Some(0x77), None], "{target}");
    }
}

/// CP/M 2.2 marks the FCB as unwritten, so that the close does nothing.
#[test]
fn unlike_cpm_a_record_number_out_of_range_loses_no_data() {
    let mut file = File::on("imsai");
    file.write(WRITE, 1);
    file.seek(65_536);
    assert_eq!(file.call(READ_RANDOM), 6);
    file.reopen();
    assert_eq!(file.read(READ), Some(1));
}
