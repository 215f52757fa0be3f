//! Growth, less its mean, is an AR(2).

use super::{Definition, Values, Words, autoregression};
use crate::evidence::record::Record;
use crate::evidence::settings::{Priors, flat};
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

    fn priors(&self, priors: &Priors, _record: &Record) -> Vec<Prior> {
        vec![flat(priors.growth_r1), flat(priors.growth_r2)]
    }

    fn fit(&self, record: &Record, values: &Values<Row>) -> Fit {
        let ([r1, r2], step) = (values.own(), record.step_years());
        autoregression::fit(record, values, r1, r2, |date, i| date.change - values.growth[i] * step)
    }

    fn next(&self, record: &Record, values: &Values<f64>, n: usize, shock: f64) -> Option<f64> {
        let ([&r1, &r2], step) = (values.own(), record.step_years());
        Some(autoregression::next(record, n, r1, r2, shock, |date| date.change - values.growth * step))
    }
}
