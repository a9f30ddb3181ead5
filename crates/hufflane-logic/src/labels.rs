//! What a file calls its sets and vertices.

use std::fmt;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A file's own number or name for something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label<'a> {
    /// All labels of the file are numbers.
    Number(u64),
    /// Some are not.
    Name(&'a str),
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// The label of each index.
#[derive(Clone, Debug)]
pub(crate) enum Labels {
    FromOne,
    Numbers(Vec<u64>),
    Names(Vec<Box<str>>),
}

impl Labels {
    pub fn get(&self, index: u32) -> Label<'_> {
        match self {
            Self::FromOne => Label::Number(u64::from(index) + 1),
            Self::Numbers(numbers) => Label::Number(numbers[index as usize]),
            Self::Names(names) => Label::Name(&names[index as usize]),
        }
    }

    /// The numbers that [`compact`](Self::compact) found.
    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        if let Self::Numbers(numbers) = self { &numbers[..] } else { &[] }.iter().copied()
    }

    /// The index, of those below `count`, that has this label.
    pub fn find(&self, label: &str, count: u32) -> Option<u32> {
        let label = normalised(label);
        (0..count).find(|&index| self.get(index).to_string() == *label)
    }

    /// Replaces numbers by their ranks among those that occur. Returns the numbers and their count.
    pub fn compact(numbers: &mut [u32]) -> (Self, u32) {
        let highest = numbers.iter().copied().max().unwrap_or(0) as usize;
        let mut distinct = Vec::new();
        if highest / 4 <= numbers.len() {
            let mut rank_of = vec![0; highest + 1];
            numbers.iter().for_each(|&number| rank_of[number as usize] = 1);
            for (number, rank) in (0..=u32::MAX).zip(&mut rank_of).filter(|(_, rank)| **rank == 1) {
                *rank = distinct.len() as u32;
                distinct.push(number);
            }
            numbers.iter_mut().for_each(|number| *number = rank_of[*number as usize]);
        } else {
            distinct = numbers.to_vec();
            distinct.sort_unstable();
            distinct.dedup();
            numbers.iter_mut().for_each(|number| {
                *number = distinct.partition_point(|other| other < number) as u32
            });
        }
        let count = distinct.len() as u32;
        (Self::Numbers(distinct.into_iter().map(u64::from).collect()), count)
    }
}

/// A number as it would be printed, so that taking it for one loses nothing: not `007` or `+7`.
pub(crate) fn plain_number(name: &str) -> Option<u64> {
    name.parse().ok().filter(|_| name == "0" || !name.starts_with(['0', '+']))
}

pub(crate) fn normalised(name: &str) -> Box<str> {
    if is_nfc(name) { name.into() } else { name.nfc().collect::<String>().into() }
}
