//! A reparameterisation of a broken trend under any cycle.
//!
//! The data say how much output grew over the sample, far better than when its growth changed. So
//! the first growth g, the change δ and the date b lie on a bent ridge, on which the mean growth
//! g + δ·(1 − b) is constant. The particles move in that mean, which straightens the ridge.

use crate::models::parameters::{Name, Parameters};
use crate::models::process::Reparameterised;
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::smc::{Law, Prior};

/// If δ's prior is more than this many times as wide as g's, most particles would start far outside
/// the prior of g.
const WIDEST_BREAK_OVER_GROWTH: f64 = 2.0;

/// Takes the sampled growth as the mean over the sample, and turns it into g. The Jacobian is 1.
/// Returns `None` if there is no break, or if the priors do not suit.
pub(crate) fn from_mean_growth(
    priors: &Parameters<Prior>,
    parameters: &Parameters<Row>,
) -> Option<Reparameterised> {
    let Law::Normal { sd: break_sd, .. } = priors.find(Name::BreakSize)?.law else {
        return None;
    };
    let Law::Normal { mean, sd } = priors.get(Name::Growth).law else {
        return None;
    };
    if break_sd > WIDEST_BREAK_OVER_GROWTH * sd {
        return None;
    }
    let log_prior = |growth: f64| -0.5 * ((growth - mean) / sd).powi(2);
    let mean_growth = parameters.get(Name::Growth);
    let size = parameters.get(Name::BreakSize);
    let date = parameters.get(Name::BreakDate);
    let mut growth = [0.0; LANES];
    let mut log_weight = [0.0; LANES];
    for i in 0..LANES {
        growth[i] = mean_growth[i] - size[i] * (1.0 - date[i]);
        log_weight[i] = log_prior(growth[i]) - log_prior(mean_growth[i]);
    }
    Some(Reparameterised {
        moved: vec![(Name::Growth, growth)],
        log_weight,
    })
}
