//! From elements to the residues of their differences, and back but for the running sums.

/// How elements are turned into residues. All arithmetic wraps at the element's width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Differences {
    /// 1, 2, 4 or 8 bytes.
    pub width: usize,
    /// The distances, in elements, at which differences are taken one after the other. 0 is none,
    /// and the second is 0 if the first is.
    pub strides: [usize; 2],
    /// Taken from every element first.
    pub base: u64,
    /// Divided out of every difference. It is not 0, and fits the width.
    pub factor: u64,
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the bits that are right.
fn inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(guess))))
}

/// Fills `out` with the residues of the elements of `data` from byte `start` on.
///
/// Dividing is a product with the inverse of the factor's odd part, and a shift whose lost bits come
/// back in at the top. So any difference survives it, and only a multiple of the factor gets small.
#[inline(always)]
pub fn residues(model: &Differences, data: &[u8], start: usize, out: &mut [u8]) {
    for_width!(model.width, |Element, Signed| {
        let elements: &[[u8; size_of::<Element>()]] = data.as_chunks().0;
        let out: &mut [[u8; size_of::<Element>()]] = out.as_chunks_mut().0;
        let (get, base) = (Element::from_le_bytes, model.base as Element);
        let zigzag = |value: Element| -> Element {
            value << 1 ^ ((value as Signed) >> (Element::BITS - 1)) as Element
        };
        let ([near, far], first) = (model.strides, start / model.width);

        // The first few elements reach back past the start, where all are the base.
        let (early, late) = out.split_at_mut((near + far).saturating_sub(first).min(out.len()));
        for (index, residue) in (first..).zip(&mut *early) {
            let back = |by: usize| -> Element {
                index.checked_sub(by).map_or(base, |at| get(elements[at]))
            };
            let above = if far == 0 { 0 } else { back(far).wrapping_sub(back(far + near)) };
            *residue = zigzag(back(0).wrapping_sub(back(near)).wrapping_sub(above)).to_le_bytes();
        }
        let (first, len) = (first + early.len(), late.len());
        let back = |by: usize| -> &[[u8; size_of::<Element>()]] {
            if len == 0 { &[] } else { &elements[first - by..][..len] }
        };
        let (own, beside, above, across) = (back(0), back(near), back(far), back(near + far));
        if near == 0 {
            for (residue, &own) in late.iter_mut().zip(own) {
                *residue = zigzag(get(own).wrapping_sub(base)).to_le_bytes();
            }
        } else if far == 0 {
            for (residue, (&own, &beside)) in late.iter_mut().zip(own.iter().zip(beside)) {
                *residue = zigzag(get(own).wrapping_sub(get(beside))).to_le_bytes();
            }
        } else if near == far {
            for (residue, (&own, (&beside, &across))) in
                late.iter_mut().zip(own.iter().zip(beside.iter().zip(across)))
            {
                let curve = get(own).wrapping_add(get(across)).wrapping_sub(get(beside) << 1);
                *residue = zigzag(curve).to_le_bytes();
            }
        } else {
            let rows = own.iter().zip(beside).zip(above.iter().zip(across));
            for (residue, ((&own, &beside), (&above, &across))) in late.iter_mut().zip(rows) {
                let slope = get(above).wrapping_sub(get(across));
                *residue =
                    zigzag(get(own).wrapping_sub(get(beside)).wrapping_sub(slope)).to_le_bytes();
            }
        }

        if model.factor > 1 {
            let shift = model.factor.trailing_zeros() % Element::BITS;
            let (odd, low) = (inverse(model.factor >> shift) as Element, !(Element::MAX << shift));
            for residue in out {
                let folded = get(*residue);
                let value = (folded >> 1 ^ (folded & 1).wrapping_neg()).wrapping_mul(odd);
                let quotient = zigzag(((value as Signed) >> shift) as Element);
                *residue = (quotient | (value & low).rotate_right(shift)).to_le_bytes();
            }
        }
    })
}

/// The sum of the residues' bit lengths, and a bit more for each that is not 0.
#[inline(always)]
pub fn residue_bits(width: usize, residues: &[u8]) -> u32 {
    for_width!(width, |Element, Signed| {
        let bits = |&bytes: &[u8; size_of::<Element>()]| -> u32 {
            let residue = Element::from_le_bytes(bytes);
            Element::BITS - residue.leading_zeros() + u32::from(residue != 0)
        };
        residues.as_chunks().0.iter().map(bits).sum()
    })
}

/// Turns residues back into differences, in place.
#[inline(always)]
pub fn unfold(model: &Differences, residues: &mut [u8]) {
    for_width!(model.width, |Element, Signed| {
        let shift = model.factor.trailing_zeros() % Element::BITS;
        let (odd, kept) = ((model.factor >> shift) as Element, Element::MAX >> shift);
        for residue in residues.as_chunks_mut().0 {
            let folded = Element::from_le_bytes(*residue);
            let quotient = (folded & kept) >> 1 ^ (folded & 1).wrapping_neg();
            let value = quotient << shift | (folded & !kept).rotate_left(shift);
            *residue = value.wrapping_mul(odd).to_le_bytes();
        }
    })
}

/// Adds the base to each element.
#[inline(always)]
pub fn add_base(model: &Differences, elements: &mut [u8]) {
    for_width!(model.width, |Element, Signed| {
        for element in elements.as_chunks_mut().0 {
            *element =
                Element::from_le_bytes(*element).wrapping_add(model.base as Element).to_le_bytes();
        }
    })
}

/// Adds each element of `row` to that of `elements`, as far as both go.
#[inline(always)]
pub fn add_row(width: usize, row: &[u8], elements: &mut [u8]) {
    for_width!(width, |Element, Signed| {
        for (element, &term) in elements.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0) {
            *element = Element::from_le_bytes(*element)
                .wrapping_add(Element::from_le_bytes(term))
                .to_le_bytes();
        }
    })
}

/// The bit length of the distance between two bytes, the short way round.
#[inline(always)]
pub fn byte_cost(a: u8, b: u8) -> u8 {
    let distance = a.wrapping_sub(b).min(b.wrapping_sub(a));
    // Compares, because few instruction sets can count the leading zeros of bytes.
    (0..8).map(|bit| u8::from(distance >= 1 << bit)).sum()
}
