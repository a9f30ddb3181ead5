//! The body of an opening: the window of its chain, and the name of any seed.

use crate::fields::{Body, Fields};
use crate::limits::{MAX_REFERENCE_BYTES, MAX_WINDOW_BYTES, WINDOW_UNIT};
use crate::lz::far;
use crate::{Corruption, DecodeOptions, Dictionary, EncodeOptions, ErrorKind, Reference};

/// A count, the seed's kind, and a reference's length and hash.
pub(crate) const MOST_OPENING_BYTES: usize = 3 + 1 + 4 + 8;

const NO_SEED: usize = 0;
const DICTIONARY: usize = 1;
const REFERENCE: usize = 2;

/// What stands before the first byte of a chain.
#[derive(Clone, Default)]
pub(super) enum Seed {
    #[default]
    None,
    Dictionary(Dictionary),
    Reference(Reference),
}

impl Seed {
    pub fn dictionary(&self) -> Option<&Dictionary> {
        if let Self::Dictionary(dictionary) = self { Some(dictionary) } else { None }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::None => &[],
            Self::Dictionary(dictionary) => dictionary.0.strings(),
            Self::Reference(reference) => reference.as_bytes(),
        }
    }
}

impl EncodeOptions {
    /// The reference, or else the dictionary, as the search for far matches needs it.
    pub(crate) fn seed(&self) -> Option<far::Seed<'_>> {
        match self.reference.as_deref() {
            Some(indexed) => Some(far::Seed {
                bytes: indexed.reference.as_bytes(),
                anchors: indexed.anchors.as_deref()?,
                is_dictionary: false,
            }),
            None => self.usable_dictionary().map(|Dictionary(words)| far::Seed {
                bytes: words.strings(),
                anchors: &words.anchors,
                is_dictionary: true,
            }),
        }
    }
}

pub(crate) fn write_opening<'a>(
    options: &EncodeOptions,
    room: &'a mut [u8; MOST_OPENING_BYTES],
) -> &'a [u8] {
    let mut body = Body::new(room);
    let mut write = || -> Option<()> {
        body.count(options.declared_window().unwrap_or(0) / WINDOW_UNIT)?;
        match (options.chosen_reference(), options.usable_dictionary()) {
            (Some(reference), _) => {
                body.number(REFERENCE, 1)?;
                body.number(reference.as_bytes().len(), 4)?;
                body.bytes(&reference.hash().to_le_bytes())
            }
            (None, Some(dictionary)) => {
                body.number(DICTIONARY, 1)?;
                body.bytes(&dictionary.id().to_le_bytes())
            }
            (None, None) => body.number(NO_SEED, 1),
        }
    };
    write().expect("there is room for the longest");
    let len = body.len();
    &room[..len]
}

/// The window and the seed, if the options allow the one and hold the other.
pub(super) fn read(options: &DecodeOptions, body: &[u8]) -> Result<(usize, Seed), ErrorKind> {
    let mut fields = Fields(body);
    let window = fields.count()?.saturating_mul(WINDOW_UNIT);
    if window > MAX_WINDOW_BYTES {
        return Err(Corruption::Reserved.into());
    }
    let seed = match fields.number(1)? {
        NO_SEED => Ok(Seed::None),
        DICTIONARY => {
            let needed = fields.wide_number(4)? as u32;
            let found = options.dictionaries.find(needed).cloned();
            found.map(Seed::Dictionary).ok_or(ErrorKind::DictionaryNeeded { needed })
        }
        REFERENCE => {
            let (len, hash, given) =
                (fields.number(4)?, fields.wide_number(8)?, &options.reference);
            if len > MAX_REFERENCE_BYTES {
                return Err(Corruption::Reserved.into());
            }
            let found =
                given.clone().filter(|given| (given.as_bytes().len(), given.hash()) == (len, hash));
            found.map(Seed::Reference).ok_or(ErrorKind::ReferenceNeeded {
                hash,
                len: len as u32,
                has_another: given.is_some(),
            })
        }
        _ => return Err(Corruption::Reserved.into()),
    };
    fields.end()?;
    if window > options.max_window {
        return Err(ErrorKind::WindowLimit { window, limit: options.max_window });
    }
    Ok((window, seed?))
}
