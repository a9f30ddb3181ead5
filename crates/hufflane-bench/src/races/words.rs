//! Prefix codes over words, against minimum_redundancy, huffman-compress and constriction.
//!
//! All get the same counts and words, and the same fast hasher wherever a map is theirs to choose.
//! Building ends when a contender can both encode words and decode them.

use std::collections::{BTreeMap, HashMap};
use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use constriction::symbol::huffman::{DecoderHuffmanTree, EncoderHuffmanTree};
use constriction::symbol::{
    DefaultQueueDecoder, DefaultQueueEncoder, ReadBitStream, WriteBitStream,
};
use foldhash::fast::FixedState;
use hufflane::prefix::{Bits, Builder, Code};
use minimum_redundancy::{BitsPerFragment, Coding, DecodingResult};

use crate::corpus;
use crate::losses::Losses;
use crate::table::{heading, row, two};
use crate::timer::quickest;

#[derive(clap::Args)]
pub struct Args {
    /// A text file; its words are what white space separates
    book: PathBuf,
}

type Word<'a> = &'a [u8];
type Counts<'a> = [(Word<'a>, u64)];

trait WordCoder<'a> {
    type Packed;
    fn build(counts: &Counts<'a>) -> Self;
    fn encode(&self, words: &[Word<'a>]) -> Self::Packed;
    fn decode(&self, packed: &Self::Packed, count: usize) -> Vec<Word<'a>>;
}

impl<'a> WordCoder<'a> for Code<Word<'a>, FixedState> {
    type Packed = Bits;

    fn build(counts: &Counts<'a>) -> Self {
        Builder::new()
            .hasher(FixedState::default())
            .counts(counts.iter().copied())
            .expect("no limit")
    }

    fn encode(&self, words: &[Word<'a>]) -> Bits {
        Code::encode(self, words).expect("every word was counted")
    }

    fn decode(&self, bits: &Bits, _: usize) -> Vec<Word<'a>> {
        Code::decode(self, bits).expect("the bits are valid")
    }
}

/// The crate leaves bit I/O to its caller, so it gets a 64-bit buffer.
struct MinimumRedundancy<'a>(
    Coding<Word<'a>>,
    HashMap<Word<'a>, minimum_redundancy::Code, FixedState>,
);

impl<'a> WordCoder<'a> for MinimumRedundancy<'a> {
    type Packed = Vec<u32>;

    fn build(counts: &Counts<'a>) -> Self {
        let (words, mut weights): (Vec<Word>, Vec<u64>) = counts.iter().copied().unzip();
        let coding = Coding::from_unsorted(BitsPerFragment(1), words.into(), &mut weights);
        let mut codes = HashMap::with_capacity_and_hasher(counts.len(), FixedState::default());
        codes.extend(coding.reversed_codes().map(|(&word, code)| (word, code)));
        Self(coding, codes)
    }

    fn encode(&self, words: &[Word<'a>]) -> Vec<u32> {
        let (mut packed, mut pending, mut used) = (Vec::new(), 0_u64, 0);
        for word in words {
            let code = self.1[word];
            pending |= u64::from(code.content) << used;
            used += code.len;
            if used >= 32 {
                packed.push(pending as u32);
                (pending, used) = (pending >> 32, used - 32);
            }
        }
        packed.push(pending as u32);
        packed
    }

    fn decode(&self, packed: &Vec<u32>, count: usize) -> Vec<Word<'a>> {
        let mut bits = (0..32 * packed.len()).map(|at| packed[at / 32] >> (at % 32) & 1);
        let mut decoder = self.0.decoder();
        let words = (0..count).map(|_| match decoder.decode_next(&mut bits) {
            DecodingResult::Value(&word) => word,
            _ => &[],
        });
        words.collect()
    }
}

impl<'a> WordCoder<'a> for (huffman_compress::Book<Word<'a>>, huffman_compress::Tree<Word<'a>>) {
    type Packed = bit_vec::BitVec;

    fn build(counts: &Counts<'a>) -> Self {
        huffman_compress::CodeBuilder::from_iter(counts.iter().copied()).finish()
    }

    fn encode(&self, words: &[Word<'a>]) -> Self::Packed {
        let mut bits = bit_vec::BitVec::new();
        words
            .iter()
            .for_each(|word| self.0.encode(&mut bits, word).expect("every word was counted"));
        bits
    }

    fn decode(&self, bits: &Self::Packed, count: usize) -> Vec<Word<'a>> {
        self.1.decoder(bits, count).collect()
    }
}

