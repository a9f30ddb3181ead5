//! The names in a file: numbering them, telling namesakes apart, and warning of those that look alike.

use std::collections::HashMap;

use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::line::quoted;
use super::text::Input;
use crate::labels::{Labels, normalised, plain_number};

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
