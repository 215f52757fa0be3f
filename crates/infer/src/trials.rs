//! The method on trial, with data whose truth is known: size, power and recovery.

use super::bootstrap::{LEVEL, Replicates, TIE};
use crate::Procedure;
use serde::{Deserialize, Serialize};
use solowell_estimate::{Likelihood, Maxima};
use solowell_model::{Model, Theta};
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::{Interval, median};
use solowell_numerics::tasks::map_tasks;

/// Which trials to run, and how many.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrialSettings {
    /// Samples for the size, and for the power at each length.
    #[serde(rename = "trials")]
    pub samples: usize,
    /// Multiples of the data's length.
    pub power_lengths: Vec<usize>,
    /// Long samples for the recovery study.
    pub recovery_trials: usize,
    /// The length of each.
    pub recovery_years: usize,
}

impl Default for TrialSettings {
    fn default() -> Self {
        Self { samples: 0, power_lengths: vec![1, 2, 4, 8, 16], recovery_trials: 0, recovery_years: 2_000 }
    }
}

impl Limited for TrialSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("infer.trials", self.samples, 0.0..=1e5);
        limits.each("infer.power_lengths", &self.power_lengths, 1.0..=256.0);
        limits.range("infer.recovery_trials", self.recovery_trials, 0.0..=1e4);
        limits.range("infer.recovery_years", self.recovery_years, 10.0..=2e4);
    }
}

/// How often the test rejects on samples from one truth.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rejections {
    /// The length of each sample.
    pub observations: usize,
    /// The same in years.
    pub years: f64,
    /// Among the samples that give a verdict.
    pub rate: Option<f64>,
    /// Among all samples, counting no verdict as no rejection.
    pub rate_over_all: Option<f64>,
    /// The binomial standard error, which leaves out the noise in the critical value.
    pub standard_error: Option<f64>,
    /// What became of the samples.
    pub replicates: Replicates,
    /// The bootstrap samples behind the critical value.
    pub bootstrap: Replicates,
}

/// By the warp-speed method of Giacomini, Politis and White (2013): each sample contributes one
/// bootstrap replicate, and together they give the critical value.
pub fn rejections(procedure: Procedure, truth: &Model, multiple: usize, trials: usize, label: &str) -> Rejections {
    let (context, stream) = (procedure.context, procedure.context.stream(label).nth(multiple));
    let pairs = map_tasks(context.progress, label, trials, |index| {
        let fit = procedure.replicate(truth, multiple, stream.nth(index));
        let null = fit.as_ref().filter(|fit| fit.likelihood_ratio().is_some()).and_then(|fit| fit.monostable.as_ref());
        let again = null.map(|null| procedure.replicate(&null.theta, multiple, stream.nth(index).named("again")));
        (fit, again)
    });
    let statistic = |fit: &Option<Maxima>| fit.as_ref()?.likelihood_ratio();
    let null: Vec<f64> = pairs.iter().filter_map(|pair| statistic(pair.1.as_ref()?)).collect();
    let rejects = |own: &f64| {
        (1 + null.iter().filter(|&&other| other >= own - TIE).count()) as f64 <= LEVEL * (1 + null.len()) as f64
    };
    let rejected = pairs.iter().filter_map(|pair| statistic(&pair.0)).filter(rejects).count();

    let usable = |fit: &Maxima| fit.likelihood_ratio().is_some();
    let replicates = Replicates::of(pairs.iter().map(|pair| &pair.0), usable);
    // With fewer replicates than this, no statistic could be rejected.
    let rate = ((1 + null.len()) as f64 * LEVEL >= 1.0).then(|| rejected as f64 / replicates.used as f64);
    let observations = multiple * procedure.sample.ln_y().len();
    Rejections {
        observations,
        years: observations as f64 / context.per_year as f64,
        rate,
        rate_over_all: rate.map(|_| rejected as f64 / trials as f64),
        standard_error: rate.map(|rate| (rate * (1.0 - rate) / replicates.used as f64).sqrt()),
        replicates,
        bootstrap: Replicates::of(pairs.iter().filter_map(|pair| pair.1.as_ref()), usable),
    }
}

/// Estimates from long samples with a known truth.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recovery {
    /// The length of each sample.
    pub observations: usize,
    /// What became of the samples.
    pub replicates: Replicates,
    /// The identified combinations, then each free parameter.
    pub quantities: Vec<Recovered>,
}

/// One quantity, over the samples.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recovered {
    /// Its symbol or formula.
    pub name: String,
    /// A combination that the dynamics identify, as opposed to a bare parameter.
    pub combination: bool,
    /// Its true value.
    pub truth: f64,
    /// The median estimate.
    pub median: Option<f64>,
    /// Where 95% of the estimates lie.
    pub range: Option<Interval>,
}

type Quantity = (&'static str, fn(&Theta) -> f64);

/// Near k = 1 the map is an AR(3) whose coefficients hold the three rates symmetrically.
const COMBINATIONS: [Quantity; 5] = [
    ("γ/γ_c", Theta::gamma_ratio),
    ("d", Theta::reach),
    ("μβa", |theta| theta.mu * theta.beta * theta.a),
    ("μ(1−α) + β + a", |theta| theta.mu * (1.0 - theta.alpha) + theta.beta + theta.a),
    ("μβσ√(η−1)", |theta| theta.mu * theta.beta * theta.sigma * (theta.eta() - 1.0).sqrt()),
];

/// The same long samples, fitted in two ways.
#[derive(Clone, Debug, Deserialize)]
pub struct Recoveries {
    /// About their true trend.
    pub trend_known: Recovery,
    /// Detrended as the data is.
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

fn recovery(procedure: Procedure, truth: &Model, years: usize, trials: usize, trend_is_known: bool) -> Recovery {
    let Procedure { sample, context, .. } = procedure;
    let multiple = (years * context.per_year).div_ceil(sample.ln_y().len());
    let fits = map_tasks(context.progress, "recovery", trials, |index| {
        let mut simulated = sample.simulated(truth, multiple, context.stream("recovery").nth(index)).ok()?;
        if trend_is_known {
            simulated = simulated.about_the_line_of(sample);
        }
        Likelihood::new(&simulated, procedure.alpha, &[]).ok()?.maximise(&procedure.bounds).ok()
    });
    let usable = |fit: &Maxima| !fit.overall.degenerate;
    let recovered = |name: &str, combination: bool, pick: &dyn Fn(&Theta) -> f64| {
        let values: Vec<f64> =
            fits.iter().flatten().filter(|fit| usable(fit)).map(|fit| pick(&fit.overall.theta)).collect();
        Recovered {
            name: name.to_owned(),
            combination,
            truth: pick(truth),
            median: median(values.iter().copied()),
            range: Interval::of(values),
        }
    };
    let bounds = procedure.bounds.holding_alpha(procedure.alpha);
    let parameters = bounds.free().map(|parameter| recovered(parameter.symbol(), false, &|theta| theta.get(parameter)));
    Recovery {
        observations: multiple * sample.ln_y().len(),
        replicates: Replicates::of(fits.iter(), usable),
        quantities: COMBINATIONS.iter().map(|(name, pick)| recovered(name, true, pick)).chain(parameters).collect(),
    }
}
