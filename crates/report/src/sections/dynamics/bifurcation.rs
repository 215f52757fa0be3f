//! The paper's Figures 1 and 2: the model without noise.

use crate::document::{Cell, Part, Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, GREY, INK, Mark, Panel, Point, RED};
use crate::sections::shared::oscillation;
use crate::sections::shared::style::CAPITAL;
use crate::text::numbers::{digits, fixed, listing, short};
use crate::text::wording::{Wording, without_gamma_c};
use solowell_model::{AnyParameter, Eigenvalue, Equilibrium, Fold, Model, Parameter};
use solowell_montecarlo::studies::branches::Slice;
use solowell_montecarlo::studies::skeleton::{Bifurcations, Skeleton};
use solowell_numerics::stats::linspace;
use solowell_study::stages::simulate::SetRun;
use solowell_study::{Findings, Set};

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let (set, at) = findings.shown()?;
    let mut section = Section::new("equilibria", "Equilibria and stability");
    if let Some(variant) = findings.variant() {
        section.say(format!(
            "This section leaves out the noise. The long run, the densities and the cycles below \
             use {variant}."
        ));
    }
    section.figure(diagram(&set.theta, &set.skeleton, at));
    section.figure(loci(&set.skeleton, at));
    let rows = findings
        .simulated
        .sets
        .iter()
        .map(|(set, run)| equilibria_row(findings.name(set), set, run));
    let caption = "The roots of ηg(k) = k^(1−α), the gain at the fold, and the true Jacobian's \
                   eigenvalues at k = 1. The paper prints this condition without the exponent.";
    section.table(
        "equilibria",
        caption,
        headings![
            "Set",
            "Equilibria of k",
            "γ at the fold",
            "γ_c",
            "Eigenvalues"
        ],
        rows,
    );
    Some(section)
}

/// One parameter set's row in the table of equilibria.
fn equilibria_row(name: &str, set_name: Set, set: &SetRun) -> Vec<Cell> {
    let skeleton = &set.skeleton;
    // An estimate does not merit the digits that tell the fold from γ_c.
    let gain_digits = if set_name == Set::Fitted { 3 } else { 6 };
    let equilibria = skeleton.equilibria.iter().zip(1..).map(|(point, number)| {
        let stability = match (point.at_limit, point.at_jump, point.stable) {
            (true, ..) => "saving held at a limit; no regime",
            (_, true, true) => "stable, at a jump",
            (_, true, false) => "unstable, at a jump",
            (_, _, true) => "stable",
            (_, _, false) => "unstable",
        };
        vec![
            Part::value(format!("k {number}"), fixed(point.k, 4)),
            Part::words(" ("),
            Part::value(format!("stability {number}"), stability),
            Part::words(")"),
        ]
    });
    row![
        name,
        Cell::listing(equilibria),
        digits(skeleton.gamma_fold, gain_digits),
        digits(skeleton.gamma_c, gain_digits),
        eigenvalues_listed(&skeleton.eigenvalues)
    ]
}

/// The eigenvalues in one cell, with each complex pair once.
pub(crate) fn eigenvalues_listed(eigenvalues: &[Eigenvalue]) -> Cell {
    let distinct = eigenvalues.iter().filter(|value| value.im >= 0.0);
    Cell::listing(distinct.zip(1..).map(|(value, number)| {
        let real = Part::value(format!("real {number}"), fixed(value.re, 3));
        let name = format!("imaginary {number}");
        let imaginary = fixed(value.im, 3);
        if value.im == 0.0 {
            vec![real, Part::unprinted(name, imaginary)]
        } else {
            vec![
                real,
                Part::words(" ± "),
                Part::value(name, imaginary),
                Part::words("i"),
            ]
        }
    }))
}

/// The parameter that moves along the branches.
pub(crate) fn along(skeleton: &Skeleton) -> AnyParameter {
    skeleton
        .bifurcations
        .as_ref()
        .map_or(Parameter::Gamma.into(), |found| found.along)
}

