//! zstd's Huffman coder, with four streams and its assembly loop.

use std::ffi::{c_int, c_uint};

use super::Memcpy;
use crate::pieces::PieceCodec;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
}

/// The first word of a decoding table states its capacity, twice.
const TABLE_HEADER: u32 = 12 * 0x0100_0001;

pub struct Huff0 {
    workspace: Vec<u64>,
    table: Vec<u32>,
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        // Without the BMI2 flag the assembly loop stays off.
        #[cfg(target_arch = "x86_64")]
        let flags = c_int::from(is_x86_feature_detected!("bmi2"));
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        Self { workspace: vec![0; 4096], table: vec![0; 1 + (1 << 12)], flags }
    }
}

impl PieceCodec for Huff0 {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        // SAFETY: each pointer comes with its buffer's length, and null means "no older table".
        let len = unsafe {
            HUF_compress4X_repeat(
                packed.as_mut_ptr(),
                packed.len(),
                piece.as_ptr(),
                piece.len(),
                255,
                11,
                self.workspace.as_mut_ptr(),
                size_of_val(&self.workspace[..]),
                std::ptr::null_mut(),
                std::ptr::null_mut(),
                self.flags,
            )
        };
        assert!(len <= piece.len(), "huff0 failed");
        if len == 0 { Memcpy.pack(piece, packed) } else { len }
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        if packed.len() == piece.len() {
            return Memcpy.unpack(packed, piece);
        }
        if let [symbol] = packed {
            return piece.fill(*symbol);
        }
        self.table[0] = TABLE_HEADER;
        // SAFETY: each pointer comes with its buffer's length, and the table states its own.
        let len = unsafe {
            HUF_decompress4X_hufOnly_wksp(
                self.table.as_mut_ptr(),
                piece.as_mut_ptr(),
                piece.len(),
                packed.as_ptr(),
                packed.len(),
                self.workspace.as_mut_ptr(),
                size_of_val(&self.workspace[..]),
                self.flags,
            )
        };
        assert_eq!(len, piece.len(), "huff0 failed");
    }
}
