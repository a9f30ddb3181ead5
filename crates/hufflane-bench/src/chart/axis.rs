//! Axes that fit their figures, with round ticks.

/// The space at each end, as a share of the figures' span.
const PADDING: f64 = 0.1;
const MOST_TICKS: usize = 10;

pub struct Axis {
    is_logarithmic: bool,
    /// The ends, as powers of ten if the axis is logarithmic.
    low: f64,
    high: f64,
}

impl Axis {
    pub fn linear(figures: &[f64]) -> Self {
        Self::around(figures.iter().copied(), 0.01, false)
    }

    pub fn logarithmic(figures: &[f64]) -> Self {
        Self::around(figures.iter().map(|figure| figure.log10()), 2.5, true)
    }

    /// `least_span` bounds the padding from below, so that equal figures get an axis too.
    fn around(
        places: impl Iterator<Item = f64> + Clone,
        least_span: f64,
        is_logarithmic: bool,
    ) -> Self {
        let low = places.clone().fold(f64::INFINITY, f64::min);
        let high = places.fold(f64::NEG_INFINITY, f64::max);
        let padding = PADDING * (high - low).max(least_span);
        Self { is_logarithmic, low: low - padding, high: high + padding }
    }

    /// How far along the axis `figure` is, from 0 to 1.
    pub fn share(&self, figure: f64) -> f64 {
        let place = if self.is_logarithmic { figure.log10() } else { figure };
        (place - self.low) / (self.high - self.low)
    }

    /// The finest series of round figures that is not crowded.
    pub fn ticks(&self) -> Vec<f64> {
        let series: Vec<Vec<f64>> = if self.is_logarithmic {
            let decades = self.low.floor() as i32..=self.high.ceil() as i32;
            let of = |digits: &[i32]| -> Vec<f64> {
                let powers = decades.clone();
                powers
                    .flat_map(|power| digits.iter().map(move |&digit| round(digit, power)))
                    .collect()
            };
            vec![of(&[1, 2, 5]), of(&[1, 3]), of(&[1])]
        } else {
            let power = (self.high - self.low).log10().floor() as i32 - 1;
            let of = |step: i32| -> Vec<f64> {
                let count = |end: f64| (end / round(step, power)) as i32;
                (count(self.low).max(0)..=count(self.high))
                    .map(|at| round(at * step, power))
                    .collect()
            };
            [1, 2, 5, 10, 20].map(of).into()
        };
        let mut ticks = Vec::new();
        for figures in series {
            ticks = figures;
            ticks.retain(|&figure| (0.0..=1.0).contains(&self.share(figure)));
            if ticks.len() <= MOST_TICKS {
                break;
            }
        }
        ticks
    }
}

/// `digits` times ten to the `power`. Dividing gives the float that prints as just those digits.
fn round(digits: i32, power: i32) -> f64 {
    let scale = 10_f64.powi(power.abs());
    if power < 0 { f64::from(digits) / scale } else { f64::from(digits) * scale }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_few() {
        assert_eq!(
            Axis::linear(&[0.25, 0.68]).ticks(),
            [0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7]
        );
        assert_eq!(Axis::logarithmic(&[0.3, 9.0]).ticks(), [0.2, 0.5, 1.0, 2.0, 5.0, 10.0]);
        assert_eq!(Axis::logarithmic(&[0.002, 9.0]).ticks().len(), 9);
    }

    #[test]
    fn equal_figures_stand_in_the_middle() {
        for axis in [Axis::linear(&[1.0, 1.0]), Axis::logarithmic(&[1.0, 1.0])] {
            assert!((axis.share(1.0) - 0.5).abs() < 1e-9 && axis.ticks().contains(&1.0));
        }
    }
}
