//! Accidents: the previous report stays whole, other people's files stay, and text stays text.

use crate::shared_runs::{OF_EVERY_STAGE, OF_LEAST};
use crate::{Desk, Outcome};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::SystemTime;

/// A run of many minutes, returned once it has read its data and so holds the folder.
fn long_run(desk: &Desk) -> Child {
    let mut command =
        desk.command("reproduce least.toml --out run --threads 1 --set simulate.years=1e8");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut line)
        .unwrap();
    assert!(line.starts_with("Read column"));
    child
}

#[test]
fn a_second_run_is_turned_away_and_a_killed_one_leaves_no_trace() {
    let desk = Desk::with_run(&OF_LEAST);
    let before = desk.snapshot("run");
    let mut first = long_run(&desk);
    let second = desk.run("reproduce least.toml --out run --set seed=2");
    first.kill().unwrap();
    first.wait().unwrap();
    second.has(1, &["another run is writing"]);
    desk.assert_holds("run", &before);
    desk.ok("reproduce least.toml --out run --set seed=2");
}

#[test]
fn a_run_killed_while_writing_or_moving_is_cleared_up_by_the_next() {
    let desk = Desk::with_run(&OF_EVERY_STAGE);
    let before = desk.snapshot("run");
    desk.write("run/.solowell-partial/index.html", "half a pa");
    desk.ok("ingest staged.toml --out run");
    desk.assert_holds("run", &before);

    desk.ok("reproduce least.toml --out newer --set seed=2");
    let after = desk.snapshot("newer");
    fs::rename(
        desk.path("newer/results.json"),
        desk.path("run/results.json"),
    )
    .unwrap();
    fs::rename(desk.path("newer"), desk.path("run/.solowell-ready")).unwrap();
    desk.ok("ingest staged.toml --out run");
    desk.assert_holds("run", &after);
}

#[test]
fn an_unwritable_folder_is_refused() {
    let desk = Desk::with_run(&OF_LEAST);
    desk.run("reproduce least.toml --out least.toml/inside")
        .has(1, &["cannot write", "--out"]);
    // Unlike permissions, this stops the superuser too.
    fs::remove_dir_all(desk.path("run/figures")).unwrap();
    desk.write("run/figures", "a file where a folder must go");
    let before = desk.snapshot("run");
    desk.run("reproduce least.toml --out run --set seed=2")
        .has(1, &["in the way"]);
    desk.assert_holds("run", &before);
}

#[test]
#[cfg(unix)]
fn a_read_only_folder_inside_is_found_before_anything_moves() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    const NOBODY: u32 = 65_534;

    let desk = Desk::new();
    // Permissions do not bind the superuser, who therefore runs a copy of the program as nobody.
    let is_superuser = desk.path("").metadata().unwrap().uid() == 0;
    let mut program = env!("CARGO_BIN_EXE_solowell").into();
    if is_superuser {
        assert!(
            Command::new("cp")
                .arg(&program)
                .arg(desk.path("copy"))
                .status()
                .unwrap()
                .success()
        );
        chown(desk.path(""), Some(NOBODY), None).unwrap();
        program = desk.path("copy");
    }
    let run = |seed: &str| {
        let mut command = Command::new(&program);
        command
            .args(["reproduce", "least.toml", "--out", "run", "--set", seed])
            .current_dir(desk.path(""));
        Outcome::of(if is_superuser {
            command.uid(NOBODY)
        } else {
            &mut command
        })
    };
    run("seed=1").has(0, &[]);
    let before = desk.snapshot("run");
    let permit = |mode: u32| {
        fs::set_permissions(desk.path("run/tables"), fs::Permissions::from_mode(mode)).unwrap()
    };
    permit(0o555);
    let second = run("seed=2");
    permit(0o755);
    second.has(1, &["earlier results are untouched", "permissions"]);
    desk.assert_holds("run", &before);
}

