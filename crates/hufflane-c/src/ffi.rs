//! The exported functions, and all of this crate's `unsafe`.
//!
//! # Safety
//! Each pointer is null or as `include/hufflane.h` describes it.
#![allow(unsafe_code, reason = "this is where the crate meets C")]
#![allow(missing_docs, clippy::missing_safety_doc, reason = "the header documents them")]

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use hufflane::{Decompressor, Dictionary};
pub use hufflane_hdf5_plugin::{H5PLget_plugin_info, H5PLget_plugin_type};

use crate::memory::Output;
use crate::status::*;
use crate::{Decoder, Encoder, hdf5, memory};

unsafe extern "C" {
    safe fn malloc(len: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

#[repr(C)]
pub struct Buffers {
    pub input: *const c_void,
    pub input_len: usize,
    pub output: *mut c_void,
    pub output_len: usize,
}

fn caught<T>(call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(Err(Fault::Plain(HUFFLANE_ERROR_INTERNAL)))
}

fn status(call: impl FnOnce() -> Outcome) -> Status {
    caught(call).map_or_else(|fault| fault.status(), |()| HUFFLANE_OK)
}

fn known(mode: c_int) -> Outcome<c_int> {
    (HUFFLANE_CONTINUE..=HUFFLANE_END).contains(&mode).then_some(mode).ok_or(ARGUMENT)
}

/// The caller's output buffer. No `&mut [u8]` may point at uninitialised bytes.
struct Uninitialised<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    /// So many of its first bytes have been written.
    initialised: usize,
}

impl Output for Uninitialised<'_> {
    fn len(&self) -> usize {
        self.memory.len()
    }

    fn room(&mut self, len: usize) -> &mut [u8] {
        let len = len.min(self.memory.len());
        self.memory[self.initialised.min(len)..len].fill(MaybeUninit::new(0));
        self.initialised = self.initialised.max(len);
        // SAFETY: the first `len` bytes have been written, just now or before.
        unsafe { slice::from_raw_parts_mut(self.memory.as_mut_ptr().cast(), len) }
    }

    fn pass(&mut self, len: usize) {
        self.memory = &mut std::mem::take(&mut self.memory)[len..];
        self.initialised = self.initialised.saturating_sub(len);
    }
}

impl Buffers {
    /// Lends them to `call`, and moves each past what that drops from its start.
    unsafe fn lend(
        &mut self,
        call: impl FnOnce(&mut &[u8], &mut dyn Output) -> Outcome,
    ) -> Outcome {
        let [from, to] =
            [(self.input, self.input_len), (self.output.cast_const(), self.output_len)].map(
                |(start, len)| {
                    let end =
                        start.addr().checked_add(len).filter(|_| len <= isize::MAX as usize)?;
                    (len == 0 || !start.is_null()).then_some(start.addr()..end)
                },
            );
        let (from, to) = from
            .zip(to)
            .filter(|(a, b)| a.start.max(b.start) >= a.end.min(b.end))
            .ok_or(ARGUMENT)?;
        // SAFETY: neither is null, they are apart, and the caller vouches for their lengths.
        let (mut input, memory) = unsafe {
            (
                if from.is_empty() {
                    &[]
                } else {
                    slice::from_raw_parts(self.input.cast(), from.len())
                },
                if to.is_empty() {
                    &mut []
                } else {
                    slice::from_raw_parts_mut(self.output.cast(), to.len())
                },
            )
        };
        let mut output = Uninitialised { memory, initialised: 0 };
        let outcome = call(&mut input, &mut output);
        (self.input, self.input_len) =
            (self.input.wrapping_byte_add(from.len() - input.len()), input.len());
        (self.output, self.output_len) =
            (self.output.wrapping_byte_add(to.len() - output.len()), output.len());
        outcome
    }

    fn reading(input: *const c_void, input_len: usize) -> Self {
        Self { input, input_len, output: ptr::null_mut(), output_len: 0 }
    }
}

/// Has `call` drop from the output what it fills, and sets `written` to that.
unsafe fn one_shot(
    mut buffers: Buffers,
    written: *mut usize,
    call: impl FnOnce(&[u8], &mut dyn Output) -> Outcome,
) -> Status {
    let capacity = buffers.output_len;
    if written.is_null() {
        return HUFFLANE_ERROR_ARGUMENT;
    }
    // SAFETY: the caller vouches for the buffers.
    let status = status(|| unsafe { buffers.lend(|input, output| call(input, output)) });
    // SAFETY: it is not null, and the caller vouches for it.
    unsafe { written.write(capacity - buffers.output_len) };
    status
}

