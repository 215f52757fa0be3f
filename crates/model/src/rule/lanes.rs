//! Evaluates a formula in 64 lanes, with one short loop for each step. What does not depend on the
//! state is computed once.

use super::Rule;
use super::evaluate::LARGEST_EXPONENT;
use crate::saving::formula::{Binary, Input, Node, Unary};
use crate::{P_MARGIN, Parameter, Theta};
use solowell_numerics::lanes::{Fma, LANES, Row, Rows, confine, dispatch, exp, half_tanh, ln};

/// A rule with its parameters set, which may differ from lane to lane.
#[derive(Clone)]
pub struct Evaluator {
    rule: &'static Rule,
    /// The value of each step, and in a last row the highest target allowed.
    rows: Rows,
    /// The parameters that s at rest and dk need. They are absent if the rule reads k alone.
    capital_equation: Option<Box<CapitalEquation>>,
}

#[derive(Clone)]
struct CapitalEquation {
    alpha: Row,
    mu: Row,
}

/// The variables of the state that a formula can read, in each lane.
#[derive(Clone, Copy)]
struct Variables<'a> {
    k: &'a Row,
    s: &'a Row,
    dk: &'a Row,
}

/// The value of dk at rest, and of any variable that the rule does not read.
const ZEROS: &Row = &[0.0; LANES];

impl Evaluator {
    /// Prepares the rule with the same parameters in every lane. Returns `None` for the paper's
    /// rule.
    pub fn of(theta: &Theta) -> Option<Self> {
        Some(Self::new(theta.saving()?.rule, |input| {
            [input.of(theta); LANES]
        }))
    }

    /// Prepares `rule` with separate parameters for each lane. All of `thetas` must have this rule.
    pub fn of_lanes(rule: &'static Rule, thetas: &[Theta; LANES]) -> Self {
        Self::new(rule, |input| thetas.each_ref().map(|theta| input.of(theta)))
    }

    fn new(rule: &'static Rule, row_of: impl Fn(Input) -> Row) -> Self {
        let mut rows = Rows::zeroed(rule.nodes().len() + 1);
        rows[rule.nodes().len()] = row_of(Input::Eta).map(|eta| eta - P_MARGIN);
        for (row, node) in rows.iter_mut().zip(rule.nodes()) {
            match *node {
                Node::Number(value) => *row = [value; LANES],
                Node::Input(input) if !input.is_state() => *row = row_of(input),
                _ => {}
            }
        }
        let capital_equation = (!rule.reads_capital_alone()).then(|| {
            Box::new(CapitalEquation {
                alpha: row_of(Input::Paper(Parameter::Alpha)),
                mu: row_of(Input::Paper(Parameter::Mu)),
            })
        });
        let mut evaluator = Self {
            rule,
            rows,
            capital_equation,
        };
        evaluator.run(None, &mut [0.0; LANES]);
        evaluator
    }

    /// Writes the target at rest at each k, held inside (0, η). Returns how many had to be held.
    pub fn targets(&mut self, k: &Row, targets: &mut Row) -> u64 {
        let Some(equation) = &self.capital_equation else {
            return self.run(
                Some(Variables {
                    k,
                    s: ZEROS,
                    dk: ZEROS,
                }),
                targets,
            );
        };
        let mut s = [0.0; LANES];
        dispatch(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    s[i] = exp((1.0 - equation.alpha[i]) * ln(k[i]));
                }
            },
        );
        self.run(
            Some(Variables {
                k,
                s: &s,
                dk: ZEROS,
            }),
            targets,
        )
    }

    /// Writes the target at each `k` and `s`, as [`Self::targets`] does at rest.
    pub fn targets_at(&mut self, k: &Row, s: &Row, targets: &mut Row) -> u64 {
        self.targets_perceiving(k, k, s, targets)
    }

    /// Writes the targets of savers who read `perceived_k` in place of k. dk keeps the true `k`.
    pub fn targets_perceiving(
        &mut self,
        perceived_k: &Row,
        k: &Row,
        s: &Row,
        targets: &mut Row,
    ) -> u64 {
        let Some(equation) = &self.capital_equation else {
            return self.targets(perceived_k, targets);
        };
        let mut dk = [0.0; LANES];
        dispatch(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    let output = exp(equation.alpha[i] * ln(k[i]));
                    dk[i] = equation.mu[i] * s[i].fma(output, -k[i]);
                }
            },
        );
        self.run(
            Some(Variables {
                k: perceived_k,
                s,
                dk: &dk,
            }),
            targets,
        )
    }

    /// Evaluates the steps that depend on the `state` if it is given, and otherwise the others.
    #[inline(never)]
    fn run(&mut self, state: Option<Variables>, targets: &mut Row) -> u64 {
        dispatch(
            #[inline(always)]
            || self.run_in_lanes(state, targets),
        )
    }

    /// The body of [`Self::run`], which is compiled once for each vector width.
    #[inline(always)]
    fn run_in_lanes(&mut self, state: Option<Variables>, targets: &mut Row) -> u64 {
        let formula = &self.rule.formula;
        let rows = &mut *self.rows;
        for (index, (node, &varies)) in formula.nodes.iter().zip(&formula.varies).enumerate() {
            if varies != state.is_some() {
                continue;
            }
            let (earlier, later) = rows.split_at_mut(index);
            match (*node, state) {
                (Node::Input(Input::K), Some(state)) => later[0] = *state.k,
                (Node::Input(Input::S), Some(state)) => later[0] = *state.s,
                (Node::Input(Input::Dk), Some(state)) => later[0] = *state.dk,
                (Node::Input(_) | Node::Number(_), _) => {}
                (Node::Unary(function, x), _) => unary(function, &earlier[x], &mut later[0]),
                (Node::Binary(function, x, y), _) => {
                    binary(function, &earlier[x], &earlier[y], &mut later[0])
                }
                (Node::If(test, x, y), _) => {
                    choose(&earlier[test], &earlier[x], &earlier[y], &mut later[0])
                }
            }
        }
        clamp_targets(&rows[rows.len() - 2], &rows[rows.len() - 1], targets)
    }
}

