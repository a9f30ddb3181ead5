//! `--patch-from`: loading the old version.

use std::io::Read;

use anyhow::{Context, Result, ensure};
use hufflane::Reference;

use crate::source::Source;

const TOO_LARGE: &str = "the old version of --patch-from may have at most 1 GiB";

pub fn load(source: &Source) -> Result<Reference> {
    let (most, stated) = (Reference::MAX_LEN as u64, source.metadata.len());
    ensure!(stated <= most, "{TOO_LARGE}, and this has {stated} bytes");
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(stated as usize).ok().context("there is not enough memory")?;
    // A pipe states no length.
    source.reader(true).take(most + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= most, "{TOO_LARGE}, and this has more");
    Ok(Reference::new(bytes))
}
