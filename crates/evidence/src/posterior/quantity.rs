//! The quantities of which the posterior of the paper's model is reported.

use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use crate::models::parts::map::theta_of;
use serde::{Deserialize, Serialize};
use solowell_model::{AnyParameter, OwnName, Parameter};

/// A parameter of the paper's model, its trend or its noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The gain relative to its critical value, γ/γ_c.
    GammaRatio,
    /// The farthest that the saving target can move from 1.
    D,
    /// The middle saving rate, 1/η.
    Saving,
    /// The adjustment rate of capital, μ.
    Mu,
    /// The adjustment rate of saving, β.
    Beta,
    /// The rate at which p reverts.
    A,
    /// The scale of a shock to ln Y.
    Tau,
    /// The annual growth of the trend.
    Growth,
    /// The cycle at the third observation.
    Cycle,
    /// The tail weight 1/ν, where ν is the degrees of freedom of Student noise.
    Tails,
    /// The change λ over the sample in the logarithm of the shocks' scale, under Student noise.
    Drift,
    /// The lowest saving rate.
    S1,
    /// The highest saving rate.
    S2,
    /// The gain γ of the saving rule.
    Gamma,
    /// The noise intensity σ. Under Student noise, it is the shocks' scale in mid-sample.
    Sigma,
    /// The response κ of volatility to a shock, under clustered noise.
    Clustering,
    /// The years D over which a cluster of volatility fades.
    ClusterYears,
    /// The change δ in annual growth at a break.
    BreakSize,
    /// The date of a break, as a share of the sample.
    BreakDate,
    /// The share w of a surprise that a moving trend keeps.
    PermanentShare,
    /// The response h of a moving trend's growth to a surprise.
    GrowthGain,
    /// A parameter of the saving rule. If its name is taken by another quantity, it has "saving."
    /// before it.
    #[serde(untagged)]
    Own(OwnName),
}

/// Each quantity that is a parameter of the map's models, with its name there.
const SAMPLED: [(Quantity, Name); 17] = [
    (Quantity::GammaRatio, Name::GammaRatio),
    (Quantity::D, Name::D),
    (Quantity::Saving, Name::Saving),
    (Quantity::Mu, Name::Mu),
    (Quantity::Beta, Name::Beta),
    (Quantity::A, Name::A),
    (Quantity::Tau, Name::Tau),
    (Quantity::Growth, Name::Growth),
    (Quantity::Cycle, Name::Cycle),
    (Quantity::Tails, Name::Tails),
    (Quantity::Drift, Name::Drift),
    (Quantity::Clustering, Name::Clustering),
    (Quantity::ClusterYears, Name::ClusterYears),
    (Quantity::BreakSize, Name::BreakSize),
    (Quantity::BreakDate, Name::BreakDate),
    (Quantity::PermanentShare, Name::PermanentShare),
    (Quantity::GrowthGain, Name::GrowthGain),
];

impl Quantity {
    /// The quantity for the saving rule's parameter of this name.
    pub fn own(name: OwnName) -> Self {
        let is_taken = SAMPLED
            .iter()
            .any(|(_, taken)| taken.to_string() == name.as_str());
        let prefixed = OwnName::new(&Name::Own(name).to_string()).filter(|_| is_taken);
        Self::Own(prefixed.unwrap_or(name))
    }

    /// The quantity for one of the map's parameters. α has none, since it is held.
    pub fn of_parameter(parameter: AnyParameter) -> Option<Self> {
        Some(match parameter {
            AnyParameter::Paper(Parameter::S1) => Self::S1,
            AnyParameter::Paper(Parameter::S2) => Self::S2,
            AnyParameter::Paper(Parameter::Mu) => Self::Mu,
            AnyParameter::Paper(Parameter::Gamma) => Self::Gamma,
            AnyParameter::Paper(Parameter::Beta) => Self::Beta,
            AnyParameter::Paper(Parameter::A) => Self::A,
            AnyParameter::Paper(Parameter::Sigma) => Self::Sigma,
            AnyParameter::Paper(_) => return None,
            AnyParameter::Own(name) => Self::own(name),
        })
    }

    /// The quantity for a parameter of the map's models.
    pub(crate) fn of_name(name: Name) -> Option<Self> {
        let (quantity, _) = SAMPLED.into_iter().find(|(_, known)| *known == name)?;
        Some(quantity)
    }

    /// Whether only one kind of trend has this quantity.
    pub fn is_of_one_trend(self) -> bool {
        matches!(
            self,
            Self::BreakSize | Self::BreakDate | Self::PermanentShare | Self::GrowthGain
        )
    }

    /// Each of a model's `parameters` as a quantity.
    pub(crate) fn sampled<T: Copy>(
        sample: &OutputSample,
        parameters: &Parameters<T>,
    ) -> Vec<(Self, T)> {
        let mut sampled = Vec::new();
        for (quantity, name) in SAMPLED {
            sampled.extend(parameters.find(name).map(|&value| (quantity, value)));
        }
        for (own, _) in sample.saving.iter().flat_map(|saving| saving.parameters()) {
            let value = parameters.find(Name::Own(own.name));
            sampled.extend(value.map(|&value| (Self::own(own.name), value)));
        }
        sampled
    }

    /// The sampled and the derived quantities of one draw of the map. One that the saving rule does
    /// not have is NaN.
    pub(crate) fn of_draw(sample: &OutputSample, parameters: &Parameters<f64>) -> Vec<(Self, f64)> {
        let theta = theta_of(sample, parameters);
        let mut values = Self::sampled(sample, parameters);
        // The sampled ratio is relative to the paper's γ_c, and a user's rule has a γ_c of its own.
        if sample.saving.is_some() {
            values.retain(|(quantity, _)| *quantity != Self::GammaRatio);
            values.push((Self::GammaRatio, theta.gamma_ratio()));
        }
        let reads_gamma = sample.saving.is_none_or(|saving| saving.rule.reads_gamma());
        values.extend([
            (Self::S1, theta.s1),
            (Self::S2, theta.s2),
            (
                Self::Gamma,
                if reads_gamma { theta.gamma } else { f64::NAN },
            ),
            (Self::Sigma, theta.sigma),
        ]);
        values
    }
}
