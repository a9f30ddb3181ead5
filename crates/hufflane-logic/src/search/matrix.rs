//! A covering problem seen from both sides: *rows* are to be covered, *columns* are chosen.

use super::demands::Demands;
use super::weights::Weights;
use crate::lists::Lists;

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub costs: Vec<u64>,
    pub rows_of: Lists,
    pub columns_of: Lists,
    /// None is 0.
    pub weights: Weights,
    /// None is 0, or more than the row has columns. A row is *covered* once it has so many.
    pub demands: Demands,
}

/// The greatest that divides them all, or 1 if all are 0.
pub(crate) fn common_divisor(values: impl Iterator<Item = u64>) -> u64 {
    fn of_two(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { of_two(b, a % b) }
    }
    values.fold(0, of_two).max(1)
}

impl Matrix {
    pub fn new(rows: usize, costs: Vec<u64>, rows_of: Lists) -> Self {
        let (weights, demands) = Default::default();
        Self { costs, columns_of: rows_of.transposed(rows), rows_of, weights, demands }
    }

    pub fn rows(&self) -> u32 {
        self.columns_of.len() as u32
    }

    pub fn columns(&self) -> u32 {
        self.costs.len() as u32
    }

    pub fn entries(&self) -> usize {
        self.rows_of.items().len()
    }

    pub fn cost_of(&self, columns: &[u32]) -> u64 {
        columns.iter().map(|&column| self.costs[column as usize]).sum()
    }

    pub fn weight(&self) -> u64 {
        self.weights.total(self.rows())
    }

    /// The weight of the rows that these columns do not cover.
    pub fn left_by(&self, columns: &[u32]) -> u64 {
        let mut covers = vec![0; self.rows() as usize];
        columns
            .iter()
            .flat_map(|&column| &self.rows_of[column])
            .for_each(|&row| covers[row as usize] += 1);
        self.weights
            .sum((0..self.rows()).filter(|&row| covers[row as usize] < self.demands.of(row)))
    }

    /// The edges of a graph as rows, and its vertices as columns.
    pub fn of_edges(neighbours: &Lists, costs: Vec<u64>) -> Self {
        let mut columns_of = Lists::default();
        for (vertex, others) in (0..).zip(neighbours.iter()) {
            let later = others.iter().filter(|&&other| other > vertex);
            later.for_each(|&other| columns_of.push([vertex, other]));
        }
        let rows_of = columns_of.transposed(neighbours.len());
        Self {
            costs,
            rows_of,
            columns_of,
            weights: Weights::default(),
            demands: Demands::default(),
        }
    }

    /// The parts that share no row, each with its columns' numbers here. An empty column is in none.
    /// They are to be covered whole, and so have no weights.
    pub fn into_parts(self) -> Vec<(Vec<u32>, Self)> {
        const UNSEEN: u32 = u32::MAX;
        let mut renumbered = vec![UNSEEN; self.rows() as usize];
        let (mut is_seen, mut parts) = (vec![false; self.costs.len()], Vec::new());
        for root in 0..self.rows() {
            if renumbered[root as usize] != UNSEEN {
                continue;
            }
            renumbered[root as usize] = 0;
            let (mut rows, mut columns, mut next) = (vec![root], Vec::new(), 0);
            while let Some(&row) = rows.get(next) {
                next += 1;
                for &column in &self.columns_of[row] {
                    if !std::mem::replace(&mut is_seen[column as usize], true) {
                        columns.push(column);
                        rows.extend(self.rows_of[column].iter().filter(|&&other| {
                            std::mem::replace(&mut renumbered[other as usize], 0) == UNSEEN
                        }));
                    }
                }
            }
            rows.sort_unstable();
            columns.sort_unstable();
            (0..).zip(&rows).for_each(|(number, &row)| renumbered[row as usize] = number);
            let mut rows_of = Lists::default();
            for &column in &columns {
                rows_of.push(self.rows_of[column].iter().map(|&row| renumbered[row as usize]));
            }
            let costs = columns.iter().map(|&column| self.costs[column as usize]).collect();
            let demands = rows.iter().map(|&row| self.demands.of(row)).collect();
            parts.push((columns, Self { demands, ..Self::new(rows.len(), costs, rows_of) }));
        }
        parts
    }

    /// Only these columns, numbered in this order.
    pub fn restricted_to(&self, columns: &[u32]) -> Self {
        let mut rows_of = Lists::default();
        columns.iter().for_each(|&column| rows_of.push(self.rows_of[column].iter().copied()));
        let costs = columns.iter().map(|&column| self.costs[column as usize]).collect();
        let (weights, demands) = (self.weights.clone(), self.demands.clone());
        Self { weights, demands, ..Self::new(self.rows() as usize, costs, rows_of) }
    }
}
