//! The disk controller, driven at its ports.

use super::isbc204::Isbc204;
use crate::medium::{Encoding, Medium};

const SPECIFY: [u8; 5] = [0x35, 0x0D, 8, 8, 0xF9];

struct Bench {
    board: Isbc204,
    ram: Vec<u8>,
}

impl Bench {
    fn new() -> Self {
        let mut board = Isbc204::default();
        board.drives[0] = Some(Medium::from_raw(&[7; 512], Encoding::Fm, 1, &[1, 2], 128));
        let ram = vec![0; 0x400];
        Self { board, ram }
    }

    /// Sets the channel up for 128 bytes at 0010:0080.
    fn dma(&mut self, direction: u8) {
        let ports = [8, 4, 4, 5, 5, 10, 10];
        for (port, byte) in ports
            .into_iter()
            .zip([0x44, 0x80, 0, 127, direction, 0x10, 0])
        {
            self.board.output(port, byte, 0).unwrap();
        }
    }

    fn command(&mut self, bytes: &[u8]) -> Result<u8, String> {
        for (index, &byte) in bytes.iter().enumerate() {
            self.board.output((index > 0).into(), byte, 0)?;
        }
        self.board.catch_up(u64::MAX, &mut self.ram);
        Ok(self.board.input(1))
    }
}

#[test]
fn a_sector_is_read_and_written_through_the_segment_register() {
    let mut bench = Bench::new();
    bench.command(&SPECIFY).unwrap();
    bench.dma(0x40);
    assert_eq!(bench.command(&[0x52, 1, 2]), Ok(0));
    assert_eq!(
        (bench.ram[0x17F], bench.ram[0x180], bench.ram[0x200]),
        (0, 7, 0)
    );
    bench.ram[0x180] = 9;
    bench.dma(0x80);
    assert_eq!(bench.command(&[0x4A, 0, 2]), Ok(0));
    assert_eq!(
        bench.board.drives[0].as_ref().unwrap().to_raw()[127..130],
        [7, 9, 7]
    );
}

#[test]
fn each_error_has_its_code() {
    let mut bench = Bench::new();
    assert!(bench.command(&[0x69, 0]).unwrap_err().contains("step rate"));
    let mut bench = Bench::new();
    bench.command(&SPECIFY).unwrap();
    bench.board.drives[0].as_mut().unwrap().protected = true;
    for (command, code) in [
        (&[0x92, 0, 1][..], 0x10),
        (&[0x52, 0, 3], 0x18),
        (&[0x4A, 0, 1], 0x12),
        (&[0x53, 0, 1, 2], 0x0A),
    ] {
        bench.dma(0x40);
        assert_eq!(bench.command(command), Ok(code), "{command:02X?}");
    }
}
