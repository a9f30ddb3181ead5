//! The worst file in each figure, which a mean hides.

use crate::race::Score;
use crate::table::{three, two};

/// The largest size and the lowest speeds among some named ratios, as three cells of a row.
pub fn cells<'a>(ratios: impl Iterator<Item = (&'a str, Score)> + Clone) -> [String; 3] {
    let worst = |badness: fn(Score) -> f64, shown: fn(Score) -> String| -> String {
        let worst = ratios.clone().max_by(|a, b| badness(a.1).total_cmp(&badness(b.1)));
        worst.map_or(String::new(), |(file, ratio)| format!("{} ({file})", shown(ratio)))
    };
    [
        worst(|ratio| ratio.size, |ratio| three(ratio.size)),
        worst(|ratio| -ratio.encode, |ratio| two(ratio.encode)),
        worst(|ratio| -ratio.decode, |ratio| two(ratio.decode)),
    ]
}

/// Says where each of the entries `ours` does worst against the entry `peer`.
pub fn print(
    files: &[&str],
    names: &[&str],
    by_file: &[Vec<Score>],
    ours: impl IntoIterator<Item = usize>,
    peer: usize,
) {
    println!("\nThe worst files, over {}:\n", names[peer]);
    for ours in ours {
        let ratios = by_file.iter().map(|scores| scores[ours].over(scores[peer]));
        let [size, encode, decode] = cells(files.iter().copied().zip(ratios));
        println!("- {}: size {size}, encode {encode}, decode {decode}.", names[ours]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_figure_names_its_own_worst_file() {
        let score = |size, encode, decode| Score { size, encode, decode };
        let ratios =
            [("a", score(2.0, 3.0, 3.0)), ("b", score(1.0, 0.5, 2.0)), ("c", score(0.5, 1.0, 0.1))];
        assert_eq!(cells(ratios.into_iter()), ["2.000 (a)", "0.50 (b)", "0.10 (c)"]);
    }
}
