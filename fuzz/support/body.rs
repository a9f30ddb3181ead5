//! The body of a block or section, and the sections inside it.

use hufflane::raw::Kind;
use hufflane::{Decompressor, EncodeOptions};
use hufflane_tests::pack;

use crate::{decode_options, layout};

#[derive(Clone)]
pub struct Body {
    pub kind: Kind,
    pub decoded_len: usize,
    pub bytes: Vec<u8>,
}

/// A body taken apart.
pub struct Parts {
    /// What stands before each section, and mostly only before the first.
    pub fields: Vec<Vec<u8>>,
    pub sections: Vec<Body>,
}

pub(crate) fn kind_numbered(number: u8) -> Option<Kind> {
    use Kind::*;
    [
        Stored,
        Run,
        Coded,
        Shared,
        Pairs,
        Planes,
        Escape,
        Skippable,
        Sparse,
        Numbers,
        Decimals,
        Repeats,
        Records,
        Fill,
        Palette,
        Columns,
        Kind::Parts,
    ]
    .into_iter()
    .find(|&kind| kind as u8 == number)
}

/// Takes a little-endian number off the front of `rest`.
pub(crate) fn take_number(rest: &mut &[u8], width: usize) -> Option<usize> {
    let bytes = rest.split_off(..width)?;
    Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

pub(crate) fn take_count(rest: &mut &[u8]) -> Option<usize> {
    let mut count = 0;
    for shift in [0, 7] {
        let byte = take_number(rest, 1)?;
        count |= (byte & 127) << shift;
        if byte < 128 {
            return Some(count);
        }
    }
    Some(count | take_number(rest, 1)? << 14)
}

pub(crate) fn take_section(rest: &mut &[u8], decoded_len: usize) -> Option<Body> {
    let tag = *rest.split_off_first()?;
    let kind = kind_numbered(tag & 15)?;
    let len = match (tag >> 4 & 3, kind) {
        (3, Kind::Run) => 1,
        (3, _) => decoded_len,
        (saved, _) => take_number(rest, 3 - usize::from(saved))?,
    };
    Some(Body { kind, decoded_len, bytes: rest.split_off(..len)?.to_vec() })
}

impl Body {
    pub fn stored(data: &[u8]) -> Self {
        Self { kind: Kind::Stored, decoded_len: data.len(), bytes: data.to_vec() }
    }

    /// The blocks that the encoder makes of `data`, without an empty one at the end.
    pub fn encoded(data: &[u8], options: EncodeOptions) -> Vec<Self> {
        let blocks = layout::blocks(&pack(data, options));
        let is_needed = |body: &Self| body.decoded_len > 0 || body.kind == Kind::Opening;
        blocks.into_iter().map(|block| block.body).filter(is_needed).collect()
    }

    /// `None` if the body would not be valid as a block.
    pub fn decoded(&self) -> Option<Vec<u8>> {
        if self.kind == Kind::Stored {
            return Some(self.bytes.clone());
        }
        let wire = layout::stream(std::slice::from_ref(self));
        Decompressor::with_options(decode_options()).decompress(&wire).ok()
    }

    /// `None` if its kind has no sections, or they cannot be found.
    pub fn parts(&self) -> Option<Parts> {
        let (rest, len) = (&mut &self.bytes[..], self.decoded_len);
        // The decoded lengths of the sections, as far as the fields tell them.
        let (mut lens, mut long_lengths) = (Vec::new(), 0);
        let kind = match self.kind {
            Kind::Escape => kind_numbered(*rest.split_off_first()?)?,
            kind => kind,
        };
        if kind == Kind::Columns {
            return crate::columns::parts(&self.bytes);
        }
        if kind == Kind::Parts {
            return self.stretches(rest);
        }
        let mut gapped = None;
        match kind {
            Kind::Pairs => {
                let alphabet = take_number(rest, 1)?;
                rest.split_off(..alphabet + len % 2)?;
                lens.push(len / 2);
                lens.extend(Some(take_number(rest, 3)?).filter(|&escaped| escaped > 0));
            }
            Kind::Planes | Kind::Numbers | Kind::Decimals | Kind::Fill | Kind::Palette => {
                let shape = take_number(rest, 1)?;
                let (width, flag) = (1 << (shape & 3), shape >> 2 & 1);
                let elements = len.checked_sub(shape >> 3)? / width;
                rest.split_off(..len - elements * width)?;
                lens = match kind {
                    Kind::Numbers => {
                        take_count(rest)?;
                        take_count(rest)?;
                        rest.split_off(..width << flag)?;
                        vec![elements; width]
                    }
                    Kind::Decimals => rest.split_off_first().map(|_| vec![elements * width; 2])?,
                    Kind::Fill => {
                        rest.split_off(..width)?;
                        gapped = Some((elements, width, 1 - flag));
                        vec![elements.div_ceil(8)]
                    }
                    Kind::Palette => {
                        let values = take_count(rest)?;
                        vec![values * width, elements << usize::from(values > 256)]
                    }
                    _ => vec![elements; width],
                };
            }
            Kind::Records => {
                let fields = take_count(rest)?;
                let widths = rest.split_off(..fields)?.iter().map(|&field| usize::from(field & 15));
                let width: usize = widths.clone().sum();
                let records = len.checked_sub(take_count(rest)?)?.checked_div(width)?;
                rest.split_off(..len - records * width)?;
                lens.extend(widths.map(|width| records * width.next_power_of_two()));
            }
            Kind::Sparse => {
                rest.split_off_first()?;
                lens.push(len.div_ceil(8));
            }
            Kind::Repeats | Kind::Windowed => {
                // The style, after a seal and a reach or after its marker.
                let marked = 4 * usize::from(rest.starts_with(&[0xFF; 3]));
                rest.split_off(..if kind == Kind::Windowed { 9 } else { marked })?;
                let (literals, matches) = (take_count(rest)?, take_count(rest)?);
                long_lengths = take_count(rest)?;
                lens.extend([literals, matches, matches, matches].into_iter().filter(|&n| n > 0));
            }
            _ => return None,
        }
        let fields = self.bytes[..self.bytes.len() - rest.len()].to_vec();
        let mut sections: Vec<Self> =
            lens.into_iter().map(|len| take_section(rest, len)).collect::<Option<_>>()?;

        // The lengths of the others follow from what the last of those holds.
        if !rest.is_empty() {
            let last = sections.last()?.decoded()?;
            let ones: usize = last.iter().map(|byte| byte.count_ones() as usize).sum();
            let lens = if let Some((elements, width, is_closed)) = gapped {
                vec![elements.checked_sub(is_closed * ones)? * width]
            } else if kind == Kind::Sparse {
                vec![ones]
            } else {
                let from = |least: u8| last.iter().filter(|&&symbol| symbol >= least).count();
                let wide = if kind == Kind::Windowed { from(255) } else { 0 };
                [from(16), from(240), wide, wide, long_lengths]
                    .into_iter()
                    .filter(|&n| n > 0)
                    .collect()
            };
            for len in lens {
                sections.push(take_section(rest, len)?);
            }
        }
        Some(Parts { fields: vec![fields], sections })
    }

    /// The same for the form `Parts`, whose first count starts `rest`.
    fn stretches(&self, rest: &mut &[u8]) -> Option<Parts> {
        let (mut parts, mut start) = (Parts { fields: Vec::new(), sections: Vec::new() }, 0);
        while !rest.is_empty() {
            let len = take_count(rest).filter(|&len| len <= self.decoded_len)?;
            parts.fields.push(self.bytes[start..self.bytes.len() - rest.len()].to_vec());
            parts.sections.push(take_section(rest, len)?);
            start = self.bytes.len() - rest.len();
        }
        (start > 0).then_some(parts)
    }
}

impl Parts {
    /// The bytes of the body.
    pub fn joined(self) -> Vec<u8> {
        let (mut bytes, mut fields) = (Vec::new(), self.fields.into_iter());
        for section in self.sections {
            bytes.extend(fields.next().unwrap_or_default());
            let len = section.bytes.len();
            let width = match section.kind {
                Kind::Stored if len == section.decoded_len => 0,
                Kind::Run if len == 1 => 0,
                _ => layout::width_of(len),
            };
            bytes.push(section.kind as u8 | (3 - width as u8) << 4);
            bytes.extend(&len.to_le_bytes()[..width]);
            bytes.extend(section.bytes);
        }
        bytes.extend(fields.flatten());
        bytes
    }
}
