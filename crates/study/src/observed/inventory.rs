//! Whether capital can move output as fast as the model needs.
//!
//! In the model, output leaves its trend only because capital does, and capital moves only through
//! investment. That holds for every saving rule and any number of regimes. So capital is built from
//! the measured investment share by perpetual inventory, and set beside output.

use super::aligned::{Aligned, Dated, aligned};
use crate::Config;
use crate::stages::detrend::Detrended;
use serde::Serialize;
use solowell_detrend::States;
use solowell_ingest::{Period, Series, Span};
use solowell_model::{Parameter, Theta};
use solowell_numerics::stats::{Moments, mean, sorted};

/// The first capital stock is that of balanced growth over this many years.
const START_YEARS: usize = 5;
/// The fewest changes of which a variance is taken.
const FEWEST_CHANGES: usize = 8;
/// Slow and fast annual rates of depreciation, which show how much the result turns on the rate.
const OTHER_DEPRECIATION: [f64; 2] = [0.02, 0.15];

/// Capital from measured investment, under two readings of what capital is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CapitalCheck {
    /// The first period that both output and the share cover, at the coarser of their frequencies.
    pub first: Period,
    /// The last such period.
    pub last: Period,
    /// Whether any of those periods is excluded.
    pub has_excluded: bool,
    /// The given set's turnover a year, which is its μ times the quarters in a year.
    pub model_turnover: f64,
    /// Capital that wears out at `observed.depreciation`.
    pub measured: Inventory,
    /// Capital that wears out as fast as the given set's.
    pub as_in_model: Inventory,
    /// Those two and some other rates, from the slowest depreciation to the fastest.
    pub by_depreciation: Vec<Inventory>,
    /// The investment that would have moved output as it moved.
    pub needed_share: Option<NeededShare>,
}

/// The perpetual inventory at one rate of depreciation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inventory {
    /// The depreciation a period, times the periods in a year.
    pub depreciation: f64,
    /// The mean of a year's investment over capital.
    pub turnover: f64,
    /// The share of the variance of growth that capital explains.
    pub explained: Explained,
}

/// The share 1 − var(Δ ln Y − αΔ ln K)/var(Δ ln Y) at three horizons. The model implies 1. It is
/// `None` where too few changes remain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Explained {
    /// The share over one period.
    pub period: Option<f64>,
    /// The share over a year.
    pub year: Option<f64>,
    /// The share over five years.
    pub five_years: Option<f64>,
}

/// The model's implied saving rate times the measured mean share, beside the measured share.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NeededShare {
    /// The first period of each path.
    pub first: Period,
    /// The measured share.
    pub measured: SharePath,
    /// The share that the model needs if μ is the measured turnover.
    pub at_measured_turnover: SharePath,
    /// The share that the model needs at the given set's μ.
    pub at_model_turnover: SharePath,
}

/// An investment share in per cent of output, over the periods that are kept.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharePath {
    /// The share at each period. It is NaN in an excluded period and the one after.
    #[serde(skip)]
    pub values: Vec<f64>,
    /// The lowest share.
    pub low: f64,
    /// The highest share.
    pub high: f64,
    /// The standard deviation, in points.
    pub sd: f64,
    /// The number of periods in which the share is below 0.
    pub negative: usize,
    /// The number of periods that are kept.
    pub periods: usize,
}

/// Output and the investment share on the same periods.
struct Accounts {
    output: Vec<f64>,
    /// The investment share as a fraction.
    share: Vec<f64>,
    is_excluded: Vec<bool>,
    per_year: usize,
    alpha: f64,
}

impl CapitalCheck {
    /// Checks `output` against a `share` in per cent. Returns `None` if they have too few periods
    /// in common.
    pub(super) fn of(
        config: &Config,
        output: &Series,
        detrended: &Detrended,
        share: &Series,
    ) -> Option<Self> {
        let given = config.model.theta;
        let excluded = &config.likelihood.exclude;
        let Aligned { first, left, right } = aligned(output.into(), share.into())?;
        let per_year = first.frequency().per_year();
        let count = left.len();
        if count < START_YEARS * per_year + FEWEST_CHANGES {
            return None;
        }
        let accounts = Accounts {
            output: left,
            share: right.iter().map(|per_cent| per_cent / 100.0).collect(),
            is_excluded: (0..count).map(|n| is_in(excluded, first.plus(n))).collect(),
            per_year,
            alpha: given.alpha,
        };

        let periods = per_year as f64;
        let at_annual_rate = |rate: f64| accounts.inventory((rate / periods).min(1.0));
        let measured = at_annual_rate(config.observed.depreciation);
        // The given μ is per quarter, and what survives a longer period is the product.
        let model_mu = 1.0 - libm::pow(1.0 - given.mu, 4.0 / periods);
        let as_in_model = accounts.inventory(model_mu);
        let mut by_depreciation = vec![measured, as_in_model];
        by_depreciation.extend(OTHER_DEPRECIATION.map(at_annual_rate));
        by_depreciation.sort_by(|left, right| left.depreciation.total_cmp(&right.depreciation));
        by_depreciation.dedup();

        let at_mu = |mu: f64| given.with(Parameter::Mu, mu.min(1.0));
        let readings = [at_mu(measured.turnover / periods), at_mu(model_mu)];
        Some(Self {
            first,
            last: first.plus(count - 1),
            has_excluded: accounts.is_excluded.contains(&true),
            model_turnover: 4.0 * given.mu,
            measured,
            as_in_model,
            by_depreciation,
            needed_share: NeededShare::of(readings, detrended, share, excluded),
        })
    }
}

