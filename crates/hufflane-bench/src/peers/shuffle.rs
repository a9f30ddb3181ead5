//! Byte k of each element gathered into a plane, and each plane packed alone.
//!
//! With lz4 or zstd this is the recipe of Blosc2, and with huff0 that of ZipNN. The shuffle is not
//! theirs: it is written here, and vectorised by the compiler.

use super::baseline::TABLE_INTERVAL;
use crate::element::Element;
use crate::pieces::PieceCodec;

/// The packed length in front of each plane, which is not counted.
const LENGTH_BYTES: usize = size_of::<u32>();

pub struct Shuffled<C> {
    codec: C,
    width: usize,
    planes: Vec<u8>,
}

impl<C> Shuffled<C> {
    pub fn new(codec: C, element: Element) -> Self {
        let width = element.width();
        Self { codec, width, planes: vec![0; width * TABLE_INTERVAL] }
    }
}

/// The elements that are moved at a time. A fixed count lets the compiler use whole vectors.
const TILE: usize = 32;

fn shuffle<const WIDTH: usize>(piece: &[u8], planes: &mut [u8]) {
    let elements = piece.as_chunks::<WIDTH>().0;
    let (tiles, rest) = elements.as_chunks::<TILE>();
    for (byte, plane) in planes.chunks_exact_mut(elements.len()).enumerate().take(WIDTH) {
        let (runs, plane_rest) = plane.as_chunks_mut::<TILE>();
        for (run, tile) in runs.iter_mut().zip(tiles) {
            *run = tile.map(|element| element[byte]);
        }
        plane_rest.iter_mut().zip(rest).for_each(|(to, element)| *to = element[byte]);
    }
}

fn unshuffle<const WIDTH: usize>(planes: &[u8], piece: &mut [u8]) {
    let elements = piece.as_chunks_mut::<WIDTH>().0;
    let count = elements.len();
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|byte| &planes[byte * count..][..count]);
    for (index, element) in elements.iter_mut().enumerate() {
        *element = std::array::from_fn(|byte| planes[byte][index]);
    }
}

impl<C: PieceCodec> PieceCodec for Shuffled<C> {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let planes = &mut self.planes[..piece.len()];
        match self.width {
            1 => return self.codec.pack(piece, packed),
            2 => shuffle::<2>(piece, planes),
            4 => shuffle::<4>(piece, planes),
            _ => shuffle::<8>(piece, planes),
        }
        let mut used = 0;
        for plane in planes.chunks(piece.len() / self.width) {
            let (length, body) = packed[used..].split_at_mut(LENGTH_BYTES);
            let len = self.codec.pack(plane, body);
            length.copy_from_slice(&(len as u32).to_le_bytes());
            used += LENGTH_BYTES + len;
        }
        used
    }

    fn unpack(&mut self, mut packed: &[u8], piece: &mut [u8]) {
        let unshuffle = match self.width {
            1 => return self.codec.unpack(packed, piece),
            2 => unshuffle::<2>,
            4 => unshuffle::<4>,
            _ => unshuffle::<8>,
        };
        let planes = &mut self.planes[..piece.len()];
        for plane in planes.chunks_mut(piece.len() / self.width) {
            let (length, rest) = packed.split_first_chunk().expect("each plane has its length");
            let (body, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
            self.codec.unpack(body, plane);
            packed = rest;
        }
        unshuffle(planes, piece);
    }

    fn longest_piece(&self) -> usize {
        self.planes.len()
    }

    fn uncounted_bytes(&self, _: &[u8]) -> usize {
        if self.width == 1 { 0 } else { self.width * LENGTH_BYTES }
    }
}
