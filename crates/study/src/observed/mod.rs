//! The saving rate and the capital that the model implies, against measured ones.
//!
//! In the paper, s/η times output is gross investment, and k is capital over its trend.

mod aligned;
mod embedded;

mod inventory;
mod slope;

pub use crate::config::observed::{Measure, ObservedSettings, Origin};
pub use crate::stages::ingest::{Measured, Measurements};
pub use inventory::{CapitalCheck, Explained, Inventory, NeededShare, SharePath};
pub use slope::{SavingCurve, SimulatedSlope};

use crate::stages::detrend::Detrended;
use crate::stages::estimate::Estimated;
use crate::stages::ingest::Ingested;
use crate::{Config, Sets};
use aligned::{Aligned, Dated, aligned};
use solowell_detrend::States;
use solowell_ingest::{Period, Series, Span};
use solowell_model::Model;
use solowell_numerics::regression::{about_a_line, correlation};
use solowell_numerics::stats::{Moments, mean};

/// The fewest common periods on which two series are compared.
const FEWEST: usize = 8;

/// The comparisons of the implied states with measured series.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Observed {
    /// The investment share, in per cent of output.
    pub investment_share: Option<Comparison>,
    /// The logarithm of capital, less a linear trend.
    pub capital: Option<Comparison>,
    /// The regression of the measured investment share on k.
    pub saving_curve: Option<SavingCurve>,
    /// Capital over a year's output.
    pub capital_output: Option<CapitalOutput>,
    /// Capital built from the investment share, beside output.
    pub capital_check: Option<CapitalCheck>,
    /// Notes on what was decided, and on why a comparison is absent.
    pub notes: Vec<String>,
}

/// A measured series beside what each set implies, on the same periods.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The source of the measured series.
    pub credit: String,
    /// The first period of the measured series, which shows its original frequency.
    pub measured_from: Period,
    /// The first period compared.
    pub first: Period,
    /// The measured values and their statistics.
    pub measured: Path,
    /// The values that each parameter set implies.
    pub implied: Sets<Path>,
    /// Detrended log output on the same periods, which needs no model.
    pub output: Path,
}

/// One side of a comparison.
#[derive(Clone, Debug)]
pub struct Path {
    /// The value at each period.
    pub values: Vec<f64>,
    /// The mean of the values.
    pub mean: f64,
    /// The standard deviation of the values.
    pub sd: f64,
    /// The standard deviation of the changes from one period to the next.
    pub change_sd: f64,
    /// The correlation with the measured values. It is NaN if either series is constant.
    pub correlation: f64,
    /// The correlation without the dates that the likelihood leaves out, if any of them is
    /// compared.
    pub correlation_without_excluded: Option<f64>,
}

/// Capital over a year's output.
#[derive(Clone, Debug)]
pub struct CapitalOutput {
    /// The middle saving rate over a year's μ.
    pub implied: Sets<f64>,
    /// The mean over the years that are compared, if output is known in the units of capital.
    pub measured: Option<f64>,
}

struct Implied<'a> {
    model: Model,
    states: &'a States,
}

