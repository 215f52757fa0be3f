//! The paper's map about a line, with one regime or two.

use super::{Definition, Values, Words, shared_priors};
use crate::precomputed::Precomputed;
use crate::sample::OutputSample;
use crate::settings::{EvidenceSettings, Priors, uniform};
use crate::shocks::{Shocks, TERMS_PER_LOGARITHM, move_logarithm};
use solowell_model::rule::{EquilibriumCount, Evaluator};
use solowell_model::{Model, State, Theta};
use solowell_numerics::lanes::{LANES, Row, dispatch, exp, half_tanh_fraction, ln};
use solowell_numerics::smc::{Fit, Law, Prior};

/// The map's own priors, before those of a rule's parameters.
const BEFORE_THE_RULES: usize = 7;

#[derive(Clone, Copy)]
pub(super) enum Regimes {
    One,
    Two,
}

impl Definition for Regimes {
    fn words(&self) -> Words {
        match self {
            Self::Two => Words {
                name: "Two regimes",
                phrase: "two regimes",
                meaning: "The paper's model: saving feedback holds output above or below trend \
                          until shocks tip it.",
            },
            Self::One => Words {
                name: "One regime",
                phrase: "one regime",
                meaning: "The paper's model, with feedback too weak to hold output away from \
                          trend.",
            },
        }
    }

    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<Prior> {
        let sd = priors.gamma_ratio_log_sd;
        let half = Law::HalfNormal {
            scale: if matches!(self, Self::Two) { sd } else { -sd },
        };
        own_priors(
            priors,
            sample,
            if sample.saving.is_some() {
                Law::Normal { mean: 0.0, sd }
            } else {
                half
            },
        )
    }

    fn fit(&self, sample: &OutputSample, values: &Values<Row>) -> Fit {
        let Some(saving) = sample.saving else {
            return dispatch(
                #[inline(always)]
                || fit(sample, values, None),
            );
        };
        let thetas: [Theta; LANES] = std::array::from_fn(|lane| {
            let own: Vec<f64> = values.own.iter().map(|row| row[lane]).collect();
            theta_of(
                &Values {
                    tau: &values.tau[lane],
                    growth: &values.growth[lane],
                    robust: None,
                    own: &own,
                },
                sample,
            )
        });
        let mut rule = Evaluator::of_lanes(saving.rule, &thetas);
        let count = EquilibriumCount::of_lanes(&mut rule, &thetas);
        let mut fit = dispatch(
            #[inline(always)]
            || fit(sample, values, Some(&mut rule)),
        );
        for (shortfall, count) in fit.shortfall.iter_mut().zip(count) {
            if count.is_bistable != matches!(self, Self::Two) {
                *shortfall += count.margin + f64::MIN_POSITIVE;
            }
        }
        fit
    }

    fn next(
        &self,
        sample: &OutputSample,
        values: &Values<f64>,
        n: usize,
        shock: f64,
    ) -> Option<f64> {
        let map = Map::of(sample, values)?;
        let before = map.state(n - 1);
        let margin = solowell_model::P_MARGIN;
        let after = map.model.step(before, shock / values.tau);
        let is_inside = |state: State| state.p > margin && state.p < map.model.eta() - margin;
        (is_inside(before) && is_inside(after))
            .then(|| map.trend(n) + sample.alpha * libm::log(after.k))
    }

    fn impossible(&self, sample: &OutputSample, values: &Values<f64>) -> Vec<usize> {
        let Some(map) = Map::of(sample, values) else {
            return Vec::new();
        };
        let is_inside = |n: usize| map.state(n).p > 0.0 && map.state(n).p < map.model.eta();
        (0..sample.ln_y.len())
            .filter(|&n| reads_p(sample, n) && !is_inside(n))
            .collect()
    }
}

/// Of the map with any number of regimes, in the order of a draw.
pub(crate) fn all_priors(settings: &EvidenceSettings, sample: &OutputSample) -> Vec<Prior> {
    let both_sides = Law::Normal {
        mean: 0.0,
        sd: settings.priors.gamma_ratio_log_sd,
    };
    [
        shared_priors(settings, sample),
        own_priors(&settings.priors, sample, both_sides),
    ]
    .concat()
}