/// The paper's Figure 1: the equilibria against γ. `at` names the parameter set for the caption.
pub(crate) fn diagram(model: &Model, skeleton: &Skeleton, at: &str) -> Figure {
    let along = along(skeleton);
    let x = if along == Parameter::Gamma {
        Axis::from_zero("Gain γ of the saving feedback")
    } else {
        along.symbol().into()
    };
    let mut panel = branches(Panel::new("", x, CAPITAL), &skeleton.branches)
        .vertical(
            format!("γ_c = {}", digits(skeleton.gamma_c, 4)),
            GREY,
            skeleton.gamma_c,
        )
        .with(
            Mark::Rings,
            format!(
                "equilibria at {} = {}",
                along.symbol(),
                short(model.get(along))
            ),
            INK,
            skeleton
                .equilibria
                .iter()
                .map(|point| (model.get(along), point.k)),
        );
    if let Some(Bifurcations { folds, onsets, .. }) = &skeleton.bifurcations {
        for onset in onsets {
            let label = format!("{} bifurcation", onset.kind.name());
            panel = panel.with(Mark::Dots, label, GREEN, [(onset.at, onset.k)]);
        }
        let panel = panel.with(
            Mark::Dots,
            "fold",
            INK,
            folds.iter().map(|fold| (fold.gamma, fold.k)),
        );
        return Figure::new(
            "bifurcation",
            own_caption(model, skeleton, folds, at),
            [panel],
        )
        .numbered(1)
        .laid_out(1, 380.0);
    }
    let fold = |title: &str, x: &str, y: &str| {
        branches(Panel::new(title, x, y), &skeleton.branches_near_fold)
            .vertical(" γ_c", GREY, skeleton.gamma_c)
            .with(
                Mark::Dots,
                " fold",
                INK,
                skeleton.gamma_fold.zip(skeleton.k_fold),
            )
    };
    let roots = || skeleton.branches.iter().flat_map(|slice| &slice.equilibria);
    let reach = |sign: f64| {
        roots()
            .map(|point| sign * (point.k - 1.0))
            .fold(0.0, f64::max)
    };
    // The inset covers the upper left, which is free only if γ_c is near the middle or beyond.
    let last = skeleton.branches.last().map_or(0.0, |slice| slice.gamma);
    let has_room = skeleton.gamma_c > Some(0.48 * last) && reach(1.0) > 0.9 * reach(-1.0);
    panel.inset = has_room.then(|| Box::new(fold("Near the fold", "", "")));
    let gamma_c = digits(skeleton.gamma_c, 6).to_string();
    let fold_at = match digits(skeleton.gamma_fold, 6).to_string() {
        same if same == gamma_c => "just below γ_c".to_owned(),
        gamma => format!("at γ = {gamma}"),
    };
    let caption = format!(
        "Equilibria of k against the gain γ, at {at}. What looks like a pitchfork is, in the \
         close-up, a fold {fold_at} followed by an exchange of stability with k = 1 at γ_c = \
         {gamma_c}."
    );
    let panels: Vec<Panel> = [panel]
        .into_iter()
        .chain((!has_room).then(|| fold("Near the fold", "Gain γ", CAPITAL)))
        .collect();
    let columns = panels.len();
    Figure::new("bifurcation", caption, panels)
        .numbered(1)
        .laid_out(columns, 380.0)
}

fn own_caption(model: &Model, skeleton: &Skeleton, folds: &[Fold], at: &str) -> String {
    let along = along(skeleton);
    let folds = match folds {
        [] => "There is no fold in this range.".to_owned(),
        _ => format!(
            "Branches meet in a fold at {} = {}.",
            along.symbol(),
            listing(folds.iter().map(|fold| digits(fold.gamma, 6)))
        ),
    };
    format!(
        "Equilibria of k against {}, at {at}. {}{} {folds}",
        along.symbol(),
        critical_gain(model, skeleton),
        oscillation::along_the_branches(skeleton)
    )
}

fn critical_gain(model: &Model, skeleton: &Skeleton) -> String {
    match skeleton.gamma_c {
        Some(gamma_c) => format!(
            "At k = 1 the target becomes steeper than break-even at γ_c = {}.",
            digits(gamma_c, 6)
        ),
        None => format!("{}.", without_gamma_c(model)),
    }
}

/// Draws the branch k = 1 and the other equilibria in order. A branch ends where their number
/// changes.
fn branches(panel: Panel, slices: &[Slice]) -> Panel {
    let roots = |slice: &Slice, is_balanced: bool| -> Vec<Equilibrium> {
        slice
            .equilibria
            .iter()
            .copied()
            .filter(|root| (root.k == 1.0) == is_balanced)
            .collect()
    };
    let mut curves: Vec<Vec<(f64, Equilibrium)>> = Vec::new();
    for is_balanced in [true, false] {
        for run in slices.chunk_by(|left, right| {
            roots(left, is_balanced).len() == roots(right, is_balanced).len()
        }) {
            let curve = |branch: usize| {
                run.iter()
                    .map(|slice| (slice.gamma, roots(slice, is_balanced)[branch]))
                    .collect()
            };
            curves.extend((0..roots(&run[0], is_balanced).len()).map(curve));
        }
    }

    panel.line("stable", BLUE, stretches(&curves, true)).with(
        Mark::Dashed,
        "unstable",
        RED,
        stretches(&curves, false),
    )
}

