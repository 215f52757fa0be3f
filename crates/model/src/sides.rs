//! The lower and the upper regime, by name.

use serde::{Deserialize, Serialize};
use std::ops::{Index, IndexMut};

/// One of the two regimes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The regime below trend.
    Lower,
    /// The regime above trend.
    Upper,
}

/// One value for each regime. It is stored as a list, with the lower first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
pub struct Sides<T> {
    /// The value for the regime below trend.
    pub lower: T,
    /// The value for the regime above trend.
    pub upper: T,
}

solowell_numerics::stored_as_list!(Sides<T>: lower, upper);

impl Side {
    /// Both regimes, with the lower first.
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// Returns the upper side if `is_upper`, and otherwise the lower.
    #[inline]
    pub fn upper_if(is_upper: bool) -> Self {
        if is_upper { Self::Upper } else { Self::Lower }
    }

    /// Returns the other regime.
    #[must_use]
    pub fn other(self) -> Self {
        Self::upper_if(self == Self::Lower)
    }

    /// Returns "lower" or "upper".
    pub fn name(self) -> &'static str {
        match self {
            Self::Lower => "lower",
            Self::Upper => "upper",
        }
    }
}

impl<T> Sides<T> {
    /// Computes the value for the lower regime, and then for the upper.
    pub fn from_fn(mut value_of: impl FnMut(Side) -> T) -> Self {
        Self {
            lower: value_of(Side::Lower),
            upper: value_of(Side::Upper),
        }
    }

    /// Applies `change` to both values.
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Sides<U> {
        Sides {
            lower: change(self.lower),
            upper: change(self.upper),
        }
    }

    /// Borrows both values.
    pub fn as_ref(&self) -> Sides<&T> {
        Sides {
            lower: &self.lower,
            upper: &self.upper,
        }
    }
}

impl<T> Sides<Option<T>> {
    /// Returns both values, or `None` unless both exist.
    pub fn both(self) -> Option<Sides<T>> {
        Some(Sides {
            lower: self.lower?,
            upper: self.upper?,
        })
    }
}

impl<T> From<[T; 2]> for Sides<T> {
    fn from([lower, upper]: [T; 2]) -> Self {
        Self { lower, upper }
    }
}

impl<T> IntoIterator for Sides<T> {
    type Item = T;
    type IntoIter = std::array::IntoIter<T, 2>;

    fn into_iter(self) -> Self::IntoIter {
        [self.lower, self.upper].into_iter()
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        match side {
            Side::Lower => &self.lower,
            Side::Upper => &self.upper,
        }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Lower => &mut self.lower,
            Side::Upper => &mut self.upper,
        }
    }
}
