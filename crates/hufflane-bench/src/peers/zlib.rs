//! zlib, as gzip's default level and in its Huffman-only mode.
#![allow(unsafe_code, reason = "it calls C")]

use std::ffi::c_int;
use std::mem::MaybeUninit;

use libz_sys as z;

use crate::pieces::PieceCodec;

/// A 32 KiB window inside a gzip wrapper.
const GZIP_WINDOW: c_int = 15 + 16;
const STREAM_BYTES: c_int = size_of::<z::z_stream>() as c_int;

pub struct Zlib {
    strategy: c_int,
    memory_level: c_int,
}

impl Zlib {
    pub const GZIP: Self = Self { strategy: z::Z_DEFAULT_STRATEGY, memory_level: 8 };
    pub const HUFFMAN_ONLY: Self = Self { strategy: z::Z_HUFFMAN_ONLY, memory_level: 9 };
}

/// # Safety
/// `stream` must point to an initialised stream, which is not used after the buffers are gone.
unsafe fn attach(stream: *mut z::z_stream, from: &[u8], to: &mut [u8]) {
    let length = |len: usize| -> u32 { len.try_into().expect("zlib takes under 4 GiB at once") };
    // SAFETY: the caller vouches for the pointer, and zlib does not write through `next_in`.
    unsafe {
        ((*stream).next_in, (*stream).avail_in) = (from.as_ptr().cast_mut(), length(from.len()));
        ((*stream).next_out, (*stream).avail_out) = (to.as_mut_ptr(), length(to.len()));
    }
}

impl PieceCodec for Zlib {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let mut stream = MaybeUninit::<z::z_stream>::zeroed();
        let stream = stream.as_mut_ptr();
        // SAFETY: zlib initialises a zeroed stream, which stays in place until it is ended.
        unsafe {
            let status = z::deflateInit2_(
                stream,
                6,
                z::Z_DEFLATED,
                GZIP_WINDOW,
                self.memory_level,
                self.strategy,
                z::zlibVersion(),
                STREAM_BYTES,
            );
            assert_eq!(status, z::Z_OK);
            attach(stream, piece, packed);
            assert_eq!(z::deflate(stream, z::Z_FINISH), z::Z_STREAM_END);
            z::deflateEnd(stream);
            (*stream).total_out as usize
        }
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let mut stream = MaybeUninit::<z::z_stream>::zeroed();
        let stream = stream.as_mut_ptr();
        // SAFETY: as in `pack`.
        unsafe {
            let status = z::inflateInit2_(stream, GZIP_WINDOW, z::zlibVersion(), STREAM_BYTES);
            assert_eq!(status, z::Z_OK);
            attach(stream, packed, piece);
            assert_eq!(z::inflate(stream, z::Z_FINISH), z::Z_STREAM_END);
            z::inflateEnd(stream);
        }
    }
}
