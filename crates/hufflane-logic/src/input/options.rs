//! What a user can state about a table.

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// One end of an edge.
    From,
    /// The other end.
    To,
    /// An edge's weight.
    Weight,
    /// A set's name.
    Set,
    /// A set's cost.
    Cost,
    /// A set's elements. Several columns can have this role.
    Elements,
    /// A point's name.
    Name,
    /// A point's first coordinate.
    X,
    /// Its second.
    Y,
    /// Its third.
    Z,
    /// A point's latitude, in degrees.
    Latitude,
    /// Its longitude, in degrees.
    Longitude,
}

impl Role {
    /// Each role under its name.
    pub const ALL: &'static [(&'static str, Self)] = &[
        ("from", Self::From),
        ("to", Self::To),
        ("weight", Self::Weight),
        ("set", Self::Set),
        ("cost", Self::Cost),
        ("elements", Self::Elements),
        ("name", Self::Name),
        ("x", Self::X),
        ("y", Self::Y),
        ("z", Self::Z),
        ("lat", Self::Latitude),
        ("lon", Self::Longitude),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL.iter().find(|named| named.1 == self).expect("every role is listed").0
    }
}

/// A way to point at a column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By its place, counted from 1.
    Number(usize),
    /// By its heading. Case matters only where two headings differ in nothing else.
    Heading(String),
}

/// Settles how a table is read. What is left unsaid is told from the table itself.
///
/// ```
/// use hufflane_logic::graph;
/// use hufflane_logic::input::{Column, Input, Role, TableOptions};
///
/// let roads = "from,to,distance,cost\na,b,4,9\n";
/// let options = TableOptions::new().column(Role::Weight, Column::Heading("cost".into()));
/// let mut input = Input::new(roads.as_bytes())?.with_table_options(options);
/// graph::read(&mut input, None)?;
/// assert_eq!(input.reading(), Some("2 vertices, 1 edge: from=from, to=to, weight=cost"));
/// # Ok::<(), hufflane_logic::input::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TableOptions {
    pub(crate) header: Option<bool>,
    pub(crate) delimiter: Option<u8>,
    pub(crate) list_separator: Option<u8>,
    pub(crate) columns: Vec<(Role, Column)>,
    pub(crate) universe: Option<String>,
    pub(crate) weight_columns: Vec<(Role, Column)>,
    pub(crate) is_transposed: bool,
}

impl TableOptions {
    /// With nothing stated.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether the first row holds headings.
    #[must_use]
    pub fn header(self, has_header: bool) -> Self {
        Self { header: Some(has_header), ..self }
    }

    /// Says which ASCII character stands between cells. A blank stands for any run of blanks.
    #[must_use]
    pub fn delimiter(self, delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Likewise for the elements of a list inside one cell.
    #[must_use]
    pub fn list_separator(self, separator: u8) -> Self {
        Self { list_separator: Some(separator), ..self }
    }

    /// Gives a column a role.
    #[must_use]
    pub fn column(mut self, role: Role, column: Column) -> Self {
        self.columns.push((role, column));
        self
    }

    /// For a table of weights, says which column has the [`Name`](Role::Name) or the [`Weight`](Role::Weight).
    #[must_use]
    pub fn weight_column(mut self, role: Role, column: Column) -> Self {
        self.weight_columns.push((role, column));
        self
    }

    /// Says that each row is about an element, and names or marks the sets that have it. With distances, each row is
    /// about a place. Any [columns](Self::column) get their roles first, and sets and elements then trade places.
    #[must_use]
    pub fn transpose(self, is_transposed: bool) -> Self {
        Self { is_transposed, ..self }
    }

    /// Says that the set of this name is none, but lists the elements to cover.
    #[must_use]
    pub fn universe(self, name: impl Into<String>) -> Self {
        Self { universe: Some(name.into()), ..self }
    }

    /// Whether anything is stated that only a table has.
    pub(crate) fn is_for_table(&self) -> bool {
        self.header.is_some() || self.delimiter.is_some() || !self.columns.is_empty()
    }
}
