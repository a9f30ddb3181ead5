//! The bodies that hold a head, elements and a tail: planes, numbers, decimals, fill and palette.

use super::bodies::{Context, Place, bitmap, section};
use super::input::{Input, Ruled, require};

/// The fields that they all start with.
struct Layout<'a> {
    width: usize,
    /// Bit 2, which means something else in each kind.
    flag: bool,
    head: &'a [u8],
    count: usize,
    tail: &'a [u8],
}

impl<'a> Layout<'a> {
    fn read(input: &mut Input<'a>, n: usize, least_width: usize) -> Ruled<Layout<'a>> {
        let layout = input.number(1)?;
        let (width, flag, h) = (1 << (layout & 3), layout & 4 != 0, layout >> 3);
        require(width >= least_width && h < width, "reserved")?;
        require(h <= n, "body-length")?;
        let (head, tail) = (input.take(h)?, input.take((n - h) % width)?);
        Ok(Layout { width, flag, head, count: (n - h) / width, tail })
    }

    /// Reads the planes, and gives for each i the number whose byte k is byte i of plane k.
    fn gather(&self, input: &mut Input, context: &mut Context) -> Ruled<Vec<u64>> {
        let mut numbers = vec![0; self.count];
        for k in 0..self.width {
            let plane = section(input, self.count, Place::Plane, context)?;
            for (number, byte) in numbers.iter_mut().zip(plane) {
                *number |= u64::from(byte) << (8 * k);
            }
        }
        Ok(numbers)
    }

    /// The decoded bytes. Only here are the elements reduced modulo 2^(8W).
    fn output(&self, elements: impl IntoIterator<Item = u64>) -> Vec<u8> {
        let mut out = self.head.to_vec();
        for element in elements {
            out.extend(&element.to_le_bytes()[..self.width]);
        }
        out.extend(self.tail);
        out
    }
}

pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |high, &byte| (high << 8) | u64::from(byte))
}

pub fn planes(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let layout = Layout::read(input, n, 2)?;
    let mut elements = layout.gather(input, context)?;
    if layout.flag {
        for element in &mut elements {
            *element = (*element >> 1) | ((*element & 1) << (8 * layout.width - 1));
        }
    }
    Ok(layout.output(elements))
}

pub fn numbers(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let layout = Layout::read(input, n, 1)?;
    let strides = [input.count()?, input.count()?];
    require(strides[0] != 0 || strides[1] == 0, "reserved")?;
    let base = little_endian(input.take(layout.width)?);
    let factor = if layout.flag { little_endian(input.take(layout.width)?) } else { 1 };
    require(factor != 0, "reserved")?;

    let (b, t) = (8 * layout.width as u32, factor.trailing_zeros());
    let g = factor >> t;
    let mut x = Vec::new();
    for z in layout.gather(input, context)? {
        // In plain integers, because 2^(B - t) and u + 1 can both be 2^B.
        let z = i128::from(z);
        let u = z % (1 << (b - t));
        let q = if u % 2 == 0 { u / 2 } else { -(u + 1) / 2 };
        x.push(((q * (1 << t) + z / (1 << (b - t))) as u64).wrapping_mul(g));
    }
    for s in strides.into_iter().filter(|&s| s != 0) {
        for i in s..layout.count {
            x[i] = x[i].wrapping_add(x[i - s]);
        }
    }
    Ok(layout.output(x.iter().map(|x| x.wrapping_add(base))))
}

pub fn decimals(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let layout = Layout::read(input, n, 4)?;
    let (width, binary, p) = (layout.width, layout.flag, input.number(1)?);
    require(!binary || context.version >= 3, "reserved")?;
    let (radix, most_places): (u128, usize) = match (binary, width) {
        (true, _) => (2, 126),
        (false, 4) => (10, 10),
        (false, _) => (10, 22),
    };
    require(p <= most_places, "reserved")?;
    let integers = section(input, layout.count * width, Place::InDecimals, context)?;
    let corrections = section(input, layout.count * width, Place::InDecimals, context)?;

    let power = radix.pow(p as u32);
    let elements =
        integers.chunks(width).zip(corrections.chunks(width)).map(|(integer, correction)| {
            let integer = little_endian(integer);
            let bits = match width {
                4 => u64::from((integer as i32 as f32 / power as f32).to_bits()),
                _ => (((integer << 12) as i64 >> 12) as f64 / power as f64).to_bits(),
            };
            bits.wrapping_add(little_endian(correction))
        });
    Ok(layout.output(elements))
}

pub fn fill(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let layout = Layout::read(input, n, 1)?;
    let (width, keep_places) = (layout.width, layout.flag);
    let fill_value = little_endian(input.take(width)?);
    // The bitmap alone says what is a gap, even if one of the others equals the fill value.
    let gaps = bitmap(input, layout.count, Place::InVersion3, context)?;
    // The i of the element that each of the others belongs to.
    let places: Vec<usize> = (0..layout.count).filter(|&i| keep_places || !gaps[i]).collect();
    let others = section(input, places.len() * width, Place::InVersion3, context)?;

    let mut elements = vec![fill_value; layout.count];
    for (i, other) in places.into_iter().zip(others.chunks(width)) {
        if !gaps[i] {
            elements[i] = little_endian(other);
        }
    }
    Ok(layout.output(elements))
}

pub fn palette(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let layout = Layout::read(input, n, 2)?;
    require(!layout.flag, "reserved")?;
    let d = input.count()?;
    require(d >= 1 && d <= layout.count && d <= 65_536, "palette")?;
    let rank_width = if d <= 256 { 1 } else { 2 };
    let values = section(input, d * layout.width, Place::InVersion3, context)?;
    let ranks = section(input, layout.count * rank_width, Place::InVersion3, context)?;

    let values: Vec<u64> = values.chunks(layout.width).map(little_endian).collect();
    let mut elements = Vec::new();
    for rank in ranks.chunks(rank_width).map(little_endian) {
        elements.push(*values.get(rank as usize).ok_or("palette")?);
    }
    Ok(layout.output(elements))
}
