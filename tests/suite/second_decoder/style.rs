//! The style of a body of repeats.

use super::feature::{Feature, Features};
use super::input::Ruled;
use super::machine::Machine;

pub struct Style {
    pub shortest_match: usize,
    pub moves_to_front: bool,
    pub has_differences: bool,
    pub machine: Option<Machine>,
}

impl Style {
    pub fn new(byte: usize) -> Ruled<Style> {
        Ok(Style {
            shortest_match: if byte & 1 != 0 { 3 } else { 4 },
            moves_to_front: byte & 2 != 0,
            has_differences: byte & 4 != 0,
            machine: match byte >> 3 {
                0 => None,
                1 => Some(Machine::X86),
                number @ 4..=7 => Some(Machine::Arm64 { head: number - 4 }),
                _ => return Err("reserved"),
            },
        })
    }

    pub fn note(&self, features: &mut Features) {
        features.extend((self.shortest_match == 3).then_some(Feature::ShorterMatches));
        features.extend(self.moves_to_front.then_some(Feature::MoveToFront));
        features.extend(self.has_differences.then_some(Feature::Differences));
        features.extend(self.machine.map(|machine| match machine {
            Machine::X86 => Feature::X86,
            Machine::Arm64 { .. } => Feature::Arm64,
        }));
    }
}
