//! An AR(2); see [`crate::models::parts::autoregression`].

use super::cycle::CycleLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{Fma, LANES, Row};

/// An AR(2) in each lane, with its last two values.
#[repr(align(64))]
pub(crate) struct AutoregressionLanes {
    pub phi1: Row,
    pub phi2: Row,
    last: Row,
    before_last: Row,
}

impl AutoregressionLanes {
    #[inline(always)]
    pub fn new(parameters: &Parameters<Row>) -> Self {
        let mut phi1 = match parameters.find(Name::R1) {
            Some(r1) => *r1,
            None => parameters.get(Name::OneMinusR1).map(|rest| 1.0 - rest),
        };
        let r2 = parameters.get(Name::R2);
        for i in 0..LANES {
            phi1[i] *= 1.0 - r2[i];
        }
        Self {
            phi1,
            phi2: *r2,
            last: [0.0; LANES],
            before_last: [0.0; LANES],
        }
    }

    /// Moves one lane on to the value `x`, and returns its error.
    #[inline(always)]
    pub fn error_and_advance(&mut self, i: usize, x: f64) -> f64 {
        let error = x - self.expected(i);
        self.before_last[i] = self.last[i];
        self.last[i] = x;
        error
    }

    #[inline(always)]
    fn expected(&self, i: usize) -> f64 {
        self.phi1[i].fma(self.last[i], self.phi2[i] * self.before_last[i])
    }
}

impl CycleLanes for AutoregressionLanes {
    #[inline(always)]
    fn predict(&mut self) {}

    #[inline(always)]
    fn forecast(&mut self) -> Row {
        let mut forecast = [0.0; LANES];
        for (i, forecast) in forecast.iter_mut().enumerate() {
            *forecast = self.expected(i);
        }
        forecast
    }

    #[inline(always)]
    fn advance(&mut self, _sample: &OutputSample, _n: usize, x: &Row, squares: &mut Row) {
        for i in 0..LANES {
            let error = self.error_and_advance(i, x[i]);
            squares[i] = error * error;
        }
    }
}
