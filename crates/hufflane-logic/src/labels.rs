//! What a file calls its sets and vertices.

use std::collections::HashMap;
use std::fmt;

use indexmap::IndexSet;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::input::{Input, quoted};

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

/// Numbers names in order of first mention. An accent is the same however it was typed.
#[derive(Default)]
pub(crate) struct Names(IndexSet<Box<str>>);

impl Names {
    pub fn index_of(&mut self, name: &str) -> u32 {
        let index =
            self.0.get_index_of(name).unwrap_or_else(|| self.0.insert_full(normalised(name)).0);
        index as u32
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.0.get_index_of(name).map(|index| index as u32)
    }

    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn name(&self, index: u32) -> &str {
        &self.0[index as usize]
    }

    /// Names are taken as they are written, so two that may be meant as one get a warning.
    pub fn warn_of_look_alikes(&self, input: &mut Input) {
        let mut seen: HashMap<String, &str> = HashMap::new();
        let pair = self.0.iter().find_map(|name| Some([seen.insert(skeleton(name), name)?, name]));
        if let Some([first, second]) = pair.map(|pair| pair.map(|name| quoted(name.as_bytes()))) {
            input.warn(
                None,
                format!("{first} and {second} look alike, and are taken for different names"),
            );
        }
        if let Some(name) = self.0.iter().find(|name| name.contains('\n')) {
            let name = quoted(name.as_bytes());
            input.warn(None, format!("the name {name} has a line break; a quote may be astray"));
        }
        let mut words = self.0.iter().filter(|name| plain_number(name).is_none());
        if let (Some(word), None, 3..) = (words.next(), words.next(), self.0.len()) {
            input.warn(
                None,
                format!(
                    "{} is taken for a name, though all others are numbers",
                    quoted(word.as_bytes())
                ),
            );
        }
    }

    pub fn into_names(self) -> Vec<Box<str>> {
        self.0.into_iter().collect()
    }

    pub fn into_labels(self) -> Labels {
        let numbers: Option<Vec<u64>> = self.0.iter().map(|name| plain_number(name)).collect();
        numbers.map_or_else(|| Labels::Names(self.into_names()), Labels::Numbers)
    }
}

pub(crate) fn normalised(name: &str) -> Box<str> {
    if is_nfc(name) { name.into() } else { name.nfc().collect::<String>().into() }
}

/// A name without its case, blanks, width and final full stop; or, for a number, its value.
fn skeleton(name: &str) -> String {
    let visible = name.nfkc().filter(|character| {
        !character.is_whitespace() && !('\u{200B}'..='\u{200D}').contains(character)
    });
    let folded: String = visible.flat_map(char::to_lowercase).collect();
    match folded.parse::<f64>() {
        Ok(value) if value.abs() < 1e15 => value.to_string(),
        _ => folded.trim_end_matches('.').to_owned(),
    }
}

/// Tells apart places of one name: the second `Newport` becomes `Newport (2)`.
#[derive(Default)]
pub(crate) struct Namesakes {
    uses: HashMap<Box<str>, u32>,
    first_repeat: Option<String>,
}

impl Namesakes {
    pub fn distinct(&mut self, name: &str) -> String {
        let mut distinct = name.to_owned();
        while let Some(uses) = self.uses.get_mut(&normalised(&distinct)) {
            *uses += 1;
            distinct = format!("{distinct} ({uses})");
        }
        self.uses.insert(normalised(&distinct), 1);
        if distinct != name {
            self.first_repeat.get_or_insert_with(|| distinct.clone());
        }
        distinct
    }

    pub fn warn(&self, input: &mut Input) {
        if let Some(name) = self.first_repeat.as_ref().map(|name| quoted(name.as_bytes())) {
            input.warn(
                None,
                format!("places of one name are kept apart, and numbered, as {name} is"),
            );
        }
    }
}
