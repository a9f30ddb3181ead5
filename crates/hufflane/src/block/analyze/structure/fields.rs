//! Cutting a record into fields, by dynamic programming over what each would cost in a sample.
//!
//! A field costs the bit length of its differences. Two numbers that are read as one pay for every bit of
//! the lower, and one that is read as two pays for its carries and for another field.

use crate::block::analyze::floats::{DecimalFit, decimal_fit, is_everyday};
use crate::block::analyze::sampling::golden_places;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::Layout;
use crate::kernel::{Differences, at};
use crate::shape::{ByteOrder, Field};

/// A block of 128 KiB has 128 such records.
pub(crate) const WIDEST_RECORD: usize = 1024;
const WIDEST_FIELD: usize = 8;
/// Each is three records in a row. Far pairs show the carries that so few near ones miss.
const SAMPLED: usize = 24;
/// So many are from one channel, and make the far pairs among themselves.
const GROUP: usize = 4;
/// A cost is a sum over the sample, in which a near difference counts three times and a far one once.
const BIT: u32 = 4 * SAMPLED as u32;
/// For its headers, and for the carries that the sample misses.
const FIELD_COST: u32 = 3 * BIT / 2;

/// Most files align their elements, and constant bytes fit either end of one.
const UNALIGNED: u32 = 5 * BIT / 4;

/// Of two that cost the same, the earlier is taken.
const FIELDS: [Field; 9] = {
    use ByteOrder::{Big, Little};
    const fn of(width: usize, order: ByteOrder) -> Field {
        Field::new(width, order)
    }
    [
        of(8, Little),
        of(4, Little),
        of(2, Little),
        of(1, Little),
        of(8, Big),
        of(4, Big),
        of(2, Big),
        of(3, Little),
        of(3, Big),
    ]
};

const SINGLE: usize = 3;
const _: () = assert!(FIELDS[SINGLE].width == 1);

/// What each of the fields costs from one place.
type FieldCosts = [u16; FIELDS.len()];

/// Where a block's records start, and their fields.
pub(crate) struct RecordLayout {
    pub head: usize,
    /// As places in [`FIELDS`].
    fields: [u8; WIDEST_RECORD],
    count: usize,
}

impl RecordLayout {
    const EMPTY: Self = Self { head: 0, fields: [0; _], count: 0 };

    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field> + Clone {
        self.fields[..self.count].iter().map(|&field| FIELDS[usize::from(field)])
    }

    /// The elements that the records are as they stand, if they have just one little-endian field.
    pub fn as_elements(&self) -> Option<Layout> {
        let only = self.fields().next().filter(|field| self.count == 1 && field.is_native())?;
        Some(Layout { width: only.width, head: self.head })
    }

    /// Keeps one field, if all are the same.
    pub fn merge(&mut self) {
        if self.fields[..self.count].iter().all(|&field| field == self.fields[0]) {
            (self.count, self.head) = (1, self.head % FIELDS[usize::from(self.fields[0])].width);
        }
    }
}

pub(crate) struct RecordSample<'a> {
    data: &'a [u8],
    starts: [usize; SAMPLED],
    /// The distance to the next like value.
    period: usize,
    /// The width of a record, which divides the period.
    width: usize,
    order: Option<ByteOrder>,
}

impl<'a> RecordSample<'a> {
    /// `None` if the bytes are too few.
    pub fn new(writer: &SectionWriter<'a>, period: usize, width: usize) -> Option<Self> {
        let data = writer.data;
        let room = data.len().checked_sub(3 * period + WIDEST_FIELD)?;
        let places = golden_places(room / period).map(|row| row * period);
        // A record like the next, as in a run of fill values, says nothing.
        let is_varied = |&start: &usize| -> bool {
            (0..width)
                .step_by(8)
                .any(|place| at::<8>(data, start + place) != at(data, start + period + place))
        };
        let mut chosen = places.clone().take(8 * SAMPLED).filter(is_varied).chain(places);
        let mut starts = [0; SAMPLED];
        for (group, channel) in starts.chunks_mut(GROUP).zip(golden_places(period / width)) {
            group.fill_with(|| chosen.next().expect("the places never end") + channel * width);
        }
        Some(Self { data, starts, period, width, order: writer.options.stated.order })
    }

