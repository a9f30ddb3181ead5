//! The layout of a block in words, as its forms tell it while they are decoded.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::fmt::{Arguments, Write};

/// What the encoder took a block's bytes for, from [`Block::outline`](crate::raw::Block::outline).
///
/// The words are for people, and a later release may choose others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    name: String,
    way: String,
    encoded_len: usize,
    parts: Vec<Outline>,
}

impl Outline {
    /// What the bytes are, such as "records of 28 bytes". It is empty if they were taken as plain bytes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The steps that were taken with them, such as "a palette; differences". It may be empty.
    pub fn way(&self) -> &str {
        &self.way
    }

    /// The bytes that they take in the stream.
    pub fn encoded_len(&self) -> usize {
        self.encoded_len
    }

    /// The fields of a record, the columns of a table, or the literals, lengths and offsets of repeats.
    pub fn parts(&self) -> &[Self] {
        &self.parts
    }
}

/// Takes down what the forms say.
pub(crate) struct Narrator {
    /// The decoded bytes before the block.
    position: u64,
    outline: RefCell<Outline>,
    /// By their numbers, with the one that is being read.
    parts: RefCell<BTreeMap<usize, Outline>>,
    part: Cell<Option<usize>>,
}

impl Narrator {
    pub fn new(position: u64) -> Self {
        Self {
            position,
            outline: RefCell::default(),
            parts: RefCell::default(),
            part: Cell::new(None),
        }
    }

    pub fn restart(&self) {
        self.outline.take();
        self.parts.take();
        self.part.take();
    }

    pub fn finish(self, encoded_len: usize) -> Outline {
        let parts = self.parts.into_inner().into_values().collect();
        Outline { encoded_len, parts, ..self.outline.into_inner() }
    }

    /// Where the block's byte `offset` stands in a period, counted from the start of all the data.
    pub fn phase(&self, offset: usize, period: usize) -> usize {
        (self.position.wrapping_add(offset as u64) % period as u64) as usize
    }

    pub fn name(&self, name: Arguments) {
        self.with_subject(|subject| subject.name = alloc::fmt::format(name));
    }

    pub fn say(&self, step: Arguments) {
        self.with_subject(|Outline { way, .. }| {
            let gap = if way.is_empty() { "" } else { "; " };
            write!(way, "{gap}{step}").expect("a string takes anything");
        });
    }

    /// What is said from now on is about the part with this number.
    pub fn open_part(&self, number: usize) {
        self.part.set(Some(number));
    }

    pub fn close_part(&self, encoded_len: usize) {
        self.with_subject(|part| part.encoded_len += encoded_len);
        self.part.take();
    }

    fn with_subject(&self, change: impl FnOnce(&mut Outline)) {
        match self.part.get() {
            Some(part) => change(self.parts.borrow_mut().entry(part).or_default()),
            None => change(&mut self.outline.borrow_mut()),
        }
    }
}
