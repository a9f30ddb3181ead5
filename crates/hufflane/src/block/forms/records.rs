//! Records: each field as a section of little-endian elements, which takes a form of its own.
//!
//! An array of big-endian numbers, or of numbers of 3 bytes, has records of one field.

use core::cell::Cell;

use super::elements::{name_elements, read_ends};
use super::prelude::*;
use crate::block::analyze::structure::fields::{RecordLayout, RecordSample};
use crate::block::decode::reader::SHORTENING_SHIFT;
use crate::block::encode::spec::Size;
use crate::block::layout::POSITIONS;
use crate::shape::{ByteOrder, Field, Shape};

/// In a field's byte, the width is below this bit.
const BIG_ENDIAN: u8 = 1 << 4;
/// A field of 3 bytes grows to 4. It is no float, and gaps in it are too rare to keep memory for.
const WIDENED: SectionSpec = SectionSpec {
    forms: SectionSpec::FIELD.forms.without(Kinds::of(&[Kind::Decimals, Kind::Fill])),
    size: Size::Share { sixteenths: 22, narrowest: 4 },
    ..SectionSpec::FIELD
};
/// A record of one field has at least 2 bytes, and in any other a byte is at most half.
const WIDE: SectionSpec =
    SectionSpec { size: Size::Share { sixteenths: 16, narrowest: 2 }, ..SectionSpec::FIELD };
const NARROW: SectionSpec = SectionSpec { has_own_buffer: true, ..SectionSpec::BYTES.at_most(8) };

/// Whether records of `width` bytes pay for their time, if they leave this share of what planes do.
fn pays(writer: &SectionWriter, width: usize, left_share: f32) -> bool {
    /// For each byte of a record: finding its field, and that field's share of a section's looks and tables.
    const NANOSECONDS: f32 = 800.0;
    writer.options.stated.record_width.is_some()
        || writer.affords(NANOSECONDS * width as f32, left_share)
}

pub(super) struct Records {
    /// What a byte takes in planes.
    plane_bits: f32,
    cut: RecordLayout,
    row_length: Option<usize>,
    /// Whether the last field that was written became planes.
    ends_in_planes: Cell<bool>,
}

fn read_field(byte: u8) -> Result<Field, Corruption> {
    let order = if byte & BIG_ENDIAN == 0 { ByteOrder::Little } else { ByteOrder::Big };
    let width = usize::from(byte & !BIG_ENDIAN);
    if Field::WIDTHS.contains(&width) {
        Ok(Field::new(width, order))
    } else {
        Err(Corruption::Reserved)
    }
}

