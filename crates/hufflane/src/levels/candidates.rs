//! What a level can do with its chunk: ask for estimates, and write passes, of which the smallest is kept.

use super::chunk::Chunk;
use super::passes::{GREEDY, Pass};
use crate::arena::Arena;
use crate::block::Contest;
use crate::kind::{Kind, Kinds};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz;

pub(super) struct Candidates<'a> {
    chunk: Chunk<'a>,
    contest: Contest<'a, Kinds>,
    /// The kinds of the blocks of each entry that has led the contest.
    kinds: Kinds,
    arena: Arena<'a>,
}

/// A piece, and the least that a pass could make of it.
pub(super) struct LowerBound<'a> {
    pub piece: &'a [u8],
    pub least_bytes: f32,
}

impl<'a> Candidates<'a> {
    pub fn new(chunk: Chunk<'a>, output: &'a mut [u8], arena: Arena<'a>) -> Self {
        Self { chunk, contest: Contest::new(output), kinds: Kinds::NONE, arena }
    }

    /// Writes a pass, unless the options forbid all of its forms.
    pub fn write(&mut self, pass: &Pass) {
        let Self { chunk, contest, arena, .. } = self;
        if chunk.options.block_forms().within(pass.effort.block_forms).is_empty() {
            return;
        }
        let write = |output: &mut [u8], arena: Arena| chunk.write(pass, output, arena);
        // Which form fits first depends on the room, and a pass must write the same in every level.
        match pass.effort.compares_all_forms {
            true => contest.enter(arena.lend(), write),
            false => contest.enter_as_first(arena.lend(), write),
        };
        self.note_kinds();
    }

    /// Like [`write`](Self::write) after the `first` pass, but in its place, so that no room is needed for both.
    /// The first is written again if it was smaller.
    pub fn write_over(&mut self, first: &Pass, pass: &Pass) {
        let first_len = self.contest.winning_len();
        // A linked block cannot be written again, but where there is one there is room.
        if self.contest.winner().is_some_and(|(_, kinds)| kinds.has(Kind::Linked)) {
            return self.write(pass);
        }
        for pass in [pass, first] {
            self.contest.forget_winner();
            self.write(pass);
            if self.best_len().is_some_and(|len| len <= first_len) {
                break;
            }
        }
    }

    /// Lets `level` write each piece as a chunk of its own.
    pub fn write_pieces(&mut self, level: fn(&mut Candidates)) {
        let chunk = self.chunk;
        self.contest.enter_as_first(self.arena.lend(), |output, mut arena| {
            chunk.write_parts(chunk.pieces(), output, |piece, _, output| {
                let mut candidates =
                    Candidates::new(piece, output.get_mut(..piece.stored_len())?, arena.lend());
                level(&mut candidates);
                Some((candidates.best_len()?, candidates.kinds))
            })
        });
        self.note_kinds();
    }

    fn note_kinds(&mut self) {
        self.kinds = self.kinds.with(self.contest.winner().map_or(Kinds::NONE, |(_, kinds)| kinds));
    }

    /// The size of a pass over that of its `rival`, on a sixteenth of the longest chunk. `None` if this
    /// chunk is too short for that to be cheap, or either pass does not apply there.
    pub fn trial(&mut self, pass: &Pass, rival: &Pass) -> Option<f32> {
        const BYTES: usize = MAX_BLOCK_BYTES / 16;
        let middle = Some(self.chunk.data.len() / 2).filter(|&middle| middle >= 4 * BYTES)?;
        let part = self.chunk.part(middle..middle + BYTES);
        let mut size = |pass: &Pass| -> Option<f32> {
            let mut arena = self.arena.lend();
            let output = arena.take(part.stored_len()).ok()?;
            Some(part.write(pass, output, arena)?.0 as f32)
        };
        Some(size(pass)? / size(rival)?)
    }

    pub fn is_mostly_long_copies(&self) -> bool {
        lz::is_mostly_long_copies(self.chunk.data, self.best_share())
    }

    pub fn has_lead(&self) -> bool {
        self.chunk.place.lead.is_some()
    }

    /// Lets `level` write the chunk as if nothing stood before it.
    pub fn write_without_lead(&mut self, level: fn(&mut Candidates)) {
        let lead = self.chunk.place.lead.take();
        level(self);
        self.chunk.place.lead = lead;
    }

    /// Writes repeats that stay within the chunk, if a windowed block without far matches has led the contest.
    pub fn write_without_lead_unless_far(&mut self) {
        if self.chunk.place.lead.take().is_some_and(|lead| lead.far.len() == 0)
            && self.kinds.has(Kind::Repeats)
        {
            self.write(&GREEDY);
        }
    }

    /// The share of the chunk that its far matches cover.
    pub fn far_share(&self) -> f32 {
        let covered = self.chunk.place.lead.map_or(0, |lead| lead.far.covered_bytes());
        covered as f32 / self.chunk.data.len().max(1) as f32
    }

    /// Writes blocks that each start a chain from the dictionary. Returns whether those are the best so far.
    pub fn write_linked(&mut self) -> bool {
        self.contest
            .enter(self.arena.lend(), |output, arena| self.chunk.write_linked(output, arena))
    }

    pub fn allows(&self, kind: Kind) -> bool {
        self.chunk.options.block_forms().has(kind)
    }

    /// The share of the chunk that a pass is likely to take as one block. It is 1 if no form of it applies.
    pub fn likely_share(&self, pass: &Pass) -> f32 {
        self.chunk.request(&pass.effort).estimate().likely / self.chunk.data.len().max(1) as f32
    }

    /// For each piece in turn. Each is worked out only when it is asked for.
    pub fn lower_bounds(
        &self,
        pass: &'static Pass,
    ) -> impl Iterator<Item = LowerBound<'a>> + use<'a> {
        let chunk = self.chunk;
        let pieces = chunk.pieces().map(move |bytes| chunk.part(bytes));
        pieces.map(|piece| LowerBound {
            piece: piece.data,
            least_bytes: piece.request(&pass.effort).estimate().least,
        })
    }

    /// Whether pieces with these bounds could together be smaller than the best so far. One of long copies could take next to nothing.
    pub fn could_lose_to(&self, mut bounds: impl Iterator<Item = LowerBound<'a>>) -> bool {
        /// The best has found those copies too, if it takes less.
        const FOUND_COPIES: f32 = 1.0 / 16.0;
        let (mut sum, heeds_copies) = (0.0, self.best_share() > FOUND_COPIES);
        self.best_len().is_none_or(|best| {
            bounds.all(|bound| {
                sum += if heeds_copies
                    && lz::is_mostly_long_copies(
                        bound.piece,
                        bound.least_bytes / bound.piece.len() as f32,
                    ) {
                    0.0
                } else {
                    bound.least_bytes
                };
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

    /// Whether all the blocks of the best so far have this kind.
    pub fn is_led_by(&self, kind: Kind) -> bool {
        self.contest.winner().is_some_and(|(_, kinds)| kinds == Kinds::of(&[kind]))
    }

    pub fn kinds(&self) -> Kinds {
        self.kinds
    }
}
