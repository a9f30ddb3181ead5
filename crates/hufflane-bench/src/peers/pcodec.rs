//! pcodec at its default level, told the type of the elements.
//!
//! It needs compiler flags that Hufflane must not get, so it runs in the program in `pcodec/`.

use std::process::Command;

use super::worker::Worker;
use crate::element::Element;
use crate::pieces::Cut;
use crate::process;
use crate::race::Entry;

const BUILD: &str = "cd crates/hufflane-bench/pcodec && cargo build --release";

/// pcodec allocates in every call. With these, glibc keeps what it frees mapped, as the buffers of
/// the other codecs are.
const KEEP_FREED_MEMORY: [(&str, &str); 2] =
    [("MALLOC_TRIM_THRESHOLD_", "2000000000"), ("MALLOC_MMAP_THRESHOLD_", "33554432")];

pub fn pcodec(element: Element, cut: Cut) -> Entry {
    let command = move |input: &[u8]| {
        let mut command = Command::new(process::beside_us("hufflane-bench-pcodec", BUILD)?);
        command
            .args([format!("{element:?}"), cut.pieces(input)[0].len().to_string()])
            .envs(KEEP_FREED_MEMORY);
        Ok(command)
    };
    Entry::new("pcodec", Worker::new(command))
}
