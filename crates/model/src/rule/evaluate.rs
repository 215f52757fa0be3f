//! The scalar evaluation of a formula and its derivative. The form in lanes is tested against it.

use super::formula::{Binary, Formula, Input, Node, Unary};
use crate::Theta;
use libm::{exp, log, pow, sqrt, tanh};

/// A formula's exp is constant beyond this argument, so that a logistic curve written with it stays
/// finite.
pub(super) const LARGEST_EXPONENT: f64 = 690.0;

/// A dual number: a value and its one-sided derivative in k. Comparing both, in that order, settles
/// which side of a kink applies.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Dual {
    pub value: f64,
    pub derivative: f64,
}

impl Input {
    pub(super) fn of(self, theta: &Theta, k: f64) -> f64 {
        match self {
            Self::K => k,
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
    /// Evaluates the formula, with its derivative as k moves in `direction`: 1 for up, −1 for down,
    /// or 0 for the value alone.
    pub fn at(&self, theta: &Theta, k: f64, direction: f64) -> Dual {
        self.steps(theta, k, direction)[self.nodes.len() - 1]
    }

    /// Evaluates every step of the formula, by forward-mode automatic differentiation.
    pub fn steps(&self, theta: &Theta, k: f64, direction: f64) -> Vec<Dual> {
        let mut steps: Vec<Dual> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            steps.push(match *node {
                Node::Number(value) => Dual {
                    value,
                    derivative: 0.0,
                },
                Node::Input(Input::K) => Dual {
                    value: k,
                    derivative: direction,
                },
                Node::Input(input) => Dual {
                    value: input.of(theta, k),
                    derivative: 0.0,
                },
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
