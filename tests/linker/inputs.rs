//! Inputs that no tool of ours makes.

use link80::internal::rel::{Address, Item, Name, RelWriter, Segment};

pub fn name(text: &str) -> Name {
    Name::new(text.as_bytes())
}

pub fn code(offset: u16) -> Address {
    Address::new(Segment::Code, offset)
}

/// A REL file of modules, each given as the size of its code and its items.
pub fn rel(modules: &[(u16, &[Item])]) -> Vec<u8> {
    let mut writer = RelWriter::default();
    for (index, (size, items)) in modules.iter().enumerate() {
        writer.push(Item::ModuleName(name(&format!("M{index}"))));
        writer.push(Item::CodeSize(code(*size)));
        items.iter().for_each(|&item| writer.push(item));
        writer.push(Item::EndModule(Address::NONE));
    }
    writer.finish()
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.push(bytes.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte)));
    bytes
}

pub fn hex_record(kind: u8, address: u16, data: &[u8]) -> String {
    let [high, low] = address.to_be_bytes();
    let bytes = with_checksum([&[data.len() as u8, high, low, kind], data].concat());
    let digits: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    format!(":{digits}\r\n")
}

pub const HEX_END: &str = ":00000001FF\r\n";

/// An OMF-86 module: a header, these records, and MODEND.
pub fn omf(records: &[(u8, &[u8])]) -> Vec<u8> {
    let record = |&(kind, contents): &(u8, &[u8])| {
        let [low, high] = (contents.len() as u16 + 1).to_le_bytes();
        with_checksum([&[kind, low, high], contents].concat())
    };
    let all = [&[(0x80, &b"\x01P"[..])], records, &[(0x8A, &[0][..])]].concat();
    all.iter().flat_map(record).collect()
}

/// Prints "ababab!" from its data group, which begins 300H bytes after its code.
pub const SMALL_MODEL_CODE: &[u8] = b"\xBA\x00\x01\xB1\x09\xCD\xE0\xCB";

pub fn small_model_omf() -> Vec<u8> {
    omf(&[
        (0x96, b"\x04CODE\x04DATA\x06DGROUP"),
        (0x98, b"\x00\x40\x00\x00\x08\x00\x01\x01\x00"),
        (0x98, b"\x00\x80\x00\x00\x08\x00\x02\x02\x00"),
        (0x9A, b"\x03\xFF\x02"),
        (0x70, b"\x00\x00\x00\x40\x00\x00\x00\x80\x00\x00\x70\x00"),
        (0x84, &[b"\x40\x00\x00", SMALL_MODEL_CODE].concat()),
        (0x86, b"\x80\x00\x00\x03\x00\x01\x00\x01\x00\x00\x00\x02ab"),
        (0x84, b"\x80\x00\x06!$"),
    ])
}

/// An i386 executable without sections. A segment is its flags, address, bytes and size in memory.
pub fn elf(segments: &[(u32, u32, &[u8], u32)]) -> Vec<u8> {
    let mut file = b"\x7FELF\x01\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\x03\0".to_vec();
    file.extend([1, 0, 52, 0, 0].map(u32::to_le_bytes).as_flattened());
    file.extend(
        [52, 32, segments.len() as u16, 40, 0, 0]
            .map(u16::to_le_bytes)
            .as_flattened(),
    );
    let mut offset = 52 + 32 * segments.len() as u32;
    for &(flags, address, bytes, size) in segments {
        let header = [
            1,
            offset,
            address,
            address,
            bytes.len() as u32,
            size,
            flags,
            1,
        ];
        file.extend(header.map(u32::to_le_bytes).as_flattened());
        offset += bytes.len() as u32;
    }
    file.extend(segments.iter().flat_map(|segment| segment.2));
    file
}

pub fn small_model_elf() -> Vec<u8> {
    elf(&[(5, 0, SMALL_MODEL_CODE, 8), (6, 0x100, b"ababab!$", 0x200)])
}
