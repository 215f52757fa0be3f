//! The FRED client over real HTTP, against a loopback server that plays FRED's documented
//! behaviour.

use crate::{Desk, Outcome};
use serde_json::json;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const KEY: &str = "0123456789abcdefghij0123456789ab";
const CSV: &str =
    "observation_date,GDPC1\n2000-01-01,100\n2000-04-01,101\n2000-07-01,102\n2000-10-01,\n";

struct Visit {
    outcome: Outcome,
    requests: Vec<String>,
    desk: Desk,
}

fn reply(stream: &mut TcpStream, status: &str, body: impl ToString) {
    let body = body.to_string();
    let _ = write!(
        stream,
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    );
}

/// Runs `ingest --series GDPC1` against `server`, which gets each request and its number.
fn visit(
    key: Option<&str>,
    flags: &str,
    server: impl Fn(&mut TcpStream, &str, usize) + Send + Sync + 'static,
) -> Visit {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let address = listener.local_addr().unwrap();
    let log = seen.clone();
    let server = Arc::new(server);
    std::thread::spawn(move || {
        for (number, mut stream) in listener.incoming().flatten().enumerate() {
            let lines = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty());
            let request = lines.collect::<Vec<_>>().join("\n");
            let server = server.clone();
            log.lock().unwrap().push(request.clone());
            std::thread::spawn(move || server(&mut stream, &request, number));
        }
    });
    let desk = Desk::new();
    let urls = ["api", "graph", "alfred"]
        .map(|name| format!("--set fred.{name}_url=http://{address}/{name}"))
        .join(" ");
    let outcome = Outcome::of(
        desk.command(&format!(
            "ingest --series GDPC1 --out out/run {urls} {flags}"
        ))
        .envs(key.map(|key| ("FRED_API_KEY", key))),
    );
    assert!(!outcome.text.contains(&KEY[..12]), "{}", outcome.text);
    assert!(
        desk.snapshot("")
            .values()
            .all(|bytes| !String::from_utf8_lossy(bytes).contains(&KEY[..12]))
    );
    Visit {
        outcome,
        requests: seen.lock().unwrap().clone(),
        desk,
    }
}

#[test]
fn without_a_key_it_reads_the_graphs_csv_with_either_header_and_trims_locally() {
    for csv in [
        CSV.to_owned(),
        CSV.replace("observation_date", "DATE")
            .replace(",\n", ",.\n"),
    ] {
        let visit = visit(None, "--from 2000Q2", move |stream, _, _| {
            reply(stream, "200 OK", &csv)
        });
        visit
            .outcome
            .has(0, &["2000Q2 to 2000Q3", "trimmed: 2000Q4"]);
        assert!(
            visit.requests[0].starts_with("GET /graph/graph/fredgraph.csv?id=GDPC1 HTTP/1.1")
                && visit.requests[0].contains("solowell/")
        );
    }
}

#[test]
fn a_keyless_vintage_comes_from_alfred_and_must_be_the_one_asked_for() {
    let ask = |header: &'static str| {
        visit(
            None,
            "--set data.vintage=2024-02-01",
            move |stream, _, _| reply(stream, "200 OK", CSV.replace("GDPC1", header)),
        )
    };
    let right = ask("GDPC1_20240201");
    right.outcome.has(0, &["as of 2024-02-01"]);
    assert!(
        right.requests[0]
            .starts_with("GET /alfred/graph/alfredgraph.csv?id=GDPC1&vintage_date=2024-02-01")
    );
    ask("GDPC1_20250101")
        .outcome
        .has(1, &["GDPC1_20250101", "not GDPC1_20240201"]);
}

#[test]
fn with_a_key_it_pages_pins_the_vintage_and_takes_the_title() {
    let visit = visit(
        Some(KEY),
        "--set data.vintage=2024-02-01",
        |stream, request, number| {
            let observation = |year: usize| {
                let value = if year == 2005 {
                    ".".to_owned()
                } else {
                    (year - 1900).to_string()
                };
                json!({ "date": format!("{year}-01-01"), "value": value })
            };
            let offset = 2 * number.saturating_sub(1);
            match number {
                0 => reply(
                    stream,
                    "200 OK",
                    json!({
                        "seriess": [{ "title": format!("Output {KEY}"), "units": "Billions" }],
                    }),
                ),
                _ if request.contains(&format!("offset={offset} ")) => {
                    reply(
                        stream,
                        "200 OK",
                        json!({
                            "count": 6,
                            "offset": offset,
                            "observations": [observation(2000 + offset), observation(2001 + offset)],
                        }),
                    );
                }
                _ => reply(stream, "400 Bad Request", ""),
            }
        },
    );
    visit.outcome.has(
        0,
        &[
            "annual, 2000 to 2004",
            "This product uses the FRED® API but is not endorsed or certified by the Federal \
             Reserve Bank of St. Louis.",
        ],
    );
    let pinned =
        format!("api_key={KEY}&file_type=json&realtime_start=2024-02-01&realtime_end=2024-02-01");
    assert!(
        visit.requests.len() == 4
            && visit
                .requests
                .iter()
                .all(|request| request.contains(&pinned))
    );
    let source = &visit.desk.json("out/run/manifest.json")["data"];
    assert_eq!(
        [&source["title"], &source["units"]],
        ["Output <key>", "Billions"]
    );
}

