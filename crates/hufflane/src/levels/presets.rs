//! What each level does. Nothing else in any crate asks which level runs.
//!
//! A level is a function that writes a chunk in one pass or several, of which the smallest is kept. To add
//! one, write its function, and give it a row in [`EncodeOptions::preset`].

use super::candidates::Candidates;
use super::passes::{COLUMNS, GREEDY, LAZY, NESTED, Pass, QUICK, THOROUGH};
use crate::kind::{Kind, Kinds};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::{Lazy, Parser};
use crate::{EncodeOptions, Level};

fn fast(chunk: &mut Candidates) {
    chunk.write(&QUICK);
}

/// Repeats or the forms of `fast`, whichever is smaller. The likely winner goes first, so that the other
/// can mostly be left out.
fn balanced(chunk: &mut Candidates) {
    let repeats = chunk.likely_share(&GREEDY);
    let mut bounds = chunk.lower_bounds(&QUICK).peekable();
    let is_clear = repeats < 1.0
        && bounds.peek().is_some_and(|first| repeats * first.len <= first.least_bytes);
    if is_clear {
        chunk.write(&GREEDY);
    }
    if chunk.could_lose_to(bounds) {
        chunk.write(&QUICK);
    }
    if !is_clear && repeats < chunk.best_share().min(1.0) {
        chunk.write(&GREEDY);
    }
}

/// It has the passes of the other levels, and so is never larger.
fn best(chunk: &mut Candidates) {
    /// The later passes seldom take a fifth off the first two.
    const SETTLED_BY_COLUMNS: f32 = 0.8;
    /// Where repeats take less than this share of the quick pass, thoroughness cannot make up for them.
    const SETTLED_BY_REPEATS: f32 = 0.64;
    /// These can gain any amount from rows, or from repeats in their planes. Little else can.
    const NUMBERS: Kinds = Kinds::of(&[Kind::Numbers, Kind::Decimals, Kind::Escape]);

    chunk.write(&QUICK);
    let (quick, has_numbers) = (chunk.best_share(), !chunk.best_kinds().within(NUMBERS).is_empty());
    let has_repeats = chunk.likely_share(&GREEDY) < 1.0;
    if has_repeats {
        chunk.write(&GREEDY);
    }
    let as_balanced = chunk.best_share();
    chunk.write(&COLUMNS);
    if chunk.best_share() < SETTLED_BY_COLUMNS * as_balanced {
        return;
    }
    if has_repeats {
        chunk.write(&LAZY);
    }
    if has_numbers || chunk.best_share() > SETTLED_BY_REPEATS * quick {
        chunk.write(&THOROUGH);
        if chunk.allows(Kind::Repeats) {
            chunk.write(&NESTED);
        }
    }
}

pub(crate) struct Preset {
    pub(super) encode: fn(&mut Candidates),
    /// All that `encode` may write, from which its working memory follows.
    pub(super) passes: &'static [&'static Pass],
    /// Whether it searches all data for repeats, and so wants long blocks, and a history across flushes.
    searches: bool,
    /// For the blocks that a flush cuts short.
    pub link_parser: Parser,
    /// When the passes have lost to a linked block, they sit out so many times its length.
    pub link_patience: usize,
    relative_cost: usize,
}

/// Looking past matches of up to 32 bytes would save 3% of the bytes, and take 9% longer.
const LINK_SETTINGS: Lazy = Lazy { nice_len: 8, inserted: 2, patience_log: 5 };

static FAST: Preset =
    Preset { encode: fast, passes: &[&QUICK], searches: false, relative_cost: 1, ..BALANCED };

static BALANCED: Preset = Preset {
    encode: balanced,
    passes: &[&QUICK, &GREEDY],
    searches: true,
    // From 2 KiB, a lazy parse would take longer than all that a flush costs.
    link_parser: Parser::Lazy { settings: LINK_SETTINGS, most_bytes: 2 << 10 },
    link_patience: 32,
    relative_cost: 8,
};

static BEST: Preset = Preset {
    encode: best,
    passes: &[&QUICK, &GREEDY, &COLUMNS, &LAZY, &THOROUGH, &NESTED],
    searches: true,
    link_parser: Parser::Lazy {
        settings: Lazy { nice_len: 32, ..LINK_SETTINGS },
        most_bytes: usize::MAX,
    },
    link_patience: 0,
    relative_cost: 256,
};

impl EncodeOptions {
    pub(crate) fn preset(&self) -> &'static Preset {
        match self.chosen_level() {
            // A history is of use only to a search for repeats.
            Level::Fast if self.chosen_history() == Some(true) => &BALANCED,
            Level::Fast => &FAST,
            Level::Balanced => &BALANCED,
            Level::Best => &BEST,
        }
    }

    /// Roughly how many times as long as at `Fast` a byte can take to encode, for sharing out a thread's time.
    pub fn relative_cost(&self) -> usize {
        let linked = self.usable_dictionary().map_or(0, |_| BALANCED.relative_cost);
        self.preset().relative_cost.max(linked)
    }

    fn searches(&self) -> bool {
        self.preset().searches && self.block_forms().has(Kind::Repeats)
    }

    /// Whether the blocks that a flush cuts short join a chain.
    pub(crate) fn keeps_history(&self) -> bool {
        self.chosen_history().unwrap_or_else(|| self.searches()) && self.has_chains()
    }

    /// How many bytes are encoded at a time. Each block starts with nothing to repeat, so a search wants few.
    pub(crate) fn chunk_bytes(&self) -> usize {
        if self.searches() {
            self.block_size.unwrap_or(MAX_BLOCK_BYTES)
        } else {
            self.piece_bytes()
        }
    }
}
