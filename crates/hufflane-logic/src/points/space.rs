//! Points, and the ways to measure their distances.

use std::fmt;

/// As in a graph.
const MAX_POINTS: usize = i32::MAX as usize;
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
    pub(crate) metric: Metric,
    /// In space, where every metric rises with the length of the straight line.
    pub(crate) places: Vec<[f64; 3]>,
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
pub(crate) fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

fn on_sphere(latitude_and_longitude: [f64; 2]) -> [f64; 3] {
    let [(up, out), (east, ahead)] = latitude_and_longitude.map(f64::sin_cos);
    [out * ahead, out * east, up]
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
        if self.len() >= MAX_POINTS {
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
    pub(super) fn measure(&self, square: f64) -> f64 {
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
}
