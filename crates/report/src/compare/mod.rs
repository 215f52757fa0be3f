//! Several runs side by side.

mod stories;

pub(crate) use stories::stacked_bars;

use crate::document::{Block, Document, Section, Table, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, GREY, Mark, PURPLE, Panel, RED, tint};
use crate::numbers::{ABSENT, digits, fixed, listing, p_value};
use crate::render::{Extent, Pages, pages};
use crate::results::{FORMAT, name_own_values};
use crate::sections::{PAPER, settles_regimes};
use crate::wording::{at_bounds, model_named};
use serde_json::{Value, json};
use solowell_infer::bootstrap::LEVEL;
use solowell_infer::profile::Estimate;
use solowell_model::{Parameter, Side};
use solowell_study::Findings;
use solowell_study::Sets;
use solowell_study::stages::simulate::SetRun;

/// The left end of the logarithmic axis for γ/γ_c.
const LEAST_SHOWN: f64 = 0.1;

/// One config's name, and its findings or why it has none. Its report is in `runs/<name>`.
pub struct Compared {
    /// The name of its folder.
    pub name: String,
    /// What it found, or why it failed.
    pub outcome: Result<Findings, String>,
}

struct Run<'a> {
    name: &'a str,
    findings: &'a Findings,
    fitted: Option<&'a SetRun>,
    objective: Sets<f64>,
    by_likelihood: Option<Estimate>,
}

/// The page that sets runs side by side.
pub fn comparison(compared: &[Compared]) -> Pages {
    let runs: Vec<Run> =
        compared.iter().filter_map(|run| Some(Run::new(&run.name, run.outcome.as_ref().ok()?))).collect();
    let summary = summary(compared, &runs);
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());

    let stories = stories::section(&runs);
    let mut section = Section::new("runs", "The runs side by side");
    let links = runs.iter().map(|run| Some(format!("runs/{}/index.html", run.name)));
    let header =
        row!["Run", "Sample", "N", "Trend", "γ/γ_c", "J, fitted", "J, given", "Lower dwell", "Upper dwell", "p-value"];
    let caption = "Each run's fitted set: its γ/γ_c, its fit, and its median dwell times in years. The p-value tests \
                   one regime by the likelihood; a dash there means that the test was off, or had no one-regime fit. \
                   Each name leads to that run's report.";
    let table = Table {
        id: "comparison",
        caption: caption.to_owned(),
        header,
        rows: runs.iter().map(Run::headline).collect(),
        links: links.collect(),
    };
    if !runs.is_empty() {
        section.blocks.push(Block::Table(table));
        section.figure(figure(&runs));
    }
    let header = row!["Run"]
        .into_iter()
        .chain(Parameter::ALL.map(|parameter| parameter.symbol().to_owned()))
        .chain(row!["At a bound"]);
    section.table(
        "estimates",
        "The fitted parameters, with rates per step of each run's data.",
        header.collect(),
        runs.iter().map(Run::parameters),
    );
    section.blocks.push(Block::Links(vec![("Every number: results.json", "results.json")]));

    let failed =
        compared.iter().filter_map(|run| Some(json!({ "name": run.name, "error": run.outcome.as_ref().err()? })));
    let mut results = json!({
        "format": FORMAT,
        "runs": runs.iter().map(Run::results).collect::<Value>(),
        "failed": failed.collect::<Value>(),
    });
    name_own_values(&mut results);
    let document = Document::new(
        "One model on several samples".to_owned(),
        format!("An independent test of {PAPER}"),
        vec![first, stories, section],
    );
    pages(&document, &results, summary, Extent::Full)
}

fn summary(compared: &[Compared], runs: &[Run]) -> Vec<String> {
    let group = |opening: &str, belongs: &dyn Fn(&Run) -> bool| {
        let names: Vec<&str> = runs.iter().filter(|run| belongs(run)).map(|run| run.name).collect();
        (!names.is_empty())
            .then(|| format!("{opening} in {} of {} runs: {}.", names.len(), runs.len(), listing(&names)))
    };
    let groups = [
        group(
            &format!(
                "Within {}, a bootstrap test favours two regimes, at the 5% level with no allowance for \
             trying several samples,",
                models(runs)
            ),
            &|run| run.findings.p_value().is_some_and(|p| p <= LEVEL),
        ),
        group("That test cannot tell two regimes from one", &|run| run.findings.p_value().is_some_and(|p| p > LEVEL)),
        group("The test gives no verdict", &|run| run.findings.p_value().is_none()),
        group("The fit settles on two regimes", &|run| run.settled_on() == Some(true)),
        group("The fit settles on one regime", &|run| run.settled_on() == Some(false)),
        group("The fit is too flat to settle the number of regimes", &|run| {
            run.fitted.is_some() && run.settled_on().is_none()
        }),
    ];
    let failures = compared
        .iter()
        .filter_map(|run| Some(format!("The run {} failed: {}.", run.name, run.outcome.as_ref().err()?)));
    stories::summary(runs)
        .into_iter()
        .chain(runs.iter().filter_map(Run::rule))
        .chain(groups.into_iter().flatten())
        .chain(failures)
        .collect()
}

