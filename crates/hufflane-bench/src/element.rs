//! The type of an array's elements, which the peers are told and Hufflane is not.

use anyhow::{Context, Result, ensure};

use crate::corpus::Sample;

#[derive(Clone, Copy, Debug)]
pub enum Element {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

const BY_EXTENSION: [(&str, Element); 12] = [
    ("i8", Element::I8),
    ("u8", Element::U8),
    ("i16", Element::I16),
    ("u16", Element::U16),
    ("i32", Element::I32),
    ("u32", Element::U32),
    ("i64", Element::I64),
    ("u64", Element::U64),
    ("f16", Element::F16),
    // No peer has this type. As an f16 its sign is in the same place, and its values in the same order.
    ("bf16", Element::F16),
    ("f32", Element::F32),
    ("f64", Element::F64),
];

impl Element {
    /// From the extension of the file.
    pub fn of(Sample { name, bytes }: &Sample) -> Result<Self> {
        let extension = name.rsplit('.').next();
        let known = BY_EXTENSION.iter().find(|(known, _)| Some(*known) == extension);
        let &(_, element) = known.with_context(|| {
            let extensions = BY_EXTENSION.map(|(extension, _)| extension).join(", ");
            format!("the extension of {name} must give the type of its elements: {extensions}")
        })?;
        ensure!(bytes.len() % element.width() == 0, "{name} ends inside an element");
        Ok(element)
    }

    pub fn width(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}
