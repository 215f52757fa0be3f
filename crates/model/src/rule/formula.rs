//! A formula as a list of steps, and its plain evaluation. The lanes are tested against this.

use crate::{Parameter, Theta};
use libm::{exp, log, pow, sqrt, tanh};

/// exp is constant beyond this, so that a logistic curve written with it stays finite.
pub(super) const LARGEST_EXPONENT: f64 = 690.0;

/// What a formula can read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    /// Capital.
    K,
    /// (s2 − s1)/(s1 + s2).
    D,
    /// 2/(s1 + s2).
    Eta,
    /// One of the eight parameters.
    Paper(Parameter),
    /// The rule's own parameter at this place.
    Own(usize),
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    /// −x.
    Negate,
    /// 1/x.
    Invert,
    /// e^x.
    Exp,
    /// The natural logarithm.
    Ln,
    /// The square root.
    Sqrt,
    /// The hyperbolic tangent.
    Tanh,
    /// |x|.
    Abs,
}

/// A function of two. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    /// x + y.
    Add,
    /// x − y.
    Subtract,
    /// xy.
    Multiply,
    /// x/y.
    Divide,
    /// x^y.
    Power,
    /// The smaller.
    Min,
    /// The larger.
    Max,
    /// x < y.
    Below,
    /// x ≤ y.
    AtMost,
}

/// One step. Its operands are the places of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// A constant.
    Number(f64),
    /// k or a parameter.
    Input(Input),
    /// A function of one operand.
    Unary(Unary, usize),
    /// A function of two.
    Binary(Binary, usize, usize),
    /// The second operand where the first is not 0, and otherwise the third.
    If(usize, usize, usize),
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Formula {
    pub nodes: Vec<Node>,
    /// Whether each step depends on k.
    pub varies: Vec<bool>,
}

/// A value, and its rate of change as k moves one way. Comparing both settles which side of a kink applies.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Moving {
    pub value: f64,
    pub rate: f64,
}

impl Input {
    pub(super) fn of(self, theta: &Theta, k: f64) -> f64 {
        match self {
            Self::K => k,
            Self::D => theta.reach(),
            Self::Eta => theta.eta(),
            Self::Paper(parameter) => theta.get(parameter),
            Self::Own(place) => theta.saving().map_or(f64::NAN, |saving| saving.values[place]),
        }
    }
}

impl Formula {
    /// The place of this step, which is added unless it is there already.
    pub fn add(&mut self, node: Node) -> usize {
        if let Some(place) = self.nodes.iter().position(|known| *known == node) {
            return place;
        }
        self.varies.push(match node {
            Node::Number(_) => false,
            Node::Input(input) => input == Input::K,
            Node::Unary(_, x) => self.varies[x],
            Node::Binary(_, x, y) => self.varies[x] || self.varies[y],
            Node::If(test, x, y) => self.varies[test] || self.varies[x] || self.varies[y],
        });
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn reads(&self, input: Input) -> bool {
        self.nodes.contains(&Node::Input(input))
    }

    /// The result as k moves in `direction`: 1 for up, −1 for down, or 0 for the value alone.
    pub fn at(&self, theta: &Theta, k: f64, direction: f64) -> Moving {
        self.steps(theta, k, direction)[self.nodes.len() - 1]
    }

    /// The same for every step.
    pub fn steps(&self, theta: &Theta, k: f64, direction: f64) -> Vec<Moving> {
        let mut steps: Vec<Moving> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            steps.push(match *node {
                Node::Number(value) => Moving { value, rate: 0.0 },
                Node::Input(Input::K) => Moving { value: k, rate: direction },
                Node::Input(input) => Moving { value: input.of(theta, k), rate: 0.0 },
                Node::Unary(function, x) => function.of(steps[x]),
                Node::Binary(function, x, y) => function.of(steps[x], steps[y]),
                Node::If(test, x, y) => steps[if steps[test].value != 0.0 { x } else { y }],
            });
        }
        steps
    }
}

/// A product in which 0 outweighs infinity, as it does in the rate of x·√|x| at 0.
fn times(x: f64, y: f64) -> f64 {
    if x == 0.0 || y == 0.0 { 0.0 } else { x * y }
}

impl Unary {
    fn of(self, Moving { value: x, rate }: Moving) -> Moving {
        let value = match self {
            Self::Negate => -x,
            Self::Invert => 1.0 / x,
            Self::Exp => exp(x.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT)),
            Self::Ln => log(x),
            Self::Sqrt => sqrt(x),
            Self::Tanh => tanh(x),
            Self::Abs => x.abs(),
        };
        let derivative = match self {
            Self::Negate => -1.0,
            Self::Invert => -value * value,
            Self::Exp => value,
            Self::Ln => 1.0 / x,
            Self::Sqrt => 0.5 / value,
            Self::Tanh => 1.0 - value * value,
            Self::Abs => (if x == 0.0 { rate } else { x }).signum(),
        };
        Moving { value, rate: times(derivative, rate) }
    }
}

impl Binary {
    fn of(self, x: Moving, y: Moving) -> Moving {
        let (value, rate) = match self {
            Self::Add => (x.value + y.value, x.rate + y.rate),
            Self::Subtract => (x.value - y.value, x.rate - y.rate),
            Self::Multiply => (x.value * y.value, times(x.rate, y.value) + times(x.value, y.rate)),
            Self::Divide => (x.value / y.value, (x.rate - times(x.value / y.value, y.rate)) / y.value),
            Self::Power => {
                let value = pow(x.value, y.value);
                let by_base = times(times(y.value, pow(x.value, y.value - 1.0)), x.rate);
                (value, by_base + times(times(value, log(x.value)), y.rate))
            }
            Self::Min => return if x < y || x.value.is_nan() { x } else { y },
            Self::Max => return if x > y || x.value.is_nan() { x } else { y },
            Self::Below => (f64::from(x < y), 0.0),
            Self::AtMost => (f64::from(x <= y), 0.0),
        };
        Moving { value, rate }
    }
}
