//! The AR(2) that three stories apply to different things. It is set by its partial
//! autocorrelations r1 and r2, and is stationary wherever both are between −1 and 1.

use super::Values;
use crate::sample::OutputSample;
use crate::shocks::Shocks;
use solowell_numerics::lanes::{LANES, Row, dispatch};
use solowell_numerics::smc::Fit;

#[repr(align(64))]
struct Lanes {
    last: Row,
    before: Row,
    squares: Row,
}

/// The value expected after `before` and `last`.
#[inline(always)]
pub(super) fn expected(r1: f64, r2: f64, before: f64, last: f64) -> f64 {
    (r1 * (1.0 - r2)).mul_add(last, r2 * before)
}

/// The fit if `series`, of a date and a lane, is an AR(2) that moves one for one with ln Y.
#[inline(always)]
pub(super) fn fit(
    sample: &OutputSample,
    values: &Values<Row>,
    r1: &Row,
    r2: &Row,
    series: impl Fn(Date, usize) -> f64,
) -> Fit {
    dispatch(
        #[inline(always)]
        || {
            let mut shocks = Shocks::new(sample, values);
            let mut lanes = Lanes {
                last: [0.0; LANES],
                before: [0.0; LANES],
                squares: [0.0; LANES],
            };
            for (n, &is_term) in sample.is_term.iter().enumerate() {
                let date = Date::of(sample, n);
                for i in 0..LANES {
                    let now = series(date, i);
                    let error = now - expected(r1[i], r2[i], lanes.before[i], lanes.last[i]);
                    lanes.squares[i] = error * error;
                    lanes.before[i] = lanes.last[i];
                    lanes.last[i] = now;
                }
                if is_term {
                    shocks.add(&lanes.squares)
                } else {
                    shocks.skip()
                }
            }
            Fit {
                log_likelihood: shocks.log_density(sample, values),
                shortfall: [0.0; LANES],
            }
        },
    )
}

/// The next observation, if `series` of a date is such an AR(2).
pub(super) fn next(
    sample: &OutputSample,
    n: usize,
    r1: f64,
    r2: f64,
    shock: f64,
    series: impl Fn(Date) -> f64,
) -> f64 {
    let before = series(Date::of(sample, n - 2));
    let last = series(Date::of(sample, n - 1));
    let now = series(Date::of(sample, n));
    sample.ln_y[n] + expected(r1, r2, before, last) + shock - now
}

/// What the data say of one date.
#[derive(Clone, Copy)]
pub(super) struct Date {
    /// The change in ln Y since the anchor.
    pub rise: f64,
    /// The change in ln Y since the date before.
    pub change: f64,
    /// Since the anchor.
    pub years: f64,
    /// Since the first date.
    pub steps: f64,
}

impl Date {
    #[inline(always)]
    pub fn of(sample: &OutputSample, n: usize) -> Self {
        let change = sample.ln_y[n] - sample.ln_y[n.saturating_sub(1)];
        Self {
            rise: sample.rise(n),
            change,
            years: sample.years(n),
            steps: n as f64,
        }
    }

    /// The cycle about a line with this growth, if it was `cycle` at the anchor.
    #[inline(always)]
    pub fn about_line(self, growth: f64, cycle: f64) -> f64 {
        growth.mul_add(-self.years, self.rise + cycle)
    }
}
