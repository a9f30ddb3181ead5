//! Graphs from files.

mod attributes;
mod collector;
mod dimacs;
mod edge_list;
mod file;
mod graphml;
pub(crate) mod matrix;
mod matrix_market;
mod metis;
mod networkx;
mod options;
pub(crate) mod points;
mod recognise;
mod table;
mod tsplib;
mod vertex_weights;

pub use file::{Content, GraphFile, PointFile, VertexWeights, Weighted};
pub use options::{Format, ReadOptions};
pub use vertex_weights::read_vertex_weights;

use crate::input::{Input, ReadError};

/// Reads a graph, without its loops. With no `format`, the content and the name must leave only one.
///
/// It cannot know whether weights matter, so it takes none from among several columns if none is
/// headed as one. [`read_with`] refuses such a table.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, or the format cannot be told.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<GraphFile, ReadError> {
    read_with(input, ReadOptions { is_lenient: true, ..ReadOptions::new(format) })?.into_graph()
}

/// Whether the input is a table, and has no format of its own.
pub(crate) fn is_table(input: &mut Input, format: Option<Format>) -> Result<bool, ReadError> {
    let format = if format.is_none() { recognise::format(input)? } else { format };
    Ok(matches!(format, None | Some(Format::Csv | Format::Snap | Format::Matrix)))
}

/// Reads a graph or points.
///
/// # Errors
/// As for [`read`].
pub fn read_with(input: &mut Input, options: ReadOptions) -> Result<Content, ReadError> {
    input.preview().map(drop)?;
    let format = match options.format {
        None => recognise::format(input)?,
        given => given,
    };
    let Some(
        own @ (Format::Dimacs
        | Format::Pace
        | Format::DimacsShortestPath
        | Format::MatrixMarket
        | Format::Metis
        | Format::Tsplib
        | Format::GraphMl),
    ) = format
    else {
        return table::read(input, format, options);
    };
    if own != Format::GraphMl {
        input.refuse_table_options()?;
    }
    match own {
        Format::Tsplib => return tsplib::read(input, options),
        Format::GraphMl => graphml::read(input, options),
        Format::MatrixMarket => matrix_market::read(input, options),
        Format::Metis => metis::read(input, options),
        _ => dimacs::read(input, own, options),
    }
    .map(Content::Graph)
}
