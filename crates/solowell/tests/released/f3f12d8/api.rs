//! A user's program, written against the interface that f3f12d8 offered.

use solowell::{
    AnyParameter, Config, ConfigError, Country, Embedded, Evidence, Findings, Kernel, Method,
    Noise, Parameter, Quantity, RuleError, SavingSettings, Series, Set, Sets, Side, Sides, State,
    Story, Study, StudyError, Theta, TrendKind,
};
use solowell_infer::evidence::{Brief, EvidenceSettings, Record, Runs, Telling, Weighing, Weight};
use solowell_model::rule::Census;
use solowell_numerics::smc::Pooled;
use solowell_numerics::stats::normal_below;
use solowell_numerics::tasks::{Silent, Stream};
use std::error::Error;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const POLICY: &str = "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)";

#[track_caller]
fn near(got: f64, want: f64, tolerance: f64) {
    assert!(
        (got - want).abs() <= tolerance,
        "{got} is not within {tolerance} of {want}"
    );
}

fn saving_rule() -> Outcome {
    let saving = SavingSettings::new(POLICY)
        .with("phi", 0.2, Some((0.0, 1.0)))
        .parse()?;
    let model = Theta::TABLE_1.with_saving(saving).check()?;
    model.check_rule()?;
    near(model.gamma_c(), 19.637143, 1e-6);
    near(model.papers_gamma_c(), 15.122857, 1e-6);
    near(
        model.known_ratio().ok_or("no ratio")?,
        20.66 / 19.637143,
        1e-6,
    );
    assert_eq!(model.regimes(), 2);
    assert!(Census::of(&model).is_some_and(|census| census.is_bistable && census.margin > 0.0));

    let phi: AnyParameter = model.parameters().last().ok_or("no parameters")?;
    assert_eq!(phi.symbol(), "phi");
    assert_eq!(model.get(phi), 0.2);
    assert_eq!(model.with(phi, 0.5).check()?.regimes(), 1);

    let wells: Sides<f64> = model.exits().ok_or("no wells")?.map(|exit| exit.well);
    near(wells[Side::Lower], 0.963423226, 1e-9);
    near(wells.upper, 1.040410828, 1e-9);

    let paths = Kernel::new(&model).trace(State::BALANCED, 50, 3, 1);
    assert!(paths.len() == 3 && paths[0].len() == 50 && paths[0] != paths[1]);

    let error: RuleError = SavingSettings::new("1 +")
        .parse()
        .err()
        .ok_or("it was parsed")?;
    assert!(error.to_string().contains("character 4"));
    Ok(())
}

fn quick_config() -> Outcome<Config> {
    let mut config = Config::default();
    config.sample.from = Some("1990Q1".parse()?);
    config.sample.to = Some("2025Q4".parse()?);
    config.trend.kind = TrendKind::Linear;
    config.likelihood.exclude = vec!["2020".parse()?];
    config.estimate.method = Method::Likelihood;
    config.estimate.fixed.insert(Parameter::Alpha, Some(0.33));
    config.estimate.matching.starts = 1;
    config.estimate.matching.evaluations = 20;
    config.estimate.matching.search_years = 500;
    config.estimate.matching.fresh_steps = 100_000;
    config.simulate.simulation.years = 500;
    config.simulate.simulation.burn_in_years = 10;
    config.simulate.density_years = Some(10_000);
    config.infer.enabled = true;
    config.infer.bootstrap.replicates = 3;
    config.evidence.noise = Noise::Robust;
    config.evidence.runs = 4;
    config.evidence.priors.mu = (0.01, 1.0);
    config.evidence.priors.cycle_r1 = (0.0, 1.0);
    Ok(config)
}

