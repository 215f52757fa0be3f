//! The report in headless Chromium, at the widths of a desktop, a sheet of paper and a phone.

use crate::{Desk, Outcome};
use serde_json::{Value, json};
use solowell::{Diffusion, Parameter, SavingSettings, State, Theta};
use std::process::Command;

/// Runs `script` on a page in the folder `site`, and returns what it writes there.
fn probe(desk: &Desk, script: &str) -> String {
    let page = format!(
        "<!DOCTYPE html><meta charset=utf-8><body><pre>the probe did not \
         finish</pre><script>{script}</script>"
    );
    desk.write("site/probe.html", page);
    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".to_owned()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    browser.args([
        "--allow-file-access-from-files",
        "--virtual-time-budget=60000",
        "--dump-dom",
    ]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&desk.path("site").metadata().unwrap()) == 0 {
        // Chromium will not start as the superuser otherwise.
        browser.arg("--no-sandbox");
    }
    browser
        .arg(format!(
            "--user-data-dir={}",
            desk.path("profile").display()
        ))
        .arg(format!("file://{}", desk.path("site/probe.html").display()));
    let page = Outcome::of(&mut browser).has(0, &[]);
    page.split_once("<pre>")
        .and_then(|(_, rest)| rest.split_once("</pre>"))
        .unwrap()
        .0
        .replace("&lt;", "<")
        .replace("&gt;", ">")
}

#[test]
#[ignore = "needs Chromium on the PATH, or named by CHROMIUM; .ci/run installs it and runs this"]
fn no_link_is_broken_no_figure_missing_and_nothing_overflows() {
    let desk = Desk::new();
    desk.ok("compare all.toml quick.toml --out site");
    let findings = probe(&desk, include_str!("pages.js"));

    let figures = |folder: &str| {
        desk.snapshot(folder)
            .keys()
            .filter(|path| path.extension().unwrap() == "svg")
            // The figure of the five models of version 0.1 is written, but is on no page.
            .filter(|path| !path.ends_with("stories.svg"))
            .count()
    };
    assert_eq!(
        findings,
        format!(
            "figures drawn: {}",
            3 * (figures("site/figures") + figures("site/runs/all/figures"))
        )
    );
}

#[test]
#[ignore = "needs Chromium on the PATH, or named by CHROMIUM; .ci/run installs it and runs this"]
fn the_explorer_follows_its_slider_as_the_rust_model_does() {
    let formula =
        "1+d*tanh(gamma*(k-1)/2)-if(k<1,phi,phi/2)*max(ln(k),-abs(sqrt(k)-1))*exp(-k^1.5)";
    for saving in [
        SavingSettings::default(),
        SavingSettings::new(formula).with("phi", 0.5, Some((0.0, 1.0))),
        SavingSettings::new("1+d*tanh(gamma*(k+24*phi*dk-1)/2)-(s-1)/9").with("phi", 0.5, None),
    ] {
        let desk = Desk::new();
        let rule = saving
            .rule
            .as_ref()
            .map(|rule| format!("--set saving.rule={rule} --set saving.parameters.phi=0.5"));
        desk.ok(&format!(
            "reproduce quick.toml --out site --set observed.enabled=true {}",
            rule.unwrap_or_default()
        ));
        let found: Value =
            serde_json::from_str(&probe(&desk, include_str!("explorer.js"))).unwrap();
        let near = |got: &Value, want: f64, tolerance: f64| {
            assert!(
                (got.as_f64().unwrap() - want).abs() <= tolerance,
                "{want} {found}"
            )
        };

        let model = Theta::TABLE_1
            .with_saving(saving.parse().unwrap())
            .with(Parameter::Gamma, 30.0)
            .check()
            .unwrap();
        let mut state = State::BALANCED;
        for (at, shock) in [1.0, -0.5, 2.0, 0.0, -1.5, -9.0, 0.3]
            .into_iter()
            .enumerate()
        {
            state = model.step(state, shock);
            near(&found["steps"][at], state.k, 1e-12);
        }
        for (at, root) in model.equilibria().into_iter().enumerate() {
            near(&found["roots"][at]["k"], root.k, 1e-9);
            assert_eq!(found["roots"][at]["isStable"], root.stable);
        }
        let diffusion = Diffusion::of(&model);
        if let Some(diffusion) = diffusion {
            near(&found["potential"], diffusion.potential(1.1), 1e-3);
            assert_eq!(found["ballMoves"], true);
        }
        assert_eq!(found["greyedBySliders"], false);
        assert_eq!(found["hasBranchLines"], true);
        assert_eq!(
            [
                &found["drawn"],
                &found["scrolls"],
                &found["requests"],
                &found["shared"][4]
            ],
            [
                &json!(5 + usize::from(diffusion.is_some())),
                &json!(false),
                &json!(0),
                &json!(30)
            ]
        );
        near(
            &found["fitted"][4],
            desk.json("site/results.json")["fitted"]["theta"]["gamma"]
                .as_f64()
                .unwrap(),
            0.0,
        );

        let command = found["command"]
            .as_str()
            .unwrap()
            .replace('"', "")
            .replace("solowell ", "");
        desk.ok(&format!("{command} --out again"));
        let given = &desk.json("again/results.json")["given"];
        near(
            &found["mean"],
            given["stationary"]["mean"].as_f64().unwrap(),
            0.002,
        );
        near(
            &found["sd"],
            given["stationary"]["sd"].as_f64().unwrap(),
            0.001,
        );
        near(
            &found["lower"],
            given["dwell"]["lower"]["all_paths"]["median"]
                .as_f64()
                .unwrap(),
            0.25,
        );
    }
}
