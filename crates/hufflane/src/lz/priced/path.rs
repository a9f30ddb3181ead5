//! The shortest path through a block, where each step is a literal or a match.
//!
//! The method is dynamic programming. Each position keeps its cheapest *arrival*, with the recent offsets and the run of
//! literals that this has, and offers every step from there to the positions after it. These are our shortcuts:
//!
//! - A candidate is offered again from a later position only if that is about as cheap to reach. Inside a match none is.
//! - A match of the nice length is taken at once.

use core::ops::Range;

use super::candidates::{Candidates, MOST_PER_BYTE, NICE_LEN};
use crate::kernel::{COMPARED, Kernels, Search};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::hash::{common_len, word_at};
use crate::lz::sink::Sink;
use crate::lz::text::Prefixed;

/// Prices are in sixteenths of a bit.
pub(crate) const BIT: u32 = 16;
/// How many of the recent offsets are tried.
const RECENT: usize = 8;
/// No more candidates are followed at a time. Real data seldom has half as many.
const MOST_ACTIVE: usize = 24;
/// A match that starts later is shorter, which can save this much.
const LATER_START: u32 = 3 * BIT;

/// An arrival has its price in the upper half, and then the length of its step above these bits. In them is the step's
/// *choice*: which recent offset it has, or [`RECENT`] more than the number of its candidate. A literal has neither.
const CHOICE_BITS: u32 = 23;
const _: () = assert!(
    RECENT + MOST_PER_BYTE * MAX_BLOCK_BYTES <= 1 << CHOICE_BITS
        && NICE_LEN <= 1 << (32 - CHOICE_BITS)
);

/// What the steps cost in the sections that they will be written to.
pub(crate) trait Pricing {
    fn shortest(&self) -> usize;
    /// Whether using a recent offset lists it again.
    fn moves_to_front(&self) -> bool;
    /// `earlier` is the byte of the block that stands the last offset before it, or 0.
    fn literal(&self, byte: u8, earlier: u8) -> u32;
    fn run(&self, len: usize) -> u32;
    fn length(&self, len: usize) -> u32;
    fn recent_offset(&self, back: usize) -> u32;
    fn new_offset(&self, offset: usize) -> u32;
}

pub(crate) fn path_bytes(len: usize) -> usize {
    8 * (len + NICE_LEN + 1)
}

/// Gives `sink` the cheapest steps over `bytes` of the text. `path` has [`path_bytes`] for them.
pub(crate) fn parse(
    kernels: Kernels,
    (text, candidates, bytes): (Prefixed, &Candidates, Range<usize>),
    prices: &impl Pricing,
    path: &mut [[u8; 8]],
    sink: &mut impl Sink,
) {
    let (path, start) = (&mut path[..path_bytes(bytes.len()) / 8], bytes.start);
    path.fill([u8::MAX; 8]);
    let mut lengths = [0; NICE_LEN];
    for (len, step) in lengths.iter_mut().enumerate().skip(prices.shortest()) {
        // It also pays for the run of no literals that starts after it.
        *step = u64::from(prices.length(len) + prices.run(0)) << 32 | (len as u64) << CHOICE_BITS;
    }
    let text = Prefixed { bytes: &text.bytes[..bytes.end], ..text };
    kernels.search(Walk {
        text,
        start,
        candidates,
        prices,
        lengths: &lengths,
        path,
        active: [Active::default(); _],
        active_count: 0,
    });

    // Each position that was passed holds the step that led to it. Those of the path move to where they start.
    let (mut place, mut after) = (bytes.len(), Step::LITERAL);
    while place > 0 {
        after = Step::unpacked(core::mem::replace(&mut path[place], after.packed()));
        place -= after.len.max(1);
    }
    path[0] = after.packed();
    let mut anchor = start;
    while place < bytes.len() {
        let Step { len, offset } = Step::unpacked(path[place]);
        if len > 0 {
            sink.push(anchor, start + place..start + place + len, offset);
            anchor = start + place + len;
        }
        place += len.max(1);
    }
    sink.push_literals(anchor..bytes.end);
}

#[derive(Clone, Copy)]
struct Step {
    len: usize,
    offset: usize,
}

