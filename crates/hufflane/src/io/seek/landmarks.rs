//! Finding a position: from the front of the input, or in a log from the nearest signpost.

use std::io::{self, Read, Seek};

use super::probe::Probe;
use super::survey::{Scope, Survey, is_ours};
use crate::frame::Position;
use crate::frame::signpost::{MOST_BYTES, SPACING, Signpost};
use crate::recovery::end_of_whole_blocks;
use crate::signposts;

/// How far the last signpost can be from the end, with the headers of even the shortest blocks.
pub(super) const SEARCHED_BYTES: u64 = SPACING + SPACING / 4;

/// What seeks have learnt about the input.
pub(in crate::io) struct Landmarks {
    /// Where the input starts in the inner reader.
    pub(super) origin: u64,
    /// A seek failed and the inner reader could not be put back.
    pub(super) is_lost: bool,
    /// What a seek had read when its source made it wait. The next attempt goes on from there.
    pub(super) carried_cost: u64,
    front: Survey,
    /// From the signpost that the last seek went by.
    aside: Option<Survey>,
    /// The last signpost, and where the search for it began.
    last: Option<Signpost>,
    searched_from: Option<u64>,
}

impl Landmarks {
    pub(super) fn new(origin: u64) -> Self {
        let front = Survey::new(Position::default(), 0);
        Self {
            origin,
            is_lost: false,
            carried_cost: 0,
            front,
            aside: None,
            last: None,
            searched_from: None,
        }
    }

    pub(in crate::io) fn check_not_lost(&self) -> io::Result<()> {
        if self.is_lost {
            return Err(io::Error::other("a failed seek left the inner reader out of place"));
        }
        Ok(())
    }

    /// The end of the input or, if it is a log that its writer has not finished, of its last whole block.
    pub(super) fn end(&mut self, probe: &mut Probe<impl Read + Seek>) -> io::Result<Position> {
        let error = match self.locate(probe, u64::MAX) {
            Err(error) if is_ours(&error) => error,
            found => return found,
        };
        let survey = self.aside.as_ref().unwrap_or(&self.front);
        let (start, options) = (survey.witness.rewound(), probe.decoder.options().clone());
        // Any other input was cut by accident, and its length is lost.
        if !survey.shows_flushes || start.encoded > probe.len {
            return Err(error);
        }
        let limit = options.max_output;
        match end_of_whole_blocks(probe.reader_at(start.encoded)?, start, options) {
            Ok(end) if end.decoded <= limit => Ok(end),
            Err(other) if !is_ours(&other) => Err(other),
            _ => Err(error),
        }
    }

    /// The start of the block that holds `target`, or else the end of the input.
    pub(super) fn locate(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        target: u64,
    ) -> io::Result<Position> {
        let aside = self.aside.take();
        if self.last.is_none() || self.front.has_passed(target) {
            let is_brief = !probe.decoder.options().single_stream
                && self.searched_from != Some(self.search_start(probe));
            if let Some(found) =
                self.front.locate(probe, target, Scope { indexes_end: None, is_brief })?
            {
                return Ok(found);
            }
        }
        self.aside = aside;
        let nearest = target.min(probe.decoder.options().max_output);
        let [before, after] = match self.last_signpost(probe)? {
            Some(last) => signposts::around(
                &mut |offset, buffer: &mut [u8]| probe.read_at(offset, buffer),
                last,
                nearest,
            )?,
            None => [None, None],
        };
        let kept = self
            .aside
            .take()
            .filter(|survey| Some(survey.start()) == before.map(|before| before.position()));
        self.aside = kept.or_else(|| {
            before.map(|before| Survey::new(before.position(), before.stream_start.encoded))
        });
        // A stream that was written in one go has no signposts, and its index ends where the next one's stream starts.
        let scope =
            Scope { indexes_end: after.map(|after| after.stream_start.encoded), is_brief: false };
        let found = self.aside.as_mut().unwrap_or(&mut self.front).locate(probe, target, scope)?;
        Ok(found.expect("only a brief survey gives up"))
    }

    /// The search for signposts goes backwards from here.
    fn search_start(&self, probe: &Probe<impl Read + Seek>) -> u64 {
        self.front.indexed_start().filter(|_| self.last.is_none()).unwrap_or(probe.len)
    }

    fn last_signpost(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
    ) -> io::Result<Option<Signpost>> {
        let from = self.search_start(probe);
        if self.searched_from != Some(from) {
            // In a log that has grown, only the new part can have a later one.
            let searched = self.searched_from.filter(|&searched| searched < from);
            let first = from
                .saturating_sub(SEARCHED_BYTES)
                .max(searched.unwrap_or(0).saturating_sub(MOST_BYTES as u64));
            let found = signposts::last_in(
                &mut |offset, buffer: &mut [u8]| probe.read_at(offset, buffer),
                first..from,
            )?;
            (self.last, self.searched_from) =
                (found.or(self.last.filter(|_| searched.is_some())), Some(from));
        }
        Ok(self.last)
    }
}
