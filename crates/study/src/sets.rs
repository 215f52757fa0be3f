//! The given and the fitted parameter set, by name.

use serde::Deserialize;

/// One of the two parameter sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Set {
    /// The config's `[model]`, by default the paper's Table 1.
    Given,
    /// The parameter set that is estimated from the data.
    Fitted,
}

/// A result at each parameter set that exists. It is stored as a list, with the given set first.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Sets<T> {
    /// The result at the config's `[model]`.
    pub given: Option<T>,
    /// The result at the estimated parameters.
    pub fitted: Option<T>,
}

solowell_numerics::stored_as_list!(Sets<T>: given, fitted);

impl<T> Default for Sets<T> {
    fn default() -> Self {
        Self {
            given: None,
            fitted: None,
        }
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

    /// The results that exist, with the given set first.
    pub fn iter(&self) -> impl Iterator<Item = (Set, &T)> + Clone {
        [Set::Given, Set::Fitted]
            .into_iter()
            .filter_map(|set| Some((set, self.get(set)?)))
    }

    /// Applies `change` to each result that exists.
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Sets<U> {
        Sets {
            given: self.given.as_ref().map(&change),
            fitted: self.fitted.as_ref().map(&change),
        }
    }
}
