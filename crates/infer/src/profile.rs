//! Profile likelihoods, which hold one quantity and maximise over the others, and the confidence
//! intervals that follow.

use crate::bootstrap::Replicates;
pub use crate::procedure::CUT;
use crate::{Fitted, Procedure};
use serde::{Deserialize, Serialize};
use solowell_estimate::{Held, Maximum, Restriction};
use solowell_model::{AnyParameter, Model, Parameter, Sides, Theta};
use solowell_numerics::stats::{linspace, sorted};
use solowell_numerics::tasks::map_tasks;

/// The grid of the profile in γ/γ_c.
const RATIOS: [f64; 30] = [
    0.01, 0.05, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0, 1.125, 1.25, 1.375, 1.5, 1.75,
    2.0, 2.25, 2.5, 2.75, 3.0, 4.0, 5.0, 6.5, 8.0, 10.0, 13.0, 16.0, 24.0, 40.0, 100.0,
];
/// The number of grid points in the profile of a parameter.
const GRID: usize = 13;
/// A range is gridded in its logarithm if its ends differ by more than this factor.
const WIDE_RANGE: f64 = 500.0;
const BISECTIONS: usize = 10;

/// One point of a profile in γ/γ_c.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ProfilePoint {
    /// The value at which γ/γ_c is held.
    pub ratio: f64,
    /// The best log-likelihood or J at that ratio. It is `None` if the bounds exclude the ratio.
    pub value: Option<f64>,
    /// Whether the maximum is degenerate; see [`Maximum::degenerate`].
    pub degenerate: bool,
}

impl From<&Held> for ProfilePoint {
    fn from(held: &Held) -> Self {
        Self {
            ratio: held.ratio,
            value: held.objective.map(|objective| objective.total),
            degenerate: false,
        }
    }
}

/// An estimate and its 95% interval. `None` stands for a dwell time too long to measure.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Estimate {
    /// The value at the likelihood's maximum.
    pub value: Option<f64>,
    /// The interval's lower end.
    pub low: Option<f64>,
    /// The interval's upper end.
    pub high: Option<f64>,
    /// Whether the data set no lower limit, so that `low` is only where the bounds end.
    #[serde(default)]
    pub open_below: bool,
    /// Whether the data set no upper limit, so that `high` is only where the bounds end.
    #[serde(default)]
    pub open_above: bool,
}

/// The profile-likelihood interval of each quantity.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Intervals {
    /// The interval of each free parameter.
    pub parameters: Vec<(AnyParameter, Estimate)>,
    /// The interval of γ/γ_c. It is empty if the best fit has no γ_c.
    pub gamma_ratio: Estimate,
    /// Whether the upper end of γ/γ_c is set by the bound on γ.
    #[serde(default)]
    pub gamma_binds: bool,
    /// The range of the median spell in years, over all the profiles' fits that lie within their
    /// intervals.
    pub median_dwell: Sides<Estimate>,
    /// These counts are all 0, unless the intervals are bootstrap percentiles that an earlier
    /// release stored.
    pub replicates: Replicates,
}

/// The likelihood's profile in γ/γ_c, and every interval.
pub struct Profiles {
    /// The highest log-likelihood at each γ/γ_c.
    pub of_ratio: Vec<ProfilePoint>,
    /// The intervals, which contain the estimate by construction.
    pub intervals: Intervals,
}

/// The quantity that a profile holds.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Ratio,
    Parameter(AnyParameter),
}

/// The best fit with the profiled quantity held `at` one value.
#[derive(Clone)]
struct Point {
    at: f64,
    fit: Option<Maximum>,
}

struct Profiler<'a> {
    procedure: Procedure<'a>,
    fitted: &'a Fitted,
}