impl Observed {
    /// Compares the implied states with the measured series. Returns `None` if that is switched
    /// off, or nothing is measured.
    pub(crate) fn of(
        config: &Config,
        data: &Ingested,
        detrended: &Detrended,
        estimated: &Estimated,
    ) -> Option<Self> {
        let measured = embedded::measurements(config, data);
        let mut found = Self::default();
        let unread = config
            .observed
            .origins()
            .filter(|(measure, origin)| origin.file.is_some() && !measured.contains_key(measure));
        found.notes.extend(
            unread.map(|(measure, _)| {
                format!("{}.file is not read in a run in memory.", measure.key())
            }),
        );
        if !config.observed.enabled || (measured.is_empty() && found.notes.is_empty()) {
            return None;
        }
        let sets = Sets {
            given: implied(detrended.given, &detrended.states),
            fitted: implied(estimated.fitted, &estimated.states),
        };
        let (_, shown) = sets.iter().next()?;

        if let Some(share) = measured.get(&Measure::InvestmentShare) {
            // The first s is assumed, not implied.
            let first = detrended.first.plus(1);
            let in_per_cent = found.in_per_cent(share);
            found.capital_check =
                CapitalCheck::of(config, &data.series, detrended, &in_per_cent.series);
            let shares = sets.map(|set| {
                set.states.s[1..]
                    .iter()
                    .map(|s| 100.0 * s / set.model.eta())
                    .collect()
            });
            found.investment_share = found.compared(
                "investment share",
                &in_per_cent,
                Dated {
                    first,
                    values: &detrended.cycle[1..],
                },
                &shares,
                <[f64]>::to_vec,
            );
            let k = Dated {
                first,
                values: &shown.states.k[1..],
            };
            if found.investment_share.is_some() {
                found.saving_curve =
                    SavingCurve::of(config, shown.model, &data.series, k, &in_per_cent.series);
            }
        }
        if let Some(capital) = measured.get(&Measure::Capital) {
            // The trend is added back, so that both sides then lose the same line whatever the
            // run's trend is.
            let output = &data.series.values[data.series.values.len() - detrended.cycle.len()..];
            let trend = || {
                output
                    .iter()
                    .zip(&detrended.cycle)
                    .map(|(output, cycle)| libm::log(*output) - cycle)
            };
            let logs = sets.map(|set| {
                set.states
                    .k
                    .iter()
                    .zip(trend())
                    .map(|(k, trend)| libm::log(*k) + trend)
                    .collect()
            });
            let mut in_logs = capital.clone();
            for value in in_logs.series.values.iter_mut() {
                *value = libm::log(*value);
            }
            let ln_output: Vec<f64> = output.iter().map(|&output| libm::log(output)).collect();
            let dated_output = Dated {
                first: detrended.first,
                values: &ln_output,
            };
            found.capital = found.compared("capital", &in_logs, dated_output, &logs, about_a_line);
            let per_year = data.series.first.frequency().per_year() as f64;
            found.capital_output = found.capital.as_ref().map(|compared| CapitalOutput {
                implied: sets.map(|set| 1.0 / (set.model.eta() * set.model.mu * per_year)),
                measured: measured
                    .get(&Measure::Output)
                    .and_then(|output| mean_ratio(&capital.series, &output.series, compared)),
            });
        }
        for compared in [&mut found.investment_share, &mut found.capital]
            .into_iter()
            .flatten()
        {
            compared.leave_out(&config.likelihood.exclude);
        }
        Some(found)
    }

    /// Converts an investment share that is given as a fraction to per cent.
    fn in_per_cent(&mut self, share: &Measured) -> Measured {
        let mut share = share.clone();
        if share.series.values.iter().all(|&value| value <= 1.0) {
            for value in share.series.values.iter_mut() {
                *value *= 100.0;
            }
            self.notes.push(
                "The investment share is never above 1, so it is read as a fraction.".to_owned(),
            );
        }
        share
    }

    /// Aligns each set's implied values with a measured series, and applies `treated` to both sides
    /// before comparing them. `output` has the same dates as the implied values, and is treated
    /// alike.
    fn compared(
        &mut self,
        name: &str,
        measured: &Measured,
        output: Dated,
        implied: &Sets<Vec<f64>>,
        treated: fn(&[f64]) -> Vec<f64>,
    ) -> Option<Comparison> {
        let series = &measured.series;
        let first = output.first;
        let beside = |values: &[f64]| aligned(Dated { first, values }, series.into());
        let (_, any) = implied.iter().next()?;
        let Some(common) = beside(any).filter(|common| common.right.len() >= FEWEST) else {
            let overlap = beside(any).map_or("does not overlap".to_owned(), |few| {
                format!("shares only {} periods with", few.right.len())
            });
            self.notes.push(format!(
                "The measured {name}, from {} to {}, {overlap} the sample, so it is not compared.",
                series.first,
                series.last()
            ));
            return None;
        };
        let actual = treated(&common.right);
        let path_of = |values: &[f64]| {
            let on_common_periods = beside(values).map(|both| both.left).unwrap_or_default();
            Path::of(treated(&on_common_periods), &actual)
        };
        Some(Comparison {
            credit: measured.credit.clone(),
            measured_from: series.first,
            first: common.first,
            implied: implied.map(|values| path_of(values)),
            output: path_of(output.values),
            measured: Path::of(actual.clone(), &actual),
        })
    }
}

