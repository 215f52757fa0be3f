//! Levenberg and Marquardt's search, for a cost that is a sum of norms of smooth residuals.
//!
//! Each round measures the residuals' slopes, and then minimises the cost of their linear model,
//! which keeps every kink of the true cost. So it takes a tenth of the evaluations that a simplex does.

mod linear;

use crate::search::{Search, Stop};
use linear::{Linear, MARGIN};
use std::cell::Cell;

pub(crate) use linear::Residuals;

/// Lengths are in the coordinates' own units. A slope is measured over this much, to span the
/// roughness that common shocks leave.
const PROBE: f64 = 0.15;
const LONGEST_STEP: f64 = 2.0;
/// So far outside, a coordinate stays on its bound however the others move that bound.
const FAR: f64 = 30.0;
const FIRST_DAMPING: f64 = 0.03;
const ATTEMPTS: usize = 6;
/// The search ends when so many rounds together gain less than the tolerance.
const PATIENCE: usize = 3;

/// What is searched.
pub(crate) trait Landscape {
    /// The nearest point inside the bounds, which may depend on each other.
    fn nearest(&self, point: &[f64]) -> Option<Vec<f64>>;
    /// The residuals at that point.
    fn residuals(&self, point: &[f64]) -> Option<Residuals>;
}

/// Where a descent ended.
pub(crate) struct Descent {
    /// The best point that kept to the limits, if there was one.
    pub point: Option<Vec<f64>>,
    pub evaluations: usize,
    pub stop: Stop,
}

struct Visit {
    point: Vec<f64>,
    residuals: Residuals,
    merit: f64,
}

struct Descender<'a> {
    landscape: &'a dyn Landscape,
    evaluations: Cell<usize>,
    /// The lowest cost within the limits, and where.
    best: Cell<Option<(f64, Vec<f64>)>>,
}

impl Search {
    pub(crate) fn descend(self, landscape: &dyn Landscape, start: &[f64]) -> Descent {
        let descender = Descender { landscape, evaluations: Cell::new(0), best: Cell::new(None) };
        let stop = descender.visit(start).map_or(Stop::Infeasible, |start| descender.run(self, start));
        let point = descender.best.take().map(|(_, point)| point);
        Descent {
            stop: if point.is_some() { stop } else { Stop::Infeasible },
            point,
            evaluations: descender.evaluations.get(),
        }
    }
}

