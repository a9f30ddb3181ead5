//! What each level does. Nothing else in any crate asks which level runs.
//!
//! A level is a function that writes a chunk in one pass or several, of which the smallest is kept. To add
//! one, write its function, and give it a row in [`EncodeOptions::preset`].

use super::candidates::Candidates;
use super::passes::{
    Blocking, COLUMNS, GREEDY, LAZY, NESTED, PLAIN, PRICED, PRICED_COLUMNS, PRICED_NESTED, Pass,
    QUICK, THOROUGH,
};
use crate::kind::{Kind, Kinds};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::{Lazy, LinkParser, Parser, StoredLead};
use crate::{EncodeOptions, Level};

/// The first form that fits. Repeats are searched for only where a probe shows that they are long and many.
fn fast(piece: &mut Candidates) {
    /// The search takes several times as long as the other forms.
    const WORTH_A_SEARCH: f32 = 0.75;
    /// Below this share a search is short, and the probe often overprices it by more than that.
    const CHEAP_SEARCH: f32 = 0.1;
    piece.write(&QUICK);
    if piece.allows(Kind::Repeats)
        && !piece.kinds().has(Kind::Run)
        && piece.is_mostly_long_copies()
        && piece.likely_share(&GREEDY) < CHEAP_SEARCH.max(WORTH_A_SEARCH * piece.best_share())
    {
        piece.write_over(&QUICK, &GREEDY);
    }
}

/// Repeats or the forms of `fast`, whichever is smaller. The likely winner goes first, so that the other
/// can mostly be left out.
fn balanced(chunk: &mut Candidates) {
    if is_settled_by_far_matches(chunk, &GREEDY) {
        return;
    }
    let repeats = chunk.likely_share(&GREEDY);
    let mut bounds = chunk.lower_bounds(&QUICK).peekable();
    let is_clear = repeats < 1.0
        && bounds
            .peek()
            .is_some_and(|first| repeats * first.piece.len() as f32 <= first.least_bytes);
    if is_clear {
        chunk.write(&GREEDY);
    }
    if chunk.could_lose_to(bounds) {
        if repeats < 1.0 { chunk.write_pieces(fast) } else { chunk.write(&QUICK) }
    }
    // The probe overprices long copies, and the short, dense matches that a palette's values make.
    let is_sure = !chunk.kinds().within(Kinds::of(&[Kind::Repeats, Kind::Palette])).is_empty();
    if !is_clear && repeats < 1.0 && (is_sure || repeats < chunk.best_share()) {
        chunk.write(&GREEDY);
    }
}

/// Without a window it has the passes of the lower levels, and so is never larger.
fn best(chunk: &mut Candidates) {
    /// The later passes seldom take a fifth off the first two.
    const SETTLED_BY_COLUMNS: f32 = 0.8;
    /// Below this share the repeats are long, and columns take longer than all the other passes together.
    const LONG_REPEATS: f32 = 0.1;
    /// On a part, the tables of columns that win in the end can make them nearly so much larger than repeats.
    const HOPELESS: f32 = 1.35;
    /// Where repeats take less than this share of the quick pass, thoroughness cannot make up for them.
    const SETTLED_BY_REPEATS: f32 = 0.64;
    /// These can gain any amount from rows, or from repeats in their planes. Little else can.
    const NUMBERS: Kinds = Kinds::OF_ELEMENTS;
    /// Where they save less on a plain code, the data is something else that passed for numbers.
    const WORTH_AS_NUMBERS: f32 = 0.9;
    /// Repeats gain more than numbers from the rest of the chunk, so on a part numbers must be ahead.
    const PROMISING: f32 = 0.95;
    /// From this share of far matches, both parsers are quick, and either can win.
    const MOSTLY_FAR: f32 = 0.75;

    if is_settled_by_far_matches(chunk, &GREEDY) {
        return chunk.write(&LAZY);
    }
    chunk.write_pieces(fast);
    let quick = chunk.best_share();
    let has_numbers = !chunk.kinds().within(NUMBERS).is_empty()
        && quick < WORTH_AS_NUMBERS * chunk.likely_share(&PLAIN);
    let has_repeats = chunk.likely_share(&GREEDY) < 1.0;
    // With a window it makes no promise to match `balanced`, so that pass is left out where it has no say.
    let is_needless =
        chunk.has_lead() && chunk.far_share() < MOSTLY_FAR && chunk.likely_share(&COLUMNS) >= 1.0;
    if has_repeats && !is_needless {
        chunk.write(&GREEDY);
    }
    let as_balanced = chunk.best_share();
    if as_balanced > LONG_REPEATS
        || chunk.trial(&COLUMNS, &GREEDY).is_none_or(|size| size < HOPELESS)
    {
        chunk.write(&COLUMNS);
    }
    if chunk.best_share() < SETTLED_BY_COLUMNS * as_balanced {
        return;
    }
    if has_repeats {
        chunk.write(&LAZY);
    }
    if chunk.best_share() > SETTLED_BY_REPEATS * quick
        || has_numbers && chunk.trial(&NESTED, &LAZY).is_none_or(|size| size < PROMISING)
    {
        chunk.write(&THOROUGH);
        if chunk.allows(Kind::Repeats) {
            chunk.write(&NESTED);
        }
    }
}

