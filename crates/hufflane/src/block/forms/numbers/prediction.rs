//! Finding out, from a sample, what predicts each element best.
//!
//! The bit lengths of their residues pick among the models. The best is then judged by the entropy of its
//! residues' planes, which takes ten times as long.

use crate::block::analyze::analysis::Analysis;
use crate::block::analyze::lags::{self, Lags};
use crate::block::analyze::sampling::golden_places;
use crate::block::analyze::stats::{Histograms, section_bytes};
use crate::block::analyze::steps::{factor, steps};
use crate::block::effort::MOST_TRIAL_RUN_BYTES;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::Layout;
use crate::kernel::Differences;
use crate::sort;

/// Another sum must save 1%.
const WORTH_MORE_WORK: f32 = 0.99;

#[derive(Clone, Copy)]
pub(super) struct Prediction {
    pub layout: Layout,
    pub model: Differences,
    /// The estimated size.
    pub bytes: f32,
}

/// The best prediction for the section, if it beats the planes of the elements as they are.
pub(super) fn search(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Prediction> {
    /// The planes of a shorter section are not looked at as they are.
    const FEWEST_FOR_PLANES: usize = 2048;
    let structure = analysis.structure(writer)?;
    let (layout, stride) = (structure.layout, structure.stride());
    if writer.data.len() / layout.width <= stride {
        return None;
    }
    let lags = analysis.lags(writer).cloned();
    let starts = lags.as_ref().map_or(&[0][..], Lags::starts);
    let trial = Trial { writer, layout, starts };
    let is_short = !writer.is_block() && layout.width > 1 && writer.data.len() < FEWEST_FOR_PLANES;
    let is_only_form = writer.spec.needs_a_model() || is_short;

    let sloped = (structure.is_local || writer.shape.row_length.is_some())
        .then(|| trial.sloped(stride, structure.row_length()));
    let has_factor = match sloped {
        Some(sloped) => sloped.model.factor > 1,
        None => {
            layout.width > 1
                && has_small_steps(layout, writer.data)
                && factor(layout, writer.data, 0) > 1
        }
    };
    // Without a factor, distances from the middle gain only where the elements straddle a carry, as
    // small integers of either sign do.
    let is_small = || layout.width > 2 && has_small_steps(layout, writer.data);
    let level = (has_factor || !writer.is_block() || is_small()).then(|| trial.model([0, 0]));
    let level = level.filter(|level| {
        sloped.is_none_or(|sloped| trial.bits(level) < 1.3 * trial.bits(&sloped.model))
    });
    let best = smallest(level.map(|level| trial.run(level)).into_iter().chain(sloped))?;
    let is_clear = |analysis: &mut Analysis| {
        let histograms = analysis.stats(writer).histograms;
        let elements = (writer.data.len() / layout.width) as f32;
        histograms.is_some_and(|histograms| {
            8.0 * best.bytes
                < writer.effort.clear_gain
                    * histograms.element_bits(writer.kernels(), layout.width)
                    * elements
        })
    };
    let pays = is_only_form
        || writer.is_block() && is_clear(analysis)
        || best.bytes < trial.as_they_are() * writer.effort.worth_predicting;
    pays.then_some(best)
}

/// The smallest, where each must clearly beat those before it.
fn smallest(predictions: impl Iterator<Item = Prediction>) -> Option<Prediction> {
    predictions
        .reduce(|best, next| if next.bytes < best.bytes * WORTH_MORE_WORK { next } else { best })
}

/// Tries models on the sample.
struct Trial<'a> {
    writer: &'a SectionWriter<'a>,
    layout: Layout,
    starts: &'a [usize],
}

