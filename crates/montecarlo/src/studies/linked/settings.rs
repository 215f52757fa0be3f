//! The `[linked]` section.

use serde::{Deserialize, Serialize};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};

/// The value of `weights` that chooses the G20's table of trade.
pub const EMBEDDED_TABLE: &str = "g20";
/// The sum over this many partners costs about as much as one step of an economy.
const PARTNERS_PER_STEP: usize = 40;
/// The number of batches of 64 paths in the long run.
pub(super) const BATCHES: usize = 2;
/// The horizon of contagion, in years.
pub(super) const CONTAGION_YEARS: usize = 5;

/// The `[linked]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkedSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// "g20", or a file with a square table of shares. The command line reads such a file into
    /// `names` and `shares`.
    pub weights: String,
    /// The names of the economies, in place of those of `weights`.
    pub names: Vec<String>,
    /// For each of `names`, the share of its value added that it sells to each.
    pub shares: Vec<Vec<f64>>,
    /// The strength λ of the links.
    pub strength: f64,
    /// The correlation ρ between the shocks of any two economies.
    pub shock_correlation: f64,
    /// The other strengths with which `strength` is compared.
    pub strengths: Vec<f64>,
    /// The years that are simulated at each strength, on each of 128 paths.
    pub years: usize,
    /// The number of paths for contagion, which the economies share equally as its source.
    pub contagion_paths: usize,
}

impl Default for LinkedSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            weights: EMBEDDED_TABLE.to_owned(),
            names: Vec::new(),
            shares: Vec::new(),
            strength: 1.0,
            shock_correlation: 0.0,
            strengths: vec![0.0, 0.5, 2.0, 4.0],
            years: 2_000,
            contagion_paths: 131_072,
        }
    }
}

impl Limited for LinkedSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("linked.strength", self.strength, 0.0..=10.0);
        limits.range(
            "linked.shock_correlation",
            self.shock_correlation,
            0.0..=1.0,
        );
        limits.each("linked.strengths", &self.strengths, 0.0..=10.0);
        limits.range("linked.years", self.years, 10.0..=1e6);
        limits.range("linked.contagion_paths", self.contagion_paths, 64.0..=1e7);
    }
}

impl LinkedSettings {
    /// States the limits on the work for this many `economies`.
    pub fn limit_work(&self, economies: usize, limits: &mut Limits) {
        let steps_a_year = MOST_STEPS_A_YEAR * economies * (1 + economies / PARTNERS_PER_STEP);
        limits.steps(
            "linked.years, linked.strengths and the economies",
            &[
                steps_a_year,
                self.years,
                BATCHES * LANES,
                self.strengths.len() + 1,
            ],
            MAX_STEPS,
        );
        limits.steps(
            "linked.contagion_paths and the economies",
            &[steps_a_year, CONTAGION_YEARS, self.contagion_paths],
            MAX_STEPS,
        );
    }
}
