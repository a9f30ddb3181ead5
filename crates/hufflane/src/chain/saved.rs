//! Making a dictionary ready for use, saving it, and loading it.

use alloc::vec;
use alloc::vec::Vec;

use byteorder::{ByteOrder, LittleEndian};

use super::codes::{self, MOST_TABLE_BYTES};
use crate::code::CodeLengths;
use crate::code::linked::SYMBOLS;
use crate::dictionary::Prepared;
use crate::fields::{Body, Fields};
use crate::kernel::{Kernels, crc_of, zeroed};
use crate::limits::{LENGTH_BYTES, MAX_DICTIONARY_BYTES, WINDOW_SLACK};
use crate::lz::{far, finder};
use crate::{Corruption, Dictionary, Error, ErrorKind};

const MAGIC: [u8; 4] = *b"HFLD";
const VERSION: u8 = 1;
const CHECKSUM_BYTES: usize = 4;
/// The hash has no bits to pick among more buckets than these hold.
const MOST_TABLE_BYTES_OF_STRINGS: usize = 256 << 10;

fn saved(strings: &[u8], lengths: &[CodeLengths; 4]) -> Vec<u8> {
    let mut bytes =
        vec![
            0;
            MAGIC.len() + 1 + 4 * MOST_TABLE_BYTES + LENGTH_BYTES + strings.len() + CHECKSUM_BYTES
        ];
    let mut body = Body::new(&mut bytes);
    let mut write = || -> Option<usize> {
        body.bytes(&MAGIC)?;
        body.bytes(&[VERSION])?;
        lengths.iter().try_for_each(|code| code.write(&mut body))?;
        body.number(strings.len(), LENGTH_BYTES)?;
        body.bytes(strings)?;
        body.bytes(&crc_of(body.written()).to_le_bytes()).map(|()| body.len())
    };
    let len = write().expect("there is room for it all");
    bytes.truncate(len);
    bytes
}

fn checksum_of(saved: &[u8]) -> u32 {
    LittleEndian::read_u32(&saved[saved.len() - CHECKSUM_BYTES..])
}

pub(super) fn prepared(strings: &[u8], lengths: [CodeLengths; 4]) -> Prepared {
    prepared_as(&saved(strings, &lengths), strings, lengths).expect("there is memory")
}

fn prepared_as(saved: &[u8], strings: &[u8], lengths: [CodeLengths; 4]) -> Option<Prepared> {
    let copy = |bytes: &[u8], slack: usize| -> Option<Vec<u8>> {
        let mut copy = zeroed(bytes.len() + slack)?;
        copy[..bytes.len()].copy_from_slice(bytes);
        Some(copy)
    };
    let (kernels, padded) = (Kernels::best(), copy(strings, WINDOW_SLACK)?);
    // Two entries for each position, so that few strings push another out.
    let mut table =
        zeroed((8 * strings.len().next_power_of_two()).min(MOST_TABLE_BYTES_OF_STRINGS))?;
    finder::insert_all(&mut table, &padded, 0..strings.len(), 1);
    Some(Prepared {
        id: checksum_of(saved),
        saved: copy(saved, 0)?,
        padded,
        len: strings.len(),
        table,
        anchors: far::index(kernels, strings).ok()?,
        receiving: codes::receiving(kernels, &lengths),
        sending: codes::sending(kernels, lengths),
    })
}

impl Dictionary {
    /// The dictionary as bytes, with a version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.saved.clone()
    }

    /// Loads what [`to_bytes`](Self::to_bytes) saved.
    ///
    /// # Errors
    /// If the bytes are something else, cut short, damaged, or not valid, and if there is no memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let fail = |at: usize, kind: ErrorKind| Error::at(at as u64, kind);
        let rest = match bytes.strip_prefix(&MAGIC) {
            None => return Err(fail(0, ErrorKind::NotADictionary)),
            Some(&[version, ..]) if version != VERSION => {
                return Err(fail(MAGIC.len(), ErrorKind::UnsupportedVersion { version }));
            }
            Some(rest) => rest.get(1..rest.len().saturating_sub(CHECKSUM_BYTES)),
        };
        let mut fields = Fields(rest.ok_or(fail(bytes.len(), Corruption::BodyLength.into()))?);
        let end = bytes.len() - CHECKSUM_BYTES;
        let (stored, computed) = (checksum_of(bytes), crc_of(&bytes[..end]));
        if stored != computed && !cfg!(fuzzing) {
            return Err(fail(end, ErrorKind::ChecksumMismatch { stored, computed }));
        }
        let lengths = read(&mut fields)
            .map_err(|corruption| fail(end - fields.0.len(), corruption.into()))?;
        Ok(Self::of(prepared_as(bytes, fields.0, lengths).ok_or(ErrorKind::OutOfMemory)?))
    }
}

/// Reads the codes, and leaves just the strings.
fn read(fields: &mut Fields) -> Result<[CodeLengths; 4], Corruption> {
    let mut code = |place: usize| -> Result<CodeLengths, Corruption> {
        let lengths = codes::read(Kernels::best(), place, fields)?;
        if lengths.lengths().len() == SYMBOLS[place] {
            Ok(lengths)
        } else {
            Err(Corruption::CodeSpace)
        }
    };
    let lengths = [code(0)?, code(1)?, code(2)?, code(3)?];
    let len = fields.number(LENGTH_BYTES)?;
    if len > MAX_DICTIONARY_BYTES || len != fields.0.len() {
        return Err(Corruption::BodyLength);
    }
    Ok(lengths)
}
