//! The likelihood's slopes and Fisher's information, under the paper's rule.
//!
//! A term is an error e, and a variance y that is 1 on trend. The axes are the search's own:
//! ln d, the middle saving rate, ln(1 + γ/γ_c), ln μ, ln β and ln a.

use super::VARIANCE_FLOOR;
use super::quadratic::{AXES, Hinge, Matrix, Vector};
use super::terms::{CHUNKS_PER_LOGARITHM, Chunk, Terms, WIDE};
use crate::bounds::P_LIMIT;
use libm::log;
use solowell_model::Model;
use solowell_numerics::banded::add_scaled;
use solowell_numerics::lanes::{dispatch, half_tanh_fraction, ln};
use solowell_numerics::work::Work;

/// The axes that move e, and those that move y.
const OF_ERROR: [usize; 5] = [0, 2, 3, 4, 5];
const OF_VARIANCE: [usize; 3] = [1, 3, 4];
/// Below this variance, a term's floor and its limit on p may come into play.
const LOW_VARIANCE: f64 = 0.35;
/// So many of the nearest floors, and of the nearest limits, are heeded.
const HEEDED: usize = 6;
/// A step aims to keep p/η so far inside its limit.
const SLACK: f64 = 1e-7;
/// The width of a running sum.
const NARROW: usize = WIDE / 2;

/// Minus the log-likelihood near one point, at the best σ.
pub(super) struct Local {
    pub cost: f64,
    /// Without the floors' parts.
    pub gradient: Vector,
    pub information: Matrix,
    /// The kinks where a variance meets its floor.
    pub floors: Vec<Hinge>,
    /// On p/η. They have no price yet.
    pub limits: Vec<Hinge>,
    /// How far those are broken, over all terms.
    pub violation: f64,
}

/// What the terms need of a model.
struct Constants {
    per_mu: f64,
    per_beta: f64,
    a: f64,
    /// a·d.
    pull: f64,
    gamma: f64,
    /// The slope of γ along its axis.
    gamma_slope: f64,
    eta: f64,
    /// 1/(η − 1).
    per_room: f64,
}

/// One term.
struct Term {
    /// Its slopes along [`OF_ERROR`], then itself; all without the factor μβ.
    error: [f64; 6],
    p: f64,
    /// Along ln μ and ln β.
    p_slopes: [f64; 2],
    /// Before the floor.
    variance: f64,
    variance_slopes: [f64; 3],
    /// 1/y, after the floor.
    weight: f64,
}

impl Constants {
    fn of(model: &Model) -> Self {
        Self {
            per_mu: 1.0 / model.mu,
            per_beta: 1.0 / model.beta,
            a: model.a,
            pull: model.a * model.reach(),
            gamma: model.gamma,
            gamma_slope: model.gamma + model.papers_gamma_c(),
            eta: model.eta(),
            per_room: 1.0 / (model.eta() - 1.0),
        }
    }

