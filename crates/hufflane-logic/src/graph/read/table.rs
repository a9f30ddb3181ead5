//! A table of any shape: edges, a matrix or points.

use super::file::Content;
use super::options::{Format, ReadOptions};
use super::{edge_list, matrix, networkx, points};
use crate::input::table::Sample;
use crate::input::table::graph_shape::Shape;
use crate::input::{Decimals, Input, ReadError, Separator, Table};

pub(super) fn read(
    input: &mut Input,
    format: Option<Format>,
    options: ReadOptions,
) -> Result<Content, ReadError> {
    if networkx::has_attributes(input)? {
        return networkx::read(input, options).map(Content::Graph);
    }
    let is_cut_at_blanks =
        format == Some(Format::Snap) && input.table_options().delimiter.is_none();
    let mut table =
        Table::new(if is_cut_at_blanks { Separator::Blanks } else { Separator::of_edges(input)? });
    let may_be_metis = format.is_none()
        && table.separator == Separator::Blanks
        && !input.table_options().is_for_table();
    let metis_header = if may_be_metis { edge_list::metis_header(input)? } else { None };
    let doubt = |error: ReadError| -> ReadError {
        if metis_header.is_some() { error.with_doubt("the file may also be METIS") } else { error }
    };
    let mut sample = Sample::new(table.preview(input)?, input);
    sample.is_lenient = options.is_lenient;
    let shape = Shape::of(&mut sample, options.needs_weights, format == Some(Format::Matrix))
        .map_err(doubt)?;
    let skipped_rows = sample.skipped_rows();
    let content = match shape {
        Shape::Edges(layout) => {
            let metis_header = metis_header.filter(|_| skipped_rows == 0);
            let decimals =
                Decimals::like(layout.weight.iter().flat_map(|&column| sample.cells(column)));
            let reader =
                edge_list::Reader { layout, skipped_rows, metis_header, options, decimals };
            Content::Graph(reader.read(input, &mut table)?)
        }
        Shape::Matrix(layout) => {
            Content::Graph(matrix::read(input, &mut table, &layout, skipped_rows, options)?)
        }
        Shape::Points(layout) => {
            Content::Points(points::read(input, &mut table, &layout, skipped_rows, |_, _| Ok(()))?)
        }
    };
    sample.report(input, content.counts());
    Ok(content)
}
