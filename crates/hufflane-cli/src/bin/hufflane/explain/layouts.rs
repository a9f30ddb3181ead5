//! The layouts that the encoder found, summed over a stream's blocks.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hufflane::raw::Outline;

/// A long file can have no end of ways, each with its own fill value. The commonest turns up early.
const MOST_WAYS: usize = 64;
/// The same for names, which come from the keys in a file's lines.
const MOST_NAMES: usize = 4096;

/// The blocks, or the parts of them, that had one name.
#[derive(Default)]
pub struct Layout {
    pub blocks: u64,
    pub codec_bytes: u64,
    ways: BTreeMap<String, u64>,
    pub parts: Layouts,
    /// Where it first stood among its like.
    place: usize,
    /// The last block that was counted, since a block may have several parts of one name.
    last_block: u64,
}

#[derive(Default)]
pub struct Layouts(BTreeMap<String, Layout>);

impl Layout {
    /// The way that was taken most often.
    pub fn way(&self) -> &str {
        self.ways.iter().max_by_key(|&(_, count)| count).map_or("", |(way, _)| way)
    }
}

impl Layouts {
    /// Counts a block, unless it was taken as plain bytes.
    pub fn add(&mut self, outline: &Outline) {
        if !outline.name().is_empty() {
            let block = 1 + self.0.values().map(|layout| layout.blocks).sum::<u64>();
            self.add_at((block, 0), outline);
        }
    }

    fn add_at(&mut self, (block, place): (u64, usize), outline: &Outline) {
        let has_room = self.0.len() < MOST_NAMES || self.0.contains_key(outline.name());
        let (name, place) =
            if has_room { (outline.name(), place) } else { ("all others", usize::MAX) };
        let layout =
            self.0.entry(name.into()).or_insert_with(|| Layout { place, ..Layout::default() });
        layout.blocks += u64::from(std::mem::replace(&mut layout.last_block, block) != block);
        layout.codec_bytes += outline.encoded_len() as u64;
        if layout.ways.len() < MOST_WAYS || layout.ways.contains_key(outline.way()) {
            *layout.ways.entry(outline.way().into()).or_default() += 1;
        }
        outline
            .parts()
            .iter()
            .enumerate()
            .for_each(|(place, part)| layout.parts.add_at((block, place), part));
    }

    /// The commonest first.
    pub fn listed(&self) -> Vec<(&str, &Layout)> {
        let mut listed =
            Vec::from_iter(self.0.iter().map(|(name, layout)| (name.as_str(), layout)));
        listed.sort_by_key(|(_, layout)| Reverse(layout.blocks));
        listed
    }

    /// By the offset or the number in their names, and otherwise as they first stood.
    pub fn in_order(&self) -> Vec<(&str, &Layout)> {
        let number = |name: &str| -> Option<usize> {
            let rest = name.strip_prefix("from byte ").or(name.strip_prefix("column "))?;
            rest.split(' ').next()?.parse().ok()
        };
        let mut listed = self.listed();
        listed.sort_by_key(|(name, layout)| (number(name).unwrap_or(usize::MAX), layout.place));
        listed
    }
}