    /// The best reading as little-endian elements, and whether other fields are clearly better. The
    /// records are no wider than a field, and `starts` are where the profile has a number start.
    pub fn elements(
        &self,
        writer: &SectionWriter,
        starts: [Option<usize>; 2],
        is_local: bool,
    ) -> (Layout, bool) {
        let (width, [little, big]) = (self.width, starts);
        if !matches!(width, 2 | 4 | 8) {
            return (Layout { width: 1, head: 0 }, width > 1);
        }
        // The planes of two bytes are the same in either order.
        let is_plain = starts == [Some(0), None] || width == 2 && !is_local && little == Some(0);
        if is_plain && self.order != Some(ByteOrder::Big) {
            return (Layout { width, head: 0 }, false);
        }
        let is_one_number = little.is_some() || big.is_some();
        let best = |order: ByteOrder, start: Option<usize>| -> (u32, usize) {
            let heads =
                (0..width).filter(|&head| head == 0 || start.is_none_or(|start| start == head));
            let cost = |head: usize| self.cost(writer, head, Field::new(width, order));
            heads
                .map(|head| (cost(head) + u32::from(head > 0) * UNALIGNED, head))
                .min()
                .expect("there is 0")
        };
        let (native, head) = best(ByteOrder::Little, little.or(big.map(|_| 0)));
        // Another byte order costs a pass, and the sample flatters it.
        let is_beaten = match self.order {
            Some(ByteOrder::Big) => true,
            _ if !is_one_number => {
                let (mut cut, cost) =
                    self.best_cut(self.fill(writer, &mut [FieldCosts::default(); WIDEST_FIELD]));
                let is_better = cost + native / 64 < native + FIELD_COST;
                cut.merge();
                if let Some(layout) = cut.as_elements().filter(|_| is_better) {
                    return (layout, false);
                }
                is_better
            }
            Some(ByteOrder::Little) => false,
            // Read the other way from the next byte, such a number differs only where it carries.
            None if width == 2 => {
                let bits = |order: ByteOrder, head: usize| {
                    self.step_bits(writer, Field::new(2, order), head)
                };
                is_local
                    && big.is_some_and(|big| {
                        bits(ByteOrder::Big, big) < 0.99 * bits(ByteOrder::Little, head)
                    })
            }
            None => {
                big.is_some() && best(ByteOrder::Big, big).0 + (native / 64).max(BIT / 2) < native
            }
        };
        (Layout { width, head }, is_beaten)
    }

    /// The bit lengths of a field's differences in a sample 16 times as large. It fills the records.
    fn step_bits(&self, writer: &SectionWriter, field: Field, head: usize) -> f32 {
        const RUN_BYTES: usize = 32;
        let (kernels, mut runs) = (writer.kernels(), [[[0; RUN_BYTES]; SAMPLED]; 2]);
        for (runs, lag) in runs.iter_mut().zip([0, self.period]) {
            for (run, start) in runs.iter_mut().zip(self.starts) {
                *run = self.data[start + head + lag..].first_chunk().copied().unwrap_or_default();
            }
        }
        let (mut elements, mut residues) = ([0; 2 * SAMPLED * RUN_BYTES], [0; SAMPLED * RUN_BYTES]);
        kernels.take_field(field, field.width, runs.as_flattened().as_flattened(), &mut elements);
        let strides = [residues.len() / field.width, 0];
        let model = Differences { width: field.width, strides, base: 0, factor: 1 };
        kernels.residues(&model, &elements, residues.len(), &mut residues);
        kernels.residue_bits(field.width, &residues) as f32
    }

    /// The best fields, which are those that the options state if they are for such records.
    #[inline(never)]
    pub fn cut(&self, writer: &SectionWriter) -> RecordLayout {
        let mut table = [FieldCosts::default(); WIDEST_RECORD];
        let table = self.fill(writer, &mut table);
        match &writer.options.stated.fields {
            Some(fields)
                if writer.options.stated.record_width.map(usize::from) == Some(self.width) =>
            {
                self.fit(table, fields)
            }
            _ if writer.shape.width == Some(self.width) && self.order == Some(ByteOrder::Big) => {
                self.fit(table, &[Field::new(self.width, ByteOrder::Big)])
            }
            _ => self.best_cut(table).0,
        }
    }

