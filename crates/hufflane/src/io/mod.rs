//! The adapters for `std::io`.

mod append;
mod compressing_reader;
mod decompressing_writer;
mod messages;
mod outlet;
mod reader;
mod seek;
mod writer;

pub use compressing_reader::CompressingReader;
pub use decompressing_writer::DecompressingWriter;
pub use reader::HuffmanReader;
pub use seek::Bookmark;
pub use writer::HuffmanWriter;
