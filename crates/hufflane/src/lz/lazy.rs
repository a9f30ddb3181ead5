//! The lazy parser.
//!
//! The method is that of deflate: take the best match at a position, unless the next position has a better one.
//! Ours compares matches by the bits that they save, and has these shortcuts:
//!
//! - A match of the nice length is taken without a look at the next position.
//! - Only the positions at the two ends of a match are inserted. The others were, at its source.
//! - The steps grow while nothing is found, and a match is then extended backwards.
//!
//! The time is linear on any input. A position has a fixed number of candidates, and none is compared for
//! longer than the match that is then taken or bettered.

use core::ops::Range;

use super::far::FarMatches;
use super::finder::Finder;
use super::sink::Sink;

#[derive(Clone, Copy)]
pub(crate) struct Lazy {
    pub nice_len: usize,
    /// How many positions are inserted at each end of a match.
    pub inserted: usize,
    /// After 2^this bytes without a match, each step grows by one more.
    pub patience_log: usize,
}

impl Lazy {
    /// Finds the matches in `block`. `recent` are the last two offsets before it.
    #[inline(always)]
    pub fn parse(
        self,
        mut finder: impl Finder,
        (block, far): (Range<usize>, FarMatches),
        mut recent: [usize; 2],
        sink: &mut impl Sink,
    ) {
        let Range { start, end } = finder.searched();
        let (mut anchor, mut position) = (block.start, start.max(block.start));
        let mut far = far.placed(block.start);
        loop {
            let given = far.next();
            let end = given.as_ref().map_or(end, |given| given.bytes.start.min(end));
            while position < end {
                let mut found = finder.best_at(position, recent);
                if found.len == 0 {
                    position += 1 + ((position - anchor) >> self.patience_log);
                    continue;
                }
                let mut uninserted = position + 1;
                while found.len < self.nice_len && finder.may_improve(position, found) {
                    let next = finder.best_at(uninserted, recent);
                    uninserted += 1;
                    // The byte that is given up may well join a later match, so it costs only half.
                    if next.gain <= found.gain + finder.prices().literal / 2 {
                        break;
                    }
                    (position, found) = (position + 1, next);
                }
                let bytes = finder.start_of(position, found.offset, anchor)..position + found.len;
                sink.push(anchor, bytes.clone(), found.offset);
                (anchor, position) = (bytes.end, bytes.end);
                if found.offset != recent[0] {
                    recent = [found.offset, recent[0]];
                }
                let first_few = uninserted..anchor.min(uninserted + self.inserted);
                let last_few = first_few.end.max(anchor.saturating_sub(self.inserted))..anchor;
                for inside in first_few.chain(last_few) {
                    finder.insert(inside);
                }
            }
            let Some(given) = given else { break };
            if given.push_after(anchor, sink) {
                (anchor, position) = (given.bytes.end, given.bytes.end);
            }
        }
        sink.push_literals(anchor..block.end);
    }
}