    #[inline(always)]
    fn term(&self, chunk: &Chunk, i: usize) -> Term {
        let (per_mu, per_beta) = (self.per_mu, self.per_beta);
        let moved = [chunk.change[0][i] * per_mu, chunk.change[1][i] * per_mu, chunk.change[2][i] * per_mu];
        let s = [moved[0] + chunk.level[0][i], moved[1] + chunk.level[1][i], moved[2] + chunk.level[2][i]];
        let (lead, next_lead) = ((s[1] - s[0]) * per_beta, (s[2] - s[1]) * per_beta);
        let (p, next) = (s[0] + lead, s[1] + next_lead);
        let (by_mu, next_by_mu) =
            ((moved[1] - moved[0]).mul_add(per_beta, moved[0]), (moved[2] - moved[1]).mul_add(per_beta, moved[1]));
        let variance = p * (self.eta - p) * self.per_room;
        let floored = if variance > VARIANCE_FLOOR { variance } else { VARIANCE_FLOOR };
        // One division serves the tanh and the weight.
        let (above, below) = half_tanh_fraction(self.gamma, chunk.deviation[i]);
        let shared = 1.0 / (below * floored);
        let tanh = above * floored * shared;
        let by_gamma = tanh.mul_add(tanh, -1.0) * chunk.deviation[i] * (self.pull / 2.0);
        let reversion = self.a.mul_add(p - 1.0, -self.pull * tanh);
        let (error, kept) = (next - p + reversion, 1.0 - self.a);
        let by_p = p.mul_add(2.0, -self.eta) * self.per_room;
        Term {
            error: [
                (-self.gamma).mul_add(by_gamma, -self.pull * tanh),
                self.gamma_slope * by_gamma,
                kept.mul_add(by_mu, error - next_by_mu),
                kept.mul_add(lead, error - next_lead),
                reversion,
                error,
            ],
            p,
            p_slopes: [-by_mu, -lead],
            variance,
            variance_slopes: [(variance - p) * (self.eta * self.eta * self.per_room), by_p * by_mu, by_p * lead],
            weight: below * shared,
        }
    }
}

/// Over all terms. With L for the slopes of ln y:
struct Sums<T> {
    /// Products of the parts of [`Term::error`], over y. Only the lower triangle is filled.
    errors: [[T; 6]; 6],
    /// L times L, likewise.
    variances: [[T; 3]; 3],
    /// L.
    plain: [T; 3],
    /// L times e²/y.
    weighted: [T; 3],
}

type Wide = [f64; WIDE];

#[inline(always)]
fn add_products(sum: &mut [f64; NARROW], left: &Wide, right: &Wide) {
    for i in 0..NARROW {
        sum[i] = left[i].mul_add(right[i], left[NARROW + i].mul_add(right[NARROW + i], sum[i]));
    }
    // Without the barrier the compiler vectorises across the sums, with slow gathers.
    std::hint::black_box(sum);
}

impl Sums<[f64; NARROW]> {
    /// Returns each term's variance, before the floor.
    #[inline(always)]
    fn add(&mut self, constants: &Constants, chunk: &Chunk) -> Wide {
        let zero = [0.0; WIDE];
        let (mut errors, mut scaled, mut logs, mut squares, mut variances) =
            ([zero; 6], [zero; 6], [zero; 3], zero, zero);
        for i in 0..WIDE {
            let term = constants.term(chunk, i);
            for part in 0..6 {
                (errors[part][i], scaled[part][i]) = (term.error[part], term.error[part] * term.weight);
            }
            let [by_middle, by_mu, by_beta] = term.variance_slopes;
            let felt = if term.variance > VARIANCE_FLOOR { term.weight } else { 0.0 };
            [logs[0][i], logs[1][i], logs[2][i]] = [by_middle * felt, by_mu * felt, by_beta * felt];
            (squares[i], variances[i]) = (errors[5][i] * scaled[5][i], term.variance);
        }
        for (row, scaled) in scaled.iter().enumerate() {
            for (sum, errors) in self.errors[row].iter_mut().zip(&errors[..=row]) {
                add_products(sum, scaled, errors);
            }
        }
        for row in 0..3 {
            add_products(&mut self.plain[row], &logs[row], &[1.0; WIDE]);
            add_products(&mut self.weighted[row], &logs[row], &squares);
            for column in 0..=row {
                add_products(&mut self.variances[row][column], &logs[row], &logs[column]);
            }
        }
        variances
    }

    fn totals(&self) -> Sums<f64> {
        let total = |x: &[f64; NARROW]| ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
        let mut totals = Sums { errors: [[0.0; 6]; 6], variances: [[0.0; 3]; 3], plain: [0.0; 3], weighted: [0.0; 3] };
        for row in 0..6 {
            (0..=row).for_each(|column| totals.errors[row][column] = total(&self.errors[row][column]));
        }
        for row in 0..3 {
            (totals.plain[row], totals.weighted[row]) = (total(&self.plain[row]), total(&self.weighted[row]));
            (0..=row).for_each(|column| totals.variances[row][column] = total(&self.variances[row][column]));
        }
        totals
    }
}