/// Puts what `make` gives on the heap, and its address or else null in `place`.
unsafe fn create<T>(place: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> Status {
    if place.is_null() {
        return HUFFLANE_ERROR_ARGUMENT;
    }
    let mut object = ptr::null_mut::<T>();
    let status = status(|| {
        // `Box::new` would abort if there were no memory.
        let (value, mut one) = (make()?, Vec::new());
        one.try_reserve_exact(1).map_err(|_| MEMORY)?;
        one.push(value);
        object = Box::into_raw(one.into_boxed_slice()).cast();
        Ok(())
    });
    // SAFETY: it is not null, and the caller vouches for it.
    unsafe { place.write(object) };
    status
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_status_message(status: Status) -> *const c_char {
    message(status).as_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_compress_bound(len: usize) -> usize {
    hufflane::compress_bound(len)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_compress(
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    len: usize,
    level: c_int,
) -> Status {
    let mut encoder = Encoder::new();
    let encoder = encoder.set(HUFFLANE_OPTION_LEVEL, level as u64).ok().map(|()| &mut encoder);
    // SAFETY: the caller vouches for the pointers.
    unsafe { hufflane_encoder_compress(encoder, output, capacity, written, input, len) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_decompress(
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        hufflane_decoder_decompress(
            Some(&mut Decoder::new()),
            output,
            capacity,
            written,
            input,
            len,
        )
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_decompressed_size(
    size: *mut u64,
    input: *const c_void,
    len: usize,
) -> Status {
    // SAFETY: `size` is not null when it is written, and the caller vouches for the pointers.
    status(|| unsafe {
        let size = ptr::NonNull::new(size).ok_or(ARGUMENT)?;
        size.write(0);
        Buffers::reading(input, len).lend(|input, _| {
            Ok(Decompressor::new().decoded_len(input).map(|len| size.write(len))?)
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_dictionary_new(
    dictionary: *mut *mut Dictionary,
    saved: *const c_void,
    len: usize,
) -> Status {
    let mut loaded = Err(ARGUMENT);
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        create(dictionary, || {
            Buffers::reading(saved, len)
                .lend(|saved, _| memory::load(saved).map(|one| loaded = Ok(one)))?;
            loaded
        })
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_dictionary_free(_dictionary: Option<Box<Dictionary>>) {}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_encoder_new(encoder: *mut *mut Encoder) -> Status {
    // SAFETY: the caller vouches for the pointer.
    unsafe { create(encoder, || Ok(Encoder::new())) }
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_encoder_free(_encoder: Option<Box<Encoder>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_encoder_set(
    encoder: Option<&mut Encoder>,
    option: c_int,
    value: u64,
) -> Status {
    status(|| encoder.ok_or(ARGUMENT)?.set(option, value))
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_encoder_set_dictionary(
    encoder: Option<&mut Encoder>,
    dictionary: Option<&Dictionary>,
) -> Status {
    status(|| encoder.ok_or(ARGUMENT)?.set_dictionary(dictionary.ok_or(ARGUMENT)?))
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_encoder_bound(encoder: Option<&Encoder>, len: usize) -> usize {
    encoder.map_or(0, |encoder| encoder.bound(len))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_encoder_compress(
    encoder: Option<&mut Encoder>,
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    len: usize,
) -> Status {
    let compress =
        |input: &[u8], output: &mut dyn Output| encoder.ok_or(ARGUMENT)?.compress(input, output);
    let buffers = Buffers { input, input_len: len, output, output_len: capacity };
    // SAFETY: the caller vouches for the pointers, and `written` is not null when it is written.
    unsafe {
        let status = one_shot(buffers, written, compress);
        if status != HUFFLANE_OK && !written.is_null() {
            written.write(0);
        }
        status
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_encoder_stream(
    encoder: Option<&mut Encoder>,
    buffers: Option<&mut Buffers>,
    mode: c_int,
) -> Status {
    // SAFETY: the caller vouches for the buffers.
    status(|| unsafe {
        buffers
            .ok_or(ARGUMENT)?
            .lend(|input, output| encoder.ok_or(ARGUMENT)?.stream(input, output, known(mode)?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_encoder_reset(encoder: Option<&mut Encoder>) -> Status {
    status(|| encoder.map(Encoder::reset).ok_or(ARGUMENT))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_decoder_new(decoder: *mut *mut Decoder) -> Status {
    // SAFETY: the caller vouches for the pointer.
    unsafe { create(decoder, || Ok(Decoder::new())) }
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_decoder_free(_decoder: Option<Box<Decoder>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_decoder_set(
    decoder: Option<&mut Decoder>,
    option: c_int,
    value: u64,
) -> Status {
    status(|| decoder.ok_or(ARGUMENT)?.set(option, value))
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_decoder_add_dictionary(
    decoder: Option<&mut Decoder>,
    dictionary: Option<&Dictionary>,
) -> Status {
    status(|| decoder.ok_or(ARGUMENT)?.add_dictionary(dictionary.ok_or(ARGUMENT)?))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_decoder_decompress(
    decoder: Option<&mut Decoder>,
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    len: usize,
) -> Status {
    let decompress = |input: &[u8], output: &mut dyn Output| {
        decoder.ok_or(ARGUMENT)?.noting(|decoder| decoder.decompress(input, output))
    };
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        one_shot(
            Buffers { input, input_len: len, output, output_len: capacity },
            written,
            decompress,
        )
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hufflane_decoder_stream(
    decoder: Option<&mut Decoder>,
    buffers: Option<&mut Buffers>,
    mode: c_int,
) -> Status {
    let stream = |input: &mut &[u8], output: &mut dyn Output| {
        decoder.ok_or(ARGUMENT)?.noting(|decoder| decoder.stream(input, output, known(mode)?))
    };
    // SAFETY: the caller vouches for the buffers.
    status(|| unsafe { buffers.ok_or(ARGUMENT)?.lend(stream) })
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_decoder_reset(decoder: Option<&mut Decoder>) -> Status {
    status(|| decoder.map(Decoder::reset).ok_or(ARGUMENT))
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_decoder_error(decoder: Option<&Decoder>) -> *const c_char {
    decoder.map_or(c"", |decoder| decoder.detail.text()).as_ptr()
}

/// HDF5's `H5Z_class2_t`.
#[repr(C)]
struct FilterClass {
    version: c_int,
    id: c_int,
    has_encoder: c_uint,
    has_decoder: c_uint,
    name: &'static u8,
    can_apply: Option<extern "C" fn()>,
    set_local: Option<extern "C" fn()>,
    filter: unsafe extern "C" fn(
        c_uint,
        usize,
        *const c_uint,
        usize,
        &mut usize,
        &mut *mut c_void,
    ) -> usize,
}

#[unsafe(no_mangle)]
pub extern "C" fn hufflane_hdf5_filter() -> *const c_void {
    static CLASS: FilterClass = FilterClass {
        version: 1,
        id: hdf5::FILTER_ID as c_int,
        has_encoder: 1,
        has_decoder: 1,
        name: &c"hufflane".to_bytes_with_nul()[0],
        can_apply: None,
        set_local: None,
        filter,
    };
    ptr::from_ref(&CLASS).cast()
}

/// Replaces the `len` bytes of `buffer` and returns their new length, or leaves them and returns 0.
unsafe extern "C" fn filter(
    flags: c_uint,
    count: usize,
    parameters: *const c_uint,
    len: usize,
    capacity: &mut usize,
    buffer: &mut *mut c_void,
) -> usize {
    let mut output = ptr::null_mut();
    // SAFETY: HDF5 passes so many parameters and bytes, and the output is as long as was asked for.
    let outcome = caught(|| unsafe {
        let parameters = if count == 0 { &[] } else { slice::from_raw_parts(parameters, count) };
        let task = hdf5::Task::new(
            flags,
            parameters,
            if len == 0 { &[] } else { slice::from_raw_parts(buffer.cast(), len) },
        )?;
        output = ptr::NonNull::new(malloc(task.room)).ok_or(MEMORY)?.as_ptr();
        let memory = slice::from_raw_parts_mut(output.cast(), task.room);
        let mut unfilled = Uninitialised { memory, initialised: 0 };
        task.run(&mut unfilled).map(|()| (task.room - unfilled.len(), task.room))
    });
    let len = outcome.inspect_err(|fault| hdf5::report(flags, fault)).map_or(0, |(len, room)| {
        (*capacity, output) = (room, std::mem::replace(buffer, output));
        len
    });
    // SAFETY: whichever of the two buffers this is, it is null or from `malloc`, and no longer used.
    unsafe { free(output) };
    len
}
