//! Cutting a file into symbols, and counting them.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, anyhow, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use hufflane_logic::input::Signature;
use unicode_segmentation::UnicodeSegmentation;

use crate::args::Symbols;

const ADVICE: &str = "convert it, or use --symbols bytes";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Byte(u8),
    Text(Box<str>),
}

/// Quoted, with everything that is invisible or could steer a terminal spelt out.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            &Self::Byte(byte @ (b' '..=b'~' | b'\t' | b'\n' | b'\r')) => {
                write!(f, "{:?}", char::from(byte))
            }
            Self::Byte(byte) => write!(f, "0x{byte:02X}"),
            Self::Text(text) => write!(f, "{text:?}"),
        }
    }
}

pub fn count(source: impl Read, symbols: Symbols) -> Result<Vec<(Symbol, u64)>> {
    if symbols == Symbols::Bytes {
        return Ok(count_bytes(source)?);
    }
    let mut counts: HashMap<Box<str>, u64> = HashMap::new();
    let mut add = |symbol: &str| match counts.get_mut(symbol) {
        Some(count) => *count += 1,
        None => _ = counts.insert(symbol.into(), 1),
    };
    each_line(source, |line| match symbols {
        Symbols::Words => line.split_word_bounds().for_each(&mut add),
        _ => line.split_inclusive(|_| true).for_each(&mut add),
    })?;
    Ok(counts.into_iter().map(|(text, count)| (Symbol::Text(text), count)).collect())
}

fn count_bytes(source: impl Read) -> io::Result<Vec<(Symbol, u64)>> {
    let (mut reader, mut counts) = (BufReader::with_capacity(128 << 10, source), [0; 256]);
    while let held @ [_, ..] = reader.fill_buf()? {
        held.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let len = held.len();
        reader.consume(len);
    }
    Ok((0..=255).map(Symbol::Byte).zip(counts).filter(|&(_, count)| count > 0).collect())
}

/// Reads UTF-8 or, after its byte-order mark, UTF-16. The mark is not part of the text.
fn each_line(mut source: impl Read, mut take: impl FnMut(&str)) -> Result<()> {
    let mut start = Vec::new();
    source.by_ref().take(Signature::BYTES as u64).read_to_end(&mut start)?;
    let signature = Signature::of(&start);
    ensure!(signature != Signature::Utf32, "the text is UTF-32; {ADVICE}");
    let decoded = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(start.chain(source));
    let (mut reader, mut line) = (BufReader::new(decoded), Vec::new());
    for number in 1_u64.. {
        line.clear();
        if reader.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let text = str::from_utf8(&line).map_err(|error| {
            let at = error.valid_up_to();
            anyhow!(
                "the text is not valid UTF-8: line {number} has 0x{:02X} as its byte {}; {ADVICE}",
                line[at],
                at + 1
            )
        })?;
        ensure!(
            !(signature == Signature::Utf16 && text.contains(char::REPLACEMENT_CHARACTER)),
            "line {number} is not valid UTF-16; {ADVICE}"
        );
        take(text);
    }
    Ok(())
}
