//! Between elements and the planes of their bytes.

/// What is undone in each element as its planes are joined.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Twist {
    /// A rotation left by 0 bits or 1.
    Rotation(u32),
    /// 0, 1, 2, 3 stand for 0, -1, 1, -2.
    Zigzag,
}

/// Rotates each little-endian element of `data` left, and gives its byte k to plane k.
/// There are 1, 2, 4 or 8 planes, each with a byte for every element. The rotation is 0 or 1, and
/// the first `done` elements are left out.
#[inline(always)]
pub fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]], done: usize) {
    macro_rules! split {
        ($element:ty, $($plane:ident)+) => {{
            let elements = &data.as_chunks().0[done..];
            $(let $plane = &mut $plane[done..][..elements.len()];)+
            for (index, &bytes) in elements.iter().enumerate() {
                let rotated = <$element>::from_le_bytes(bytes).rotate_left(rotation);
                [$($plane[index]),+] = rotated.to_le_bytes();
            }
        }};
    }
    match planes {
        [a] => split!(u8, a),
        [a, b] => split!(u16, a b),
        [a, b, c, d] => split!(u32, a b c d),
        [a, b, c, d, e, f, g, h] => split!(u64, a b c d e f g h),
        _ => unreachable!("elements have 1, 2, 4 or 8 bytes"),
    }
}

/// Undoes [`split_planes`], and `twist`.
#[inline(always)]
pub fn join_planes(planes: &[&[u8]], twist: Twist, out: &mut [u8], done: usize) {
    macro_rules! join {
        ($element:ty, $($plane:ident)+) => {{
            let elements = &mut out.as_chunks_mut().0[done..];
            $(let $plane = &$plane[done..][..elements.len()];)+
            match twist {
                Twist::Rotation(bits) => for (index, bytes) in elements.iter_mut().enumerate() {
                    let rotated = <$element>::from_le_bytes([$($plane[index]),+]);
                    *bytes = rotated.rotate_right(bits).to_le_bytes();
                },
                Twist::Zigzag => for (index, bytes) in elements.iter_mut().enumerate() {
                    let folded = <$element>::from_le_bytes([$($plane[index]),+]);
                    *bytes = (folded >> 1 ^ (folded & 1).wrapping_neg()).to_le_bytes();
                },
            }
        }};
    }
    match planes {
        [a] => join!(u8, a),
        [a, b] => join!(u16, a b),
        [a, b, c, d] => join!(u32, a b c d),
        [a, b, c, d, e, f, g, h] => join!(u64, a b c d e f g h),
        _ => unreachable!("elements have 1, 2, 4 or 8 bytes"),
    }
}