/// Follows each profile across the whole range that the bounds allow.
pub fn profiles(procedure: Procedure, fitted: &Fitted) -> Profiles {
    let profiler = Profiler { procedure, fitted };
    let free: Vec<AnyParameter> = procedure
        .bounds
        .holding_alpha(procedure.alpha)
        .free()
        .collect();
    let quantities: Vec<Quantity> = [Quantity::Ratio]
        .into_iter()
        .chain(free.iter().copied().map(Quantity::Parameter))
        .collect();
    let curves = map_tasks(
        procedure.context.progress,
        "likelihood profiles",
        quantities.len(),
        |index| profiler.curve(quantities[index]),
    );
    let estimate = |index: usize| profiler.estimate(quantities[index], &curves[index]);
    let highest = curves[0]
        .iter()
        .rfind(|point| profiler.is_inside(point))
        .and_then(|point| point.fit.as_ref());
    let most_gamma = procedure.bounds.range(Parameter::Gamma).1;
    let inside = curves
        .iter()
        .flatten()
        .filter(|point| profiler.is_inside(point));
    let point = |point: &Point| ProfilePoint {
        ratio: point.at,
        value: point.fit.as_ref().map(|fit| fit.value),
        degenerate: false,
    };
    Profiles {
        of_ratio: curves[0].iter().map(point).collect(),
        intervals: Intervals {
            parameters: free
                .iter()
                .enumerate()
                .map(|(index, &parameter)| (parameter, estimate(index + 1)))
                .collect(),
            gamma_ratio: estimate(0),
            gamma_binds: highest.is_some_and(|fit| fit.theta.gamma >= 0.999 * most_gamma),
            median_dwell: profiler.dwell(
                inside
                    .filter_map(|point| Some(point.fit.as_ref()?.theta))
                    .collect(),
            ),
            replicates: Replicates::default(),
        },
    }
}

