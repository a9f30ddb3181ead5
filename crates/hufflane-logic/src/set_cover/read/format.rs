//! The formats of sets.

/// A way to write sets down. docs/covers.md describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// OR-Library, row by row.
    OrLibrary,
    /// OR-Library's railway instances, column by column.
    Rail,
    /// Steiner triples.
    Steiner,
    /// PACE's hitting sets.
    HittingSet,
    /// Lines such as `name: a b c`.
    Sets,
    /// A row for each set: its name, perhaps its cost, and its elements or a mark for each.
    Csv,
    /// An object of names and lists, or an array of records or lists.
    Json,
    /// A line of elements for each set, which has no name.
    Rows,
    /// lcov's tracefile. Each named test is a set of the lines and branches that it runs.
    Lcov,
    /// coverage.py's JSON report with contexts. Each test is a set of the lines that it runs.
    CoveragePy,
}

impl Format {
    /// Each format under its name.
    pub const ALL: &'static [(&'static str, Self)] = &[
        ("orlib", Self::OrLibrary),
        ("rail", Self::Rail),
        ("steiner", Self::Steiner),
        ("hgr", Self::HittingSet),
        ("sets", Self::Sets),
        ("csv", Self::Csv),
        ("json", Self::Json),
        ("rows", Self::Rows),
        ("lcov", Self::Lcov),
        ("coverage.py", Self::CoveragePy),
    ];
}
