//! The correlation of annual growth in the embedded countries, measured and simulated alike.

use crate::countries::Country;
use serde::{Deserialize, Serialize};
use solowell_ingest::Selection;
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::studies::linked::{System, growth_correlations};
use solowell_numerics::regression::{correlation, correlation_matrix, mean_over_pairs, pairs};
use solowell_numerics::stats::{Interval, linspace};

/// Growth is measured from this year on. Postwar reconstruction, which is no cycle, is over by
/// then.
const FIRST_YEAR: usize = 1971;
/// The number of evenly spaced correlations of the shocks that are tried, from 0 to 1.
const GRID_POINTS: usize = 11;
/// The samples at each of those, which give the mean over the pairs to about 0.003.
const SAMPLES_ON_THE_GRID: usize = 256;
/// The samples at the config's own ρ. One pair's correlation then has an error of 0.002, which is
/// small beside the differences between pairs.
const SAMPLES: usize = 4_096;
/// With fewer pairs than this, a correlation across them means little.
const FEWEST_PAIRS: usize = 10;

/// Measured comovement beside the model's, for the linked economies that are embedded countries.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comovement {
    /// The names of those economies.
    pub names: Vec<String>,
    /// The first year of growth.
    pub first_year: usize,
    /// The number of years of growth, in the data and in each simulated sample.
    pub years: usize,
    /// The mean over all pairs of the measured correlation of growth.
    pub measured: f64,
    /// The same in simulated samples, on average.
    pub simulated: f64,
    /// The range that holds it in 95% of the simulated samples.
    pub simulated_range: Option<Interval>,
    /// The correlations of each pair.
    pub pairs: Vec<Pair>,
    /// The correlation across the pairs between measured and simulated, if there are enough.
    pub pattern: Option<f64>,
    /// Pairs of a correlation ρ of the shocks, and the simulated mean correlation of growth.
    pub by_shock_correlation: Vec<(f64, f64)>,
    /// The ρ at which simulated equals measured. It is `None` if ρ = 0 already gives more.
    pub closing_shock_correlation: Option<f64>,
}

/// The correlation of annual growth between two economies.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The names of the two.
    pub names: [String; 2],
    /// The correlation in the data.
    pub measured: f64,
    /// Its mean over the simulated samples.
    pub simulated: f64,
}

impl Comovement {
    /// Compares the two. Returns `None` unless two or more economies are embedded countries.
    pub(crate) fn of(context: Context, system: System) -> Option<Self> {
        let mut countries = Vec::new();
        let mut chosen = Vec::new();
        for (index, name) in system.links.names().iter().enumerate() {
            if let Some(country) = Country::named(name).filter(|new| !countries.contains(new)) {
                countries.push(country);
                chosen.push(index);
            }
        }
        if chosen.len() < 2 {
            return None;
        }
        let growth: Vec<Vec<f64>> = countries
            .into_iter()
            .map(annual_growth)
            .collect::<Option<_>>()?;
        let years = growth[0].len();
        let measured_by_pair = correlation_matrix(&growth);
        let measured = mean_over_pairs(&measured_by_pair);
        let simulated = growth_correlations(context, system, &chosen, years, SAMPLES);

        context.progress.begin("comovement", GRID_POINTS);
        let mut by_shock_correlation = Vec::new();
        for shock_correlation in linspace(0.0, 1.0, GRID_POINTS) {
            let found = growth_correlations(
                context,
                System {
                    shock_correlation,
                    ..system
                },
                &chosen,
                years,
                SAMPLES_ON_THE_GRID,
            );
            by_shock_correlation.push((shock_correlation, mean_over_pairs(&found.by_pair)));
            context.progress.tick();
        }

        let names: Vec<String> = chosen
            .iter()
            .map(|&index| system.links.names()[index].clone())
            .collect();
        Some(Self {
            first_year: FIRST_YEAR,
            years,
            measured,
            simulated: mean_over_pairs(&simulated.by_pair),
            simulated_range: simulated.range,
            pairs: named_pairs(&names, &measured_by_pair, &simulated.by_pair),
            pattern: pattern(&pairs(&measured_by_pair), &pairs(&simulated.by_pair)),
            closing_shock_correlation: first_crossing(&by_shock_correlation, measured),
            by_shock_correlation,
            names,
        })
    }
}

/// The change in the logarithm of real GDP in each year from [`FIRST_YEAR`].
fn annual_growth(country: Country) -> Option<Vec<f64>> {
    let mut selection = Selection::default();
    selection.from = (FIRST_YEAR - 1).to_string().parse().ok();
    let levels = country.real_gdp(selection).ok()?.values;
    Some(
        levels
            .array_windows()
            .map(|[before, now]| libm::log(now / before))
            .collect(),
    )
}

fn named_pairs(names: &[String], measured: &[Vec<f64>], simulated: &[Vec<f64>]) -> Vec<Pair> {
    let mut all = Vec::new();
    for second in 0..names.len() {
        for first in 0..second {
            all.push(Pair {
                names: [names[first].clone(), names[second].clone()],
                measured: measured[second][first],
                simulated: simulated[second][first],
            });
        }
    }
    all
}

fn pattern(measured: &[f64], simulated: &[f64]) -> Option<f64> {
    Some(correlation(measured, simulated))
        .filter(|pattern| measured.len() >= FEWEST_PAIRS && pattern.is_finite())
}

/// The x at which `curve` first rises through `level`, by linear interpolation.
fn first_crossing(curve: &[(f64, f64)], level: f64) -> Option<f64> {
    let [(x0, y0), (x1, y1)] = curve
        .array_windows()
        .find(|[before, after]| before.1 <= level && level < after.1)?;
    Some(x0 + (x1 - x0) * (level - y0) / (y1 - y0))
}
