//! Writes the golden streams that are not there yet. Those that are there never change.
//!
//!     cargo run --example add_golden

mod chain_parts;
mod chains;
mod columns;
mod layouts;
mod logs;
mod parts;
mod styles;
mod trees;
mod version_1;
mod version_2;
mod version_3;
mod version_4;
mod window_parts;
mod windows;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use hufflane::{Dictionary, SharedTable};
use hufflane_tests::{lines, samples, text_table};

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("golden");
    let add = |name: String, bytes: &[u8]| -> std::io::Result<bool> {
        let is_new = !folder.join(&name).exists();
        if is_new {
            println!("{name}");
            fs::write(folder.join(name), bytes)?;
        }
        Ok(is_new)
    };
    add("text.table".into(), &text_table().to_bytes())?;
    let table = SharedTable::from_bytes(&fs::read(folder.join("text.table"))?)?;
    add(
        "log.dictionary".into(),
        &Dictionary::train(lines(&samples::log(50_000, 99)), 2048).to_bytes(),
    )?;
    let dictionary = Dictionary::from_bytes(&fs::read(folder.join("log.dictionary"))?)?;
    let by_hand = version_1::made_by_hand()
        .into_iter()
        .chain(version_2::made_by_hand())
        .chain(version_3::made_by_hand())
        .chain(layouts::valid())
        .chain(columns::valid())
        .map(|(name, stream, data)| (name.to_owned(), stream, data));
    let mut listing = File::options().create(true).append(true).open(folder.join("valid.tsv"))?;
    for (name, stream, data) in version_1::written_by_the_encoder(&table)
        .into_iter()
        .chain(version_2::written_by_the_encoder())
        .chain(by_hand)
        .chain(chains::valid(&dictionary))
        .chain(windows::written_by_the_encoder(&dictionary))
        .chain(version_4::made_by_hand(&dictionary))
        .chain(styles::valid())
        .chain(trees::valid())
        .chain(logs::written_by_the_encoder())
    {
        if add(format!("valid/{name}.hfl"), &stream)? {
            writeln!(listing, "{name}.hfl\t{}\t{:08x}", data.len(), crc32fast::hash(&data))?;
        }
    }
    version_1::invalid()
        .into_iter()
        .chain(version_2::invalid())
        .chain(version_3::invalid())
        .chain(layouts::invalid())
        .chain(columns::invalid())
        .chain(chains::invalid(&dictionary))
        .chain(version_4::invalid(&dictionary))
        .chain(styles::invalid())
        .chain(trees::invalid())
        .try_for_each(|(name, stream)| add(format!("invalid/{name}.hfl"), &stream).map(drop))
}
