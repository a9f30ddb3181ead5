//! The choice of a parser, for a block and for a link of a chain.

use super::finder::{BlockFinder, Finder, Text, WINDOW_HASHER, WindowFinder};
use super::greedy;
use super::lazy::Lazy;
use super::sink::Sink;
use super::text::Prefixed;
use crate::arena::ALIGNMENT;
use crate::kernel::{COMPARED, Kernels, Search};

#[derive(Clone, Copy)]
pub(crate) enum Parser {
    Greedy,
    /// Longer input gets the greedy parser instead.
    Lazy {
        settings: Lazy,
        most_bytes: usize,
    },
}

impl Parser {
    /// A power of two. It is no larger than `len` bytes can fill, so a short message has little to clear.
    pub fn table_bytes(self, len: usize) -> usize {
        /// A larger table falls out of the L2 cache, and finds little more in 1 MiB.
        const MOST_LAZY_BYTES: usize = 16 << 15;
        let size = len.next_power_of_two().max(ALIGNMENT);
        match self.lazy_for(len) {
            // An entry of four bytes for every second position, and two for each.
            None => (2 * size).min(greedy::MOST_TABLE_BYTES),
            Some(_) => (8 * size).min(MOST_LAZY_BYTES),
        }
    }

    fn lazy_for(self, len: usize) -> Option<Lazy> {
        match self {
            Self::Lazy { settings, most_bytes } if len <= most_bytes => Some(settings),
            _ => None,
        }
    }

    /// Finds the matches of a block, whose literals cost about `literal_bits`. `table` has [`table_bytes`](Self::table_bytes).
    pub fn parse_block(
        self,
        kernels: Kernels,
        text: Prefixed,
        literal_bits: f32,
        table: &mut [u8],
        sink: &mut impl Sink,
    ) {
        struct InBlock<'a, S, const IS_LAZY: bool>(
            Option<Lazy>,
            Prefixed<'a>,
            f32,
            &'a mut [u8],
            &'a mut S,
        );
        impl<S: Sink, const IS_LAZY: bool> Search for InBlock<'_, S, IS_LAZY> {
            #[inline(always)]
            fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
                let Self(lazy, text, literal_bits, table, sink) = self;
                if !IS_LAZY {
                    greedy::parse(text, literal_bits, table, sink, common_prefix);
                } else if let Some(lazy) = lazy {
                    let mut finder =
                        BlockFinder::new(text.bytes, literal_bits, table, common_prefix);
                    (0..text.first).for_each(|position| finder.insert(position));
                    lazy.parse(finder, (text.first..text.bytes.len(), text.far), [1; 2], sink);
                }
            }
        }
        table.fill(0);
        // Each loop is a function of its own, with all of the registers.
        match self.lazy_for(text.bytes.len()) {
            None => kernels.search(InBlock::<_, false>(None, text, literal_bits, table, sink)),
            lazy => kernels.search(InBlock::<_, true>(lazy, text, literal_bits, table, sink)),
        }
    }

    /// Finds the matches of a block in its history and its dictionary. `recent` are the last two offsets before it.
    pub fn parse_link(
        self,
        kernels: Kernels,
        text: Text,
        recent: [usize; 2],
        sink: &mut impl Sink,
    ) {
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
        let lazy = self.lazy_for(if needs_dictionary { 0 } else { text.block.len() });
        kernels.search(InWindow(lazy, text, recent, sink));
    }
}
