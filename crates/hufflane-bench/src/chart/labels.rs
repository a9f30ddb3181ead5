//! Places each point's label where it covers no point and no other label.
//!
//! Every free place in the panel is tried. The best is near its point, not near another, and has a
//! leader line that crosses nothing.

pub const FONT_SIZE: f64 = 11.0;
pub const POINT_RADIUS: f64 = 4.0;
/// Labels are set in a monospaced font, so that their width is known: 0.6 em a letter, or just over.
const LETTER_WIDTH: f64 = 0.61 * FONT_SIZE;
const LINE_HEIGHT: f64 = FONT_SIZE + 3.0;
const PADDING: f64 = 2.0;
/// The distance between the places that are tried.
const STEP: usize = 3;
/// A label this close to a point could be taken for its name.
const NEARBY: f64 = 16.0;
/// What a crossing costs, as a length of leader line.
const CROSSING_COST: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    fn distance(self, other: Point) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    fn dot(self) -> Area {
        let (side, reach) = (2.0 * (POINT_RADIUS + PADDING), POINT_RADIUS + PADDING);
        Area { left: self.x - reach, top: self.y - reach, width: side, height: side }
    }
}

#[derive(Clone, Copy)]
pub struct Area {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Area {
    pub fn baseline_start(self) -> Point {
        Point { x: self.left + PADDING, y: self.top + FONT_SIZE }
    }

    pub fn nearest_to(self, point: Point) -> Point {
        Point {
            x: point.x.clamp(self.left, self.left + self.width),
            y: point.y.clamp(self.top, self.top + self.height),
        }
    }

    fn distance(self, point: Point) -> f64 {
        self.nearest_to(point).distance(point)
    }

    fn overlaps(self, other: Area) -> bool {
        self.left < other.left + other.width
            && other.left < self.left + self.width
            && self.top < other.top + other.height
            && other.top < self.top + self.height
    }

    fn is_crossed_by(self, [from, to]: [Point; 2]) -> bool {
        // For each axis, the part of the line that lies between the area's sides, from 0 to 1.
        let between = |from: f64, to: f64, low: f64, length: f64| -> (f64, f64) {
            let (a, b) = ((low - from) / (to - from), (low + length - from) / (to - from));
            (a.min(b), a.max(b))
        };
        let across = between(from.x, to.x, self.left, self.width);
        let down = between(from.y, to.y, self.top, self.height);
        across.0.max(down.0).max(0.0) < across.1.min(down.1).min(1.0)
    }
}

/// The labels in the order of their points, or `None` if the panel has no room for one.
pub fn place(named: &[(&str, Point)], panel: Point) -> Option<Vec<Area>> {
    let points: Vec<Point> = named.iter().map(|&(_, point)| point).collect();
    let mut labels: Vec<Option<Area>> = vec![None; named.len()];
    // Later passes let the first labels make way for what the last ones needed.
    for _ in 0..3 {
        for (index, (name, _)) in named.iter().enumerate() {
            labels[index] = None;
            let width = LETTER_WIDTH * name.chars().count() as f64 + 2.0 * PADDING;
            let free = places(width, panel).filter(|&area| {
                let taken = points.iter().map(|point| point.dot());
                !taken.chain(labels.iter().flatten().copied()).any(|other| area.overlaps(other))
            });
            let costed = free.map(|area| (cost(area, index, &points, &labels), area));
            labels[index] = Some(costed.min_by(|a, b| a.0.total_cmp(&b.0))?.1);
        }
    }
    labels.into_iter().collect()
}

fn places(width: f64, panel: Point) -> impl Iterator<Item = Area> {
    let steps = |room: f64| (0..=room.floor() as i32).step_by(STEP).map(f64::from);
    steps(panel.y - LINE_HEIGHT).flat_map(move |top| {
        steps(panel.x - width).map(move |left| Area { left, top, width, height: LINE_HEIGHT })
    })
}

/// Of `area` as the label of `points[own]`.
fn cost(area: Area, own: usize, points: &[Point], labels: &[Option<Area>]) -> f64 {
    let point = points[own];
    let leader = [point, area.nearest_to(point)];
    // A label reads best level with its point.
    let mut cost = area.distance(point) + (area.top + area.height / 2.0 - point.y).abs() / 2.0;
    for (index, (&other, label)) in points.iter().zip(labels).enumerate() {
        if index == own {
            continue;
        }
        cost += 2.0 * (NEARBY - area.distance(other)).max(0.0);
        let crossings = [
            other.dot().is_crossed_by(leader),
            label.is_some_and(|label| label.is_crossed_by(leader)),
            label.is_some_and(|label| area.is_crossed_by([other, label.nearest_to(other)])),
        ];
        cost += CROSSING_COST * crossings.iter().filter(|&&crosses| crosses).count() as f64;
    }
    cost
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::PANEL;

    /// Twelve points are more than any race has, and no name is longer.
    const COUNT: usize = 12;
    const NAME: &str = "Hufflane Balanced portable";

    fn check(points: impl Iterator<Item = Point>) {
        let named = Vec::from_iter(points.take(COUNT).map(|point| (NAME, point)));
        let labels = place(&named, PANEL).unwrap();
        assert_eq!(labels.len(), COUNT);
        for (index, label) in labels.iter().enumerate() {
            assert!(label.left >= 0.0 && label.left + label.width <= PANEL.x);
            assert!(label.top >= 0.0 && label.top + label.height <= PANEL.y);
            assert!(named.iter().all(|&(_, point)| label.distance(point) >= POINT_RADIUS));
            for other in &labels[..index] {
                let is_beside = (label.left - other.left).abs() >= label.width;
                assert!(is_beside || (label.top - other.top).abs() >= label.height);
            }
        }
    }

    #[test]
    fn labels_stay_clear_of_scattered_and_clustered_points() {
        let mut rng = fastrand::Rng::with_seed(1);
        for spread in [1.0, 0.3, 0.05, 0.0].repeat(5) {
            let corner = [rng.f64(), rng.f64()].map(|share| share * (1.0 - spread));
            check(std::iter::repeat_with(|| Point {
                x: PANEL.x * (corner[0] + spread * rng.f64()),
                y: PANEL.y * (corner[1] + spread * rng.f64()),
            }));
        }
    }

    #[test]
    fn labels_stay_clear_of_points_in_a_row_a_column_or_a_corner() {
        let shares = || (0..COUNT).map(|index| index as f64 / (COUNT - 1) as f64);
        check(shares().map(|share| Point { x: PANEL.x * share, y: PANEL.y / 2.0 }));
        check(shares().map(|share| Point { x: PANEL.x / 2.0, y: PANEL.y * share }));
        check(shares().map(|_| PANEL));
    }

    #[test]
    fn a_lone_label_stands_beside_its_point() {
        let point = Point { x: 100.0, y: 100.0 };
        assert!(place(&[(NAME, point)], PANEL).unwrap()[0].distance(point) < 10.0);
    }

    #[test]
    fn a_panel_without_room_is_refused() {
        assert!(place(&[(NAME, Point { x: 5.0, y: 5.0 })], Point { x: 50.0, y: 50.0 }).is_none());
    }
}
