//! A formula as a list of steps.

use crate::Parameter;

/// A variable that a formula can read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    /// Capital relative to trend, k.
    K,
    /// The saving rate, s.
    S,
    /// The change in k over the next step if saving stays as it is, dk = μ(s·k^α − k).
    Dk,
    /// The amplitude of the paper's target, d = (s2 − s1)/(s1 + s2).
    D,
    /// The upper limit of p, η = 2/(s1 + s2).
    Eta,
    /// One of the eight parameters.
    Paper(Parameter),
    /// The rule's own parameter with this index.
    Own(usize),
}

impl Input {
    /// Whether this is part of the state, as opposed to a parameter.
    pub(crate) fn is_state(self) -> bool {
        matches!(self, Self::K | Self::S | Self::Dk)
    }
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    /// The negative, −x.
    Negate,
    /// The reciprocal, 1/x.
    Invert,
    /// The exponential, e^x.
    Exp,
    /// The natural logarithm.
    Ln,
    /// The square root.
    Sqrt,
    /// The hyperbolic tangent.
    Tanh,
    /// The absolute value, |x|.
    Abs,
}

/// A function of two numbers. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    /// The sum x + y.
    Add,
    /// The difference x − y.
    Subtract,
    /// The product xy.
    Multiply,
    /// The quotient x/y.
    Divide,
    /// The power x^y.
    Power,
    /// The smaller of x and y.
    Min,
    /// The larger of x and y.
    Max,
    /// The comparison x < y.
    Below,
    /// The comparison x ≤ y.
    AtMost,
}

/// One step of a formula. Its operands are the indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// A constant.
    Number(f64),
    /// A variable of the state, or a parameter.
    Input(Input),
    /// A function of one operand.
    Unary(Unary, usize),
    /// A function of two operands.
    Binary(Binary, usize, usize),
    /// A choice: the second operand where the first is not 0, and otherwise the third.
    If(usize, usize, usize),
}

/// A formula as a list of steps, each of which reads only earlier ones.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Formula {
    pub nodes: Vec<Node>,
    /// Whether each step depends on the state.
    pub varies: Vec<bool>,
    /// Whether any step reads s or dk.
    pub reads_saving: bool,
}

impl Formula {
    /// Returns the index of this step, and adds the step unless it is there already.
    pub fn add(&mut self, node: Node) -> usize {
        if let Some(index) = self.nodes.iter().position(|known| *known == node) {
            return index;
        }
        self.varies.push(match node {
            Node::Number(_) => false,
            Node::Input(input) => input.is_state(),
            Node::Unary(_, x) => self.varies[x],
            Node::Binary(_, x, y) => self.varies[x] || self.varies[y],
            Node::If(test, x, y) => self.varies[test] || self.varies[x] || self.varies[y],
        });
        self.reads_saving |= matches!(node, Node::Input(Input::S | Input::Dk));
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn reads(&self, input: Input) -> bool {
        self.nodes.contains(&Node::Input(input))
    }
}
