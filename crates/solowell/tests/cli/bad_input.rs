//! Each mistake gets its place, its cause and the way out, and costs no earlier output.

use crate::shared_runs::OF_LEAST;
use crate::{Desk, made_up};

#[test]
fn mistakes_are_explained_and_leave_the_report_whole() {
    let desk = Desk::with_run(&OF_LEAST);
    desk.write(
        "constant.csv",
        (1950..2000)
            .map(|year| format!("{year},5\n"))
            .collect::<String>(),
    );
    desk.write(
        "exact.csv",
        (0..50)
            .map(|n| format!("{},{}\n", 1950 + n, 100.0 * 1.02f64.powi(n)))
            .collect::<String>(),
    );
    desk.write("gap.csv", made_up(4, 80).replace("1960-04-01", "none"));
    desk.write("torn.parquet", "PAR1 and then nothing like it");
    desk.write("typo.toml", "[simulate]\nyeras = 5");
    desk.write("syntax.toml", "seed = 1\n[model\n");
    desk.write("circle.toml", "extends = 'circle.toml'");
    std::fs::File::create(desk.path("huge.csv"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();

    let cases: [(&str, i32, &[&str]); 37] = [
        (
            "typo.toml",
            2,
            &["typo.toml", "simulate.yeras", "did you mean simulate.years"],
        ),
        ("syntax.toml", 2, &["syntax.toml", "line 2"]),
        ("circle.toml", 2, &["circle"]),
        ("nowhere.toml", 2, &["nowhere.toml", "germany"]),
        ("--set sigma=0.1", 2, &["did you mean model.sigma"]),
        ("--set model.sigma", 2, &["no value"]),
        (
            "--set model.sigma=-1",
            2,
            &["model.sigma is -1", "between 0"],
        ),
        ("--set model.sigma=nan", 2, &["model.sigma", "a number"]),
        ("--set model.s1=0.5", 2, &["s1 must be below s2"]),
        (
            "--set estimate.bounds.mu=[0.9,0.1]",
            2,
            &["estimate.bounds.mu", "smaller one first"],
        ),
        (
            "--set estimate.fixed.a=3",
            2,
            &["estimate.fixed.a", "below 2"],
        ),
        ("--set simulate.years=0", 2, &["simulate.years is 0"]),
        ("--set simulate.years=1e8", 2, &["the limit is 1e11"]),
        ("--set trend.kind=cubic", 2, &["trend.kind", "hamilton"]),
        (
            "--set evidence.noise=cauchy",
            2,
            &["evidence.noise", "robust"],
        ),
        (
            "--set evidence.runs=1",
            2,
            &["evidence.runs is 1", "between 2"],
        ),
        (
            "--set evidence.priors.growth.sd=0",
            2,
            &["evidence.priors.growth.sd is 0"],
        ),
        (
            "--set evidence.priors.d=[0.5,0.1]",
            2,
            &["evidence.priors.d", "smaller number first"],
        ),
        (
            "--set evidence.priors.d=[0,0.1]",
            2,
            &["evidence.priors.d holds 0"],
        ),
        (
            "--set evidence.priors.a=1",
            2,
            &["evidence.priors.a", "[low, high]"],
        ),
        (
            "--set evidence.priors.saving=[0.1,0.9]",
            2,
            &["saving rate of 1.350", "lower the upper end"],
        ),
        (
            "--set evidence.trials=9000",
            2,
            &["evidence.trial_years", "limit"],
        ),
        (
            "--set sweep.enabled=true --set sweep.cells=[500,500]",
            2,
            &["the limit is 16384"],
        ),
        (
            "--set model.variant=volatility",
            2,
            &["not estimated", "estimate.enabled = false"],
        ),
        ("--from 2010 --to 2000", 2, &["reversed"]),
        ("--from 1990Q5", 2, &["1990Q5", "1990Q1"]),
        ("--threads 0", 2, &["--threads"]),
        ("--from 1900", 1, &["outside the data", "1947Q1"]),
        ("--from 2020", 1, &["24", "at least 40"]),
        (
            "--set trend.kind=breaks --set trend.breaks=1980",
            1,
            &["trend.breaks", "1980"],
        ),
        (
            "--set estimate.lag_years=30",
            1,
            &["estimate.lag_years", "120 lags"],
        ),
        ("--data absent.csv", 1, &["absent.csv", "cannot be read"]),
        ("--data constant.csv", 1, &["constant"]),
        ("--data exact.csv", 1, &["follows its trend exactly"]),
        ("--data gap.csv", 1, &["gap.csv", "gap at 1960Q2"]),
        ("--data torn.parquet", 1, &["torn.parquet", "damaged"]),
        ("--data huge.csv", 1, &["64 MiB"]),
    ];
    for (arguments, status, words) in cases {
        assert!(
            !desk
                .run(&format!("reproduce {arguments} --out run"))
                .has(status, words)
                .contains("panicked")
        );
        desk.assert_holds("run", &OF_LEAST);
    }
    desk.run("reproduce --from 2020").has(1, &[]);
    assert!(!desk.path("reports").exists());
}
