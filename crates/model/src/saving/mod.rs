//! A saving rule of the user's own: a formula for the target ηg(k), with parameters.

mod error;
pub(crate) mod formula;
mod parse;

pub use error::RuleError;
pub use formula::{Binary, Input, Node, Unary};

use crate::names::LARGEST_OWN;
use crate::{OwnName, Parameter};
use formula::Formula;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The most parameters that a rule may have.
pub const MOST_OWN: usize = 8;

const LONGEST_NAME: usize = 24;

/// The `[saving]` section: a rule as it is written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavingSettings {
    /// The formula for the target ηg(k). `None` stands for the paper's rule.
    pub rule: Option<String>,
    /// The rule's own parameters.
    pub parameters: BTreeMap<String, OwnSettings>,
}

/// One parameter of a rule, as it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OwnSettings {
    /// The parameter's value in the given set.
    pub value: Option<f64>,
    /// The bounds within which the parameter is estimated. Without them it is held at its value.
    pub bounds: Option<(f64, f64)>,
}

/// A saving rule that has been parsed.
#[derive(Debug, PartialEq)]
pub struct Rule {
    text: String,
    pub(crate) formula: Formula,
    parameters: Vec<Own>,
}

/// One of a rule's own parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Own {
    /// The name that the formula uses for the parameter.
    pub name: OwnName,
    /// The bounds of its estimate, or `None` if it is held fixed.
    pub bounds: Option<(f64, f64)>,
}

/// A rule, with a value for each of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SavingSettings", into = "SavingSettings")]
pub struct Saving {
    /// The parsed formula.
    pub rule: &'static Rule,
    /// The parameters' values, in the order of [`Rule::parameters`].
    pub values: [f64; MOST_OWN],
}

impl Rule {
    /// Returns the formula as it was written, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the rule's own parameters, in alphabetical order.
    pub fn parameters(&self) -> &[Own] {
        &self.parameters
    }

    /// Returns the index of the parameter with this name.
    pub fn place_of(&self, name: OwnName) -> Option<usize> {
        self.parameters.iter().position(|own| own.name == name)
    }

    /// Returns the steps of the formula. Each reads only earlier ones, and the last is the target.
    pub fn nodes(&self) -> &[Node] {
        &self.formula.nodes
    }

    /// Returns whether the formula reads γ.
    pub fn reads_gamma(&self) -> bool {
        self.formula.reads(Input::Paper(Parameter::Gamma))
    }

    /// Returns whether the formula reads neither s nor dk.
    pub fn reads_capital_alone(&self) -> bool {
        !self.formula.reads_saving
    }

    /// Interns the rule: each distinct one is kept once for as long as the program runs, so that a
    /// model can be copied.
    fn interned(self) -> &'static Self {
        static INTERNED: Mutex<Vec<&'static Rule>> = Mutex::new(Vec::new());
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        interned
            .iter()
            .copied()
            .find(|known| **known == self)
            .unwrap_or_else(|| {
                interned.push(Box::leak(Box::new(self)));
                interned[interned.len() - 1]
            })
    }
}

impl Saving {
    /// Lists each of the rule's parameters with its value.
    pub fn parameters(&self) -> impl Iterator<Item = (Own, f64)> + use<> {
        self.rule.parameters.iter().copied().zip(self.values)
    }

    /// Returns the parameters that lie within 0.1% of their range from a bound.
    pub fn at_bounds(&self) -> Vec<OwnName> {
        let binds = |(own, value): &(Own, f64)| {
            own.bounds
                .is_some_and(|(low, high)| (value - low).min(high - value) <= 0.001 * (high - low))
        };
        self.parameters()
            .filter(binds)
            .map(|(own, _)| own.name)
            .collect()
    }

    /// Lists the index and the bounds of each parameter that is estimated.
    pub fn free(&self) -> impl Iterator<Item = (usize, (f64, f64))> + use<> {
        self.rule
            .parameters
            .iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, own.bounds?)))
    }
}

impl SavingSettings {
    /// Starts the settings of a rule that has no parameters yet.
    pub fn new(rule: &str) -> Self {
        Self {
            rule: Some(rule.to_owned()),
            parameters: BTreeMap::new(),
        }
    }

