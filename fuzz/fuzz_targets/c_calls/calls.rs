//! The C library's calls, on slices. This is all of the targets' `unsafe`.
#![allow(unsafe_code, reason = "this is where the target meets C")]

use std::ffi::{CStr, c_int, c_uint, c_void};
use std::{ptr, slice};

use hufflane::Dictionary;
use hufflane_c::ffi::*;
use hufflane_c::status::Status;
use hufflane_c::{Decoder, Encoder};

unsafe extern "C" {
    safe fn malloc(len: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

type Stream<T> = unsafe extern "C" fn(Option<&mut T>, Option<&mut Buffers>, c_int) -> Status;
type Whole<T> = unsafe extern "C" fn(
    Option<&mut T>,
    *mut c_void,
    usize,
    *mut usize,
    *const c_void,
    usize,
) -> Status;

/// An encoder or a decoder.
pub trait Coder: Sized {
    const NEW: unsafe extern "C" fn(*mut *mut Self) -> Status;
    const STREAM: Stream<Self>;
    const WHOLE: Whole<Self>;

    fn create() -> Box<Self> {
        let mut made = ptr::null_mut();
        // SAFETY: the call gets a place for its pointer, which is a box's if it succeeds.
        unsafe {
            assert_eq!(Self::NEW(&mut made), 0);
            Box::from_raw(made)
        }
    }

    /// One call with `room` bytes for its output, which are then added to `output`.
    fn step(
        &mut self,
        input: &mut &[u8],
        room: usize,
        mode: c_int,
        output: &mut Vec<u8>,
    ) -> Status {
        let mut buffer = vec![0; room];
        let mut buffers = Buffers {
            input: input.as_ptr().cast(),
            input_len: input.len(),
            output: buffer.as_mut_ptr().cast(),
            output_len: room,
        };
        // SAFETY: both buffers are slices.
        let status = unsafe { Self::STREAM(Some(self), Some(&mut buffers), mode) };
        *input = &input[input.len() - buffers.input_len..];
        let (written, rest) = buffer.split_at(room - buffers.output_len);
        assert!(
            buffers.input == input.as_ptr().cast() && ptr::eq(buffers.output.cast(), rest.as_ptr())
        );
        output.extend(written);
        status
    }

    fn whole(&mut self, input: &[u8], room: usize) -> (Status, Vec<u8>) {
        let (mut output, mut written) = (vec![0_u8; room], 0);
        let (to, from) = (output.as_mut_ptr().cast(), input.as_ptr().cast());
        // SAFETY: both buffers are slices.
        let status = unsafe { Self::WHOLE(Some(self), to, room, &mut written, from, input.len()) };
        (status, output[..written].to_vec())
    }
}

impl Coder for Encoder {
    const NEW: unsafe extern "C" fn(*mut *mut Self) -> Status = hufflane_encoder_new;
    const STREAM: Stream<Self> = hufflane_encoder_stream;
    const WHOLE: Whole<Self> = hufflane_encoder_compress;
}

impl Coder for Decoder {
    const NEW: unsafe extern "C" fn(*mut *mut Self) -> Status = hufflane_decoder_new;
    const STREAM: Stream<Self> = hufflane_decoder_stream;
    const WHOLE: Whole<Self> = hufflane_decoder_decompress;
}

pub fn dictionary(saved: &[u8]) -> Option<Box<Dictionary>> {
    let mut made = ptr::null_mut();
    // SAFETY: `saved` is a slice, and the pointer is null or a box's.
    unsafe {
        let status = hufflane_dictionary_new(&mut made, saved.as_ptr().cast(), saved.len());
        assert_eq!(status == 0, !made.is_null());
        (status == 0).then(|| Box::from_raw(made))
    }
}

pub fn decompressed_size(input: &[u8]) -> Option<u64> {
    let mut size = 0;
    // SAFETY: `input` is a slice.
    let status =
        unsafe { hufflane_decompressed_size(&mut size, input.as_ptr().cast(), input.len()) };
    (status == 0).then_some(size)
}

/// The words for a status, and for the decoder's last error.
pub fn words(status: Status, decoder: &Decoder) -> [&CStr; 2] {
    // SAFETY: both are strings that last while the decoder is borrowed.
    [hufflane_status_message(status), hufflane_decoder_error(Some(decoder))]
        .map(|text| unsafe { CStr::from_ptr(text) })
}

/// What the HDF5 filter makes of a chunk, which must suit it.
pub fn filter(flags: c_uint, level: c_uint, chunk: &[u8]) -> Vec<u8> {
    type Filter = unsafe extern "C" fn(
        c_uint,
        usize,
        *const c_uint,
        usize,
        *mut usize,
        *mut *mut c_void,
    ) -> usize;
    #[repr(C)]
    struct Class([c_int; 4], [*const c_void; 3], Filter);
    let (mut capacity, mut buffer) = (chunk.len(), malloc(chunk.len()));
    // SAFETY: this is HDF5's layout of a class, and its rule that the buffers are from `malloc`.
    unsafe {
        let Class(.., filter) = *H5PLget_plugin_info().cast();
        buffer.copy_from(chunk.as_ptr().cast(), chunk.len());
        let len = filter(flags, 1, &level, chunk.len(), &mut capacity, &mut buffer);
        assert!((1..=capacity).contains(&len));
        let output = slice::from_raw_parts(buffer.cast(), len).to_vec();
        free(buffer);
        output
    }
}
