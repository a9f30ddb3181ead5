//! A saved start for chains. [`chain`](crate::chain) trains, saves and uses it.

#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use core::fmt;

use crate::code::linked::{ReceivingCodes, SendingCodes};

/// Strings and codes from sample messages, for messages that must stand alone: in a queue, a cache or
/// a database.
///
/// A stream names the dictionary that it needs by its [id](Self::id), so keep the saved dictionary for
/// as long as you keep the data. Clones share their memory, on every target that has atomics.
///
/// ```
/// use hufflane::{Compressor, DecodeOptions, Decompressor, Dictionary, EncodeOptions};
///
/// let event = |id: u32| format!(r#"{{"event":"page-view","user":{id},"path":"/index.html"}}"#);
/// let saved = Dictionary::train((0..100).map(event), 4096).to_bytes();
///
/// let dictionary = Dictionary::from_bytes(&saved)?;
/// let mut sender = Compressor::with_options(EncodeOptions::new().dictionary(dictionary.clone()));
/// let mut receiver = Decompressor::with_options(DecodeOptions::new().dictionary(dictionary));
/// let packed = sender.compress(event(512).as_bytes());
/// assert!(packed.len() < 30);
/// assert_eq!(receiver.decompress(&packed)?, event(512).as_bytes());
/// # Ok::<(), hufflane::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary(pub(crate) Shared<Prepared>);

#[derive(Clone)]
pub(crate) struct Prepared {
    pub id: u32,
    pub saved: Vec<u8>,
    /// The strings, and then zeros, so that a whole vector can be read from any of them.
    pub padded: Vec<u8>,
    pub len: usize,
    /// Where each string is, as the search for matches lays that out.
    pub table: Vec<u8>,
    /// The same for the search for far matches.
    pub anchors: Vec<u32>,
    pub sending: SendingCodes,
    pub receiving: ReceivingCodes,
}

impl Prepared {
    pub fn strings(&self) -> &[u8] {
        &self.padded[..self.len]
    }
}

impl Dictionary {
    pub(crate) fn of(prepared: Prepared) -> Self {
        Self(Shared::new(prepared))
    }

    /// The number by which streams name this dictionary: the checksum of its saved form.
    pub fn id(&self) -> u32 {
        self.0.id
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.0.saved == other.0.saved
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dictionary({:08x})", self.id())
    }
}

/// The dictionaries of a decoder, the latest first. Cloning it allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionaries(Option<Shared<(Dictionary, Dictionaries)>>);

impl Dictionaries {
    pub fn with(self, dictionary: Dictionary) -> Self {
        Self(Some(Shared::new((dictionary, self))))
    }

    #[cfg(feature = "std")]
    pub fn latest(&self) -> Option<&Dictionary> {
        self.0.as_deref().map(|(dictionary, _)| dictionary)
    }

    pub fn find(&self, id: u32) -> Option<&Dictionary> {
        let entries = core::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref());
        entries.map(|(dictionary, _)| dictionary).find(|dictionary| dictionary.id() == id)
    }
}
