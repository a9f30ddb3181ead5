//! Threads that share one call of a reader or a writer, and end with it.
//!
//! They only ever do what the adapter's own thread would do next. Whatever they leave, for an error
//! or a lack of memory, that thread then meets by itself.

use alloc::vec::Vec;
use core::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::encode_full_blocks;
use super::room::{MOST_THREADS, has_headroom};
use crate::Error;
use crate::error::OutOfMemory;
use crate::frame::{StreamDecoder, StreamEncoder};
use crate::levels::{chunk_arena_bytes, stored_bytes};
use crate::scratch::Scratch;

/// A thread's work at the fastest level then takes ten times as long as starting the thread.
const SHARE_BYTES: usize = 1 << 20;

pub(crate) struct Crew {
    threads: usize,
    /// One for each thread that has had work.
    members: Vec<Member>,
    /// Where the input ended when it last had nothing to share. Until more comes, it has no more.
    barren_end: Option<u64>,
}

#[derive(Default)]
struct Member {
    scratch: Scratch,
    /// The encoded size of each block of its share.
    sizes: Vec<usize>,
}

impl Crew {
    /// `None` for one thread.
    pub fn of(threads: NonZeroUsize) -> Option<Self> {
        let threads = threads.get().min(MOST_THREADS);
        (threads > 1).then_some(Self { threads, members: Vec::new(), barren_end: None })
    }

    /// How many bytes give each thread a share, in whole blocks.
    pub fn batch_bytes(&self, block_size: usize) -> usize {
        self.threads * SHARE_BYTES.next_multiple_of(block_size)
    }

    fn members(&mut self, count: usize) -> &mut [Member] {
        self.members.resize_with(count.max(self.members.len()), Member::default);
        &mut self.members
    }

    /// Encodes the full blocks of at most a batch into `output`, which has the encoder's bound for
    /// it. Returns the bytes written and the rest of the input, for which `scratch` is then ready.
    pub fn encode<'a>(
        &mut self,
        encoder: &mut StreamEncoder,
        input: &'a [u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<(usize, &'a [u8]), Error> {
        let options = encoder.options().clone();
        let block_size = options.chunk_bytes();
        let share_bytes = SHARE_BYTES.next_multiple_of(block_size);
        if input.len() < share_bytes + block_size {
            return Ok((0, input));
        }
        let (full, rest) = input.split_at(input.len() - input.len() % block_size);
        let count = full.len().div_ceil(share_bytes);
        let members = &mut self.members(count)[..count];
        for member in &mut *members {
            member.scratch.get(chunk_arena_bytes(&options, share_bytes, false))?;
            member.sizes.clear();
            member.sizes.try_reserve(share_bytes / block_size).map_err(OutOfMemory::from)?;
        }
        encoder.reserve_rest(input.len(), scratch)?;

        // The signature, the first time.
        let mut written = encoder.encode(&[], output, scratch)?;
        let room_bytes = share_bytes / block_size * stored_bytes(&options, block_size);
        let starts = (written..).step_by(room_bytes);
        let positions = (encoder.total_in()..).step_by(share_bytes);
        let inputs = full.chunks(share_bytes).zip(positions);
        let shares = inputs.zip(output[written..].chunks_mut(room_bytes)).zip(&mut *members);
        side_by_side(count, shares, |((input, room), member)| {
            encode_full_blocks(&options, input, (room, &mut member.sizes), &mut member.scratch);
        });
        for (member, start) in members.iter().zip(starts) {
            let len: usize = member.sizes.iter().sum();
            output.copy_within(start..start + len, written);
            written += len;
            member.sizes.iter().for_each(|&size| encoder.advance(block_size, size));
        }
        Ok((written, rest))
    }

    /// Decodes some of the blocks that `input` starts with into `output`, if there are enough to
    /// share, and drops them from there. Returns the bytes written.
    pub fn decode(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &mut &[u8],
        output: &mut Scratch,
    ) -> usize {
        let end = Some(decoder.total_in() + input.len() as u64);
        let written =
            if end == self.barren_end { 0 } else { self.share_out(decoder, input, output) };
        self.barren_end = end.filter(|_| written == 0);
        written
    }

    fn share_out(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &mut &[u8],
        output: &mut Scratch,
    ) -> usize {
        let (mut scout, mut unread, mut shares) = (decoder.without_history(), *input, Vec::new());
        while shares.len() < self.threads {
            let (start, blocks) = (scout.without_history(), unread);
            // A bad header ends the share, and the next one is then empty.
            let _ = scout.skim(&mut unread, SHARE_BYTES as u64);
            let decoded_len = (scout.total_out() - start.total_out()) as usize;
            if decoded_len == 0 {
                break;
            }
            let blocks = &blocks[..blocks.len() - unread.len()];
            shares.push(Share { decoder: start, blocks, decoded_len, is_sound: false });
        }
        if shares.len() < 2 {
            return 0;
        }
        // Only the first share can start inside a chain.
        let Ok(first) = decoder.try_clone() else { return 0 };
        shares[0].decoder = first;
        let total: usize = shares.iter().map(|share| share.decoded_len).sum();
        let Ok(mut room) = output.get(total.next_multiple_of(SHARE_BYTES)) else { return 0 };
        let count = shares.len();
        let jobs = shares.iter_mut().zip(self.members(count)).map(|(share, member)| {
            (room.split_off_mut(..share.decoded_len).expect("it has their sum"), share, member)
        });
        side_by_side(count, jobs, |(mut room, share, member)| {
            let (mut blocks, scratch) = (share.blocks, &mut member.scratch);
            share.is_sound = share.decoder.drive_into(&mut blocks, &mut room, scratch).is_ok();
        });
        let before = decoder.total_out();
        for share in shares.into_iter().take_while(|share| share.is_sound) {
            (*decoder, *input) = (share.decoder, &input[share.blocks.len()..]);
        }
        (decoder.total_out() - before) as usize
    }
}

/// Whole blocks for one thread, with a decoder that stands before them, and later after them.
struct Share<'a> {
    decoder: StreamDecoder,
    blocks: &'a [u8],
    decoded_len: usize,
    is_sound: bool,
}

/// Does the jobs on up to `threads` threads, this one among them.
fn side_by_side<J>(threads: usize, jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_through = || core::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for running in 1..threads {
            let builder = thread::Builder::new();
            if !has_headroom(running) || builder.spawn_scoped(scope, work_through).is_err() {
                break;
            }
        }
        work_through();
    });
}
