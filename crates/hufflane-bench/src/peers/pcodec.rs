//! pcodec at its default level, told the type of the elements.

use std::marker::PhantomData;

use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress_into, simple_decompress_into};

use crate::pieces::{Cut, PieceCodec, Pieces};
use crate::race::{Entry, entry};

pub struct Pcodec<T>(PhantomData<T>);

impl Pcodec<()> {
    /// For a NumPy type name.
    pub fn entry(dtype: &str) -> Option<Entry> {
        fn of<T: Number>() -> Option<Entry> {
            Some(entry("pcodec", Pieces::new(Pcodec::<T>(PhantomData), Cut::Whole)))
        }
        match dtype {
            "int8" => of::<i8>(),
            "uint8" => of::<u8>(),
            "int16" => of::<i16>(),
            "uint16" => of::<u16>(),
            "int32" => of::<i32>(),
            "uint32" => of::<u32>(),
            "int64" => of::<i64>(),
            "uint64" => of::<u64>(),
            "float16" => of::<half::f16>(),
            "float32" => of::<f32>(),
            "float64" => of::<f64>(),
            _ => None,
        }
    }
}

impl<T: Number> PieceCodec for Pcodec<T> {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        // SAFETY: any bits are a valid number.
        let ([], numbers, []) = (unsafe { piece.align_to::<T>() }) else {
            panic!("the array is not aligned")
        };
        let (room, config) = (packed.len(), ChunkConfig::default().with_enable_8_bit(true));
        room - simple_compress_into(numbers, &config, packed).expect("pcodec compresses").len()
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        // SAFETY: any bits are a valid number, and a number has no padding.
        let ([], numbers, []) = (unsafe { piece.align_to_mut::<T>() }) else {
            panic!("the array is not aligned")
        };
        simple_decompress_into(packed, numbers).expect("pcodec decompresses");
    }
}
