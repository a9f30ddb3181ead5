//! PivCo-Huffman from OpenZL. Its table travels unpacked and is not counted.
#![allow(unsafe_code, reason = "it calls C")]

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::null;

use openzl_sys as _;

use super::baseline::{Memcpy, TABLE_INTERVAL, is_worth_coding};
use crate::pieces::PieceCodec;

type Kernels = *const c_void;

unsafe extern "C" {
    #[cfg(target_arch = "x86_64")]
    static ZL_PivCoHuffmanEncode_avx2: c_void;
    #[cfg(target_arch = "x86_64")]
    static ZL_PivCoHuffmanDecode_avx2: c_void;
    fn ZL_PivCoHuffmanEncode_select(cpuid: *const c_void) -> Kernels;
    fn ZL_PivCoHuffmanDecode_select(cpuid: *const c_void) -> Kernels;
    safe fn ZL_PivCoHuffmanEncode_scratchElements(len: usize, sub_block: usize) -> usize;
    safe fn ZL_PivCoHuffmanDecode_scratchBytes(len: usize, sub_block: usize) -> usize;
    fn ZL_Histogram_count(
        counts: *mut c_uint,
        max_symbol: *mut c_uint,
        distinct: *mut c_uint,
        src: *const u8,
        len: usize,
        width: usize,
    ) -> c_uint;
    fn ZS_HUF_buildCTable(
        table: *mut usize,
        counts: *const c_uint,
        max_symbol: c_uint,
        max_bits: c_uint,
    ) -> usize;
    fn ZS_HUF_getNbBitsFromCTable(table: *const usize, symbol: c_uint) -> c_uint;
    fn ZL_PivCoHuffman_encode(
        dst: *mut u8,
        dst_len: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        table_log: c_int,
        src: *const u8,
        src_len: usize,
        sub_block: usize,
        kernels: Kernels,
    ) -> usize;
    fn ZL_PivCoHuffman_decode(
        dst: *mut u8,
        dst_len: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        src: *const u8,
        src_len: usize,
        sub_block: usize,
        kernels: Kernels,
    ) -> bool;
}

const SUB_BLOCK: usize = 32 << 10;
/// A packed piece starts with one of these.
const STORED: u8 = 0;
const CODED: u8 = 1;
/// The highest symbol, then 256 weights.
const TABLE_BYTES: usize = 257;

pub struct PivCo {
    encoder: Kernels,
    decoder: Kernels,
    scratch: Vec<u8>,
}

impl PivCo {
    /// With the best kernels that this CPU runs.
    pub fn new() -> Self {
        // SAFETY: null asks the library to detect the CPU.
        let (encoder, decoder) =
            unsafe { (ZL_PivCoHuffmanEncode_select(null()), ZL_PivCoHuffmanDecode_select(null())) };
        Self { encoder, decoder, scratch: Vec::new() }
    }

    /// With the AVX2 kernels, where the CPU has them.
    pub fn avx2() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
            return Some(Self {
                encoder: &raw const ZL_PivCoHuffmanEncode_avx2,
                decoder: &raw const ZL_PivCoHuffmanDecode_avx2,
                scratch: Vec::new(),
            });
        }
        None
    }

    fn make_scratch(&mut self, len: usize) {
        if self.scratch.len() < len {
            self.scratch.resize(len, 0);
        }
    }
}

struct Code {
    max_symbol: usize,
    depth: usize,
    coded_bits: usize,
}

fn build_weights(piece: &[u8], weights: &mut [u8]) -> Code {
    let (mut counts, mut table) = ([0; 256], [0; 258]);
    let (mut max_symbol, mut distinct) = (255, 0);
    weights.fill(0);
    // SAFETY: `counts` and `table` have room for 256 symbols, and the table's header.
    unsafe {
        let (src, len) = (piece.as_ptr(), piece.len());
        ZL_Histogram_count(counts.as_mut_ptr(), &mut max_symbol, &mut distinct, src, len, 1);
        if distinct == 1 {
            weights[max_symbol as usize] = 1;
            return Code { max_symbol: max_symbol as usize, depth: 0, coded_bits: 0 };
        }
        let depth = ZS_HUF_buildCTable(table.as_mut_ptr(), counts.as_ptr(), max_symbol, 12);
        assert!(depth <= 12, "PivCo's table failed");
        let mut coded_bits = 0;
        for symbol in 0..=max_symbol {
            let bits = ZS_HUF_getNbBitsFromCTable(table.as_ptr(), symbol) as usize;
            weights[symbol as usize] = if bits == 0 { 0 } else { (depth + 1 - bits) as u8 };
            coded_bits += bits * counts[symbol as usize] as usize;
        }
        Code { max_symbol: max_symbol as usize, depth, coded_bits }
    }
}

impl PieceCodec for PivCo {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        self.make_scratch(ZL_PivCoHuffmanEncode_scratchElements(piece.len(), SUB_BLOCK));
        let (kind, rest) = packed.split_first_mut().expect("there is room");
        let Code { max_symbol, depth, coded_bits } =
            build_weights(piece, &mut rest[1..TABLE_BYTES]);
        if !is_worth_coding(coded_bits / 8, piece.len()) {
            *kind = STORED;
            return 1 + Memcpy.pack(piece, rest);
        }
        *kind = CODED;
        let (table, body) = rest.split_at_mut(TABLE_BYTES);
        table[0] = max_symbol as u8;
        // SAFETY: each pointer comes with its buffer's length, and the weights cover the piece.
        let len = unsafe {
            ZL_PivCoHuffman_encode(
                body.as_mut_ptr(),
                body.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                table[1..].as_ptr(),
                max_symbol + 1,
                depth as c_int,
                piece.as_ptr(),
                piece.len(),
                SUB_BLOCK,
                self.encoder,
            )
        };
        assert!(len <= body.len(), "PivCo failed to encode");
        1 + TABLE_BYTES + len
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        if packed[0] == STORED {
            return Memcpy.unpack(&packed[1..], piece);
        }
        self.make_scratch(ZL_PivCoHuffmanDecode_scratchBytes(piece.len(), SUB_BLOCK));
        let (table, body) = packed[1..].split_at(TABLE_BYTES);
        // SAFETY: each pointer comes with its buffer's length.
        let decoded = unsafe {
            ZL_PivCoHuffman_decode(
                piece.as_mut_ptr(),
                piece.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                table[1..].as_ptr(),
                usize::from(table[0]) + 1,
                body.as_ptr(),
                body.len(),
                SUB_BLOCK,
                self.decoder,
            )
        };
        assert!(decoded, "PivCo failed to decode");
    }

    fn longest_piece(&self) -> usize {
        TABLE_INTERVAL
    }

    fn uncounted_bytes(&self, packed: &[u8]) -> usize {
        if packed[0] == STORED { 1 } else { 1 + TABLE_BYTES }
    }
}
