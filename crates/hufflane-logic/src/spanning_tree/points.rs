//! Prim's algorithm on the complete graph of some points, which is never stored.

use std::fmt;

use super::Weight;
use crate::graph::MAX_SIZE;

/// The mean radius.
const EARTH_KM: f64 = 6371.0088;
/// TSPLIB defines its distances with these.
const TSPLIB_EARTH_KM: f64 = 6378.388;
#[expect(clippy::approx_constant)]
const TSPLIB_PI: f64 = 3.141592;
/// So that a sum of squares stays finite.
const LARGEST_COORDINATE: f64 = 1e150;

/// How far apart two points are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// By a straight line.
    Euclidean,
    /// The same, rounded to a whole number, as TSPLIB's EUC_2D is.
    Rounded,
    /// In kilometres along a great circle, from latitude and longitude in degrees.
    Earth,
    /// A straight line, rounded up, as TSPLIB's CEIL_2D is.
    RoundedUp,
    /// A straight line over the root of 10, rounded up, as TSPLIB's ATT is.
    PseudoEuclidean,
    /// TSPLIB's GEO: whole kilometres on the earth, from degrees that have minutes after their point.
    Geographical,
}

/// Points in up to three dimensions.
///
/// ```
/// use hufflane_logic::spanning_tree::{Metric, Points};
///
/// let mut points = Points::new(Metric::Euclidean);
/// for place in [[0.0, 0.0, 0.0], [6.0, 8.0, 0.0], [3.0, 4.0, 0.0]] {
///     points.push(place)?;
/// }
/// assert_eq!(points.minimum_tree(|_| {}).weight, 10.0);
/// # Ok::<(), hufflane_logic::spanning_tree::InvalidPoint>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    metric: Metric,
    /// In space, where every metric rises with the length of the straight line.
    pub(super) places: Vec<[f64; 3]>,
}

/// A lightest, or heaviest, tree through all points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointTree {
    /// The ends of each edge, as indices of points.
    pub edges: Vec<[u32; 2]>,
    /// Their total length.
    pub weight: f64,
}

/// A point is out of range, or one too many.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidPoint(&'static str);

impl fmt::Display for InvalidPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for InvalidPoint {}

#[inline]
pub(super) fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

fn on_sphere(latitude_and_longitude: [f64; 2]) -> [f64; 3] {
    let [(up, out), (east, ahead)] = latitude_and_longitude.map(f64::sin_cos);
    [out * ahead, out * east, up]
}

/// A point that is not yet in the tree.
#[derive(Clone, Copy)]
struct Outside {
    place: [f64; 3],
    /// The squared distance to `nearest`, which is in the tree; negated for a maximum tree.
    gap: f64,
    nearest: u32,
    index: u32,
}

impl Points {
    /// With no point yet.
    pub fn new(metric: Metric) -> Self {
        Self { metric, places: Vec::new() }
    }

    /// Adds x, y and z, or for [`Metric::Earth`] latitude, longitude and 0. Returns the index.
    ///
    /// # Errors
    /// If a coordinate is not a number within ±10^150, a latitude within ±90 or a longitude within ±360.
    pub fn push(&mut self, mut place: [f64; 3]) -> Result<u32, InvalidPoint> {
        if !place.iter().all(|coordinate| coordinate.abs() <= LARGEST_COORDINATE) {
            return Err(InvalidPoint("a coordinate is over the limit of 1e150"));
        }
        if self.len() >= MAX_SIZE as usize {
            return Err(InvalidPoint("the points are over the limit of 2^31 - 1"));
        }
        if self.metric == Metric::Earth {
            if place[0].abs() > 90.0 || place[1].abs() > 360.0 {
                return Err(InvalidPoint("a latitude is at most 90 degrees, and a longitude 360"));
            }
            place = on_sphere([0, 1].map(|axis| place[axis].to_radians()));
        } else if self.metric == Metric::Geographical {
            let degrees = |value: f64| value.trunc() + 5.0 * value.fract() / 3.0;
            place = on_sphere([0, 1].map(|axis| TSPLIB_PI * degrees(place[axis]) / 180.0));
        }
        self.places.push(place);
        Ok(self.len() as u32 - 1)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// The distance between two points.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn distance(&self, a: u32, b: u32) -> f64 {
        self.measure(squared_distance(self.places[a as usize], self.places[b as usize]))
    }

