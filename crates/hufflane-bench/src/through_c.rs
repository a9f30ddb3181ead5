//! Hufflane as a contender through the functions that its C library exports.
#![allow(unsafe_code, reason = "it calls them as C would")]

use std::ptr;

use hufflane_c::ffi::*;
use hufflane_c::status::HUFFLANE_OK;
use hufflane_c::{Decoder, Encoder};

use crate::pieces::PieceCodec;

pub struct ThroughC(Box<Encoder>, Box<Decoder>);

impl ThroughC {
    pub fn new() -> Self {
        let (mut encoder, mut decoder) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: each call that succeeds gives a box.
        unsafe {
            assert_eq!(
                [hufflane_encoder_new(&mut encoder), hufflane_decoder_new(&mut decoder)],
                [HUFFLANE_OK; 2]
            );
            Self(Box::from_raw(encoder), Box::from_raw(decoder))
        }
    }
}

impl PieceCodec for ThroughC {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let (output, mut written) = (packed.as_mut_ptr().cast(), 0);
        // SAFETY: the pointers and the lengths are those of two slices.
        let status = unsafe {
            hufflane_encoder_compress(
                Some(&mut self.0),
                output,
                packed.len(),
                &mut written,
                piece.as_ptr().cast(),
                piece.len(),
            )
        };
        assert_eq!(status, HUFFLANE_OK);
        written
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let output = piece.as_mut_ptr().cast();
        // SAFETY: the pointers and the lengths are those of two slices.
        let status = unsafe {
            hufflane_decoder_decompress(
                Some(&mut self.1),
                output,
                piece.len(),
                &mut 0,
                packed.as_ptr().cast(),
                packed.len(),
            )
        };
        assert_eq!(status, HUFFLANE_OK);
    }
}
