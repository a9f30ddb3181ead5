//! Sets by price, where prices only rise: a radix heap (Ahuja, Mehlhorn, Orlin and Tarjan, 1990).
//!
//! A binary heap of millions misses the cache at every level. This one reads and writes in order.

/// A price, in bits that sort as it does, and a set.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Offer(u64, u32);

pub(super) struct Offers {
    /// The price that was last taken out. None below it may come in.
    floor: u64,
    /// Bucket b has the prices whose difference in bits from `floor` is b bits long.
    buckets: [Vec<Offer>; u64::BITS as usize + 1],
}

impl Offers {
    pub fn new() -> Self {
        Self { floor: 0, buckets: [const { Vec::new() }; _] }
    }

    #[inline]
    pub fn push(&mut self, price: u64, set: u32) {
        debug_assert!(price >= self.floor);
        let bucket = u64::BITS - (price ^ self.floor).leading_zeros();
        self.buckets[bucket as usize].push(Offer(price, set));
    }

    /// Returns the lowest price, and replaces `sets` with all that have it, in rising order.
    pub fn take_cheapest(&mut self, sets: &mut Vec<u32>) -> Option<u64> {
        let bucket = std::mem::take(self.buckets.iter_mut().find(|bucket| !bucket.is_empty())?);
        self.floor = bucket.iter().map(|offer| offer.0).min()?;
        sets.clear();
        for Offer(price, set) in bucket {
            if price == self.floor { sets.push(set) } else { self.push(price, set) }
        }
        sets.sort_unstable();
        Some(self.floor)
    }
}
