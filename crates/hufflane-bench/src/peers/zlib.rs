//! zlib, as gzip's default level, in its Huffman-only mode, and as WebSocket uses it.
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

/// Raw deflate with context takeover. Pieces must be unpacked once each, in order.
pub struct DeflateStream(Box<[MaybeUninit<z::z_stream>; 2]>);

impl DeflateStream {
    pub fn at(level: c_int) -> Self {
        const RAW_WINDOW: c_int = -15;
        let mut streams = Box::new([MaybeUninit::<z::z_stream>::zeroed(), MaybeUninit::zeroed()]);
        let ([sender, receiver], version) =
            (streams.each_mut().map(MaybeUninit::as_mut_ptr), z::zlibVersion);
        // SAFETY: zlib initialises the zeroed streams, which stay in their box until they are ended.
        let statuses = unsafe {
            [
                z::deflateInit2_(
                    sender,
                    level,
                    z::Z_DEFLATED,
                    RAW_WINDOW,
                    8,
                    z::Z_DEFAULT_STRATEGY,
                    version(),
                    STREAM_BYTES,
                ),
                z::inflateInit2_(receiver, RAW_WINDOW, version(), STREAM_BYTES),
            ]
        };
        assert_eq!(statuses, [z::Z_OK; 2]);
        Self(streams)
    }
}

impl PieceCodec for DeflateStream {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let stream = self.0[0].as_mut_ptr();
        // SAFETY: the stream is initialised, and each call attaches its own buffers.
        unsafe {
            attach(stream, piece, packed);
            assert_eq!(z::deflate(stream, z::Z_SYNC_FLUSH), z::Z_OK);
            packed.len() - (*stream).avail_out as usize
        }
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let stream = self.0[1].as_mut_ptr();
        // SAFETY: as in `pack`.
        unsafe {
            attach(stream, packed, piece);
            assert_eq!((z::inflate(stream, z::Z_SYNC_FLUSH), (*stream).avail_in), (z::Z_OK, 0));
        }
    }

    /// WebSocket leaves out the four bytes with which every flush ends.
    fn uncounted_bytes(&self, _packed: &[u8]) -> usize {
        4
    }
}

impl Drop for DeflateStream {
    fn drop(&mut self) {
        // SAFETY: both streams are initialised, and are not used again.
        unsafe {
            z::deflateEnd(self.0[0].as_mut_ptr());
            z::inflateEnd(self.0[1].as_mut_ptr());
        }
    }
}
