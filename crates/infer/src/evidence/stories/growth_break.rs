//! The cycle about a line that bends once is an AR(2).

use super::autoregression::Date;
use super::guide::{Guidance, Regression};
use super::{Definition, Place, Values, Words, autoregression};
use crate::evidence::record::Record;
use crate::evidence::settings::{Priors, flat};
use solowell_numerics::lanes::Row;
use solowell_numerics::smc::{Fit, Prior};

pub(super) struct GrowthBreak;

impl Definition for GrowthBreak {
    fn words(&self) -> Words {
        Words {
            name: "Break in growth",
            phrase: "a break in growth",
            meaning: "Shocks fade, but the trend's growth changed once, at an unknown date.",
        }
    }

    fn priors(&self, priors: &Priors, _record: &Record) -> Vec<Prior> {
        let Priors { cycle, cycle_r1, cycle_r2, break_size, break_date, .. } = *priors;
        vec![cycle.prior(), flat(cycle_r1), flat(cycle_r2), break_size.prior(), flat(break_date)]
    }

    fn fit(&self, record: &Record, values: &Values<Row>) -> Fit {
        let ([cycle, r1, r2, size, share], bend) = (values.own(), bend(record));
        autoregression::fit(
            record,
            values,
            r1,
            r2,
            #[inline(always)]
            |date, i| date.about_line(values.growth[i], cycle[i]) - size[i] * bend(date, share[i]),
        )
    }

    fn guide(&self, record: &Record, priors: &Values<Prior>, values: &Values<Row>) -> Option<Guidance> {
        let ([_, r1, r2, _, share], bend) = (values.own(), bend(record));
        let coefficients = [Place::Growth, Place::Own(0), Place::Own(3)];
        let columns = |date: Date, i: usize| [date.years, -1.0, bend(date, share[i])];
        Regression { coefficients, columns, r1, r2 }.guide(record, priors, values)
    }

    fn next(&self, record: &Record, values: &Values<f64>, n: usize, shock: f64) -> Option<f64> {
        let ([&cycle, &r1, &r2, &size, &share], bend) = (values.own(), bend(record));
        let series = |date: Date| date.about_line(*values.growth, cycle) - size * bend(date, share);
        Some(autoregression::next(record, n, r1, r2, shock, series))
    }

    fn trend(&self, record: &Record, values: &Values<f64>, n: usize) -> f64 {
        let [&cycle, _, _, &size, &share] = values.own();
        record.trend(n, *values.growth, cycle) + size * bend(record)(Date::of(record, n), share)
    }
}

/// The years by which a date follows a break at this share of the sample.
fn bend(record: &Record) -> impl Fn(Date, f64) -> f64 {
    let (span, step) = (record.span(), record.step_years());
    // A branch here would keep the lanes' loops scalar.
    move |date, share| (date.steps - share * span).max(0.0) * step
}
