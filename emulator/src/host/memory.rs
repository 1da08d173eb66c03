//! The guest's memory, as a BDOS call sees it.

/// An address in the guest. The 8080's segment is always 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer {
    /// The paragraph that the offset counts from.
    pub segment: u16,
    /// The offset, which wraps within its segment.
    pub offset: u16,
}

impl Pointer {
    /// An 8080 address.
    pub const fn flat(offset: u16) -> Self {
        Self { segment: 0, offset }
    }

    pub(super) fn plus(self, distance: u16) -> Self {
        let offset = self.offset.wrapping_add(distance);
        Self { offset, ..self }
    }

    fn linear(self) -> usize {
        (usize::from(self.segment) * 16 + usize::from(self.offset)) & 0xF_FFFF
    }
}

/// Addresses past the end read as FFH and ignore writes, like a bus with no RAM there.
pub(super) struct Memory<'a>(pub &'a mut [u8]);

impl Memory<'_> {
    pub fn byte(&self, at: Pointer) -> u8 {
        self.0.get(at.linear()).copied().unwrap_or(0xFF)
    }

    pub fn read<const N: usize>(&self, at: Pointer) -> [u8; N] {
        std::array::from_fn(|index| self.byte(at.plus(index as u16)))
    }

    pub fn write(&mut self, at: Pointer, bytes: &[u8]) {
        for (index, &byte) in bytes.iter().enumerate() {
            if let Some(cell) = self.0.get_mut(at.plus(index as u16).linear()) {
                *cell = byte;
            }
        }
    }
}
