//! Cheap random choices for the inner loops of the searches.

use rand::Rng as _;

use crate::budget::Rng;

/// 2⁶⁴ divided by the golden ratio: the multiplier of Fibonacci hashing.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// A stream of bits that costs one multiplication a draw. It is good enough to break ties between
/// equal moves, and for nothing else. Only the high bits are well mixed.
pub(super) struct TieBreaker<const ROTATION: u32 = 7>(u64);

impl<const ROTATION: u32> TieBreaker<ROTATION> {
    pub fn new(rng: &mut Rng) -> Self {
        Self(rng.next_u64())
    }

    #[inline]
    pub fn next_bits(&mut self) -> u64 {
        self.0 = self.0.rotate_left(ROTATION).wrapping_mul(GOLDEN);
        self.0
    }

    /// All of `items`, from a random one round to the one before it.
    #[inline]
    pub fn rotated<'s, T>(
        &mut self,
        items: &'s [T],
    ) -> impl Iterator<Item = &'s T> + use<'s, T, ROTATION> {
        // A 32-bit fraction of the length, which needs no division.
        let first = ((self.next_bits() >> 32) * items.len() as u64) >> 32;
        let (before, after) = items.split_at(first as usize);
        after.iter().chain(before)
    }
}

/// A well-mixed hash of two numbers.
pub(super) fn hash_pair(a: u32, b: u32) -> u64 {
    let packed = u64::from(a) << 32 | u64::from(b);
    let mixed = packed.wrapping_add(1).wrapping_mul(GOLDEN);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    mixed ^ mixed >> 32
}