    /// Adds a parameter with this value. It is estimated if it has bounds.
    #[must_use]
    pub fn with(mut self, name: &str, value: f64, bounds: Option<(f64, f64)>) -> Self {
        self.parameters.insert(
            name.to_owned(),
            OwnSettings {
                value: Some(value),
                bounds,
            },
        );
        self
    }

    /// Parses and checks the rule. Returns `None` if no rule is set, which means the paper's.
    pub fn parse(&self) -> Result<Option<Saving>, RuleError> {
        let refuse = |message: String| Err(RuleError(message));
        let Some(text) = &self.rule else {
            let advice = "saving.parameters are set, but there is no rule to use them; set \
                          saving.rule, or remove them";
            return if self.parameters.is_empty() {
                Ok(None)
            } else {
                refuse(advice.to_owned())
            };
        };
        if self.parameters.len() > MOST_OWN {
            return refuse(format!(
                "saving.parameters has {} entries, but the limit is {MOST_OWN}",
                self.parameters.len()
            ));
        }
        let mut parameters = Vec::new();
        let mut values = [0.0; MOST_OWN];
        for ((name, settings), slot) in self.parameters.iter().zip(&mut values) {
            let shown: String = name.chars().take(LONGEST_NAME + 1).collect();
            let (own, value) = settings
                .check(name)
                .map_err(|fault| RuleError(format!("saving.parameters.{shown} {fault}")))?;
            parameters.push(own);
            *slot = value;
        }
        let formula = parse::formula(text, parameters.iter().map(|own| own.name))?;
        if let Some(unused) = (0..parameters.len()).find(|&index| !formula.reads(Input::Own(index)))
        {
            let name = parameters[unused].name;
            return refuse(format!(
                "saving.parameters.{} is not used in saving.rule; use it, or remove it by setting \
                 it to \"\"",
                name.as_str()
            ));
        }
        let text = text.split_whitespace().collect::<Vec<&str>>().join(" ");
        Ok(Some(Saving {
            rule: Rule {
                text,
                formula,
                parameters,
            }
            .interned(),
            values,
        }))
    }
}

impl OwnSettings {
    fn check(&self, name: &str) -> Result<(Own, f64), String> {
        let Some(own) =
            OwnName::new(name).filter(|_| parse::is_name(name) && name.len() <= LONGEST_NAME)
        else {
            return Err(format!(
                "needs another name: a letter, then letters, digits or _, and {LONGEST_NAME} at \
                 most"
            ));
        };
        if parse::is_taken(name) {
            return Err(
                "has a name that the model or a function has already; choose another".to_owned(),
            );
        }
        let value = self
            .value
            .ok_or("has no value; write it like { value = 0.2, bounds = [0, 1] }")?;
        let (low, high) = self.bounds.unwrap_or((value, value));
        if ![value, low, high]
            .iter()
            .all(|number| number.abs() <= LARGEST_OWN)
        {
            return Err(format!(
                "must have its value and bounds between -{LARGEST_OWN:e} and {LARGEST_OWN:e}"
            ));
        }
        if low > high {
            return Err(format!(
                "has the bounds [{low}, {high}]; put the smaller one first"
            ));
        }
        if !(low..=high).contains(&value) {
            return Err(format!(
                "is {value}, outside its bounds [{low}, {high}]; move it, or widen them"
            ));
        }
        Ok((
            Own {
                name: own,
                bounds: (low < high).then_some((low, high)),
            },
            value,
        ))
    }
}

impl TryFrom<SavingSettings> for Saving {
    type Error = RuleError;

    /// A stored value may lie outside the bounds, which limit only estimates.
    fn try_from(mut settings: SavingSettings) -> Result<Self, RuleError> {
        let values: Vec<Option<f64>> = settings.parameters.values().map(|own| own.value).collect();
        for own in settings.parameters.values_mut() {
            own.value = own.bounds.map(|bounds| bounds.0).or(own.value);
        }
        let mut saving = settings
            .parse()?
            .ok_or_else(|| RuleError("saving.rule is missing".to_owned()))?;
        for (slot, value) in saving.values.iter_mut().zip(values) {
            *slot = value.unwrap_or(*slot);
        }
        Ok(saving)
    }
}

impl From<Saving> for SavingSettings {
    fn from(saving: Saving) -> Self {
        let start = Self::new(saving.rule.text());
        saving.parameters().fold(start, |settings, (own, value)| {
            settings.with(own.name.as_str(), value, own.bounds)
        })
    }
}
