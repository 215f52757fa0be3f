//! A region as the descent sees it.

use super::{End, Region, WITH_OWN};
use crate::descent::{Landscape, Residuals};
use crate::search::{Point, Search};
use solowell_model::{Model, Theta};

/// A region's free coordinates, each in units of its step.
struct Free<'a> {
    region: &'a Region,
    /// Gives the coordinates that are not free.
    origin: Point<WITH_OWN>,
    steps: Point<WITH_OWN>,
    residuals: &'a dyn Fn(&Model) -> Residuals,
}

impl Free<'_> {
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..WITH_OWN).filter(|&axis| self.steps[axis] != 0.0)
    }

    fn scaled(&self, point: &Point<WITH_OWN>) -> Vec<f64> {
        self.free().map(|axis| point[axis] / self.steps[axis]).collect()
    }

    fn model(&self, scaled: &[f64]) -> Option<Model> {
        let mut point = self.origin;
        self.free().zip(scaled).for_each(|(axis, value)| point[axis] = value * self.steps[axis]);
        match self.region.bounds.saving() {
            None => self.region.model_at(&std::array::from_fn(|axis| point[axis])).0,
            Some(_) => self.region.model_with_rule_at(&point).ok().map(|(model, _)| model),
        }
    }
}

impl Landscape for Free<'_> {
    fn nearest(&self, point: &[f64]) -> Option<Vec<f64>> {
        Some(self.scaled(&self.region.place(&*self.model(point)?).0))
    }

    fn residuals(&self, point: &[f64]) -> Option<Residuals> {
        self.model(point).map(|model| (self.residuals)(&model))
    }
}

impl Region {
    /// Follows the slopes of `residuals` from `start`. It stops at a wall, and cannot start behind one.
    pub fn descend(&self, search: Search, start: &Theta, residuals: &dyn Fn(&Model) -> Residuals) -> End {
        let (origin, steps) = self.place(&self.inside(start));
        let free = Free { region: self, origin, steps, residuals };
        let end = search.descend(&free, &free.scaled(&origin));
        End { model: end.point.and_then(|point| free.model(&point)), evaluations: end.evaluations, stop: end.stop }
    }
}
