//! A model's parameters by name, for one particle or for a row of 64.

use solowell_numerics::smc::Prior;

/// One parameter of a model, with its prior.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedPrior {
    pub name: String,
    pub prior: Prior,
}

impl NamedPrior {
    pub fn new(name: impl Into<String>, prior: Prior) -> Self {
        Self {
            name: name.into(),
            prior,
        }
    }
}

/// The values of a model's parameters. `T` is a number, a row of numbers, or a prior.
pub(crate) struct Parameters<'a, T> {
    pub names: &'a [String],
    pub values: &'a [T],
}

impl<'a, T> Parameters<'a, T> {
    /// The place of a parameter among the values, if the model has it.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The value of a parameter, if the model has it.
    pub fn find(&self, name: &str) -> Option<&'a T> {
        Some(&self.values[self.position(name)?])
    }

    /// The value of a parameter for which the model has declared a prior.
    pub fn get(&self, name: &str) -> &'a T {
        &self.values[self.declared_position(name)]
    }

    /// The place of a parameter for which the model has declared a prior.
    pub fn declared_position(&self, name: &str) -> usize {
        self.position(name)
            .unwrap_or_else(|| panic!("the model reads {name}, but declares no prior for it"))
    }
}
