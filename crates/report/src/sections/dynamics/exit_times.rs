//! Mean spells by formula: against simulation, as the noise shrinks, and as the gain grows.

use crate::document::{Cell, Section, headings, row};
use crate::figure::{Axis, Figure, GREY, Panel, SERIES};
use crate::text::numbers::{Number, digits, fixed, listing, rounded, short};
use crate::text::wording::Wording;
use solowell_model::{Diffusion, Model, Parameter, Side, Sides};
use solowell_montecarlo::DwellRule;
use solowell_montecarlo::studies::ENOUGH_SPELLS;
use solowell_montecarlo::studies::exit_times::ExitTimes;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::linspace;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// A spell of more years than this is left out of the figure, and written with an exponent.
const LONGEST_DRAWN: f64 = 1e6;
/// A spell of more years than this is not written out.
const LONGEST_WRITTEN: f64 = 1e100;

/// One parameter set's mean spells in years, by the formula and by simulation.
struct Comparison<'a> {
    name: &'static str,
    run: &'a SetRun,
    diffusion: Diffusion,
    formula: Sides<f64>,
    /// The simulated spells, unless too few finished.
    simulated: Option<Sides<f64>>,
}

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let study = findings.simulated.dynamics.exit_times.as_ref()?;
    let (shown, at) = findings.shown()?;
    let comparisons: Vec<Comparison> = findings
        .sets()
        .filter_map(|(name, run)| Comparison::of(findings, name, run))
        .collect();
    let mut section = Section::new("exit-times", "Exit times without simulation");
    section.list(comparisons.iter().map(Comparison::finding).collect());
    section.say(
        "The formula reduces the model to one diffusion for k, to first order in the delay L with \
         which saving follows its target. Its conditions are that μ|L| is at most 1, and that p \
         is seldom clamped; without them it can be out by a factor of three. A spell here lasts \
         until k passes the other threshold.",
    );
    section.table(
        "exit_times",
        "The mean spell in years, by the formula and by simulation. A dash marks too few spells.",
        headings!["Set and regime", "Formula", "Simulated", "Ratio", "μL"],
        comparisons
            .iter()
            .flat_map(|comparison| Side::BOTH.map(|side| comparison.row(side))),
    );
    section.say(small_noise_form(study, at, findings.per_year()));
    section.table(
        "exit_times_by_noise",
        format!("The mean spell in years as the noise shrinks, with the rest at {at}."),
        headings![
            "σ",
            "Formula, lower",
            "Formula, upper",
            "Small noise, lower",
            "Small noise, upper"
        ],
        study.by_sigma.iter().map(|level| {
            let formula = Sides::from_fn(|side| years(level.formula, side));
            let small_noise = Sides::from_fn(|side| years(level.small_noise, side));
            row![
                short(level.sigma),
                formula.lower,
                formula.upper,
                small_noise.lower,
                small_noise.upper
            ]
        }),
    );
    if let Some(figure) = against_the_gain(findings, &shown.theta, study, at) {
        section.figure(figure);
    }
    Some(section)
}

fn years(spells: Option<Sides<f64>>, side: Side) -> Number {
    Number::printed_by(spells.map(|spells| spells[side]), |years| {
        if years > LONGEST_WRITTEN {
            format!(">{LONGEST_WRITTEN:e}")
        } else if years >= LONGEST_DRAWN {
            format!("{years:.2e}")
        } else {
            rounded(years, 3).to_string()
        }
    })
}

impl<'a> Comparison<'a> {
    fn of(findings: &Findings, name: &'static str, run: &'a SetRun) -> Option<Self> {
        let formula = run.spell_formula?;
        let both_rules = [&run.long_run.dwell, &run.long_run.dwell_other_rule];
        let dwell = both_rules
            .into_iter()
            .find(|dwell| dwell.rule == DwellRule::Hysteresis)?
            .pooled();
        let batches = findings.config.simulate.simulation.paths.div_ceil(LANES) as u64;
        let has_enough = dwell.lower.n + dwell.upper.n >= batches * ENOUGH_SPELLS;
        Some(Self {
            name,
            run,
            diffusion: Diffusion::of(&run.theta)?,
            formula: Sides {
                lower: formula.lower,
                upper: formula.upper,
            },
            simulated: dwell.map(|side| side.mean).both().filter(|_| has_enough),
        })
    }

