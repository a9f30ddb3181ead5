//! The native side of the package's tests, between standard input and standard output.
//!
//!     peer compress SETTING...    writes the input as one stream
//!     peer echo SETTING...        sends back each message of the input, as a `HuffmanCodec`
//!
//! A setting is `NAME=VALUE`, with the names of JavaScript's options. `cloned=true` echoes with a clone of a used codec.

use std::io::{Read, Write, stdin, stdout};

use anyhow::{Context, Result, bail};
use hufflane::{Compressor, Dictionary, EncodeOptions, Level, Reference};
use hufflane_tokio::{BytesMut, Decoder, Encoder, HuffmanCodec};

fn echo(options: EncodeOptions, is_cloned: bool, input: &[u8]) -> Result<Vec<u8>> {
    let mut codec = HuffmanCodec::new().encode_options(options);
    if is_cloned {
        codec.encode(&b"for another connection"[..], &mut BytesMut::new())?;
        codec = codec.clone();
    }
    let (mut input, mut output) = (BytesMut::from(input), BytesMut::new());
    while let Some(message) = codec.decode_eof(&mut input)? {
        codec.encode(&message[..], &mut output)?;
    }
    Ok(output.into())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let job = arguments.next().context("no job is named")?;
    let (mut options, mut is_cloned) = (EncodeOptions::new().level(Level::Balanced), false);
    for setting in arguments {
        match setting.split_once('=') {
            Some(("level", name)) => options = options.level(name.parse()?),
            Some(("history", flag)) => options = options.history(flag.parse()?),
            Some(("window", bytes)) => options = options.window(bytes.parse()?)?,
            Some(("formatVersion", number)) => options = options.format_version(number.parse()?)?,
            Some(("dictionary", path)) => {
                options = options.dictionary(Dictionary::from_bytes(&std::fs::read(path)?)?)
            }
            Some(("reference", path)) => {
                options = options.reference(Reference::new(std::fs::read(path)?))
            }
            Some(("cloned", flag)) => is_cloned = flag.parse()?,
            _ => bail!("{setting} is no setting"),
        }
    }
    let mut input = Vec::new();
    stdin().read_to_end(&mut input)?;
    let output = match job.as_str() {
        "compress" => Compressor::with_options(options).compress(&input),
        "echo" => echo(options, is_cloned, &input)?,
        _ => bail!("{job} is no job"),
    };
    Ok(stdout().write_all(&output)?)
}
