//! An old version of some data, against which a new one is written as a patch.

use alloc::vec::Vec;
use core::fmt;

use crate::dictionary::Shared;
use crate::limits::MAX_REFERENCE_BYTES;
use crate::xxh64;

/// An old version of some data. A stream that is written with it is a patch: it copies what has not changed.
///
/// The stream names its reference by a [hash](Self::hash) and a length, so a wrong or missing one is an error
/// before any output. Clones share their memory, on every target that has atomics.
///
/// ```
/// use hufflane::{Compressor, DecodeOptions, Decompressor, EncodeOptions, Reference};
///
/// let old: Vec<u8> = (0..100_000_u32).flat_map(|n| n.wrapping_mul(n).to_le_bytes()).collect();
/// let new = [&old[..1000], b"a change", &old[1000..]].concat();
///
/// let old = Reference::new(old);
/// let patch = Compressor::with_options(EncodeOptions::new().reference(old.clone())).compress(&new);
/// assert!(patch.len() < 100);
/// assert_eq!(Decompressor::with_options(DecodeOptions::new().reference(old)).decompress(&patch)?, new);
/// # Ok::<(), hufflane::Error>(())
/// ```
#[derive(Clone)]
pub struct Reference(Shared<Hashed>);

#[derive(Clone)]
struct Hashed {
    bytes: Vec<u8>,
    hash: u64,
}

impl Reference {
    /// The most bytes that a reference may have: 1 GiB. An encoder refuses a longer one.
    pub const MAX_LEN: usize = MAX_REFERENCE_BYTES;

    /// Takes the old version, and hashes it.
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(Shared::new(Hashed { hash: xxh64::hash(&bytes), bytes }))
    }

    /// The XXH64 of its bytes, as `xxhsum` prints it.
    pub fn hash(&self) -> u64 {
        self.0.hash
    }

    /// The old version.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.bytes
    }
}

/// Two references are equal if a stream names them alike.
impl PartialEq for Reference {
    fn eq(&self, other: &Self) -> bool {
        (self.hash(), self.as_bytes().len()) == (other.hash(), other.as_bytes().len())
    }
}

impl Eq for Reference {}

impl fmt::Debug for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reference({:016x}, {} bytes)", self.hash(), self.as_bytes().len())
    }
}

/// A reference as an encoder has it.
#[derive(Clone)]
pub(crate) struct Indexed {
    pub reference: Reference,
    /// As the search for far matches lays them out. `None` if it is too long, or there was no memory.
    pub anchors: Option<Vec<u32>>,
}

impl fmt::Debug for Indexed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reference.fmt(f)
    }
}