    fn fill<'t>(&self, writer: &SectionWriter, table: &'t mut [FieldCosts]) -> &'t [FieldCosts] {
        /// In a number no byte changes this much more than the one below it, unless all below are constant.
        const RISE: u16 = 3 * BIT as u16;
        let table = &mut table[..self.width];
        for (place, costs) in table.iter_mut().enumerate() {
            *costs = [u16::MAX; _];
            costs[SINGLE] = self.cost(writer, place, FIELDS[SINGLE]) as u16;
        }
        let is_stated =
            writer.options.stated.fields.is_some() || writer.shape.width == Some(self.width);
        for place in 0..self.width {
            for (index, field) in FIELDS
                .into_iter()
                .enumerate()
                .filter(|(_, field)| (2..=self.width).contains(&field.width))
            {
                let byte = |rank: usize| -> u16 {
                    let offset = if field.order == ByteOrder::Little {
                        rank
                    } else {
                        field.width - 1 - rank
                    };
                    table[(place + offset) % self.width][SINGLE]
                };
                // The lowest that changes may do so in its top bits only.
                let lowest = (0..field.width).find(|&rank| byte(rank) > 0).unwrap_or(0);
                let skipped = if field.width > 3 { lowest + 1 } else { 0 };
                if is_stated
                    || (skipped + 1..field.width).all(|rank| byte(rank) <= byte(rank - 1) + RISE)
                {
                    table[place][index] = self.cost(writer, place, field) as u16;
                }
            }
        }
        table
    }

    fn cost(&self, writer: &SectionWriter, place: usize, field: Field) -> u32 {
        writer.kernels().with_bit_instructions(
            #[inline(always)]
            || {
                let mut values = [[0; SAMPLED]; 3];
                for (row, values) in values.iter_mut().enumerate() {
                    let data = &self.data[place + row * self.period..];
                    values
                        .iter_mut()
                        .zip(self.starts)
                        .for_each(|(value, start)| *value = u64::from_le_bytes(*at(data, start)));
                }
                // At the top of a word, so that differences wrap as the field's do.
                let (all, unused) = (values.as_flattened_mut(), 64 - 8 * field.width);
                match field.order {
                    ByteOrder::Little => all.iter_mut().for_each(|value| *value <<= unused),
                    ByteOrder::Big => all
                        .iter_mut()
                        .for_each(|value| *value = value.swap_bytes() & u64::MAX << unused),
                }
                field_cost(field.width, &values)
            },
        )
    }

    /// A field is at most 8 bytes wide, so one of the first 8 places is the start of one.
    fn best_cut(&self, table: &[FieldCosts]) -> (RecordLayout, u32) {
        let (mut best, mut least) = (RecordLayout::EMPTY, u32::MAX);
        for head in 0..self.width.min(WIDEST_FIELD) {
            let mut cut = RecordLayout { head, ..RecordLayout::EMPTY };
            let mut cost = self.extend(table, head, self.width, &mut cut);
            // Where one number could fill the record, the sample flatters any parts of it.
            if cut.count > 1 && matches!(self.width, 2 | 4 | 8) {
                cost += cost / 6 + 2 * BIT;
                for (index, &whole) in table[head].iter().enumerate().filter(|&(index, _)| {
                    FIELDS[index].width == self.width && self.allows(FIELDS[index])
                }) {
                    if u32::from(whole) + FIELD_COST < cost {
                        (cost, cut.count, cut.fields[0]) =
                            (u32::from(whole) + FIELD_COST, 1, index as u8);
                    }
                }
            }
            if cost < least {
                (best, least) = (cut, cost);
            }
        }
        (best, least)
    }

    fn allows(&self, field: Field) -> bool {
        field.width == 1 || self.order.is_none_or(|order| order == field.order)
    }

    /// Adds the best fields for `len` bytes from `start`, and returns their cost.
    fn extend(
        &self,
        table: &[FieldCosts],
        start: usize,
        len: usize,
        cut: &mut RecordLayout,
    ) -> u32 {
        // From the end: the least cost of the bytes from each place on, and the field that starts it.
        let (mut rest, mut firsts) = ([0; WIDEST_FIELD], [0; WIDEST_RECORD]);
        for place in (0..len).rev() {
            let costs = &table[(start + place) % self.width];
            let mut least = u32::MAX;
            for (index, (field, &cost)) in FIELDS.iter().zip(costs).enumerate() {
                let total =
                    u32::from(cost) + FIELD_COST + rest[(place + field.width) % WIDEST_FIELD];
                if self.allows(*field) && place + field.width <= len && total < least {
                    (least, firsts[place]) = (total, index as u8);
                }
            }
            rest[place % WIDEST_FIELD] = least;
        }
        let mut place = 0;
        while place < len {
            (cut.fields[cut.count], cut.count) = (firsts[place], cut.count + 1);
            place += FIELDS[usize::from(firsts[place])].width;
        }
        rest[0]
    }

    /// The stated fields, from the place where they fit best. So any header may stand before them.
    fn fit(&self, table: &[FieldCosts], fields: &[Field]) -> RecordLayout {
        let placed = |head: usize| {
            fields.iter().scan(head, |next, &field| {
                Some((core::mem::replace(next, *next + field.width), field, index_of(field)))
            })
        };
        let at = |place: usize, index: usize| u32::from(table[place % self.width][index]);
        let cost = |head: usize| -> u32 {
            let costs = placed(head).map(|(place, field, index)| match index {
                Some(index) => at(place, index),
                None => (place..place + field.width).map(|place| at(place, SINGLE)).sum(),
            });
            costs.sum::<u32>() + u32::from(head > 0) * UNALIGNED
        };
        let head = (0..self.width).min_by_key(|&head| cost(head)).unwrap_or(0);
        let mut cut = RecordLayout { head, ..RecordLayout::EMPTY };
        for (place, field, index) in placed(head) {
            match index {
                Some(index) => (cut.fields[cut.count], cut.count) = (index as u8, cut.count + 1),
                None => _ = self.extend(table, place, field.width, &mut cut),
            }
        }
        cut
    }
}

