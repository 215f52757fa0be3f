//! The error for a rule that cannot be used.

/// What is wrong with a rule: the key, the place, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RuleError(pub(crate) String);
