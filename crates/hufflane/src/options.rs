//! Settings for encoding and decoding.

use alloc::vec::Vec;
use core::fmt;
use core::num::NonZeroUsize;
use core::str::FromStr;

use crate::dictionary::{Dictionaries, Shared};
use crate::kernel::Kernels;
use crate::kind::{Kind, Kinds};
use crate::limits::{
    MAX_BLOCK_BYTES, MAX_WINDOW_BYTES, MIN_BLOCK_SIZE, NEWEST_VERSION, PIECE_BYTES, WINDOW_UNIT,
};
use crate::reference::Indexed;
use crate::shape::{ByteOrder, Field, Shape, Stated};
use crate::{Backend, Dictionary, Error, ErrorKind, Reference, SharedTable};

/// How hard the encoder works. The decoder need not know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Chooses each block's form and code from a sample of its bytes. It finds the models for
    /// numbers. It takes repeats only where about half of a block or more is exact copies of at
    /// least 1 KiB, so it leaves those of ordinary text.
    #[default]
    Fast,
    /// Searches harder for repeats, also inside planes, finds the length of rows, tries the other
    /// forms, and splits blocks where the statistics change. Unless the stream is flushed or has a
    /// dictionary or a window, it is never larger than `Fast` or `Balanced`.
    Best,
    /// Also looks for repeated strings, as in text, logs and JSON, and takes whichever is smaller.
    Balanced,
    /// Has all that `Best` has, and chooses its repeats by what they really cost, which takes some twenty
    /// times as long. It has a [`window`](EncodeOptions::window) of 16 MiB, unless another is set, the
    /// [`history`](EncodeOptions::history) is off or the format is before 4. Unless the stream is flushed or
    /// has a dictionary, it is never larger than `Best`, but for the few bytes that its window adds to each block.
    Max,
}

impl Level {
    const NAMES: [(Self, &str); 4] = [
        (Self::Fast, "fast"),
        (Self::Balanced, "balanced"),
        (Self::Best, "best"),
        (Self::Max, "max"),
    ];

    /// The window that it has unless it is given another.
    fn window(self) -> Option<usize> {
        // As far as its parser looks.
        (self == Self::Max).then_some(16 << 20)
    }
}

/// Its name in lower case, such as `balanced`.
impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(level, _)| level == self).ok_or(fmt::Error)?.1)
    }
}

/// Reads that name, in any case.
impl FromStr for Level {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text));
        Ok(named.ok_or(ErrorKind::UnknownLevel)?.0)
    }
}

/// Whether each byte of a multi-byte element gets a code of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Planes {
    /// Decide for each block from its counts.
    #[default]
    Auto,
    /// Never, which also rules out the models for numbers.
    Off,
    /// Take the data for 2-byte elements.
    Two,
    /// Take the data for 4-byte elements.
    Four,
    /// Take the data for 8-byte elements.
    Eight,
}

impl Planes {
    pub(crate) fn forced_width(self) -> Option<usize> {
        match self {
            Self::Auto | Self::Off => None,
            Self::Two => Some(2),
            Self::Four => Some(4),
            Self::Eight => Some(8),
        }
    }
}

/// Settings for [`Compressor`](crate::Compressor) and the writers.
///
/// ```
/// use hufflane::{Compressor, EncodeOptions, Level};
///
/// let options = EncodeOptions::new().level(Level::Best).block_size(64 << 10)?;
/// let packed = Compressor::with_options(options).compress(b"GATTACA");
/// assert_eq!(hufflane::decompress(&packed)?, b"GATTACA");
/// # Ok::<(), hufflane::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EncodeOptions {
    level: Level,
    pub(crate) block_size: Option<usize>,
    pub(crate) planes: Planes,
    version: Option<u8>,
    models: bool,
    pub(crate) shape: Shape,
    pub(crate) stated: Stated,
    pub(crate) table: Option<SharedTable>,
    dictionary: Option<Dictionary>,
    history: Option<bool>,
    window: Option<usize>,
    pub(crate) reference: Option<Shared<Indexed>>,
    pub(crate) kernels: Kernels,
}

