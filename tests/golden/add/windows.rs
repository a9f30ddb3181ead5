//! Windows, references and styles, as the encoder writes them.

use hufflane::{Dictionary, EncodeOptions, Level};
use hufflane_tests::{
    blocks_of, flushed, lines, log_reference, pack, programs, samples, window_of,
};

use crate::parts::Bytes;

pub fn written_by_the_encoder(dictionary: &Dictionary) -> Vec<(String, Bytes, Bytes)> {
    let (log, numbers, noise) =
        (samples::log(3000, 7), samples::timestamps(2048, 7), samples::noise(600, 7));
    let whole = |name: &str, data: Bytes, options: EncodeOptions| {
        (name.to_owned(), pack(&data, options), data)
    };
    let in_pieces = |name: &str, pieces: &[&[u8]], options: EncodeOptions| {
        (name.to_owned(), flushed(pieces.iter().copied(), options), pieces.concat())
    };
    let max = || EncodeOptions::new().level(Level::Max);
    let old = log_reference();
    let new = [&old.as_bytes()[..2500], b"a change", &old.as_bytes()[2600..], &log[..500]].concat();
    let (zeros, mut snapshot) = (vec![0; 1 << 20], log.repeat(25));
    let first = snapshot.clone();
    snapshot[40_000] ^= 1;
    let mut chat = Vec::from_iter(lines(&log).take(6));
    chat.extend([&noise[..], &zeros[..300_000], &noise]);
    vec![
        whole(
            "window-kept-and-windowed",
            [&numbers[..], &log, &numbers, &log].concat(),
            blocks_of(2048).window(1 << 16).unwrap(),
        ),
        whole(
            "window-wide-offsets",
            [&noise[..], &zeros, &noise, &log].concat(),
            window_of(1 << 21).level(Level::Best),
        ),
        in_pieces("window-far-links", &chat, window_of(1 << 19).dictionary(dictionary.clone())),
        in_pieces("window-long-link", &[&first, &snapshot], window_of(1 << 18)),
        whole("patch", new.clone(), blocks_of(4096).reference(old.clone())),
        in_pieces(
            "patch-with-window",
            &[&new[..3000], &log[..300], &new[3000..]],
            window_of(1 << 12).reference(old),
        ),
        whole("max-x86", programs::x86(4000, 7), max()),
        whole("max-arm64", programs::arm64(6000, 7), max()),
        whole(
            "max-in-a-window",
            [&log[..], &programs::x86(5000, 8), &log].concat(),
            max().block_size(4096).unwrap(),
        ),
        whole(
            "dictionary-long-message",
            samples::log(2000, 8).repeat(70),
            EncodeOptions::new().dictionary(dictionary.clone()),
        ),
    ]
}
