//! A window that stays in the buffers which its blocks were decoded into.
//!
//! Copying each block into one long buffer would have to be done in order, and with the faults of fresh
//! memory it takes longer than the rest of decoding.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::room::probe;
use crate::error::OutOfMemory;
use crate::limits::MAX_BLOCK_BYTES;
use crate::past::Pages;

/// The output of one batch.
pub(super) type Page = Arc<Vec<u8>>;

pub(super) fn new_page(bytes: Vec<u8>) -> Result<Page, OutOfMemory> {
    // An `Arc` cannot be made fallibly. It holds two counts beside the value.
    probe(size_of::<(usize, usize, Vec<u8>)>())?;
    Ok(Arc::new(bytes))
}

#[derive(Default)]
pub(super) struct PagedWindow {
    /// Each with the position of its first byte.
    pages: VecDeque<(u64, Page)>,
    end: u64,
}

impl PagedWindow {
    /// Adds `page`, and keeps as few as hold the last `len` bytes. Returns the memory of one that has left, if no
    /// one else has it.
    pub fn push(&mut self, page: &Page, len: usize) -> Result<Option<Vec<u8>>, OutOfMemory> {
        if !page.is_empty() {
            self.pages.try_reserve(1)?;
            self.pages.push_back((self.end, page.clone()));
            self.end += page.len() as u64;
        }
        let mut spare = None;
        while self
            .pages
            .front()
            .is_some_and(|(start, page)| start + (page.len() + len) as u64 <= self.end)
        {
            spare = self.pages.pop_front().and_then(|(_, page)| Arc::into_inner(page)).or(spare);
        }
        Ok(spare)
    }
}

impl Pages for PagedWindow {
    fn locate(&self, back: usize) -> Option<(&[u8], usize)> {
        let position = self.end.checked_sub(back as u64)?;
        let holds =
            |(start, page): &&(u64, Page)| position.wrapping_sub(*start) < page.len() as u64;
        // Most pages are one full block, and a search would mispredict at every step.
        let guess = self.pages.len().wrapping_sub(back.div_ceil(MAX_BLOCK_BYTES));
        let searched = || {
            self.pages
                .get(self.pages.partition_point(|&(start, _)| start <= position).checked_sub(1)?)
        };
        let (start, page) = self.pages.get(guess).filter(holds).or_else(searched)?;
        Some((page, (position - start) as usize))
    }
}
