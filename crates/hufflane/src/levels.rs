//! The levels, as one table. Nothing else in the encoder asks for the level.
//!
//! The encoder takes its input a *chunk* at a time. A level lists *passes*, each of which is a way to
//! write the whole chunk, and the smallest that was written is kept. Repeats want long blocks and the
//! other forms short ones, so a pass says how it cuts the chunk, and with what effort it writes each block.

use crate::arena::Memory;
use crate::block::{Effort, Matcher, Rivals, Screens};
use crate::chain::Care;
use crate::kind::{Kind, Kinds};
use crate::limits::MAX_BLOCK_BYTES;
use crate::table::Fit;
use crate::{EncodeOptions, Level};

/// A block without repeats. With its words and its output, it fits in a core's L2 cache.
pub(crate) const PIECE_BYTES: usize = 128 << 10;
/// Each block starts with nothing to repeat, so the fewer the better.
const WHOLE_BYTES: usize = MAX_BLOCK_BYTES;

const fn passes(level: Level) -> &'static [Pass] {
    use Cut::{Pieces, Split, Whole};
    use When::{Always, Found, Judged, Open, Possible};
    match level {
        Level::Fast => const { &[Pass::new(&QUICK, Pieces, Always)] },
        Level::Balanced => {
            const { &[Pass::new(&GREEDY, Whole, Judged), Pass::new(&QUICK, Pieces, Possible)] }
        }
        // It has the passes of the other levels, and so is never larger.
        Level::Best => {
            const {
                &[
                    Pass::new(&QUICK, Pieces, Always),
                    Pass::new(&GREEDY, Whole, Found),
                    // The thorough search seldom takes a fifth off the quick one.
                    Pass { settles: 0.8, ..Pass::new(&COLUMNS, Whole, Always) },
                    Pass::new(&LAZY, Whole, Found),
                    Pass::new(&THOROUGH, Split, Open),
                    Pass::new(&EXHAUSTIVE, Whole, Open),
                ]
            }
        }
    }
}

/// How a level writes the blocks that a flush cuts short, if they keep their history.
const fn chains(level: Level) -> Chaining {
    match level {
        // From 2 KiB, the careful search would take longer than all that a flush costs.
        Level::Fast | Level::Balanced => {
            Chaining { care: Care { most_bytes: 2 << 10, ..Care::ANY_LENGTH }, patience: 32 }
        }
        Level::Best => Chaining { care: Care { long_enough: 32, ..Care::ANY_LENGTH }, patience: 0 },
    }
}

impl Level {
    /// Roughly how many times as long as at `Fast` a byte can take to encode, for sharing out a thread's time.
    pub fn relative_cost(self) -> usize {
        match self {
            Self::Fast => 1,
            Self::Balanced => 8,
            Self::Best => 256,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Chaining {
    pub care: Care,
    /// When the level's passes have lost to a linked block, they sit out so many times its length.
    pub patience: usize,
}

const REPEATS: Kinds = Kinds::of(&[Kind::Repeats]);
const TEXT: Kinds = Kinds::of(&[Kind::Columns]);

/// The first form that a sample speaks for, but not repeats.
pub(crate) const QUICK: Effort = Effort {
    block_forms: Kinds::ALL.without(REPEATS).without(TEXT),
    section_forms: Kinds::ALL.without(REPEATS),
    // Counting is slower than coding, and a code from so few bytes is only 0.2% longer. A long block
    // often makes do with half of them.
    block_sample_bytes: 8192,
    counts_sections_whole: false,
    rivals: Rivals::Plain,
    screens: Screens::FOR_SPEED,
    fit: Fit::Quick,
    matcher: Matcher::Greedy,
    plane_matcher: Matcher::Greedy,
};

/// Repeats alone. Of the counts, the search needs only a rough price for a literal.
const GREEDY: Effort = Effort { block_forms: REPEATS, block_sample_bytes: 512, ..QUICK };

/// Every form that has a chance, but not repeats.
const THOROUGH: Effort = Effort {
    counts_sections_whole: true,
    rivals: Rivals::All,
    screens: Screens::FOR_SIZE,
    fit: Fit::Close,
    matcher: Matcher::Lazy,
    plane_matcher: Matcher::Lazy,
    ..QUICK
};

const LAZY: Effort = Effort { block_forms: REPEATS, block_sample_bytes: 512, ..THOROUGH };

/// Also looks for repeats inside planes.
const EXHAUSTIVE: Effort = Effort { section_forms: Kinds::ALL, ..THOROUGH };

/// Columns alone. They have no rows, and a thorough search of their indexes gains only 0.3%.
const COLUMNS: Effort = Effort {
    block_forms: TEXT,
    plane_matcher: Matcher::Greedy,
    screens: Screens { finds_rows: false, ..Screens::FOR_SIZE },
    ..EXHAUSTIVE
};

pub(crate) struct Pass {
    pub effort: &'static Effort,
    pub cut: Cut,
    pub when: When,
    /// If it takes less than this share of what the passes before it did, those after it are left out.
    pub settles: f32,
    /// What the forms need for one block.
    pub memory: Memory,
}

/// The blocks that a pass makes of a chunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    /// One, for the sake of repeats. Such a pass is left out where the options forbid those.
    Whole,
    /// One for each piece.
    Pieces,
    /// For each piece, the smallest of a quick block, one block, and several that are cut where the
    /// statistics change.
    Split,
}

/// Whether a pass is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    /// If a probe finds any repeats.
    Found,
    /// If the repeats that it finds are likely to win. Unless that is clear, the other passes go first.
    Judged,
    /// Unless it cannot be smaller than what has been written.
    Possible,
    /// Unless repeats have settled the matter.
    Open,
}

impl Pass {
    const fn new(effort: &'static Effort, cut: Cut, when: When) -> Self {
        Self { effort, cut, when, settles: 0.0, memory: effort.memory() }
    }
}

impl EncodeOptions {
    pub(crate) fn passes(&self) -> impl Iterator<Item = &'static Pass> + Clone + use<> {
        let has_repeats = self.block_forms().has(Kind::Repeats);
        passes(self.level).iter().filter(move |pass| has_repeats || pass.cut != Cut::Whole)
    }

    pub(crate) fn chaining(&self) -> Option<Chaining> {
        let has_history = self.chosen_history().unwrap_or_else(|| self.looks_for_repeats());
        (has_history && self.has_chains()).then(|| chains(self.level))
    }

    fn looks_for_repeats(&self) -> bool {
        self.passes().any(|pass| pass.cut == Cut::Whole)
    }

    /// How many bytes are encoded at a time.
    pub(crate) fn chunk_bytes(&self) -> usize {
        self.block_size
            .unwrap_or_else(|| if self.looks_for_repeats() { WHOLE_BYTES } else { PIECE_BYTES })
    }

    pub(crate) fn piece_bytes(&self) -> usize {
        self.block_size.unwrap_or(PIECE_BYTES)
    }
}
