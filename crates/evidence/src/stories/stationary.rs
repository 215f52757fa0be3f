//! The cycle about a line is an AR(2).

use super::autoregression::Date;
use super::guide::{Guidance, Regression};
use super::{Definition, Place, Values, Words, autoregression};
use crate::sample::OutputSample;
use crate::settings::{Priors, uniform};
use solowell_numerics::lanes::Row;
use solowell_numerics::smc::{Fit, Prior};

pub(super) struct Stationary;

impl Definition for Stationary {
    fn words(&self) -> Words {
        Words {
            name: "Steady trend",
            phrase: "a steady trend",
            meaning: "Shocks fade, and output returns to one steady trend, with no saving \
                      feedback.",
        }
    }

    fn priors(&self, priors: &Priors, _record: &OutputSample) -> Vec<Prior> {
        vec![
            priors.cycle.prior(),
            uniform(priors.cycle_r1),
            uniform(priors.cycle_r2),
        ]
    }

    fn fit(&self, sample: &OutputSample, values: &Values<Row>) -> Fit {
        let [cycle, r1, r2] = values.own();
        autoregression::fit(sample, values, r1, r2, |date, i| {
            date.about_line(values.growth[i], cycle[i])
        })
    }

    fn guide(
        &self,
        sample: &OutputSample,
        priors: &Values<Prior>,
        values: &Values<Row>,
    ) -> Option<Guidance> {
        let [_, r1, r2] = values.own();
        let columns = |date: Date, _| [date.years, -1.0];
        Regression {
            coefficients: [Place::Growth, Place::Own(0)],
            columns,
            r1,
            r2,
        }
        .guide(sample, priors, values)
    }

    fn next(
        &self,
        sample: &OutputSample,
        values: &Values<f64>,
        n: usize,
        shock: f64,
    ) -> Option<f64> {
        let [&cycle, &r1, &r2] = values.own();
        Some(autoregression::next(sample, n, r1, r2, shock, |date| {
            date.about_line(*values.growth, cycle)
        }))
    }
}
