//! The solvers through their public API.

mod doubtful_files;
mod graph_files;
mod graphs;
mod horn;
mod horn_files;
mod points;
mod set_cover;
mod set_files;
mod siting;
mod taint;
mod times;
mod variants;

use hufflane_logic::input::Input;

fn input(text: &(impl AsRef<[u8]> + ?Sized)) -> Input<'_> {
    Input::new(text.as_ref()).unwrap()
}

fn warnings(input: &Input) -> String {
    input.warnings().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

/// The same text as editors and systems save it.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        text.into(),
        marked.clone().into(),
        utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        format!("{windows}\x1A").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n").into(),
        format!("{text}\n\n").into(),
        text.strip_suffix('\n').unwrap().into(),
        hufflane::compress(marked.as_bytes()),
    ]
}
