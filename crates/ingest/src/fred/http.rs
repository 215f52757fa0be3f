//! One GET, with a deadline, a size cap, a pace and bounded retries.

use super::Fred;
use crate::decode::MAX_BYTES;
use crate::{IngestError, Result, excerpt, refuse};
use chrono::DateTime;
use reqwest::redirect::Policy;
use reqwest::{Url, blocking, header};
use std::error::Error;
use std::io::Read;
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

/// The least time between requests, since FRED allows two a second.
const LEAST_SPACING: Duration = Duration::from_millis(550);
/// The pause before the first retry. It doubles with each further one.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const MOST_REDIRECTS: usize = 5;
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub(super) struct Client<'a> {
    inner: blocking::Client,
    base: &'a str,
    key: Option<&'a str>,
    timeout: Duration,
    retries: usize,
    notify: &'a dyn Fn(&str),
}

pub(super) struct Reply {
    pub status: u16,
    pub body: String,
}

enum Attempt {
    Answered(Reply),
    /// A failure that another attempt would repeat, with its cause and the way out.
    Refused(String),
    /// A failure that may pass, with its cause and how long the server asks us to wait.
    Retry(String, Option<Duration>),
}

impl<'a> Client<'a> {
    pub fn new(
        fred: &Fred,
        base: &'a str,
        key: Option<&'a str>,
        notify: &'a dyn Fn(&str),
    ) -> Result<Self> {
        let Some(url) = Url::parse(base)
            .ok()
            .filter(|url| ["http", "https"].contains(&url.scheme()))
        else {
            refuse!(
                "\"{}\" is not a web address; correct it in the config's [fred] section",
                excerpt(base, 80)
            );
        };
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let is_local = host == "localhost"
            || host
                .parse()
                .is_ok_and(|address: IpAddr| address.is_loopback());
        if key.is_some() && url.scheme() == "http" && !is_local {
            refuse!("fred.api_url would send the key unencrypted; use an https address");
        }
        let Ok(timeout) = Duration::try_from_secs_f64(fred.timeout_seconds) else {
            refuse!(
                "fred.timeout_seconds is {}, but must be positive",
                fred.timeout_seconds
            );
        };
        // An error means that a provider is installed already.
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but the alternative adds minutes to \
                      the first build"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        // A redirect would pass the key on. FRED's filter stalls clients that pose as browsers.
        let builder = blocking::Client::builder()
            .redirect(if key.is_some() {
                Policy::none()
            } else {
                Policy::custom(|next| {
                    if may_follow(next.previous(), next.url()) {
                        next.follow()
                    } else {
                        next.stop()
                    }
                })
            })
            .user_agent(concat!("solowell/", env!("CARGO_PKG_VERSION")))
            .http1_only()
            .timeout(timeout);
        let inner = if is_local {
            builder.no_proxy()
        } else {
            builder
        }
        .build();
        let inner = inner.map_err(|error| {
            IngestError(format!(
                "no web client could be set up ({}); use --data",
                root_cause(&error)
            ))
        })?;
        Ok(Self {
            inner,
            base: base.trim_end_matches('/'),
            key,
            timeout,
            retries: fred.retries,
            notify,
        })
    }

    /// Requests `path`, retrying after faults that may pass.
    pub fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<Reply> {
        let way_out = if self.key.is_some() {
            "try again later"
        } else {
            "set FRED_API_KEY"
        };
        let mut attempts = 0;
        loop {
            attempts += 1;
            match paced(|| self.attempt(path, query)) {
                Attempt::Answered(reply) => return Ok(reply),
                Attempt::Refused(message) => refuse!("{message}"),
                Attempt::Retry(cause, _) if attempts > self.retries => {
                    refuse!(
                        "FRED could not be read ({cause}; attempts: {attempts}); {way_out}, or \
                         save the file yourself and use --data"
                    )
                }
                Attempt::Retry(cause, Some(pause)) if pause > LONGEST_PAUSE => {
                    refuse!(
                        "FRED asks for a pause of {} seconds ({cause}); try again then, or use \
                         --data",
                        pause.as_secs()
                    )
                }
                Attempt::Retry(cause, asked) => {
                    let pause = asked
                        .unwrap_or((FIRST_PAUSE * (1 << (attempts - 1).min(6))).min(LONGEST_PAUSE));
                    let notice = format!(
                        "FRED could not be read ({cause}); retrying in {} s, attempt {} of {}",
                        pause.as_secs(),
                        attempts + 1,
                        self.retries + 1
                    );
                    (self.notify)(&scrub(&notice, self.key));
                    std::thread::sleep(pause);
                }
            }
        }
    }

