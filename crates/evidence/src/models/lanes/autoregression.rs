//! An AR(2); see [`crate::models::parts::autoregression`].

use super::cycle::CycleLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{LANES, Real, Row};

/// An AR(2) in each lane, with its last two values.
#[repr(align(64))]
pub(crate) struct AutoregressionLanes<T> {
    pub phi1: [T; LANES],
    pub phi2: [T; LANES],
    last: [T; LANES],
    before_last: [T; LANES],
}

impl<T: Real> AutoregressionLanes<T> {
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
            phi1: T::row_of(&phi1),
            phi2: T::row_of(r2),
            last: [T::ZERO; LANES],
            before_last: [T::ZERO; LANES],
        }
    }

    /// Moves one lane on to the value `x`, and returns its error.
    #[inline(always)]
    pub fn error_and_advance(&mut self, i: usize, x: T) -> T {
        let error = x - self.expected(i);
        self.before_last[i] = self.last[i];
        self.last[i] = x;
        error
    }

    #[inline(always)]
    fn expected(&self, i: usize) -> T {
        self.phi1[i].fma(self.last[i], self.phi2[i] * self.before_last[i])
    }
}

impl<T: Real> CycleLanes<T> for AutoregressionLanes<T> {
    #[inline(always)]
    fn predict(&mut self) {}

    #[inline(always)]
    fn forecast(&mut self) -> [T; LANES] {
        let mut forecast = [T::ZERO; LANES];
        for (i, forecast) in forecast.iter_mut().enumerate() {
            *forecast = self.expected(i);
        }
        forecast
    }

    #[inline(always)]
    fn advance(
        &mut self,
        _sample: &OutputSample,
        _n: usize,
        x: &[T; LANES],
        squares: &mut [T; LANES],
    ) {
        for i in 0..LANES {
            let error = self.error_and_advance(i, x[i]);
            squares[i] = error * error;
        }
    }
}
