//! The kinds of body, and the sections that nest them.

use super::code::{Code, Table, lanes};
use super::columns::columns;
use super::elements::{decimals, fill, numbers, palette, planes};
use super::feature::{Feature, Features};
use super::input::{Input, Ruled, require};
use super::parts::parts;
use super::records::records;
use super::repeats::repeats;
use super::tree::{TREE_MARK, tree};

pub const STORED: usize = 0;
pub const RUN: usize = 1;
const CODED: usize = 2;
const SHARED: usize = 3;
const PAIRS: usize = 4;
const PLANES: usize = 5;
pub const ESCAPE: usize = 6;
pub const SKIPPABLE: usize = 7;
const SPARSE: usize = 8;
const NUMBERS: usize = 9;
const DECIMALS: usize = 10;
const REPEATS: usize = 11;
const RECORDS: usize = 16;
const FILL: usize = 17;
const PALETTE: usize = 18;
const COLUMNS: usize = 19;
const PARTS: usize = 20;

/// Leaves out the kinds of chains, which only a tag may name.
pub fn is_known(kind: usize, version: usize) -> bool {
    match kind {
        PARTS => version >= 4,
        ESCAPE | RECORDS..=COLUMNS => version >= 3,
        SPARSE..=REPEATS => version >= 2,
        _ => kind <= SKIPPABLE,
    }
}

/// What all the bodies of one block share.
pub struct Context<'a> {
    pub version: usize,
    table: Option<&'a Table>,
    /// The depth of the section being read, or 0 outside any.
    depth: usize,
    /// How many more bytes the block's sections may decode to.
    budget: usize,
    pub features: &'a mut Features,
}

impl<'a> Context<'a> {
    /// For a block that decodes to `n` bytes.
    pub fn new(
        n: usize,
        version: usize,
        table: Option<&'a Table>,
        features: &'a mut Features,
    ) -> Context<'a> {
        Context { version, table, depth: 0, budget: 16 * n, features }
    }
}

/// Where a body stands, which limits its kind in versions 1 and 2.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Block,
    InDecimals,
    Plane,
    InRepeats,
    /// The bitmap of a sparse body that is not itself a bitmap.
    Bitmap,
    /// Any other section of a sparse body, and those of pairs.
    Innermost,
    /// A section of a kind that the earlier versions lack, so that their list never applies.
    InVersion3,
}

impl Place {
    fn allows(self, kind: usize, version: usize) -> bool {
        if version >= 3 {
            return kind != SKIPPABLE;
        }
        let also: &[usize] = match self {
            Place::Block | Place::InVersion3 => return true,
            Place::InDecimals => &[NUMBERS],
            Place::Plane => &[CODED, PAIRS, SPARSE, REPEATS],
            Place::InRepeats => &[CODED, PAIRS, SPARSE],
            Place::Bitmap => &[CODED, SPARSE],
            Place::Innermost => &[CODED],
        };
        kind == STORED || kind == RUN || also.contains(&kind)
    }
}

pub fn body(
    kind: usize,
    bytes: &[u8],
    n: usize,
    place: Place,
    context: &mut Context,
) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: bytes, if_short: "body-length" };
    let out = match kind {
        STORED => input.take(n)?.to_vec(),
        RUN => input.take(1)?.repeat(n),
        CODED if context.version >= 4 && bytes.first() == Some(&TREE_MARK) => {
            input.take(1)?;
            context.features.extend((context.depth > 0 && n > 0).then_some(Feature::TreeInSection));
            tree(input, n, context.features)?
        }
        CODED => {
            let code = Code::read(input)?;
            lanes(input, n, &code)?
        }
        SHARED => {
            let id = input.number(2)?;
            let table = context.table.filter(|table| table.id == id).ok_or("table-needed")?;
            lanes(input, n, &table.code)?
        }
        PAIRS => pairs(input, n, context)?,
        PLANES => planes(input, n, context)?,
        ESCAPE => {
            let kind = input.number(1)?;
            let named = is_known(kind, context.version);
            require(named && kind != ESCAPE && kind != SKIPPABLE, "reserved")?;
            // Tested here, as a section's header is too narrow to name columns itself.
            require(kind != COLUMNS || place == Place::Block, "section-kind")?;
            body(kind, input.take(input.rest.len())?, n, place, context)?
        }
        SPARSE => sparse(input, n, place, context)?,
        NUMBERS => numbers(input, n, context)?,
        DECIMALS => decimals(input, n, context)?,
        REPEATS => repeats(input, n, None, context)?,
        RECORDS => records(input, n, context)?,
        FILL => fill(input, n, context)?,
        PALETTE => palette(input, n, context)?,
        COLUMNS => columns(input, n, context)?,
        PARTS => parts(input, n, context)?,
        _ => unreachable!("blocks, sections and escapes test their kind"),
    };
    require(input.rest.is_empty(), "body-length")?;
    Ok(out)
}

