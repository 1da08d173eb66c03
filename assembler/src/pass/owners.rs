//! Which source line has filled each address of a segment.

use std::ops::Range;

const PAGE: usize = 1024;

/// A line's number for each address, or 0. Pages are made on demand, since most programs are small.
pub(super) struct Owners([Option<Box<[u32; PAGE]>>; 0x1_0000 / PAGE]);

impl Default for Owners {
    fn default() -> Self {
        Self([const { None }; _])
    }
}

impl Owners {
    /// Gives the earlier owner.
    #[inline]
    pub fn replace(&mut self, address: u16, owner: u32) -> u32 {
        std::mem::replace(&mut self.part(address.into(), 1)[0], owner)
    }

    pub fn are_free(&mut self, addresses: Range<usize>) -> bool {
        pieces(addresses)
            .all(|(start, size)| self.part(start, size).iter().all(|&owner| owner == 0))
    }

    pub fn fill(&mut self, addresses: Range<usize>, owner: u32) {
        pieces(addresses).for_each(|(start, size)| self.part(start, size).fill(owner));
    }

    /// So many owners from `start` on, all in one page.
    #[inline]
    fn part(&mut self, start: usize, size: usize) -> &mut [u32] {
        let page = self.0[start / PAGE].get_or_insert_with(|| Box::new([0; PAGE]));
        &mut page[start % PAGE..][..size]
    }
}

/// The start and the size of the part of `addresses` in each page.
fn pieces(addresses: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    (addresses.start / PAGE..addresses.end.div_ceil(PAGE)).map(move |page| {
        let start = addresses.start.max(page * PAGE);
        (start, addresses.end.min((page + 1) * PAGE) - start)
    })
}
