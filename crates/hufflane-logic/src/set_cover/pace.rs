//! How much work a proof gets in each turn.
//!
//! One node of a large matrix can take the work of many turns. While the heuristic still finds better
//! covers, the proof pays that back by sitting turns out. Once the heuristic stalls, it need not.

#[derive(Default)]
pub(super) struct Pace {
    turn: u64,
    score: Option<u64>,
    turn_of_last_gain: u64,
    debt: u64,
}

impl Pace {
    /// What is left of `work` in a turn that starts with this best score.
    pub fn grant(&mut self, score: u64, work: u64) -> u64 {
        self.turn += 1;
        if self.score.replace(score) != Some(score) {
            self.turn_of_last_gain = self.turn;
        } else if self.turn > 2 * self.turn_of_last_gain {
            self.debt = 0;
        }
        let repaid = self.debt.min(work);
        self.debt -= repaid;
        work - repaid
    }

    pub fn charge(&mut self, excess: u64) {
        self.debt += excess;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grants_after_an_excess(scores: [u64; 5]) -> [u64; 5] {
        let mut pace = Pace::default();
        assert_eq!(pace.grant(100, 10), 10);
        pace.charge(35);
        scores.map(|score| pace.grant(score, 10))
    }

    #[test]
    fn an_excess_is_paid_back_while_the_covers_improve() {
        assert_eq!(grants_after_an_excess([99, 99, 99, 98, 98]), [0, 0, 0, 5, 10]);
    }

    #[test]
    fn an_excess_is_forgiven_once_they_stall() {
        assert_eq!(grants_after_an_excess([100; 5]), [0, 10, 10, 10, 10]);
    }
}
