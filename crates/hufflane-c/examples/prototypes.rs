//! Prints the C declarations of what the library exports. A compiler that reads them after the header
//! refuses any that differ from the header's.

use cbindgen::{Builder, Config, ItemType, Language, Style};

fn main() -> Result<(), cbindgen::Error> {
    let mut config = Config {
        language: Language::C,
        style: Style::Tag,
        usize_is_size_t: true,
        documentation: false,
        ..Config::default()
    };
    config.export.item_types = vec![ItemType::Constants, ItemType::Functions, ItemType::Structs];
    config.export.exclude = ["FILTER_ID", "malloc", "free"].map(String::from).into();
    for name in ["Status", "Dictionary", "Encoder", "Decoder"] {
        config.export.rename.insert(name.into(), format!("hufflane_{}", name.to_lowercase()));
    }
    config.export.rename.insert("Buffers".into(), "hufflane_buffers".into());
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/src/lib.rs");
    Builder::new().with_config(config).with_src(source).generate()?.write(std::io::stdout());
    Ok(())
}