fn is_in(spans: &[Span], period: Period) -> bool {
    spans.iter().any(|span| span.overlaps(period))
}

impl Accounts {
    /// Builds capital with the depreciation `delta` a period, and sets it beside output.
    fn inventory(&self, delta: f64) -> Inventory {
        let capital = self.capital(delta);
        let turnover: Vec<f64> = (0..capital.len())
            .map(|n| self.share[n] * self.output[n] / capital[n])
            .collect();
        Inventory {
            depreciation: delta * self.per_year as f64,
            turnover: mean(&turnover),
            explained: Explained {
                period: self.explained(&capital, 1),
                year: self.explained(&capital, self.per_year),
                five_years: self.explained(&capital, 5 * self.per_year),
            },
        }
    }

    /// The perpetual inventory K(n) = (1 − δ)K(n − 1) + s(n)Y(n − 1)/f, with f periods a year.
    ///
    /// It starts from balanced growth, K(0) = s̄Y(0)/(f(δ + g)), where s̄ and g are the mean share
    /// and the mean growth a period over the first five years (Harberger 1978).
    fn capital(&self, delta: f64) -> Vec<f64> {
        let periods = self.per_year as f64;
        let start = START_YEARS * self.per_year;
        let growth = libm::log(self.output[start] / self.output[0]) / start as f64;
        let first =
            mean(&self.share[..start]) * self.output[0] / (periods * (delta + growth.max(0.0)));
        let mut capital = vec![first];
        for n in 1..self.output.len() {
            let investment = self.share[n] * self.output[n - 1] / periods;
            capital.push((1.0 - delta) * capital[n - 1] + investment);
        }
        capital
    }

    /// The share explained, over the changes across `horizon` periods that have no excluded end.
    fn explained(&self, capital: &[f64], horizon: usize) -> Option<f64> {
        let mut growth = Vec::new();
        let mut residuals = Vec::new();
        for end in horizon..capital.len() {
            let start = end - horizon;
            if !self.is_excluded[start] && !self.is_excluded[end] {
                let change = libm::log(self.output[end] / self.output[start]);
                growth.push(change);
                residuals.push(change - self.alpha * libm::log(capital[end] / capital[start]));
            }
        }
        if growth.len() < FEWEST_CHANGES {
            return None;
        }
        let ratio = Moments::of(&residuals, 0).sd / Moments::of(&growth, 0).sd;
        Some(1.0 - ratio * ratio).filter(|share| share.is_finite())
    }
}

impl NeededShare {
    /// Solves the equation of capital for saving along the cycle, at the measured turnover and at
    /// the model's, which are the two `readings`.
    fn of(
        readings: [Theta; 2],
        detrended: &Detrended,
        share: &Series,
        excluded: &[Span],
    ) -> Option<Self> {
        let own = Dated {
            first: detrended.first,
            values: &detrended.cycle,
        };
        let frequency = aligned(own, share.into())?.first.frequency();
        let (start, cycle) = own.averaged(frequency);
        let beside_share = |theta: Theta| {
            let states = States::reconstruct(&theta.check().ok()?, &cycle);
            // The first s is assumed, not implied.
            let implied = Dated {
                first: start.plus(1),
                values: states.s.get(1..)?,
            };
            aligned(implied, share.into())
        };
        let [slow, fast] = readings.map(beside_share);
        let Aligned {
            first,
            left: slow,
            right: measured,
        } = slow?;

        // The saving of a period is implied by its output and that of the period before.
        let offset = first.since(start) as usize;
        let is_kept = |n: usize| {
            !is_in(excluded, start.plus(offset + n)) && !is_in(excluded, start.plus(offset + n - 1))
        };
        let mean_share = mean(&measured);
        Some(Self {
            first,
            at_measured_turnover: SharePath::of(&slow, mean_share, is_kept)?,
            at_model_turnover: SharePath::of(&fast?.left, mean_share, is_kept)?,
            measured: SharePath::of(&measured, 1.0, is_kept)?,
        })
    }
}

impl SharePath {
    fn of(path: &[f64], scale: f64, is_kept: impl Fn(usize) -> bool) -> Option<Self> {
        let value = |n: usize| {
            if is_kept(n) {
                scale * path[n]
            } else {
                f64::NAN
            }
        };
        let values: Vec<f64> = (0..path.len()).map(value).collect();
        let kept = sorted(values.iter().copied().filter(|value| value.is_finite()));
        (kept.len() >= FEWEST_CHANGES).then(|| Self {
            values,
            low: kept[0],
            high: kept[kept.len() - 1],
            sd: Moments::of(&kept, 0).sd,
            negative: kept.iter().filter(|&&value| value < 0.0).count(),
            periods: kept.len(),
        })
    }
}
