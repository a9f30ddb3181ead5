//! Running a level on a chunk, and the memory that this takes.

use super::candidates::Candidates;
use super::chunk::{Chunk, Placement, pieces};
use super::passes::{Blocking, Pass};
use super::presets::Preset;
use crate::arena::{ALIGNMENT, Arena};
use crate::header::Header;
use crate::kernel::with_default_floats;
use crate::limits::MAX_LINKED_BYTES;
use crate::{EncodeOptions, ErrorKind, chain};

/// A shorter block is not worth another form, once it has a linked body. Tables would eat the gain.
pub(crate) const FEWEST_UNLINKED_BYTES: usize = 1024;

/// Encodes at most a chunk of bytes as one block or several, and returns the bytes written. `arena`
/// has [`chunk_arena_bytes`].
pub(crate) fn encode_chunk(
    options: &EncodeOptions,
    data: &[u8],
    place: Placement,
    output: &mut [u8],
    arena: &mut [u8],
) -> Result<usize, ErrorKind> {
    Arena::run(arena, |arena| write_chunk(options, data, place, output, arena))?
        .ok_or(ErrorKind::OutputTooSmall)
}

/// The same within an arena. `None` means that the blocks do not fit.
pub(crate) fn write_chunk(
    options: &EncodeOptions,
    data: &[u8],
    place: Placement,
    output: &mut [u8],
    mut arena: Arena,
) -> Option<usize> {
    let chunk = Chunk { options, data, place };
    let stored_len = chunk.stored_len();
    with_default_floats(|| {
        if let Some(output) = output.get_mut(..stored_len) {
            return encode(chunk, output, arena);
        }
        let spill = arena.take(stored_len).ok()?;
        let len = encode(chunk, spill, arena)?;
        output.get_mut(..len)?.copy_from_slice(&spill[..len]);
        Some(len)
    })
}

/// Whether a chunk of `len` bytes may start a chain of its own, from the dictionary.
pub(crate) fn may_start_chain(options: &EncodeOptions, len: usize) -> bool {
    options.usable_dictionary().is_some() && (1..=MAX_LINKED_BYTES).contains(&len)
}

/// What a chunk of `len` bytes takes as stored blocks, and so at most.
#[cfg(feature = "threads")]
pub(crate) fn stored_bytes(options: &EncodeOptions, len: usize) -> usize {
    pieces(options, len).map(|piece| Header::stored(piece.len(), false).block_len()).sum()
}

/// The working memory of [`encode_chunk`] for the chunks of `len` bytes. It takes more if the output
/// `may_be_short` of the room to store them.
pub(crate) fn chunk_arena_bytes(options: &EncodeOptions, len: usize, may_be_short: bool) -> usize {
    // Memory is sized in powers of two, so that messages of many lengths do not make it grow often.
    let most = options.chunk_bytes();
    let whole = len.min(most).next_power_of_two().min(most);
    // A kept block's header is longer than a stored one's.
    let most_bytes =
        |len: usize| len + pieces(options, len).count() * Header::MAX_BYTES + ALIGNMENT;
    let &Preset { passes, compares, .. } = options.preset();
    let rival = most_bytes(whole);
    let for_pass = |pass: &Pass| -> usize {
        let size =
            if pass.blocking == Blocking::Whole { whole } else { whole.min(options.piece_bytes()) };
        let inner_rival = if pass.blocking == Blocking::Adaptive { most_bytes(size) } else { 0 };
        pass.memory.bytes(size) + pass.effort.table_bytes(size) + inner_rival
    };
    let linked = if options.usable_dictionary().is_some() { chain::arena_bytes(whole) } else { 0 };
    let rivals = usize::from(may_be_short) + usize::from(compares || linked > 0);
    rivals * rival + passes.iter().copied().map(for_pass).fold(linked, usize::max)
}

fn encode(chunk: Chunk, output: &mut [u8], arena: Arena) -> Option<usize> {
    let (len, mut candidates) = (chunk.data.len(), Candidates::new(chunk, output, arena));
    let may_link = chunk.place.kept.is_none() && may_start_chain(chunk.options, len);
    if !(may_link && candidates.write_linked() && len < FEWEST_UNLINKED_BYTES) {
        (chunk.options.preset().encode)(&mut candidates);
    }
    candidates.best_len()
}