impl Trial<'_> {
    fn elements(&self) -> &[u8] {
        self.layout.elements(self.writer.data)
    }

    /// The best of first differences and what may be done after or in place of them.
    fn sloped(&self, stride: usize, row: Option<usize>) -> Prediction {
        let (writer, width, stride) = (self.writer, self.layout.width, self.confirmed(stride));
        let found = writer
            .effort
            .finds_rows
            .then(|| lags::row_length(writer.kernels(), self.elements(), width));
        // The first row has none above it, so with fewer than two others it would cost more than it saves.
        let count = self.elements().len() / width;
        let rows = [row, found.flatten()]
            .into_iter()
            .flatten()
            .filter(|&row| row != stride && row < count / 2);
        let twice = (stride <= count / 4).then_some([stride, stride]);
        let others =
            twice.into_iter().chain(rows.flat_map(|row| [[row, 0], [stride.min(count / 4), row]]));
        let first = self.model([stride, 0]);
        let models = others.map(|strides| {
            if strides[0] == stride {
                Differences { strides, ..first }
            } else {
                self.model(strides)
            }
        });
        if writer.effort.ranks_by_entropy {
            return smallest([first].into_iter().chain(models).map(|model| self.run(model)))
                .expect("there is the first");
        }
        let (mut best, mut best_bits) = (first, self.bits(&first) * WORTH_MORE_WORK);
        for model in models {
            let bits = self.bits(&model);
            if bits < best_bits {
                (best, best_bits) = (model, bits);
            }
        }
        // A steady rise lengthens each first difference, and yet costs a code nothing.
        let is_doubtful = best != first && self.drifts(stride);
        smallest(
            is_doubtful.then_some(first).into_iter().chain([best]).map(|model| self.run(model)),
        )
        .expect("there is the best")
    }

    /// The sample of lags holds few wide elements, and so can prefer a longer stride to 1 by chance.
    fn confirmed(&self, stride: usize) -> usize {
        /// Their mean length is then good to a tenth of a bit, and a needless stride costs half a bit.
        const SAMPLED: usize = 256;
        let bits = |stride: usize| -> u32 {
            let steps = steps(self.layout, self.writer.data, stride).take(SAMPLED);
            steps.map(|step| u64::BITS - step.leading_zeros()).sum()
        };
        if stride > 1 && self.layout.width == 8 && bits(1) < bits(stride) { 1 } else { stride }
    }

    /// Whether the elements rise or fall nearly all the time, as a clock does.
    fn drifts(&self, stride: usize) -> bool {
        const SAMPLED: usize = 16;
        let (layout, elements) = (self.layout, self.elements());
        let signs =
            golden_places(elements.len() / layout.width - stride).take(SAMPLED).map(|index| {
                let step =
                    layout.get(elements, index + stride).wrapping_sub(layout.get(elements, index));
                layout.signed(step).signum()
            });
        let (sum, moves) =
            signs.fold((0, 0), |(sum, moves), sign| (sum + sign, moves + sign.abs()));
        4 * sum.abs() > 3 * moves
    }

    fn model(&self, strides: [usize; 2]) -> Differences {
        let (layout, data) = (self.layout, self.elements());
        let base = if strides[0] == 0 { middle(layout, data) } else { layout.get(data, 0) };
        Differences {
            width: layout.width,
            strides,
            base,
            factor: factor(layout, self.writer.data, strides[0]),
        }
    }

    fn run_bytes(&self) -> usize {
        self.writer.effort.trial_run_bytes.min(self.elements().len() / self.starts.len()) & !7
    }

    /// Calls `visit` with what `fill` makes of the elements from each start of the sample.
    fn for_each_run(&self, fill: impl Fn(usize, &mut [u8]), mut visit: impl FnMut(&[u8])) {
        let (len, mut buffer) = (self.elements().len(), [0; MOST_TRIAL_RUN_BYTES]);
        let run = &mut buffer[..self.run_bytes()];
        for &start in self.starts {
            fill(start.min((len - run.len()) & !7), run);
            visit(run);
        }
    }

    /// The bit lengths of the sample's residues.
    fn bits(&self, model: &Differences) -> f32 {
        let (kernels, mut bits) = (self.writer.kernels(), 0);
        self.for_each_run(
            |start, run| kernels.residues(model, self.elements(), start, run),
            |run| bits += kernels.residue_bits(model.width, run),
        );
        let (len, sampled) =
            (self.elements().len() as f32, (self.starts.len() * self.run_bytes()) as f32);
        bits as f32 + 8.0 * opening_bytes(model) * sampled / len
    }

    fn run(&self, model: Differences) -> Prediction {
        let bytes = self.estimate(|start, run| {
            self.writer.kernels().residues(&model, self.elements(), start, run)
        });
        Prediction { layout: self.layout, model, bytes: bytes + opening_bytes(&model) }
    }

    fn as_they_are(&self) -> f32 {
        self.estimate(|start, run| run.copy_from_slice(&self.elements()[start..][..run.len()]))
    }

    /// The size of the planes of what `fill` makes of the elements from each start of the sample.
    #[inline(never)]
    fn estimate(&self, fill: impl Fn(usize, &mut [u8])) -> f32 {
        let (width, mut histograms) = (self.layout.width, Histograms::EMPTY);
        self.for_each_run(fill, |run| histograms.add(run, self.writer.ahead));
        let plane_bytes = |plane: usize| -> f32 {
            section_bytes(
                histograms.plane(self.writer.kernels(), width, plane),
                self.elements().len() / width,
                true,
            )
        };
        (0..width).map(plane_bytes).sum()
    }
}

/// About what the first elements take, which have none before them and which the sample leaves out.
fn opening_bytes(model: &Differences) -> f32 {
    (model.strides[0] * model.width + model.strides[1] / 2) as f32
}

/// The median of nine elements, which a few outliers do not move.
fn middle(layout: Layout, elements: &[u8]) -> u64 {
    let mut few = [0; 9];
    for (value, index) in few.iter_mut().zip(golden_places(elements.len() / layout.width)) {
        *value = layout.get(elements, index);
    }
    sort::by_key(&mut few, |&bits| layout.signed(bits));
    few[few.len() / 2]
}

/// Whether elements use well under their width, as integers do and floats of either sign do not.
fn has_small_steps(layout: Layout, data: &[u8]) -> bool {
    // Each step of such floats passes by chance one time in two at most, and twelve seldom do.
    steps(layout, data, 0).take(12).all(|step| step >> (8 * layout.width - 3) == 0)
}
