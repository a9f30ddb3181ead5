//! Reading what a linked body has before its bits.

use super::bits::{BitReader, SLACK_BYTES};
use super::codes::{self, FIRST_CODE, HAS_DICTIONARY, HAS_PREFACE, ID_BYTES};
use crate::code::linked::{ReceivingCode, ReceivingCodes};
use crate::fields::Fields;
use crate::{Corruption, DecodeOptions, Dictionary, ErrorKind};

pub(super) struct Preface<'a> {
    pub dictionary: Option<&'a Dictionary>,
    /// Its first byte, or 0 if there is none.
    flags: u8,
    rest: Fields<'a>,
}

impl<'a> Preface<'a> {
    pub fn of(
        options: &'a DecodeOptions,
        body: &'a [u8],
        starts_chain: bool,
    ) -> Result<Self, ErrorKind> {
        let mut this = Self { dictionary: None, flags: 0, rest: Fields(body) };
        if body.first().is_some_and(|first| first & HAS_PREFACE != 0) {
            this.flags = this.rest.number(1)? as u8;
        }
        if this.flags >= if starts_chain { HAS_DICTIONARY << 1 } else { HAS_DICTIONARY } {
            return Err(Corruption::Reserved.into());
        }
        if this.flags & HAS_DICTIONARY != 0 {
            let needed = this.rest.wide_number(ID_BYTES)? as u32;
            this.dictionary = Some(
                options.dictionaries.find(needed).ok_or(ErrorKind::DictionaryNeeded { needed })?,
            );
        }
        Ok(this)
    }

    pub fn has_codes(&self) -> bool {
        self.flags & !(HAS_PREFACE | HAS_DICTIONARY) != 0
    }

    /// Reads its tables into `codes`.
    pub fn renew(
        &mut self,
        options: &DecodeOptions,
        codes: &mut ReceivingCodes,
    ) -> Result<(), Corruption> {
        for (place, code) in
            codes.iter_mut().enumerate().filter(|(place, _)| self.flags & FIRST_CODE << place != 0)
        {
            *code = ReceivingCode::new(options.kernels.decode_table(&codes::read(
                options.kernels,
                place,
                &mut self.rest,
            )?));
        }
        Ok(())
    }

    /// The bits after it, copied to where they have slack.
    pub fn bits<'b>(&self, room: &'b mut [u8]) -> BitReader<'b> {
        let (bits, slack) = room[..self.rest.0.len() + SLACK_BYTES].split_at_mut(self.rest.0.len());
        bits.copy_from_slice(self.rest.0);
        slack.fill(0);
        BitReader::new(&room[..self.rest.0.len() + SLACK_BYTES], usize::from(self.flags == 0))
    }
}
