//! What stands before a block of a chain, for its matches to copy from.

/// Some bytes, and a place in them.
type Located<'a> = Option<(&'a [u8], usize)>;

/// Bytes that lie in many buffers.
pub(crate) trait Pages {
    /// The buffer that holds the byte which stands `back` bytes before the end of them all.
    fn locate(&self, back: usize) -> Located<'_>;
}

#[derive(Clone, Copy)]
pub(crate) enum Older<'a> {
    Bytes(&'a [u8]),
    #[cfg_attr(not(feature = "threads"), expect(dead_code, reason = "only threads have pages"))]
    Pages(&'a dyn Pages),
}

/// Earlier bytes: the `latest`, which lie together, and the `older` ones before them.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    older: Older<'a>,
    latest: &'a [u8],
    /// Only so many count.
    most: usize,
}

fn in_bytes(bytes: &[u8], back: usize) -> Located<'_> {
    Some((bytes, bytes.len().checked_sub(back)?))
}

impl<'a> Earlier<'a> {
    pub const NONE: Self = Self::together(&[]);

    pub const fn new(older: Older<'a>, latest: &'a [u8]) -> Self {
        Self { older, latest, most: usize::MAX }
    }

    pub const fn together(bytes: &'a [u8]) -> Self {
        Self::new(Older::Bytes(&[]), bytes)
    }

    #[must_use]
    pub fn last(self, len: usize) -> Self {
        Self { most: self.most.min(len), ..self }
    }

    /// The part that holds the byte which stands `back` bytes before their end.
    #[inline]
    pub fn locate(&self, back: usize) -> Located<'a> {
        let most_before = self.most.checked_sub(back)?;
        let (part, place) = match (back.checked_sub(self.latest.len()), self.older) {
            (None | Some(0), _) => in_bytes(self.latest, back),
            (Some(back), Older::Bytes(bytes)) => in_bytes(bytes, back),
            (Some(back), Older::Pages(pages)) => pages.locate(back),
        }?;
        Some((&part[place.saturating_sub(most_before)..], place.min(most_before)))
    }
}

/// The last `reach` bytes of the history, and the `seed` before them. If the history has fewer, there is a gap.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    /// A reference, or the strings of a dictionary.
    seed: &'a [u8],
    history: Earlier<'a>,
    reach: usize,
}

impl<'a> Past<'a> {
    pub fn new(seed: &'a [u8], history: Earlier<'a>, reach: usize) -> Self {
        Self { seed, history: history.last(reach), reach }
    }

    /// How far before the block the seed ends.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// The part that ends just before the block.
    pub fn adjacent(&self) -> &'a [u8] {
        if self.reach == 0 { self.seed } else { self.locate(1).map_or(&[], |(part, _)| part) }
    }

    /// How many bytes there are, if there is no gap.
    pub fn len(&self) -> usize {
        self.reach + self.seed.len()
    }

    /// Fills `out` with the last of them.
    pub fn copy_end(&self, mut out: &mut [u8]) {
        while let Some((part, from)) = self.locate(out.len()).filter(|_| !out.is_empty()) {
            let len = out.len().min(part.len() - from);
            out.split_off_mut(..len)
                .expect("it is no longer")
                .copy_from_slice(&part[from..from + len]);
        }
    }

    /// The part that holds the byte which stands `back` bytes before the block.
    #[inline]
    pub fn locate(&self, back: usize) -> Located<'a> {
        if back <= self.reach {
            self.history.locate(back)
        } else {
            in_bytes(self.seed, back - self.reach)
        }
    }
}
