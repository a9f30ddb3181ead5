//! What a level can do with its chunk: ask for estimates, and write passes, of which the smallest is kept.

use super::chunk::Chunk;
use super::passes::Pass;
use crate::arena::Arena;
use crate::block::Contest;
use crate::kind::{Kind, Kinds};

pub(super) struct Candidates<'a> {
    chunk: Chunk<'a>,
    /// Each entry is labelled with the kinds of its blocks.
    contest: Contest<'a, Kinds>,
    arena: Arena<'a>,
}

/// The length of a piece, and the least that a pass could make of it.
pub(super) struct LowerBound {
    pub len: f32,
    pub least_bytes: f32,
}

impl<'a> Candidates<'a> {
    pub fn new(chunk: Chunk<'a>, output: &'a mut [u8], arena: Arena<'a>) -> Self {
        Self { chunk, contest: Contest::new(output), arena }
    }

    /// Writes a pass, unless the options forbid all of its forms.
    pub fn write(&mut self, pass: &Pass) {
        let Self { chunk, contest, arena } = self;
        if chunk.options.block_forms().within(pass.effort.block_forms).is_empty() {
            return;
        }
        let write = |output: &mut [u8], arena: Arena| chunk.write(pass, output, arena);
        // Which form fits first depends on the room, and a pass must write the same in every level.
        match pass.effort.compares_all_forms {
            true => contest.enter(arena.lend(), write),
            false => contest.enter_as_first(arena.lend(), write),
        };
    }

    /// Writes one block that starts a chain from the dictionary. Returns whether that is the best so far.
    pub fn write_linked(&mut self) -> bool {
        self.contest.enter(self.arena.lend(), |output, arena| self.chunk.write_alone(output, arena))
    }

    pub fn allows(&self, kind: Kind) -> bool {
        self.chunk.options.block_forms().has(kind)
    }

    /// The share of the chunk that a pass is likely to take as one block. It is 1 if no form of it applies.
    pub fn likely_share(&self, pass: &Pass) -> f32 {
        self.chunk.request(&pass.effort).estimate().likely / self.chunk.data.len().max(1) as f32
    }

    /// For each piece in turn. Each is worked out only when it is asked for.
    pub fn lower_bounds(&self, pass: &'static Pass) -> impl Iterator<Item = LowerBound> + use<'a> {
        let chunk = self.chunk;
        chunk.pieces().map(move |bytes| LowerBound {
            len: bytes.len() as f32,
            least_bytes: chunk.part(bytes).request(&pass.effort).estimate().least,
        })
    }

    /// Whether pieces with these bounds could together be smaller than the best so far.
    pub fn could_lose_to(&self, mut bounds: impl Iterator<Item = LowerBound>) -> bool {
        let mut sum = 0.0;
        self.best_len().is_none_or(|best| {
            bounds.all(|bound| {
                sum += bound.least_bytes;
                sum < best as f32
            })
        })
    }

    pub fn best_len(&self) -> Option<usize> {
        self.contest.winner().map(|(len, _)| len)
    }

    /// The share of the chunk that the best so far takes.
    pub fn best_share(&self) -> f32 {
        self.contest.winning_len() as f32 / self.chunk.data.len().max(1) as f32
    }

    pub fn best_kinds(&self) -> Kinds {
        self.contest.winner().map_or(Kinds::NONE, |(_, kinds)| kinds)
    }
}
