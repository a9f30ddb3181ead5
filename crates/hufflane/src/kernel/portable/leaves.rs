//! The leaves of trees, in the layout that [`trees`](crate::kernel::trees) draws.

use crate::kernel::trees::{Leaf, Permutation};

/// Writes the symbol of each rank, and returns the highest rank, padding included. `packed` and `out` have the slack.
pub fn unpack_leaf(leaf: Leaf, symbols: &[u8; 256], packed: &[u8], out: &mut [u8]) -> u8 {
    let highest = arrays::unpack_leaf(leaf, symbols, packed, out);
    for ranks in out.as_chunks_mut().0.iter_mut().take(leaf.len.div_ceil(8)) {
        *ranks = look_up(symbols, ranks);
    }
    highest
}

/// Packs each of the `ranks` less `first`. They are padded with `first` to a multiple of 8, and both buffers have the slack.
pub fn pack_leaf(leaf: Leaf, first: u8, ranks: &[u8], packed: &mut [u8]) {
    arrays::pack_leaf(leaf, first, ranks, packed);
}

/// Writes the image of each byte. `out` is as long as the `bytes`.
pub fn permute(permutation: &Permutation, bytes: &[u8], out: &mut [u8]) {
    let ((whole, rest), (steps, last)) = (bytes.as_chunks(), out.as_chunks_mut());
    for (out, bytes) in steps.iter_mut().zip(whole) {
        *out = look_up(&permutation.images, bytes);
    }
    for (out, &byte) in last.iter_mut().zip(rest) {
        *out = permutation.images[usize::from(byte)];
    }
}

/// The bytes are gathered in words, since a store for each would take longer.
#[inline(always)]
fn look_up(table: &[u8; 256], indices: &[u8; 8]) -> [u8; 8] {
    let bytes = indices.iter().map(|&index| u64::from(table[usize::from(index)]));
    bytes.enumerate().fold(0, |word, (place, byte)| word | byte << (8 * place)).to_le_bytes()
}

/// Arrays stand in for vectors, and the table gives each rank itself.
mod arrays {
    use core::array::from_fn;

    use crate::kernel::trees::*;
    use crate::kernel::{at, at_mut};

    macro_rules! with_instructions {
        ($($function:item)+) => { $($function)+ };
    }

    const WIDTH: usize = 16;
    type Wide = [u8; WIDTH];

    struct LeafTable;

    impl LeafTable {
        fn new(_: &[u8; 256]) -> Self {
            Self
        }

        fn look_up<const BITS: usize>(&self, ranks: Wide) -> Wide {
            ranks
        }
    }

    leaf_kernels!();

    #[inline(always)]
    fn load(from: &Wide) -> Wide {
        *from
    }

    #[inline(always)]
    fn store(to: &mut Wide, bytes: Wide) {
        *to = bytes;
    }

    #[inline(always)]
    fn splat(byte: u8) -> Wide {
        [byte; WIDTH]
    }

    #[inline(always)]
    fn and(a: Wide, b: Wide) -> Wide {
        from_fn(|i| a[i] & b[i])
    }

    #[inline(always)]
    fn or(a: Wide, b: Wide) -> Wide {
        from_fn(|i| a[i] | b[i])
    }

    #[inline(always)]
    fn subtract(a: Wide, b: Wide) -> Wide {
        from_fn(|i| a[i].wrapping_sub(b[i]))
    }

    #[inline(always)]
    fn max(a: Wide, b: Wide) -> Wide {
        from_fn(|i| a[i].max(b[i]))
    }

    #[inline(always)]
    fn shift(bytes: Wide, from: usize, to: usize) -> Wide {
        from_fn(|i| if from > to { bytes[i] >> (from - to) } else { bytes[i] << (to - from) })
    }
}
