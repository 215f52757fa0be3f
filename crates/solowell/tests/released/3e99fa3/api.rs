//! A user's program, written against the interface that 3e99fa3 offered.

use solowell::polars::prelude::DataType;
use solowell::{
    Answer, Config, Diffusion, Embedded, Evidence, Findings, Kramers, ModelId, ModelKind, Noise,
    Quantity, Set, Side, Sides, Tables, Theta, TrendModel, figure_tables, tables,
};
use std::error::Error;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[track_caller]
fn near(got: f64, want: f64, tolerance: f64) {
    assert!(
        (got - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}

fn exit_times() -> Outcome {
    let model = Theta::TABLE_1.check()?;
    let diffusion: Diffusion = Diffusion::of(&model).ok_or("no diffusion")?;
    let thresholds = Sides {
        lower: 0.95,
        upper: 1.05,
    };
    let steps = diffusion.mean_spells(thresholds).ok_or("no spells")?;
    near(steps[Side::Lower] / 4.0, 7.2, 0.1);
    near(diffusion.potential(1.0), 0.0, 1e-12);
    assert!(diffusion.is_trusted() && diffusion.barrier() > Some(0.0));
    let laws: Sides<Kramers> = diffusion.small_noise().ok_or("no wells")?;
    assert!(laws.lower.action > 0.0 && laws.upper.prefactor > 0.0);
    Ok(())
}

fn models() -> Outcome {
    assert_eq!(ModelId::all().count(), 11);
    let model = ModelId::named("moving_two").ok_or("no such model")?;
    assert_eq!(model.key(), "moving_two");
    assert_eq!(model.name(), "Two regimes about a moving trend");
    assert_eq!(model.trend(), TrendModel::Moving);
    assert_eq!(model.family().cycle, Some("two"));
    assert!(model.has_two_regimes() && model.is_map());
    assert_eq!(ModelId::from(ModelKind::UnitRoot).key(), "unit_root");
    assert_eq!(ModelKind::of(model), None);
    assert_eq!(TrendModel::ALL.map(TrendModel::key)[1], "break");
    Ok(())
}

fn study() -> Outcome<Findings> {
    let mut config = Config::default();
    config.sample.from = Some("1990Q1".parse()?);
    config.sample.to = Some("2025Q4".parse()?);
    config.likelihood.exclude = vec!["2020".parse()?];
    config.estimate.matching.starts = 1;
    config.estimate.matching.evaluations = 20;
    config.estimate.matching.search_years = 500;
    config.estimate.matching.fresh_steps = 100_000;
    config.simulate.simulation.years = 500;
    config.simulate.simulation.burn_in_years = 10;
    config.simulate.density_years = Some(10_000);
    config.infer.enabled = true;
    config.infer.bootstrap.replicates = 3;
    config.evidence.noise = Noise::Clustered;
    config.evidence.particles = 64;
    config.evidence.runs = 2;
    config.evidence.trends = TrendModel::ALL.to_vec();
    config.evidence.priors.permanent_share = (0.0, 0.95);
    config.exit_times.sigmas = vec![0.05];
    config.linked.enabled = true;
    config.linked.names = vec!["USA".to_owned(), "CAN".to_owned()];
    config.linked.shares = vec![vec![0.0, 0.1], vec![0.2, 0.0]];
    config.linked.years = 200;
    config.linked.contagion_paths = 64;
    Ok(config.check()?.run(&Embedded::Gdpc1.series())?)
}

fn answer(findings: &Findings) -> Outcome {
    let evidence: &Evidence = findings.evidence().ok_or("no evidence")?;
    let answer: &Answer = evidence.answer.as_ref().ok_or("no answer")?;
    near(answer.two_regimes, 0.59, 0.15);
    near(answer.given_spell.ok_or("no spell")?, 6.9, 0.1);
    near(answer.trend.values().sum(), 1.0, 1e-9);
    assert!(answer.fits && answer.error > 0.0 && answer.bayes_factor.is_some());
    assert!(answer.switches.is_some() && answer.residuals.is_some_and(|check| check.passes()));
    assert_eq!(answer.allows_given_spell(), Some(false));
    assert_eq!(answer.has_recurred(), answer.switches >= Some(2.0));
    let spell = answer.mean_spell.as_ref().ok_or("no posterior")?;
    assert!(spell.low < spell.median && spell.median <= spell.high);

    assert_eq!(evidence.models.best(), Some(answer.best));
    let two_regimes = evidence.models.probability_of(ModelId::has_two_regimes);
    near(two_regimes, answer.two_regimes, 1e-12);
    let unit_root = &evidence.models[&ModelKind::UnitRoot.into()];
    near(unit_root.prior, 1.0 / 24.0, 1e-12);
    near(
        unit_root.evidence.log_evidence.ok_or("impossible")?,
        506.87,
        0.8,
    );
    assert!(evidence.weighing.probability(ModelKind::UnitRoot) > 0.0);
    assert!(evidence.sensitivity.is_empty() && evidence.against_paper.is_none());
    assert!(evidence.trials.is_empty() && evidence.regime_trials.is_empty());
    assert_eq!((evidence.chains, evidence.trend.len()), (2, 144));
    assert_eq!(evidence.trend_draws.kinds.len(), 2_000);
    assert!(evidence.posterior[&Quantity::PermanentShare].high < 0.95);
    Ok(())
}

fn other_studies(findings: &Findings) -> Outcome {
    let inferred = findings.inferred.as_ref().ok_or("no inference")?;
    let other = inferred.other_dates.as_ref().ok_or("no other dates")?;
    assert!(other.excluded.is_empty() && other.two_regimes_within_model.is_some());

    let given = findings.simulated.sets.get(Set::Given).ok_or("no set")?;
    near(given.spell_formula.ok_or("no formula")?.lower, 7.2, 0.1);
    let dynamics = &findings.simulated.dynamics;
    let exits = dynamics.exit_times.as_ref().ok_or("no exit times")?;
    assert!(exits.by_sigma.iter().any(|level| level.sigma == 0.05));
    let linked = dynamics.linked.as_ref().ok_or("no economies")?;
    assert_eq!(linked.simulated.names, ["USA", "CAN"]);
    assert!(linked.comovement.is_some());

    let observed = findings.observed.as_ref().ok_or("nothing is measured")?;
    let curve = observed.saving_curve.as_ref().ok_or("no saving curve")?;
    assert!(curve.simulated.is_some() && curve.line.low < curve.line.high);
    Ok(())
}

fn data_frames(findings: &Findings) -> Outcome {
    let frames: Tables = tables(findings)?;
    assert_eq!(frames["series"].column("date")?.dtype(), &DataType::Date);
    assert_eq!(frames["posterior"].height(), 2_000);
    assert_eq!(
        frames["posterior"].column("trend")?.dtype(),
        &DataType::String
    );
    let figures = figure_tables(findings)?;
    for name in ["answer", "models", "well", "linked_correlation"] {
        let columns = figures[name].get_column_names();
        assert_eq!(columns, ["panel", "series", "x", "y", "z"]);
    }
    Ok(())
}

fn main() -> Outcome {
    exit_times()?;
    models()?;
    let findings = study()?;
    answer(&findings)?;
    other_studies(&findings)?;
    data_frames(&findings)?;
    println!("The interface of 3e99fa3 works.");
    Ok(())
}
