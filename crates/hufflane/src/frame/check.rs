//! Decoding one block's body, and testing its checksum.

use super::{Digest, Upcoming};
use crate::block;
use crate::kernel::{Rounding, with_rounding};
use crate::kind::Kind;
use crate::scratch::Scratch;
use crate::{DecodeOptions, ErrorKind};

/// Fills `output` from a block's body, and returns the digest of what its checksum covers, and the
/// work that was done in bytes.
pub(crate) fn decode_unchecked(
    options: &DecodeOptions,
    form: (u8, Kind),
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> (Result<Digest, ErrorKind>, usize) {
    with_rounding(Rounding::Nearest, || digest(options, form, body, output, scratch))
}

fn digest(
    options: &DecodeOptions,
    (version, kind): (u8, Kind),
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> (Result<Digest, ErrorKind>, usize) {
    let (result, work) = block::decode(options, (version, kind), body, output, scratch);
    (result.map(|()| Digest::of(if kind == Kind::Skippable { body } else { output })), work)
}

/// Decodes a block that should stand at `position` in its stream.
#[inline]
pub(crate) fn decode_checked(
    options: &DecodeOptions,
    block: Upcoming,
    position: u64,
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> Result<(), ErrorKind> {
    // A fuzzer cannot guess checksums, and would never get past the first block.
    if cfg!(fuzzing) {
        let form = (block.version, block.header.kind);
        return decode_unchecked(options, form, body, output, scratch).0.map(drop);
    }
    decode_verified(options, block, position, body, output, scratch)
}

/// The same in every build.
pub(crate) fn decode_verified(
    options: &DecodeOptions,
    Upcoming { version, header, .. }: Upcoming,
    position: u64,
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> Result<(), ErrorKind> {
    let mut checksum = |rounding: Rounding| -> Result<u32, ErrorKind> {
        let form = (version, header.kind);
        let (digest, _) = with_rounding(rounding, || digest(options, form, body, output, scratch));
        Ok(header.checksum_of(digest?, position))
    };
    let (stored, computed) = (header.checksum, checksum(Rounding::Nearest)?);
    if computed == stored {
        return Ok(());
    }
    // Release 0.2.0 divided in whatever rounding its host had set, and only the checksum tells which.
    if header.kind == Kind::Decimals {
        for rounding in [Rounding::Up, Rounding::Down, Rounding::TowardZero] {
            if checksum(rounding)? == stored {
                return Ok(());
            }
        }
    }
    Err(ErrorKind::ChecksumMismatch { stored, computed })
}
