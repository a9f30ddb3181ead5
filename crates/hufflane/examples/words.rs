//! Codes a book word by word, restores it, and compares the size with gzip's.
//!
//!     cargo run --release --example words -- BOOK.txt

use std::error::Error;
use std::io::Write;

use hufflane::prefix::{Bits, Code};
use hufflane::{Compressor, EncodeOptions, Level};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Words and the gaps between them alternate, so each gets a code of its own.
fn tokens(text: &[u8]) -> [Vec<&[u8]>; 2] {
    let mut tokens = [Vec::new(), Vec::new()];
    if text.first().is_some_and(|byte| !byte.is_ascii_alphanumeric()) {
        tokens[0].push(&text[..0]);
    }
    for token in text.chunk_by(|a, b| a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric()) {
        tokens[usize::from(!token[0].is_ascii_alphanumeric())].push(token);
    }
    tokens
}

/// The sorted vocabulary, each token as its code length, what it shares with the one before, and
/// the rest. Like goes with like, and each part is compressed.
fn save(code: &Code<&[u8]>) -> [Vec<u8>; 3] {
    let mut vocabulary: Vec<_> = code.lengths().collect();
    vocabulary.sort();
    let [mut lengths, mut shared, mut endings] = [const { Vec::new() }; 3];
    let mut previous: &[u8] = &[];
    for (&token, length) in vocabulary {
        let common = token.iter().zip(previous).take(255).take_while(|(a, b)| a == b).count();
        lengths.push(length);
        shared.push(common as u8);
        endings.extend(&token[common..]);
        endings.push(terminator(token));
        previous = token;
    }
    let mut compressor = Compressor::with_options(EncodeOptions::new().level(Level::Best));
    [lengths, shared, endings].map(|part| compressor.compress(&part))
}

/// A byte of the other class than the token's.
fn terminator(token: &[u8]) -> u8 {
    if token.first().is_none_or(u8::is_ascii_alphanumeric) { b' ' } else { b'a' }
}

fn load(saved: &[Vec<u8>; 3], terminator: u8) -> Result<Code<Vec<u8>>> {
    let [lengths, shared, endings] = saved.each_ref().map(|part| hufflane::decompress(part));
    let mut token = Vec::new();
    let mut vocabulary = Vec::new();
    for ((length, common), ending) in
        lengths?.into_iter().zip(shared?).zip(endings?.split(|&byte| byte == terminator))
    {
        token.truncate(common.into());
        token.extend(ending);
        vocabulary.push((token.clone(), length));
    }
    Ok(Code::from_lengths(vocabulary)?)
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or("usage: words BOOK.txt")?;
    let text = std::fs::read(path)?;

    let (mut vocabulary_bytes, mut text_bytes, mut restored) = (0, 0, Vec::new());
    for (tokens, terminator) in tokens(&text).into_iter().zip([b' ', b'a']) {
        let code = Code::from_symbols(tokens.iter().copied());
        let (saved, bits): (_, Bits) = (save(&code), code.encode(&tokens)?);
        vocabulary_bytes += saved.iter().map(Vec::len).sum::<usize>();
        text_bytes += bits.as_bytes().len() + size_of_val(&bits.len());
        restored.push(load(&saved, terminator)?.decode(&bits)?);
    }
    let turns = (0..restored[0].len())
        .flat_map(|turn| restored.iter().filter_map(move |tokens| tokens.get(turn)));
    assert!(turns.flatten().eq(&text), "the book did not come back");

    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    gzip.write_all(&text)?;
    println!("original {:9} bytes", text.len());
    println!("by bytes {:9} bytes", hufflane::compress(&text).len());
    println!("gzip -9  {:9} bytes", gzip.finish()?.len());
    println!(
        "by words {:9} bytes, {vocabulary_bytes} of them for the vocabulary",
        vocabulary_bytes + text_bytes
    );
    Ok(())
}