impl Profiler<'_> {
    fn peak(&self) -> &Maximum {
        &self.fitted.maxima.overall
    }

    /// Whether the point lies within the 95% interval.
    fn is_inside(&self, point: &Point) -> bool {
        point
            .fit
            .as_ref()
            .is_some_and(|fit| fit.value >= self.peak().value - CUT)
    }

    /// The value of `quantity` at the overall maximum.
    fn value(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Ratio => self.peak().theta.gamma_ratio(),
            Quantity::Parameter(parameter) => self.peak().theta.get(parameter),
        }
    }

    /// The range of `quantity` that the bounds allow, with s1 below s2.
    fn range(&self, quantity: Quantity) -> (f64, f64) {
        let bounds = self.procedure.bounds.holding_alpha(self.procedure.alpha);
        let s1 = bounds.range(Parameter::S1);
        let s2 = bounds.range(Parameter::S2);
        match quantity {
            Quantity::Ratio if bounds.saving().is_some() => (
                RATIOS[0].min(self.value(quantity)),
                RATIOS[RATIOS.len() - 1].max(self.value(quantity)),
            ),
            Quantity::Ratio => bounds.ratio_range(),
            Quantity::Parameter(parameter) if parameter == Parameter::S1 => {
                (s1.0, s1.1.min(0.999 * s2.1))
            }
            Quantity::Parameter(parameter) if parameter == Parameter::S2 => {
                (s2.0.max(1.001 * s1.0), s2.1)
            }
            Quantity::Parameter(parameter) => bounds.range(parameter),
        }
    }

    /// Maximises the likelihood with `quantity` held `at` one value.
    fn fit(&self, quantity: Quantity, at: f64, starts: &[Theta]) -> Point {
        let likelihood = &self.fitted.likelihood;
        let bounds = self.procedure.bounds;
        let fit = match quantity {
            Quantity::Ratio => likelihood.best_within(&bounds, Restriction::Ratio(at), starts),
            Quantity::Parameter(parameter) => {
                let held = bounds.holding(parameter, at);
                held.and_then(|held| likelihood.best_within(&held, Restriction::None, starts))
            }
        };
        Point { at, fit }
    }

    /// The profile of `quantity` in increasing order: on a grid, at the estimate, and at the two
    /// ends of the interval.
    fn curve(&self, quantity: Quantity) -> Vec<Point> {
        if self.value(quantity).is_nan() {
            return Vec::new();
        }
        let (low, high) = self.range(quantity);
        let peak = self.peak();
        let grid: Vec<f64> = match quantity {
            Quantity::Ratio => RATIOS
                .into_iter()
                .filter(|ratio| (low..high).contains(ratio))
                .collect(),
            _ if low > 0.0 && high > WIDE_RANGE * low => {
                linspace(libm::log(low), libm::log(high), GRID)
                    .map(libm::exp)
                    .take(GRID - 1)
                    .skip(1)
                    .collect()
            }
            _ => linspace(low, high, GRID).collect(),
        };
        let mut grid = sorted(grid.into_iter().chain([low, high]));
        grid.dedup();
        let starts = [
            &self.fitted.likelihood.starts(&self.procedure.bounds)[..],
            &[*peak.theta],
        ]
        .concat();
        let mut curve: Vec<Point> = grid
            .into_iter()
            .map(|at| self.fit(quantity, at, &starts))
            .collect();
        insert(
            &mut curve,
            Point {
                at: self.value(quantity),
                fit: Some(peak.clone()),
            },
        );

        // Passing each fit on to its neighbours keeps a local maximum from denting the curve.
        let upwards = (1..curve.len()).map(|index| (index - 1, index));
        for (from, to) in upwards
            .clone()
            .chain(upwards.rev().map(|(below, above)| (above, below)))
        {
            let again = self.fit(quantity, curve[to].at, &thetas([&curve[from]]));
            let value = |point: &Point| point.fit.as_ref().map(|fit| fit.value);
            if value(&again) > value(&curve[to]) {
                curve[to] = again;
            }
        }

        let first = curve
            .iter()
            .position(|point| self.is_inside(point))
            .unwrap_or(0);
        let last = curve
            .iter()
            .rposition(|point| self.is_inside(point))
            .unwrap_or(0);
        let below = first
            .checked_sub(1)
            .map(|outside| self.interval_end(quantity, &curve[first], &curve[outside]));
        let above = curve
            .get(last + 1)
            .map(|outside| self.interval_end(quantity, &curve[last], outside));
        for interval_end in below.into_iter().chain(above) {
            insert(&mut curve, interval_end);
        }
        curve
    }

    /// Bisects for the end of the interval between a point inside it and one outside.
    fn interval_end(&self, quantity: Quantity, inside: &Point, outside: &Point) -> Point {
        let mut inside = inside.clone();
        let mut outside = outside.clone();
        for _ in 0..BISECTIONS {
            let middle = self.fit(
                quantity,
                (inside.at + outside.at) / 2.0,
                &thetas([&inside, &outside]),
            );
            if self.is_inside(&middle) {
                inside = middle
            } else {
                outside = middle
            }
        }
        inside
    }

    /// The interval from the lowest point within the cutoff to the highest, across any dip between
    /// them.
    fn estimate(&self, quantity: Quantity, curve: &[Point]) -> Estimate {
        let inside = || {
            curve
                .iter()
                .filter(|point| self.is_inside(point))
                .map(|point| point.at)
        };
        let low = inside().next();
        let high = inside().next_back();
        let range = self.range(quantity);
        // A rule's range of γ/γ_c is known only from where fits exist.
        let mut fitted = curve
            .iter()
            .filter(|point| point.fit.is_some())
            .map(|point| point.at);
        let range = match (quantity, self.procedure.bounds.saving()) {
            (Quantity::Ratio, Some(_)) => (
                fitted.clone().next().unwrap_or(range.0),
                fitted.next_back().unwrap_or(range.1),
            ),
            _ => range,
        };
        Estimate {
            value: Some(self.value(quantity)).filter(|value| value.is_finite()),
            low,
            high,
            open_below: low.is_some_and(|low| low <= range.0 + 0.001 * range.0.abs()),
            open_above: high.is_some_and(|high| high >= range.1 - 0.001 * range.1.abs()),
        }
    }

    /// The median spell at the maximum, and its range over `models`.
    fn dwell(&self, mut models: Vec<Model>) -> Sides<Estimate> {
        let context = self.procedure.context;
        models.insert(0, self.peak().theta);
        let medians = map_tasks(context.progress, "dwell intervals", models.len(), |index| {
            context.median_dwell(&models[index], context.stream("intervals"))
        });
        Sides::from_fn(|side| {
            let years = sorted(
                medians
                    .iter()
                    .map(|medians| medians[side].unwrap_or(f64::INFINITY)),
            );
            let low = years.first().copied().filter(|years| years.is_finite());
            let high = years.last().copied().filter(|years| years.is_finite());
            Estimate {
                value: medians[0][side],
                low,
                high,
                open_below: false,
                open_above: high.is_none(),
            }
        })
    }
}

fn thetas<const N: usize>(points: [&Point; N]) -> Vec<Theta> {
    points
        .iter()
        .filter_map(|point| Some(*point.fit.as_ref()?.theta))
        .collect()
}

/// Inserts `point` in order, replacing any point at the same value.
fn insert(curve: &mut Vec<Point>, point: Point) {
    match curve.binary_search_by(|other| other.at.total_cmp(&point.at)) {
        Ok(index) => curve[index] = point,
        Err(index) => curve.insert(index, point),
    }
}
