//! huff0 with one table that both ends hold, as Hufflane has with a `SharedTable`.
#![allow(unsafe_code, reason = "it calls C")]

use std::ffi::{c_int, c_uint};

use anyhow::{Result, ensure};

use super::baseline::{Memcpy, TABLE_INTERVAL, is_worth_coding};
use super::huff0::{Streams, cpu_flags, new_decoding_table, new_workspace};
use crate::pieces::PieceCodec;

unsafe extern "C" {
    safe fn HUF_isError(result: usize) -> c_uint;
    fn HUF_buildCTable_wksp(
        table: *mut usize,
        counts: *const c_uint,
        max_symbol: c_uint,
        max_bits: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
    ) -> usize;
    fn HUF_writeCTable_wksp(
        dst: *mut u8,
        dst_len: usize,
        table: *const usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
    ) -> usize;
    fn HUF_readDTableX1_wksp(
        table: *mut u32,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
    fn HUF_readDTableX2_wksp(
        table: *mut u32,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
    fn HUF_compress1X_usingCTable(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        table: *const usize,
        flags: c_int,
    ) -> usize;
    fn HUF_compress4X_usingCTable(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        table: *const usize,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress1X_usingDTable(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        table: *const u32,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_usingDTable(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        table: *const u32,
        flags: c_int,
    ) -> usize;
}

/// 11 bits suit the fast loops, and 12 waste less on the bytes that training did not see.
const DEPTH_LIMITS: [c_uint; 2] = [11, 12];
/// The total of the counts. huff0 sums them in 32 bits.
const COUNT_SCALE: u64 = 1 << 20;

pub struct SharedHuff0 {
    streams: Streams,
    /// A header, and a code for each byte.
    encoding: [usize; 258],
    decoding: Vec<u32>,
    flags: c_int,
}

impl SharedHuff0 {
    /// Each depth, with one stream or four, decoding one symbol at a time or two.
    pub fn variants(training: &[u8]) -> Result<Vec<Self>> {
        let (counts, flags) = (counts_of_every_byte(training), cpu_flags());
        let mut workspace = new_workspace();
        let (workspace_len, workspace) = (size_of_val(&workspace[..]), workspace.as_mut_ptr());
        let mut variants = Vec::new();
        for limit in DEPTH_LIMITS {
            let (mut encoding, mut saved) = ([0; 258], [0; 256]);
            // SAFETY: the table and the counts have room for 256 symbols, and the workspace comes
            // with its length.
            let depth = checked(unsafe {
                HUF_buildCTable_wksp(
                    encoding.as_mut_ptr(),
                    counts.as_ptr(),
                    255,
                    limit,
                    workspace,
                    workspace_len,
                )
            })?;
            // SAFETY: each buffer comes with its length, and the table was built to this depth.
            let saved_len = checked(unsafe {
                HUF_writeCTable_wksp(
                    saved.as_mut_ptr(),
                    saved.len(),
                    encoding.as_ptr(),
                    255,
                    depth as c_uint,
                    workspace,
                    workspace_len,
                )
            })?;
            for read in [HUF_readDTableX1_wksp, HUF_readDTableX2_wksp] {
                let mut decoding = new_decoding_table();
                // SAFETY: each buffer comes with its length, and the table states its own.
                checked(unsafe {
                    read(
                        decoding.as_mut_ptr(),
                        saved.as_ptr(),
                        saved_len,
                        workspace,
                        workspace_len,
                        flags,
                    )
                })?;
                for streams in [Streams::One, Streams::Four] {
                    variants.push(Self { streams, encoding, decoding: decoding.clone(), flags });
                }
            }
        }
        Ok(variants)
    }
}

fn checked(result: usize) -> Result<usize> {
    ensure!(HUF_isError(result) == 0, "huff0 cannot make a shared table for this data");
    Ok(result)
}

/// None is 0, so that any message can be coded.
fn counts_of_every_byte(training: &[u8]) -> [c_uint; 256] {
    let mut counts = [0_u64; 256];
    training.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts.map(|count| 1 + (count * COUNT_SCALE / training.len().max(1) as u64) as c_uint)
}

impl PieceCodec for SharedHuff0 {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let compress = match self.streams {
            Streams::One => HUF_compress1X_usingCTable,
            Streams::Four => HUF_compress4X_usingCTable,
        };
        // SAFETY: each buffer comes with its length, and the table has a code for every byte.
        let len = unsafe {
            compress(
                packed.as_mut_ptr(),
                packed.len(),
                piece.as_ptr(),
                piece.len(),
                self.encoding.as_ptr(),
                self.flags,
            )
        };
        assert!(len <= packed.len(), "huff0 failed");
        if len > 0 && is_worth_coding(len, piece.len()) { len } else { Memcpy.pack(piece, packed) }
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        if packed.len() == piece.len() {
            return Memcpy.unpack(packed, piece);
        }
        let decompress = match self.streams {
            Streams::One => HUF_decompress1X_usingDTable,
            Streams::Four => HUF_decompress4X_usingDTable,
        };
        // SAFETY: each buffer comes with its length, and huff0 filled the table.
        let len = unsafe {
            decompress(
                piece.as_mut_ptr(),
                piece.len(),
                packed.as_ptr(),
                packed.len(),
                self.decoding.as_ptr(),
                self.flags,
            )
        };
        assert_eq!(len, piece.len(), "huff0 failed");
    }

    fn longest_piece(&self) -> usize {
        TABLE_INTERVAL
    }
}
