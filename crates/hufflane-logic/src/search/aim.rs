//! What a search of a matrix makes as small as it can.

use super::matrix::Matrix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The least cost that leaves rows of at most this weight uncovered.
    Cheapest { spare: u64 },
    /// The least uncovered weight for a cost of at most `limit`.
    Widest { limit: u64 },
}

impl Aim {
    pub const WHOLE_COVER: Self = Self::Cheapest { spare: 0 };

    /// The cost of these columns, or the weight that they leave.
    pub fn score(self, matrix: &Matrix, columns: &[u32]) -> u64 {
        match self {
            Self::Cheapest { .. } => matrix.cost_of(columns),
            Self::Widest { .. } => matrix.left_by(columns),
        }
    }

    /// The most weight left and the highest cost with which the score is at most `target`.
    pub fn allowance(self, target: u64) -> (u64, u64) {
        match self {
            Self::Cheapest { spare } => (spare, target),
            Self::Widest { limit } => (target, limit),
        }
    }
}
