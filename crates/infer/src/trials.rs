//! Simulation studies of the test's size and power, and of the recovery of known parameters.

use super::bootstrap::{LEVEL, Replicates, TIE};
use crate::{Fitted, Procedure};
use serde::{Deserialize, Serialize};
use solowell_estimate::Likelihood;
use solowell_model::{Model, Theta};
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::{Interval, median};
use solowell_numerics::tasks::{Stream, map_tasks};

/// Which trials to run, and how many.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrialSettings {
    /// The number of samples for the size, and for the power at each length.
    #[serde(rename = "trials")]
    pub samples: usize,
    /// The number of samples for the size, if it differs from `samples`. It is ignored if 0.
    #[serde(default)]
    pub size_trials: usize,
    /// The sample lengths at which power is measured, as multiples of the data's length.
    pub power_lengths: Vec<usize>,
    /// The number of long samples in the recovery study.
    pub recovery_trials: usize,
    /// The length in years of each sample in the recovery study.
    pub recovery_years: usize,
}

impl Default for TrialSettings {
    fn default() -> Self {
        Self {
            samples: 0,
            size_trials: 0,
            power_lengths: vec![1, 2, 4, 8, 16],
            recovery_trials: 0,
            recovery_years: 2_000,
        }
    }
}

impl Limited for TrialSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("infer.trials", self.samples, 0.0..=1e5);
        limits.range("infer.size_trials", self.size_trials, 0.0..=1e5);
        limits.each("infer.power_lengths", &self.power_lengths, 1.0..=256.0);
        limits.range("infer.recovery_trials", self.recovery_trials, 0.0..=1e4);
        limits.range("infer.recovery_years", self.recovery_years, 10.0..=2e4);
    }
}

/// How often the test rejects on samples from one truth.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rejections {
    /// The number of observations in each sample.
    pub observations: usize,
    /// The length of each sample in years.
    pub years: f64,
    /// The rejection rate among the samples that give a verdict.
    pub rate: Option<f64>,
    /// The rejection rate among all samples, counting no verdict as no rejection.
    pub rate_over_all: Option<f64>,
    /// The binomial standard error of `rate_over_all`. It leaves out the noise in a common
    /// critical value.
    pub standard_error: Option<f64>,
    /// How many of the samples gave a statistic.
    pub replicates: Replicates,
    /// The bootstrap samples behind the critical value.
    pub bootstrap: Replicates,
}

/// The fewest replicates with which the test has its level: it rejects if all fall below the
/// statistic.
const FEWEST_REPLICATES: usize = 19;

/// Measures the size by running the test itself on each sample, with as few replicates as its level
/// allows. Most samples are settled by their first replicate.
pub fn size(procedure: Procedure, truth: &Model, trials: usize) -> Rejections {
    let stream = procedure.context.stream("size");
    let samples = map_tasks(procedure.context.progress, "size", trials, |index| {
        Trial::run(procedure, truth, 1, FEWEST_REPLICATES, stream.nth(index))
    });
    let rejects = |trial: &&Trial| {
        let below = trial
            .replicates
            .iter()
            .flatten()
            .filter(|&&other| Some(other + TIE) < trial.statistic);
        below.count() == FEWEST_REPLICATES
    };
    Rejections::of(
        procedure,
        1,
        &samples,
        Some(samples.iter().filter(rejects).count()),
    )
}

/// Measures the power by the warp-speed method of Giacomini, Politis and White (2013): each sample
/// contributes one replicate, and together they give the critical value.
pub fn power(procedure: Procedure, truth: &Model, multiple: usize, trials: usize) -> Rejections {
    let stream = procedure.context.stream("power").nth(multiple);
    let samples = map_tasks(procedure.context.progress, "power", trials, |index| {
        Trial::run(procedure, truth, multiple, 1, stream.nth(index))
    });
    let null: Vec<f64> = samples
        .iter()
        .flat_map(|trial| &trial.replicates)
        .flatten()
        .copied()
        .collect();
    let rejects = |own: &f64| {
        (1 + null.iter().filter(|&&other| other >= own - TIE).count()) as f64
            <= LEVEL * (1 + null.len()) as f64
    };
    let rejected = samples
        .iter()
        .filter_map(|trial| trial.statistic)
        .filter(rejects)
        .count();
    Rejections::of(
        procedure,
        multiple,
        &samples,
        (null.len() >= FEWEST_REPLICATES).then_some(rejected),
    )
}

/// One simulated sample's statistic, and those of its replicates.
struct Trial {
    statistic: Option<f64>,
    replicates: Vec<Option<f64>>,
}

impl Trial {
    /// Simulates and tests one sample, stopping at the first replicate as large as its statistic. A
    /// statistic of 0 needs no replicates: it cannot reject, and its null model is unlike those of
    /// the samples that can.
    fn run(
        procedure: Procedure,
        truth: &Model,
        multiple: usize,
        wanted: usize,
        stream: Stream,
    ) -> Self {
        let fitted = procedure.replicate(truth, multiple, stream);
        let mut trial = Self {
            statistic: fitted.as_ref().and_then(Fitted::statistic),
            replicates: Vec::new(),
        };
        let Some(own) = trial.statistic.filter(|&own| own > TIE) else {
            return trial;
        };
        let Some(null) = fitted.and_then(|fitted| fitted.null(&procedure.bounds)) else {
            return trial;
        };
        for index in 0..wanted {
            let other = procedure
                .replicate(&null, multiple, stream.nth(index))
                .and_then(|again| again.statistic());
            trial.replicates.push(other);
            if other.is_none_or(|other| other >= own - TIE) {
                break;
            }
        }
        trial
    }
}