impl Step {
    const LITERAL: Self = Self { len: 0, offset: 0 };

    #[inline(always)]
    fn packed(self) -> [u8; 8] {
        ((self.offset as u64) << 32 | self.len as u64).to_le_bytes()
    }

    #[inline(always)]
    fn unpacked(bytes: [u8; 8]) -> Self {
        let word = u64::from_le_bytes(bytes);
        Self { len: word as u32 as usize, offset: (word >> 32) as usize }
    }
}

/// How the cheapest path reaches a position.
#[derive(Clone, Copy)]
struct Arrival {
    price: u32,
    run: usize,
    last_offset: usize,
    /// The latest first.
    recent: [u32; RECENT],
}

/// A candidate that has started and not ended.
#[derive(Clone, Copy, Default)]
struct Active {
    end: u32,
    number: u32,
    offset_price: u32,
    /// It is offered from a position that costs less than this.
    worth: u32,
}

/// The best of the matches from one position that have the nice length.
#[derive(Clone, Copy)]
struct Leap {
    step: Step,
    price: u32,
}

struct Walk<'a, P> {
    text: Prefixed<'a>,
    /// The position of the path's first place.
    start: usize,
    candidates: &'a Candidates<'a>,
    prices: &'a P,
    /// What each length adds to an arrival.
    lengths: &'a [u64; NICE_LEN],
    path: &'a mut [[u8; 8]],
    active: [Active; MOST_ACTIVE],
    active_count: usize,
}

impl<P: Pricing> Search for Walk<'_, P> {
    #[inline(always)]
    fn run(mut self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
        let mut arrival = Arrival { price: 0, run: 0, last_offset: 1, recent: [1; RECENT] };
        // The recent offsets at each position from which a step can still come.
        let mut recents = [[1; RECENT]; NICE_LEN];
        let mut position = self.start;
        while position < self.text.bytes.len() {
            recents[position % NICE_LEN] = arrival.recent;
            let mut leap = Leap { step: Step::LITERAL, price: 0 };
            self.offer_literal(position, &arrival);
            self.offer_recent(position, &arrival, &mut leap, common_prefix);
            self.activate(position, position);
            self.offer_active(position, arrival.price, &mut leap);
            let step = if leap.step.len > 0 {
                let end = position + leap.step.len;
                self.active.iter_mut().for_each(|active| active.worth = u32::MAX);
                (position + 1..end).for_each(|inside| self.activate(inside, end));
                (position, arrival.price) = (end, leap.price);
                leap.step
            } else {
                position += 1;
                let best = u64::from_le_bytes(self.path[position - self.start]);
                let (len, choice) =
                    ((best as u32 >> CHOICE_BITS) as usize, best as usize % (1 << CHOICE_BITS));
                arrival.price = (best >> 32) as u32;
                if len == 0 {
                    Step::LITERAL
                } else {
                    arrival.recent = recents[(position - len) % NICE_LEN];
                    let offset = match choice.checked_sub(RECENT) {
                        None => arrival.recent[choice] as usize,
                        Some(number) => self.candidates.offset_of(number),
                    };
                    Step { len, offset }
                }
            };
            self.path[position - self.start] = step.packed();
            arrival.take(step, self.prices.moves_to_front());
        }
    }
}

impl Arrival {
    /// Moves on by `step`, from the recent offsets at its start.
    #[inline(always)]
    fn take(&mut self, Step { len, offset }: Step, moves_to_front: bool) {
        if len == 0 {
            self.run += 1;
            return;
        }
        (self.run, self.last_offset) = (0, offset);
        let (recent, offset) = (self.recent, offset as u32);
        let is_recent =
            recent.iter().fold(false, |is_recent, &other| is_recent | (other == offset));
        if if moves_to_front { recent[0] != offset } else { !is_recent } {
            self.recent = core::array::from_fn(|back| {
                back.checked_sub(1).map_or(offset, |back| recent[back])
            });
        }
    }
}

