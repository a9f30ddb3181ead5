//! Threads that share one call of a reader or a writer, and end with it.
//!
//! They only ever do what the adapter's own thread would do next. Whatever they leave, for an error
//! or a lack of memory, that thread then meets by itself.

use alloc::vec::Vec;
use core::num::NonZeroUsize;
use std::sync::Mutex;
use std::thread;

use super::chunks::Chunks;
use super::handover::Handover;
use super::relay::lock;
use super::room::{MOST_THREADS, has_headroom};
use super::share::{Decoder, Share};
use crate::Error;
use crate::frame::{StreamDecoder, StreamEncoder};
use crate::levels::{chunk_arena_bytes, stored_bytes};
use crate::scratch::Scratch;

/// A thread's work at the fastest level then takes ten times as long as starting the thread.
const SHARE_BYTES: usize = 1 << 20;

/// With a window the shares start one after another, so each thread needs several to stay busy.
const SHARES_IN_WINDOW: usize = 4;

pub(crate) struct Crew {
    threads: usize,
    /// The working memory of each thread that has had work.
    members: Vec<[Scratch; 2]>,
    /// One for each share that has been encoded at a time.
    chunks: Vec<Chunks>,
    /// Where the input ended when it last had nothing to share. Until more comes, it has no more.
    barren_end: Option<u64>,
}

fn at_least<T: Default>(list: &mut Vec<T>, count: usize) -> &mut [T] {
    list.resize_with(count.max(list.len()), T::default);
    &mut list[..count]
}

impl Crew {
    /// `None` for one thread.
    pub fn of(threads: NonZeroUsize) -> Option<Self> {
        let threads = threads.get().min(MOST_THREADS);
        (threads > 1).then_some(Self {
            threads,
            members: Vec::new(),
            chunks: Vec::new(),
            barren_end: None,
        })
    }

    fn shares(&self, has_window: bool) -> usize {
        self.threads * if has_window { SHARES_IN_WINDOW } else { 1 }
    }

    /// How many bytes keep each thread busy, in whole blocks.
    pub fn batch_bytes(&self, block_size: usize, has_window: bool) -> usize {
        self.shares(has_window) * SHARE_BYTES.next_multiple_of(block_size)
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
        let members = at_least(&mut self.members, count.min(self.threads));
        for [scratch, _] in &mut *members {
            scratch.get(chunk_arena_bytes(&options, share_bytes, false))?;
        }
        let chunks = at_least(&mut self.chunks, count);
        chunks.iter_mut().try_for_each(|chunks| chunks.reserve(&options, share_bytes))?;
        encoder.reserve_rest(input.len(), scratch)?;

        // The signature, the first time.
        let mut written = encoder.encode(&[], output, scratch)?;
        let room_bytes = share_bytes / block_size * stored_bytes(&options, block_size);
        let first_room = written + encoder.signposts_bound(full.len());
        let starts = (first_room..).step_by(room_bytes);
        let positions = (encoder.total_in()..).step_by(share_bytes);
        let inputs = full.chunks(share_bytes).zip(positions);
        let mut window = encoder.window();
        // A job is made only when a thread takes it, so the window admits them in order.
        let jobs = inputs.zip(&mut *chunks).map(|(input, chunks)| {
            window.iter_mut().for_each(|window| chunks.admit(&options, input, window));
            (input, chunks)
        });
        side_by_side(
            members,
            jobs.zip(output[first_room..].chunks_mut(room_bytes)),
            |((input, chunks), room), [scratch, _]| {
                chunks.encode(&options, input, room, scratch);
            },
        );
        for (chunks, start) in chunks.iter().zip(starts) {
            written = chunks.gather(encoder, output, [start, written]);
        }
        Ok((written, rest))
    }

