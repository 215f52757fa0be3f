//! The rival models, fitted to one sample.

use super::autoregression::Autoregression;
use super::switching::Switching;
use solowell_estimate::Sample;

/// The rivals, fitted to one sample.
pub(super) struct FittedRivals {
    pub growth: Vec<f64>,
    pub walk: Option<Autoregression>,
    pub first_order: Option<Autoregression>,
    pub second_order: Option<Autoregression>,
    pub switching: Option<Switching>,
}

impl FittedRivals {
    /// Fits each rival to the observations `targets` of the sample's cycle.
    pub fn fit(sample: &Sample, targets: &[usize]) -> Self {
        let ln_y = &sample.ln_y()[sample.lost()..];
        let growth: Vec<f64> = (0..ln_y.len())
            .map(|n| ln_y[n] - ln_y[n.saturating_sub(1)])
            .collect();
        Self {
            walk: Autoregression::fit(&growth, targets, 0),
            first_order: Autoregression::fit(&sample.decomposition().cycle, targets, 1),
            second_order: Autoregression::fit(&sample.decomposition().cycle, targets, 2),
            switching: Switching::fit(&growth, targets),
            growth,
        }
    }
}