/// What to call the model that the runs share, or each run's own.
fn models(runs: &[Run]) -> &'static str {
    if runs.iter().any(|run| run.findings.saving.is_some()) { "each run's model" } else { model_named(false) }
}

impl<'a> Run<'a> {
    fn rule(&self) -> Option<String> {
        Some(format!("Run {} has the saving rule {}.", self.name, self.findings.saving?.rule.text()))
    }

    fn new(name: &'a str, findings: &'a Findings) -> Self {
        Self {
            name,
            findings,
            fitted: findings.simulated.sets.fitted.as_ref(),
            objective: findings.estimated.evaluations.map(|evaluation| evaluation.objective.total),
            by_likelihood: findings
                .inferred
                .as_ref()
                .and_then(|inferred| inferred.intervals.as_ref())
                .map(|intervals| intervals.gamma_ratio),
        }
    }

    /// Whether the fit has two regimes, if it settles that.
    fn settled_on(&self) -> Option<bool> {
        self.fitted.filter(|_| settles_regimes(self.findings)).map(|set| set.skeleton.bistable)
    }

    fn ratio(&self) -> Option<f64> {
        self.fitted?.skeleton.gamma_ratio
    }

    fn dwell(&self, side: Side) -> Option<f64> {
        self.fitted?.long_run.dwell.pooled()[side].median
    }

    fn headline(&self) -> Vec<String> {
        let series = &self.findings.data.series;
        let (sample, trend) = (
            format!("{} to {}", series.first, series.last()),
            self.findings.detrended.trend.split(',').next().unwrap_or_default(),
        );
        let p = self.findings.p_value().map_or(ABSENT.to_owned(), p_value);
        row![
            self.name,
            sample,
            series.values.len(),
            trend,
            fixed(self.ratio(), 1),
            fixed(self.objective.fitted, 3),
            fixed(self.objective.given, 3),
            fixed(self.dwell(Side::Lower), 2),
            fixed(self.dwell(Side::Upper), 2),
            p
        ]
    }

    fn parameters(&self) -> Vec<String> {
        let values = Parameter::ALL
            .map(|parameter| self.fitted.map_or(ABSENT.to_owned(), |set| digits(set.theta.get(parameter), 3)));
        let bounds = at_bounds(&self.findings.estimated.at_bounds, self.fitted.map(|set| &*set.theta));
        row![self.name].into_iter().chain(values).chain([bounds.join(", ")]).collect()
    }

    fn results(&self) -> Value {
        let series = &self.findings.data.series;
        json!({
            "name": self.name,
            "sample": { "first": series.first, "last": series.last(), "n": series.values.len() },
            "theta": self.fitted.map(|set| set.theta),
            "gamma_ratio": self.ratio(),
            "gamma_ratio_by_likelihood": self.by_likelihood,
            "objective": { "given": self.objective.given, "fitted": self.objective.fitted },
            "median_dwell": { "lower": self.dwell(Side::Lower), "upper": self.dwell(Side::Upper) },
            "p_value": self.findings.p_value(),
        "evidence": self.findings.evidence().map(|evidence| &evidence.weighing),
        })
    }
}

/// Short enough for an axis or a small panel.
pub(crate) fn cut_short(name: &str) -> String {
    if name.chars().count() > 22 { name.chars().take(21).chain(['…']).collect() } else { name.to_owned() }
}

fn axis_of<'a>(names: impl Iterator<Item = &'a str>) -> Axis {
    Axis::named(names.map(cut_short).collect())
}

fn figure(runs: &[Run]) -> Figure {
    let names = || axis_of(runs.iter().map(|run| run.name));
    let across = |pick: fn(&Run) -> Option<f64>| {
        runs.iter().enumerate().filter_map(move |(row, run)| Some((pick(run)?, row as f64)))
    };
    let intervals = runs.iter().enumerate().flat_map(|(row, run)| {
        let ends = run.by_likelihood.map_or([None; 2], |estimate| [estimate.low, estimate.high]);
        [ends[0], ends[1], None].map(|end| (end.map_or(f64::NAN, |end| end.max(LEAST_SHOWN)), row as f64))
    });
    let panels = [
        Panel::new("Strength of the feedback", Axis::log("γ/γ_c"), names())
            .vertical("threshold", GREY, [1.0])
            .line("95% interval, by likelihood", tint(BLUE, 0.5), intervals)
            .with(Mark::Dots, "by likelihood", BLUE, across(|run| Some(run.by_likelihood?.value?.max(LEAST_SHOWN))))
            .with(Mark::Rings, "fitted set", RED, across(|run| Some(run.ratio()?.max(LEAST_SHOWN)))),
        Panel::new("Spells at the fitted set", Axis::from_zero("Median dwell, years"), names())
            .with(Mark::Dots, "lower regime", GREEN, across(|run| run.dwell(Side::Lower)))
            .with(Mark::Rings, "upper regime", PURPLE, across(|run| run.dwell(Side::Upper))),
    ];
    let caption = "The estimates of γ/γ_c, and the dwell times. An interval that spans the threshold leaves the \
                   number of regimes open. A ratio below 0.1 is drawn at 0.1.";
    Figure::new("comparison", caption, panels).laid_out(2, 100.0 + 26.0 * runs.len() as f64)
}
