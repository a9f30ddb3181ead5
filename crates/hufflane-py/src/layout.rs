//! What an array shows of its elements or records, which the encoder is then told.

use hufflane::ByteOrder;
use pyo3::intern;
use pyo3::prelude::*;

use crate::hooks::hook;
use crate::input::Buffer;

/// Whatever is not known is left to the encoder.
#[derive(Default)]
pub struct Layout {
    pub element_width: Option<usize>,
    pub row_length: Option<usize>,
    pub byte_order: Option<ByteOrder>,
    pub record_width: Option<usize>,
    pub fields: Vec<(usize, ByteOrder)>,
}

fn order(is_big: bool) -> ByteOrder {
    if is_big { ByteOrder::Big } else { ByteOrder::Little }
}

impl Layout {
    /// `buffer` is that of `object`. Plain bytes may hold anything, and say nothing.
    pub fn of(object: &Bound<'_, PyAny>, buffer: &Buffer) -> PyResult<Self> {
        // Each field's width, and whether it is big-endian.
        let fields = || -> PyResult<Vec<(usize, bool)>> {
            hook(intern!(object.py(), "fields_of"), (object,))?.extract()
        };
        Ok(match buffer.format() {
            Some([b'Z', _]) => Self::of_numbers(buffer, 2, buffer.is_big_endian()),
            Some([_]) => Self::of_numbers(buffer, 1, buffer.is_big_endian()),
            // NumPy has no format for dates and times, nor for records that hold some.
            _ => match &fields()?[..] {
                &[(1 | 2 | 4 | 8, is_big)] => Self::of_numbers(buffer, 1, is_big),
                fields => Self {
                    record_width: Some(buffer.item_bytes()).filter(|&width| width > 1),
                    fields: fields.iter().map(|&(width, is_big)| (width, order(is_big))).collect(),
                    ..Self::default()
                },
            },
        })
    }

    /// Each item is so many numbers.
    fn of_numbers(buffer: &Buffer, parts: usize, is_big: bool) -> Self {
        /// A last axis this short is channels, such as colours, which the codec finds by itself.
        const MOST_CHANNELS: usize = 16;
        let (width, shape) = (buffer.item_bytes() / parts, buffer.shape());
        if !matches!(width, 1 | 2 | 4 | 8) || width == 1 && shape.is_empty() {
            return Self::default();
        }
        let row = match shape[..] {
            [_, .., columns, channels] if channels <= MOST_CHANNELS => columns * channels,
            [.., columns] => columns,
            [] => 0,
        };
        Self {
            element_width: Some(width),
            row_length: Some(row * parts),
            byte_order: (width > 1).then_some(order(is_big)),
            ..Self::default()
        }
    }
}
