//! A region as a problem for Levenberg-Marquardt.

use super::{End, Region, WITH_OWN};
use crate::levenberg_marquardt::{BoundedProblem, Residuals};
use crate::search::{Point, Search};
use solowell_model::{Model, Theta};

/// The residuals as a function of a region's free coordinates, each in units of its step.
struct FreeCoordinates<'a> {
    region: &'a Region,
    /// The starting point, which supplies the coordinates that are fixed.
    origin: Point<WITH_OWN>,
    /// The unit of each coordinate, which is 0 for one that is fixed.
    steps: Point<WITH_OWN>,
    residuals: &'a dyn Fn(&Model) -> Residuals,
}

impl FreeCoordinates<'_> {
    fn free_axes(&self) -> impl Iterator<Item = usize> {
        (0..WITH_OWN).filter(|&axis| self.steps[axis] != 0.0)
    }

    /// Returns the free coordinates of `point`, in units of their steps.
    fn scaled(&self, point: &Point<WITH_OWN>) -> Vec<f64> {
        self.free_axes()
            .map(|axis| point[axis] / self.steps[axis])
            .collect()
    }

    /// Returns the model inside the region that is nearest to these scaled coordinates.
    fn model(&self, scaled: &[f64]) -> Option<Model> {
        let mut point = self.origin;
        for (axis, value) in self.free_axes().zip(scaled) {
            point[axis] = value * self.steps[axis];
        }
        match self.region.bounds.saving() {
            None => {
                self.region
                    .model_at(&std::array::from_fn(|axis| point[axis]))
                    .0
            }
            Some(_) => self
                .region
                .model_with_rule_at(&point)
                .ok()
                .map(|(model, _)| model),
        }
    }
}

impl BoundedProblem for FreeCoordinates<'_> {
    fn project(&self, point: &[f64]) -> Option<Vec<f64>> {
        let model = self.model(point)?;
        let (projected, _) = self.region.point_and_steps(&model);
        Some(self.scaled(&projected))
    }

    fn residuals(&self, point: &[f64]) -> Option<Residuals> {
        self.model(point).map(|model| (self.residuals)(&model))
    }
}

impl Region {
    /// Minimises the cost of `residuals` from `start` by Levenberg-Marquardt. It cannot cross a
    /// restriction on the number of regimes, or start on the wrong side of one.
    pub fn levenberg_marquardt(
        &self,
        search: Search,
        start: &Theta,
        residuals: &dyn Fn(&Model) -> Residuals,
    ) -> End {
        let (origin, steps) = self.point_and_steps(&self.inside(start));
        let problem = FreeCoordinates {
            region: self,
            origin,
            steps,
            residuals,
        };
        let solution = search.levenberg_marquardt(&problem, &problem.scaled(&origin));
        End {
            model: solution.point.and_then(|point| problem.model(&point)),
            evaluations: solution.evaluations,
            stop: solution.stop,
        }
    }
}
