//! Fill: one element that stands for "missing", a bitmap of where it is, and the other elements.
//!
//! Those are closed up, so that no difference spans a NaN or a -9999. Where that would put channels out
//! of step they keep their places instead, and each gap holds what costs least.

mod gaps;

use super::elements::read_bitmap;
use super::prelude::*;
use crate::block::layout::Layout;
use crate::kernel::Filler;
use crate::shape::Shape;

pub(super) struct Fill {
    layout: Layout,
    value: u64,
    /// Any other element.
    other: u64,
    /// The number of channels.
    stride: usize,
    row_length: Option<usize>,
}

fn tell(reader: &SectionReader, Filler { width, value }: Filler) {
    /// A float with these few bits would be too small to be anyone's choice.
    const LARGEST_INTEGER: u64 = 1 << 23;
    let integer = Layout { width, head: 0 }.signed(value);
    match width {
        _ if integer.unsigned_abs() < LARGEST_INTEGER => {
            reader.say(format_args!("gaps of {integer}"))
        }
        8 if integer == i64::MIN => reader.say(format_args!("gaps of {integer} (NaT, or -0.0)")),
        4 => reader.say(format_args!(
            "gaps of 0x{value:08X} ({:?} as a float)",
            f32::from_bits(value as u32)
        )),
        _ => reader
            .say(format_args!("gaps of 0x{value:016X} ({:?} as a float)", f64::from_bits(value))),
    }
}

impl Form for Fill {
    const KIND: Kind = Kind::Fill;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::BITMAP, SectionSpec::PRESENT];
    const NARROWEST: usize = 2;
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 1 + 16));
    const READING: Needs = Needs::holding(Memory::buffers(1, 1));

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        // For single bytes, a sparse body does much the same.
        let structure = analysis
            .structure(writer)
            .filter(|found| found.layout.width >= Self::NARROWEST && !found.is_noise)?;
        let (layout, stride) =
            (structure.layout, if structure.is_local { structure.stride() } else { 1 });
        let [value, other] = gaps::find(writer, layout, stride)?;
        Some(Self { layout, value, other, stride, row_length: structure.row_length() })
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (kernels, width, data) =
            (writer.kernels(), self.layout.width, self.layout.elements(writer.data));
        let keeps_places = self.stride > 1;
        self.layout.write(keeps_places, writer.data, body)?;
        body.bytes(&self.value.to_le_bytes()[..width])?;
        let bitmap = arena.take((data.len() / width).div_ceil(8)).ok()?;
        kernels.mark_fill(Filler { width, value: self.value }, data, bitmap);
        writer.section(bitmap, SectionSpec::BITMAP).write(body, arena.lend())?;

        let mut others = arena.take(data.len()).ok()?;
        if keeps_places {
            others.copy_from_slice(data);
            kernels.bridge_gaps(Filler { width, value: self.other }, self.stride, bitmap, others);
        } else {
            kernels.close_gaps(width, bitmap, data, others);
            others = &mut others[..data.len() - width * kernels.count_ones(bitmap)];
        }
        let shape =
            Shape { width: Some(width), row_length: self.row_length.filter(|_| keeps_places) };
        writer.elements(others, SectionSpec::PRESENT, shape).write(body, arena)
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, keeps_places, out) = Layout::read(&mut reader, 1, out)?;
        let (kernels, filler) =
            (reader.kernels(), Filler { width, value: reader.fields.wide_number(width)? });
        tell(&reader, filler);
        let bitmap = read_bitmap(&mut reader, out.len() / width, &mut arena)?;
        if keeps_places {
            reader.section_into(out, arena)?;
            kernels.fill_gaps(filler, bitmap, out);
        } else {
            let gaps = kernels.count_ones(bitmap);
            reader.section_into(&mut out[gaps * width..], arena)?;
            kernels.open_gaps(filler, bitmap, gaps, out);
        }
        Ok(reader.fields.end()?)
    }
}
