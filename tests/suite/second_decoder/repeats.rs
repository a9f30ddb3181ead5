//! Repeats, alone and in a windowed block.

use super::bodies::{Context, Place, section};
use super::input::{Input, Ruled, require};
use super::style::Style;

/// What stands before a windowed block.
pub struct Before<'a> {
    pub seed: &'a [u8],
    pub history: &'a [u8],
    pub reach: usize,
}

impl Before<'_> {
    /// The byte that stands `distance` bytes before the block, if one does.
    fn byte(&self, distance: usize) -> Option<u8> {
        let (bytes, back) = if distance <= self.reach {
            (self.history, distance)
        } else {
            (self.seed, distance - self.reach)
        };
        bytes.len().checked_sub(back).map(|at| bytes[at])
    }
}

/// Only a windowed block's own body has a `before`, and with it wide offsets.
pub fn repeats(
    input: &mut Input,
    n: usize,
    before: Option<&Before>,
    context: &mut Context,
) -> Ruled<Vec<u8>> {
    let is_marked = before.is_none() && context.version >= 4 && input.rest.starts_with(&[0xFF; 3]);
    input.take(if is_marked { 3 } else { 0 })?;
    let style = Style::new(if is_marked || before.is_some() { input.number(1)? } else { 0 })?;
    style.note(context.features);
    let (l, m, e) = (input.count()?, input.count()?, input.count()?);
    require(l + style.shortest_match * m <= n && e <= 3 * (n / 255), "literals")?;
    let mut next = |len: usize| match len {
        0 => Ok(Vec::new()),
        _ => section(input, len, Place::InRepeats, context),
    };
    let (literals, runs, lengths, symbols) = (next(l)?, next(m)?, next(m)?, next(m)?);
    let low = next(symbols.iter().filter(|&&symbol| symbol >= 16).count())?;
    let middle = next(symbols.iter().filter(|&&symbol| symbol >= 240).count())?;
    let is_wide = |symbol: u8| symbol == 255 && before.is_some();
    let wide = symbols.iter().filter(|&&symbol| is_wide(symbol)).count();
    let (third, fourth, long) = (next(wide)?, next(wide)?, next(e)?);
    let [mut literals, mut low, mut middle, mut third, mut fourth, mut long] =
        [&literals, &low, &middle, &third, &fourth, &long]
            .map(|rest| Input { rest, if_short: "literals" });

    let (mut list, mut out) = (vec![1; 16], Vec::new());
    let mut latest = 1;
    for i in 0..m {
        let run = usize::from(runs[i]) + if runs[i] == 255 { long.count()? } else { 0 };
        let length = usize::from(lengths[i]) + if lengths[i] == 255 { long.count()? } else { 0 };
        let symbol = usize::from(symbols[i]);
        let offset = match symbol {
            ..16 => list[list.len() - 1 - symbol],
            16..240 => 1 + (symbol - 16) * 256 + low.number(1)?,
            _ if is_wide(symbols[i]) => {
                let high = (third.number(1)? << 16) + (fourth.number(1)? << 24);
                1 + low.number(1)? + (middle.number(1)? << 8) + high
            }
            _ => 1 + (symbol - 240) * 65536 + middle.number(1)? * 256 + low.number(1)?,
        };
        if symbol >= 16 || (style.moves_to_front && symbol >= 1) {
            list.push(offset);
        }
        output_literals(&mut out, literals.take(run)?, &style, latest);
        latest = offset;
        require(out.len() + length + style.shortest_match <= n, "match-length")?;
        for _ in 0..length + style.shortest_match {
            let byte = match out.len().checked_sub(offset) {
                Some(at) => Some(out[at]),
                None => before.and_then(|before| before.byte(offset - out.len())),
            };
            out.push(byte.ok_or("offset")?);
        }
    }
    output_literals(&mut out, literals.rest, &style, latest);
    require(long.rest.is_empty() && out.len() == n, "literals")?;
    if let Some(machine) = style.machine {
        machine.make_relative(&mut out);
    }
    Ok(out)
}

/// `d` is the offset of the latest match. Unlike a match, a difference never looks before the body.
fn output_literals(out: &mut Vec<u8>, literals: &[u8], style: &Style, d: usize) {
    for &literal in literals {
        out.push(match out.len().checked_sub(d) {
            Some(at) if style.has_differences => literal.wrapping_add(out[at]),
            _ => literal,
        });
    }
}
