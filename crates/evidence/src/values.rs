//! A model's parameters by name, for one particle or for a row of particles.

use crate::settings::Noise;
use solowell_numerics::lanes::{Row, to_student};

/// A model's parameters, for one particle or for a row of particles.
pub(crate) struct Values<'a, T> {
    pub tau: &'a T,
    pub growth: &'a T,
    pub robust: Option<Robust<'a, T>>,
    /// The parameters that only this model has, in the order of its priors.
    pub own: &'a [T],
}

/// The tail weight 1/ν and the drift λ of robust noise.
pub(crate) struct Robust<'a, T> {
    pub tails: &'a T,
    pub drift: &'a T,
}

/// Where a parameter is among the [`Values`].
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Growth,
    Own(usize),
}

impl Place {
    /// The index in a draw that has `shared` parameters before the model's own.
    pub fn index(self, shared: usize) -> usize {
        match self {
            Self::Growth => 1,
            Self::Own(index) => shared + index,
        }
    }
}

impl<'a, T> Values<'a, T> {
    pub fn of(all: &'a [T], noise: Noise) -> Self {
        let robust = (noise == Noise::Robust).then(|| Robust {
            tails: &all[2],
            drift: &all[3],
        });
        Self {
            tau: &all[0],
            growth: &all[1],
            own: &all[if robust.is_some() { 4 } else { 2 }..],
            robust,
        }
    }

    pub fn at(&self, place: Place) -> &'a T {
        match place {
            Place::Growth => self.growth,
            Place::Own(index) => &self.own[index],
        }
    }

    #[inline(always)]
    pub fn own<const N: usize>(&self) -> [&'a T; N] {
        std::array::from_fn(|index| &self.own[index])
    }
}

impl Values<'_, f64> {
    /// Turns standard normals into the ε of a date at this position in the sample.
    pub fn shape(&self, normals: &mut [Row], position: f64) {
        if let Some(Robust { tails, drift }) = self.robust {
            to_student(normals, *tails, libm::exp(drift * position));
        }
    }
}
