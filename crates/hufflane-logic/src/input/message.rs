//! Messages, and the settings that they name as ways to settle a doubt.

use super::options::{Column, Role};

/// A setting that an error or a warning suggests. A value of `None` is left for the user to choose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting {
    /// [`TableOptions::header`](super::TableOptions::header).
    Header(bool),
    /// [`TableOptions::delimiter`](super::TableOptions::delimiter).
    Delimiter(Option<u8>),
    /// [`TableOptions::list_separator`](super::TableOptions::list_separator).
    ListSeparator(Option<u8>),
    /// [`TableOptions::column`](super::TableOptions::column), once for each of these roles.
    Columns(Vec<(Role, Option<Column>)>),
    /// [`TableOptions::weight_column`](super::TableOptions::weight_column), likewise.
    WeightColumns(Vec<(Role, Option<Column>)>),
    /// [`TableOptions::universe`](super::TableOptions::universe).
    Universe(String),
    /// [`TableOptions::transpose`](super::TableOptions::transpose).
    Transpose,
    /// The format of this name.
    Format(&'static str),
    /// [`ReadOptions::zero_edges`](crate::graph::ReadOptions::zero_edges).
    ZeroEdges,
    /// [`ReadOptions::no_edge`](crate::graph::ReadOptions::no_edge).
    NoEdge(f64),
    /// [`ReadOptions::keep_loops`](crate::graph::ReadOptions::keep_loops), turned off.
    DropLoops,
    /// [`ReadOptions::vertex_weights`](crate::graph::ReadOptions::vertex_weights).
    VertexWeights,
    /// A table of weights in a file of its own.
    Weights,
    /// A table of [`Places`](crate::set_cover::Places) in a file of its own.
    Places,
    /// A source in the [`Policy`](crate::taint::Policy).
    Source,
    /// A sink in it.
    Sink,
}

// Every number that is suggested was read from a file, and so is finite.
impl Eq for Setting {}

impl Setting {
    pub(crate) fn columns_for(roles: impl IntoIterator<Item = Role>) -> Self {
        Self::Columns(roles.into_iter().map(|role| (role, None)).collect())
    }

    /// The numbers count from 1.
    pub(crate) fn columns_at(numbers: impl IntoIterator<Item = (Role, usize)>) -> Self {
        Self::Columns(
            numbers
                .into_iter()
                .map(|(role, number)| (role, Some(Column::Number(number))))
                .collect(),
        )
    }

    /// Its name, and its value as a user would type it. That may be empty.
    fn words(&self) -> (&'static str, String) {
        let character = |byte: &Option<u8>| match *byte {
            None => String::new(),
            Some(b' ') => "space".to_owned(),
            Some(byte) => format!("{:?}", char::from(byte)),
        };
        let pair = |(role, column): &(Role, Option<Column>)| match column {
            None => format!("{}=COLUMN", role.name()),
            Some(Column::Number(number)) => format!("{}={number}", role.name()),
            Some(Column::Heading(heading)) => format!("{}={heading}", role.name()),
        };
        let pairs = |columns: &[_]| Vec::from_iter(columns.iter().map(pair)).join(",");
        match self {
            Self::Header(has_header) => ("header", has_header.to_string()),
            Self::Delimiter(byte) => ("delimiter", character(byte)),
            Self::ListSeparator(byte) => ("list_separator", character(byte)),
            Self::Columns(columns) => ("column", pairs(columns)),
            Self::WeightColumns(columns) => ("weight_column", pairs(columns)),
            Self::Universe(name) => ("universe", name.clone()),
            Self::Transpose => ("transpose", true.to_string()),
            Self::Format(name) => ("format", name.to_string()),
            Self::ZeroEdges => ("zero_edges", true.to_string()),
            Self::NoEdge(weight) => ("no_edge", weight.to_string()),
            Self::DropLoops => ("keep_loops", false.to_string()),
            Self::VertexWeights => ("vertex_weights", true.to_string()),
            Self::Weights => ("weights", String::new()),
            Self::Places => ("places", String::new()),
            Self::Source => ("source", String::new()),
            Self::Sink => ("sink", String::new()),
        }
    }
}

pub(super) fn as_call(name: &str, value: &str) -> String {
    if value.is_empty() { format!("`{name}`") } else { format!("`{name}({value})`") }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Setting(Setting),
}

/// Text with settings in it. Nothing that comes from the input can pass for a setting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message(Vec<Part>);

impl Message {
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.0
            .iter()
            .filter_map(|part| if let Part::Setting(setting) = part { Some(setting) } else { None })
    }

    pub fn has_several_lines(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Text(text) if text.contains('\n')))
    }

    pub fn worded(&self, word: impl Fn(&str, &str) -> String) -> String {
        let worded = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => {
                let (name, value) = setting.words();
                word(name, &value)
            }
        };
        self.0.iter().map(worded).collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

/// A [`Message`] of these parts in turn. A literal is formatted, and anything else converted.
macro_rules! message {
    () => { $crate::input::message::Message::default() };
    ($text:literal $(, $($rest:tt)*)?) => {
        $crate::input::message::Message::from(format!($text)).and(message!($($($rest)*)?))
    };
    ($part:expr $(, $($rest:tt)*)?) => {
        $crate::input::message::Message::from($part).and(message!($($($rest)*)?))
    };
}
pub(crate) use message;