pub fn section(input: &mut Input, n: usize, place: Place, context: &mut Context) -> Ruled<Vec<u8>> {
    let (head, version) = (input.number(1)?, context.version);
    let (kind, d) = (head & 15, (head >> 4) & 3);
    // In the earlier versions, the kinds that can only be whole blocks are reserved instead.
    require(version < 3 || !(12..=15).contains(&kind), "section-kind")?;
    require(is_known(kind, version) && head >> 6 == 0 && (d == 0 || version >= 2), "reserved")?;
    let len = match (d, kind) {
        (3, STORED) => n,
        (3, RUN) => 1,
        (3, _) => return Err("reserved"),
        _ => input.number(3 - d)?,
    };
    require(place.allows(kind, version), "section-kind")?;

    // Tested in every version, as the page says that the list of places keeps to both rules.
    require(context.depth < 8, "depth")?;
    context.budget = context.budget.checked_sub(n).ok_or("budget")?;
    context.depth += 1;
    let out = body(kind, input.take(len)?, n, place, context)?;
    context.depth -= 1;
    Ok(out)
}

/// Reads a section that holds `len` bits.
pub fn bitmap(
    input: &mut Input,
    len: usize,
    place: Place,
    context: &mut Context,
) -> Ruled<Vec<bool>> {
    let bytes = section(input, len.div_ceil(8), place, context)?;
    let is_set = |i: usize| (bytes[i / 8] >> (i % 8)) & 1 == 1;
    require(!(len..8 * bytes.len()).any(is_set), "bitmap")?;
    Ok((0..len).map(is_set).collect())
}

fn pairs(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let size = input.number(1)?;
    require(size <= 15, "reserved")?;
    let alphabet = input.take(size)?;
    let odd = input.take(n % 2)?;
    let e = input.number(3)?;
    // Tested before the sections, so that a false count cannot claim 16 MiB.
    require(e <= n / 2 * 2, "escape-count")?;
    let pairs = section(input, n / 2, Place::Innermost, context)?;
    let escaped = if e == 0 { Vec::new() } else { section(input, e, Place::Innermost, context)? };

    let (mut escaped, mut out) = (escaped.into_iter(), Vec::new());
    for nibble in pairs.iter().flat_map(|pair| [pair & 15, pair >> 4]) {
        out.push(match nibble {
            15 => escaped.next().ok_or("escape-count")?,
            _ => alphabet.get(usize::from(nibble)).copied().unwrap_or(0),
        });
    }
    require(escaped.next().is_none(), "escape-count")?;
    out.extend(odd);
    Ok(out)
}

fn sparse(input: &mut Input, n: usize, place: Place, context: &mut Context) -> Ruled<Vec<u8>> {
    let common = input.take(1)?[0];
    let inner = if place == Place::Bitmap { Place::Innermost } else { Place::Bitmap };
    let bits = bitmap(input, n, inner, context)?;
    let set: Vec<usize> = (0..n).filter(|&i| bits[i]).collect();
    let others = section(input, set.len(), Place::Innermost, context)?;

    let mut out = vec![common; n];
    for (i, other) in set.into_iter().zip(others) {
        out[i] = other;
    }
    Ok(out)
}
