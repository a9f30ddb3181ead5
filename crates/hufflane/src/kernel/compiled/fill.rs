//! Between elements, and a bitmap of those that are the fill value with the others apart.

use crate::bits::set_bits;

/// The element that stands for "missing".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filler {
    /// 1, 2, 4 or 8 bytes.
    pub width: usize,
    pub value: u64,
}

/// Sets a bit of `bitmap` for each element that is the filler, and clears the others.
#[inline(always)]
pub fn mark_fill(filler: Filler, data: &[u8], bitmap: &mut [u8]) {
    for_width!(filler.width, |Element, Signed| {
        let is_fill = |element: [u8; size_of::<Element>()]| {
            Element::from_le_bytes(element) == filler.value as Element
        };
        mark(data.as_chunks().0, bitmap, is_fill)
    })
}

/// The same for the bytes that are one of these.
#[inline(always)]
pub fn mark_bytes([a, b]: [u8; 2], data: &[u8], bitmap: &mut [u8]) {
    mark(data, bitmap, |byte| (byte == a) | (byte == b))
}

#[inline(always)]
fn mark<T: Copy>(elements: &[T], bitmap: &mut [u8], is_marked: impl Fn(T) -> bool) {
    // A few hundred flags at a time, since a loop of unknown length is what compiles to vectors.
    for (elements, bits) in elements.chunks(512).zip(bitmap.chunks_mut(64)) {
        let mut flags = [0; 512];
        flags
            .iter_mut()
            .zip(elements)
            .for_each(|(flag, &element)| *flag = is_marked(element).into());
        pack_flags(&flags, bits);
    }
}

/// Makes a bit of each flag, which is 0 or 1.
#[inline(always)]
pub(super) fn pack_flags(flags: &[u8], bitmap: &mut [u8]) {
    for (bits, &eight) in bitmap.iter_mut().zip(flags.as_chunks().0) {
        *bits = (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    }
}

/// Copies the elements whose bits are clear to the start of `others`, which is as long as `data`.
#[inline(always)]
pub fn close_gaps(width: usize, bitmap: &[u8], data: &[u8], others: &mut [u8]) {
    for_width!(width, |Element, Signed| {
        let others: &mut [[u8; size_of::<Element>()]] = others.as_chunks_mut().0;
        let (groups, rest) = data.as_chunks().0.as_chunks::<8>();
        let mut count = 0;
        for (group, &bits) in groups.iter().zip(bitmap) {
            let room: &mut [_; 8] = others[count..].first_chunk_mut().expect("it is no further on");
            *room = *group;
            if bits != 0 && bits != u8::MAX {
                let mut kept = 0;
                for (index, &element) in group.iter().enumerate() {
                    room[kept % 8] = element;
                    kept += usize::from(!bits >> index & 1);
                }
            }
            count += bits.count_zeros() as usize;
        }
        for (index, &element) in rest.iter().enumerate() {
            others[count] = element;
            count += usize::from(!bitmap[groups.len()] >> index & 1);
        }
    })
}

/// Undoes [`close_gaps`] in place. The others stand at the end of `out`, behind `gaps` elements.
#[inline(always)]
pub fn open_gaps(filler: Filler, bitmap: &[u8], gaps: usize, out: &mut [u8]) {
    for_width!(filler.width, |Element, Signed| {
        let (out, fill) = (out.as_chunks_mut().0, (filler.value as Element).to_le_bytes());
        let (mut next, mut done) = (gaps, 0);
        for &bits in bitmap {
            let Some(&others) = out[next..].first_chunk::<8>() else { break };
            let group: &mut [_; 8] = out[done..].first_chunk_mut().expect("it is no further on");
            match bits {
                0 => *group = others,
                u8::MAX => *group = [fill; 8],
                _ => {
                    let mut used = 0;
                    for (index, element) in group.iter_mut().enumerate() {
                        let is_gap = bits >> index & 1 == 1;
                        let other = Element::from_le_bytes(others[used % 8]);
                        let gap = filler.value as Element;
                        *element =
                            core::hint::select_unpredictable(is_gap, gap, other).to_le_bytes();
                        used += usize::from(!is_gap);
                    }
                }
            }
            (next, done) = (next + bits.count_zeros() as usize, done + 8);
        }
        for index in done..out.len() {
            let is_gap = bitmap[index / 8] >> (index % 8) & 1 == 1;
            out[index] = if is_gap { fill } else { out[next] };
            next += usize::from(!is_gap);
        }
    })
}

#[inline(always)]
fn for_each_gap(bitmap: &[u8], mut visit: impl FnMut(usize)) {
    for (word, bits) in bitmap.chunks(8).enumerate() {
        let mask = match bits.first_chunk() {
            Some(&whole) => u64::from_le_bytes(whole),
            None => bits.iter().rev().fold(0, |mask, &bits| mask << 8 | u64::from(bits)),
        };
        set_bits(mask).for_each(|bit| visit(64 * word + bit));
    }
}

/// Gives each gap the element `stride` before it, or else `first`, so that its difference is 0.
#[inline(always)]
pub fn bridge_gaps(first: Filler, stride: usize, bitmap: &[u8], elements: &mut [u8]) {
    for_width!(first.width, |Element, Signed| {
        let (elements, first) =
            (elements.as_chunks_mut().0, (first.value as Element).to_le_bytes());
        for_each_gap(bitmap, |gap| {
            elements[gap] = gap.checked_sub(stride).map_or(first, |before| elements[before]);
        })
    })
}

/// Undoes [`bridge_gaps`].
#[inline(always)]
pub fn fill_gaps(filler: Filler, bitmap: &[u8], elements: &mut [u8]) {
    for_width!(filler.width, |Element, Signed| {
        let elements = elements.as_chunks_mut().0;
        for_each_gap(bitmap, |gap| elements[gap] = (filler.value as Element).to_le_bytes())
    })
}

/// The lowest and the highest element taken as signed, and the highest taken as unsigned.
#[inline(always)]
pub fn extremes(width: usize, data: &[u8]) -> [u64; 3] {
    for_width!(width, |Element, Signed| {
        let (mut lowest, mut highest, mut top) = (Signed::MAX, Signed::MIN, 0);
        for &bytes in data.as_chunks().0 {
            let element = Element::from_le_bytes(bytes);
            (lowest, highest) = (lowest.min(element as Signed), highest.max(element as Signed));
            top = element.max(top);
        }
        [lowest as Element, highest as Element, top].map(u64::from)
    })
}

/// How many elements are the filler.
#[inline(always)]
pub fn count_fill(filler: Filler, data: &[u8]) -> usize {
    for_width!(filler.width, |Element, Signed| {
        let is_fill = |&bytes: &[u8; size_of::<Element>()]| -> Element {
            (Element::from_le_bytes(bytes) == filler.value as Element).into()
        };
        // So many cannot overflow the narrowest sum.
        let batches = data.as_chunks().0.chunks(Element::MAX as usize & !127);
        batches.map(|batch| batch.iter().map(is_fill).sum::<Element>() as usize).sum()
    })
}
