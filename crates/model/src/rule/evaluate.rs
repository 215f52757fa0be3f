//! The scalar evaluation of a formula and its derivative. The form in lanes is tested against it.

use crate::Theta;
use crate::saving::formula::{Binary, Formula, Input, Node, Unary};
use libm::{exp, log, pow, sqrt, tanh};

/// A formula's exp is constant beyond this argument, so that a logistic curve written with it stays
/// finite.
pub(super) const LARGEST_EXPONENT: f64 = 690.0;

/// A dual number: a value and its one-sided derivative. Comparing both, in that order, settles
/// which side of a kink applies.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Dual {
    pub value: f64,
    pub derivative: f64,
}

impl Dual {
    fn constant(value: f64) -> Self {
        Self {
            value,
            derivative: 0.0,
        }
    }
}

/// The variables of the state that a formula can read, each with its derivative along one
/// direction. The economy is at rest where s = k^(1−α), since dk is then 0.
#[derive(Clone, Copy)]
pub(super) struct Variables {
    k: Dual,
    s: Dual,
    dk: Dual,
}

impl Variables {
    /// A rule that reads k alone needs no power of k, which would cost more than most formulas.
    fn of_capital_alone(k: f64, direction: f64) -> Self {
        Self {
            k: Dual {
                value: k,
                derivative: direction,
            },
            s: Dual::constant(f64::NAN),
            dk: Dual::constant(f64::NAN),
        }
    }

    /// The variables at any state, without derivatives.
    pub fn at(theta: &Theta, k: f64, s: f64) -> Self {
        if theta.saving_reads_capital_alone() {
            return Self::of_capital_alone(k, 0.0);
        }
        Self {
            k: Dual::constant(k),
            s: Dual::constant(s),
            dk: Dual::constant(theta.mu * (s * pow(k, theta.alpha) - k)),
        }
    }

    /// The variables at rest, as k moves in `direction` and s moves with it so as to stay at rest.
    /// The direction is 1 for up, −1 for down, or 0 for the value alone.
    pub fn at_rest(theta: &Theta, k: f64, direction: f64) -> Self {
        if theta.saving_reads_capital_alone() {
            return Self::of_capital_alone(k, direction);
        }
        let s = pow(k, 1.0 - theta.alpha);
        Self {
            k: Dual {
                value: k,
                derivative: direction,
            },
            s: Dual {
                value: s,
                derivative: direction * (1.0 - theta.alpha) * s / k,
            },
            dk: Dual::constant(0.0),
        }
    }

    /// The variables at rest, as s alone moves in `direction`.
    pub fn leaving_rest(theta: &Theta, k: f64, direction: f64) -> Self {
        let output = pow(k, theta.alpha);
        Self {
            k: Dual::constant(k),
            s: Dual {
                value: pow(k, 1.0 - theta.alpha),
                derivative: direction,
            },
            dk: Dual {
                value: 0.0,
                derivative: direction * theta.mu * output,
            },
        }
    }
}

impl Input {
    /// The value of a parameter. It is NaN for a variable of the state.
    pub(super) fn of(self, theta: &Theta) -> f64 {
        match self {
            Self::K | Self::S | Self::Dk => f64::NAN,
            Self::D => theta.reach(),
            Self::Eta => theta.eta(),
            Self::Paper(parameter) => theta.get(parameter),
            Self::Own(index) => theta
                .saving()
                .map_or(f64::NAN, |saving| saving.values[index]),
        }
    }
}

impl Formula {
    /// Evaluates the formula, with its derivative along the direction of `variables`.
    pub(super) fn at(&self, theta: &Theta, variables: Variables) -> Dual {
        self.steps(theta, variables)[self.nodes.len() - 1]
    }

    /// Evaluates every step of the formula, by forward-mode automatic differentiation.
    pub(super) fn steps(&self, theta: &Theta, variables: Variables) -> Vec<Dual> {
        let mut steps: Vec<Dual> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            steps.push(match *node {
                Node::Number(value) => Dual::constant(value),
                Node::Input(Input::K) => variables.k,
                Node::Input(Input::S) => variables.s,
                Node::Input(Input::Dk) => variables.dk,
                Node::Input(input) => Dual::constant(input.of(theta)),
                Node::Unary(function, x) => function.of(steps[x]),
                Node::Binary(function, x, y) => function.of(steps[x], steps[y]),
                Node::If(test, x, y) => steps[if steps[test].value != 0.0 { x } else { y }],
            });
        }
        steps
    }
}

/// Multiplies two numbers so that 0 outweighs infinity, as it does in the derivative of x·√|x| at
/// 0.
fn times(x: f64, y: f64) -> f64 {
    if x == 0.0 || y == 0.0 { 0.0 } else { x * y }
}

impl Unary {
    fn of(
        self,
        Dual {
            value: x,
            derivative,
        }: Dual,
    ) -> Dual {
        let value = match self {
            Self::Negate => -x,
            Self::Invert => 1.0 / x,
            Self::Exp => exp(x.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT)),
            Self::Ln => log(x),
            Self::Sqrt => sqrt(x),
            Self::Tanh => tanh(x),
            Self::Abs => x.abs(),
        };
        let slope = match self {
            Self::Negate => -1.0,
            Self::Invert => -value * value,
            Self::Exp => value,
            Self::Ln => 1.0 / x,
            Self::Sqrt => 0.5 / value,
            Self::Tanh => 1.0 - value * value,
            Self::Abs => (if x == 0.0 { derivative } else { x }).signum(),
        };
        Dual {
            value,
            derivative: times(slope, derivative),
        }
    }
}

impl Binary {
    fn of(self, x: Dual, y: Dual) -> Dual {
        let (value, derivative) = match self {
            Self::Add => (x.value + y.value, x.derivative + y.derivative),
            Self::Subtract => (x.value - y.value, x.derivative - y.derivative),
            Self::Multiply => (
                x.value * y.value,
                times(x.derivative, y.value) + times(x.value, y.derivative),
            ),
            Self::Divide => (
                x.value / y.value,
                (x.derivative - times(x.value / y.value, y.derivative)) / y.value,
            ),
            Self::Power => {
                let value = pow(x.value, y.value);
                let by_base = times(times(y.value, pow(x.value, y.value - 1.0)), x.derivative);
                (
                    value,
                    by_base + times(times(value, log(x.value)), y.derivative),
                )
            }
            Self::Min => return if x < y || x.value.is_nan() { x } else { y },
            Self::Max => return if x > y || x.value.is_nan() { x } else { y },
            Self::Below => (f64::from(x < y), 0.0),
            Self::AtMost => (f64::from(x <= y), 0.0),
        };
        Dual { value, derivative }
    }
}
