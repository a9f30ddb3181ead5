//! The three bytes that start a stream.

use crate::ErrorKind;

/// Two bytes that no UTF-8 text starts with, then the version of the format.
pub(crate) const SIGNATURE: [u8; 3] = [0xB7, 0x4C, 1];

/// What people hand to the wrong tool.
const OTHER_FORMATS: [(&[u8], &str); 7] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zXZ\0", "xz"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"BZh", "bzip2"),
    (b"PK\x03\x04", "zip"),
    (b"HFLT", "shared table"),
];

/// Whether `input` starts with a whole signature.
pub(crate) fn starts(input: &[u8]) -> bool {
    input.starts_with(&SIGNATURE)
}

/// Refuses `input` as soon as it is clear that it is no stream, and what it is instead.
pub(super) fn check(input: &[u8], is_first: bool, at_end: bool) -> Result<(), ErrorKind> {
    match *input {
        _ if input.iter().zip(SIGNATURE).all(|(&byte, expected)| byte == expected) => Ok(()),
        [a, b, version, ..] if [a, b] == SIGNATURE[..2] => {
            Err(ErrorKind::UnsupportedVersion { version })
        }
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
