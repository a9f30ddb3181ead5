//! Results as Markdown tables.

use crate::race::Score;

/// Prints a row of cells, each a format string.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { println!("| {} |", [$($cell.to_string()),+].join(" | ")) };
}
pub(crate) use row;

/// Starts a table. The columns are separated by `|`.
pub fn heading(title: &str, columns: &str) {
    let rule = "| --- ".repeat(columns.split('|').count());
    println!("\n{title}\n\n| {columns} |\n{rule}|");
}

pub fn two(value: f64) -> String {
    format!("{value:.2}")
}

pub fn three(value: f64) -> String {
    format!("{value:.3}")
}

/// Three cells of a row.
pub fn ratios(score: Score) -> String {
    [three(score.size), two(score.encode), two(score.decode)].join(" | ")
}