#[test]
fn refusals_are_explained_and_not_retried() {
    let error = |message: &str| json!({ "error_code": 400, "error_message": message }).to_string();
    for (key, status, body, words) in [
        (
            None,
            "404 Not Found",
            "<html>".to_owned(),
            "no series \"GDPC1\"",
        ),
        (
            None,
            "200 OK",
            "<!DOCTYPE html><p>Down for maintenance".to_owned(),
            "try again later",
        ),
        (
            None,
            "200 OK",
            "<!DOCTYPE html>".to_owned(),
            "no series \"GDPC1\"",
        ),
        (
            None,
            "200 OK",
            "PK\u{3}\u{4}".to_owned(),
            "not with a header",
        ),
        (None, "403 Forbidden", String::new(), "FRED_API_KEY"),
        (
            Some(KEY),
            "400 Bad Request",
            error(&format!("The api_key {KEY} is not registered.")),
            "rejected the key",
        ),
        (
            Some(KEY),
            "400 Bad Request",
            error("The series does not exist."),
            "no series",
        ),
        (
            Some(KEY),
            "400 Bad Request",
            error("The series does not exist in ALFRED."),
            "no such vintage",
        ),
        (
            Some(KEY),
            "423 Locked",
            error(&format!("Locked for {KEY}")),
            "Locked for <key>",
        ),
        (Some(KEY), "403 Forbidden", "not JSON".to_owned(), "403"),
        (
            Some(KEY),
            "302 Found\r\nLocation: /elsewhere",
            String::new(),
            "302",
        ),
    ] {
        let visit = visit(key, "", move |stream, _, _| reply(stream, status, &body));
        visit.outcome.has(1, &[words]);
        assert_eq!(visit.requests.len(), 1, "{status}");
    }
    let malformed = visit(Some(&KEY[..20]), "", |_, _, _| {});
    malformed.outcome.has(1, &["32 lower-case"]);
    assert!(malformed.requests.is_empty());
}

#[test]
fn passing_faults_are_retried_a_bounded_number_of_times() {
    let recovers = visit(
        None,
        "--set fred.retries=3",
        |stream, _, number| match number {
            0 => reply(stream, "429 Too Many Requests\r\nRetry-After: 0", ""),
            1 => {}
            2 => {
                _ = write!(
                    stream,
                    "HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n{}",
                    &CSV[..56]
                )
            }
            _ => reply(stream, "200 OK", CSV),
        },
    );
    recovers.outcome.has(0, &["3 observations"]);
    let fails = visit(Some(KEY), "", |stream, _, _| {
        reply(stream, "502 Bad Gateway", "<html>")
    });
    fails.outcome.has(1, &["status 502", "--data"]);
    assert_eq!(fails.requests.len(), 3);
    visit(Some(KEY), "", |stream, _, _| {
        reply(stream, "429 Too Many Requests\r\nRetry-After: 3600", "")
    })
    .outcome
    .has(1, &["3600 seconds"]);
}

#[test]
fn retries_are_announced_and_wait_as_long_as_fred_asks() {
    let arrivals = Arc::new(Mutex::new(Vec::new()));
    let log = arrivals.clone();
    let visit = visit(None, "", move |stream, _, number| {
        log.lock().unwrap().push(Instant::now());
        let dated = "503 Busy\r\nDate: Mon, 01 Jan 2024 00:00:00 GMT\r\nRetry-After: Mon, 01 Jan \
                     2024 00:00:02 GMT";
        reply(
            stream,
            ["429 Too Many Requests\r\nRetry-After: 0", dated, "200 OK"][number],
            CSV,
        );
    });
    visit
        .outcome
        .has(0, &["status 429", "retrying in 2 s, attempt 3 of 3"]);
    // A slow machine only lengthens these pauses.
    let arrivals = arrivals.lock().unwrap();
    assert!(
        (arrivals[1] - arrivals[0]).as_millis() >= 500
            && (arrivals[2] - arrivals[1]).as_secs() >= 2
    );
}

#[test]
fn a_stall_a_trickle_a_flood_and_endless_pages_all_end() {
    let impatient = "--set fred.timeout_seconds=0.5 --set fred.retries=0";
    for key in [None, Some(KEY)] {
        visit(key, impatient, |_, _, _| {
            std::thread::sleep(Duration::from_secs(600))
        })
        .outcome
        .has(1, &["timed out", "--data"]);
    }
    let endless = |pause: u64, size: usize| {
        move |stream: &mut TcpStream, _: &str, _: usize| {
            let _ = stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n");
            while stream.write_all(&vec![b'1'; size]).is_ok() {
                std::thread::sleep(Duration::from_millis(pause));
            }
        }
    };
    visit(None, impatient, endless(50, 1))
        .outcome
        .has(1, &["timed out", "FRED_API_KEY"]);
    visit(None, "--set fred.timeout_seconds=120", endless(0, 1 << 20))
        .outcome
        .has(1, &["64 MiB"]);
    let same_page = json!({
        "count": 1_000_000,
        "offset": 0,
        "observations": [{ "date": "2000-01-01", "value": "1" }],
    });
    visit(Some(KEY), "", move |stream, _, _| {
        reply(stream, "200 OK", &same_page)
    })
    .outcome
    .has(1, &["pages"]);
}
