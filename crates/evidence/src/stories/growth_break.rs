//! The cycle about a line that bends once is an AR(2).

use super::autoregression::Date;
use super::guide::{Guidance, Regression};
use super::{Definition, Place, Values, Words, autoregression};
use crate::sample::OutputSample;
use crate::settings::{Priors, uniform};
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

    fn priors(&self, priors: &Priors, _record: &OutputSample) -> Vec<Prior> {
        let Priors {
            cycle,
            cycle_r1,
            cycle_r2,
            break_size,
            break_date,
            ..
        } = *priors;
        vec![
            cycle.prior(),
            uniform(cycle_r1),
            uniform(cycle_r2),
            break_size.prior(),
            uniform(break_date),
        ]
    }

    fn fit(&self, sample: &OutputSample, values: &Values<Row>) -> Fit {
        let [cycle, r1, r2, size, share] = values.own();
        let bend = bend(sample);
        autoregression::fit(
            sample,
            values,
            r1,
            r2,
            #[inline(always)]
            |date, i| date.about_line(values.growth[i], cycle[i]) - size[i] * bend(date, share[i]),
        )
    }

    fn guide(
        &self,
        sample: &OutputSample,
        priors: &Values<Prior>,
        values: &Values<Row>,
    ) -> Option<Guidance> {
        let [_, r1, r2, _, share] = values.own();
        let bend = bend(sample);
        let coefficients = [Place::Growth, Place::Own(0), Place::Own(3)];
        let columns = |date: Date, i: usize| [date.years, -1.0, bend(date, share[i])];
        Regression {
            coefficients,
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
        let [&cycle, &r1, &r2, &size, &share] = values.own();
        let bend = bend(sample);
        let series = |date: Date| date.about_line(*values.growth, cycle) - size * bend(date, share);
        Some(autoregression::next(sample, n, r1, r2, shock, series))
    }

    fn trend(&self, sample: &OutputSample, values: &Values<f64>, n: usize) -> f64 {
        let [&cycle, _, _, &size, &share] = values.own();
        sample.trend(n, *values.growth, cycle) + size * bend(sample)(Date::of(sample, n), share)
    }
}

/// The years by which a date follows a break at this share of the sample.
fn bend(sample: &OutputSample) -> impl Fn(Date, f64) -> f64 {
    let span = sample.span();
    let step = sample.step_years();
    // A branch here would keep the lanes' loops scalar.
    move |date, share| (date.steps - share * span).max(0.0) * step
}
