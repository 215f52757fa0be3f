//! A rule's steps as JavaScript, in place of `rule.js`. No text of the user's enters it.

use solowell_model::rule::{Binary, Input, Node, Rule, Unary};

pub(super) fn script(rule: &Rule) -> String {
    let steps = rule
        .nodes()
        .iter()
        .enumerate()
        .map(|(place, node)| format!("  const n{place} = {};\n", expression(*node)));
    format!(
        "function rule(k, s, dk, model) {{\n{}  return n{};\n}}\n",
        steps.collect::<String>(),
        rule.nodes().len() - 1
    )
}

fn expression(node: Node) -> String {
    match node {
        Node::Number(value) => format!("{value:?}"),
        Node::Input(Input::K) => "k".to_owned(),
        Node::Input(Input::S) => "s".to_owned(),
        Node::Input(Input::Dk) => "dk".to_owned(),
        Node::Input(Input::D) => "model.d".to_owned(),
        Node::Input(Input::Eta) => "model.eta".to_owned(),
        Node::Input(Input::Paper(parameter)) => format!("model.{parameter}"),
        Node::Input(Input::Own(place)) => format!("model.own[{place}]"),
        Node::Unary(function, x) => match function {
            Unary::Negate => format!("-n{x}"),
            Unary::Invert => format!("1 / n{x}"),
            Unary::Exp => format!("Math.exp(Math.max(-690, Math.min(n{x}, 690)))"),
            Unary::Ln => format!("Math.log(n{x})"),
            Unary::Sqrt => format!("Math.sqrt(n{x})"),
            Unary::Tanh => format!("Math.tanh(n{x})"),
            Unary::Abs => format!("Math.abs(n{x})"),
        },
        Node::Binary(function, x, y) => match function {
            Binary::Add => format!("n{x} + n{y}"),
            Binary::Subtract => format!("n{x} - n{y}"),
            Binary::Multiply => format!("n{x} * n{y}"),
            Binary::Divide => format!("n{x} / n{y}"),
            Binary::Power => format!("n{x} ** n{y}"),
            Binary::Min => format!("Math.min(n{x}, n{y})"),
            Binary::Max => format!("Math.max(n{x}, n{y})"),
            Binary::Below => format!("Number(n{x} < n{y})"),
            Binary::AtMost => format!("Number(n{x} <= n{y})"),
        },
        Node::If(test, x, y) => format!("n{test} !== 0 ? n{x} : n{y}"),
    }
}