    /// From the square of the straight line.
    fn measure(&self, square: f64) -> f64 {
        let angle = || 2.0 * (square.sqrt() / 2.0).min(1.0).asin();
        match self.metric {
            Metric::Euclidean => square.sqrt(),
            Metric::Rounded => square.sqrt().round(),
            Metric::RoundedUp => square.sqrt().ceil(),
            Metric::PseudoEuclidean => (square / 10.0).sqrt().ceil(),
            Metric::Earth => EARTH_KM * angle(),
            Metric::Geographical => (TSPLIB_EARTH_KM * angle() + 1.0).floor(),
        }
    }

    /// Calls `visit` on each two points that are at most `reach` apart, until it returns false.
    pub(crate) fn for_pairs_within(&self, reach: f64, mut visit: impl FnMut(u32, u32) -> bool) {
        /// So that rounding does not put (0.3, 0.4) further than 0.5 from the origin.
        const LEEWAY: f64 = 1.0 + 1e-12;
        // Floats sort as their bits do, so this finds the largest square that is in reach.
        let (mut low, mut high) = (0, f64::INFINITY.to_bits());
        while low < high {
            let middle = low.midpoint(high);
            if self.measure(f64::from_bits(middle)) <= reach * LEEWAY {
                low = middle + 1
            } else {
                high = middle
            }
        }
        let beyond = f64::from_bits(low);
        let mut sorted = Vec::from_iter(self.places.iter().copied().zip(0..));
        sorted.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        for (at, &(place, a)) in sorted.iter().enumerate() {
            let near = sorted[at + 1..]
                .iter()
                .take_while(|other| (other.0[0] - place[0]).powi(2) < beyond);
            if !near
                .filter(|other| squared_distance(place, other.0) < beyond)
                .all(|other| visit(a, other.1))
            {
                return;
            }
        }
    }

    /// Finds a minimum spanning tree in O(n²) time and O(n) memory. `on_progress` is told the share
    /// of the work that is done, from 0 to 1.
    pub fn minimum_tree(&self, on_progress: impl FnMut(f64)) -> PointTree {
        self.span(squared_distance, on_progress)
    }

    /// Finds a maximum spanning tree, as [`Self::minimum_tree`] finds a minimum one.
    pub fn maximum_tree(&self, on_progress: impl FnMut(f64)) -> PointTree {
        self.span(|a, b| -squared_distance(a, b), on_progress)
    }

    fn span(
        &self,
        gap: impl Fn([f64; 3], [f64; 3]) -> f64,
        mut on_progress: impl FnMut(f64),
    ) -> PointTree {
        let outside = |(&place, index)| Outside { place, gap: f64::INFINITY, nearest: 0, index };
        let mut rest: Vec<Outside> = self.places.iter().zip(0..).map(outside).collect();
        let (mut edges, mut next) = (Vec::with_capacity(rest.len()), 0);
        while !rest.is_empty() {
            let joined = rest.swap_remove(next);
            if joined.gap.is_finite() {
                edges.push([joined.nearest, joined.index]);
            }
            let mut least = f64::INFINITY;
            for (at, point) in rest.iter_mut().enumerate() {
                let gap = gap(point.place, joined.place);
                if gap < point.gap {
                    (point.gap, point.nearest) = (gap, joined.index);
                }
                if point.gap < least {
                    (least, next) = (point.gap, rarely(at));
                }
            }
            if rest.len().is_multiple_of(256) {
                on_progress(1.0 - (rest.len() as f64 / self.len() as f64).powi(2));
            }
        }
        let weight = f64::sum(edges.iter().map(|&[a, b]| self.distance(a, b)));
        PointTree { edges, weight }
    }
}

/// Keeps a branch that is seldom taken a branch: as a conditional move, each turn of the loop would
/// wait for the one before.
#[cold]
#[inline(never)]
fn rarely(value: usize) -> usize {
    std::hint::black_box(value)
}
