//! One GET, with a deadline, a size cap and bounded retries.

use super::Fred;
use crate::decode::MAX_BYTES;
use crate::{IngestError, Result, excerpt, refuse};
use reqwest::redirect::Policy;
use reqwest::{Url, blocking, header};
use std::error::Error;
use std::io::Read;
use std::net::IpAddr;
use std::time::Duration;

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub(super) struct Client<'a> {
    inner: blocking::Client,
    base: &'a str,
    key: Option<&'a str>,
    timeout: Duration,
    retries: usize,
}

pub(super) struct Reply {
    pub status: u16,
    pub body: String,
}

enum Attempt {
    Answered(Reply),
    TooLarge,
    /// Why, and how long the server asks us to wait.
    Retry(String, Option<Duration>),
}

impl<'a> Client<'a> {
    pub fn new(fred: &Fred, base: &'a str, key: Option<&'a str>) -> Result<Self> {
        let Some(url) = Url::parse(base).ok().filter(|url| ["http", "https"].contains(&url.scheme())) else {
            refuse!("\"{}\" is not a web address; correct it in the config's [fred] section", excerpt(base, 80));
        };
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let is_local = host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback());
        if key.is_some() && url.scheme() == "http" && !is_local {
            refuse!("fred.api_url would send the key unencrypted; use an https address");
        }
        let Ok(timeout) = Duration::try_from_secs_f64(fred.timeout_seconds) else {
            refuse!("fred.timeout_seconds is {}, but must be positive", fred.timeout_seconds);
        };
        // An error means that a provider is installed already.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but the alternative adds minutes to the first build"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        // A redirect would pass the key on. FRED's filter stalls clients that pose as browsers.
        let builder = blocking::Client::builder()
            .redirect(if key.is_some() { Policy::none() } else { Policy::limited(5) })
            .user_agent(concat!("solowell/", env!("CARGO_PKG_VERSION")))
            .http1_only()
            .timeout(timeout);
        let inner = if is_local { builder.no_proxy() } else { builder }.build();
        let inner = inner.map_err(|error| {
            IngestError(format!("no web client could be set up ({}); use --data", root_cause(&error)))
        })?;
        Ok(Self { inner, base: base.trim_end_matches('/'), key, timeout, retries: fred.retries })
    }

    pub fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<Reply> {
        let way_out = if self.key.is_some() { "try again later" } else { "set FRED_API_KEY" };
        let mut attempts = 0;
        loop {
            attempts += 1;
            match self.attempt(path, query) {
                Attempt::Answered(reply) => return Ok(reply),
                Attempt::TooLarge => {
                    refuse!("FRED's reply is larger than 64 MiB; check the id and the addresses in [fred]")
                }
                Attempt::Retry(cause, _) if attempts > self.retries => {
                    refuse!(
                        "FRED could not be read ({cause}; attempts: {attempts}); {way_out}, or save the file yourself \
                         and use --data"
                    )
                }
                Attempt::Retry(cause, Some(pause)) if pause > LONGEST_PAUSE => {
                    refuse!(
                        "FRED asks for a pause of {} seconds ({cause}); try again then, or use --data",
                        pause.as_secs()
                    )
                }
                Attempt::Retry(_, pause) => {
                    std::thread::sleep(pause.unwrap_or(FIRST_PAUSE * (1 << attempts.min(6)) / 2))
                }
            }
        }
    }

    fn attempt(&self, path: &str, query: &[(&str, &str)]) -> Attempt {
        // The client's timeout restarts with every read. The request's covers the whole body.
        let response = match self.inner.get(format!("{}/{path}", self.base)).query(query).timeout(self.timeout).send() {
            Ok(response) => response,
            Err(error) => return Attempt::Retry(root_cause(&error.without_url()), None),
        };
        let status = response.status().as_u16();
        if status == 429 || status >= 500 {
            let seconds =
                response.headers().get(header::RETRY_AFTER).and_then(|value| value.to_str().ok()?.trim().parse().ok());
            return Attempt::Retry(format!("status {status}"), seconds.map(Duration::from_secs));
        }
        if response.content_length().is_some_and(|length| length > MAX_BYTES as u64) {
            return Attempt::TooLarge;
        }
        let mut body = Vec::new();
        match response.take(MAX_BYTES as u64 + 1).read_to_end(&mut body) {
            Err(error) => Attempt::Retry(root_cause(&error), None),
            Ok(length) if length > MAX_BYTES => Attempt::TooLarge,
            // A server may echo the key, and a message cut short could keep part of it.
            Ok(_) => Attempt::Answered(Reply { status, body: scrub(&String::from_utf8_lossy(&body), self.key) }),
        }
    }
}

pub(super) fn scrub(text: &str, key: Option<&str>) -> String {
    key.filter(|key| key.len() >= 8).map_or(text.to_owned(), |key| text.replace(key, "<key>"))
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().map(ToString::to_string).unwrap_or_default()
}