/// The crate codes indices, so it gets a map to them and a list back.
struct Constriction<'a> {
    encoder: EncoderHuffmanTree,
    decoder: DecoderHuffmanTree,
    index_of: HashMap<Word<'a>, usize, FixedState>,
    words: Vec<Word<'a>>,
}

impl<'a> WordCoder<'a> for Constriction<'a> {
    type Packed = DefaultQueueDecoder;

    fn build(counts: &Counts<'a>) -> Self {
        let (words, weights): (Vec<Word>, Vec<u64>) = counts.iter().copied().unzip();
        Self {
            encoder: EncoderHuffmanTree::from_probabilities::<u64, _>(&weights),
            decoder: DecoderHuffmanTree::from_probabilities::<u64, _>(&weights),
            index_of: words.iter().copied().zip(0..).collect(),
            words,
        }
    }

    fn encode(&self, words: &[Word<'a>]) -> Self::Packed {
        let mut queue = DefaultQueueEncoder::new();
        queue
            .encode_iid_symbols(words.iter().map(|word| self.index_of[word]), &self.encoder)
            .expect("known words");
        queue.into_decoder().expect("a vector takes any bits")
    }

    fn decode(&self, packed: &Self::Packed, count: usize) -> Vec<Word<'a>> {
        let mut queue = packed.clone();
        queue
            .decode_iid_symbols(count, &self.decoder)
            .map(|index| self.words[index.expect("valid bits")])
            .collect()
    }
}

/// Seconds to build from sorted counts and from a hash map's, to encode, and to decode.
type Times = [f64; 4];

fn turn<'a, C: WordCoder<'a>>(
    sorted: &Counts<'a>,
    hashed: &Counts<'a>,
    words: &[Word<'a>],
) -> Result<Times> {
    let coder = C::build(sorted);
    let packed = coder.encode(words);
    ensure!(
        coder.decode(&packed, words.len()) == words,
        "{} lost words",
        std::any::type_name::<C>()
    );
    Ok([
        quickest(|| drop(black_box(C::build(sorted)))),
        quickest(|| drop(black_box(C::build(hashed)))),
        quickest(|| drop(black_box(coder.encode(words)))),
        quickest(|| drop(black_box(coder.decode(&packed, words.len())))),
    ])
}

pub fn run(args: &Args) -> Result<()> {
    let text = corpus::read(&args.book)?;
    let words: Vec<Word> =
        text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    let mut counts = HashMap::with_hasher(FixedState::default());
    words.iter().for_each(|&word| *counts.entry(word).or_insert(0) += 1);
    let hashed: Vec<(Word, u64)> = counts.into_iter().collect();
    let sorted = Vec::from_iter(BTreeMap::from_iter(hashed.iter().copied()));
    ensure!(sorted.len() > 1, "the book needs two different words");

    let mut best = [[f64::INFINITY; 4]; 4];
    for _ in 0..40 {
        let turns = [
            turn::<Code<_, _>>(&sorted, &hashed, &words)?,
            turn::<MinimumRedundancy>(&sorted, &hashed, &words)?,
            turn::<(_, _)>(&sorted, &hashed, &words)?,
            turn::<Constriction>(&sorted, &hashed, &words)?,
        ];
        best.as_flattened_mut()
            .iter_mut()
            .zip(turns.as_flattened())
            .for_each(|(best, &time)| *best = best.min(time));
    }
    heading(
        &format!("{} words, {} distinct; milliseconds", words.len(), sorted.len()),
        "crate | build, counts sorted | build, counts in hash order | encode | decode",
    );
    let names = ["hufflane", "minimum_redundancy", "huffman-compress", "constriction"];
    for (name, times) in names.iter().zip(best) {
        let [sorted, hashed, encode, decode] = times.map(|seconds| two(seconds * 1e3));
        row!(name, sorted, hashed, encode, decode);
    }
    let lead = |job: usize| -> String {
        two(best[1..].iter().map(|times| times[job]).fold(f64::INFINITY, f64::min) / best[0][job])
    };
    row!("best peer / hufflane", lead(0), lead(1), lead(2), lead(3));
    let mut losses = Losses::default();
    let jobs =
        ["builds from sorted counts", "builds from counts in hash order", "encodes", "decodes"];
    for (peer, times) in names.iter().zip(best).skip(1) {
        for ((job, ours), theirs) in jobs.iter().zip(best[0]).zip(times) {
            losses.speed(&format!("hufflane {job} slower than"), peer, theirs / ours);
        }
    }
    losses.print();
    Ok(())
}
