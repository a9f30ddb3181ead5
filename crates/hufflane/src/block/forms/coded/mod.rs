//! A code of the body's own: lengths and the lanes that carry the bytes, or a tree and its tiles.

mod lanes;
mod shared;
mod tiles;

pub(super) use shared::Shared;

use super::form::SAMPLING_ERROR;
use super::prelude::*;
use crate::block::analyze::sampling::add_counts;
use crate::code::{CodeLengths, Counts, Tree};
use crate::kernel::LINE_BYTES;
use crate::table::{Fitted, Ranking};

/// From format 4, a body that starts with this byte has a tree. No table of lengths can.
const TREE_MARK: u8 = 0xF0;
const TREES_SINCE: u8 = 4;
/// For fewer bytes, choosing the leaves and starting their loops take longer than a tree saves.
const FEWEST_IN_A_TREE: usize = 4096;
/// A tree that comes out longer than this, against its estimate, has met bytes that its sample did not show.
const MOST_OVER_A_SAMPLE: f32 = 1.0 + SAMPLING_ERROR;

/// So few more long codes cost less than the search for the bytes that a sample missed.
const MISSING_NOT_WORTH_A_SEARCH: u16 = 24;
/// The missing values are counted again after so many bytes. Each restart costs as much as 3 KiB do.
const STRETCH_BYTES: usize = 32 << 10;

pub(super) struct Coded {
    /// Of one line in every `stride`.
    counts: Counts,
    stride: usize,
    distinct: u32,
    bytes: f32,
}

impl Coded {
    /// The counts from which a code is built, which are of one line in so many.
    fn sample(&self, writer: &SectionWriter) -> (Counts, usize) {
        /// With fewer values, as in text, the other half of the sample saves only about 0.2%.
        const MANY_VALUES: u32 = 112;
        let (mut counts, mut stride) = (self.counts, self.stride);
        if stride > 1 && self.distinct >= MANY_VALUES && writer.chooses_from_half() {
            add_counts(writer, &writer.data[stride / 2 * LINE_BYTES..], stride, &mut counts);
            stride /= 2;
        }
        (counts, stride)
    }

    /// A tree for those counts, unless lanes are better.
    fn tree(&self, writer: &SectionWriter, counts: &Counts, stride: usize) -> Option<Fitted> {
        /// If a fork were worth more, bytes that are nearly noise would be left raw.
        const MOST_FORK_BITS: f32 = 0.11;
        let (kernels, effort, len) = (writer.kernels(), writer.effort, writer.data.len());
        if writer.options.version() < TREES_SINCE || len < FEWEST_IN_A_TREE {
            return None;
        }
        let ranking = Ranking::of(kernels, counts);
        let fork_bits = (effort.price_of_forks * 8.0 * self.bytes / len as f32).min(MOST_FORK_BITS);
        let fitted = Fitted::new(kernels, &ranking, (len, stride > 1), effort.fit, fork_bits)?;
        let is_allowed = |in_lanes: f32| fitted.bytes <= effort.tree_allowance * in_lanes;
        // Where there is an allowance, the plan's estimate is near enough, and spares building the lanes' code.
        let is_clear = ranking.len < 2 || effort.tree_allowance > 1.0 && is_allowed(self.bytes);
        // A tree may give up the last few percent that lanes would still save.
        let pays = fitted.bytes < effort.worth_coding * len as f32;
        (pays && (is_clear || is_allowed(lanes::estimate_bytes(writer, &ranking))))
            .then_some(fitted)
    }

    /// Turns the counts of a sample into weights that give every byte of the section a code.
    fn weights(writer: &SectionWriter, counts: &Counts, stride: usize) -> Counts {
        let mut present = counts.map(|count| count != 0);
        for stretch in writer.data.chunks(STRETCH_BYTES) {
            if present.iter().map(|&seen| u16::from(!seen)).sum::<u16>()
                <= MISSING_NOT_WORTH_A_SEARCH
            {
                present.fill(true);
                break;
            }
            writer.kernels().mark_present(stretch, &mut present);
        }
        core::array::from_fn(|byte| (counts[byte] * stride as u32).max(present[byte].into()))
    }
}

impl Form for Coded {
    const KIND: Kind = Kind::Coded;
    const WRITING: Needs = Needs::holding(lanes::WRITING.held.or(tiles::WRITING));
    const READING: Needs = Needs::holding(tiles::READING);

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let (stats, worth) = (analysis.stats(writer), writer.effort.worth_coding);
        let pays = writer.data.len() > 1 && stats.plain_bytes < worth * writer.data.len() as f32;
        pays.then_some(Self {
            counts: *stats.counts,
            stride: stats.counts_stride,
            distinct: stats.tally.distinct,
            bytes: stats.plain_bytes,
        })
    }

    fn estimate(&self, _: &SectionWriter) -> Estimate {
        Estimate::about(self.bytes)
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        if self.bytes >= body.spare().len() as f32 {
            return None;
        }
        let (counts, stride) = self.sample(writer);
        if let Some(Fitted { tree, bytes }) = self.tree(writer, &counts, stride) {
            // A byte that the sample missed costs a tree far more than it does lanes, so those get a turn if there were many.
            let (room, is_exact) = (body.spare(), stride == 1);
            let most = if is_exact {
                room.len()
            } else {
                room.len().min((MOST_OVER_A_SAMPLE * bytes) as usize)
            };
            let mut trial = Body::new(&mut room[..most]);
            let written = trial
                .bytes(&[TREE_MARK])
                .and_then(|()| tree.write(&mut trial))
                .and_then(|()| tiles::write(writer, &tree, &mut trial, arena.lend()));
            if written.is_some() || is_exact {
                let len = written.map(|()| trial.len())?;
                return body.claim(len).map(drop);
            }
        }
        let weights = if stride == 1 { &counts } else { &Self::weights(writer, &counts, stride) };
        let lengths = CodeLengths::for_counts(writer.kernels(), weights, writer.effort.fit);
        lengths.write(body)?;
        lanes::write(
            writer,
            &writer.kernels().encode_table(&lengths),
            lanes::count(writer),
            body,
            arena,
        )
    }

    fn read(mut reader: SectionReader, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind> {
        if let ([TREE_MARK, rest @ ..], TREES_SINCE..) = (reader.fields.0, reader.context.version) {
            reader.fields.0 = rest;
            let tree = Tree::read(&mut reader.fields)?;
            return tiles::read(reader, &tree, out, arena);
        }
        let kernels = reader.kernels();
        let table = kernels.decode_table(&CodeLengths::read(kernels, &mut reader.fields)?);
        Ok(lanes::read(kernels, &table, reader.fields, out)?)
    }
}
