//! What every section calls the run, its sets and its dates.

use crate::text::numbers::{fixed, listing};

use solowell_evidence::Noise;
use solowell_infer::profile::{Estimate, Intervals};
use solowell_ingest::{Period, Span};
use solowell_model::{Parameter, Theta};
use solowell_montecarlo::studies::variants::VariantKind;
use solowell_study::stages::estimate::Method;
use solowell_study::stages::ingest::Ingested;
use solowell_study::stages::other_dates::OtherDates;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Config, Findings, Set};

/// The paper, as a subtitle cites it.
pub(crate) const PAPER: &str = "\"Endogenous business cycles via state-dependent saving and \
                                noise-induced metastability\" (Yuan, Brannan, Abebe and Tesfay, \
                                arXiv:2606.17946).";

pub(crate) trait Wording {
    fn title(&self) -> String;
    fn per_year(&self) -> f64;
    fn by_likelihood(&self) -> bool;
    /// What to call the model in the middle of a sentence.
    fn model(&self) -> &'static str;
    /// What to call the place where k = 1 loses stability.
    fn threshold(&self) -> &'static str;
    /// What to call the alternative to two regimes. A rule of the user's own may have no stable
    /// equilibrium at all.
    fn fewer_regimes(&self) -> &'static str;
    /// Whether the level of the saving rate in `set` was chosen. A fit hardly determines it.
    fn has_chosen_saving_level(&self, set: Set) -> bool;
    /// The variant that replaces the paper's noise, if any.
    fn variant(&self) -> Option<&'static str>;
    fn given_is_table_1(&self) -> bool;
    fn name(&self, set: Set) -> &'static str;
    /// What to call `set` after "at".
    fn parameters(&self, set: Set) -> &'static str;
    /// The sets that exist, each with its name and its run.
    fn sets(&self) -> impl Iterator<Item = (&'static str, &SetRun)>;
    /// The set at which the paper's figures are drawn, and a phrase that says so.
    fn shown(&self) -> Option<(&SetRun, &'static str)>;
    /// The dates left out of the likelihood.
    fn excluded(&self) -> Option<String>;
}

impl Wording for Findings {
    fn title(&self) -> String {
        title_of(&self.config, &self.data)
    }

    fn per_year(&self) -> f64 {
        self.data.series.first.frequency().per_year() as f64
    }

    fn by_likelihood(&self) -> bool {
        self.config.estimate.method == Method::Likelihood
    }

    fn variant(&self) -> Option<&'static str> {
        self.config
            .model
            .variant
            .filter(|&variant| variant != VariantKind::Asymmetric)
            .map(VariantKind::name)
    }

    fn model(&self) -> &'static str {
        model_named(self.saving.is_some())
    }

    fn threshold(&self) -> &'static str {
        if self.saving.is_some() {
            "k = 1 changes stability"
        } else {
            "γ = γ_c"
        }
    }

    fn fewer_regimes(&self) -> &'static str {
        fewer_regimes(self.saving.is_some())
    }

    fn has_chosen_saving_level(&self, set: Set) -> bool {
        let is_fixed = |parameter| self.estimated.fixed.contains(&parameter);
        set == Set::Given || is_fixed(Parameter::S1) || is_fixed(Parameter::S2)
    }

    fn given_is_table_1(&self) -> bool {
        self.variant().is_none()
            && self
                .detrended
                .given
                .is_some_and(|given| *given == Theta::TABLE_1)
    }

    fn name(&self, set: Set) -> &'static str {
        match set {
            Set::Given if self.given_is_table_1() => "Given (Table 1)",
            Set::Given => "Given",
            Set::Fitted => "Fitted",
        }
    }

    fn parameters(&self, set: Set) -> &'static str {
        match set {
            Set::Given if self.given_is_table_1() => "the paper's parameters",
            Set::Given => "the given parameters",
            Set::Fitted => "the fitted parameters",
        }
    }

    fn sets(&self) -> impl Iterator<Item = (&'static str, &SetRun)> {
        self.simulated
            .sets
            .iter()
            .map(|(set, run)| (self.name(set), run))
    }

    fn shown(&self) -> Option<(&SetRun, &'static str)> {
        let (set, run) = self.simulated.sets.iter().next()?;
        let phrase = match set {
            Set::Given if self.given_is_table_1() => "the paper's Table 1",
            Set::Given => "the given parameters",
            Set::Fitted => "the fitted parameters",
        };
        Some((run, phrase))
    }

    fn excluded(&self) -> Option<String> {
        spans(
            self.data.series.first,
            &self.config.likelihood.excluded(&self.data.series),
        )
    }
}

/// The config's title, or else the series with its dates.
pub(crate) fn title_of(config: &Config, data: &Ingested) -> String {
    let usual = || {
        format!(
            "{}, {} to {}",
            data.source.title,
            data.series.first,
            data.series.last()
        )
    };
    config.title.clone().unwrap_or_else(usual)
}

