//! From a cell to a number, and the spelling that gives the cell back.
//!
//! As *digits*, all of a cell's digits make one integer, and its spelling has zeros in their places. That
//! suits dates, times and ids. As a *decimal*, its first number is scaled to the column's places. Its
//! spelling has two bytes in that number's place, for the fewest digits before the point and after it.

/// So many always fit a signed 64-bit integer.
pub(super) const MOST_DIGITS: usize = 18;
/// So many are copied at once as characters.
pub(super) const DECIMAL_DIGITS: usize = 16;
pub(super) const MOST_PLACES: usize = DECIMAL_DIGITS - 1;

const POWERS: [u64; MOST_DIGITS + 1] = {
    let (mut powers, mut places) = ([1; _], 1);
    while places <= MOST_DIGITS {
        powers[places] = powers[places - 1] * 10;
        places += 1;
    }
    powers
};

/// Puts zeros in place of the last digits of a cell, and returns their number, if it has any.
#[inline(always)]
pub(super) fn take_digits(cell: &mut [u8]) -> Option<i64> {
    let (mut number, mut count) = (0, 0);
    for byte in cell.iter_mut().rev().filter(|byte| byte.is_ascii_digit()).take(MOST_DIGITS) {
        (number, count) = (number + u64::from(*byte - b'0') * POWERS[count], count + 1);
        *byte = b'0';
    }
    (count > 0).then_some(number as i64)
}

/// The fewest digits of a decimal. With none before the point, there is no number at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Fewest {
    pub whole: usize,
    pub places: usize,
}

impl Fewest {
    pub const BYTES: usize = 2;

    /// From a spelling's two bytes, if a column with so many `places` can have them.
    pub fn read([whole, fraction]: [u8; 2], places: usize) -> Option<Self> {
        let this =
            Self { whole: (whole - b'0').into(), places: fraction.checked_sub(b'0')?.into() };
        (this.whole + places <= DECIMAL_DIGITS && this.places <= places).then_some(this)
    }

    fn bytes(self) -> [u8; 2] {
        [self.whole, self.places].map(|count| b'0' + count as u8)
    }
}

/// The first number in a cell.
pub(super) struct Decimal {
    start: usize,
    pub whole: usize,
    pub places: usize,
    /// All of its digits, which wrap if they are too many.
    digits: u64,
}

impl Decimal {
    #[inline(always)]
    pub fn find(cell: &[u8]) -> Option<Self> {
        let (start, mut digits) = (cell.iter().position(u8::is_ascii_digit)?, 0_u64);
        let mut read = |bytes: &[u8]| -> usize {
            let run = bytes.iter().take_while(|byte| byte.is_ascii_digit());
            run.map(|&byte| digits = digits.wrapping_mul(10).wrapping_add((byte - b'0').into()))
                .count()
        };
        let whole = read(&cell[start..]);
        let places = cell[start + whole..].strip_prefix(b".").map_or(0, read);
        Some(Self { start, whole, places, digits })
    }

    pub fn fits(&self, places: usize) -> bool {
        self.places <= places && self.whole + places <= DECIMAL_DIGITS
    }
}

/// Scales the decimals of a column.
pub(super) struct Scaler {
    pub places: usize,
    /// It is kept for as long as it spells the numbers rightly, so that most columns have one spelling.
    fewest: Fewest,
}

impl Scaler {
    pub fn new(places: usize) -> Self {
        Self { places, fewest: Fewest { whole: 1, places: 0 } }
    }

    /// Puts a cell's spelling in `out`, and returns its length and any number that was taken from it.
    #[inline(always)]
    pub fn take(&mut self, cell: &[u8], out: &mut [u8]) -> (usize, Option<i64>) {
        /// The count of digits before the point is itself a digit.
        const MOST_PADDED: usize = 9;
        let mut spell = |before: usize, middle: &[u8], after: usize| -> usize {
            let parts = cell[..before].iter().chain(middle).chain(&cell[after..]);
            parts.fold(0, |len, &byte| {
                out[len] = byte;
                len + 1
            })
        };
        let Some(number @ Decimal { start, whole, places, digits }) = Decimal::find(cell) else {
            return (spell(0, &[], 0), None);
        };
        let is_padded = whole > 1 && cell[start] == b'0';
        if !number.fits(self.places) || is_padded && whole > MOST_PADDED {
            return (spell(start, &Fewest::default().bytes(), start), None);
        }
        let end = start + whole + usize::from(places > 0) + places;
        let fewest = &mut self.fewest;
        if is_padded || fewest.whole > whole {
            fewest.whole = if is_padded { whole } else { 1 };
        }
        let ends_in_zero = places > 0 && cell[end - 1] == b'0';
        if ends_in_zero || fewest.places > places {
            fewest.places = places;
        }
        // The sign of a zero stays in the spelling, and so does a dash within a name.
        let is_negative =
            digits > 0 && matches!(cell[..start], [b'-'] | [.., ..b'0' | b':' | b'=' | b'[', b'-']);
        let size = (digits * POWERS[self.places - places]) as i64;
        (
            spell(start - usize::from(is_negative), &fewest.bytes(), end),
            Some(if is_negative { -size } else { size }),
        )
    }
}