impl Form for Records {
    const KIND: Kind = Kind::Records;
    const SECTIONS: &[SectionSpec] = &[WIDENED, WIDE, NARROW];

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let structure = analysis.structure(writer)?;
        let (width, stats) = (structure.record?, analysis.stats(writer));
        let plane_bits = stats.histograms.map_or(8.0, |counts| {
            counts.element_bits(writer.kernels(), POSITIONS) / POSITIONS as f32
        });
        // Each field gets a model of its own, which often takes only so much of what the differences of bytes do.
        // Up to 256 bytes, finding out costs about what any form may spend, so there it is worth being hopeful.
        let left_by_models = if width <= 256 { 0.6 } else { 0.7 };
        pays(writer, width, left_by_models * structure.difference_bits / plane_bits)
            .then_some(())?;
        let mut cut = RecordSample::new(writer, structure.period, width)?.cut(writer);
        if !structure.is_mixed {
            cut.merge();
        }
        let row_length = structure.far_stride(cut.fields().map(|field| field.width).sum());
        let row_length = row_length.filter(|&row| row > 1);
        cut.as_elements().is_none().then_some(Self {
            plane_bits,
            cut,
            row_length,
            ends_in_planes: false.into(),
        })
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let fields = self.cut.fields();
        let width: usize = fields.clone().map(|field| field.width).sum();
        let (head, rest) = writer.data.split_at(self.cut.head);
        let (mut records, tail) = rest.split_at(rest.len() / width * width);
        let count = records.len() / width;
        body.count(fields.len())?;
        for Field { width, order } in fields.clone() {
            body.bytes(&[width as u8 | if order == ByteOrder::Big { BIG_ENDIAN } else { 0 }])?;
        }
        body.count(head.len())?;
        body.bytes(head)?;
        body.bytes(tail)?;
        let (first_section, mut done) = (body.len(), 0);
        for field in fields {
            // The first quarter of the fields shows whether the rest are worth writing.
            let left_share = 8.0 * (body.len() - first_section) as f32
                / ((done * count) as f32 * self.plane_bits);
            if (width / 4..width / 2).contains(&done)
                && done > 0
                && !pays(writer, width, left_share)
            {
                return None;
            }
            done += field.width;
            let mut arena = arena.lend();
            let elements = arena.take(count * field.element_width()).ok()?;
            writer.kernels().take_field(field, width, records, elements);
            let shape = Shape { width: Some(field.element_width()), row_length: self.row_length };
            let spec = match field.width {
                1 => NARROW,
                3 => WIDENED,
                _ => WIDE,
            };
            let start = body.len();
            writer.elements(elements, spec, shape).write(body, arena)?;
            let kind = body.written()[start] % (1 << SHORTENING_SHIFT);
            self.ends_in_planes.set(kind == Kind::Planes as u8);
            records = &records[field.width..];
        }
        Some(())
    }

    fn covers(&self, writer: &SectionWriter, analysis: &mut Analysis) -> Kinds {
        // Turning elements round changes only the order of their planes, but wider ones may do better.
        let is_turned = |field: Field| {
            self.cut.fields().len() == 1
                && field.width != 3
                && analysis.stats(writer).width(writer) <= field.width
        };
        let is_planes =
            self.ends_in_planes.get() && self.cut.fields().next().is_some_and(is_turned);
        Kinds::of(if is_planes { &[Kind::Planes] } else { &[] })
    }

    fn rivals(&self) -> Kinds {
        // Fields of one type may share their values, as the corners of a mesh do, which no field shows alone.
        let mut fields = self.cut.fields();
        let are_alike = fields.len() > 1
            && fields
                .next()
                .is_some_and(|first| first.is_native() && fields.all(|field| field == first));
        Kinds::of(if are_alike { &[Kind::Palette] } else { &[] })
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let field_count = reader.fields.count()?;
        let fields = reader.fields.bytes(field_count)?.iter().map(|&byte| read_field(byte));
        let width =
            fields.clone().try_fold(0, |sum, field| field.map(|field| sum + field.width))?;
        let head = reader.fields.count()?;
        if head >= width {
            return Err(Corruption::Reserved.into());
        }
        let records = read_ends(&mut reader.fields, head, width, out)?;
        let (count, mut offset) = (records.len() / width, 0);
        let narrator = reader.block_narrator().filter(|_| field_count > 1);
        narrator.inspect(|narrator| narrator.name(format_args!("records of {width} bytes")));
        for field in fields {
            let (field, mut arena) = (field?, arena.lend());
            let buffer = arena.take(count * field.element_width())?;
            let elements = match narrator {
                Some(narrator) => {
                    let phase = narrator.phase(head + offset, width);
                    reader.part(phase, |reader| {
                        narrator.name(format_args!("from byte {phase} of every {width}: {field}"));
                        reader.section(buffer, arena)
                    })?
                }
                None => {
                    name_elements(&reader, field, head);
                    reader.section(buffer, arena)?
                }
            };
            let rest = records.get_mut(offset..).unwrap_or_default();
            reader.kernels().put_field(field, width, elements, rest);
            offset += field.width;
        }
        Ok(reader.fields.end()?)
    }
}
