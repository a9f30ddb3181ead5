//! The places that are within reach of each site.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::space::Points;
use crate::lists::Lists;

impl Points {
    /// The largest square of a straight line that is at most `reach` by the metric, if there is any.
    fn square_within(&self, reach: f64) -> Option<f64> {
        /// So that rounding does not put (0.3, 0.4) further than 0.5 from the origin.
        const LEEWAY: f64 = 1.0 + 1e-12;
        // Floats sort as their bits do.
        let (mut low, mut high) = (0, f64::INFINITY.to_bits());
        while low < high {
            let middle = low.midpoint(high);
            if self.measure(f64::from_bits(middle)) <= reach * LEEWAY {
                low = middle + 1
            } else {
                high = middle
            }
        }
        low.checked_sub(1).map(f64::from_bits)
    }

    /// For each of these sites, the `places` that are at most `reach` from it, in rising order. `None` if that makes
    /// more than `most` pairs.
    pub(crate) fn reaching(&self, places: &Self, reach: f64, most: usize) -> Option<Lists> {
        let is_flat = self.places.iter().chain(&places.places).all(|place| place[2] == 0.0);
        let square = self.square_within(reach).unwrap_or(-1.0);
        // The tree would split a third axis too, though nothing differs along it.
        let sites_of = if is_flat {
            self.near::<2>(places, square, most)
        } else {
            self.near::<3>(places, square, most)
        }?;
        Some(sites_of.transposed(self.len()))
    }

    /// For each of the `places`, the sites within this `square` in any order.
    fn near<const AXES: usize>(&self, places: &Self, square: f64, most: usize) -> Option<Lists> {
        let cut = |place: &[f64; 3]| -> [f64; AXES] { std::array::from_fn(|axis| place[axis]) };
        let sites =
            self.places.iter().zip(0..).map(|(site, index)| GeomWithData::new(cut(site), index));
        let (tree, mut sites_of) = (RTree::bulk_load(sites.collect()), Lists::default());
        for place in &places.places {
            sites_of.push(tree.locate_within_distance(cut(place), square).map(|site| site.data));
            if sites_of.items().len() > most {
                return None;
            }
        }
        Some(sites_of)
    }
}
