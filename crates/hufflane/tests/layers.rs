//! The crate's modules use each other one way only.

use std::fs;
use std::path::Path;

/// From the bottom up, each with the names that the crate's root offers for it.
const LAYERS: [(&str, &[&str]); 33] = [
    ("limits", &[]),
    ("bits", &[]),
    ("sort", &[]),
    ("backend", &["Backend"]),
    ("error", &["Corruption", "Error", "ErrorKind"]),
    ("past", &[]),
    ("ring", &[]),
    ("xxh64", &[]),
    ("fields", &[]),
    ("kind", &[]),
    ("shape", &["ByteOrder"]),
    ("arena", &[]),
    ("optimal", &[]),
    ("code", &[]),
    ("kernel", &[]),
    ("scratch", &[]),
    ("table", &["SharedTable"]),
    ("dictionary", &["Dictionary"]),
    ("reference", &["Reference"]),
    ("options", &["DecodeOptions", "EncodeOptions", "Level", "Planes"]),
    ("lz", &[]),
    ("block", &[]),
    ("chain", &[]),
    ("signature", &[]),
    ("header", &[]),
    ("levels", &[]),
    ("frame", &[]),
    ("oneshot", &["Compressor", "Decompressor"]),
    ("source", &[]),
    ("signposts", &[]),
    ("parallel", &[]),
    ("recovery", &["Tail"]),
    ("io", &["HuffmanReader", "HuffmanWriter"]),
];

/// The code of a file or a folder, without comments and tests.
fn code_of(path: &Path) -> String {
    if path.is_dir() {
        let paths = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        return paths
            .filter(|path| !path.with_extension("").ends_with("tests"))
            .map(|path| code_of(&path))
            .collect();
    }
    let text = fs::read_to_string(path.with_extension("rs")).unwrap();
    let lines = text.split("#[cfg(test)]").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn no_module_uses_one_above_it() {
    let mut uses = 0;
    for (number, (module, _)) in LAYERS.iter().enumerate() {
        let code = code_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module));
        for rest in code.split("crate::").skip(1) {
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next(),
                None => rest.split(|letter: char| !letter.is_alphanumeric()).next(),
            };
            for name in names.unwrap().split(',').map(str::trim).filter(|name| !name.is_empty()) {
                let is_it =
                    |(module, names): &(&str, &[&str])| *module == name || names.contains(&name);
                assert!(LAYERS[..=number].iter().any(is_it), "{module} uses {name}");
                uses += 1;
            }
        }
    }
    assert!(uses > 100);
}
