//! Writes wasm-bindgen's module, JavaScript and types for a compiled `MODULE`, as `native*` in `FOLDER`.
//!
//! With `HUFFLANE_KEEP_NAMES` set, the functions keep their names for a profiler.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        bail!("usage: bind MODULE FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .out_name("native")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(std::env::var_os("HUFFLANE_KEEP_NAMES").is_none())
        .remove_producers_section(true)
        .generate(folder)
}
