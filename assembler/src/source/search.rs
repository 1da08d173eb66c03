//! Finds a byte in text.
//!
//! On x86-64 `memchr`'s plain functions first ask the CPU what it can do, which in a virtual machine
//! is a twentieth of the time for a small source. Lines are too short to gain from the answer.

/// Where the first of some bytes is. To look for fewer than three, repeat one.
#[inline]
pub(crate) fn first_of([one, two, three]: [u8; 3], text: &[u8]) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    if let Some(searcher) = memchr::arch::x86_64::sse2::memchr::Three::new(one, two, three) {
        return searcher.find(text);
    }
    memchr::memchr3(one, two, three, text)
}
