//! The work of the paper's run, stage by stage. A change that moves a count should mean to.

use crate::papers_run::{KINDS, OF_THE_PAPER};

#[test]
fn each_stage_of_the_papers_run_does_about_so_much_work() {
    let work = &OF_THE_PAPER.work;
    for (stage, done, expected) in [
        ("estimate", work.estimate, [445e6, 2_460.0, 195.0, 0.0]),
        ("simulate", work.simulate, [380e6, 0.0, 0.0, 0.0]),
        ("infer", work.infer, [192e6, 0.0, 170e3, 13.9e6]),
    ] {
        let is_near = done
            .iter()
            .zip(expected)
            .all(|(&done, expected)| (done as f64 - expected).abs() <= 0.1 * expected);
        assert!(
            is_near,
            "{stage} took {done:?} of {KINDS:?}, and not {expected:?}"
        );
    }
}
