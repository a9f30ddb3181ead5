//! The native part of the Python package. Its stubs, in `_native.pyi`, have the types.

mod buffer;
mod errors;
mod incremental;
mod oneshot;
mod reader;
mod settings;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::incremental::{Compressor, Decompressor};
    #[pymodule_export]
    use crate::oneshot::{compress, decompress, decompressed_size};
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::settings::SharedTable;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
