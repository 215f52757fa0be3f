//! The list of models. Each is a [`Specification`] in a file of its own, and an entry in
//! [`MODELS`]. Nothing else counts them.

use super::specifications::linear_cycle::LinearCycle;
use super::specifications::map_cycle::MapAboutTrend;
use super::specifications::markov_switching::MarkovSwitching;
use super::specifications::unit_root::UnitRoot;
use crate::inputs::kinds::TrendModel::{self, Break, Moving, Steady};
use crate::models::parts::map::Regimes;
use crate::models::process::Specification;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Every model. A model's place here names its random stream, so a new one goes at the end.
#[rustfmt::skip]
static MODELS: &[Entry] = &[
    Entry::new("steady_two", Steady, FamilyKind::TwoRegimes, &MapAboutTrend(Steady, Some(Regimes::Two))),
    Entry::new("steady_one", Steady, FamilyKind::OneRegime, &MapAboutTrend(Steady, Some(Regimes::One))),
    Entry::new("steady_linear", Steady, FamilyKind::LinearCycle, &LinearCycle(Steady)),
    Entry::new("break_two", Break, FamilyKind::TwoRegimes, &MapAboutTrend(Break, Some(Regimes::Two))),
    Entry::new("break_one", Break, FamilyKind::OneRegime, &MapAboutTrend(Break, Some(Regimes::One))),
    Entry::new("break_linear", Break, FamilyKind::LinearCycle, &LinearCycle(Break)),
    Entry::new("moving_two", Moving, FamilyKind::TwoRegimes, &MapAboutTrend(Moving, Some(Regimes::Two))),
    Entry::new("moving_one", Moving, FamilyKind::OneRegime, &MapAboutTrend(Moving, Some(Regimes::One))),
    Entry::new("moving_linear", Moving, FamilyKind::LinearCycle, &LinearCycle(Moving)),
    Entry::new("unit_root", Moving, FamilyKind::UnitRoot, &UnitRoot),
    Entry::new("markov_switching", Moving, FamilyKind::MarkovSwitching, &MarkovSwitching),
];

/// One model in the list.
struct Entry {
    key: &'static str,
    trend: TrendModel,
    family: FamilyKind,
    specification: &'static dyn Specification,
}

impl Entry {
    const fn new(
        key: &'static str,
        trend: TrendModel,
        family: FamilyKind,
        specification: &'static dyn Specification,
    ) -> Self {
        Self {
            key,
            trend,
            family,
            specification,
        }
    }
}

/// Models that differ only in their trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    /// The name that results give the cycle, or `None` for a model with no cycle about a trend.
    pub cycle: Option<&'static str>,
    /// The name for a table or a figure.
    pub name: &'static str,
    /// Which family this is.
    pub kind: FamilyKind,
}

/// The families of models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FamilyKind {
    /// The paper's map with two regimes.
    TwoRegimes,
    /// The paper's map with one regime.
    OneRegime,
    /// An AR(2) cycle about a trend.
    LinearCycle,
    /// An AR(2) in growth.
    UnitRoot,
    /// An AR(2) in growth, whose mean switches between expansion and recession.
    MarkovSwitching,
}

/// One of the models that are compared. It is stored as its key, such as `moving_two`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ModelId(usize);

impl ModelId {
    /// Every model.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..MODELS.len()).map(Self)
    }

    /// The model with this key.
    pub fn named(key: &str) -> Option<Self> {
        Self::all().find(|model| model.key() == key)
    }

    /// The model of this `family` about this `trend`. A model of growth has only a moving one.
    pub fn of(family: FamilyKind, trend: TrendModel) -> Option<Self> {
        Self::all().find(|model| model.family().kind == family && model.trend() == trend)
    }

    /// The name that results give the model.
    pub fn key(self) -> &'static str {
        MODELS[self.0].key
    }

    /// The model's trend. A model with no cycle about a trend counts as having a moving one.
    pub fn trend(self) -> TrendModel {
        MODELS[self.0].trend
    }

    /// The model's cycle and name.
    pub fn family(self) -> Family {
        let kind = MODELS[self.0].family;
        let (cycle, name) = match kind {
            FamilyKind::TwoRegimes => (Some("two"), "Two regimes"),
            FamilyKind::OneRegime => (Some("one"), "One regime"),
            FamilyKind::LinearCycle => (Some("linear"), "Linear cycle"),
            FamilyKind::UnitRoot => (None, "Unit root"),
            FamilyKind::MarkovSwitching => (None, "Markov switching"),
        };
        Family { cycle, name, kind }
    }

    /// The model's name for a table, such as "Two regimes about a moving trend".
    pub fn name(self) -> String {
        let family = self.family();
        match family.cycle {
            Some(_) => format!("{} about {}", family.name, self.trend().phrase()),
            None => family.name.to_owned(),
        }
    }

    /// Whether this is the paper's map with two regimes.
    pub fn has_two_regimes(self) -> bool {
        self.family().kind == FamilyKind::TwoRegimes
    }

    /// Whether this is the paper's map, with any number of regimes.
    pub fn is_map(self) -> bool {
        matches!(
            self.family().kind,
            FamilyKind::TwoRegimes | FamilyKind::OneRegime
        )
    }

    pub(crate) fn index(self) -> usize {
        self.0
    }

    pub(crate) fn specification(self) -> &'static dyn Specification {
        MODELS[self.0].specification
    }
}

impl std::fmt::Debug for ModelId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.key())
    }
}

impl Serialize for ModelId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}

impl<'de> Deserialize<'de> for ModelId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let key = String::deserialize(deserializer)?;
        Self::named(&key)
            .ok_or_else(|| serde::de::Error::custom(format!("there is no model {key}")))
    }
}

/// The prior probability of each of `models`.
///
/// Each trend among them is equally probable. Within a trend, two regimes have one half, and the
/// other models share the rest equally. So the question of two regimes starts at even odds.
pub(crate) fn prior_probabilities(models: &[ModelId]) -> Vec<f64> {
    let weight = |model: &ModelId| {
        let alike = models.iter().filter(|other| {
            other.trend() == model.trend() && other.has_two_regimes() == model.has_two_regimes()
        });
        1.0 / alike.count() as f64
    };
    let total: f64 = models.iter().map(weight).sum();
    models.iter().map(|model| weight(model) / total).collect()
}

/// The paper's map about this trend, with its whole prior over one regime and two.
pub(crate) fn whole_map(trend: TrendModel) -> &'static dyn Specification {
    match trend {
        Steady => &MapAboutTrend(Steady, None),
        Break => &MapAboutTrend(Break, None),
        Moving => &MapAboutTrend(Moving, None),
    }
}
