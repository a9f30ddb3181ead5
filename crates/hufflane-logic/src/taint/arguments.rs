//! The arguments of a call, and which of them reach a sink that names those that matter.

use super::parser::Flow;
use super::policy::Argument;

#[derive(PartialEq)]
pub(super) enum Passing {
    Position,
    Keyword(String),
    Starred,
}

pub(super) struct Item {
    pub passing: Passing,
    pub flow: Flow,
}

pub(super) fn all(items: &[Item]) -> Flow {
    items.iter().flat_map(|item| &item.flow).copied().collect()
}

/// If the call does not plainly give all that is `named`, any argument could be the missing one,
/// so all count.
pub(super) fn among(items: &[Item], named: &[Argument]) -> Flow {
    let placed = items.iter().take_while(|item| item.passing == Passing::Position).count();
    let find = |argument: &Argument| match argument {
        Argument::Position(position) => items[..placed].get(position.wrapping_sub(1)),
        Argument::Keyword(name) => items
            .iter()
            .find(|item| matches!(&item.passing, Passing::Keyword(keyword) if keyword == name)),
    };
    match named.iter().map(find).collect::<Option<Vec<&Item>>>() {
        Some(found) => found.into_iter().flat_map(|item| &item.flow).copied().collect(),
        None => all(items),
    }
}