impl<P: Pricing> Walk<'_, P> {
    #[inline(always)]
    fn offer_literal(&mut self, position: usize, arrival: &Arrival) {
        let (Prefixed { bytes, first, .. }, prices) = (self.text, self.prices);
        let earlier = if position >= first + arrival.last_offset {
            bytes[position - arrival.last_offset]
        } else {
            0
        };
        let price =
            arrival.price + prices.literal(bytes[position], earlier) + prices.run(arrival.run + 1);
        let next = &mut self.path[position + 1 - self.start];
        let price = u64::from(price.saturating_sub(prices.run(arrival.run))) << 32;
        *next = u64::from_le_bytes(*next).min(price).to_le_bytes();
    }

    #[inline(always)]
    fn offer_recent(
        &mut self,
        position: usize,
        arrival: &Arrival,
        leap: &mut Leap,
        common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy,
    ) {
        let bytes = self.text.bytes;
        if position + 8 > bytes.len() {
            return;
        }
        let (here, mask) = (word_at(bytes, position), (1 << (8 * self.prices.shortest())) - 1);
        // A match that goes on is better taken whole.
        let just_used =
            if arrival.run == 0 && position > self.start { arrival.last_offset } else { 0 };
        let mut agreeing = 0_u32;
        for (back, offset) in arrival.recent.into_iter().map(|offset| offset as usize).enumerate() {
            let agrees = (word_at(bytes, position.saturating_sub(offset)) ^ here) & mask == 0;
            agreeing |= u32::from(agrees & (offset <= position) & (offset != just_used)) << back;
        }
        let mut longest = 0;
        while agreeing != 0 {
            let back = agreeing.trailing_zeros() as usize % RECENT;
            agreeing &= agreeing - 1;
            let offset = arrival.recent[back] as usize;
            let len = common_len(bytes, [position - offset, position], common_prefix);
            if len > longest || !self.prices.moves_to_front() {
                let price = arrival.price + self.prices.recent_offset(back);
                self.offer(position, (Step { len, offset }, back), price, leap);
                longest = len;
            }
        }
    }

    /// Follows the candidates from `start` that go on after `end`.
    #[inline(always)]
    fn activate(&mut self, start: usize, end: usize) {
        for (number, candidate) in self.candidates.from(start) {
            if let Some(active) =
                self.active.get_mut(self.active_count).filter(|_| candidate.end > end)
            {
                *active = Active {
                    end: candidate.end.min(self.text.bytes.len()) as u32,
                    number: number as u32,
                    offset_price: self.prices.new_offset(candidate.offset),
                    worth: u32::MAX,
                };
                self.active_count += 1;
            }
        }
    }

    #[inline(always)]
    fn offer_active(&mut self, position: usize, price: u32, leap: &mut Leap) {
        let mut index = 0;
        while index < self.active_count {
            let Active { end, number, offset_price, worth } = self.active[index];
            if (end as usize) < position + self.prices.shortest() {
                self.active_count -= 1;
                self.active[index] = self.active[self.active_count];
                continue;
            }
            if price < worth {
                self.active[index].worth = worth.min(price + LATER_START);
                let step = Step {
                    len: end as usize - position,
                    offset: self.candidates.offset_of(number as usize),
                };
                self.offer(position, (step, RECENT + number as usize), price + offset_price, leap);
            }
            index += 1;
        }
    }

    /// Offers a match at each of its lengths. `price` has all but that of the length.
    #[inline(always)]
    fn offer(
        &mut self,
        position: usize,
        (step, choice): (Step, usize),
        price: u32,
        leap: &mut Leap,
    ) {
        /// About what each byte is worth by which one long match outruns another.
        const BYTE: usize = 2 * BIT as usize;
        if step.len >= NICE_LEN {
            if leap.step.len == 0
                || BYTE * step.len + leap.price as usize > BYTE * leap.step.len + price as usize
            {
                *leap = Leap { step, price };
            }
            return;
        }
        let (lens, start) =
            (self.prices.shortest()..step.len + 1, u64::from(price) << 32 | choice as u64);
        let places = &mut self.path[position - self.start..][lens.clone()];
        for (place, &length) in places.iter_mut().zip(&self.lengths[lens]) {
            *place = u64::from_le_bytes(*place).min(start + length).to_le_bytes();
        }
    }
}