fn five_stories(weighing: &Weighing) -> Outcome {
    let references = [504.27, 502.56, 503.20, 503.31, 506.68];
    for (story, reference) in Story::ALL.into_iter().zip(references) {
        let weight: &Weight = &weighing.stories[&story];
        near(weight.log_evidence.ok_or("no evidence")?, reference, 0.8);
        assert!(weight.error.is_some() && weight.impossible_at.is_empty());
    }
    let total: f64 = Story::ALL
        .map(|story| weighing.probability(story))
        .iter()
        .sum();
    near(total, 1.0, 1e-12);
    assert_eq!(weighing.leader(), Story::UnitRoot);
    assert_eq!(weighing.ranking()[0].story.words().name, "Unit root");
    near(
        weighing.two_regimes_within_model.ok_or("no probability")?,
        0.85,
        0.15,
    );
    Ok(())
}

fn whole_study(study: &Study) -> Outcome<Findings> {
    let findings: Findings = study.run(&Embedded::Gdpc1.series())?;
    assert_eq!(findings.data.series.values.len(), 144);
    assert_eq!(
        findings.estimated.likelihood.as_ref().map(|fit| fit.terms),
        Some(134)
    );
    assert!(
        findings
            .p_value()
            .is_some_and(|p| (0.25..=1.0).contains(&p))
    );
    assert!(findings.notes().iter().all(|note| !note.is_empty()) && findings.absent.is_empty());

    let equilibria: Sets<usize> = findings
        .simulated
        .sets
        .map(|run| run.skeleton.equilibria.len());
    assert_eq!(equilibria.get(Set::Given), Some(&3));

    let observed = findings.observed.as_ref().ok_or("nothing is measured")?;
    let share = observed
        .investment_share
        .as_ref()
        .ok_or("no investment share")?;
    near(share.measured.mean, 21.5, 1.0);

    let evidence: &Evidence = findings.evidence().ok_or("no evidence")?;
    five_stories(&evidence.weighing)?;
    assert_eq!(evidence.noise, Noise::Robust);
    assert_eq!(evidence.draws[&Quantity::GammaRatio].len(), 2_000);
    let spread = evidence.posterior[&Quantity::GammaRatio];
    assert!(spread.low < spread.median && spread.median < spread.high);
    let implied = evidence.implied.as_ref().ok_or("nothing is implied")?;
    assert!(implied.trend.len() == 144 && implied.lower_regime.len() == 144);
    Ok(findings)
}

fn evidence_alone(study: &Study, series: &Series) -> Outcome {
    let brief: Brief = study.brief(series)?;
    five_stories(&brief.weighing)?;

    let ln_y: Vec<f64> = series.values.iter().map(|level| level.ln()).collect();
    let record = Record::new(&ln_y, 4, 0.33, &[120, 121, 122, 123])?;
    let settings: &EvidenceSettings = &study.config().evidence;
    five_stories(&Runs::of(&record, settings, 0, Stream::new(1), &Silent).weighing())?;

    let telling = Telling::new(Story::UnitRoot, &record, settings);
    let runs = [0, 1].map(|index| telling.run(128, 10, Stream::new(1).nth(index)));
    near(
        Pooled::of(&runs).ok_or("no run finished")?.log_evidence,
        506.68,
        0.8,
    );
    near(normal_below(1.959964), 0.975, 1e-6);
    Ok(())
}

fn refusals(study: &Study) -> Outcome {
    let mut config = Config::default();
    config.evidence.runs = 0;
    let error: ConfigError = config.check().err().ok_or("it was accepted")?;
    assert!(error.to_string().starts_with("evidence.runs is 0"));

    let flat = Series::new("flat", "1990Q1".parse()?, &[1.0; 144])?;
    assert!(matches!(study.run(&flat), Err(StudyError::Estimate { .. })));

    let france = Country::named("France").ok_or("no France")?;
    assert_eq!(france.code(), "FRA");
    assert_eq!(france.real_gdp(Default::default())?.values.len(), 70);
    Ok(())
}

fn main() -> Outcome {
    saving_rule()?;
    let study: Study = quick_config()?.check()?;
    let findings = whole_study(&study)?;
    evidence_alone(&study, &findings.data.series)?;
    refusals(&study)?;
    println!("The interface of f3f12d8 works.");
    Ok(())
}
