//! A covering problem seen from both sides: *rows* are to be covered, *columns* are chosen.

use crate::lists::Lists;

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub costs: Vec<u64>,
    pub rows_of: Lists,
    pub columns_of: Lists,
}

impl Matrix {
    pub fn new(rows: usize, costs: Vec<u64>, rows_of: Lists) -> Self {
        Self { costs, columns_of: rows_of.transposed(rows), rows_of }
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

    /// Only these columns, numbered in this order.
    pub fn restricted_to(&self, columns: &[u32]) -> Self {
        let mut rows_of = Lists::default();
        columns.iter().for_each(|&column| rows_of.push(self.rows_of[column].iter().copied()));
        Self::new(
            self.rows() as usize,
            columns.iter().map(|&column| self.costs[column as usize]).collect(),
            rows_of,
        )
    }
}
