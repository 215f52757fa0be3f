//! The paper's Figures 1 and 2: the model without noise.

use super::CAPITAL;
use crate::document::{Section, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, GREY, INK, Mark, Panel, Point, RED};
use crate::numbers::{digits, fixed, listing, short};
use crate::wording::Wording;
use solowell_model::{Eigenvalue, Model};
use solowell_montecarlo::studies::skeleton::{Skeleton, Slice};
use solowell_numerics::stats::linspace;
use solowell_study::Findings;

pub(super) fn section(findings: &Findings) -> Option<Section> {
    let (set, at) = findings.shown()?;
    let mut section = Section::new("equilibria", "Equilibria and stability");
    if let Some(variant) = findings.variant() {
        section.say(format!(
            "This section describes the paper's map. The long run, the densities and the cycles below use {variant}."
        ));
    }
    section.figure(diagram(&set.theta, &set.skeleton, at));
    section.figure(loci(&set.skeleton, at));
    let rows = findings.sets().map(|(name, set)| {
        let skeleton = &set.skeleton;
        let equilibria = skeleton
            .equilibria
            .iter()
            .map(|point| format!("{} ({})", fixed(point.k, 4), if point.stable { "stable" } else { "unstable" }));
        row![
            name,
            listing(equilibria),
            digits(skeleton.gamma_fold, 6),
            digits(skeleton.gamma_c, 6),
            listing(skeleton.eigenvalues.iter().filter(|value| value.im >= 0.0).map(complex))
        ]
    });
    let caption = "The roots of ηg(k) = k^(1−α), the gain at the fold, and the true Jacobian's eigenvalues at k = 1. \
                   The paper prints this condition without the exponent.";
    section.table("equilibria", caption, row!["Set", "Equilibria of k", "γ at the fold", "γ_c", "Eigenvalues"], rows);
    Some(section)
}

fn complex(value: &Eigenvalue) -> String {
    if value.im == 0.0 { fixed(value.re, 3) } else { format!("{} ± {}i", fixed(value.re, 3), fixed(value.im, 3)) }
}

pub(crate) fn diagram(model: &Model, skeleton: &Skeleton, at: &str) -> Figure {
    let mut panel =
        branches(Panel::new("", Axis::from_zero("Gain γ of the saving feedback"), CAPITAL), &skeleton.branches)
            .vertical(format!("γ_c = {}", digits(skeleton.gamma_c, 4)), GREY, [skeleton.gamma_c])
            .with(
                Mark::Rings,
                format!("equilibria at γ = {}", short(model.gamma)),
                INK,
                skeleton.equilibria.iter().map(|point| (model.gamma, point.k)),
            );
    // The inset covers the upper left, which is free only if γ_c is near the middle or beyond.
    let last = skeleton.branches.last().map_or(0.0, |slice| slice.gamma);
    let fold =
        |title: &str, x: &str, y: &str| {
            branches(Panel::new(title, x, y), &skeleton.branches_near_fold)
                .vertical(" γ_c", GREY, [skeleton.gamma_c])
                .with(Mark::Dots, " fold", INK, [(skeleton.gamma_fold, skeleton.k_fold)])
        };
    let reach = |sign: f64| {
        skeleton
            .branches
            .iter()
            .flat_map(|slice| &slice.equilibria)
            .map(|point| sign * (point.k - 1.0))
            .fold(0.0, f64::max)
    };
    let has_room = skeleton.gamma_c > 0.48 * last && reach(1.0) > 0.9 * reach(-1.0);
    panel.inset = has_room.then(|| Box::new(fold("Near the fold", "", "")));
    let caption = format!(
        "Equilibria of k against the gain γ, at {at}. What looks like a pitchfork is, in the close-up, a fold at γ = \
         {} followed by an exchange of stability with k = 1 at γ_c = {}.",
        digits(skeleton.gamma_fold, 6),
        digits(skeleton.gamma_c, 6)
    );
    let panels: Vec<Panel> =
        [panel].into_iter().chain((!has_room).then(|| fold("Near the fold", "Gain γ", CAPITAL))).collect();
    let columns = panels.len();
    Figure::new("bifurcation", caption, panels).numbered(1).laid_out(columns, 380.0)
}

/// k = 1, and the lower and the higher of the other two roots.
fn branches(panel: Panel, slices: &[Slice]) -> Panel {
    let curve = |branch: usize, stable: bool| {
        let point = move |slice: &Slice| {
            let mut roots = slice.equilibria.clone();
            roots.sort_by_key(|root| root.k != 1.0);
            roots.get(branch).map(|root| (slice.gamma, root.k, root.stable))
        };
        let points: Vec<(f64, f64, bool)> = slices.iter().filter_map(point).collect();
        // A stretch runs on to the first point of the next, so that the two join.
        let kept = (0..points.len()).map(|i| {
            if points[i].2 == stable || points[i.saturating_sub(1)].2 == stable {
                (points[i].0, points[i].1)
            } else {
                (f64::NAN, f64::NAN)
            }
        });
        kept.chain([(f64::NAN, f64::NAN)]).collect::<Vec<Point>>()
    };
    let all = |stable: bool| {
        let mut points: Vec<Point> = (0..3).flat_map(|branch| curve(branch, stable)).collect();
        points.dedup_by(|next, last| next.0.is_nan() && last.0.is_nan());
        points
    };
    panel.line("stable", BLUE, all(true)).with(Mark::Dashed, "unstable", RED, all(false))
}

fn loci(skeleton: &Skeleton, at: &str) -> Figure {
    let plane = |value: &Eigenvalue| (value.re, value.im);
    let panel = |title: &str, pick: fn(&Slice) -> &[Eigenvalue; 3], own: &[Eigenvalue; 3]| {
        let circle = linspace(0.0, std::f64::consts::TAU, 121).map(|angle| (libm::cos(angle), libm::sin(angle)));
        let locus = |above: bool| {
            (0..3).flat_map(move |which| {
                skeleton
                    .branches
                    .iter()
                    .filter(move |slice| (slice.gamma > skeleton.gamma_c) == above)
                    .map(move |slice| plane(&pick(slice)[which]))
            })
        };
        let panel = Panel::new(title, "Real part", "Imaginary part").line("unit circle", GREY, circle).with(
            Mark::Dots,
            "γ below γ_c",
            BLUE,
            locus(false),
        );
        Panel {
            is_square: true,
            ..panel.with(Mark::Dots, "γ above γ_c", GREEN, locus(true)).with(
                Mark::Rings,
                "at the set's own γ",
                RED,
                own.iter().map(plane),
            )
        }
    };
    let panels = [
        panel("True Jacobian", |slice| &slice.eigenvalues, &skeleton.eigenvalues),
        panel("The paper's I + A", |slice| &slice.eigenvalues_as_printed, &skeleton.eigenvalues_as_printed),
    ];
    let caption = format!(
        "Eigenvalues at k = 1 as γ rises from 0, at {at}. The map updates p, s and k in turn, which I + A leaves out, \
         so the loci differ. The leading eigenvalue leaves the unit circle at γ = {} on the left and {} on the right.",
        digits(skeleton.crossing, 4),
        digits(skeleton.crossing_as_printed, 4)
    );
    Figure::new("eigenvalues", caption, panels).numbered(2).laid_out(2, 350.0)
}