    /// Decodes some of the blocks that `input` starts with into `output`, if there are enough to share, and drops
    /// them from there. Returns the bytes written. A damaged block leaves the decoder failed, unless the
    /// caller `is_skipping`, and so may not need that block.
    pub fn decode(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &mut &[u8],
        output: &mut Scratch,
        is_skipping: bool,
    ) -> usize {
        let end = Some(decoder.total_in() + input.len() as u64);
        let written =
            if end == self.barren_end { None } else { self.share_out(decoder, input, output) };
        if written.is_some() && is_skipping {
            decoder.jump(decoder.position());
        }
        self.barren_end = end.filter(|_| written.is_none_or(|written| written == 0));
        written.unwrap_or(0)
    }

    fn share_out(
        &mut self,
        decoder: &mut StreamDecoder,
        input: &mut &[u8],
        output: &mut Scratch,
    ) -> Option<usize> {
        let (mut scout, mut unread, mut shares) =
            (decoder.without_history(), *input, Vec::<(Share, &[u8], usize)>::new());
        while shares.len() < self.shares(scout.position().is_in_window()) {
            let (start, blocks) = (scout.without_history(), unread);
            // A bad header ends the share, and the next one is then empty.
            let _ = scout.skim(&mut unread, SHARE_BYTES as u64);
            let decoded_len = (scout.total_out() - start.total_out()) as usize;
            if decoded_len == 0 {
                break;
            }
            let takes_over = shares.last_mut().is_none_or(|(before, ..)| {
                let needs_history = start.position().needs_history_for(blocks, start.options());
                before.hands_on_at = needs_history.then_some(start.total_in());
                needs_history
            });
            let share = Share {
                scout: Decoder { stream: start, pages: None },
                takes_over,
                hands_on_at: None,
            };
            shares.push((share, &blocks[..blocks.len() - unread.len()], decoded_len));
        }
        if shares.len() < 2 {
            return None;
        }
        let total: usize = shares.iter().map(|&(.., decoded_len)| decoded_len).sum();
        let mut room = output.get(total.next_multiple_of(SHARE_BYTES)).ok()?;
        let (start, handover) = (decoder.position(), Handover::new().ok()?);
        handover
            .promise(start.encoded)
            .keep(Decoder { stream: core::mem::replace(decoder, scout), pages: None });
        // For each share, its decoder unless that was handed on, and whether it failed.
        let mut outcomes = Vec::from_iter(shares.iter().map(|_| None));
        let members = at_least(&mut self.members, shares.len().min(self.threads));
        let jobs =
            shares.into_iter().zip(&mut outcomes).map(|((share, blocks, decoded_len), outcome)| {
                (
                    share,
                    blocks,
                    room.split_off_mut(..decoded_len).expect("it has their sum"),
                    outcome,
                )
            });
        side_by_side(members, jobs, |(share, blocks, room, outcome), memory| {
            let promise = share.promise(&handover);
            match (share.decode((blocks, room), &handover, memory.each_mut()), promise) {
                (Some((decoder, Ok(()))), Some(promise)) => promise.keep(decoder),
                (ended, _) => {
                    *outcome = ended.map(|(decoder, result)| (decoder.stream, result.is_err()))
                }
            }
        });
        for (reached, has_failed) in outcomes.into_iter().flatten() {
            *decoder = reached;
            if has_failed {
                break;
            }
        }
        *input = &input[(decoder.total_in() - start.encoded) as usize..];
        Some((decoder.total_out() - start.decoded) as usize)
    }
}

/// Does the jobs on up to one thread for each of the `members`, this one among them.
fn side_by_side<J, M: Send>(
    members: &mut [M],
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J, &mut M) + Sync,
) {
    let jobs = Mutex::new(jobs);
    let next = || lock(&jobs).next();
    let work_through = |member: &mut M| core::iter::from_fn(next).for_each(|job| work(job, member));
    let Some((own, others)) = members.split_first_mut() else { return };
    thread::scope(|scope| {
        for (running, member) in (1..).zip(others) {
            let builder = thread::Builder::new();
            if !has_headroom(running)
                || builder.spawn_scoped(scope, || work_through(member)).is_err()
            {
                break;
            }
        }
        work_through(own);
    });
}