impl EncodeOptions {
    /// The fast level, 128 KiB blocks, automatic planes, and the best back end of this CPU.
    pub fn new() -> Self {
        Self {
            level: Level::Fast,
            block_size: None,
            planes: Planes::Auto,
            version: None,
            models: true,
            shape: Shape::UNKNOWN,
            stated: Stated::default(),
            table: None,
            dictionary: None,
            history: None,
            window: None,
            reference: None,
            kernels: Kernels::best(),
        }
    }

    /// Sets the level.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the most bytes in a block. The default is 128 KiB, and 1 MiB at the levels that search
    /// all data for repeats.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidBlockSize`] unless `size` is from 64 bytes to 1 MiB.
    pub fn block_size(self, size: usize) -> Result<Self, Error> {
        if !(MIN_BLOCK_SIZE..=MAX_BLOCK_BYTES).contains(&size) {
            return Err(ErrorKind::InvalidBlockSize { size }.into());
        }
        Ok(Self { block_size: Some(size), ..self })
    }

    /// Forces or forbids planes. A block that forced planes would not shrink is stored.
    #[must_use]
    pub fn planes(self, planes: Planes) -> Self {
        Self { planes, ..self }
    }

    /// Says that the data is elements of `width` bytes, so that no other width is tried for numbers.
    ///
    /// # Errors
    /// [`ErrorKind::InvalidElementWidth`] unless `width` is 1, 2, 4 or 8.
    pub fn element_width(self, width: usize) -> Result<Self, Error> {
        if !matches!(width, 1 | 2 | 4 | 8) {
            return Err(ErrorKind::InvalidElementWidth { width }.into());
        }
        Ok(Self { shape: Shape { width: Some(width), ..self.shape }, ..self })
    }

    /// Says that the elements stand in rows of this many, so that each can be predicted from the one
    /// above it too. 0 takes that back. It helps only where a block holds several rows.
    #[must_use]
    pub fn row_length(self, elements: usize) -> Self {
        Self {
            shape: Shape { row_length: (elements > 0).then_some(elements), ..self.shape },
            ..self
        }
    }

    /// Says in which order the bytes of the data's numbers stand, so that the other is not tried.
    #[must_use]
    pub fn byte_order(self, order: ByteOrder) -> Self {
        Self { stated: Stated { order: Some(order), ..self.stated }, ..self }
    }

    /// Says that the data is records of `width` bytes, perhaps behind a header. Their fields are found
    /// from a sample. Elements of 3 bytes are such records too. Only records of up to 1,024 bytes are
    /// cut into fields, and a wider one is predicted from the one before it.
    ///
    /// # Errors
    /// [`ErrorKind::EmptyRecord`] if `width` is 0.
    pub fn record_width(self, width: usize) -> Result<Self, Error> {
        let width = NonZeroUsize::new(width).ok_or(ErrorKind::EmptyRecord)?;
        Ok(Self {
            stated: Stated { record_width: Some(width), fields: None, ..self.stated },
            ..self
        })
    }

    /// The same, with the width and the byte order of each field in turn. Give padding as a field too.
    /// One that is no number of 1, 2, 3, 4 or 8 bytes, such as a string, is cut further.
    ///
    /// ```
    /// use hufflane::{ByteOrder::Big, EncodeOptions};
    ///
    /// let options = EncodeOptions::new().record_fields([(8, Big), (4, Big), (2, Big)])?;
    /// # Ok::<(), hufflane::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::EmptyRecord`] if there is no field, or one of width 0.
    pub fn record_fields(
        self,
        fields: impl IntoIterator<Item = (usize, ByteOrder)>,
    ) -> Result<Self, Error> {
        let fields =
            Vec::from_iter(fields.into_iter().map(|(width, order)| Field::new(width, order)));
        if fields.iter().any(|field| field.width == 0) {
            return Err(ErrorKind::EmptyRecord.into());
        }
        let width = fields.iter().fold(0_usize, |sum, field| sum.saturating_add(field.width));
        let mut options = self.record_width(width)?;
        options.stated.fields = Some(fields.into());
        Ok(options)
    }

    /// Turns the models on or off: records, differences, decimals, repeats and the like. Without them
    /// only the frequencies of bytes are used.
    #[must_use]
    pub fn models(self, models: bool) -> Self {
        Self { models, ..self }
    }

