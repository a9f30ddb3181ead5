//! The index that ends a long stream, so that a seek need not hop over every header.

use alloc::vec::Vec;

use byteorder::{ByteOrder, LittleEndian};

use crate::error::OutOfMemory;
use crate::header::{Digest, Header};
use crate::kind::Kind;

/// A shorter stream has so few blocks that hopping over them all is quick.
pub(crate) const INDEXED_FROM: u64 = 16 << 20;
/// The decoded bytes between entries at first. It doubles whenever the index is full.
pub(crate) const FIRST_SPACING: u64 = 4 << 20;
const MOST_ENTRIES: usize = 4096;

const ENTRY_BYTES: usize = 16;
const MAGIC: [u8; 8] = *b"\xB7HLindex";
/// An entry for the end of the stream, the number of other entries, and the magic.
pub(crate) const FOOTER_BYTES: usize = ENTRY_BYTES + 4 + MAGIC.len();

/// The start of a block. An index counts it from the start of its stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub decoded: u64,
    pub encoded: u64,
}

fn header(entries: usize) -> Header {
    let body_len = entries * ENTRY_BYTES + FOOTER_BYTES;
    // The widest length field always, so that the footer tells where the block starts.
    Header { kind: Kind::Skippable, width: 3, body_len, ..Header::stored(0, true) }
}

/// The most bytes in the index block of a stream that decodes to `decoded` bytes; 0 if it has none.
pub(super) fn bound(decoded: u64) -> usize {
    if decoded < INDEXED_FROM { 0 } else { header(most_entries(decoded)).block_len() }
}

fn most_entries(decoded: u64) -> usize {
    (decoded / FIRST_SPACING).min(MOST_ENTRIES as u64) as usize
}

/// Whether a reader that looks at the end of these bytes would take them for an index.
pub(crate) fn ends_like_index(bytes: &[u8]) -> bool {
    bytes.ends_with(&MAGIC)
}

#[derive(Clone, Debug, Default)]
pub(super) struct IndexBuilder {
    entries: Vec<Entry>,
    doublings: u32,
}

impl IndexBuilder {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.doublings = 0;
    }

    /// Makes room for the entries of a stream of `decoded` bytes.
    pub fn reserve(&mut self, decoded: u64) -> Result<(), OutOfMemory> {
        Ok(self.entries.try_reserve(most_entries(decoded).saturating_sub(self.entries.len()))?)
    }

    /// Whether a block that starts here would get an entry.
    pub fn is_due(&self, block: Entry) -> bool {
        let previous = self.entries.last().map_or(0, |entry| entry.decoded);
        block.decoded - previous >= FIRST_SPACING << self.doublings
    }

    /// Offers the start of a block.
    pub fn note(&mut self, block: Entry) {
        if !self.is_due(block) {
            return;
        }
        self.entries.push(block);
        if self.entries.len() == MOST_ENTRIES {
            let mut keep = true;
            self.entries.retain(|_| {
                keep = !keep;
                keep
            });
            self.doublings += 1;
        }
    }

    pub fn block_len(&self) -> usize {
        header(self.entries.len()).block_len()
    }

    /// Writes the index as the block that starts at `start`. `out` has its length exactly.
    pub fn write(&self, start: Entry, out: &mut [u8]) {
        let end = Entry { encoded: start.encoded + out.len() as u64, ..start };
        let header = header(self.entries.len());
        let (front, body) = out.split_at_mut(header.len());
        let (fields, trailer) = body.as_chunks_mut::<ENTRY_BYTES>();
        for (field, entry) in fields.iter_mut().zip(self.entries.iter().chain([&end])) {
            LittleEndian::write_u64_into(&[entry.decoded, entry.encoded], field);
        }
        LittleEndian::write_u32(trailer, self.entries.len() as u32);
        trailer[4..].copy_from_slice(&MAGIC);
        header.write(Digest::of(body), start.decoded, front);
    }
}

/// The length of the index block that has this footer, if it is one.
#[cfg(feature = "std")]
pub(crate) fn block_len(footer: &[u8; FOOTER_BYTES]) -> Option<usize> {
    let entries = LittleEndian::read_u32(&footer[ENTRY_BYTES..]) as usize;
    (ends_like_index(footer) && entries <= MOST_ENTRIES).then(|| header(entries).block_len())
}

/// The entries of a sound index block, in rising order, with the end of the stream as the last.
#[cfg(feature = "std")]
pub(crate) fn parse(block: &[u8]) -> Option<Vec<Entry>> {
    let header = Header::starting(block)?;
    let body = &block[header.len()..];
    let entry = |field: &[u8; ENTRY_BYTES]| -> Entry {
        Entry {
            decoded: LittleEndian::read_u64(field),
            encoded: LittleEndian::read_u64(&field[8..]),
        }
    };
    let entries: Vec<Entry> = body.as_chunks().0.iter().map(entry).collect();
    let end = entries.last()?;
    let is_sound = (header.kind, header.last, header.body_len)
        == (Kind::Skippable, true, body.len())
        && (header.checksum == header.checksum_of(Digest::of(body), end.decoded) || cfg!(fuzzing))
        && entries.is_sorted_by(|a, b| a.decoded <= b.decoded && a.encoded < b.encoded)
        && end.encoded > block.len() as u64;
    is_sound.then_some(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terabyte_keeps_the_index_small_and_even() {
        let mut index = IndexBuilder::default();
        (0..1 << 20).for_each(|mib| index.note(Entry { decoded: mib << 20, encoded: mib << 19 }));
        assert!((MOST_ENTRIES / 2..MOST_ENTRIES).contains(&index.entries.len()));
        assert!(index.block_len() <= bound(1 << 40));
        let spacing = FIRST_SPACING << index.doublings;
        assert!(index.entries.iter().zip(1..).all(|(entry, n)| entry.decoded == n * spacing));
    }
}