/// The alternative to two regimes. A rule of the user's own may have no stable equilibrium at all.
pub(crate) fn fewer_regimes(has_own_rule: bool) -> &'static str {
    if has_own_rule {
        "at most one regime"
    } else {
        "one regime"
    }
}

pub(crate) fn model_named(has_own_rule: bool) -> &'static str {
    if has_own_rule {
        "the model with this rule"
    } else {
        "the paper's model"
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// A number of regimes in words, such as "two regimes".
pub(crate) fn regimes_counted(count: usize) -> String {
    let words = ["no regime", "one regime", "two regimes", "three regimes"];
    words
        .get(count)
        .map_or_else(|| format!("{count} regimes"), |words| (*words).to_owned())
}

/// Why a rule has no γ_c, as a sentence without its stop.
pub(crate) fn without_gamma_c(theta: &Theta) -> &'static str {
    if theta
        .saving()
        .is_some_and(|saving| saving.rule.reads_gamma())
    {
        "No gain γ takes the target's slope at k = 1 up through that of break-even, so γ_c does \
         not exist"
    } else {
        "The rule has no gain γ, so γ_c does not exist"
    }
}

/// The symbols of these parameters, and of any of the rule's own that lie on a bound.
pub(crate) fn at_bounds(papers: &[Parameter], theta: Option<&Theta>) -> Vec<String> {
    let own = theta
        .and_then(Theta::saving)
        .map(|saving| saving.at_bounds())
        .unwrap_or_default();
    papers
        .iter()
        .map(|parameter| parameter.symbol().to_owned())
        .chain(own.into_iter().map(String::from))
        .collect()
}

/// Describes the periods at `places`, counted from `first`, as spans of dates.
pub(crate) fn spans(first: Period, places: &[usize]) -> Option<String> {
    let runs = places
        .chunk_by(|before, next| before + 1 == *next)
        .map(|run| match run {
            [start, .., end] => format!("{} to {}", first.plus(*start), first.plus(*end)),
            _ => first.plus(run[0]).to_string(),
        });
    (!places.is_empty()).then(|| listing(runs))
}

/// The dates that the config leaves out, as it names them, such as "2020".
pub(crate) fn excluded_briefly(findings: &Findings) -> Option<String> {
    let series = &findings.data.series;
    let is_in_sample =
        |span: &&Span| (0..series.values.len()).any(|at| span.overlaps(series.first.plus(at)));
    let spans: Vec<&Span> = findings
        .config
        .likelihood
        .exclude
        .iter()
        .filter(is_in_sample)
        .collect();
    match spans.len() {
        0 => None,
        1 | 2 => Some(listing(spans)),
        _ => Some("the excluded dates".to_owned()),
    }
}

/// The shocks in a word.
pub(crate) fn noise_named(noise: Noise) -> &'static str {
    match noise {
        Noise::Normal => "normal",
        Noise::Robust => "fat-tailed",
        _ => "clustered",
    }
}

/// The other choice of dates, as the opening words of a sentence.
pub(crate) fn other_choice_of_dates(findings: &Findings, other: &OtherDates) -> String {
    match spans(findings.data.series.first, &other.excluded) {
        Some(dates) => format!("Without {dates},"),
        None => "With all dates kept,".to_owned(),
    }
}

/// What a test rests on if its fits have dates `on_floor`, as words to follow "the test".
pub(crate) fn floor_caveat(findings: &Findings, on_floor: &[usize]) -> Option<String> {
    Some(format!(
        "rests on {} {} at which the fit puts the variance on its floor: {}",
        on_floor.len(),
        if on_floor.len() == 1 { "date" } else { "dates" },
        spans(findings.detrended.first, on_floor)?
    ))
}

/// Which ends of an interval the data leave open, if any.
pub(crate) fn openness(estimate: &Estimate) -> Option<&'static str> {
    match (estimate.open_below, estimate.open_above) {
        (true, true) => Some("open at both ends"),
        (true, false) => Some("open below"),
        (false, true) => Some("open above"),
        (false, false) => None,
    }
}

/// A sentence on the interval for γ/γ_c.
pub(crate) fn ratio_interval(intervals: &Intervals) -> String {
    let ratio = &intervals.gamma_ratio;
    if ratio.value.is_none() {
        return "At the likelihood's maximum, γ_c does not exist.".to_owned();
    }
    let open = openness(ratio)
        .map(|open| format!(", and is {open}"))
        .unwrap_or_default();
    let bound = if intervals.gamma_binds && !ratio.open_above {
        "; the bound on γ sets its upper end"
    } else {
        ""
    };
    format!(
        "The 95% interval for γ/γ_c runs from {} to {}{open}{bound}.",
        fixed(ratio.low, 2),
        fixed(ratio.high, 2)
    )
}
