//! Whether the implied shocks look like the independent standard normals that the model assumes.

use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::Likelihood;
use solowell_numerics::stats::{Moments, mean, normal_quantile, sorted};

const LAGS: usize = 8;
const LARGEST: usize = 5;

/// The implied shocks at one parameter set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Diagnostics {
    /// The statistics cover the likelihood's terms, so they leave out the excluded dates.
    pub n: usize,
    /// Their mean.
    pub mean: f64,
    /// Their variance.
    pub variance: f64,
    /// Their kurtosis, less a normal law's 3.
    pub excess_kurtosis: f64,
    /// Their autocorrelations, from lag 1.
    pub acf: Vec<f64>,
    /// Ljung and Box's test that the first eight autocorrelations are 0.
    pub ljung_box_p: f64,
    /// Over all dates: the place in the cycle, and the shock.
    pub largest: Vec<(usize, f64)>,
    /// The normal quantile, and the shock.
    pub qq: Vec<(f64, f64)>,
}

/// `None` where too few shocks exist.
pub fn diagnostics(likelihood: &Likelihood, states: &States) -> Option<Diagnostics> {
    let shocks: Vec<f64> = likelihood.targets().iter().filter_map(|&n| states.eps[n]).collect();
    let moments = Moments::of(Some(&shocks).filter(|shocks| shocks.len() > 2 * LAGS)?, LAGS);
    let n = shocks.len() as f64;
    let central =
        |order: f64| mean(&shocks.iter().map(|shock| libm::pow(shock - moments.mean, order)).collect::<Vec<f64>>());
    // Ljung and Box divide every autocovariance by n, where `Moments` divides by the pairs.
    let weighted =
        moments.acf.iter().zip(1..).map(|(acf, lag)| acf * acf * (n - f64::from(lag)) / ((n - 1.0) * (n - 1.0)));
    let half = n * (n + 2.0) * weighted.sum::<f64>() / 2.0;

    let mut largest: Vec<(usize, f64)> =
        states.eps.iter().enumerate().skip(3).filter_map(|(n, shock)| Some((n, (*shock)?))).collect();
    largest.sort_by(|left, right| right.1.abs().total_cmp(&left.1.abs()));
    largest.truncate(LARGEST);
    let ranked = sorted(shocks.iter().copied()).into_iter().enumerate();
    Some(Diagnostics {
        n: shocks.len(),
        mean: moments.mean,
        variance: moments.sd * moments.sd,
        excess_kurtosis: Some(central(4.0) / (central(2.0) * central(2.0)) - 3.0).filter(|x| x.is_finite())?,
        // The upper tail of a χ² with eight degrees of freedom.
        ljung_box_p: libm::exp(-half) * (1.0 + half + half * half / 2.0 + half * half * half / 6.0),
        largest,
        qq: ranked.map(|(rank, shock)| (normal_quantile((rank as f64 + 0.5) / n), shock)).collect(),
        acf: moments.acf,
    })
}
