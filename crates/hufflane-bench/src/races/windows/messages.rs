//! A codec with a window, on connections that repeat themselves and on long messages.

use anyhow::{Context, Result, ensure};
use hufflane_tokio::HuffmanCodec;

use crate::connection::{Entry, Messages, by_codec, by_pieces, race};
use crate::corpus::Sample;
use crate::peers::ZstdStream;

const WINDOW_BYTES: usize = 2 << 20;
const SNAPSHOT_BYTES: usize = 200_000;
const RESPONSE_BYTES: usize = 10_000;
const HOT_RESPONSES: usize = 30;
const LONG_BYTES: usize = 64 << 10;
/// Each connection carries about so much, which is ten windows.
const CONNECTION_BYTES: usize = 20_000_000;

fn field<'a>(messages: Messages<'a>) -> Vec<Entry<'a>> {
    vec![
        ("zstd -1 stream", Box::new(|| by_pieces(messages, ZstdStream::at(1)))),
        (
            "HuffmanCodec, window",
            Box::new(|| by_codec(messages, &HuffmanCodec::new().window(WINDOW_BYTES)?)),
        ),
    ]
}

/// Each has ten digits other than the one before.
fn snapshots(json: &[u8]) -> Result<Vec<Vec<u8>>> {
    let (mut state, mut rng) = (json[..SNAPSHOT_BYTES].to_vec(), fastrand::Rng::with_seed(1));
    let digits = Vec::from_iter((0..state.len()).filter(|&place| state[place].is_ascii_digit()));
    let mut next = || -> Result<Vec<u8>> {
        for _ in 0..10 {
            state[*rng.choice(&digits).context("the JSON has no digits")?] = rng.u8(b'0'..=b'9');
        }
        Ok(state.clone())
    };
    (0..CONNECTION_BYTES / SNAPSHOT_BYTES).map(|_| next()).collect()
}

fn hot_set(json: &[u8]) -> Vec<&[u8]> {
    let (step, mut rng) = (json.len() / HOT_RESPONSES, fastrand::Rng::with_seed(2));
    let response = |_| &json[rng.usize(..HOT_RESPONSES) * step..][..RESPONSE_BYTES];
    (0..CONNECTION_BYTES / RESPONSE_BYTES).map(response).collect()
}

pub fn race_repeating(json: &[u8], rounds: usize) -> Result<()> {
    ensure!(json.len() >= 1_000_000, "the JSON has under 1 MB");
    let snapshots = snapshots(json)?;
    let (snapshots, responses) =
        (Vec::from_iter(snapshots.iter().map(Vec::as_slice)), hot_set(json));
    let fields = [
        ("snapshots of 200 KB", field(&snapshots)),
        ("a hot set of 30 responses", field(&responses)),
    ];
    race("Connections that repeat themselves, with a window of 2 MiB", &fields, rounds)
}

pub fn race_long(samples: &[Sample], rounds: usize) -> Result<()> {
    let messages = samples.iter().map(|sample| {
        Vec::from_iter(sample.bytes.chunks(LONG_BYTES).take(CONNECTION_BYTES / LONG_BYTES))
    });
    let messages = Vec::from_iter(messages);
    let fields =
        samples.iter().zip(&messages).map(|(sample, messages)| (&sample.name[..], field(messages)));
    race("Messages of 64 KiB, with a window of 2 MiB", &Vec::from_iter(fields), rounds)
}
