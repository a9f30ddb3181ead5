//! Fill: one element that stands for "missing", a bitmap of where it is, and the other elements.
//!
//! Those are closed up, so that no difference spans a NaN or a -9999. Where that would put channels out
//! of step they keep their places instead, and each gap holds what costs least.

use crate::block::elements::{Layout, read_bitmap};
use crate::block::gaps;
use crate::block::prelude::*;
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

fn tell(source: &Source, Filler { width, value }: Filler) {
    /// A float with these few bits would be too small to be anyone's choice.
    const LARGEST_INTEGER: u64 = 1 << 23;
    let integer = Layout { width, head: 0 }.signed(value);
    match width {
        _ if integer.unsigned_abs() < LARGEST_INTEGER => {
            source.say(format_args!("gaps of {integer}"))
        }
        8 if integer == i64::MIN => source.say(format_args!("gaps of {integer} (NaT, or -0.0)")),
        4 => source.say(format_args!(
            "gaps of 0x{value:08X} ({:?} as a float)",
            f32::from_bits(value as u32)
        )),
        _ => source
            .say(format_args!("gaps of 0x{value:016X} ({:?} as a float)", f64::from_bits(value))),
    }
}

impl Form for Fill {
    const KIND: Kind = Kind::Fill;
    const PARTS: &[Part] = &[Part::BITMAP, Part::PRESENT];
    const NARROWEST: usize = 2;
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 1 + 16));
    const READING: Needs = Needs::holding(Memory::buffers(1, 1));

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        // For single bytes, a sparse body does much the same.
        let structure = outlook
            .structure(job)
            .filter(|found| found.layout.width >= Self::NARROWEST && !found.is_noise)?;
        let (layout, stride) =
            (structure.layout, if structure.is_local { structure.stride() } else { 1 });
        let [value, other] = gaps::find(job, layout, stride)?;
        Some(Self { layout, value, other, stride, row_length: structure.row_length() })
    }

    fn write(&self, job: &Job, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (kernels, width, data) =
            (job.kernels(), self.layout.width, self.layout.elements(job.data));
        let keeps_places = self.stride > 1;
        self.layout.write(keeps_places, job.data, body)?;
        body.bytes(&self.value.to_le_bytes()[..width])?;
        let bitmap = arena.take((data.len() / width).div_ceil(8)).ok()?;
        kernels.mark_fill(Filler { width, value: self.value }, data, bitmap);
        job.section(bitmap, Part::BITMAP).write(body, arena.lend())?;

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
        job.elements(others, Part::PRESENT, shape).write(body, arena)
    }

    fn read(mut source: Source, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, keeps_places, out) = Layout::read(&mut source, 1, out)?;
        let (kernels, filler) =
            (source.kernels(), Filler { width, value: source.fields.wide_number(width)? });
        tell(&source, filler);
        let bitmap = read_bitmap(&mut source, out.len() / width, &mut arena)?;
        if keeps_places {
            source.section_into(out, arena)?;
            kernels.fill_gaps(filler, bitmap, out);
        } else {
            let gaps = kernels.count_ones(bitmap);
            source.section_into(&mut out[gaps * width..], arena)?;
            kernels.open_gaps(filler, bitmap, gaps, out);
        }
        Ok(source.fields.end()?)
    }
}
