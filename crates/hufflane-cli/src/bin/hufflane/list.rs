//! `-l`: the sizes of compressed files.

use std::io::{self, Write};

use crate::args::Args;
use crate::output::Target;

/// The compressed and the original size of some data.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub encoded: u64,
    pub decoded: u64,
}

impl Sizes {
    /// The compressed size as a share of the original, whichever way the work went.
    pub fn share(self) -> String {
        match self.decoded {
            0 => "-".to_owned(),
            whole => format!("{:.1}%", 100.0 * self.encoded as f64 / whole as f64),
        }
    }
}

#[derive(Default)]
pub struct Listing {
    rows: usize,
    total: Sizes,
}

impl Listing {
    pub fn add(
        &mut self,
        args: &Args,
        out: &mut Target,
        name: &str,
        sizes: Sizes,
    ) -> io::Result<()> {
        if self.rows == 0 && !args.quiet {
            row(out, ["compressed", "original", "share", "name"])?;
        }
        self.rows += 1;
        self.total.encoded = self.total.encoded.saturating_add(sizes.encoded);
        self.total.decoded = self.total.decoded.saturating_add(sizes.decoded);
        sizes_row(out, name, sizes)
    }

    pub fn has_total(&self, args: &Args) -> bool {
        self.rows > 1 && !args.quiet
    }

    pub fn add_total(&self, out: &mut Target) -> io::Result<()> {
        sizes_row(out, "(totals)", self.total)
    }
}

fn sizes_row(out: &mut Target, name: &str, sizes: Sizes) -> io::Result<()> {
    row(out, [&sizes.encoded.to_string(), &sizes.decoded.to_string(), &sizes.share(), name])
}

fn row(out: &mut Target, [encoded, decoded, share, name]: [&str; 4]) -> io::Result<()> {
    out.write_all(format!("{encoded:>14} {decoded:>14} {share:>7}  {name}\n").as_bytes())
}
