//! The three bytes that start a stream.

use crate::ErrorKind;
use crate::limits::NEWEST_VERSION;

/// Two bytes that no UTF-8 text starts with. The version of the format follows them.
const MAGIC: [u8; 2] = [0xB7, 0x4C];
pub(crate) const SIGNATURE_BYTES: usize = MAGIC.len() + 1;

pub(crate) fn of(version: u8) -> [u8; SIGNATURE_BYTES] {
    [MAGIC[0], MAGIC[1], version]
}

/// What people hand to the wrong tool.
const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zXZ\0", "xz"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"BZh", "bzip2"),
    (b"PK\x03\x04", "zip"),
    (b"HFLT", "shared table"),
    (b"HFLD", "dictionary"),
];

/// Whether `input` starts with a whole signature.
pub(crate) fn starts(input: &[u8]) -> bool {
    version(input).is_some()
}

/// Whether a stream may start anywhere in `bytes`.
pub(crate) fn is_among(bytes: &[u8]) -> bool {
    bytes.windows(SIGNATURE_BYTES).any(starts)
}

/// The version of the stream that `input` starts, if it is a known one.
pub(crate) fn version(input: &[u8]) -> Option<u8> {
    input
        .strip_prefix(&MAGIC)?
        .first()
        .copied()
        .filter(|version| (1..=NEWEST_VERSION).contains(version))
}

/// Refuses `input` as soon as it is clear that it is no stream, and what it is instead.
pub(crate) fn check(input: &[u8], is_first: bool, at_end: bool) -> Result<(), ErrorKind> {
    match *input {
        _ if MAGIC.starts_with(input) || starts(input) => Ok(()),
        [a, b, version, ..] if [a, b] == MAGIC => Err(ErrorKind::UnsupportedVersion { version }),
        _ if !is_first => Err(ErrorKind::TrailingData),
        _ => {
            let named = OTHER_FORMATS.iter().find(|(magic, _)| input.starts_with(magic));
            let undecided = OTHER_FORMATS.iter().any(|(magic, _)| magic.starts_with(input));
            if named.is_none() && undecided && !at_end {
                return Ok(());
            }
            Err(ErrorKind::NotHufflane { looks_like: named.map(|&(_, name)| name) })
        }
    }
}
