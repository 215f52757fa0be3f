//! How a slump in one economy spreads to the others.

use super::{largest_pair, matrix, spelt_out};
use crate::document::Section;
use crate::figure::Classes;
use crate::text::numbers::{count, fixed, percent};
use solowell_montecarlo::studies::linked::Linked;

/// A sentence on the mean effect of a slump, and on the largest.
pub(super) fn finding(linked: &Linked) -> Option<String> {
    let contagion = linked.contagion.as_ref()?;
    let size = linked.names.len();
    let (source, follower) =
        largest_pair(size, |source, follower| contagion.rise(source, follower));
    if contagion.rise(source, follower) <= 0.0 {
        return Some(format!(
            "No economy's slump makes another's likelier within {} years.",
            contagion.years
        ));
    }
    let mut total = 0.0;
    for source in 0..size {
        let followers = (0..size).filter(|&follower| follower != source);
        total += followers
            .map(|follower| contagion.rise(source, follower))
            .sum::<f64>();
    }
    Some(format!(
        "A slump in one economy raises the chance of one in another within {} years by {} \
         percentage points on average. The effect is largest from {} to {}, whose chance goes \
         from {} to {}.",
        contagion.years,
        fixed(100.0 * total / (size * (size - 1)) as f64, 1),
        spelt_out(&linked.names)[source],
        spelt_out(&linked.names)[follower],
        percent(contagion.baseline[follower]),
        percent(contagion.after_slump[source][follower])
    ))
}

pub(super) fn add_to(section: &mut Section, linked: &Linked) {
    let Some(contagion) = &linked.contagion else {
        return section
            .say("Without two regimes, no economy can be put in a lower one to show contagion.");
    };
    section.say_if(finding(linked));
    let caption = format!(
        "Contagion. The row's economy starts in its lower regime, and all others in their upper \
         one. The colour is how much that raises the chance that the column's economy passes the \
         lower threshold within {} years, on {} paths with the same shocks.",
        contagion.years,
        count(contagion.paths)
    );
    let titles = matrix::Titles {
        id: "linked_contagion",
        panel: "Rise in the chance, percentage points",
        columns: "The economy that may follow",
        caption: &caption,
    };
    let classes = Classes::of_breaks(&[0.2, 0.5, 1.0, 2.0, 5.0, 10.0]);
    section.figure(matrix::figure(
        linked,
        &titles,
        classes,
        |source, follower| 100.0 * contagion.rise(source, follower),
    ));
}