#[test]
fn other_peoples_files_are_neither_replaced_nor_deleted() {
    let desk = Desk::with_run(&OF_EVERY_STAGE);
    for ours in ["run/tables/rivals.csv", "run/figures/profiles.svg"] {
        assert!(desk.path(ours).exists(), "{ours}");
    }
    desk.write("run/figures/mine.svg", "mine");
    desk.write("run/tables/rivals.csv", "edited by me");
    desk.ok("reproduce least.toml --out run");
    assert_eq!(
        [
            desk.read("run/figures/mine.svg"),
            desk.read("run/tables/rivals.csv")
        ],
        ["mine", "edited by me"]
    );
    assert!(!desk.path("run/figures/profiles.svg").exists());

    desk.write("project/README.md", "my project");
    desk.run("reproduce staged.toml --out project")
        .has(1, &["README.md", "in the way"]);
    assert_eq!(desk.snapshot("project").len(), 1);
}

#[test]
fn a_missing_stale_or_damaged_stage_file_is_refused() {
    let desk = Desk::with_run(&OF_EVERY_STAGE);
    desk.run("simulate staged.toml --out empty")
        .has(1, &["ingest.json", "run `ingest` first"]);
    desk.run("report staged.toml --out run --set model.sigma=0.1")
        .has(1, &["detrend.json", "model.sigma was 0.19 and is now 0.1"]);
    let stage = desk.read("run/stages/estimate.json");
    let mut altered = desk.json("run/stages/estimate.json");
    altered["result"]["evaluations"][0]["objective"]["j1"] = 0.5.into();
    for damaged in [stage[..stage.len() / 2].to_owned(), altered.to_string()] {
        desk.write("run/stages/estimate.json", damaged);
        let before = desk.snapshot("run");
        desk.run("simulate staged.toml --out run")
            .has(1, &["estimate.json", "damaged", "run `estimate` first"]);
        desk.assert_holds("run", &before);
    }
    desk.ok("estimate staged.toml --out run");
    desk.ok("report staged.toml --out run");
    desk.ok("reproduce staged.toml --out run --check");

    desk.write("mine.csv", crate::made_up(4, 80));
    desk.ok("ingest --data mine.csv");
    desk.write("mine.csv", crate::made_up(4, 81));
    desk.run("detrend --data mine.csv")
        .has(1, &["mine.csv has changed"]);
}

#[test]
fn a_run_rewrites_only_the_files_that_differ() {
    let desk = Desk::with_run(&OF_LEAST);
    let [same, edited] = ["run/figures/well.svg", "run/README.md"].map(|path| desk.path(path));
    fs::write(edited, "edited").unwrap();
    let file = fs::File::options().write(true).open(&same).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    drop(file);
    desk.ok("report least.toml --out run");
    desk.assert_holds("run", &OF_LEAST);
    assert_eq!(
        same.metadata().unwrap().modified().unwrap(),
        SystemTime::UNIX_EPOCH
    );
}

#[test]
fn a_closed_pipe_loses_nothing() {
    let desk = Desk::with_run(&OF_LEAST);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = desk
        .command("reproduce least.toml --out piped")
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .status();
    assert!(status.unwrap().success());
    desk.assert_holds("piped", &desk.snapshot("run"));
}

#[test]
fn the_check_names_a_tampered_figure_and_number_and_changes_nothing() {
    let desk = Desk::with_run(&OF_LEAST);
    desk.run("reproduce least.toml --out run --check")
        .has(0, &["match"]);
    desk.write(
        "run/figures/path.svg",
        desk.read("run/figures/path.svg").replace("Years", "Days"),
    );
    desk.write(
        "run/results.json",
        desk.read("run/results.json")
            .replace("\"gamma_c\": 15.12", "\"gamma_c\": 16.12"),
    );
    fs::remove_file(desk.path("run/tables/dwell.csv")).unwrap();
    let before = desk.snapshot("run");
    desk.run("reproduce least.toml --out run --check").has(
        1,
        &[
            "path.svg",
            "given.gamma_c: saved 16.12",
            "missing",
            "files that differ: 3",
        ],
    );
    desk.assert_holds("run", &before);
}

