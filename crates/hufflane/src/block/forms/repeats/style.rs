//! The choices that a body of repeats can state at its start, from format 4.

use crate::Corruption;
use crate::fields::{Body, Fields};
use crate::kernel::{MIN_MATCH, Machine, SHORT_MATCH};

/// No count of literals is this high. So an older body reads the same in any version, as recovery needs where a signature is lost.
const MARKER: &[u8] = &[u8::MAX; 3];
const MACHINE_SHIFT: usize = 3;

/// The default is all that the earlier formats have.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub has_short_matches: bool,
    /// Whether using a recent offset lists it again.
    pub moves_to_front: bool,
    /// Whether each literal is less the byte that stands the last offset before it.
    pub has_differences: bool,
    /// The bytes are this machine's code, and their addresses are written as absolute ones.
    pub machine: Option<Machine>,
}

impl Style {
    pub fn is_in_version(version: u8) -> bool {
        version >= 4
    }

    pub fn shortest(self) -> usize {
        if self.has_short_matches { SHORT_MATCH } else { MIN_MATCH }
    }

    /// A windowed body always has the style, and any other only after the marker.
    pub fn write(self, is_windowed: bool, body: &mut Body) -> Option<()> {
        match (is_windowed, self.to_byte()) {
            (true, byte) => body.bytes(&[byte]),
            (false, 0) => Some(()),
            (false, byte) => body.bytes(MARKER).and_then(|()| body.bytes(&[byte])),
        }
    }

    fn to_byte(self) -> u8 {
        let machine = match self.machine {
            None => 0,
            Some(Machine::X86) => 1,
            Some(Machine::Arm64 { head }) => 4 + head as u8,
        };
        u8::from(self.has_short_matches)
            | u8::from(self.moves_to_front) << 1
            | u8::from(self.has_differences) << 2
            | machine << MACHINE_SHIFT
    }

    pub fn read(fields: &mut Fields, version: u8, is_windowed: bool) -> Result<Self, Corruption> {
        let byte = match fields.0.strip_prefix(MARKER) {
            _ if is_windowed => fields.number(1)?,
            Some(rest) if Self::is_in_version(version) => {
                fields.0 = rest;
                fields.number(1)?
            }
            _ => 0,
        };
        let machine = match byte >> MACHINE_SHIFT {
            0 => None,
            1 => Some(Machine::X86),
            number @ 4..8 => Some(Machine::Arm64 { head: number - 4 }),
            _ => return Err(Corruption::Reserved),
        };
        let [has_short_matches, moves_to_front, has_differences] =
            [1, 2, 4].map(|bit| byte & bit != 0);
        Ok(Self { has_short_matches, moves_to_front, has_differences, machine })
    }
}
