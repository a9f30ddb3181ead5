//! The full chunks that one thread encodes in a row.

use alloc::vec::Vec;

use crate::EncodeOptions;
use crate::error::OutOfMemory;
use crate::frame::{Admitted, Linker, StreamEncoder};
use crate::levels::{Placement, chunk_arena_bytes, encode_chunk};
use crate::scratch::Scratch;

pub(super) const RESERVED: &str = "the memory was reserved before the work began";

#[derive(Default)]
pub(super) struct Chunks {
    /// With a window, what each chunk got from joining it, and the memory for that.
    admitted: Vec<Admitted>,
    rooms: Scratch,
    /// The encoded size of each.
    sizes: Vec<usize>,
}

fn room_bytes(options: &EncodeOptions) -> usize {
    options.lead_bytes(options.chunk_bytes())
}

impl Chunks {
    /// Takes all the memory that `len` bytes can need, but for the working memory of their thread.
    pub fn reserve(&mut self, options: &EncodeOptions, len: usize) -> Result<(), OutOfMemory> {
        let count = len / options.chunk_bytes();
        self.sizes.clear();
        self.sizes.try_reserve_exact(count)?;
        self.admitted.clear();
        if options.declared_window().is_some() {
            self.admitted.try_reserve_exact(count)?;
            self.rooms.get(count * room_bytes(options))?;
        }
        Ok(())
    }

    /// Lets the full chunks of `input`, which starts at `position`, join the `window`. That must be done in order.
    pub fn admit(
        &mut self,
        options: &EncodeOptions,
        (input, position): (&[u8], u64),
        window: &mut Linker,
    ) {
        let chunks = input.chunks_exact(options.chunk_bytes());
        let rooms = self.rooms.get(chunks.len() * room_bytes(options)).expect(RESERVED);
        let placed = chunks.zip((position..).step_by(options.chunk_bytes()));
        self.admitted.clear();
        for (chunk, room) in placed.zip(rooms.chunks_mut(room_bytes(options))) {
            self.admitted.push(window.admit(options, chunk, room));
        }
    }

    /// Encodes them into `output`, which has their bound. `scratch` was reserved for them.
    pub fn encode(
        &mut self,
        options: &EncodeOptions,
        (input, position): (&[u8], u64),
        mut output: &mut [u8],
        scratch: &mut Scratch,
    ) {
        let arena = scratch.get(chunk_arena_bytes(options, input.len(), false)).expect(RESERVED);
        let mut admitted =
            self.admitted.iter().zip(self.rooms.contents().chunks(room_bytes(options)));
        self.sizes.clear();
        for (chunk, position) in input
            .chunks_exact(options.chunk_bytes())
            .zip((position..).step_by(options.chunk_bytes()))
        {
            let place = admitted.next().map_or(Placement::at(position), |(admitted, room)| {
                admitted.placement(position, false, room)
            });
            let len = encode_chunk(options, chunk, place, output, arena)
                .expect("blocks fit in their bound");
            self.sizes.push(len);
            output = &mut output[len..];
        }
    }

    /// Moves `encoder` past them, and returns how many bytes they took. Its stream must get no signposts.
    pub fn account(&self, encoder: &mut StreamEncoder) -> usize {
        self.written().for_each(|(size, is_independent)| {
            encoder.advance(encoder.block_size(), size, is_independent)
        });
        self.sizes.iter().sum()
    }

    /// The same for any stream. They are moved down within `output`, `from` one place `to` another that leaves
    /// room for their signposts. Returns where they end.
    pub fn gather(
        &self,
        encoder: &mut StreamEncoder,
        output: &mut [u8],
        [mut from, mut to]: [usize; 2],
    ) -> usize {
        for (size, is_independent) in self.written() {
            if is_independent {
                to += encoder
                    .put_signpost(encoder.block_size(), &mut output[to..from])
                    .expect("room was left");
            }
            output.copy_within(from..from + size, to);
            encoder.advance(encoder.block_size(), size, is_independent);
            (from, to) = (from + size, to + size);
        }
        to
    }

    /// The size of each, and whether it needs no chunk before it.
    fn written(&self) -> impl Iterator<Item = (usize, bool)> {
        let is_independent =
            |number: usize| self.admitted.get(number).is_none_or(|admitted| admitted.opens);
        self.sizes.iter().enumerate().map(move |(number, &size)| (size, is_independent(number)))
    }
}