/// With this law for the logarithm of γ over the paper's γ_c.
fn own_priors(priors: &Priors, sample: &OutputSample, ratio: Law) -> Vec<Prior> {
    let Priors {
        cycle,
        d,
        saving,
        mu,
        beta,
        a,
        ..
    } = *priors;
    let reach = Prior::of_logarithm(Law::Uniform {
        low: libm::log(d.0),
        high: libm::log(d.1),
    });
    let maps: [Prior; BEFORE_THE_RULES] = [
        cycle.prior(),
        Prior::of_logarithm(ratio),
        reach,
        uniform(saving),
        uniform(mu),
        uniform(beta),
        uniform(a),
    ];
    maps.into_iter()
        .chain(
            sample
                .saving
                .iter()
                .flat_map(|saving| saving.free())
                .map(|(_, bounds)| uniform(bounds)),
        )
        .collect()
}

/// Whether some term reads the p of this date, before or after its shock.
#[inline(always)]
fn reads_p(sample: &OutputSample, n: usize) -> bool {
    sample.is_term[n] || sample.is_term.get(n + 1) == Some(&true)
}

/// One draw of the map's parameters, and of its trend.
pub(crate) struct Map<'a> {
    pub model: Model,
    sample: &'a OutputSample,
    growth: f64,
    cycle: f64,
}

/// The paper's parameters that these values stand for.
pub(crate) fn theta_of(values: &Values<f64>, sample: &OutputSample) -> Theta {
    let alpha = sample.alpha;
    let [_, &ratio, &d, &saving, &mu, &beta, &a] = values.own();
    let mut theta = Theta::TABLE_1;
    theta.alpha = alpha;
    theta.s1 = saving * (1.0 - d);
    theta.s2 = saving * (1.0 + d);
    theta.mu = mu;
    theta.beta = beta;
    theta.a = a;
    theta.gamma = ratio * theta.papers_gamma_c();
    theta.sigma = values.tau / (alpha * mu * beta * (theta.eta() - 1.0).sqrt());
    theta.with_saving(sample.saving.map(|mut saving| {
        for ((place, _), &value) in saving.free().zip(&values.own[BEFORE_THE_RULES..]) {
            saving.values[place] = value;
        }
        saving
    }))
}

impl<'a> Map<'a> {
    /// σ is held within the range that a [`Model`] allows; `None` if another parameter is outside
    /// its own.
    pub fn of(sample: &'a OutputSample, values: &Values<f64>) -> Option<Self> {
        let [&cycle] = values.own();
        let mut theta = theta_of(values, sample);
        theta.sigma = theta.sigma.min(100.0);
        Some(Self {
            model: theta.check().ok()?,
            sample,
            growth: *values.growth,
            cycle,
        })
    }

    /// Of ln Y at `n`, which may lie ahead.
    pub fn trend(&self, n: usize) -> f64 {
        self.sample.trend(n, self.growth, self.cycle)
    }

    /// Capital at observation `n`.
    pub fn k(&self, n: usize) -> f64 {
        libm::exp((self.sample.ln_y[n] - self.trend(n)) / self.model.alpha)
    }

    fn state(&self, n: usize) -> State {
        self.model.state_after([n - 2, n - 1, n].map(|n| self.k(n)))
    }
}

/// What each lane holds constant, and the state that the data imply for it at the last date.
#[repr(align(64))]
struct Lanes {
    eta: Row,
    gamma: Row,
    per_mu: Row,
    per_beta: Row,
    /// (τ/σ)², which turns a squared σε into a squared τε.
    to_output: Row,
    /// What the trend's growth does in a step to k, and to k^−α.
    k_drift: Row,
    per_output_drift: Row,
    k: Row,
    per_output: Row,
    s: Row,
    p: Row,
    /// p(η − p).
    variance: Row,
}

