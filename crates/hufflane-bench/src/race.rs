//! Timing: contenders take turns, and each keeps its best round.

use anyhow::{Context, Result};
use clap::builder::RangedU64ValueParser;

use crate::contender::Contender;
use crate::pieces::{Cut, PieceCodec, Pieces};

/// A contender under the name that the tables print.
pub struct Entry {
    pub name: String,
    contender: Box<dyn Contender>,
    /// Added to the measured time in each direction.
    pub surcharge_seconds_per_gigabyte: f64,
}

impl Entry {
    pub fn new(name: &str, contender: impl Contender + 'static) -> Self {
        let contender = Box::new(contender);
        Self { name: name.to_owned(), contender, surcharge_seconds_per_gigabyte: 0.0 }
    }

    fn take_turn(&mut self, input: &[u8], output: &mut [u8]) -> Result<Score> {
        let turn = self.contender.turn(input, output).with_context(|| self.name.clone())?;
        let gigabytes = input.len() as f64 / 1e9;
        let speed =
            |seconds: f64| 1.0 / (seconds / gigabytes + self.surcharge_seconds_per_gigabyte);
        Ok(Score {
            size: turn.packed_bytes as f64 / input.len() as f64,
            encode: speed(turn.encode_seconds),
            decode: speed(turn.decode_seconds),
        })
    }
}

pub fn entry(name: &str, codec: impl PieceCodec + 'static, cut: Cut) -> Entry {
    Entry::new(name, Pieces::new(codec, cut))
}

pub const OUR_NAME: &str = "Hufflane";

/// Whether the entry of this name is Hufflane's.
pub fn is_ours(name: &str) -> bool {
    name.starts_with(OUR_NAME)
}

/// The places of Hufflane's entries among these names.
pub fn ours_among(names: &[&str]) -> Vec<usize> {
    (0..names.len()).filter(|&index| is_ours(names[index])).collect()
}

pub fn names(entries: &[Entry]) -> Vec<&str> {
    entries.iter().map(|entry| entry.name.as_str()).collect()
}

/// Speeds are in GB/s of unpacked data; `size` is packed over unpacked.
#[derive(Clone, Copy)]
pub struct Score {
    pub size: f64,
    pub encode: f64,
    pub decode: f64,
}

impl Score {
    pub const WORST: Score = Score { size: f64::INFINITY, encode: 0.0, decode: 0.0 };

    /// The better of the two in each figure.
    pub fn or_better(self, other: Score) -> Score {
        Score {
            size: self.size.min(other.size),
            encode: self.encode.max(other.encode),
            decode: self.decode.max(other.decode),
        }
    }

    pub fn over(self, peer: Score) -> Score {
        Score {
            size: self.size / peer.size,
            encode: self.encode / peer.encode,
            decode: self.decode / peer.decode,
        }
    }

    pub fn geometric_mean(scores: &[Score]) -> Score {
        let mean = |field: fn(&Score) -> f64| -> f64 {
            (scores.iter().map(|score| field(score).ln()).sum::<f64>() / scores.len() as f64).exp()
        };
        Score { size: mean(|s| s.size), encode: mean(|s| s.encode), decode: mean(|s| s.decode) }
    }
}

/// Parses `--rounds`.
pub fn at_least_one() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

/// Races a field of entries on each input. Each round visits every input, so that a slow spell of
/// the machine is not all one's.
pub fn race_all<Field: AsMut<[Entry]>>(
    fields: &mut [(Field, &[u8])],
    rounds: usize,
) -> Result<Vec<Vec<Score>>> {
    let (mut best, mut longest) = (Vec::new(), 0);
    for (entries, input) in fields.iter_mut() {
        entries.as_mut().iter_mut().try_for_each(|entry| entry.contender.prepare(input))?;
        best.push(vec![Score::WORST; entries.as_mut().len()]);
        longest = input.len().max(longest);
    }
    let mut output = vec![0; longest];
    for _ in 0..rounds {
        for ((entries, input), best) in fields.iter_mut().zip(&mut best) {
            for (entry, best) in entries.as_mut().iter_mut().zip(best) {
                *best = entry.take_turn(input, &mut output[..input.len()])?.or_better(*best);
            }
        }
    }
    Ok(best)
}

/// Each entry's geometric mean over the inputs.
pub fn means(by_input: &[Vec<Score>]) -> Vec<Score> {
    let of_entry =
        |index: usize| -> Vec<Score> { by_input.iter().map(|scores| scores[index]).collect() };
    (0..by_input.first().map_or(0, Vec::len))
        .map(|index| Score::geometric_mean(&of_entry(index)))
        .collect()
}

/// Races the entries on one input, checking the round trip in every round.
pub fn race(entries: &mut [Entry], input: &[u8], rounds: usize) -> Result<Vec<Score>> {
    Ok(race_all(&mut [(entries, input)], rounds)?.remove(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::peers::Memcpy;

    struct WritesNothing;

    impl PieceCodec for WritesNothing {
        fn pack(&mut self, _: &[u8], _: &mut [u8]) -> usize {
            1
        }

        fn unpack(&mut self, _: &[u8], _: &mut [u8]) {}
    }

    #[test]
    fn a_codec_cannot_pass_with_the_output_of_the_one_before() {
        let mut entries =
            [entry("memcpy", Memcpy, Cut::Lines), entry("idler", WritesNothing, Cut::Whole)];
        let error = race(&mut entries, b"two\nlines", 1).err().unwrap();
        assert_eq!(format!("{error:#}"), "idler: the input was not restored");
    }

    #[test]
    fn a_surcharge_slows_both_directions() {
        let mut entries = [entry("memcpy", Memcpy, Cut::Whole)];
        entries[0].surcharge_seconds_per_gigabyte = 100.0;
        let score = race(&mut entries, &[7; 4096], 1).unwrap()[0];
        assert!(score.encode < 0.01 && score.decode < 0.01);
    }
}