impl Rejections {
    /// Summarises the samples, of which `rejected` rejected the null hypothesis.
    fn of(
        procedure: Procedure,
        multiple: usize,
        samples: &[Trial],
        rejected: Option<usize>,
    ) -> Self {
        let replicates = Replicates::of(samples.iter().map(|trial| &trial.statistic));
        let share = |of: usize| {
            rejected
                .filter(|_| replicates.used > 0)
                .map(|rejected| rejected as f64 / of as f64)
        };
        let observations = multiple * procedure.sample.ln_y().len();
        Self {
            observations,
            years: observations as f64 / procedure.context.per_year as f64,
            rate: share(replicates.used),
            rate_over_all: share(samples.len()),
            standard_error: share(samples.len())
                .map(|rate| (rate * (1.0 - rate) / samples.len() as f64).sqrt()),
            replicates,
            bootstrap: Replicates::of(samples.iter().flat_map(|trial| &trial.replicates)),
        }
    }
}

/// Estimates from long samples with a known truth.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recovery {
    /// The number of observations in each sample.
    pub observations: usize,
    /// How many of the samples gave an estimate.
    pub replicates: Replicates,
    /// The identified combinations, then each free parameter.
    pub quantities: Vec<Recovered>,
}

/// The estimates of one quantity over the samples.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recovered {
    /// The quantity's symbol or formula.
    pub name: String,
    /// Whether this is a combination that the dynamics identify, as opposed to a single parameter.
    pub combination: bool,
    /// The quantity's true value.
    pub truth: f64,
    /// The median estimate.
    pub median: Option<f64>,
    /// The range that holds 95% of the estimates.
    pub range: Option<Interval>,
}

/// A function of the parameters, with the formula by which a report names it.
type Combination = (&'static str, fn(&Theta) -> f64);

/// The combinations that are identified. Near k = 1 the map is an AR(3) whose coefficients hold the
/// three rates symmetrically.
const COMBINATIONS: [Combination; 5] = [
    ("γ/γ_c", Theta::gamma_ratio),
    ("d", Theta::reach),
    ("μβa", |theta| theta.mu * theta.beta * theta.a),
    ("μ(1−α) + β + a", |theta| {
        theta.mu * (1.0 - theta.alpha) + theta.beta + theta.a
    }),
    ("μβσ√(η−1)", |theta| {
        theta.mu * theta.beta * theta.sigma * (theta.eta() - 1.0).sqrt()
    }),
];

/// The same long samples, fitted in two ways.
#[derive(Clone, Debug, Deserialize)]
pub struct Recoveries {
    /// The estimates when the samples' true trend is known.
    pub trend_known: Recovery,
    /// The estimates when the samples are detrended in the same way as the data.
    pub trend_estimated: Recovery,
}

solowell_numerics::stored_as_list!(Recoveries: trend_known, trend_estimated);

/// Fits `trials` samples of at least `years` from `truth`.
pub fn recoveries(procedure: Procedure, truth: &Model, years: usize, trials: usize) -> Recoveries {
    Recoveries {
        trend_known: recovery(procedure, truth, years, trials, true),
        trend_estimated: recovery(procedure, truth, years, trials, false),
    }
}

/// Fits the simulated samples under one treatment of the trend, and summarises the estimates.
fn recovery(
    procedure: Procedure,
    truth: &Model,
    years: usize,
    trials: usize,
    trend_is_known: bool,
) -> Recovery {
    let Procedure {
        sample, context, ..
    } = procedure;
    let multiple = (years * context.per_year).div_ceil(sample.ln_y().len());
    let fits = map_tasks(context.progress, "recovery", trials, |index| {
        let mut simulated = sample
            .simulated(truth, multiple, context.stream("recovery").nth(index))
            .ok()?;
        if trend_is_known {
            simulated = simulated.about_the_line_of(sample);
        }
        Likelihood::new(&simulated, procedure.alpha, &[])
            .ok()?
            .maximise(&procedure.bounds)
            .ok()
    });

    let recovered = |name: &str, combination: bool, pick: &dyn Fn(&Theta) -> f64| {
        let values: Vec<f64> = fits
            .iter()
            .flatten()
            .map(|fit| pick(&fit.overall.theta))
            .filter(|value| value.is_finite())
            .collect();
        Recovered {
            name: name.to_owned(),
            combination,
            truth: pick(truth),
            median: median(values.iter().copied()),
            range: Interval::of(values),
        }
    };
    let bounds = procedure.bounds.holding_alpha(procedure.alpha);
    let parameters = bounds
        .free()
        .map(|parameter| recovered(parameter.symbol(), false, &|theta| theta.get(parameter)));
    Recovery {
        observations: multiple * sample.ln_y().len(),
        replicates: Replicates::of(&fits),
        quantities: COMBINATIONS
            .iter()
            .filter(|(_, pick)| pick(truth).is_finite())
            .map(|(name, pick)| recovered(name, true, pick))
            .chain(parameters)
            .collect(),
    }
}