impl Terms {
    /// With σ at its best between `lowest` and `highest`.
    pub fn local(&self, model: &Model, (lowest, highest): (f64, f64)) -> Local {
        Work::Likelihoods.add(1);
        let constants = Constants::of(model);
        let (sums, ln_variances, low) = self.pass(&constants);
        let (count, room) = (self.count as f64, model.eta() - 1.0);
        let best = (sums.errors[5][5] / count / room).sqrt();
        let sigma = best.max(lowest).min(highest);
        let precision = 1.0 / (sigma * sigma * room);
        let squares = sums.errors[5][5] * precision;

        // The slopes of the logarithm of the errors' scale: σ follows the variances, unless a bound holds it.
        let held = [-model.eta() * model.eta() / room / 2.0, 1.0, 1.0];
        let scale = if sigma == best { sums.plain.map(|sum| -sum / count / 2.0) } else { held };
        let (mut gradient, mut information) = ([0.0; AXES], [[0.0; AXES]; AXES]);
        for (row, axis) in OF_ERROR.into_iter().enumerate() {
            gradient[axis] += precision * sums.errors[5][row];
            for (column, other) in OF_ERROR.into_iter().enumerate() {
                information[axis][other] += precision * sums.errors[row.max(column)][row.min(column)];
            }
        }
        for (row, axis) in OF_VARIANCE.into_iter().enumerate() {
            gradient[axis] += (sums.plain[row] - precision * sums.weighted[row]) / 2.0 + (count - squares) * scale[row];
            for (column, other) in OF_VARIANCE.into_iter().enumerate() {
                let mixed =
                    sums.plain[row] * scale[column] + scale[row] * (sums.plain[column] + 2.0 * count * scale[column]);
                information[axis][other] += sums.variances[row.max(column)][row.min(column)] / 2.0 + mixed;
            }
        }
        let size = model.mu * model.beta;
        let cost = (count * log(size * size / precision) + ln_variances + squares) / 2.0 - self.constant;
        let mut local = Local { cost, gradient, information, floors: Vec::new(), limits: Vec::new(), violation: 0.0 };
        for at in low {
            local.heed(&constants.term(&self.chunks[at / WIDE], at % WIDE), model.eta(), precision);
        }
        local.keep_the_nearest();
        local
    }

    /// The sums, that of ln y, and the places of the low variances.
    fn pass(&self, constants: &Constants) -> (Sums<f64>, f64, Vec<usize>) {
        dispatch(
            #[inline(always)]
            || {
                let zero = [0.0; NARROW];
                let mut sums =
                    Sums { errors: [[zero; 6]; 6], variances: [[zero; 3]; 3], plain: [zero; 3], weighted: [zero; 3] };
                let (mut ln_variances, mut low) = ([0.0; WIDE], Vec::new());
                for (number, group) in self.chunks.chunks(CHUNKS_PER_LOGARITHM).enumerate() {
                    let mut products = [1.0; WIDE];
                    for (index, chunk) in (number * CHUNKS_PER_LOGARITHM..).zip(group) {
                        let (variances, mut lanes) = (sums.add(constants, chunk), 0u32);
                        for i in 0..WIDE {
                            products[i] *= if variances[i] > VARIANCE_FLOOR { variances[i] } else { VARIANCE_FLOOR };
                            lanes |= u32::from(variances[i] < LOW_VARIANCE) << i;
                        }
                        while lanes != 0 {
                            low.push(index * WIDE + lanes.trailing_zeros() as usize);
                            lanes &= lanes - 1;
                        }
                    }
                    for i in 0..WIDE {
                        ln_variances[i] += ln(products[i]);
                    }
                }
                (sums.totals(), std::hint::black_box(ln_variances).iter().sum(), low)
            },
        )
    }
}