/// All that `best` writes, with a window and without, so that it is no larger. Then the priced parser gets whatever may still win.
fn max(chunk: &mut Candidates) {
    chunk.write_without_lead(best);
    let has_columns = chunk.is_led_by(Kind::Columns);
    if chunk.likely_share(&GREEDY) < 1.0 {
        if chunk.has_lead() {
            chunk.write(&GREEDY);
            chunk.write(&LAZY);
        }
        chunk.write(&PRICED);
    }
    if has_columns {
        chunk.write(&PRICED_COLUMNS);
    }
    if !chunk.is_led_by(Kind::Repeats) && !chunk.is_led_by(Kind::Columns) {
        chunk.write(&PRICED_NESTED);
    }
}

/// Writes `pass` if the chunk is nearly all far matches. Returns whether no other form can then be much smaller.
fn is_settled_by_far_matches(chunk: &mut Candidates, pass: &Pass) -> bool {
    /// Only runs and perfect ramps leave less of their bytes, and looking for those would take longer than all the rest.
    const NEXT_TO_NOTHING: f32 = 1.0 / 512.0;
    chunk.far_share() > 1.0 - 4.0 * NEXT_TO_NOTHING && {
        chunk.write(pass);
        chunk.best_len().is_some() && chunk.best_share() < NEXT_TO_NOTHING
    }
}

pub(crate) struct Preset {
    pub(super) encode: fn(&mut Candidates),
    /// All that `encode` may write, from which its working memory follows.
    pub(super) passes: &'static [&'static Pass],
    /// Whether it writes one pass beside another, and so needs room for both.
    pub(super) compares: bool,
    /// Whether it searches all data for repeats, and so wants long blocks, and a history across flushes.
    searches: bool,
    /// Of the parsers of those passes, the one that wants the longest prefix.
    pub lead_parser: Parser,
    /// For the blocks that a flush cuts short.
    pub link_parser: LinkParser,
    /// When the passes have lost to a linked block, they sit out so many times its length.
    pub link_patience: usize,
    relative_cost: usize,
}

/// Looking past matches of up to 32 bytes would save 3% of the bytes, and take 9% longer.
const LINK_SETTINGS: Lazy = Lazy { nice_len: 8, inserted: 2, patience_log: 5 };

/// From 2 KiB, a lazy parse would take longer than all that a flush costs.
const QUICK_LINKS: LinkParser = LinkParser { lazy: LINK_SETTINGS, most_lazy_bytes: 2 << 10 };

static FAST: Preset = Preset {
    encode: fast,
    passes: &[&QUICK, &GREEDY],
    compares: false,
    searches: false,
    lead_parser: Parser::Greedy,
    link_parser: QUICK_LINKS,
    link_patience: 32,
    relative_cost: 1,
};

static BALANCED: Preset = Preset {
    encode: balanced,
    passes: &[&QUICK, &GREEDY],
    compares: true,
    searches: true,
    lead_parser: Parser::Greedy,
    link_parser: QUICK_LINKS,
    link_patience: 32,
    relative_cost: 8,
};

static BEST: Preset = Preset {
    encode: best,
    passes: &[&QUICK, &GREEDY, &COLUMNS, &LAZY, &THOROUGH, &NESTED],
    compares: true,
    searches: true,
    lead_parser: LAZY.effort.parser,
    link_parser: LinkParser {
        lazy: Lazy { nice_len: 32, ..LINK_SETTINGS },
        most_lazy_bytes: usize::MAX,
    },
    link_patience: 0,
    relative_cost: 256,
};

static MAX: Preset = Preset {
    encode: max,
    passes: &[
        &QUICK,
        &GREEDY,
        &COLUMNS,
        &LAZY,
        &THOROUGH,
        &NESTED,
        &PRICED,
        &PRICED_COLUMNS,
        &PRICED_NESTED,
    ],
    lead_parser: PRICED.effort.parser,
    relative_cost: 2048,
    ..BEST
};

impl EncodeOptions {
    pub(crate) fn preset(&self) -> &'static Preset {
        match self.chosen_level() {
            // A history, a dictionary or a reference is of use only to a search for repeats.
            Level::Fast if self.chosen_history() == Some(true) || self.has_seed() => &BALANCED,
            Level::Fast => &FAST,
            Level::Balanced => &BALANCED,
            Level::Best => &BEST,
            Level::Max => &MAX,
        }
    }

    /// Roughly how many times as long as at `Fast` a byte can take to encode, for sharing out a thread's time.
    pub fn relative_cost(&self) -> usize {
        self.preset().relative_cost
    }

    /// The memory for the lead of `len` bytes.
    pub(crate) fn lead_bytes(&self, len: usize) -> usize {
        StoredLead::bytes_for(self.preset().lead_parser, len)
    }

    /// Whether a pass may cut a piece into several blocks.
    pub(crate) fn cuts_pieces(&self) -> bool {
        self.preset().passes.iter().any(|pass| pass.blocking == Blocking::Adaptive)
    }

    pub(crate) fn has_seed(&self) -> bool {
        self.usable_dictionary().is_some() || self.reference.is_some()
    }

    fn searches(&self) -> bool {
        self.preset().searches && self.block_forms().has(Kind::Repeats)
    }

    /// Whether the blocks that a flush cuts short join a chain.
    pub(crate) fn keeps_history(&self) -> bool {
        // A seed alone brings no history to `Fast`, and links could not reach a reference.
        let by_default =
            || self.chosen_level() != Level::Fast && self.reference.is_none() && self.searches();
        self.declared_window().is_some()
            || (self.chosen_history().unwrap_or_else(by_default) && self.has_chains())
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
