//! Holding the signposts of a log against its blocks.

use std::io::{self, Read, Seek};

use super::indexes;
use super::landmarks::SEARCHED_BYTES;
use super::probe::{Probe, ReadAhead};
use crate::frame::Position;
use crate::frame::index::Entry;
use crate::frame::signpost::Trail;
use crate::kind::Kind;
use crate::{Corruption, Error, signposts};

/// Fails unless each signpost is the one that a writer would put there, and the one that a seek finds first is one of them.
pub(super) fn check_signposts(probe: &mut Probe<impl Read + Seek>) -> io::Result<()> {
    let wrong_at = |offset: u64| Err(Error::at(offset, Corruption::Index.into()).into());
    let (mut at, mut trail, mut last) = (Position::default(), Trail::default(), None);
    while let ReadAhead::Block(block) = probe.ahead(at)? {
        let offset = at.encoded + block.start as u64;
        if at.in_stream.is_none() {
            trail.stream_start = Entry { decoded: at.decoded, encoded: at.encoded };
        }
        let may_be_one = block.header.kind == Kind::Skippable && !block.header.last;
        if may_be_one
            && let Some(found) = signposts::at(
                &mut |offset, buffer: &mut [u8]| probe.read_at(offset, buffer),
                offset,
            )?
        {
            let place = Entry {
                decoded: at.in_stream.unwrap_or(0),
                encoded: offset - trail.stream_start.encoded,
            };
            if found != trail.signpost(place, block.version, found.is_in_message) {
                return wrong_at(offset);
            }
            trail.pass(&found);
            last = Some(found);
        }
        at = probe.pass(at, block)?;
    }
    let end = probe.unpadded_len()?;
    let indexed_start = indexes::find_all(probe, end)?.last().map(|index| index.start);
    for from in [probe.len].into_iter().chain(indexed_start) {
        let read = &mut |offset, buffer: &mut [u8]| probe.read_at(offset, buffer);
        let Some(found) = signposts::last_in(read, from.saturating_sub(SEARCHED_BYTES)..from)?
        else {
            continue;
        };
        let mut known = last;
        while let Some(later) = known.filter(|known| known.at.encoded > found.at.encoded) {
            known =
                later.earlier().first().map_or(Ok(None), |&offset| signposts::at(read, offset))?;
        }
        if known != Some(found) {
            return wrong_at(found.at.encoded);
        }
    }
    Ok(())
}
