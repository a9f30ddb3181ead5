//! A code that both sides hold, so that short messages need not carry one.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use core::fmt;

use byteorder::{ByteOrder, LittleEndian};

use super::Fit;
use crate::code::{CodeLengths, DecodeTable, EncodeTable, SymbolSet};
use crate::kernel::{Kernels, crc_of};
use crate::{Corruption, Error, ErrorKind};

const MAGIC: [u8; 4] = *b"HFLT";
const VERSION: u8 = 1;
const LENGTHS_AT: usize = MAGIC.len() + 1;
const CHECKSUM_AT: usize = LENGTHS_AT + 256 / 2;
const SAVED_BYTES: usize = CHECKSUM_AT + 4;

/// A code trained on sample messages. It codes every byte value, seen in training or not.
///
/// Clones share their memory, on every target that has atomics.
///
/// ```
/// use hufflane::{Compressor, DecodeOptions, Decompressor, EncodeOptions, SharedTable};
///
/// let saved = SharedTable::train(["GET /index.html 200", "GET /about.html 404"]).to_bytes();
///
/// let table = SharedTable::from_bytes(&saved)?;
/// let mut sender = Compressor::with_options(EncodeOptions::new().table(table.clone()));
/// let mut receiver = Decompressor::with_options(DecodeOptions::new().table(table));
/// let packed = sender.compress(b"GET /about/index.html 200");
/// assert_eq!(receiver.decompress(&packed)?, b"GET /about/index.html 200");
/// # Ok::<(), hufflane::Error>(())
/// ```
#[derive(Clone)]
pub struct SharedTable(Shared<Tables>);

#[derive(Clone)]
struct Tables {
    encode: EncodeTable,
    decode: DecodeTable,
    lengths: CodeLengths,
    saved: [u8; SAVED_BYTES],
}

impl SharedTable {
    /// Builds the code for the byte frequencies of `samples`. With none, every byte takes 8 bits.
    pub fn train<S: AsRef<[u8]>>(samples: impl IntoIterator<Item = S>) -> Self {
        let mut counts = [0_u64; 256];
        for sample in samples {
            sample.as_ref().iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        // At one scale however much was seen, and with a weight of 1 for bytes that were not.
        let top = u128::from(counts.into_iter().fold(1, u64::max));
        let weights = counts.map(|count| 1 + ((u128::from(count) << 20) / top) as u32);
        Self::new(CodeLengths::for_counts(Kernels::best(), &weights, Fit::Close))
    }

    fn new(lengths: CodeLengths) -> Self {
        let (kernels, mut saved) = (Kernels::best(), [0; SAVED_BYTES]);
        saved[..MAGIC.len()].copy_from_slice(&MAGIC);
        saved[MAGIC.len()] = VERSION;
        for (symbol, length) in (0..=255_u8).zip(lengths.lengths()) {
            saved[LENGTHS_AT + usize::from(symbol / 2)] |= length << (symbol % 2 * 4);
        }
        let checksum = crc_of(&saved[..CHECKSUM_AT]);
        LittleEndian::write_u32(&mut saved[CHECKSUM_AT..], checksum);
        let (encode, decode) = (kernels.encode_table(&lengths), kernels.decode_table(&lengths));
        Self(Shared::new(Tables { encode, decode, lengths, saved }))
    }

    /// Loads what [`to_bytes`](Self::to_bytes) saved.
    ///
    /// # Errors
    /// If the bytes are something else, cut short, damaged, or not a valid code.
    pub fn from_bytes(saved: &[u8]) -> Result<Self, Error> {
        let fail = |at: usize, kind: ErrorKind| -> Error { Error::at(at as u64, kind) };
        match saved.strip_prefix(&MAGIC) {
            None => return Err(fail(0, ErrorKind::NotATable)),
            Some(&[version, ..]) if version != VERSION => {
                return Err(fail(MAGIC.len(), ErrorKind::UnsupportedVersion { version }));
            }
            Some(_) if saved.len() != SAVED_BYTES => {
                return Err(fail(saved.len().min(SAVED_BYTES), Corruption::BodyLength.into()));
            }
            Some(_) => {}
        }
        let stored = LittleEndian::read_u32(&saved[CHECKSUM_AT..]);
        let computed = crc_of(&saved[..CHECKSUM_AT]);
        if stored != computed && !cfg!(fuzzing) {
            return Err(fail(CHECKSUM_AT, ErrorKind::ChecksumMismatch { stored, computed }));
        }
        let lengths =
            core::array::from_fn(|byte| saved[LENGTHS_AT + byte / 2] >> (byte % 2 * 4) & 15);
        let lengths = CodeLengths::new(Kernels::best(), SymbolSet([u64::MAX; 4]), lengths);
        lengths.map(Self::new).map_err(|corruption| fail(LENGTHS_AT, corruption.into()))
    }

    /// The table as 137 bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.saved.to_vec()
    }

    /// The number by which blocks name this table: 16 bits of its checksum.
    pub fn id(&self) -> u32 {
        LittleEndian::read_u16(&self.0.saved[CHECKSUM_AT..]).into()
    }

    pub(crate) fn lengths(&self) -> &CodeLengths {
        &self.0.lengths
    }

    pub(crate) fn encode_table(&self) -> &EncodeTable {
        &self.0.encode
    }

    pub(crate) fn decode_table(&self) -> &DecodeTable {
        &self.0.decode
    }
}

impl PartialEq for SharedTable {
    fn eq(&self, other: &Self) -> bool {
        self.0.saved == other.0.saved
    }
}

impl Eq for SharedTable {}

impl fmt::Debug for SharedTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SharedTable({:04x})", self.id())
    }
}