macro_rules! fill {
    ($out:ident, $i:ident => $value:expr) => {
        for $i in 0..LANES {
            $out[$i] = $value;
        }
    };
}

/// Holds each target inside (0, η), and returns the number that had to be held.
#[inline(always)]
fn clamp_targets(wanted: &Row, highest: &Row, out: &mut Row) -> u64 {
    let mut held = 0;
    fill!(out, i => {
        let target = confine(wanted[i], P_MARGIN, highest[i]);
        held += u64::from(target != wanted[i]);
        target
    });
    held
}

#[inline(always)]
fn choose(test: &Row, x: &Row, y: &Row, out: &mut Row) {
    fill!(out, i => {
            let x = x[i];
    let y = y[i];
            if test[i] != 0.0 { x } else { y }
        });
}

#[inline(always)]
fn unary(function: Unary, x: &Row, out: &mut Row) {
    match function {
        Unary::Negate => fill!(out, i => -x[i]),
        Unary::Invert => fill!(out, i => 1.0 / x[i]),
        Unary::Exp => {
            fill!(out, i => {
                let exponent = confine(x[i], -LARGEST_EXPONENT, LARGEST_EXPONENT);
                unless_nan(x[i], exp(exponent))
            })
        }
        Unary::Ln => fill!(out, i => logarithm(x[i])),
        Unary::Sqrt => fill!(out, i => x[i].sqrt()),
        Unary::Tanh => fill!(out, i => unless_nan(x[i], half_tanh(2.0, x[i]))),
        Unary::Abs => fill!(out, i => x[i].abs()),
    }
}

#[inline(always)]
fn binary(function: Binary, x: &Row, y: &Row, out: &mut Row) {
    match function {
        Binary::Add => fill!(out, i => x[i] + y[i]),
        Binary::Subtract => fill!(out, i => x[i] - y[i]),
        Binary::Multiply => fill!(out, i => x[i] * y[i]),
        Binary::Divide => fill!(out, i => x[i] / y[i]),
        Binary::Power => fill!(out, i => power(x[i], y[i])),
        Binary::Min => fill!(out, i => unless_nan(x[i], either(x[i] < y[i], x[i], y[i]))),
        Binary::Max => fill!(out, i => unless_nan(x[i], either(x[i] > y[i], x[i], y[i]))),
        Binary::Below => fill!(out, i => f64::from(x[i] < y[i])),
        Binary::AtMost => fill!(out, i => f64::from(x[i] <= y[i])),
    }
}

/// Selects `x` or `y`. Both are computed first, so that this compiles to a blend and not a branch.
#[inline(always)]
fn either(test: bool, x: f64, y: f64) -> f64 {
    if test { x } else { y }
}

#[inline(always)]
fn unless_nan(x: f64, value: f64) -> f64 {
    either(x.is_nan(), x, value)
}

#[inline(always)]
fn logarithm(x: f64) -> f64 {
    either(
        x > 0.0,
        either(x == f64::INFINITY, x, ln(x)),
        either(x == 0.0, f64::NEG_INFINITY, f64::NAN),
    )
}

/// Returns x^y. A negative base needs a whole exponent.
#[inline(always)]
fn power(x: f64, y: f64) -> f64 {
    let exponent = y * logarithm(x.abs());
    let size = either(
        x == 0.0,
        either(y > 0.0, 0.0, f64::INFINITY),
        unless_nan(exponent, exp(exponent)),
    );
    let sign = either(
        y.floor() != y,
        f64::NAN,
        either((0.5 * y).floor() == 0.5 * y, 1.0, -1.0),
    );
    either(y == 0.0, 1.0, either(x < 0.0, sign * size, size))
}
