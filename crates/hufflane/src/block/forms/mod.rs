//! The forms, one to a file. To add one, give it a [`Kind`](super::Kind), a file and a line below.

mod coded;
mod decimals;
mod numbers;
mod pairs;
mod planes;
mod repeats;
mod run;
mod shared;
mod sparse;

use super::form::Form;

/// Something that is done with each form in turn, until one gives an output.
pub(super) trait Visitor {
    type Output;

    fn form<F: Form>(&mut self) -> Option<Self::Output>;
}

/// Goes through the forms, from the most specific to the most general.
#[inline]
pub(super) fn visit<V: Visitor>(visitor: &mut V) -> Option<V::Output> {
    None.or_else(|| visitor.form::<run::Run>())
        .or_else(|| visitor.form::<shared::Shared<true>>())
        .or_else(|| visitor.form::<decimals::Decimals>())
        .or_else(|| visitor.form::<numbers::Numbers>())
        .or_else(|| visitor.form::<planes::Planes>())
        .or_else(|| visitor.form::<shared::Shared<false>>())
        .or_else(|| visitor.form::<sparse::Sparse>())
        .or_else(|| visitor.form::<pairs::Pairs>())
        .or_else(|| visitor.form::<coded::Coded>())
        .or_else(|| visitor.form::<repeats::Repeats>())
}
