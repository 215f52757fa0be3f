//! A model's parameters by name, for one particle or for a row of 64.

use solowell_model::OwnName;
use solowell_numerics::smc::Prior;
use std::fmt;

/// The name of a parameter that the sampler draws. `docs/evidence.md` has the equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    /// The scale τ of a shock to ln Y.
    Tau,
    /// The annual growth g of the trend.
    Growth,
    /// The tail weight 1/ν.
    Tails,
    /// The change λ in the log scale of the shocks over the sample.
    Drift,
    /// The response κ of volatility to a shock.
    Clustering,
    /// The years D over which a cluster of volatility fades.
    ClusterYears,
    /// The cycle c at the third observation.
    Cycle,
    /// The gain over the paper's critical gain, γ/γ_c.
    GammaRatio,
    /// The farthest that the saving target can move from 1.
    D,
    /// The middle saving rate 1/η.
    Saving,
    /// The adjustment rate μ of capital.
    Mu,
    /// The adjustment rate β of saving.
    Beta,
    /// The rate at which p reverts.
    A,
    /// The first partial autocorrelation.
    R1,
    /// 1 − r1, which is sampled in place of r1 if its logarithm has the flat prior.
    OneMinusR1,
    /// The second partial autocorrelation.
    R2,
    /// The change δ in annual growth at a break.
    BreakSize,
    /// The date of a break, as a share of the sample.
    BreakDate,
    /// The share w of a surprise that a moving trend keeps.
    PermanentShare,
    /// The response h of a moving trend's growth to a surprise.
    GrowthGain,
    /// The amount G by which annual growth is lower in a recession.
    RecessionGap,
    /// The mean length of an expansion.
    ExpansionYears,
    /// The mean length of a recession.
    RecessionYears,
    /// A parameter of the user's saving rule.
    Own(OwnName),
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Tau => "tau",
            Self::Growth => "growth",
            Self::Tails => "tails",
            Self::Drift => "drift",
            Self::Clustering => "clustering",
            Self::ClusterYears => "cluster_years",
            Self::Cycle => "cycle",
            Self::GammaRatio => "gamma_ratio",
            Self::D => "d",
            Self::Saving => "saving",
            Self::Mu => "mu",
            Self::Beta => "beta",
            Self::A => "a",
            Self::R1 => "r1",
            Self::OneMinusR1 => "one_minus_r1",
            Self::R2 => "r2",
            Self::BreakSize => "break_size",
            Self::BreakDate => "break_date",
            Self::PermanentShare => "permanent_share",
            Self::GrowthGain => "growth_gain",
            Self::RecessionGap => "recession_gap",
            Self::ExpansionYears => "expansion_years",
            Self::RecessionYears => "recession_years",
            Self::Own(own) => return write!(formatter, "saving.{}", own.as_str()),
        })
    }
}

/// One parameter of a model, with its prior.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedPrior {
    pub name: Name,
    pub prior: Prior,
}

impl NamedPrior {
    pub fn new(name: Name, prior: Prior) -> Self {
        Self { name, prior }
    }
}

/// The values of a model's parameters. `T` is a number, a row of numbers, or a prior.
pub(crate) struct Parameters<'a, T> {
    pub names: &'a [Name],
    pub values: &'a [T],
}

impl<'a, T> Parameters<'a, T> {
    /// The place of a parameter among the values, if the model has it.
    pub fn position(&self, name: Name) -> Option<usize> {
        self.names.iter().position(|&known| known == name)
    }

    /// The value of a parameter, if the model has it.
    pub fn find(&self, name: Name) -> Option<&'a T> {
        Some(&self.values[self.position(name)?])
    }

    /// The value of a parameter for which the model has declared a prior.
    pub fn get(&self, name: Name) -> &'a T {
        self.find(name)
            .unwrap_or_else(|| panic!("the model reads {name}, but declares no prior for it"))
    }
}
