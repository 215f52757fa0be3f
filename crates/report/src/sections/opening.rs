//! What was found, in a few plain sentences.

use crate::claims::{Claim, Verdict};
use crate::numbers::{digits, fixed, listing, p_value};
use crate::verdict::{flips, verdict};
use crate::wording::Wording;
use solowell_infer::bootstrap::LEVEL;
use solowell_numerics::stats::sorted;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Sets};

pub(crate) const PAPER: &str = "\"Endogenous business cycles via state-dependent saving and noise-induced \
                                metastability\" (Yuan, Brannan, Abebe and Tesfay, arXiv:2606.17946).";

pub(super) fn summary(findings: &Findings, claims: &[Claim]) -> Vec<String> {
    let Sets { given, fitted } = &findings.simulated.sets;
    let subject = match findings.variant() {
        Some(variant) => format!("At the given parameters, with {variant},"),
        None if findings.given_is_table_1() => "At the paper's parameters".to_owned(),
        None => "At the given parameters".to_owned(),
    };
    let sentences = [
        findings.evidence().map(|evidence| verdict(&evidence.weighing)),
        findings.evidence().and_then(flips),
        test(findings),
        given.as_ref().map(|set| format!("{subject} the model has {}. {}", regimes(set), spells(set))),
        fitted.as_ref().map(|set| fit(findings, set)),
        findings.estimated.notes.first().filter(|_| fitted.is_none()).cloned(),
        tally(claims),
    ];
    sentences.into_iter().flatten().chain(findings.data.series.warnings.iter().cloned()).collect()
}

fn regimes(set: &SetRun) -> String {
    let stable = match set.skeleton.equilibria.iter().filter(|equilibrium| equilibrium.stable).count() {
        0 => "no stable equilibrium",
        1 => "one regime",
        _ => "two regimes",
    };
    format!(
        "{stable}: the saving feedback γ is {} times its critical value γ_c",
        digits(set.skeleton.gamma_ratio, if set.skeleton.gamma_ratio < 0.1 { 2 } else { 3 })
    )
}

fn spells(set: &SetRun) -> String {
    match set.long_run.dwell.sides().map(|side| side.median.and(side.all_paths.median)) {
        [Some(lower), Some(upper)] => {
            format!("The median spell lasts {} years below trend and {} above.", fixed(lower, 2), fixed(upper, 2))
        }
        _ if set.theta.sigma == 0.0 => "Without noise it never switches, so there are no dwell times.".to_owned(),
        _ => "The simulated path did not finish a spell on each side of trend, so dwell times are absent.".to_owned(),
    }
}

fn fit(findings: &Findings, set: &SetRun) -> String {
    let estimated = &findings.estimated;
    let Sets { given, fitted } = estimated.evaluations.map(|evaluation| evaluation.objective.total);
    let (method, caveat) = match estimated.likelihood.as_ref().filter(|_| findings.by_likelihood()) {
        Some(fit) if fit.maxima.overall.degenerate => {
            ("maximum likelihood", " That maximum is degenerate, so the fit should not be relied on.")
        }
        Some(_) => ("maximum likelihood", ""),
        None => ("the paper's objective J", ""),
    };
    let profile = findings.inferred.iter().flat_map(|inferred| &inferred.objective_profile);
    let (ratios, values): (Vec<f64>, Vec<f64>) = profile.filter_map(|point| Some((point.ratio, point.value?))).unzip();
    let flatness = match (&ratios[..], &sorted(values)[..]) {
        ([from, .., to], [low, .., high]) => format!(
            " With γ/γ_c held anywhere from {from} to {to}, the best J is between {} and {}.",
            digits(*low, 2),
            digits(*high, 2)
        ),
        _ => String::new(),
    };
    let against = given.map(|given| {
        format!(
            ", against {} at {}",
            digits(given, 2),
            if findings.given_is_table_1() { "the paper's parameters" } else { "the given ones" }
        )
    });
    let bounds = (!estimated.at_bounds.is_empty()).then(|| {
        format!(
            " The fit lies on the bounds of {}.",
            listing(estimated.at_bounds.iter().map(|parameter| parameter.symbol()))
        )
    });
    format!(
        "Fitted to this sample by {method}, it has {}. J is {}{}.{}{flatness}{caveat}",
        regimes(set),
        digits(fitted, 2),
        against.unwrap_or_default(),
        bounds.unwrap_or_default()
    )
}

fn test(findings: &Findings) -> Option<String> {
    let inferred = findings.inferred.as_ref()?;
    findings.estimated.fitted?;
    let excluded = findings.excluded().map(|dates| format!(" The likelihood leaves out {dates}.")).unwrap_or_default();
    let is_degenerate = |maxima: &solowell_estimate::Maxima| {
        maxima.monostable.iter().chain([&maxima.overall]).any(|maximum| maximum.degenerate)
    };
    let verdict = match (findings.p_value(), inferred.test.as_ref()) {
        (Some(p), Some(test)) if p <= LEVEL => {
            let doubt = (test.p_value_range.high > LEVEL).then(|| {
                format!(
                    " This sets aside {} replicates that gave no statistic; had they all exceeded it, the p-value \
                     would be {}.",
                    test.replicates.lost(),
                    p_value(test.p_value_range.high)
                )
            });
            format!(
                "Within the paper's model, and taking the trend as known, a bootstrap test favours two regimes: it \
                 rejects one (p-value {}).{}",
                p_value(p),
                doubt.unwrap_or_default()
            )
        }
        (Some(p), _) => format!(
            "Within the paper's model, and taking the trend as known, a bootstrap test cannot tell two regimes from \
             one (p-value {}).",
            p_value(p)
        ),
        _ if findings.estimated.likelihood.as_ref().is_some_and(|fit| is_degenerate(&fit.maxima)) => {
            "There is no verdict on two regimes against one: the likelihood's maximum is degenerate. An outlier is the \
             usual cause; likelihood.exclude leaves dates out."
                .to_owned()
        }
        _ => "There is no verdict on two regimes against one: the one-regime model could not be fitted to the data or \
              to its replicates."
            .to_owned(),
    };
    Some(verdict + &excluded)
}

fn tally(claims: &[Claim]) -> Option<String> {
    let count = |verdict: Verdict| claims.iter().filter(|claim| claim.verdict == verdict).count();
    let unjudged = count(Verdict::NotJudged);
    let phrases = [
        (Verdict::Reproduced, "reproduced"),
        (Verdict::WithinRounding, "reproduced within its rounding"),
        (Verdict::NotReproduced, "not reproduced"),
    ];
    let parts = phrases.iter().filter(|(verdict, _)| count(*verdict) > 0).map(|(verdict, words)| {
        format!("{} {} {words}", count(*verdict), if count(*verdict) == 1 { "is" } else { "are" })
    });
    let rest = if unjudged > 0 {
        format!(" This run lacks the settings to judge the other {unjudged}.")
    } else {
        String::new()
    };
    (unjudged < claims.len())
        .then(|| format!("Of the paper's {} checkable claims, {}.{rest}", claims.len(), listing(parts)))
}
