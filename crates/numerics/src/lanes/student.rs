//! Student's t distribution in lanes. `tails` stands for 1/ν, so that 0 is the normal distribution.

use super::{Fma, LANES, Row, dispatch, exp, ln};
use std::f64::consts::TAU;

const PAIRS: usize = LANES / 2;

/// Returns the log density at 0, ln Γ((ν + 1)/2) − ln Γ(ν/2) − ½ ln(νπ), to 1e-11. `tails` is 1/ν
/// and must be positive.
#[inline(always)]
pub fn student_log_peak(tails: f64) -> f64 {
    // The ratio Γ(x + ½)/Γ(x) at x = ν/2 comes from eight steps of its recurrence, and then its
    // asymptotic series.
    let x = 0.5 / tails;
    let mut above = 1.0;
    let mut below = 1.0;
    for step in [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0] {
        above *= x + step;
        below *= x + step + 0.5;
    }
    let ratio = above / below;
    let u = 1.0 / (x + 8.0);
    let series = u
        * (-1.0 / 8.0 + u * u * (1.0 / 192.0 + u * u * (-1.0 / 640.0 + u * u * (17.0 / 14336.0))));
    0.5 * ln(ratio * ratio * (x + 8.0) / (TAU * x)) + series
}

/// Turns standard normal draws into Student draws times `scale`, by Bailey's (1994) polar method: a
/// pair with squared radius r² is stretched to the squared radius ν(exp(r²/ν) − 1).
///
/// Lanes 32 apart share their radius, so each lane's values are independent, but those two lanes
/// are not.
pub fn to_student(rows: &mut [Row], tails: f64, scale: f64) {
    dispatch(
        #[inline(always)]
        || stretch_pairs(rows, tails, scale),
    );
}

/// Stretches each pair of normal draws to a pair of Student draws; see [`to_student`].
#[inline(always)]
fn stretch_pairs(rows: &mut [Row], tails: f64, scale: f64) {
    for row in rows {
        for i in 0..PAIRS {
            let stretched = tails * row[i].fma(row[i], row[PAIRS + i] * row[PAIRS + i]);
            let factor = if stretched > 1e-8 {
                scale * ((exp(stretched) - 1.0) / stretched).sqrt()
            } else {
                scale
            };
            row[i] *= factor;
            row[PAIRS + i] *= factor;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::{Normals, Rows};
    use crate::tasks::Stream;

    #[test]
    fn the_peak_is_the_ratio_of_gamma_functions() {
        for nu in [1.0, 2.5, 5.0, 50.0, 1000.0] {
            let exact = libm::lgamma((nu + 1.0) / 2.0)
                - libm::lgamma(nu / 2.0)
                - libm::log(nu * TAU / 2.0) / 2.0;
            assert!((student_log_peak(1.0 / nu) - exact).abs() < 1e-11, "{nu}");
        }
    }

    #[test]
    fn draws_follow_the_closed_form_for_two_degrees_of_freedom() {
        let mut rows = Rows::zeroed(4000);
        Normals::new(Stream::new(1)).fill(&mut rows);
        to_student(&mut rows, 0.5, 3.0);
        for t in [-4.0f64, -0.5, 1.0, 10.0] {
            let share =
                rows.as_flattened().iter().filter(|&&x| x < 3.0 * t).count() as f64 / 256_000.0;
            assert!(
                (share - (0.5 + t / (2.0 * (2.0 + t * t).sqrt()))).abs() < 0.003,
                "{t}"
            );
        }
    }
}