/// Along a line, k and k^−α change by factors that split into the data's part and the lane's, so no
/// lane takes an exponential for them.
#[inline(always)]
fn fit(sample: &OutputSample, values: &Values<Row>, mut rule: Option<&mut Evaluator>) -> Fit {
    let [cycle, ratio, d, saving, mu, beta, a] = values.own();
    let alpha = sample.alpha;
    let step = sample.step_years();
    let one = [1.0; LANES];
    let mut at = Lanes {
        eta: one,
        gamma: one,
        per_mu: one,
        per_beta: one,
        to_output: one,
        k_drift: one,
        per_output_drift: one,
        k: one,
        per_output: one,
        s: one,
        p: one,
        variance: one,
    };
    let first_rise = sample.rise(0);
    let first_years = sample.years(0);
    for i in 0..LANES {
        let first = first_rise + cycle[i] - values.growth[i] * first_years;
        let gain = alpha * mu[i] * beta[i];
        at.eta[i] = 1.0 / saving[i];
        at.gamma[i] = ratio[i] * 2.0 * (1.0 - alpha) / d[i];
        at.per_mu[i] = 1.0 / mu[i];
        at.per_beta[i] = 1.0 / beta[i];
        at.to_output[i] = gain * gain * (at.eta[i] - 1.0);
        at.k[i] = exp(first / alpha);
        at.per_output[i] = exp(-first);
        at.k_drift[i] = exp(-values.growth[i] * step / alpha);
        at.per_output_drift[i] = exp(values.growth[i] * step);
    }

    let mut shocks = Shocks::new(sample, values);
    let mut sums = Sums {
        variances: one,
        ln_variances: [0.0; LANES],
        shortfall: [0.0; LANES],
        squares: one,
        above: one,
        below: one,
    };
    shocks.skip();
    for (n, &factors) in (1_usize..).zip(&sample.precomputed.factors) {
        let is_term = sample.is_term[n];
        let is_read = reads_p(sample, n);
        if let Some(rule) = &mut rule {
            rule.targets(&at.k, &mut sums.above);
            for (target, d) in sums.above.iter_mut().zip(d) {
                *target = (*target - 1.0) / d;
            }
        } else {
            for i in 0..LANES {
                (sums.above[i], sums.below[i]) = half_tanh_fraction(at.gamma[i], at.k[i] - 1.0);
            }
        }
        // Two short loops are quicker than one. Between them, `squares` holds the error but for its
        // target.
        for (i, a) in a.iter().enumerate() {
            let k = at.k[i] * (factors.k * at.k_drift[i]);
            let s = (k - at.k[i]).mul_add(at.per_mu[i], at.k[i]) * at.per_output[i];
            let p = (s - at.s[i]).mul_add(at.per_beta[i], at.s[i]);
            sums.squares[i] = a.mul_add(at.p[i] - 1.0, p - at.p[i]);
            at.k[i] = k;
            at.s[i] = s;
            at.p[i] = p;
            at.per_output[i] *= factors.per_output * at.per_output_drift[i];
        }
        for i in 0..LANES {
            // The error times the denominator of its tanh, so that one division serves both.
            let below = sums.below[i];
            let error = sums.squares[i].mul_add(below, -a[i] * d[i] * sums.above[i]);
            sums.squares[i] = at.to_output[i] * error * error / (at.variance[i] * below * below);
            sums.variances[i] *= if is_term { at.variance[i] } else { 1.0 };

            let variance = at.p[i] * (at.eta[i] - at.p[i]);
            sums.shortfall[i] += if !is_read | (variance > 0.0) {
                0.0
            } else {
                f64::MIN_POSITIVE - variance
            };
            at.variance[i] = variance;
        }
        if is_term {
            shocks.add(&sums.squares)
        } else {
            shocks.skip()
        }
        if n.is_multiple_of(TERMS_PER_LOGARITHM) || n + 1 == sample.ln_y.len() {
            move_logarithm(&mut sums.variances, &mut sums.ln_variances);
        }
    }

    // A term's scale in ln Y is τ·√(p(η − p)/(η − 1))·k^α/k', and the last factor is linear in the
    // trend.
    let Precomputed {
        terms,
        capital,
        capital_per_growth,
        ..
    } = sample.precomputed;
    let mut log_likelihood = shocks.log_density(sample, values);
    for i in 0..LANES {
        let capital = capital + cycle[i] * terms * (1.0 / alpha - 1.0)
            - values.growth[i] * capital_per_growth;
        log_likelihood[i] += capital + 0.5 * (terms * ln(at.eta[i] - 1.0) - sums.ln_variances[i]);
    }
    Fit {
        log_likelihood,
        shortfall: sums.shortfall,
    }
}

#[repr(align(64))]
struct Sums {
    variances: Row,
    ln_variances: Row,
    shortfall: Row,
    /// The last date's (τε)², and its (target − 1)/d as a fraction.
    squares: Row,
    above: Row,
    below: Row,
}
