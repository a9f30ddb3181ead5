//! The formats of graphs, and what a graph is read for.

/// A way to write a graph down. docs/graphs.md describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `p edge N M`, then `e U V`.
    Dimacs,
    /// `p td N M`, then `U V`.
    Pace,
    /// `p sp N M`, then `a U V W`.
    DimacsShortestPath,
    /// Two labels and perhaps a weight on each line, with blanks between them.
    Snap,
    /// The same, with any separator, a header and quotes.
    Csv,
    /// A Matrix Market file.
    MatrixMarket,
    /// Each line lists a vertex's neighbours.
    Metis,
    /// A table with a row and a column for each vertex.
    Matrix,
    /// GraphML.
    GraphMl,
    /// TSPLIB's points, matrices and lists of edges.
    Tsplib,
}

impl Format {
    /// Each format under its name.
    pub const ALL: &'static [(&'static str, Self)] = &[
        ("dimacs", Self::Dimacs),
        ("pace", Self::Pace),
        ("dimacs-sp", Self::DimacsShortestPath),
        ("snap", Self::Snap),
        ("csv", Self::Csv),
        ("mtx", Self::MatrixMarket),
        ("metis", Self::Metis),
        ("matrix", Self::Matrix),
        ("graphml", Self::GraphMl),
        ("tsplib", Self::Tsplib),
    ];
}

/// What a graph is read for. [`Input::with_table_options`](crate::input::Input::with_table_options) has the settings for tables.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(super) needs_weights: bool,
    /// Whether a table whose weights are in doubt is read all the same.
    pub(super) is_lenient: bool,
    pub(super) keeps_loops: bool,
    pub(super) has_zero_edges: bool,
    pub(crate) no_edge: Option<f64>,
    /// Whether the two ways between two vertices are told apart.
    pub(crate) is_directed: bool,
    pub(super) wants_vertex_weights: bool,
}

impl ReadOptions {
    /// Weights are needed, and loops dropped. With no `format`, the content and the name must leave only one.
    pub fn new(format: Option<Format>) -> Self {
        Self {
            format,
            needs_weights: true,
            is_lenient: false,
            keeps_loops: false,
            has_zero_edges: false,
            no_edge: None,
            is_directed: false,
            wants_vertex_weights: false,
        }
    }

    /// Without a need for weights, a table need not show which column holds them.
    #[must_use]
    pub fn needs_weights(self, needs_weights: bool) -> Self {
        Self { needs_weights, ..self }
    }

    /// Reads the weights of vertices from DIMACS, METIS and GraphML. Otherwise they get a warning.
    #[must_use]
    pub fn vertex_weights(self, wants_vertex_weights: bool) -> Self {
        Self { wants_vertex_weights, ..self }
    }

    /// Keeps edges from a vertex to itself. A matrix's diagonal is never kept.
    #[must_use]
    pub fn keep_loops(self, keeps_loops: bool) -> Self {
        Self { keeps_loops, ..self }
    }

    /// Takes this weight, such as -1 or 9999, to say that there is no edge.
    #[must_use]
    pub fn no_edge(self, weight: f64) -> Self {
        Self { no_edge: Some(weight), ..self }
    }

    /// Takes a 0 in a dense matrix for an edge of that weight, and not for none.
    #[must_use]
    pub fn zero_edges(self, has_zero_edges: bool) -> Self {
        Self { has_zero_edges, ..self }
    }
}
