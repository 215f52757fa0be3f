//! The two built-in variants of the model, and what each does to the dwell times.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::long_run::PooledDwell;
use crate::variant::{Now, Variant};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, SavingSettings, Sides};
use solowell_numerics::lanes::exp;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::tasks::map_tasks;

/// One of the built-in variants.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum VariantKind {
    /// Saving responds differently on each side of trend; see [`Asymmetric`].
    Asymmetric,
    /// The noise intensity is itself random; see [`Volatility`].
    Volatility,
}

impl VariantKind {
    /// The variant's name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Asymmetric => "asymmetric saving",
            Self::Volatility => "stochastic volatility",
        }
    }
}

/// Saving with its own gain and limit on each side of k = 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Asymmetric {
    /// Whether to compare this variant with the paper's model.
    pub enabled: bool,
    /// Multiplies γ where k < 1.
    pub gain_below: f64,
    /// Multiplies γ where k > 1.
    pub gain_above: f64,
    /// Multiplies d where k < 1.
    pub reach_below: f64,
    /// Multiplies d where k > 1.
    pub reach_above: f64,
}

impl Default for Asymmetric {
    fn default() -> Self {
        Self {
            enabled: false,
            gain_below: 1.0,
            gain_above: 1.0,
            reach_below: 1.0,
            reach_above: 1.0,
        }
    }
}

impl Limited for Asymmetric {
    fn limit(&self, limits: &mut Limits) {
        limits.range("asymmetric.gain_below", self.gain_below, 0.0..=1e3);
        limits.range("asymmetric.gain_above", self.gain_above, 0.0..=1e3);
        limits.range("asymmetric.reach_below", self.reach_below, 0.0..=1e3);
        limits.range("asymmetric.reach_above", self.reach_above, 0.0..=1e3);
    }
}

impl Asymmetric {
    /// The variant as a saving formula, with its four parameters held.
    pub fn rule(&self) -> SavingSettings {
        SavingSettings::new(
            "1 + if(k < 1, reach_below, reach_above)*d*tanh(if(k < 1, gain_below, \
             gain_above)*gamma*(k-1)/2)",
        )
        .with("gain_below", self.gain_below, None)
        .with("gain_above", self.gain_above, None)
        .with("reach_below", self.reach_below, None)
        .with("reach_above", self.reach_above, None)
    }
    /// Requires the lowest and highest saving rates to lie between 0 and 1, since they play the
    /// parts of s1 and s2.
    pub fn limit_at(&self, model: &Model, limits: &mut Limits) {
        let rate = |multiple: f64| (1.0 + multiple * model.reach()) / model.eta();
        let lowest = rate(-self.reach_below);
        let highest = rate(self.reach_above);
        limits.require(
            lowest >= 0.0 && highest <= 1.0,
            format!(
                "asymmetric.reach_below and reach_above put the saving rate between {lowest:.3} \
                 and {highest:.3}, but it must stay between 0 and 1; lower them"
            ),
        );
    }
}

/// Stochastic volatility, in which ln σ is an AR(1) about its usual value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Volatility {
    /// Whether to compare this variant with the paper's model.
    pub enabled: bool,
    /// The autocorrelation from one step to the next.
    pub persistence: f64,
    /// The stationary standard deviation of ln σ.
    pub sd: f64,
}

impl Default for Volatility {
    fn default() -> Self {
        Self {
            enabled: false,
            persistence: 0.95,
            sd: 0.0,
        }
    }
}

impl Limited for Volatility {
    fn limit(&self, limits: &mut Limits) {
        limits.range("volatility.persistence", self.persistence, 0.0..=0.9999);
        limits.range("volatility.sd", self.sd, 0.0..=3.0);
    }
}

impl Variant for Volatility {
    const HAS_HIDDEN: bool = true;

    #[inline(always)]
    fn sigma(&self, now: &Now, hidden: f64) -> f64 {
        now.theta.sigma * exp(hidden)
    }

    #[inline(always)]
    fn hidden(&self, previous: f64, shock: f64) -> f64 {
        self.persistence * previous
            + self.sd * (1.0 - self.persistence * self.persistence).sqrt() * shock
    }
}

/// The settings of both variants.
#[derive(Clone, Copy, Debug)]
pub struct Variants {
    /// The `[asymmetric]` section.
    pub asymmetric: Asymmetric,
    /// The `[volatility]` section.
    pub volatility: Volatility,
}

impl Variants {
    /// The model's map, with the noise of `kind`. Asymmetric saving is part of the model. The
    /// kernel is built in this crate so that it is compiled with optimisation.
    #[inline(never)]
    pub fn kernel(&self, model: &Model, kind: Option<VariantKind>) -> Kernel {
        match kind {
            None | Some(VariantKind::Asymmetric) => Kernel::new(model),
            Some(VariantKind::Volatility) => Kernel::with_variant(model, self.volatility),
        }
    }

    /// Whether either variant is to be compared with the paper's model.
    pub fn enabled(&self) -> bool {
        self.asymmetric.enabled || self.volatility.enabled
    }
}

/// The spells of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VariantRun {
    /// The variant's name, or "the paper's model".
    pub name: String,
    /// The spells in each regime, over 64 paths.
    pub dwell: Sides<PooledDwell>,
}

/// Simulates the paper's model and then each enabled variant. All meet the same shocks, so that
/// differences are the variants' own.
pub fn variants(context: Context, model: &Model, settings: &Variants) -> Vec<VariantRun> {
    let mut kinds = vec![None];
    if settings.asymmetric.enabled {
        kinds.push(Some(VariantKind::Asymmetric));
    }
    if settings.volatility.enabled {
        kinds.push(Some(VariantKind::Volatility));
    }
    let plan = Plan {
        stream: context.stream("variants"),
        burn_in: context.simulation.burn_in_years * context.per_year,
        steps: context.simulation.years * context.per_year,
    };
    map_tasks(context.progress, "variants", kinds.len(), |index| {
        let saving = settings
            .asymmetric
            .rule()
            .parse()
            .ok()
            .flatten()
            .filter(|_| kinds[index] == Some(VariantKind::Asymmetric));
        let model = model.with_saving(saving).check().unwrap_or(*model);
        let spells = context.spells_of(&settings.kernel(&model, kinds[index]), plan, 1);
        let name = kinds[index].map_or("the paper's model", VariantKind::name);
        VariantRun {
            name: name.to_owned(),
            dwell: context.pool([&spells].into_iter()),
        }
    })
}
