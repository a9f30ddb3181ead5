//! The body that holds columns of cells, and the routes through them.

use super::bodies::{Context, Place, section};
use super::elements::little_endian;
use super::input::{Input, Ruled, require};
use super::spelling::{decimal, digits};
use super::words::List;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Words,
    Digits,
    Decimals { places: usize },
}

struct Column {
    way: Way,
    width: usize,
    prefix: Vec<u8>,
    last_byte: u8,
    list: List,
    /// Empty in the way of words.
    numbers: Vec<u8>,
}

impl Column {
    fn read(input: &mut Input, c: usize, total: usize, context: &mut Context) -> Ruled<Column> {
        let first = input.number(1)?;
        let way = match (first & 3, first >> 2) {
            (0, 0) => Way::Words,
            (1, 0..=3) => Way::Digits,
            (2, 0..=3) => Way::Decimals { places: input.number(1)? },
            _ => return Err("reserved"),
        };
        require(!matches!(way, Way::Decimals { places: 16.. }), "reserved")?;
        let width = 1 << (first >> 2);
        let prefix_len = input.count()?;
        let (prefix, last_byte) = (input.take(prefix_len)?.to_vec(), input.take(1)?[0]);
        let list = List::read(input, c, total, context)?;
        let mut numbers = Vec::new();
        if way != Way::Words {
            require(list.written_out() <= 255, "spelling")?;
            numbers = section(input, c * width, Place::InVersion3, context)?;
        }
        Ok(Column { way, width, prefix, last_byte, list, numbers })
    }

    fn number(&self, i: usize) -> u64 {
        little_endian(&self.numbers[i * self.width..][..self.width])
    }

    /// A spelling is tested only here, which is enough because a list uses all its words.
    fn cell(&self, i: usize) -> Ruled<Vec<u8>> {
        let word = self.list.word(i);
        let text = match self.way {
            Way::Words => word.to_vec(),
            Way::Digits => digits(word, self.number(i)),
            Way::Decimals { places } => {
                // Shifting up and back spreads the sign bit.
                let spare = 64 - 8 * self.width;
                decimal(word, (self.number(i) << spare) as i64 >> spare, places)?
            }
        };
        Ok([&self.prefix[..], &text, &[self.last_byte]].concat())
    }
}

/// Reads the routes, and gives the column of each cell in the order of output.
fn routes(input: &mut Input, k: usize, total: usize, context: &mut Context) -> Ruled<Vec<usize>> {
    let r = input.count()?;
    require(r <= total / 2, "cells")?;
    let list = List::read(input, r, total, context)?;
    let mut order = Vec::new();
    for route in (0..r).map(|i| list.word(i)) {
        require(!route.is_empty(), "route")?;
        for byte in route.iter().map(|&byte| usize::from(byte)) {
            require((32..32 + k).contains(&byte), "route")?;
            // Tested as it grows, since every record may take the same long route.
            require(order.len() < total / 2, "cells")?;
            order.push(byte - 32);
        }
    }
    Ok(order)
}

pub fn columns(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let (o, k) = (input.number(1)?, input.number(1)?);
    require(o <= 1 && k <= 224, "reserved")?;
    let total = n + o;
    let order = routes(input, k, total, context)?;
    let mut counts = vec![0; k];
    for &j in &order {
        counts[j] += 1;
    }
    require(!counts.contains(&0), "route")?;
    let columns = counts.into_iter().map(|c| Column::read(input, c, total, context));
    let columns = columns.collect::<Ruled<Vec<Column>>>()?;

    let (mut next, mut out) = (vec![0; k], Vec::new());
    for j in order {
        out.extend(columns[j].cell(next[j])?);
        next[j] += 1;
        // Tested as it grows, since every cell may have the same long prefix or word.
        require(out.len() <= total, "cells")?;
    }
    require(out.len() == total, "cells")?;
    out.truncate(n);
    Ok(out)
}