    /// Writes this version of the format. The default is the newest, 4. Hufflane 0.3 can read version 3,
    /// and 0.2 version 2. Version 1 has no models, and is what Hufflane 0.1 can read.
    ///
    /// # Errors
    /// [`ErrorKind::UnsupportedVersion`] unless `version` is from 1 to 4.
    pub fn format_version(self, version: u8) -> Result<Self, Error> {
        if !(1..=NEWEST_VERSION).contains(&version) {
            return Err(ErrorKind::UnsupportedVersion { version }.into());
        }
        Self { version: Some(version), ..self }.in_their_format()
    }

    /// Refuses a window or a reference that the format cannot have.
    fn in_their_format(self) -> Result<Self, Error> {
        self.check_format().map(|()| self)
    }

    fn check_format(&self) -> Result<(), Error> {
        if self.needs_openings() && !Kinds::in_version(self.version()).has(Kind::Opening) {
            let reason = "a window or a reference needs format 4";
            return Err(ErrorKind::ConflictingOptions { reason }.into());
        }
        Ok(())
    }

    /// Whether an encoder can work with these options. Its calls give the same error, so this only tells sooner.
    ///
    /// # Errors
    /// [`ErrorKind::ConflictingOptions`] if there is a window or a reference, and the format is before 4, the
    /// models are off or planes are forced. [`ErrorKind::ReferenceTooLarge`], and [`ErrorKind::OutOfMemory`] if
    /// the reference could not be indexed.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if !self.needs_openings() {
            return Ok(());
        }
        self.check_format()?;
        if !self.block_forms().has(Kind::Repeats) {
            let reason =
                "a window or a reference needs the models on, and planes that are not forced";
            return Err(ErrorKind::ConflictingOptions { reason }.into());
        }
        match self.reference.as_deref().filter(|indexed| indexed.anchors.is_none()) {
            None => Ok(()),
            Some(indexed) => Err(match indexed.reference.as_bytes().len() {
                ..=Reference::MAX_LEN => ErrorKind::OutOfMemory.into(),
                len => ErrorKind::ReferenceTooLarge { len }.into(),
            }),
        }
    }

    pub(crate) fn needs_openings(&self) -> bool {
        self.declared_window().is_some() || self.reference.is_some()
    }

    /// The version that [`format_version`](Self::format_version) set.
    pub fn chosen_format_version(&self) -> Option<u8> {
        self.version
    }

    pub(crate) fn version(&self) -> u8 {
        self.version.unwrap_or(NEWEST_VERSION)
    }

    /// The length of a block that does not span its whole chunk.
    pub(crate) fn piece_bytes(&self) -> usize {
        self.block_size.unwrap_or(PIECE_BYTES)
    }

    /// The forms that these options allow in a section.
    pub(crate) fn section_forms(&self) -> Kinds {
        let forms = if self.models { Kinds::in_version(self.version()) } else { Kinds::PLAIN };
        if self.planes == Planes::Off { forms.without(Kinds::OF_ELEMENTS) } else { forms }
    }

    /// The same for a block.
    pub(crate) fn block_forms(&self) -> Kinds {
        const FORCED: Kinds = Kinds::of(&[Kind::Run, Kind::Planes]);
        if self.planes.forced_width().is_some() { FORCED } else { self.section_forms() }
    }

    /// Lets blocks use `table` in place of one of their own. The decoder needs the same table.
    #[must_use]
    pub fn table(self, table: SharedTable) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Lets the blocks copy from `dictionary`, and makes `Fast` search for repeats as `Balanced` does. The
    /// decoder needs the same one. Formats before 3 have no dictionaries, and are written without it.
    #[must_use]
    pub fn dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// The dictionary that [`dictionary`](Self::dictionary) set.
    pub fn chosen_dictionary(&self) -> Option<&Dictionary> {
        self.dictionary.as_ref()
    }

    pub(crate) fn usable_dictionary(&self) -> Option<&Dictionary> {
        self.dictionary.as_ref().filter(|_| self.has_chains() && self.reference.is_none())
    }

    /// Whether the format has linked blocks.
    pub(crate) fn has_chains(&self) -> bool {
        Kinds::in_version(self.version()).has(Kind::Linked)
    }

    /// Whether the blocks after a flush may copy from those before it. They do by default at `Balanced`
    /// and above, unless the models are off or planes are forced. Turning it on makes `Fast` work as
    /// `Balanced` does. Formats before 3 have no history.
    ///
    /// Turn it off if a secret and a stranger's text go into one stream: the lengths of the blocks
    /// would show the stranger what the two have in common. That also takes back any [`window`](Self::window).
    #[must_use]
    pub fn history(self, history: bool) -> Self {
        Self { history: Some(history), window: self.window.filter(|_| history), ..self }
    }

    /// Lets each block copy from the last `bytes` of the stream, rounded down to whole KiB. It turns the
    /// [`history`](Self::history) on, and so makes `Fast` work as `Balanced` does.
    ///
    /// Both sides then hold that much of the data, and a reader must allow it with
    /// [`max_window`](DecodeOptions::max_window) if it is over 128 MiB. A stream starts afresh after 16 windows,
    /// or 64 MiB if that is more, so a seek decodes at most so much. A stream of messages never starts afresh.
    ///
    /// ```
    /// use hufflane::{Compressor, EncodeOptions};
    ///
    /// let file: Vec<u8> = (0..500_000_u32).flat_map(|n| n.wrapping_pow(7).to_le_bytes()).collect();
    /// let mut compressor = Compressor::with_options(EncodeOptions::new().window(4 << 20)?);
    /// let (once, twice) = (compressor.compress(&file), compressor.compress(&file.repeat(2)));
    /// assert!(twice.len() < once.len() + once.len() / 10);
    /// # Ok::<(), hufflane::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidWindow`] unless `bytes` is from 1 KiB to 1 GiB, and
    /// [`ErrorKind::ConflictingOptions`] in a format before 4. See also [`check`](Self::check).
    pub fn window(self, bytes: usize) -> Result<Self, Error> {
        if !(WINDOW_UNIT..=MAX_WINDOW_BYTES).contains(&bytes) {
            return Err(ErrorKind::InvalidWindow { size: bytes }.into());
        }
        let window = Some(bytes - bytes % WINDOW_UNIT);
        Self { window, ..self.history(true) }.in_their_format()
    }

    /// The window that [`window`](Self::window) set.
    pub fn chosen_window(&self) -> Option<usize> {
        self.window
    }

    /// The window that a long stream declares, which its reader must allow: the one that was set, or else the
    /// level's own. A reference with a history declares one of 0 bytes.
    pub fn declared_window(&self) -> Option<usize> {
        let for_reference = (self.reference.is_some() && self.history == Some(true)).then_some(0);
        self.window.or(self.window_of_level()).or(for_reference)
    }

    /// The level's own window, if no other is given and the other options allow one.
    pub(crate) fn window_of_level(&self) -> Option<usize> {
        self.level.window().filter(|_| {
            self.window.is_none()
                && self.history != Some(false)
                && self.block_forms().has(Kind::Windowed)
        })
    }

    /// The reference that [`reference`](Self::reference) set.
    pub fn chosen_reference(&self) -> Option<&Reference> {
        self.reference.as_ref().map(|indexed| &indexed.reference)
    }

    /// What [`history`](Self::history) set.
    pub fn chosen_history(&self) -> Option<bool> {
        self.history
    }

    /// The level that [`level`](Self::level) set.
    pub fn chosen_level(&self) -> Level {
        self.level
    }

    /// Picks the kernels. All of them write the same bytes.
    ///
    /// # Errors
    /// [`ErrorKind::UnavailableBackend`] if this CPU cannot run them.
    pub fn backend(self, backend: Backend) -> Result<Self, Error> {
        Ok(Self { kernels: kernels_for(backend)?, ..self })
    }

    /// What it takes to read what these options write.
    #[cfg(feature = "std")]
    pub(crate) fn for_decoding(&self) -> DecodeOptions {
        let options = DecodeOptions {
            table: self.table.clone(),
            kernels: self.kernels,
            reference: self.chosen_reference().cloned(),
            max_window: self.window.unwrap_or(0).max(DEFAULT_MAX_WINDOW),
            ..DecodeOptions::new()
        };
        self.dictionary.iter().cloned().fold(options, DecodeOptions::dictionary)
    }

    /// The table that [`table`](Self::table) set.
    pub fn shared_table(&self) -> Option<&SharedTable> {
        self.table.as_ref()
    }
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// What `--long` means, here as in zstd.
const DEFAULT_MAX_WINDOW: usize = 128 << 20;

