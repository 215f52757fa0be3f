//! The report in headless Chromium, at the widths of a desktop, a sheet of paper and a phone.

use crate::runs::EVERY_STUDY;
use crate::{Desk, Outcome};
use std::process::Command;

#[test]
#[ignore = "needs Chromium on the PATH, or named by CHROMIUM; .ci/run installs it and runs this"]
fn no_link_is_broken_no_figure_missing_and_nothing_overflows() {
    let desk = Desk::new();
    desk.write("all.toml", EVERY_STUDY);
    desk.ok("compare all.toml quick.toml --out site");
    desk.write("site/probe.html", include_str!("probe.html"));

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
    browser.args(["--allow-file-access-from-files", "--virtual-time-budget=60000", "--dump-dom"]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&desk.path("site").metadata().unwrap()) == 0 {
        // Chromium will not start as the superuser otherwise.
        browser.arg("--no-sandbox");
    }
    browser
        .arg(format!("--user-data-dir={}", desk.path("profile").display()))
        .arg(format!("file://{}", desk.path("site/probe.html").display()));
    let page = Outcome::of(&mut browser).has(0, &[]);
    let findings = page.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).unwrap().0;

    let figures = |folder: &str| desk.snapshot(folder).keys().filter(|path| path.extension().unwrap() == "svg").count();
    assert_eq!(
        findings,
        format!("figures drawn: {}", 3 * (figures("site/figures") + figures("site/runs/all/figures")))
    );
}
