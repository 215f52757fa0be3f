//! The given and the fitted parameter set, by name.

use serde::Deserialize;

/// One of the two parameter sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Set {
    /// The config's `[model]`, by default the paper's Table 1.
    Given,
    /// Our estimate.
    Fitted,
}

/// A result at each parameter set that exists. Stored as a list, the given first.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Sets<T> {
    /// At the config's `[model]`.
    pub given: Option<T>,
    /// At our estimate.
    pub fitted: Option<T>,
}

solowell_numerics::stored_as_list!(Sets<T>: given, fitted);

impl<T> Default for Sets<T> {
    fn default() -> Self {
        Self { given: None, fitted: None }
    }
}

impl<T> Sets<T> {
    /// The result at one set.
    pub fn get(&self, set: Set) -> Option<&T> {
        match set {
            Set::Given => self.given.as_ref(),
            Set::Fitted => self.fitted.as_ref(),
        }
    }

    /// Those that exist, the given first.
    pub fn iter(&self) -> impl Iterator<Item = (Set, &T)> + Clone {
        [Set::Given, Set::Fitted].into_iter().filter_map(|set| Some((set, self.get(set)?)))
    }

    /// Applies `change` to those that exist.
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Sets<U> {
        Sets { given: self.given.as_ref().map(&change), fitted: self.fitted.as_ref().map(&change) }
    }
}
