//! What follows from a saving rule of the user's own: its values, its equilibria and its checks.

mod check;
mod count;
mod evaluate;
mod lanes;
mod roots;

pub use crate::names::LARGEST_OWN;
pub use crate::saving::{
    Binary, Input, MOST_OWN, Node, Own, OwnSettings, Rule, RuleError, Saving, SavingSettings, Unary,
};
pub use count::EquilibriumCount;
pub use lanes::Evaluator;

/// The released name of [`EquilibriumCount`].
#[doc(hidden)]
pub use EquilibriumCount as Census;
