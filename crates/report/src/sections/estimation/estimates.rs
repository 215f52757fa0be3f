//! The given set beside the fitted one, and how well each fits.

use crate::document::{Cell, Part, Section, headings, row};
use crate::sections::estimation::fit::flat_range;
use crate::text::numbers::{Number, count, digits, fixed, listing, rounded, short};
use crate::text::wording::{Wording, at_bounds};
use solowell_estimate::Evaluation;
use solowell_estimate::{Fit, Objective, Start, Stop};
use solowell_model::{AnyParameter, Parameter, Theta};
use solowell_numerics::stats::Moments;
use solowell_study::stages::estimate::Estimated;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Set};

pub(crate) fn described(parameter: AnyParameter) -> String {
    match parameter {
        AnyParameter::Paper(parameter) => {
            format!("{}, {}", parameter.symbol(), parameter.meaning())
        }
        AnyParameter::Own(_) => format!("{parameter}, of the saving rule"),
    }
}

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let mut section = Section::new("estimates", "The objective J, and the searches");
    parameters(findings, &mut section);
    fit(findings, &mut section);
    if let Some(search) = &findings.estimated.search {
        let start = |(index, start): (usize, &Start)| search_row(search, index, start);
        let header = headings![
            "Search",
            "γ/γ_c at start",
            "γ/γ_c at end",
            "J, own shocks",
            "J, fresh shocks",
            "Evaluations",
            "Stopped"
        ];
        let beaten = if search
            .starts
            .iter()
            .any(|start| start.end == Some(search.theta))
        {
            ""
        } else {
            " The fit is none of these: it comes from the profile in γ/γ_c, or another known \
             point, which did better."
        };
        let caption = format!(
            "Each search for the minimum of J. A search partly fits its own shocks, so the choice \
             is made on fresh ones. Ends that differ in γ/γ_c but hardly in J show a flat \
             objective.{beaten}"
        );
        section.table(
            "searches",
            caption,
            header,
            search.starts.iter().enumerate().map(start),
        );
    }
    Some(section)
}

/// One row of the table of searches.
fn search_row(search: &Fit, index: usize, start: &Start) -> Vec<Cell> {
    let stop = match start.stop {
        Stop::Converged => "converged",
        Stop::Budget => "out of evaluations",
        _ => "no feasible point",
    };
    let mut name = vec![Part::value("number", index + 1)];
    if start.end == Some(search.theta) {
        name.extend([
            Part::words(" ("),
            Part::value("note", "chosen"),
            Part::words(")"),
        ]);
    }
    let fresh = start.on_fresh_shocks.map(|objective| objective.total);
    row![
        Cell::Phrase(name),
        fixed(start.from.gamma_ratio(), 2),
        fixed(start.end.map(|end| end.gamma_ratio()), 2),
        fixed(start.on_common_shocks, 4),
        fixed(fresh, 4),
        start.evaluations,
        stop
    ]
}

/// Adds the table of the given and the fitted parameters.
fn parameters(findings: &Findings, section: &mut Section) {
    let estimated = &findings.estimated;
    let line = |name: String, number: &dyn Fn(&SetRun) -> Number, note: &str| {
        let mut cells = row![name];
        cells.extend(findings.sets().map(|(_, set)| Cell::from(number(set))));
        cells.push(note.into());
        cells
    };
    if findings.sets().next().is_none() {
        return section
            .say("There are neither given nor fitted parameters; the notes at the end say why.");
    }
    let binding = at_bounds(&estimated.at_bounds, estimated.fitted.as_deref());

    // A fit moves with the seed, often by more than its first digit.
    let is_fitted = |set: &SetRun| Some(set.theta) != findings.detrended.given;
    let derived_digits = |set: &SetRun, value: Option<f64>, given_digits: usize| {
        rounded(value, if is_fitted(set) { 2 } else { given_digits })
    };
    let has_free_level =
        estimated.fitted.is_some() && !findings.has_chosen_saving_level(Set::Fitted);
    let own = Theta::TABLE_1
        .with_saving(findings.saving)
        .parameters()
        .map(|parameter| {
            let note = if is_fixed(estimated, parameter) {
                "held fixed"
            } else if binding.iter().any(|symbol| symbol == parameter.symbol()) {
                "fitted at a bound"
            } else if has_free_level && (parameter == Parameter::S1 || parameter == Parameter::S2) {
                "output hardly determines its level"
            } else {
                ""
            };
            line(
                described(parameter),
                &|set| {
                    if is_fitted(set) && !is_fixed(estimated, parameter) {
                        // s1 and s2 often agree to two digits, and their gap is what matters.
                        let is_saving_rate =
                            parameter == Parameter::S1 || parameter == Parameter::S2;
                        rounded(set.theta.get(parameter), if is_saving_rate { 3 } else { 2 })
                    } else {
                        short(set.theta.get(parameter))
                    }
                },
                note,
            )
        });
    let flat = estimated
        .search
        .as_ref()
        .and_then(flat_range)
        .map(|range| format!("; {range}"))
        .unwrap_or_default();

    let ratio = |set: &SetRun| {
        if is_fitted(set) {
            fixed(set.skeleton.gamma_ratio, 1)
        } else {
            digits(set.skeleton.gamma_ratio, 3)
        }
    };
    let (critical, absent) = match findings.saving {
        None => ("γ_c = 2(1−α)/d", ""),
        Some(_) => (
            "γ_c",
            "where the target becomes steeper than break-even; a dash means that it does not exist",
        ),
    };
    let derived = [
        line(
            "d = (s2 − s1)/(s1 + s2)".to_owned(),
            &|set| derived_digits(set, Some(set.theta.reach()), 3),
            "",
        ),
        line(
            critical.to_owned(),
            &|set| derived_digits(set, set.skeleton.gamma_c, 4),
            absent,
        ),
        line(
            "γ/γ_c".to_owned(),
            &|set| ratio(set),
            &format!("the threshold is 1{flat}"),
        ),
    ];
    let unit = findings.data.series.first.frequency().unit();
    let method = match (estimated.fitted, findings.by_likelihood()) {
        (None, _) => "Nothing is fitted in this run.",
        (_, true) => "The fitted parameters maximise the exact likelihood.",
        (_, false) => "The fitted parameters minimise the paper's objective J.",
    };
    let header = headings!["Parameter"]
        .into_iter()
        .chain(findings.sets().map(|(name, _)| name.to_owned()))
        .chain(headings!["Note"]);
    section.table(
        "parameters",
        format!("The parameters, with rates per {unit}. {method}"),
        header.collect(),
        own.chain(derived),
    );
}

