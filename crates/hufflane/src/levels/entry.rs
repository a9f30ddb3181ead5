//! Running a level on a chunk, and the memory that this takes.

use super::candidates::Candidates;
use super::chunk::{Chunk, Placement, pieces};
use super::passes::{Blocking, Pass};
use super::presets::Preset;
use crate::arena::{ALIGNMENT, Arena};
use crate::header::Header;
use crate::kernel::with_default_floats;
use crate::kind::Kind;
use crate::limits::MAX_LINKED_BYTES;
use crate::lz::StoredLead;
use crate::lz::far::Sources;
use crate::past::{Earlier, Past};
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
    mut place: Placement,
    output: &mut [u8],
    mut arena: Arena,
) -> Option<usize> {
    let mut chunk = Chunk { options, data, place };
    if let Some(seed) = options.seed().filter(|_| may_be_windowed_alone(chunk)) {
        let room = arena.take(options.lead_bytes(data.len())).ok()?;
        let past = Past::new(seed.bytes, Earlier::NONE, 0);
        let found = StoredLead::find(
            options.kernels,
            data,
            Sources { past, seed: Some(seed), window: None },
            room,
        );
        let lead = Some(
            found.with_prefix(past, (options.preset().lead_parser, data.len()), room).in_room(room),
        );
        // A wrong reference must show before any output, even if the first block has no use for it.
        place.opens = options.reference.is_some() && place.position == 0;
        chunk.place = Placement { lead, ..place };
    }
    let opening_len = if chunk.place.opens { chunk.write_opening(output)? } else { 0 };
    let (output, stored_len) = (&mut output[opening_len..], chunk.stored_len());
    let len = with_default_floats(|| {
        if let Some(output) = output.get_mut(..stored_len) {
            return encode(chunk, output, arena);
        }
        let spill = arena.take(stored_len).ok()?;
        let len = encode(chunk, spill, arena)?;
        output.get_mut(..len)?.copy_from_slice(&spill[..len]);
        Some(len)
    });
    Some(opening_len + len?)
}

/// Writes just the opening of a chain that starts at `position`.
pub(crate) fn write_opening(
    options: &EncodeOptions,
    position: u64,
    output: &mut [u8],
) -> Option<usize> {
    Chunk { options, data: &[], place: Placement::at(position) }.write_opening(output)
}

/// Whether a chunk of `len` bytes may start a chain of its own, from the seed.
pub(crate) fn may_start_chain(options: &EncodeOptions, len: usize) -> bool {
    len > 0 && options.has_seed() && options.declared_window().is_none()
}

/// Whether that may be a windowed block. A dictionary serves a short chunk better through its codes.
fn may_be_windowed_alone(Chunk { options, data, place }: Chunk) -> bool {
    place.kept.is_none()
        && may_start_chain(options, data.len())
        && (options.reference.is_some() || data.len() > MAX_LINKED_BYTES)
        && options.block_forms().has(Kind::Windowed)
}

/// Whether it may be linked blocks.
fn may_be_linked_alone(chunk @ Chunk { options, data, place }: Chunk) -> bool {
    /// Each such block forgets the others, which a longer chunk cannot afford.
    const MOST_BLOCKS: usize = 2;
    place.kept.is_none()
        && may_start_chain(options, data.len())
        && options.usable_dictionary().is_some()
        && (data.len() <= MOST_BLOCKS * MAX_LINKED_BYTES || !may_be_windowed_alone(chunk))
}

/// What a chunk of `len` bytes takes at most: its stored blocks, and any opening.
#[cfg(feature = "threads")]
pub(crate) fn stored_bytes(options: &EncodeOptions, len: usize) -> usize {
    let (header_bytes, opening_bytes) = options.framing_bytes();
    len + pieces(options, len).count() * header_bytes + opening_bytes
}

impl EncodeOptions {
    /// The most that a stored piece takes besides its bytes, and that a chunk takes for an opening.
    pub(crate) fn framing_bytes(&self) -> (usize, usize) {
        match self.needs_openings() {
            true => (Header::MAX_BYTES, Header::MOST_OPENING_BYTES),
            false => (Header::stored(self.piece_bytes(), false).len(), 0),
        }
    }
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
    let has_lead = options.needs_openings() || (options.has_seed() && whole > MAX_LINKED_BYTES);
    let lead = if has_lead { options.lead_bytes(whole) + ALIGNMENT } else { 0 };
    let for_pass = |pass: &Pass| -> usize {
        let size =
            if pass.blocking == Blocking::Whole { whole } else { whole.min(options.piece_bytes()) };
        let inner_rival = if pass.blocking == Blocking::Adaptive { most_bytes(size) } else { 0 };
        pass.memory.bytes(size) + pass.effort.search_bytes(size, has_lead) + inner_rival
    };
    let linked = if options.usable_dictionary().is_some() {
        chain::arena_bytes(whole.min(MAX_LINKED_BYTES))
    } else {
        0
    };
    let rivals = usize::from(may_be_short) + usize::from(compares || linked > 0);
    lead + rivals * rival + passes.iter().copied().map(for_pass).fold(linked, usize::max)
}

fn encode(chunk: Chunk, output: &mut [u8], arena: Arena) -> Option<usize> {
    let (len, mut candidates) = (chunk.data.len(), Candidates::new(chunk, output, arena));
    if !(may_be_linked_alone(chunk) && candidates.write_linked() && len < FEWEST_UNLINKED_BYTES) {
        (chunk.options.preset().encode)(&mut candidates);
    }
    // A dictionary that has no long string of the chunk may not pay for the opening that names it.
    if chunk.options.usable_dictionary().is_some() && chunk.place.kept.is_none() {
        candidates.write_without_lead_unless_far();
    }
    candidates.best_len()
}
