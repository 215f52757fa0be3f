//! What was found, in a few plain sentences.

use super::{fit, observed, rivals, rule};
use crate::claims::{Claim, Verdict};
use crate::numbers::{digits, fixed, listing, p_value};
use crate::verdict::{flips, verdict};
use crate::wording::{Wording, without_gamma_c};
use solowell_infer::bootstrap::LEVEL;
use solowell_model::Sides;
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
    let answer = [findings.evidence().map(|evidence| verdict(&evidence.weighing)), findings.evidence().and_then(flips)];
    let sentences = [
        test(findings),
        given.as_ref().map(|set| {
            format!(
                "{subject} the model has {}. {}{}",
                regimes(set),
                spells(set),
                rescaling(findings).unwrap_or_default()
            )
        }),
        fitted.as_ref().map(|set| fit::summary(findings, set)),
        findings.estimated.notes.first().filter(|_| fitted.is_none()).cloned(),
        observed::summary(findings),
        rivals::summary(findings),
        tally(claims),
    ];
    let first = answer.into_iter().flatten().chain(rule::summary(findings));
    first.chain(sentences.into_iter().flatten()).chain(findings.data.series.warnings.iter().cloned()).collect()
}

fn regimes(set: &SetRun) -> String {
    let stable = fit::regimes(set);
    let Some(ratio) = set.skeleton.gamma_ratio else { return format!("{stable}. {}", without_gamma_c(&set.theta)) };
    format!(
        "{stable}{} the saving feedback γ is {} times its critical value γ_c",
        if set.theta.saving().is_some() { ", and" } else { ":" },
        digits(ratio, if ratio < 0.1 { 2 } else { 3 })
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

fn rescaling(findings: &Findings) -> Option<String> {
    let Sides { lower, upper } = findings.simulated.quarterly_dwell?.both()?;
    Some(format!(
        " That is with {} steps. With the quarterly steps for which these parameters are given, it is another process, \
         and the medians are about {} and {} years.",
        findings.data.series.first.frequency(),
        digits(lower, 2),
        digits(upper, 2)
    ))
}

fn test(findings: &Findings) -> Option<String> {
    let (inferred, _) = findings.inferred.as_ref().zip(findings.estimated.fitted)?;
    let opening = format!("Within {}, and taking the trend as known, a bootstrap test", findings.model());
    let mut sentences = vec![match findings.p_value() {
        Some(p) if p <= LEVEL => format!("{opening} favours two regimes: it rejects one (p-value {}).", p_value(p)),
        Some(p) => format!("{opening} cannot tell two regimes from one (p-value {}).", p_value(p)),
        None => "The bootstrap test gives no verdict, for want of a sound one-regime fit.".to_owned(),
    }];
    if let Some(test) = &inferred.test
        && findings.p_value().is_some_and(|p| p <= LEVEL && test.p_value_range.high > LEVEL)
    {
        sentences.push(format!(
            "This sets aside {} replicates that gave no statistic; had they all exceeded it, the p-value would be {}.",
            test.replicates.lost(),
            p_value(test.p_value_range.high)
        ));
    }
    sentences.extend(findings.excluded().map(|dates| format!("The likelihood leaves out {dates}.")));
    sentences.extend(super::regimes::on_floor(findings));
    Some(sentences.join(" "))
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
