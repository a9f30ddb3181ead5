//! Undirected graphs, and the files that they come in.

mod edges;
pub(crate) mod read;

pub use read::{
    Content, Format, GraphFile, PointFile, ReadOptions, VertexWeights, Weighted, read,
    read_vertex_weights, read_with,
};

pub use edges::{Graph, MAX_COMPLEMENT_VERTICES, MAX_SIZE};