impl Descender<'_> {
    fn run(&self, search: Search, mut here: Visit) -> Stop {
        let (mut damping, mut merits) = (FIRST_DAMPING, vec![here.merit]);
        while !here.point.is_empty() {
            if self.evaluations.get() >= search.evaluations {
                return Stop::Budget;
            }
            let linear = self.linearise(&here);
            let Some(next) = self.improve(&here, &linear, &mut damping, search.tolerance) else { break };
            here = next;
            merits.push(here.merit);
            if merits.iter().rev().nth(PATIENCE).is_some_and(|earlier| earlier - here.merit < search.tolerance) {
                break;
            }
        }
        Stop::Converged
    }

    fn visit(&self, point: &[f64]) -> Option<Visit> {
        let point = self.landscape.nearest(point)?;
        self.evaluations.set(self.evaluations.get() + 1);
        let residuals = self.landscape.residuals(&point).filter(Residuals::are_finite)?;
        let (cost, best) = (residuals.cost(), self.best.take());
        let is_best = residuals.violation() == 0.0 && best.as_ref().is_none_or(|(lowest, _)| cost < *lowest);
        self.best.set(if is_best { Some((cost, point.clone())) } else { best });
        Some(Visit { point, merit: residuals.merit(), residuals })
    }

    fn linearise(&self, here: &Visit) -> Linear {
        let axes = 0..here.point.len();
        let room_towards = |axis: usize, sign: f64| {
            let mut far = here.point.clone();
            far[axis] += sign * LONGEST_STEP;
            self.landscape.nearest(&far).map_or(0.0, |edge| edge[axis] - here.point[axis])
        };
        let room: Vec<(f64, f64)> =
            axes.clone().map(|axis| (room_towards(axis, -1.0).min(0.0), room_towards(axis, 1.0).max(0.0))).collect();
        let slope = |axis: usize| {
            let (below, above) = room[axis];
            let mut step = vec![0.0; room.len()];
            step[axis] = if above >= PROBE.min(-below) { above.min(PROBE) } else { below.max(-PROBE) };
            let probed = (step[axis].abs() > MARGIN).then(|| self.moved(here, &room, &step)).flatten()?;
            Some(probed.residuals.slope_from(&here.residuals, step[axis]))
        };
        let slopes: Vec<Option<Vec<f64>>> = axes.map(slope).collect();
        Linear::new(&here.residuals, &slopes, room)
    }

    /// A coordinate that is on a bound, and does not leave it, follows that bound.
    fn moved(&self, here: &Visit, room: &[(f64, f64)], step: &[f64]) -> Option<Visit> {
        let outwards = |axis: usize| match room[axis] {
            (below, _) if below > -MARGIN => Some(-FAR),
            (_, above) if above < MARGIN => Some(FAR),
            _ => None,
        };
        let along: Vec<f64> =
            (0..step.len()).map(|axis| here.point[axis] + outwards(axis).unwrap_or(step[axis])).collect();
        let mut point = self.landscape.nearest(&along)?;
        for axis in (0..step.len()).filter(|&axis| outwards(axis).is_some()) {
            point[axis] += step[axis];
        }
        self.visit(&point)
    }

    /// A better point, unless the linear model promises too little or keeps breaking its promise.
    fn improve(&self, here: &Visit, linear: &Linear, damping: &mut f64, tolerance: f64) -> Option<Visit> {
        for _ in 0..ATTEMPTS {
            let step = linear.best_step(&here.residuals, *damping);
            let promised = here.merit - linear.after(&here.residuals, &step, 1.0).merit();
            let gain =
                |next: &Option<Visit>| next.as_ref().map_or(f64::MIN, |next| (here.merit - next.merit) / promised);
            if promised < tolerance / 100.0 {
                return None;
            }
            let mut next = self.moved(here, &linear.room, &step);
            if let Some(missed) = next.as_ref().filter(|_| gain(&next) < 0.7) {
                // Along a curved kink, a straight step leaves it. Aim again, allowing for that error.
                let step = linear.best_step(&linear.after(&missed.residuals, &step, -1.0), *damping);
                next = Some(self.moved(here, &linear.room, &step))
                    .filter(|again| gain(again) > gain(&next))
                    .unwrap_or(next);
            }
            *damping *= match gain(&next) {
                0.6.. => 0.25,
                0.25.. => 1.0,
                _ => 4.0,
            };
            if gain(&next) > 0.0 {
                return next;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// |10(y − x²)| + |1 − x|, a valley with a curved kink; x ≤ `most` is a bound, and y ≤ `limit` a limit.
    struct Valley {
        most: f64,
        limit: f64,
    }

    impl Landscape for Valley {
        fn nearest(&self, point: &[f64]) -> Option<Vec<f64>> {
            Some(vec![point[0].min(self.most), point[1]])
        }

        fn residuals(&self, point: &[f64]) -> Option<Residuals> {
            let (x, y) = (point[0], point[1]);
            Some(Residuals::new(0.0, [vec![y - x * x], vec![(1.0 - x) / 10.0]], vec![y - self.limit]))
        }
    }

    #[test]
    fn it_follows_a_curved_kink_to_the_minimum_a_bound_or_a_limit() {
        for (most, limit, x) in [(9.0, 9.0, 1.0), (0.5, 9.0, 0.5), (9.0, 0.64, 0.8)] {
            let end = Search { evaluations: 300, tolerance: 1e-6 }.descend(&Valley { most, limit }, &[-0.7, 1.0]);
            let point = end.point.unwrap();
            assert_eq!(end.stop, Stop::Converged);
            assert!((point[0] - x).abs() < 2e-3 && (point[1] - x * x).abs() < 4e-3, "{point:?}");
            assert!(point[0] <= most && point[1] <= limit);
        }
    }
}
