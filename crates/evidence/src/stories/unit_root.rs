//! Growth, less its mean, is an AR(2).

use super::{Definition, Values, Words, autoregression};
use crate::sample::OutputSample;
use crate::settings::{Priors, uniform};
use solowell_numerics::lanes::Row;
use solowell_numerics::smc::{Fit, Prior};

pub(super) struct UnitRoot;

impl Definition for UnitRoot {
    fn words(&self) -> Words {
        Words {
            name: "Unit root",
            phrase: "a unit root",
            meaning: "Shocks are permanent: output has no trend to return to.",
        }
    }

    fn priors(&self, priors: &Priors, _record: &OutputSample) -> Vec<Prior> {
        vec![uniform(priors.growth_r1), uniform(priors.growth_r2)]
    }

    fn fit(&self, sample: &OutputSample, values: &Values<Row>) -> Fit {
        let [r1, r2] = values.own();
        let step = sample.step_years();
        autoregression::fit(sample, values, r1, r2, |date, i| {
            date.change - values.growth[i] * step
        })
    }

    fn next(
        &self,
        sample: &OutputSample,
        values: &Values<f64>,
        n: usize,
        shock: f64,
    ) -> Option<f64> {
        let [&r1, &r2] = values.own();
        let step = sample.step_years();
        Some(autoregression::next(sample, n, r1, r2, shock, |date| {
            date.change - values.growth * step
        }))
    }
}
