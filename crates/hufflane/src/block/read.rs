//! Decoding a body of any kind.

use super::decode::outline::{Narrator, Outline};
use super::decode::reader::{Context, SectionReader};
use super::entropy;
use super::forms::form::Form;
use super::forms::{self, Unpacked, Visitor};
use super::memory::decode_arena_bytes;
use crate::arena::Arena;
use crate::kernel::Rounding;
use crate::kind::Kind;
use crate::limits::BUDGET;
use crate::past::Past;
use crate::scratch::Scratch;
use crate::{Corruption, DecodeOptions, ErrorKind};

/// The rules by which a body is read.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub version: u8,
    /// How decimals are rounded, if not to the nearest.
    pub rounding: Option<Rounding>,
}

/// Fills `out` from a block's body. The checksum is the caller's to test. Also returns about how
/// many bytes were decoded on the way, which for a body that fails may be few or many.
pub(crate) fn decode(
    options: &DecodeOptions,
    form: (Dialect, Kind),
    body: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> (Result<(), ErrorKind>, usize) {
    narrate(options, form, body, out, scratch, None)
}

/// The layout of a body that decodes to `len` bytes, which stand at `position` in the data. Of a windowed
/// block, it takes only the repeats.
pub(crate) fn outline(
    options: &DecodeOptions,
    (version, kind): (u8, Kind),
    body: &[u8],
    (position, len): (u64, usize),
    scratch: &mut Scratch,
) -> Result<Outline, ErrorKind> {
    let (narrator, mut out) = (Narrator::new(position), Scratch::new());
    if kind == Kind::Windowed {
        with_enough_memory(len, scratch, |mut arena| {
            narrator.restart();
            unpack_aloud(options, (version, body), len, &mut arena, Some(&narrator)).map(drop)
        })?;
    } else {
        let form = (Dialect { version, rounding: None }, kind);
        narrate(options, form, body, out.get(len)?, scratch, Some(&narrator)).0?;
    }
    Ok(narrator.finish(body.len()))
}

/// Fills `out` from the repeats of a windowed block, which may copy from the `past`.
pub(crate) fn decode_windowed(
    options: &DecodeOptions,
    (version, repeats): (u8, &[u8]),
    past: &Past,
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<(), ErrorKind> {
    with_enough_memory(out.len(), scratch, |mut arena| {
        let unpacked = unpack(options, (version, repeats), out.len(), &mut arena)?;
        Ok(unpacked.copy(options.kernels, Some(past), out)?)
    })
}

/// The part of that which needs no past, for a block of `len` bytes.
pub(crate) fn unpack<'a>(
    options: &DecodeOptions,
    repeats: (u8, &[u8]),
    len: usize,
    arena: &mut Arena<'a>,
) -> Result<Unpacked<'a>, ErrorKind> {
    unpack_aloud(options, repeats, len, arena, None)
}

fn unpack_aloud<'a>(
    options: &DecodeOptions,
    (version, repeats): (u8, &[u8]),
    len: usize,
    arena: &mut Arena<'a>,
    narrator: Option<&Narrator>,
) -> Result<Unpacked<'a>, ErrorKind> {
    let context = context(options, Dialect { version, rounding: None });
    context.budget.set(BUDGET * len);
    let mut reader = SectionReader::new(&context, Kind::Windowed, repeats)?;
    reader.narrator = narrator;
    Unpacked::read(reader, len, arena)
}

fn context(options: &DecodeOptions, Dialect { version, rounding }: Dialect) -> Context<'_> {
    let (work, budget) = Default::default();
    Context { options, version, rounding, work, budget, decode: decode_body }
}

fn narrate(
    options: &DecodeOptions,
    (dialect, kind): (Dialect, Kind),
    body: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
    narrator: Option<&Narrator>,
) -> (Result<(), ErrorKind>, usize) {
    let context = context(options, dialect);
    let result = with_enough_memory(out.len(), scratch, |arena| {
        context.budget.set(BUDGET * out.len());
        narrator.inspect(|narrator| narrator.restart());
        let mut reader = SectionReader::new(&context, kind, body)?;
        reader.narrator = narrator;
        decode_body(reader, out, arena)
    });
    (result, context.work.get())
}

/// Runs `read` for a block of `len` bytes, and again with more memory for as long as that runs short.
#[inline]
fn with_enough_memory(
    len: usize,
    scratch: &mut Scratch,
    mut read: impl FnMut(Arena) -> Result<(), ErrorKind>,
) -> Result<(), ErrorKind> {
    let usual_bytes = decode_arena_bytes(len.next_power_of_two());
    // A connection that only keeps itself alive reserves nothing.
    let mut arena_bytes = if len == 0 { 0 } else { usual_bytes };
    loop {
        let bytes = scratch.get(arena_bytes.max(scratch.len()))?;
        // Columns of short cells need more, and so may another encoder's forms. The budget ends this loop.
        arena_bytes = usual_bytes.max(2 * bytes.len());
        if let Ok(result) = Arena::run(bytes, &mut read) {
            return result;
        }
    }
}

fn decode_body(reader: SectionReader, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind> {
    let (Context { work, budget, .. }, len) = (reader.context, out.len());
    let (is_entropy_coded, budget_before) = (entropy::decodes(reader.kind), budget.get());
    let result = match reader.kind {
        Kind::Skippable => Ok(()),
        Kind::Stored if reader.fields.0.len() == len => {
            out.copy_from_slice(reader.fields.0);
            Ok(())
        }
        Kind::Stored => Err(Corruption::BodyLength.into()),
        _ => forms::visit(&mut BodyDecoder { reader: Some(reader), out, arena })
            .expect("every kind has a form"),
    };
    let has_begun = is_entropy_coded || budget.get() != budget_before;
    if result.as_ref().err().is_none_or(|fault| has_begun && is_found_late(fault)) {
        work.set(work.get() + len);
    }
    result
}

/// Whether a body shows this fault only once most of it is decoded.
fn is_found_late(fault: &ErrorKind) -> bool {
    use Corruption::{
        Cells, EscapeCount, LaneEnd, Literals, MatchLength, Offset, Palette, Route, Spelling, Words,
    };
    matches!(
        fault,
        ErrorKind::Corrupt(
            LaneEnd
                | EscapeCount
                | Offset
                | MatchLength
                | Literals
                | Palette
                | Route
                | Words
                | Spelling
                | Cells
        )
    )
}

struct BodyDecoder<'a, 'b, 'c> {
    reader: Option<SectionReader<'a>>,
    out: &'b mut [u8],
    arena: Arena<'c>,
}

impl Visitor for BodyDecoder<'_, '_, '_> {
    type Output = Result<(), ErrorKind>;

    fn form<F: Form>(&mut self) -> Option<Self::Output> {
        Some(F::read(
            self.reader.take_if(|reader| reader.kind == F::KIND)?,
            self.out,
            self.arena.lend(),
        ))
    }
}