impl Local {
    fn heed(&mut self, term: &Term, eta: f64, precision: f64) {
        let along = |parts: [f64; 3]| {
            let mut slopes = [0.0; AXES];
            OF_VARIANCE.into_iter().zip(parts).for_each(|(axis, part)| slopes[axis] = part);
            slopes
        };
        let (share, outwards) = (term.p / eta, if term.p < eta / 2.0 { -1.0 } else { 1.0 });
        let excess = P_LIMIT + outwards * (share - 0.5) - 0.5;
        let slopes = along([term.p, term.p_slopes[0] / eta, term.p_slopes[1] / eta].map(|slope| outwards * slope));
        self.violation += excess.max(0.0);
        self.limits.push(Hinge { excess: excess + SLACK, slopes, price: 0.0 });

        // A small error gains from a smaller variance, but only down to the floor.
        let price = (1.0 - precision * term.error[5] * term.error[5] * term.weight) * term.weight / 2.0;
        if price > 0.0 {
            self.floors.push(Hinge {
                excess: term.variance - VARIANCE_FLOOR,
                slopes: along(term.variance_slopes),
                price,
            });
        }
    }

    fn keep_the_nearest(&mut self) {
        if self.limits.len() > HEEDED {
            self.limits.select_nth_unstable_by(HEEDED, |left, right| right.excess.total_cmp(&left.excess));
            self.limits.truncate(HEEDED);
        }
        if self.floors.len() > HEEDED {
            self.floors.select_nth_unstable_by(HEEDED, |left, right| left.excess.abs().total_cmp(&right.excess.abs()));
            self.floors.truncate(HEEDED);
        }
        for floor in self.floors.iter().filter(|floor| floor.excess > 0.0) {
            add_scaled(&mut self.gradient, -floor.price, &floor.slopes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coordinates::{Region, axes::axes_of};
    use crate::{Bounds, Restriction};
    use solowell_model::{Parameter, State, Theta};
    use solowell_montecarlo::Kernel;

    #[test]
    fn the_cost_is_the_plain_likelihoods_and_the_slopes_are_its_differences() {
        let path = &Kernel::new(&Theta::TABLE_1.with(Parameter::Sigma, 0.3).check().unwrap()).trace(
            State::BALANCED,
            300,
            1,
            4,
        )[0];
        let terms = Terms::new(&path.iter().map(|state| state.k).collect::<Vec<_>>(), 0.33, &Vec::from_iter(3..300));
        let region = Region {
            bounds: Bounds::default().holding_alpha(0.33),
            restriction: Restriction::None,
            searches_sigma: false,
        };
        let axes = axes_of(&Theta::TABLE_1.with(Parameter::Beta, 0.5).with(Parameter::Gamma, 12.0));
        for (low, high) in [(0.001, 1.0), (0.3, 0.3)] {
            let plain = |axes: &Vector| {
                let model = region.nearest(axes).unwrap();
                let sums = terms.sums(&model, VARIANCE_FLOOR);
                -terms.log_likelihood(&model, &sums, (sums.squares / 297.0).sqrt().clamp(low, high))
            };
            let Local { cost, mut gradient, floors, .. } = terms.local(&region.nearest(&axes).unwrap(), (low, high));
            assert!((cost - plain(&axes)).abs() < 1e-9);
            assert!(low == high || !floors.is_empty());
            for floor in floors.iter().filter(|floor| floor.excess > 0.0) {
                add_scaled(&mut gradient, floor.price, &floor.slopes);
            }
            for (axis, slope) in gradient.into_iter().enumerate() {
                let moved = |by: f64| plain(&std::array::from_fn(|at| axes[at] + if at == axis { by } else { 0.0 }));
                assert!(((moved(1e-6) - moved(-1e-6)) / 2e-6 - slope).abs() < 1e-4, "{axis}");
            }
        }
    }
}
