//! How a message names the setting that would settle a doubt.
//!
//! The readers write a setting as `<<name>>` or `<<name value>>`. The library shows that as a call, and
//! a program can have it worded in its own terms.

const NAMES: &str = "header delimiter list_separator column universe format zero_edges no_edge \
                     keep_loops vertex_weights weights source sink";

pub(super) fn as_call(name: &str, value: &str) -> String {
    if value.is_empty() { format!("`{name}`") } else { format!("`{name}({value})`") }
}

/// Whatever else stands between such brackets came from the input, and stays.
pub(super) fn worded(message: &str, word: impl Fn(&str, &str) -> String) -> String {
    let mut pieces = message.split("<<");
    let mut worded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let parts = piece
            .split_once(">>")
            .map(|(inside, rest)| (inside.split_once(' ').unwrap_or((inside, "")), rest));
        match parts.filter(|((name, _), _)| NAMES.split(' ').any(|known| known == *name)) {
            Some(((name, value), rest)) => worded.extend([&word(name, value), rest]),
            None => worded.extend(["<<", piece]),
        }
    }
    worded
}
