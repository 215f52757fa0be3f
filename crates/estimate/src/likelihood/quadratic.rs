//! The minimum of a quadratic plus hinges, by an active set on the hinges' multipliers.

use solowell_numerics::banded::add_scaled;

/// The likelihood's coordinates: all but α and the noise.
pub(crate) const AXES: usize = 6;
pub(crate) type Vector = [f64; AXES];
pub(crate) type Matrix = [Vector; AXES];

/// One hinge more than there are axes can rest on its kink, for a moment.
const MOST_RESTING: usize = AXES + 1;
const MOST_CHANGES: usize = 40;
const NEGLIGIBLE: f64 = 1e-11;

/// Costs `price` times whatever is positive of `excess` + `slopes`·step. At an infinite price it is a bound.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub excess: f64,
    pub slopes: Vector,
    pub price: f64,
}

impl Hinge {
    pub fn after(&self, step: &Vector) -> f64 {
        self.excess + dot(&self.slopes, step)
    }
}

pub(super) fn dot(left: &Vector, right: &Vector) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// L and D of a symmetric matrix's LDLᵀ, over its first `size` rows.
struct Factor<const N: usize> {
    lower: [[f64; N]; N],
    per_pivot: [f64; N],
    size: usize,
}

impl<const N: usize> Factor<N> {
    #[inline(always)]
    fn new(mut lower: [[f64; N]; N], size: usize) -> Option<Self> {
        let mut per_pivot = [0.0; N];
        for pivot in 0..size {
            per_pivot[pivot] =
                Some(1.0 / lower[pivot][pivot]).filter(|inverse| *inverse > 0.0 && inverse.is_finite())?;
            let column: [f64; N] = std::array::from_fn(|row| lower[row][pivot]);
            for row in pivot + 1..size {
                let share = column[row] * per_pivot[pivot];
                (pivot + 1..=row).for_each(|at| lower[row][at] -= share * column[at]);
                lower[row][pivot] = share;
            }
        }
        Some(Self { lower, per_pivot, size })
    }

    #[inline(always)]
    fn solve(&self, mut x: [f64; N]) -> [f64; N] {
        for row in 0..self.size {
            (0..row).for_each(|at| x[row] -= self.lower[row][at] * x[at]);
        }
        for row in (0..self.size).rev() {
            x[row] *= self.per_pivot[row];
            (row + 1..self.size).for_each(|at| x[row] -= self.lower[at][row] * x[at]);
        }
        x
    }
}

/// A hinge on its kink, and how its multiplier moves the step.
#[derive(Clone, Copy)]
struct Resting {
    hinge: usize,
    push: Vector,
}

/// The step that minimises `gradient`·step + ½ step·`curvature`·step + the hinges. `multipliers` gets the
/// part of each price that is felt there. `None` unless the curvature is positive.
pub(super) fn minimum(
    gradient: &Vector,
    curvature: &Matrix,
    hinges: &[Hinge],
    multipliers: &mut Vec<f64>,
) -> Option<Vector> {
    let factor = Factor::new(*curvature, AXES)?;
    let mut pull = gradient.map(|slope| -slope);
    multipliers.clear();
    for hinge in hinges {
        let felt = if hinge.excess > 0.01 && hinge.price.is_finite() { hinge.price } else { 0.0 };
        add_scaled(&mut pull, -felt, &hinge.slopes);
        multipliers.push(felt);
    }
    let (mut step, mut resting) = (factor.solve(pull), Vec::<Resting>::with_capacity(MOST_RESTING));
    for _ in 0..MOST_CHANGES {
        // A multiplier at 0 is wrong if its hinge is open, and one at the full price if it is shut.
        let wrong = |at: usize| hinges[at].after(&step) * if multipliers[at] == 0.0 { 1.0 } else { -1.0 };
        let loose = (0..hinges.len()).filter(|&at| resting.iter().all(|other| other.hinge != at));
        let worst = loose.map(|at| (at, wrong(at))).max_by(|left, right| left.1.total_cmp(&right.1));
        let Some((hinge, _)) = worst.filter(|&(_, by)| by > NEGLIGIBLE && resting.len() < MOST_RESTING) else { break };
        resting.push(Resting { hinge, push: factor.solve(hinges[hinge].slopes) });
        while let Some(place) = settle(hinges, &resting, multipliers, &mut step)? {
            resting.swap_remove(place);
        }
    }
    Some(step)
}

/// Moves the resting hinges towards their kinks, and names the first whose multiplier reaches a limit.
fn settle(hinges: &[Hinge], resting: &[Resting], multipliers: &mut [f64], step: &mut Vector) -> Option<Option<usize>> {
    let (mut coupling, mut gaps) = ([[0.0; MOST_RESTING]; MOST_RESTING], [0.0; MOST_RESTING]);
    for (row, one) in resting.iter().enumerate() {
        gaps[row] = hinges[one.hinge].after(step);
        for (column, other) in resting[..=row].iter().enumerate() {
            coupling[row][column] = dot(&hinges[one.hinge].slopes, &other.push);
        }
        // Hinges may depend on each other.
        coupling[row][row] *= 1.0 + NEGLIGIBLE;
    }
    let changes = Factor::new(coupling, resting.len())?.solve(gaps);
    let limit = |place: usize| if changes[place] > 0.0 { hinges[resting[place].hinge].price } else { 0.0 };
    let reach = |place: usize| (limit(place) - multipliers[resting[place].hinge]) / changes[place];
    let blocked = (0..resting.len()).filter(|&place| changes[place] != 0.0 && reach(place) < 1.0);
    let first = blocked.min_by(|&left, &right| reach(left).total_cmp(&reach(right)));
    let share = first.map_or(1.0, reach);
    for (one, change) in resting.iter().zip(changes) {
        multipliers[one.hinge] += share * change;
        add_scaled(step, -share * change, &one.push);
    }
    if let Some(place) = first {
        multipliers[resting[place].hinge] = limit(place);
    }
    Some(first)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use solowell_numerics::tasks::Stream;

    #[test]
    fn no_nearby_step_is_lower() {
        let mut generator = Stream::new(1).generator();
        let mut vector = || -> Vector { std::array::from_fn(|_| generator.random_range(-1.0..1.0)) };
        for case in 0..200 {
            let (gradient, rows) = (vector().map(|x| 5.0 * x), [(); 8].map(|()| vector()));
            let curvature: Matrix =
                std::array::from_fn(|i| std::array::from_fn(|j| rows.iter().map(|row| row[i] * row[j]).sum()));
            let hinge = |_| Hinge { excess: vector()[0], slopes: vector(), price: 3.0 * vector()[0].abs() };
            let hinges: Vec<Hinge> = (0..case % 12).map(hinge).collect();
            let cost = |step: &Vector| {
                let open: f64 = hinges.iter().map(|hinge| hinge.price * hinge.after(step).max(0.0)).sum();
                dot(&gradient, step) + dot(step, &curvature.map(|row| dot(&row, step))) / 2.0 + open
            };
            let best = minimum(&gradient, &curvature, &hinges, &mut Vec::new()).unwrap();
            for _ in 0..100 {
                let mut near = best;
                add_scaled(&mut near, 1e-3, &vector());
                assert!(cost(&near) > cost(&best) - 1e-8, "case {case}");
            }
        }
    }
}
