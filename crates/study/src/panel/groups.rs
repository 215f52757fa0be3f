//! The share of economies with two regimes in each group, and whether the groups differ.

use serde::Serialize;
use solowell_evidence::{Spread, log_odds_that_shares_differ, share_with_two_regimes};
use std::collections::BTreeMap;

/// A panel's series, pooled by group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// The groups, by name.
    pub groups: Vec<Group>,
    /// For each series that was compared, its group or why it is in none.
    pub of_series: Vec<Result<String, String>>,
    /// The log Bayes factor of a share for each group against one for all. It is `None` unless two
    /// groups have a share.
    pub log_odds_that_they_differ: Option<f64>,
}

/// One group of series.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The group's name, as the file has it.
    pub name: String,
    /// The number of its series.
    pub series: usize,
    /// The number of them that have a verdict and repeat no other.
    pub pooled: usize,
    /// The posterior share with two regimes, unless none is pooled.
    pub share_with_two_regimes: Option<Spread>,
}

impl Groups {
    /// Each of `members` is a series' group, and its probability of two regimes if that is pooled.
    pub(super) fn of(members: impl Iterator<Item = (Result<String, String>, Option<f64>)>) -> Self {
        let mut by_name = BTreeMap::<String, Vec<Option<f64>>>::new();
        let mut of_series = Vec::new();
        for (group, probability) in members {
            if let Ok(name) = &group {
                by_name.entry(name.clone()).or_default().push(probability);
            }
            of_series.push(group);
        }
        let mut groups = Vec::new();
        let mut with_a_share = Vec::new();
        for (name, probabilities) in by_name {
            let pooled: Vec<f64> = probabilities.iter().copied().flatten().collect();
            groups.push(Group {
                name,
                series: probabilities.len(),
                pooled: pooled.len(),
                share_with_two_regimes: (!pooled.is_empty())
                    .then(|| share_with_two_regimes(&pooled)),
            });
            with_a_share.extend((!pooled.is_empty()).then_some(pooled));
        }
        Self {
            groups,
            of_series,
            log_odds_that_they_differ: (with_a_share.len() > 1)
                .then(|| log_odds_that_shares_differ(&with_a_share)),
        }
    }
}