    fn attempt(&self, path: &str, query: &[(&str, &str)]) -> Attempt {
        // The client's timeout restarts with every read. The request's covers the whole body.
        let response = match self
            .inner
            .get(format!("{}/{path}", self.base))
            .query(query)
            .timeout(self.timeout)
            .send()
        {
            Ok(response) => response,
            Err(error) => return failure(root_cause(&error.without_url())),
        };
        let status = response.status().as_u16();
        if status == 429 || status >= 500 {
            return Attempt::Retry(format!("status {status}"), pause_asked(response.headers()));
        }
        if response.status().is_redirection() && self.key.is_none() {
            return Attempt::Refused(format!(
                "FRED's redirect (status {status}) is not followed, since it leads from https to \
                 http or goes on too long; check the addresses in [fred], or use --data"
            ));
        }
        let too_large = || {
            Attempt::Refused(
                "FRED's reply is larger than 64 MiB; check the id and the addresses in [fred]"
                    .to_owned(),
            )
        };
        if response
            .content_length()
            .is_some_and(|length| length > MAX_BYTES as u64)
        {
            return too_large();
        }
        let mut body = Vec::new();
        match response.take(MAX_BYTES as u64 + 1).read_to_end(&mut body) {
            Err(error) => Attempt::Retry(root_cause(&error), None),
            Ok(length) if length > MAX_BYTES => too_large(),
            // A server may echo the key, and a message cut short could keep part of it.
            Ok(_) => Attempt::Answered(Reply {
                status,
                body: scrub(&String::from_utf8_lossy(&body), self.key),
            }),
        }
    }
}

/// Keeps all of this program's requests apart, whichever series they are for.
fn paced<T>(request: impl FnOnce() -> T) -> T {
    static LAST: Mutex<Option<Instant>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    std::thread::sleep(last.map_or(Duration::ZERO, |last| {
        LEAST_SPACING.saturating_sub(last.elapsed())
    }));
    let outcome = request();
    *last = Some(Instant::now());
    outcome
}

fn may_follow(previous: &[Url], next: &Url) -> bool {
    previous.len() <= MOST_REDIRECTS
        && (next.scheme() == "https" || previous.iter().all(|url| url.scheme() != "https"))
}

fn failure(cause: String) -> Attempt {
    if !cause.to_lowercase().contains("certificate") {
        return Attempt::Retry(cause, None);
    }
    Attempt::Refused(format!(
        "the server's certificate is not trusted ({cause}); check this computer's clock and, \
         behind a proxy, add its certificate to the system's; or save the file yourself and use \
         --data"
    ))
}

/// The pause that `Retry-After` asks for, in seconds or as a date. A date counts from the server's
/// own clock, if the server gives that.
fn pause_asked(headers: &header::HeaderMap) -> Option<Duration> {
    let text = |name: header::HeaderName| Some(headers.get(name)?.to_str().ok()?.trim());
    let time = |name: header::HeaderName| {
        Some(DateTime::parse_from_rfc2822(text(name)?).ok()?.timestamp())
    };
    let seconds = text(header::RETRY_AFTER)?.parse().ok().or_else(|| {
        let now = time(header::DATE)
            .or_else(|| Some(SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs() as i64))?;
        Some((time(header::RETRY_AFTER)? - now).max(0) as u64)
    });
    seconds.map(Duration::from_secs)
}

/// Replaces the API key wherever it appears in `text`.
pub(super) fn scrub(text: &str, key: Option<&str>) -> String {
    key.filter(|key| key.len() >= 8)
        .map_or(text.to_owned(), |key| text.replace(key, "<key>"))
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_redirect_is_followed_from_https_to_http() {
        let secure = [Url::parse("https://127.0.0.1/").unwrap()];
        let plain = [Url::parse("http://127.0.0.1/").unwrap()];
        assert!(
            may_follow(&secure, &secure[0])
                && may_follow(&plain, &secure[0])
                && may_follow(&plain, &plain[0])
        );
        assert!(
            !may_follow(&secure, &plain[0]) && !may_follow(&vec![secure[0].clone(); 6], &secure[0])
        );
    }

    #[test]
    fn an_untrusted_certificate_is_final_and_no_key_is_advised() {
        let error = rustls::Error::InvalidCertificate(rustls::CertificateError::UnknownIssuer);
        assert!(matches!(
            failure(root_cause(&error)),
            Attempt::Refused(message) if !message.contains("KEY")
        ));
        assert!(matches!(
            failure("connection reset".to_owned()),
            Attempt::Retry(..)
        ));
    }
}
