//! A block's matches, as the numbers that will be written for them.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::bits::BitWriter;
use crate::arena::Arena;
use crate::code::linked::{
    FAR_LOW_BITS, FIRST_FAR, LENGTHS, LITERALS, OFFSETS, RECENT, RUNS, SHORTEST, split,
};
use crate::code::{Counts, EncodeTable};
use crate::error::OutOfMemory;
use crate::lz::Sink;

/// The literals before a match, its length less the shortest, and the number for its offset.
type Sequence = [[u8; 4]; 3];

pub(super) struct Sequences<'a> {
    list: &'a mut [Sequence],
    len: usize,
    /// The last two offsets, the latest first.
    pub recent: [usize; RECENT],
}

impl<'a> Sequences<'a> {
    pub fn bytes_for(block_len: usize) -> usize {
        block_len / SHORTEST * size_of::<Sequence>()
    }

    pub fn new(
        block_len: usize,
        recent: [usize; RECENT],
        arena: &mut Arena<'a>,
    ) -> Result<Self, OutOfMemory> {
        let list = arena.take(Self::bytes_for(block_len))?.as_chunks_mut().0.as_chunks_mut().0;
        Ok(Self { list, len: 0, recent })
    }

    /// The most that the bits of a block can take. No match costs more than 78 for its three bytes.
    pub fn most_bytes(block_len: usize) -> usize {
        block_len * 26 / 8 + 8
    }

    /// Counts the symbols of at most `most` sequences.
    #[inline(always)]
    pub fn count(&self, mut block: &[u8], most: usize, counts: &mut [Counts; 4]) {
        for sequence in &self.list[..self.len.min(most)] {
            let (literals, [length, offset]) = step(&mut block, sequence);
            count_literals(literals, counts);
            counts[LENGTHS][split(length).0 % 256] += 1;
            counts[OFFSETS][split(offset.min(FIRST_FAR)).0 % 256] += 1;
        }
        if !block.is_empty() && self.len <= most {
            count_literals(block, counts);
        }
    }

    #[inline(always)]
    pub fn write(&self, mut block: &[u8], tables: &[EncodeTable; 4], mut bits: BitWriter) -> usize {
        for sequence in &self.list[..self.len] {
            let (literals, [length, offset]) = step(&mut block, sequence);
            put_literals(literals, tables, &mut bits);
            put_number(length, &tables[LENGTHS], &mut bits);
            if offset < FIRST_FAR {
                put_number(offset, &tables[OFFSETS], &mut bits);
            } else {
                let offset = offset - (RECENT - 1);
                put_number(FIRST_FAR + (offset >> FAR_LOW_BITS), &tables[OFFSETS], &mut bits);
                bits.flush();
                bits.put((offset as u32 & !(u32::MAX << FAR_LOW_BITS), FAR_LOW_BITS));
            }
            bits.flush();
        }
        if !block.is_empty() {
            put_literals(block, tables, &mut bits);
        }
        bits.finish()
    }
}

/// Takes a sequence's bytes from `rest`, and returns its literals and the numbers of its match.
#[inline(always)]
fn step<'a>(rest: &mut &'a [u8], &[run, length, offset]: &Sequence) -> (&'a [u8], [usize; 2]) {
    let number = |bytes: [u8; 4]| u32::from_le_bytes(bytes) as usize;
    let (literals, later) = rest.split_at(number(run));
    *rest = &later[number(length) + SHORTEST..];
    (literals, [number(length), number(offset)])
}

#[inline(always)]
fn count_literals(literals: &[u8], counts: &mut [Counts; 4]) {
    counts[RUNS][split(literals.len()).0 % 256] += 1;
    for &byte in literals {
        counts[LITERALS][usize::from(byte)] += 1;
    }
}

#[inline(always)]
fn put_number(number: usize, table: &EncodeTable, bits: &mut BitWriter) {
    let (symbol, extra_bits) = split(number);
    let (code, code_bits) = table.look_up(symbol as u8);
    bits.put((
        code | (number as u32 & !(u32::MAX << extra_bits)) << code_bits,
        code_bits + extra_bits,
    ));
}

#[inline(always)]
fn put_literals(literals: &[u8], tables: &[EncodeTable; 4], bits: &mut BitWriter) {
    put_number(literals.len(), &tables[RUNS], bits);
    bits.flush();
    for &byte in literals {
        bits.put(tables[LITERALS].look_up(byte));
        bits.flush();
    }
}

impl Sink for Sequences<'_> {
    #[inline(always)]
    fn push(&mut self, anchor: usize, bytes: Range<usize>, offset: usize) {
        let [last, older] = self.recent;
        let number = select(offset == last, 0, select(offset == older, 1, offset + RECENT - 1));
        self.recent = [offset, select(offset == last, older, last)];
        let numbers = [bytes.start - anchor, bytes.len() - SHORTEST, number];
        self.list[self.len] = numbers.map(|number| (number as u32).to_le_bytes());
        self.len += 1;
    }

    /// They are whatever the matches leave.
    fn push_literals(&mut self, _: Range<usize>) {}
}