/// Settings for [`Decompressor`](crate::Decompressor) and the readers.
#[derive(Clone, Debug)]
pub struct DecodeOptions {
    pub(crate) max_output: u64,
    pub(crate) max_window: usize,
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only a reader gathers messages"))]
    pub(crate) max_message_len: usize,
    pub(crate) single_stream: bool,
    pub(crate) zero_padding: bool,
    /// Whether even a build for fuzzing compares them, as it must to tell a torn block from a whole one.
    pub(crate) needs_checksums: bool,
    pub(crate) dictionaries: Dictionaries,
    pub(crate) reference: Option<Reference>,
    pub(crate) table: Option<SharedTable>,
    pub(crate) kernels: Kernels,
}

impl DecodeOptions {
    /// No limit on output, windows of up to 128 MiB, concatenated streams read as one, and the best back end of this CPU.
    pub fn new() -> Self {
        Self {
            max_output: u64::MAX,
            max_window: DEFAULT_MAX_WINDOW,
            max_message_len: usize::MAX,
            single_stream: false,
            zero_padding: false,
            needs_checksums: false,
            dictionaries: Dictionaries::default(),
            reference: None,
            table: None,
            kernels: Kernels::best(),
        }
    }

    /// Refuses any block that ends more than `limit` decoded bytes from the start, whether it is
    /// read or a seek passes it. Reading the same bytes again does not count twice.
    ///
    /// Set it for input that you do not trust: a block of 9 bytes can decode to 1 MiB.
    #[must_use]
    pub fn max_output(self, limit: u64) -> Self {
        Self { max_output: limit, ..self }
    }

