//! The list after a table, of where Hufflane is larger or slower than a peer.

use std::fmt;

use crate::peers::YARDSTICK;
use crate::race::{Score, is_ours};
use crate::table::{three, two};

/// Each line is the start of a sentence, and the cases that end it. Ratios are ours over the peer's.
#[derive(Default)]
pub struct Losses(Vec<(String, Vec<String>)>);

impl Losses {
    /// Each of our rows against each peer's.
    pub fn in_field(names: &[&str], scores: &[Score]) -> Self {
        let rows = || names.iter().zip(scores).filter(|(name, _)| **name != YARDSTICK);
        let mut losses = Self::default();
        for (ours, score) in rows().filter(|(name, _)| is_ours(name)) {
            for (peer, &peer_score) in rows().filter(|(name, _)| !is_ours(name)) {
                losses.against(ours, peer, score.over(peer_score));
            }
        }
        losses
    }

    /// For lines that list peers.
    pub fn against(&mut self, ours: &str, peer: &str, ratio: Score) {
        self.size(&format!("{ours} is larger than"), peer, ratio.size);
        self.speed(&format!("{ours} encodes slower than"), peer, ratio.encode);
        self.speed(&format!("{ours} decodes slower than"), peer, ratio.decode);
    }

    /// For lines that list inputs.
    pub fn on_input(&mut self, input: &str, ours: &str, peer: &str, ratio: Score) {
        self.size_on_input(input, ours, peer, ratio.size);
        self.speed(&format!("{ours} encodes slower than {peer} on"), input, ratio.encode);
        self.speed(&format!("{ours} decodes slower than {peer} on"), input, ratio.decode);
    }

    pub fn size_on_input(&mut self, input: &str, ours: &str, peer: &str, ratio: f64) {
        self.size(&format!("{ours} is larger than {peer} on"), input, ratio);
    }

    /// A ratio that the tables would print as 1 is a tie.
    pub fn size(&mut self, start: &str, case: &str, ratio: f64) {
        if ratio > 1.0 && three(ratio) != three(1.0) {
            self.add(start, format!("{case} ({})", three(ratio)));
        }
    }

    pub fn speed(&mut self, start: &str, case: &str, ratio: f64) {
        if ratio < 1.0 && two(ratio) != two(1.0) {
            self.add(start, format!("{case} ({})", two(ratio)));
        }
    }

    fn add(&mut self, start: &str, case: String) {
        match self.0.iter_mut().find(|(known, _)| known == start) {
            Some((_, cases)) => cases.push(case),
            None => self.0.push((start.to_owned(), vec![case])),
        }
    }

    pub fn print(&self) {
        println!("\n{self}");
    }
}

impl fmt::Display for Losses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return write!(f, "Where it loses: nowhere in this table.");
        }
        writeln!(f, "Where it loses, with our size or speed over the other's:")?;
        self.0.iter().try_for_each(|(start, cases)| write!(f, "\n- {start} {}.", cases.join(", ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(field: &[(&str, [f64; 3])]) -> Vec<String> {
        let (names, scores): (Vec<&str>, Vec<Score>) = field
            .iter()
            .map(|&(name, [size, encode, decode])| (name, Score { size, encode, decode }))
            .unzip();
        let text = Losses::in_field(&names, &scores).to_string();
        text.lines().filter_map(|line| line.strip_prefix("- ")).map(str::to_owned).collect()
    }

    #[test]
    fn every_loss_to_every_peer_is_named() {
        let field = [
            ("small", [0.25, 1.0, 8.0]),
            ("Hufflane", [0.5, 2.0, 4.0]),
            ("fast", [0.9, 4.0, 16.0]),
        ];
        assert_eq!(
            listed(&field),
            [
                "Hufflane is larger than small (2.000).",
                "Hufflane decodes slower than small (0.50), fast (0.25).",
                "Hufflane encodes slower than fast (0.50).",
            ]
        );
    }

    #[test]
    fn ties_our_other_rows_and_the_yardstick_are_no_losses() {
        let field = [
            ("Hufflane Fast", [0.5001, 1.999, 4.0]),
            ("Hufflane Best", [0.1, 9.0, 9.0]),
            ("peer", [0.5, 2.0, 4.0]),
            (YARDSTICK, [1.0, 40.0, 40.0]),
        ];
        assert_eq!(listed(&field), [""; 0]);
    }
}