fn index_of(field: Field) -> Option<usize> {
    FIELDS.iter().position(|&one| one == field)
}

/// The cost of a field, from its values in three records in a row at each start of the sample.
#[inline(always)]
fn field_cost(width: usize, [own, next, third]: &[[u64; SAMPLED]; 3]) -> u32 {
    let unused = 64 - 8 * width as u32;
    let everyday = own.iter().filter(|&&value| is_everyday(width, (value >> 56) as u8)).count();
    // The others may be zeros or fill values.
    let is_float = 2 * everyday > SAMPLED;
    // The sign of a float is one bit, and not the top of a number.
    let mask = if is_float { u64::MAX >> 1 } else { u64::MAX };
    let step = |a: u64, b: u64| -> u64 { (a & mask).wrapping_sub(b & mask) };
    let far = |index: usize| -> u64 { own[index / GROUP * GROUP + (index + 1) % GROUP] };

    // A leap to a fill value has none of the factors that the other steps share.
    let is_leap = |step: u64| (step as i64).unsigned_abs() >> 61 != 0;
    let (mut any, mut any_short, mut signs) = (0, 0, 0);
    for index in 0..SAMPLED {
        for step in [step(own[index], next[index]), step(own[index], far(index))] {
            (any, any_short) = (any | step, any_short | if is_leap(step) { 0 } else { step });
        }
        signs += (((own[index] ^ next[index]) & !mask) >> 63) as u32;
    }
    // A common factor is divided out. But a constant field below this one must not seem part of it.
    let zeros = if any_short == 0 { any } else { any_short }.trailing_zeros().clamp(unused, 63);
    let spared = if is_float { zeros } else { zeros - (zeros - unused) / 8 };
    // The length, the sign, and about a bit to tell the length.
    let bits = |step: u64| -> u32 {
        (64 - ((step as i64).unsigned_abs() >> spared).leading_zeros()) + 2 * u32::from(step != 0)
    };
    let (mut first, mut second, mut distant) = (0, 0, 0);
    for index in 0..SAMPLED {
        let slope = step(next[index], own[index]);
        first += bits(slope);
        second += bits(step(third[index], next[index]).wrapping_sub(slope));
        distant += bits(step(own[index], far(index)));
    }
    let cost = 3 * first.min(second) + distant + 8 * signs;
    if !is_float {
        return cost;
    }
    // The low bytes of a float are noise that would fit any field, but a decimal needs them.
    let is_decimal = |&value: &u64| decimal_fit(width, value >> unused) != DecimalFit::Misfit;
    cost.saturating_sub(if own[..4].iter().all(is_decimal) { cost / 2 } else { BIT })
}
