//! A palette: the distinct elements in order, and each element's rank among them.
//!
//! Ranks rise and fall as the elements do, so a smooth signal stays smooth. That also undoes any
//! `integer * scale + offset`, with no arithmetic on floats.

mod distinct;
mod ranking;

use super::prelude::*;
use crate::block::encode::spec::Size;
use crate::block::layout::Layout;
use crate::shape::Shape;
use distinct::suit_a_palette;

/// What a rank of two bytes can name.
const MOST_VALUES: usize = 1 << 16;
/// The encoder takes as many values as make up half of the elements, and a quarter if those have 2 bytes.
const VALUES: SectionSpec =
    SectionSpec { size: Size::Elements { sixteenths: 8 }, ..SectionSpec::RANKS };
const WIDE_RANKS: SectionSpec = SectionSpec { size: Size::Each { bytes: 2 }, ..SectionSpec::RANKS };

pub(super) struct Palette {
    layout: Layout,
    row_length: Option<usize>,
}

fn rank_bytes(values: usize) -> usize {
    if values <= 256 { 1 } else { 2 }
}

/// Moves the low bytes of ranks of two bytes to the front, by way of a tile, so that vectors can.
fn narrow(ranks: &mut [u8]) {
    let (mut tile, count) = ([0; 256], ranks.len() / 2);
    for start in (0..count).step_by(tile.len()) {
        let wide = ranks[2 * start..].as_chunks().0.iter();
        let len = tile
            .iter_mut()
            .zip(wide)
            .map(|(low, &rank)| *low = u16::from_le_bytes(rank) as u8)
            .count();
        ranks[start..][..len].copy_from_slice(&tile[..len]);
    }
}

impl Palette {
    /// Writes the values, and gives each element its rank in `ranks`. Returns how many values there are.
    fn write_values<const W: usize>(
        &self,
        writer: &SectionWriter,
        ranks: &mut [[u8; 2]],
        body: &mut Body,
        mut arena: Arena,
    ) -> Option<usize> {
        let elements = self.layout.elements(writer.data).as_chunks::<W>().0;
        let most = (elements.len() / if W == 2 { 4 } else { 2 }).min(MOST_VALUES - 1);
        let sorted = arena.take_items(most).ok()?;
        let count = ranking::rank(writer.kernels(), elements, sorted, ranks, arena.lend())?;
        body.count(count)?;
        writer
            .elements(sorted[..count].as_flattened(), VALUES, Shape::of_width(W))
            .write(body, arena)?;
        Some(count)
    }
}

impl Form for Palette {
    const KIND: Kind = Kind::Palette;
    const SECTIONS: &[SectionSpec] = &[VALUES, WIDE_RANKS, SectionSpec::BYTES];
    const NARROWEST: usize = 2;
    /// The ranks, and beside those the sorted values, the hash table, its values and their ranks. Wider
    /// elements take more for the last four, but leave as much unused of the first.
    const WRITING: Needs = Needs { held: Memory::COPY, passing: Memory::buffers(4, 4 + 8 + 4 + 4) };
    const READING: Needs = Needs::holding(Memory::buffers(2, 4 + 16));

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        /// Fewer cannot pay for the headers of two sections.
        const FEWEST_ELEMENTS: usize = 128;
        let structure = analysis.structure(writer).filter(|found| !found.is_noise)?;
        let width = structure.layout.width;
        if width < Self::NARROWEST || writer.data.len() / width < FEWEST_ELEMENTS {
            return None;
        }
        let layout = suit_a_palette(writer, analysis, structure)?;
        Some(Self { layout, row_length: structure.row_length() })
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let count = self.layout.elements(writer.data).len() / self.layout.width;
        self.layout.write(false, writer.data, body)?;
        let ranks = arena.take(2 * count).ok()?;
        let write_values = match self.layout.width {
            2 => Self::write_values::<2>,
            4 => Self::write_values::<4>,
            _ => Self::write_values::<8>,
        };
        let width =
            rank_bytes(write_values(self, writer, ranks.as_chunks_mut().0, body, arena.lend())?);
        if width == 1 {
            narrow(ranks);
        }
        let shape = Shape { width: Some(width), row_length: self.row_length };
        let spec = if width == 1 { SectionSpec::BYTES } else { WIDE_RANKS };
        writer.elements(&ranks[..width * count], spec, shape).write(body, arena)
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, flag, out) = Layout::read(&mut reader, Self::NARROWEST, out)?;
        let (count, distinct) = (out.len() / width, reader.fields.count()?);
        if flag {
            return Err(Corruption::Reserved.into());
        }
        if !(1..=count.min(MOST_VALUES)).contains(&distinct) {
            return Err(Corruption::Palette.into());
        }
        reader.say(format_args!("ranks in a palette"));
        let values = arena.take(distinct * width)?;
        let values = reader.aside(|reader| reader.section(values, arena.lend()))?;
        let ranks = arena.take(count * rank_bytes(distinct))?;
        let ranks = reader.section(ranks, arena)?;
        if !reader.kernels().look_up_ranks(width, values, ranks, out) {
            return Err(Corruption::Palette.into());
        }
        Ok(reader.fields.end()?)
    }
}
