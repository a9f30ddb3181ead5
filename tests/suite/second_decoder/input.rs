//! Fields, rules and the CRC.

/// A value, or the page's name for the rule that the input breaks.
pub type Ruled<T> = Result<T, &'static str>;

pub fn require(holds: bool, rule: &'static str) -> Ruled<()> {
    if holds { Ok(()) } else { Err(rule) }
}

pub fn crc32(parts: &[&[u8]]) -> u32 {
    !parts.iter().copied().flatten().fold(!0, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320))
    })
}

/// Unread bytes. Running out of them breaks a different rule in a file, a body and the words.
pub struct Input<'a> {
    pub rest: &'a [u8],
    pub if_short: &'static str,
}

impl<'a> Input<'a> {
    pub fn take(&mut self, len: usize) -> Ruled<&'a [u8]> {
        self.rest.split_off(..len).ok_or(self.if_short)
    }

    pub fn number(&mut self, len: usize) -> Ruled<usize> {
        Ok(self.take(len)?.iter().rev().fold(0, |high, &byte| (high << 8) | usize::from(byte)))
    }

    pub fn count(&mut self) -> Ruled<usize> {
        let first = self.number(1)?;
        if first < 128 {
            return Ok(first);
        }
        let second = self.number(1)?;
        let third = if second < 128 { 0 } else { self.number(1)? };
        Ok((first & 127) | ((second & 127) << 7) | (third << 14))
    }
}
