//! Which columns of a cover to keep while the rest is solved anew, after Caprara, Fischetti and Toth (1999).
//!
//! By the prices, the gap between a cover and the bound is made of its columns' reduced costs and of the rows that it covers
//! too often. The columns that add least to it are the likeliest to be in an optimal cover.

use fastrand::Rng;

use crate::search::Matrix;

/// With fewer kept the rest is hardly easier than the whole, and with more it seldom has a better cover.
const KEPT_PERCENT: std::ops::Range<usize> = 30..80;
/// Up to this share of a cost is added by chance. That breaks the many near ties, so each try keeps other columns.
const NOISE: f64 = 0.1;

pub(super) fn columns_to_keep(
    matrix: &Matrix,
    prices: &[f64],
    cover: &[u32],
    rng: &mut Rng,
) -> Vec<u32> {
    let mut covers = vec![0_u32; matrix.rows() as usize];
    let rows = cover.iter().flat_map(|&column| &matrix.rows_of[column]);
    rows.for_each(|&row| covers[row as usize] += 1);
    let mut share_of_gap = |column: u32| {
        let (mut paid, mut wasted) = (0.0, 0.0);
        for &row in &matrix.rows_of[column] {
            let (price, covers) = (prices[row as usize], f64::from(covers[row as usize]));
            paid += price;
            wasted += price * (covers - f64::from(matrix.demands.of(row))).max(0.0) / covers;
        }
        let cost = matrix.costs[column as usize] as f64;
        (cost - paid).max(0.0) + wasted + NOISE * cost * rng.f64()
    };
    let mut ranked = Vec::from_iter(cover.iter().map(|&column| (share_of_gap(column), column)));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let kept = cover.len() * rng.usize(KEPT_PERCENT) / 100;
    ranked[..kept].iter().map(|&(_, column)| column).collect()
}