#[test]
fn text_stays_text() {
    let desk = Desk::new();
    desk.write(
        "odd.csv",
        crate::made_up(4, 48).replace("output", "<i>R&D</i> | 5%"),
    );
    desk.write(
        "odd.toml",
        "extends = 'quick.toml'\ntitle = '<script>a & b | 100% [x](y)'\ndata.file = \
         'odd.csv'\nsample = { from = '', to = '' }",
    );
    desk.ok("reproduce odd.toml --out run");
    assert!(desk.json("run/results.json")["evidence"]["answer"].is_object());
    for (path, bytes) in desk.snapshot("run").into_iter().filter(|(path, _)| {
        ["html", "svg", "md"].contains(&path.extension().unwrap().to_str().unwrap())
    }) {
        let text = String::from_utf8(bytes).unwrap();
        assert!(
            !text.contains("<script>a") && !text.contains("<i>R") && !text.contains("R&D"),
            "{path:?}"
        );
        assert!(
            path.ends_with("explore.html") || !text.contains("<script"),
            "{path:?}"
        );
    }
    assert!(
        desk.read("run/index.html")
            .contains("<h1>&lt;script&gt;a &amp; b | 100% [x](y)</h1>")
    );
    assert!(
        desk.read("run/README.md")
            .starts_with("# &lt;script&gt;a &amp; b \\| 100% \\[x\\](y)\n")
    );
    assert!(
        desk.read("run/figures/output.svg")
            .contains("&lt;i&gt;R&amp;D&lt;/i&gt; | 5%")
    );
    assert!(desk.read("run/tables/dwell.tex").contains("95\\% range"));
}

#[test]
fn no_command_replaces_another_kind_of_run() {
    let desk = Desk::with_run(&OF_LEAST);
    let small = "quick.toml --country FRA --from 1975 --to 2019";
    desk.ok(&format!("evidence {small} --out answer"));
    desk.ok("panel quick.toml --column FRA --from 1975 --to 2019 --out panel");
    desk.ok("compare least.toml --out compare");
    let before = desk.snapshot("");
    let folders = [
        ("reproduce", "run"),
        ("evidence", "answer"),
        ("panel", "panel"),
        ("compare", "compare"),
    ];
    for (owner, folder) in folders {
        for command in ["reproduce", "ingest", "evidence", "panel", "compare"] {
            if command.replace("ingest", "reproduce") != owner {
                desk.run(&format!("{command} quick.toml --out {folder}"))
                    .has(1, &[&format!("those of `{owner}`"), "--out"]);
            }
        }
    }
    desk.assert_holds("", &before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_cannot_be_written_fails_the_command() {
    let desk = Desk::new();
    desk.write("mine.csv", crate::made_up(1, 45));
    for arguments in [
        "evidence quick.toml --country FRA --from 1975 --to 2019 --json",
        "list --data mine.csv",
        "completions bash",
        "--help",
    ] {
        let full = fs::File::create("/dev/full").unwrap();
        Outcome::of(desk.command(arguments).stdout(full))
            .has(1, &["cannot write to standard output"]);
    }
}

#[test]
#[cfg(unix)]
fn a_figure_that_cannot_be_written_whole_leaves_the_earlier_one() {
    let desk = Desk::with_run(&OF_LEAST);
    desk.ok("figures run well");
    let before = desk.snapshot("figures");
    // A limit on the size of files stands in for a full disk.
    let limited = format!(
        "trap '' XFSZ; ulimit -f 1; exec '{}' figures run well",
        env!("CARGO_BIN_EXE_solowell")
    );
    Outcome::of(
        Command::new("sh")
            .args(["-c", &limited])
            .current_dir(desk.path("")),
    )
    .has(1, &["well.pdf", "untouched"]);
    desk.assert_holds("figures", &before);
}

#[test]
fn a_character_that_no_font_has_is_named() {
    let desk = Desk::with_run(&OF_LEAST);
    let svg = desk
        .read("run/figures/well.svg")
        .replacen("</text>", "\u{10ffe0}</text>", 1);
    desk.write("run/figures/well.svg", svg);
    desk.run("figures run well --format png")
        .has(0, &["well: no font", "U+10FFE0"]);
}
