//! Timing: contenders take turns, and each keeps its best round.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// A codec that holds on to the packed form of the last input it was given.
pub trait Contender {
    /// Packs `input` and returns the packed size in bytes.
    fn encode(&mut self, input: &[u8]) -> usize;
    /// Restores the last input into `output`, which has exactly its length.
    fn decode(&mut self, output: &mut [u8]);
}

/// A contender under the name that the tables print.
pub type Entry = (String, Box<dyn Contender>);

pub fn entry(name: &str, contender: impl Contender + 'static) -> Entry {
    (name.to_owned(), Box::new(contender))
}

/// Speeds are in GB/s of unpacked data; `size` is packed over unpacked.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub size: f64,
    pub encode: f64,
    pub decode: f64,
}

impl Score {
    pub fn or_faster(self, other: Score) -> Score {
        Score {
            encode: self.encode.max(other.encode),
            decode: self.decode.max(other.decode),
            ..self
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

/// Long enough to warm the caches and the branch predictor after another contender's turn.
const TURN: Duration = Duration::from_millis(2);

/// The seconds that the quickest call of one turn took.
pub fn quickest(mut work: impl FnMut()) -> f64 {
    let turn = Instant::now();
    let mut best = Duration::MAX;
    while best == Duration::MAX || turn.elapsed() < TURN {
        let call = Instant::now();
        work();
        best = best.min(call.elapsed());
    }
    best.as_secs_f64()
}

/// Races a field of entries on each input. Each round visits every input, so that a slow spell of
/// the machine is not all one's.
pub fn race_all(fields: &mut [(Vec<Entry>, &[u8])], rounds: usize) -> Result<Vec<Vec<Score>>> {
    let mut best: Vec<Vec<Score>> =
        fields.iter().map(|(entries, _)| vec![Score::default(); entries.len()]).collect();
    for _ in 0..rounds {
        for ((entries, input), best) in fields.iter_mut().zip(&mut best) {
            best.iter_mut()
                .zip(race(entries, input, 1)?)
                .for_each(|(best, score)| *best = score.or_faster(*best));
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
    let gigabytes = input.len() as f64 / 1e9;
    let mut scores = vec![Score::default(); entries.len()];
    let mut output = vec![0; input.len()];
    for _ in 0..rounds {
        for ((name, contender), score) in entries.iter_mut().zip(&mut scores) {
            let mut packed_len = 0;
            let seconds = quickest(|| packed_len = contender.encode(input));
            score.encode = score.encode.max(gigabytes / seconds);
            score.size = packed_len as f64 / input.len() as f64;

            output.iter_mut().zip(input).for_each(|(stale, byte)| *stale = !byte);
            let seconds = quickest(|| contender.decode(&mut output));
            score.decode = score.decode.max(gigabytes / seconds);
            ensure!(output == input, "{name} did not restore its input");
        }
    }
    Ok(scores)
}
