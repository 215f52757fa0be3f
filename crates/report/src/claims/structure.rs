//! Claims about equilibria, bounds and densities.

use super::{Judgement, Verdict};
use crate::text::numbers::{digits, fixed, listing};
use serde_json::{Value, json};
use solowell_study::stages::simulate::SetRun;

/// Judges a number that the paper prints to this many `decimals`.
pub(super) fn rounds_to(
    ours: f64,
    paper: f64,
    decimals: usize,
    formula: &str,
) -> (Value, Verdict, String) {
    let rounded = fixed(ours, decimals).to_string();
    (
        json!(ours),
        Verdict::of(rounded == fixed(paper, decimals).to_string(), false),
        format!("{formula} = {}, which rounds to {rounded}.", fixed(ours, 4)),
    )
}

/// Judges whether the bifurcation is a symmetric pitchfork.
pub(super) fn pitchfork(set: &SetRun) -> Judgement {
    let skeleton = &set.skeleton;
    let wells = set.theta.wells().ok_or("There is only one equilibrium.")?;
    let is_symmetric = (wells.lower + wells.upper - 2.0).abs() < 1e-6
        && set.theta.gamma_c() - set.theta.fold().gamma < 1e-6;
    let evidence = format!(
        "The outer equilibria are {} below 1 and {} above it. They are born in a fold at γ = {}, \
         against γ_c = {}; from afar this looks like a pitchfork.",
        fixed(1.0 - wells.lower, 4),
        fixed(wells.upper - 1.0, 4),
        fixed(skeleton.gamma_fold, 4),
        fixed(skeleton.gamma_c, 4)
    );
    Ok((
        json!(if is_symmetric {
            "symmetric"
        } else {
            "transcritical, with a fold"
        }),
        Verdict::of(is_symmetric, false),
        evidence,
    ))
}

/// Judges whether a real eigenvalue crosses 1 at the gain that the paper gives.
pub(super) fn crossing(set: &SetRun, paper: f64) -> Judgement {
    let (ours, printed) = set
        .skeleton
        .crossing
        .zip(set.skeleton.crossing_as_printed)
        .ok_or("No eigenvalue crosses 1.")?;
    let evidence = format!(
        "The true Jacobian's leading eigenvalue reaches 1 at γ = {}, and that of the paper's I + \
         A at {}.",
        fixed(ours, 4),
        fixed(printed, 4)
    );
    Ok((
        json!(ours),
        Verdict::of(
            fixed(ours, 2).to_string() == fixed(paper, 2).to_string()
                && set.skeleton.eigenvalues[0].im == 0.0,
            false,
        ),
        evidence,
    ))
}

/// Judges whether p stays inside (0, η), which the paper says of its diffusion.
pub(super) fn bounded_p(set: &SetRun) -> (Value, Verdict, String) {
    let pull = set.theta.pull_from_limits();
    let evidence = format!(
        "By Feller's test, neither end is reached if 2a·min(s1, 1 − s2)/σ² is at least 1, and it \
         is {}. The map's Gaussian step does leave the interval, in {} of every 100,000 steps, \
         and p is then clamped.",
        digits(pull, 2),
        digits(1e5 * set.long_run.clamp_rate, 2)
    );
    (
        json!(if pull >= 1.0 { "always" } else { "not always" }),
        Verdict::of(pull >= 1.0, false),
        evidence,
    )
}

/// Judges whether the density of k has two modes, or that of s has one.
pub(super) fn modes(set: &SetRun, of_k: bool) -> Judgement {
    let own = set
        .densities
        .iter()
        .find(|marginals| marginals.own)
        .ok_or("There is no density without noise.")?;
    let (density, expected) = if of_k { (&own.k, 2) } else { (&own.s, 1) };
    let height = |mode: f64| {
        density
            .curve
            .iter()
            .find(|point| point.0 == mode)
            .map_or(0.0, |point| point.1)
    };
    let peaks = listing(
        density
            .modes
            .iter()
            .map(|&mode| format!("{} at {}", fixed(height(mode), 2), fixed(mode, 2))),
    );
    let dip = density.modes.array_windows().next().map(|&[left, right]| {
        let between = density
            .curve
            .iter()
            .filter(|point| (left..right).contains(&point.0));
        format!(
            ", with a dip to {} between them",
            fixed(between.map(|point| point.1).fold(f64::MAX, f64::min), 2)
        )
    });
    let evidence = format!(
        "Peaks beyond sampling error: {peaks}{}.",
        dip.unwrap_or_default()
    );
    Ok((
        json!(density.modes.len()),
        Verdict::of(density.modes.len() == expected, false),
        evidence,
    ))
}
