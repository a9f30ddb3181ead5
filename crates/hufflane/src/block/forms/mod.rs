//! The forms, each in a file, or in a folder with its helpers. To add one, give it a [`Kind`], a file and a line below.

mod coded;
mod columns;
mod decimals;
mod elements;
mod fill;
pub(super) mod form;
mod numbers;
mod pairs;
mod palette;
mod parts;
mod planes;
mod prelude;
mod records;
mod repeats;
mod run;
mod sparse;

use super::encode::spec::SectionSpec;
use crate::kind::{Kind, Kinds};
use form::{Form, Needs};
pub(crate) use repeats::{Unpacked, search_arena_bytes};

/// Something that is done with each form in turn, until one gives an output.
pub(super) trait Visitor {
    type Output;

    fn form<F: Form>(&mut self) -> Option<Self::Output>;
}

/// The constants of a form, for code that runs while compiling and so cannot visit.
pub(super) struct Declared {
    pub kind: Kind,
    pub sections: &'static [SectionSpec],
    pub narrowest: usize,
    pub writing: Needs,
    pub reading: Needs,
}

impl Declared {
    /// Whether it is a model, or may have one among these `section_forms` in a section.
    pub const fn leans_on_models(&self, section_forms: Kinds) -> bool {
        let (mut leans, mut sections) = (!Kinds::PLAIN.has(self.kind), self.sections);
        while let [spec, later @ ..] = sections {
            leans |= !spec.forms.within(section_forms).without(Kinds::PLAIN).is_empty();
            sections = later;
        }
        leans
    }
}

pub(super) const fn declared<F: Form>() -> Declared {
    Declared {
        kind: F::KIND,
        sections: F::SECTIONS,
        narrowest: F::NARROWEST,
        writing: F::WRITING,
        reading: F::READING,
    }
}

macro_rules! forms {
    ($($form:ty,)+) => {
        /// Goes through the forms in order.
        #[inline]
        pub(super) fn visit<V: Visitor>(visitor: &mut V) -> Option<V::Output> {
            None$(.or_else(|| visitor.form::<$form>()))+
        }

        pub(super) const DECLARED: &[Declared] = &[$(declared::<$form>()),+];
    };
}

// From the most specific to the most general.
forms! {
    run::Run,
    coded::Shared<true>,
    columns::Columns,
    records::Records,
    fill::Fill,
    decimals::Decimals,
    palette::Palette,
    numbers::Numbers,
    planes::BytePlanes,
    coded::Shared<false>,
    parts::Parts,
    sparse::Sparse,
    pairs::Pairs,
    coded::Coded,
    repeats::Repeats,
}
