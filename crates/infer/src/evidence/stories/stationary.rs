//! The cycle about a line is an AR(2).

use super::autoregression::Date;
use super::guide::{Guidance, Regression};
use super::{Definition, Place, Values, Words, autoregression};
use crate::evidence::record::Record;
use crate::evidence::settings::{Priors, flat};
use solowell_numerics::lanes::Row;
use solowell_numerics::smc::{Fit, Prior};

pub(super) struct Stationary;

impl Definition for Stationary {
    fn words(&self) -> Words {
        Words {
            name: "Steady trend",
            phrase: "a steady trend",
            meaning: "Shocks fade, and output returns to one steady trend, with no saving feedback.",
        }
    }

    fn priors(&self, priors: &Priors, _record: &Record) -> Vec<Prior> {
        vec![priors.cycle.prior(), flat(priors.cycle_r1), flat(priors.cycle_r2)]
    }

    fn fit(&self, record: &Record, values: &Values<Row>) -> Fit {
        let [cycle, r1, r2] = values.own();
        autoregression::fit(record, values, r1, r2, |date, i| date.about_line(values.growth[i], cycle[i]))
    }

    fn guide(&self, record: &Record, priors: &Values<Prior>, values: &Values<Row>) -> Option<Guidance> {
        let [_, r1, r2] = values.own();
        let columns = |date: Date, _| [date.years, -1.0];
        Regression { coefficients: [Place::Growth, Place::Own(0)], columns, r1, r2 }.guide(record, priors, values)
    }

    fn next(&self, record: &Record, values: &Values<f64>, n: usize, shock: f64) -> Option<f64> {
        let [&cycle, &r1, &r2] = values.own();
        Some(autoregression::next(record, n, r1, r2, shock, |date| date.about_line(*values.growth, cycle)))
    }
}
