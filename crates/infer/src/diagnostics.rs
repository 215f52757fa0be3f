//! Whether the implied shocks look like the independent standard normals that the model assumes.

use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::Likelihood;
use solowell_numerics::distributions::ljung_box_p;
use solowell_numerics::stats::{Moments, mean, normal_quantile, sorted};

/// The number of autocorrelations that are tested.
const LAGS: usize = 8;
/// The number of largest shocks that are listed.
const LARGEST: usize = 5;

/// Statistics of the implied shocks at one parameter set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Diagnostics {
    /// The number of shocks. There is one for each term of the likelihood, so excluded dates are
    /// left out.
    pub n: usize,
    /// The mean of the shocks.
    pub mean: f64,
    /// The variance of the shocks.
    pub variance: f64,
    /// The kurtosis of the shocks, less the normal distribution's 3.
    pub excess_kurtosis: f64,
    /// The autocorrelations of the shocks, from lag 1.
    pub acf: Vec<f64>,
    /// The p-value of Ljung and Box's (1978) test that the first eight autocorrelations are 0.
    pub ljung_box_p: f64,
    /// The largest shocks over all dates, each as its index in the cycle and its value.
    pub largest: Vec<(usize, f64)>,
    /// The points of a normal Q-Q plot, each as the normal quantile and the shock.
    pub qq: Vec<(f64, f64)>,
}

/// Summarises the implied shocks. Returns `None` if there are too few of them.
pub fn diagnostics(likelihood: &Likelihood, states: &States) -> Option<Diagnostics> {
    let shocks: Vec<f64> = likelihood
        .targets()
        .iter()
        .filter_map(|&n| states.eps[n])
        .collect();
    if shocks.len() <= 2 * LAGS {
        return None;
    }
    let moments = Moments::of(&shocks, LAGS);
    let n = shocks.len() as f64;
    let central_moment = |order: f64| {
        mean(
            &shocks
                .iter()
                .map(|shock| libm::pow(shock - moments.mean, order))
                .collect::<Vec<f64>>(),
        )
    };
    let mut largest: Vec<(usize, f64)> = states
        .eps
        .iter()
        .enumerate()
        .skip(3)
        .filter_map(|(n, shock)| Some((n, (*shock)?)))
        .collect();
    largest.sort_by(|left, right| right.1.abs().total_cmp(&left.1.abs()));
    largest.truncate(LARGEST);
    let ranked = sorted(shocks.iter().copied()).into_iter().enumerate();
    Some(Diagnostics {
        n: shocks.len(),
        mean: moments.mean,
        variance: moments.sd * moments.sd,
        excess_kurtosis: Some(
            central_moment(4.0) / (central_moment(2.0) * central_moment(2.0)) - 3.0,
        )
        .filter(|x| x.is_finite())?,
        ljung_box_p: ljung_box_p(&shocks, LAGS),
        largest,
        qq: ranked
            .map(|(rank, shock)| (normal_quantile((rank as f64 + 0.5) / n), shock))
            .collect(),
        acf: moments.acf,
    })
}