    fn ratio(&self, side: Side) -> Option<f64> {
        Some(self.formula[side] / self.simulated?[side])
    }

    fn finding(&self) -> String {
        let against = match self.simulated {
            Some(_) => format!(
                ", which is {} and {} times the simulated values",
                fixed(self.ratio(Side::Lower), 2),
                fixed(self.ratio(Side::Upper), 2)
            ),
            None => ", where too few simulated spells finished to check it".to_owned(),
        };
        let faults = [
            self.diffusion.has_long_delay().then_some("μ|L| is above 1"),
            self.diffusion
                .is_often_clamped()
                .then_some("p comes near its limits"),
        ];
        let doubt = match listing(faults.into_iter().flatten()) {
            none if none.is_empty() => none,
            faults => format!(" Its conditions fail there: {faults}."),
        };
        format!(
            "{}: the formula gives a mean spell of {} years below trend and {} \
             above{against}.{doubt}",
            self.name,
            years(Some(self.formula), Side::Lower),
            years(Some(self.formula), Side::Upper)
        )
    }

    fn row(&self, side: Side) -> Vec<Cell> {
        row![
            format!("{}, {}", self.name, side.name()),
            years(Some(self.formula), side),
            years(self.simulated, side),
            fixed(self.ratio(side), 2),
            fixed(self.run.theta.mu * self.diffusion.delay(), 2)
        ]
    }
}

/// A paragraph with Kramers's law for each well.
fn small_noise_form(study: &ExitTimes, at: &str, per_year: f64) -> String {
    let Some(laws) = study.small_noise else {
        return format!(
            "The formula has a small-noise form only with two wells and one unstable equilibrium \
             between them, which the model does not have at {at}."
        );
    };
    let written = laws.map(|law| {
        format!(
            "{}·exp({}/σ²)",
            digits(law.prefactor / per_year, 3),
            digits(law.action, 3)
        )
    });
    format!(
        "For small noise the formula becomes Kramers's law. At {at}, the mean spell in years is \
         then {} below trend and {} above. That is the time to pass from one well to the other, \
         whatever the thresholds, and it holds only where the exponent is well above 1.",
        written.lower, written.upper
    )
}

/// The formula's mean spell against γ, with a curve for each noise level.
fn against_the_gain(
    findings: &Findings,
    model: &Model,
    study: &ExitTimes,
    at: &str,
) -> Option<Figure> {
    let gamma_c = Some(model.gamma_c()).filter(|gamma| gamma.is_finite())?;
    let thresholds = findings.config.simulate.simulation.band().thresholds();
    let mean_spell = |gamma: f64, sigma: f64| {
        let model = model
            .with(Parameter::Gamma, gamma)
            .with(Parameter::Sigma, sigma)
            .check()
            .ok()?;
        let steps = Diffusion::of(&model)?.mean_spells(thresholds)?;
        Some((steps.lower + steps.upper) / 2.0 / findings.per_year())
            .filter(|&years| years <= LONGEST_DRAWN)
    };
    let gammas = linspace(0.0, (2.0 * gamma_c).max(1.1 * model.gamma), 61);
    let mut panel = Panel::new(
        "",
        Axis::from_zero("Gain γ"),
        Axis::log("Mean spell, years"),
    );
    for (level, colour) in study.by_sigma.iter().zip(SERIES) {
        let curve = gammas
            .clone()
            .map(|gamma| (gamma, mean_spell(gamma, level.sigma).unwrap_or(f64::NAN)));
        panel = panel.line(format!("σ = {}", short(level.sigma)), colour, curve);
    }
    let caption = format!(
        "The formula's mean spell over both regimes against the gain, with the rest at {at}, up \
         to a million years. With one regime a spell is long if noise seldom carries k to a \
         threshold, so a long spell alone does not show that there are two."
    );
    Some(
        Figure::new(
            "exit_times",
            caption,
            [panel.vertical("γ_c", GREY, [gamma_c])],
        )
        .laid_out(1, 280.0),
    )
}