/// Whether `parameter` was held in the fit.
fn is_fixed(estimated: &Estimated, parameter: AnyParameter) -> bool {
    match parameter {
        AnyParameter::Paper(parameter) => estimated.fixed.contains(&parameter),
        AnyParameter::Own(name) => {
            let mut own = estimated
                .fitted
                .iter()
                .filter_map(|fitted| fitted.saving())
                .flat_map(|saving| saving.parameters());
            own.any(|(own, _)| own.name == name && own.bounds.is_none())
        }
    }
}

/// Adds the tables of J's terms and of the moments.
fn fit(findings: &Findings, section: &mut Section) {
    let sets: Vec<(&str, &Evaluation)> = findings
        .estimated
        .evaluations
        .iter()
        .map(|(set, evaluation)| (findings.name(set), evaluation))
        .collect();
    let Some((_, first)) = sets.first() else {
        return;
    };
    let terms = |objective: &Objective| {
        [
            objective.j1,
            objective.j2,
            objective.j3,
            objective.j4,
            objective.total,
        ]
        .map(|term| Cell::from(fixed(term, 5)))
    };
    let rows = sets.iter().map(|(name, evaluation)| {
        row![*name]
            .into_iter()
            .chain(terms(&evaluation.objective))
            .collect()
    });
    let header = headings![
        "Set",
        "J1, forecasts",
        "J2, mean",
        "J3, deviation",
        "J4, autocorrelation",
        "J"
    ];
    let treatment = if findings.config.estimate.matching.finite_sample {
        " Samples of the data's length are simulated, and each is detrended as the data is."
    } else if findings.detrended.is_filter {
        " The simulated paths go through the same filter as the data."
    } else {
        ""
    };
    section.table(
        "objective",
        format!(
            "The paper's objective and its four terms, on {} fresh simulated steps. Lower is \
             better.{treatment}",
            count(findings.config.estimate.matching.fresh_steps)
        ),
        header,
        rows,
    );

    let mut lags = vec![
        1,
        findings.per_year() as usize,
        first.data_moments.acf.len(),
    ];
    lags.sort_unstable();
    lags.dedup();
    let moments = |name: String, moments: &Moments| {
        let correlations = lags
            .iter()
            .map(|lag| Cell::from(fixed(moments.acf.get(lag - 1).copied(), 3)));
        row![name, fixed(moments.mean, 4), fixed(moments.sd, 4)]
            .into_iter()
            .chain(correlations)
            .collect::<Vec<Cell>>()
    };
    let rows = sets.iter().flat_map(|(name, evaluation)| {
        [
            moments(format!("{name}: data"), &evaluation.data_moments),
            moments(format!("{name}: model"), &evaluation.model_moments),
        ]
    });
    let header = headings!["Moments of k", "Mean", "Standard deviation"]
        .into_iter()
        .chain(lags.iter().map(|lag| format!("Lag {lag}")));
    let caption = format!(
        "Data against model, with the autocorrelations at lags {}. The data's k depends on α, so \
         it differs between the given and the fitted parameters.",
        listing(lags.iter().map(usize::to_string))
    );
    section.table("moments", caption, header.collect(), rows);
}
