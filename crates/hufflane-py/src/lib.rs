//! The native part of the Python package. Its stubs, in `_native.pyi`, have the types.

mod buffer;
mod counts;
mod decoded;
mod errors;
mod hooks;
mod incremental;
mod input;
mod layout;
mod memory;
mod oneshot;
mod packed;
mod reader;
mod reference;
mod settings;
mod solve;
mod source;
mod trained;

#[pyo3::pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::incremental::{
        Compressor, Decompressor, compress_in_pieces, compress_message, end_stream,
    };
    #[pymodule_export]
    use crate::oneshot::{compress, compress_with_header, decompress, decompressed_size};
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::reference::Reference;
    #[pymodule_export]
    use crate::solve::{
        InfeasibleError, point_tree, set_cover, solve_horn, spanning_forest, vertex_cover,
    };
    #[pymodule_export]
    use crate::source::find_tail;
    #[pymodule_export]
    use crate::trained::{Dictionary, SharedTable};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::hooks::module(module.py()).map(drop)
    }
}