    /// Refuses a stream that declares a [window](EncodeOptions::window) of more than `bytes`, before any memory is
    /// taken for it. The default is 128 MiB, and no stream has more than 1 GiB.
    #[must_use]
    pub fn max_window(self, bytes: usize) -> Self {
        Self { max_window: bytes, ..self }
    }

    /// Makes `HuffmanReader::read_message` refuse a message of more than `len` bytes, as soon as a block's header
    /// shows it. There is no limit by default, so set one for a peer that you do not trust.
    #[must_use]
    pub fn max_message_len(self, len: usize) -> Self {
        Self { max_message_len: len, ..self }
    }

    /// Gives the reference that the encoder had.
    #[must_use]
    pub fn reference(self, reference: Reference) -> Self {
        Self { reference: Some(reference), ..self }
    }

    /// Stops at the end of the first stream, and leaves what follows it unread.
    #[must_use]
    pub fn single_stream(self, single_stream: bool) -> Self {
        Self { single_stream, ..self }
    }

    /// Accepts zeros after the last stream, such as `tar` and tapes add. Anything after the zeros
    /// is still an error.
    #[must_use]
    pub fn zero_padding(self, zero_padding: bool) -> Self {
        Self { zero_padding, ..self }
    }

    /// Gives the table that the encoder had.
    #[must_use]
    pub fn table(self, table: SharedTable) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Adds a dictionary that an encoder had. A stream names the one that it needs, so a decoder can
    /// hold both the old and the new while senders change over.
    #[must_use]
    pub fn dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionaries: self.dictionaries.with(dictionary), ..self }
    }

    /// Picks the kernels. All of them read every stream.
    ///
    /// # Errors
    /// [`ErrorKind::UnavailableBackend`] if this CPU cannot run them.
    pub fn backend(self, backend: Backend) -> Result<Self, Error> {
        Ok(Self { kernels: kernels_for(backend)?, ..self })
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}

fn kernels_for(backend: Backend) -> Result<Kernels, Error> {
    Kernels::detect(backend).ok_or(ErrorKind::UnavailableBackend(backend).into())
}