/// The mean of the measured investment share over the dates of the series, as a fraction of output.
pub fn mean_investment_share(config: &Config, data: &Ingested) -> Option<f64> {
    let measured = embedded::measurements(config, data);
    let share = measured
        .get(&Measure::InvestmentShare)
        .filter(|_| config.observed.enabled)?;
    let in_per_cent = Observed::default().in_per_cent(share);
    let common = aligned((&data.series).into(), (&in_per_cent.series).into())?;
    Some(mean(&common.right) / 100.0).filter(|&share| common.right.len() >= FEWEST && share > 0.0)
}

fn implied(model: Option<Model>, states: &Option<States>) -> Option<Implied<'_>> {
    Some(Implied {
        model: model?,
        states: states.as_ref()?,
    })
}

impl Comparison {
    /// Computes the correlations again without the periods in `spans`.
    fn leave_out(&mut self, spans: &[Span]) {
        let measured = self.kept(&self.measured, spans);
        if (FEWEST..self.measured.values.len()).contains(&measured.len()) {
            let again = |path: &Path| Path {
                correlation_without_excluded: Some(correlation(&self.kept(path, spans), &measured)),
                ..path.clone()
            };
            (self.implied, self.output) = (self.implied.map(again), again(&self.output));
        }
    }

    /// How many times as far as the measured series `path` swings, if each is taken relative to
    /// its mean and the periods in `spans` are left out. Returns `None` if too few remain.
    pub fn relative_swing(&self, path: &Path, spans: &[Span]) -> Option<f64> {
        let variation = |path: &Path| {
            let kept = Some(self.kept(path, spans)).filter(|kept| kept.len() >= FEWEST)?;
            let Moments { mean, sd, .. } = Moments::of(&kept, 0);
            Some(sd / mean)
        };
        Some(variation(path)? / variation(&self.measured)?)
    }

    /// The values of `path` outside `spans`.
    fn kept(&self, path: &Path, spans: &[Span]) -> Vec<f64> {
        let is_kept = |at: &usize| !spans.iter().any(|span| span.overlaps(self.first.plus(*at)));
        let places = (0..path.values.len()).filter(is_kept);
        places.map(|at| path.values[at]).collect()
    }

    /// The last period compared.
    pub fn last(&self) -> Period {
        self.first.plus(self.measured.values.len() - 1)
    }
}

impl Path {
    fn of(values: Vec<f64>, measured: &[f64]) -> Self {
        let Moments { mean, sd, .. } = Moments::of(&values, 0);
        let changes: Vec<f64> = values
            .array_windows()
            .map(|[before, now]| now - before)
            .collect();
        Self {
            mean,
            sd,
            change_sd: Moments::of(&changes, 0).sd,
            correlation: correlation(&values, measured),
            correlation_without_excluded: None,
            values,
        }
    }
}

/// The mean ratio of capital to output over the periods that are compared.
fn mean_ratio(capital: &Series, output: &Series, compared: &Comparison) -> Option<f64> {
    let Aligned { first, left, right } = aligned(capital.into(), output.into())?;
    let span = Span::new(compared.first, compared.last()).ok()?;
    let ratios: Vec<f64> = (0..left.len())
        .filter(|&at| span.overlaps(first.plus(at)))
        .map(|at| left[at] / right[at])
        .collect();
    (!ratios.is_empty()).then(|| mean(&ratios))
}
