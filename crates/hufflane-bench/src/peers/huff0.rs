//! zstd's Huffman coder, with a table for each piece.
#![allow(unsafe_code, reason = "it calls C")]

use std::ffi::{c_int, c_uint};

use super::baseline::{Memcpy, TABLE_INTERVAL, is_worth_coding};
use crate::pieces::PieceCodec;

unsafe extern "C" {
    fn HUF_compress1X_repeat(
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
    fn HUF_decompress1X_DCtx_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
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

/// Four streams run the assembly loop. One is a few bytes smaller, and starts sooner.
#[derive(Clone, Copy)]
pub enum Streams {
    One,
    Four,
}

pub(super) fn new_decoding_table() -> Vec<u32> {
    let mut table = vec![0; 1 + (1 << 12)];
    table[0] = TABLE_HEADER;
    table
}

pub(super) fn new_workspace() -> Vec<u64> {
    vec![0; 4096]
}

/// Without the BMI2 flag the assembly loop stays off.
pub(super) fn cpu_flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return c_int::from(is_x86_feature_detected!("bmi2"));
    #[cfg(not(target_arch = "x86_64"))]
    0
}

pub struct Huff0 {
    streams: Streams,
    workspace: Vec<u64>,
    table: Vec<u32>,
    flags: c_int,
}

impl Huff0 {
    pub fn new() -> Self {
        Self::with(Streams::Four)
    }

    pub fn with(streams: Streams) -> Self {
        Self {
            streams,
            workspace: new_workspace(),
            table: new_decoding_table(),
            flags: cpu_flags(),
        }
    }
}

impl PieceCodec for Huff0 {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let compress = match self.streams {
            Streams::One => HUF_compress1X_repeat,
            Streams::Four => HUF_compress4X_repeat,
        };
        // SAFETY: each pointer comes with its buffer's length, and null means "no older table".
        let len = unsafe {
            compress(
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
        if len > 0 && is_worth_coding(len, piece.len()) { len } else { Memcpy.pack(piece, packed) }
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        if packed.len() == piece.len() {
            return Memcpy.unpack(packed, piece);
        }
        if let [symbol] = packed {
            return piece.fill(*symbol);
        }
        let decompress = match self.streams {
            Streams::One => HUF_decompress1X_DCtx_wksp,
            Streams::Four => HUF_decompress4X_hufOnly_wksp,
        };
        self.table[0] = TABLE_HEADER;
        // SAFETY: each pointer comes with its buffer's length, and the table states its own.
        let len = unsafe {
            decompress(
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

    fn longest_piece(&self) -> usize {
        TABLE_INTERVAL
    }
}
