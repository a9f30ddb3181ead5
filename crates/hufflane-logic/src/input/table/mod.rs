//! Tables: cutting them into cells, and deciding their shape and the role of every column.
//!
//! The readers decide nothing themselves. Where the evidence fits two readings, or leaves a column
//! that could change the answer without a role, a shape is refused with the flags that settle it.

mod cells;
pub(crate) mod graph_shape;
pub(crate) mod headings;
pub(crate) mod marks;
mod rows;
mod sample;
mod separator;
pub(crate) mod set_shape;
pub(crate) mod site_shape;
pub(crate) mod weight_shape;

pub(crate) use cells::Table;
pub(crate) use sample::Sample;
pub(crate) use separator::is_remark;
