//! A leaf's bytes are ranks of k bits. Each *group* of 512 is packed as k rows of 64 bytes, so that any 64 ranks
//! in a row come from the same bits of up to three whole rows. With k = 7:
//!
//! ```text
//!             high       low
//!   row 0     [4444 0000]       a digit j is a bit of the ranks from 64 j on
//!   row 1     [5555 1111]
//!   row 2     [6666 2222]       rows 0 to 3 have the low nibble of a rank,
//!   row 3     [7777 3333]
//!   row 4     [6644 2200]       rows 4 and 5 the next two bits,
//!   row 5     [7755 3311]
//!   row 6     [7654 3210]       and row 6 the last
//! ```

use super::STEP;
use crate::kernel::at;

pub(crate) const GROUP: usize = 8 * STEP;
/// A kernel may touch so many bytes past the end of a leaf's ranks, or of its packed bytes.
pub(crate) const LEAF_SLACK: usize = STEP + 8;

/// The ranks of a leaf in one tile.
#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    /// From 1 to 7.
    pub bits: usize,
    pub len: usize,
}

impl Leaf {
    #[inline]
    pub fn packed_len(self) -> usize {
        self.bits * self.len.div_ceil(8)
    }
}

/// A mask of the first `count` of `N` bytes.
#[inline(always)]
pub fn first_bytes<const N: usize>(count: usize) -> &'static [u8; N] {
    static EDGE: [[u8; STEP]; 2] = [[255; STEP], [0; STEP]];
    at(EDGE.as_flattened(), STEP - count.min(STEP))
}

/// Where some bits of a rank are packed.
#[derive(Clone, Copy)]
pub struct Slot {
    pub row: usize,
    /// The lowest of them in the row's byte, and in the rank.
    pub packed_bit: usize,
    pub rank_bit: usize,
    pub mask: u8,
}

impl Slot {
    /// For the `width` bits, which is 4, 2 or 1, of the ranks of `bits` bits in an `eighth` of a group.
    #[inline(always)]
    pub const fn of(bits: usize, width: usize, eighth: usize) -> Self {
        let wider = bits & !(2 * width - 1);
        let (row, packed_bit) = (wider + eighth % width, eighth / width * width);
        Self { row, packed_bit, rank_bit: wider, mask: (1 << width) - 1 }
    }
}

/// Calls `$function` with a number of bits from 1 to 7 as its constant.
macro_rules! for_bits {
    ($bits:expr, $function:ident $arguments:tt) => {
        match $bits {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            5 => $function::<5> $arguments,
            6 => $function::<6> $arguments,
            _ => $function::<7> $arguments,
        }
    };
}

/// Defines `unpack_leaf` and `pack_leaf` in a module that has `with_instructions!`, a `LeafTable`, and a vector
/// `Wide` of `WIDTH` bytes with `load`, `store`, `splat`, `and`, `or`, `subtract`, `max` and `shift`.
macro_rules! leaf_kernels {
    () => { with_instructions! {
        pub fn unpack_leaf(leaf: Leaf, symbols: &[u8; 256], packed: &[u8], out: &mut [u8]) -> u8 {
            for_bits!(leaf.bits, unpack(leaf.len, symbols, packed, out))
        }

        fn unpack<const BITS: usize>(
            len: usize,
            symbols: &[u8; 256],
            packed: &[u8],
            out: &mut [u8],
        ) -> u8 {
            let (table, mut highest) = (LeafTable::new(symbols), splat(0));
            let (groups, last) = out.split_at_mut(len / GROUP * GROUP);
            let (whole, last_rows) = packed.split_at(len / GROUP * STEP * BITS);
            let groups = groups.as_chunks_mut::<GROUP>().0;
            for (out, rows) in groups.iter_mut().zip(whole.chunks_exact(STEP * BITS)) {
                for column in (0..STEP).step_by(WIDTH) {
                    highest = max(highest, unpack_column!(table, rows, STEP, column, out));
                }
            }
            // Backwards, so that what the last column writes too far is written over.
            let row_len = (len % GROUP).div_ceil(8);
            for column in (0..row_len.div_ceil(WIDTH)).rev().map(|column| column * WIDTH) {
                let ranks = unpack_column!(table, last_rows, row_len, column, last);
                highest = max(highest, and(ranks, load(first_bytes(row_len - column))));
            }
            let mut bytes = [0; WIDTH];
            store(&mut bytes, highest);
            bytes.iter().fold(0, |highest, &rank| highest.max(rank))
        }

        pub fn pack_leaf(leaf: Leaf, first: u8, ranks: &[u8], packed: &mut [u8]) {
            for_bits!(leaf.bits, pack(leaf.len, splat(first), ranks, packed));
        }

        fn pack<const BITS: usize>(len: usize, first: Wide, ranks: &[u8], packed: &mut [u8]) {
            let (groups, last) = ranks.split_at(len / GROUP * GROUP);
            let (whole, last_rows) = packed.split_at_mut(len / GROUP * STEP * BITS);
            let groups = groups.as_chunks::<GROUP>().0;
            for (ranks, rows) in groups.iter().zip(whole.chunks_exact_mut(STEP * BITS)) {
                for column in (0..STEP).step_by(WIDTH) {
                    pack_column!(first, ranks, STEP, column, rows);
                }
            }
            let row_len = (len % GROUP).div_ceil(8);
            for column in (0..row_len.div_ceil(WIDTH)).rev().map(|column| column * WIDTH) {
                pack_column!(first, last, row_len, column, last_rows);
            }
        }
    }};
}

/// Unpacks a vector of each eighth of a group, and gives the highest of their ranks.
macro_rules! unpack_column {
    ($table:ident, $rows:ident, $row_len:expr, $column:ident, $out:ident) => {{
        let (mut highest, mut rows) = (splat(0), [splat(0); BITS]);
        for (index, row) in rows.iter_mut().enumerate() {
            *row = load(at($rows, index * $row_len + $column));
        }
        unrolled!(eighth in [0 1 2 3 4 5 6 7] {
            let mut ranks = splat(0);
            for width in [4, 2, 1] {
                if BITS & width != 0 {
                    let Slot { row, packed_bit, rank_bit, mask } = Slot::of(BITS, width, eighth);
                    let moved = shift(rows[row], packed_bit, rank_bit);
                    ranks = or(ranks, and(moved, splat(mask << rank_bit)));
                }
            }
            highest = max(highest, ranks);
            store(at_mut($out, eighth * $row_len + $column), $table.look_up::<BITS>(ranks));
        });
        highest
    }};
}

macro_rules! pack_column {
    ($first:ident, $ranks:ident, $row_len:expr, $column:ident, $rows:ident) => {{
        let mut rows = [splat(0); BITS];
        unrolled!(eighth in [0 1 2 3 4 5 6 7] {
            let ranks = subtract(load(at($ranks, eighth * $row_len + $column)), $first);
            for width in [4, 2, 1] {
                if BITS & width != 0 {
                    let Slot { row, packed_bit, rank_bit, mask } = Slot::of(BITS, width, eighth);
                    let moved = shift(ranks, rank_bit, packed_bit);
                    rows[row] = or(rows[row], and(moved, splat(mask << packed_bit)));
                }
            }
        });
        for (index, &row) in rows.iter().enumerate() {
            store(at_mut($rows, index * $row_len + $column), row);
        }
    }};
}
