//! `--explain`: a file's symbols, their optimal code, and what it all costs.

mod count;
mod forms;
mod layouts;
mod report;
mod tree;

use std::io::{self, BufWriter, Read, Write};

use anyhow::{Result, ensure};
use hufflane::prefix::Code;
use hufflane::{EncodeOptions, HuffmanWriter};
use hufflane_cli::identity::Identity;

use crate::args::Args;
use crate::output::{Destination, Guard};
use crate::source::Source;
use forms::Census;
use report::Explanation;

/// Compresses what passes through it, so that one reading, even of a pipe, gives every figure.
struct Metered<R> {
    source: R,
    codec: HuffmanWriter<Census>,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.codec.write_all(&buffer[..count])?;
        Ok(count)
    }
}

pub fn run(args: &Args, guard: &Guard, options: EncodeOptions) -> Result<()> {
    let source = Source::open_data(args, &args.files[0])?;
    let mut out = BufWriter::new(guard.open(Destination::Stdout, Some(&source))?);
    let picture = args.tree.as_deref().map(|path| {
        let picture = guard.open(Destination::Named(path), Some(&source))?;
        let is_stdout = Destination::Stdout.check_is_not(Identity::of_path(path)).is_err();
        ensure!(
            !picture.is_file() || !is_stdout,
            "the tree would replace the file that the report goes to"
        );
        Ok(picture)
    });
    let picture = picture.transpose()?;

    let mut metered = Metered {
        source: source.reader(args.quiet),
        codec: HuffmanWriter::with_options(Census::new(&options), options),
    };
    let mut counts = count::count(&mut metered, args.symbols)?;
    let Metered { mut codec, source: bar } = metered;
    drop(bar);
    codec.try_finish()?;
    counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    let code = Code::from_counts(counts.iter().cloned());
    let (file_bytes, codec_bytes) = (codec.total_in(), codec.total_out());
    let Census { shares: forms, layouts, .. } = codec.abandon();
    let explanation = Explanation { counts, code, file_bytes, codec_bytes, forms, layouts };

    if let Some(mut picture) = picture {
        picture.write_all(tree::draw(&explanation.code).as_bytes())?;
        picture.commit(args, None)?;
    }
    if args.json {
        report::json(&explanation, &mut out)
    } else {
        report::table(&explanation, &mut out)
    }?;
    Ok(out.flush()?)
}