/// The stable or the unstable stretches of the `curves`, with a NaN between stretches.
fn stretches(curves: &[Vec<(f64, Equilibrium)>], stable: bool) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for curve in curves {
        // A stretch runs on to the first point of the next, so that the two join.
        for (i, (gamma, root)) in curve.iter().enumerate() {
            let is_kept = root.stable == stable || curve[i.saturating_sub(1)].1.stable == stable;
            points.push(if is_kept {
                (*gamma, root.k)
            } else {
                (f64::NAN, f64::NAN)
            });
        }
        points.push((f64::NAN, f64::NAN));
    }
    points.dedup_by(|next, last| next.0.is_nan() && last.0.is_nan());
    if points.len() == 1 {
        Vec::new()
    } else {
        points
    }
}

/// The paper's Figure 2: the eigenvalues at k = 1 as a parameter moves.
fn loci(skeleton: &Skeleton, at: &str) -> Figure {
    let along = along(skeleton);
    let symbol = along.symbol();

    let panels = [
        loci_panel(
            skeleton,
            "True Jacobian",
            |slice| &slice.eigenvalues,
            &skeleton.eigenvalues,
        ),
        loci_panel(
            skeleton,
            "The paper's I + A",
            |slice| &slice.eigenvalues_as_printed,
            &skeleton.eigenvalues_as_printed,
        ),
    ];
    let crossing = skeleton.gamma_c.map(|_| {
        let own = digits(skeleton.crossing, 4);
        let printed = digits(skeleton.crossing_as_printed, 4);
        format!(
            " The leading eigenvalue passes 1 at γ = {own} in the true Jacobian, and at {printed} in I + A."
        )
    });
    let caption = format!(
        "Eigenvalues at k = 1 as {symbol} rises{}, at {at}. The map updates p, s and k in turn, \
         which I + A leaves out, so the loci differ.{}",
        if along == Parameter::Gamma {
            " from 0"
        } else {
            ""
        },
        crossing.unwrap_or_default() + &oscillation::along_the_branches(skeleton)
    );
    Figure::new("eigenvalues", caption, panels)
        .numbered(2)
        .laid_out(2, 350.0)
}

/// Orders the three eigenvalues of each slice so that each continues the nearest of the slice before.
fn followed(slices: impl Iterator<Item = [Point; 3]>) -> Vec<[Point; 3]> {
    const ORDERS: [[usize; 3]; 6] = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    let mut ordered: Vec<[Point; 3]> = Vec::new();
    for values in slices {
        let before = ordered.last().copied().unwrap_or(values);
        let distance = |next: &[Point; 3]| -> f64 {
            (0..3)
                .map(|at| (next[at].0 - before[at].0).powi(2) + (next[at].1 - before[at].1).powi(2))
                .sum()
        };
        let candidates = ORDERS.map(|order| order.map(|at| values[at]));
        ordered.extend(
            candidates
                .into_iter()
                .min_by(|left, right| distance(left).total_cmp(&distance(right))),
        );
    }
    ordered
}

/// The loci in the complex plane of the eigenvalues that `pick` takes from each slice, with the
/// set's `own`.
fn loci_panel(
    skeleton: &Skeleton,
    title: &str,
    pick: fn(&Slice) -> &[Eigenvalue; 3],
    own: &[Eigenvalue; 3],
) -> Panel {
    let along = along(skeleton);
    let symbol = along.symbol();
    let plane = |value: &Eigenvalue| (value.re, value.im);
    let circle =
        linspace(0.0, std::f64::consts::TAU, 121).map(|angle| (libm::cos(angle), libm::sin(angle)));
    let loci = followed(
        skeleton
            .branches
            .iter()
            .map(|slice| pick(slice).each_ref().map(plane)),
    );
    let is_above = |slice: &Slice| {
        skeleton
            .gamma_c
            .is_some_and(|gamma_c| slice.gamma > gamma_c)
    };
    let crossing = skeleton
        .branches
        .iter()
        .position(is_above)
        .unwrap_or(loci.len());
    // A point that is not a number ends each of the three lines.
    let lines = |slices: &[[Point; 3]]| -> Vec<Point> {
        let line = |which: usize| {
            slices
                .iter()
                .map(move |values| values[which])
                .chain([(f64::NAN, f64::NAN)])
        };
        (0..3)
            .flat_map(line)
            .filter(|_| !slices.is_empty())
            .collect()
    };
    let panel = Panel::new(title, "Real part", "Imaginary part")
        .line("unit circle", GREY, circle)
        .with(
            Mark::Line,
            if skeleton.gamma_c.is_some() {
                "γ below γ_c".to_owned()
            } else {
                format!("as {symbol} moves")
            },
            BLUE,
            lines(&loci[..(crossing + 1).min(loci.len())]),
        );
    Panel {
        is_square: true,
        ..panel
            .with(Mark::Dashed, "γ above γ_c", RED, lines(&loci[crossing..]))
            .with(
                Mark::Dots,
                format!("at the least {symbol}"),
                BLUE,
                loci.first().into_iter().flatten().copied(),
            )
            .with(
                Mark::Rings,
                format!("at the model's own {symbol}"),
                INK,
                own.iter().map(plane),
            )
    }
}
