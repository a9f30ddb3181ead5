//! Lists of words, which the body of columns holds.

use super::bodies::{Context, Place, section};
use super::input::{Input, Ruled, require};

/// A word for each of c things. Each word is held once, since c copies could dwarf the block.
pub struct List {
    words: Vec<Vec<u8>>,
    /// For each thing, which of the words it has.
    choices: Vec<usize>,
}

impl List {
    /// `total` is the page's n + o.
    pub fn read(input: &mut Input, c: usize, total: usize, context: &mut Context) -> Ruled<List> {
        let (d, t) = (input.count()?, input.count()?);
        let indexed = d != 1 && d != c;
        require((1..=c).contains(&d) && (!indexed || d <= 65_535) && t <= 3 * total, "words")?;

        let text = section(input, t, Place::InVersion3, context)?;
        let words = text.strip_suffix(b"\n").ok_or("words")?.split(|&byte| byte == b'\n');
        // Counted before they are kept, as the text may hold far more than d.
        require(words.clone().count() == d, "words")?;
        let choices = match d {
            _ if indexed => indexes(input, c, d, context)?,
            1 => vec![0; c],
            _ => (0..c).collect(),
        };
        Ok(List { words: words.map(<[u8]>::to_vec).collect(), choices })
    }

    /// The page's d.
    pub fn written_out(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, i: usize) -> &[u8] {
        &self.words[self.choices[i]]
    }
}

/// Reads c indexes, and gives the word that each stands for, counting from 0.
fn indexes(input: &mut Input, c: usize, d: usize, context: &mut Context) -> Ruled<Vec<usize>> {
    let width = if d <= 255 { 1 } else { 2 };
    let bytes = section(input, c * width, Place::InVersion3, context)?;
    let indexes = &mut Input { rest: &bytes, if_short: "words" };

    // Words come into use in order, so those in use are always the first `used`.
    let (mut used, mut choices) = (0, Vec::new());
    for _ in 0..c {
        let j = indexes.number(width)?;
        require(j <= used, "words")?;
        if j == 0 {
            choices.push(used);
            used += 1;
        } else {
            choices.push(j - 1);
        }
    }
    // With fewer a word is unused, and with more one is lacking.
    require(used == d, "words")?;
    Ok(choices)
}
