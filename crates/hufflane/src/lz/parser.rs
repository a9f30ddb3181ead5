//! The choice of a parser, for a block and for a link of a chain.

use super::finder::{Finder, Text, WINDOW_HASHER, WindowFinder};
use super::lazy::Lazy;
use super::rows::RowFinder;
use super::sink::Sink;
use super::text::Prefixed;
use super::{greedy, priced, rows};
use crate::arena::ALIGNMENT;
use crate::kernel::{COMPARED, Kernels, Search};
use crate::limits::{MAX_BLOCK_BYTES, MAX_DICTIONARY_BYTES};

/// For a block.
#[derive(Clone, Copy)]
pub(crate) enum Parser {
    Greedy,
    Lazy(Lazy),
    Priced,
}

impl Parser {
    /// Its memory for `len` bytes after a prefix. A table is no larger than they can fill, so a short message has little to clear.
    pub fn table_bytes(self, len: usize, prefix_len: usize) -> usize {
        let size = (prefix_len + len).next_power_of_two().max(ALIGNMENT);
        match self {
            // An entry of four bytes for every second position, and two for each.
            Self::Greedy => (2 * size).min(greedy::MOST_TABLE_BYTES),
            Self::Lazy(_) => (8 * size).min(rows::MOST_TABLE_BYTES),
            Self::Priced => priced::arena_bytes(len),
        }
    }

    /// The same for `text`. A table need not hold what the far matches cover.
    pub fn table_bytes_for(self, text: Prefixed) -> usize {
        self.table_bytes(text.len() - text.far.covered_bytes(), text.first)
    }

    /// The most bytes before a block of `len` bytes in which it looks for short matches.
    pub fn most_prefix_bytes(self, len: usize) -> usize {
        match self {
            // Any dictionary fits, and its table forgets at about this distance.
            Self::Greedy => len.min(MAX_DICTIONARY_BYTES),
            // A long block would save only 0.3% with more.
            Self::Lazy(_) => len.min(MAX_BLOCK_BYTES / 2),
            Self::Priced => priced::PREFIX_PER_BYTE * len,
        }
    }

    /// How many it wants, if the far matches leave so many bytes of the block, and the seed is `reach` away.
    pub fn prefix_bytes(self, len: usize, left: usize, reach: usize) -> usize {
        /// A longer block gains under 1% from a short prefix of history, and would then always be lost with the block before it.
        const MOST_PREFIXED_BYTES: usize = 256 << 10;
        match self {
            Self::Greedy if len > MOST_PREFIXED_BYTES && reach > 0 => 0,
            // Entering a prefix should not take much longer than parsing what is left.
            Self::Greedy | Self::Lazy(_) => self.most_prefix_bytes(left),
            Self::Priced => self.most_prefix_bytes(len.min(64 * left)),
        }
    }
}

/// Finds the matches of a block, whose literals cost about `literal_bits`. `table` has [`Parser::table_bytes`].
pub(crate) fn parse_greedily(
    kernels: Kernels,
    text: Prefixed,
    literal_bits: f32,
    table: &mut [u8],
    sink: &mut impl Sink,
) {
    struct InBlock<'a, S>(Prefixed<'a>, f32, &'a mut [u8], &'a mut S);
    impl<S: Sink> Search for InBlock<'_, S> {
        #[inline(always)]
        fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
            let Self(text, literal_bits, table, sink) = self;
            greedy::parse(text, literal_bits, table, sink, common_prefix);
        }
    }
    table.fill(0);
    kernels.search(InBlock(text, literal_bits, table, sink));
}

/// The same with the lazy parser.
pub(crate) fn parse_lazily(
    kernels: Kernels,
    (text, lazy): (Prefixed, Lazy),
    literal_bits: f32,
    table: &mut [u8],
    sink: &mut impl Sink,
) {
    struct InBlock<'a, S>(Lazy, Prefixed<'a>, f32, &'a mut [u8], &'a mut S);
    impl<S: Sink> Search for InBlock<'_, S> {
        #[inline(always)]
        fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
            let Self(lazy, text, literal_bits, table, sink) = self;
            let mut finder = RowFinder::new(text.bytes, literal_bits, table, common_prefix);
            // A match that is found a byte late is extended backwards.
            (0..text.first).step_by(2).for_each(|position| finder.insert(position));
            lazy.parse(finder, (text.first..text.bytes.len(), text.far), [1; 2], sink);
        }
    }
    table.fill(0);
    kernels.search(InBlock(lazy, text, literal_bits, table, sink));
}

/// For a link of a chain.
#[derive(Clone, Copy)]
pub(crate) struct LinkParser {
    pub lazy: Lazy,
    /// Longer input gets the greedy parser instead.
    pub most_lazy_bytes: usize,
}

impl LinkParser {
    /// Finds the matches of a block in its history and its dictionary. `recent` are the last two offsets before it.
    pub fn parse(self, kernels: Kernels, text: Text, recent: [usize; 2], sink: &mut impl Sink) {
        struct InWindow<'a, S>(Option<Lazy>, Text<'a>, [usize; 2], &'a mut S);
        impl<S: Sink> Search for InWindow<'_, S> {
            #[inline(always)]
            fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
                /// So many literals cost what a new offset does.
                const AFFORDABLE: usize = 3;
                let Self(lazy, text, recent, sink) = self;
                let (block, far) = (text.block.clone(), text.far);
                if let Some(lazy) = lazy {
                    return lazy.parse(
                        WindowFinder { text, common_prefix },
                        (block, far),
                        recent,
                        sink,
                    );
                }
                let (bytes, table) = (&text.bytes[..block.end], text.table.as_chunks_mut().0);
                greedy::scan(
                    Prefixed { bytes, first: block.start, far },
                    (WINDOW_HASHER, AFFORDABLE),
                    table,
                    sink,
                    common_prefix,
                );
            }
        }
        // The greedy parser knows nothing of a dictionary, which matters until the history is longer.
        let needs_dictionary = text.dictionary.is_some_and(|words| text.block.start <= words.len);
        let lazy =
            (needs_dictionary || text.block.len() <= self.most_lazy_bytes).then_some(self.lazy);
        kernels.search(InWindow(lazy, text, recent, sink));
    }
}
