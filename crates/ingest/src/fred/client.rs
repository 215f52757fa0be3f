//! Downloads from FRED: through its API with a key, and as the graph's CSV without.

use super::Fred;
use super::http::{self, Client, Reply};
use crate::dates::stamp::Stamp;
use crate::dates::words::has_any;
use crate::decode::{MAX_BYTES, is_markup};
use crate::{IngestError, Result, excerpt, refuse};
use serde_json::Value;

const MAX_PAGES: usize = 100;

/// A downloaded series, ready for [`read`](crate::read).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Download {
    /// Dates and values, as CSV.
    pub csv: Vec<u8>,
    /// The series' title, which only the API gives.
    pub title: Option<String>,
    /// The series' units, which only the API gives.
    pub units: Option<String>,
    /// Whether the series is seasonally adjusted, which only the API says.
    pub seasonal_adjustment: Option<String>,
}

impl Fred {
    /// Downloads the series `id`, as it is today or as it stood on the day `vintage` (2024-02-01).
    /// The key appears in neither the result nor an error.
    pub fn download(&self, id: &str, vintage: Option<&str>, key: Option<&str>) -> Result<Download> {
        self.download_with_notices(id, vintage, key, &|_| {})
    }

    /// Downloads as [`Fred::download`] does, and passes `notify` a sentence before each retry.
    pub fn download_with_notices(
        &self,
        id: &str,
        vintage: Option<&str>,
        key: Option<&str>,
        notify: &dyn Fn(&str),
    ) -> Result<Download> {
        let key = key.map(str::trim).filter(|key| !key.is_empty());
        let download = Self::check(id, vintage, key).and_then(|()| match key {
            Some(key) => self.with_key(id, vintage, key, notify),
            None => self.without_key(id, vintage, notify),
        });
        download.map_err(|error| IngestError(http::scrub(&error.0, key)))
    }

    /// The released name of [`Fred::download_with_notices`].
    #[doc(hidden)]
    pub fn download_telling(
        &self,
        id: &str,
        vintage: Option<&str>,
        key: Option<&str>,
        notify: &dyn Fn(&str),
    ) -> Result<Download> {
        self.download_with_notices(id, vintage, key, notify)
    }

    /// Refuses an id, a vintage or a key that is not well formed, before any request.
    fn check(id: &str, vintage: Option<&str>, key: Option<&str>) -> Result<()> {
        if !(1..=60).contains(&id.len())
            || !id.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            refuse!(
                "\"{}\" is not a FRED id; give one id of letters and digits, such as GDPC1",
                excerpt(id, 60)
            );
        }
        let is_iso = |day: &str| match Stamp::parse(day) {
            Some(Stamp::Day(y, m, d)) => day == format!("{y}-{m:02}-{d:02}"),
            _ => false,
        };
        if let Some(day) = vintage.filter(|day| !is_iso(day)) {
            refuse!(
                "the vintage \"{}\" is not a day; write it like 2024-02-01",
                excerpt(day, 40)
            );
        }
        if key.is_some_and(|key| {
            key.len() != 32
                || !key
                    .chars()
                    .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
        }) {
            refuse!(
                "FRED_API_KEY is not 32 lower-case letters and digits; copy it again, or unset it \
                 to download without a key"
            );
        }
        Ok(())
    }

    /// Downloads the CSV behind FRED's graph of the series.
    fn without_key(
        &self,
        id: &str,
        vintage: Option<&str>,
        notify: &dyn Fn(&str),
    ) -> Result<Download> {
        // The graph's CSV ignores a vintage without complaint; only ALFRED serves one.
        let (base, path) = if vintage.is_some() {
            (&self.alfred_url, "graph/alfredgraph.csv")
        } else {
            (&self.graph_url, "graph/fredgraph.csv")
        };
        let query: Vec<(&str, &str)> = [("id", id)]
            .into_iter()
            .chain(vintage.map(|day| ("vintage_date", day)))
            .collect();
        let Reply { status, body } = Client::new(self, base, None, notify)?.get(path, &query)?;
        require_open(&body)?;
        if status == 404 {
            refuse!("FRED has no series \"{id}\"; check the id on its website");
        }
        if status == 200 && is_markup(&body) {
            refuse!(
                "FRED answered with a web page, not data. Either it is out of service, or it has \
                 no series \"{id}\"; try again later, or check the id on its website"
            );
        }
        if status != 200 {
            refuse!(
                "FRED refused the download with status {status}; set FRED_API_KEY, or save the \
                 file yourself and use --data"
            );
        }
        let expected = vintage.map_or(id.to_owned(), |day| {
            format!("{id}_{}", day.replace('-', ""))
        });
        let header = body.lines().next().unwrap_or_default();
        match header.split_once(',') {
            Some((_, name)) if name.trim().eq_ignore_ascii_case(&expected) => Ok(Download {
                csv: body.into_bytes(),
                ..Download::default()
            }),
            Some((_, name)) if vintage.is_some() => {
                refuse!(
                    "ALFRED sent the vintage \"{}\", not {expected}; ask for a day that it has, \
                     or set FRED_API_KEY",
                    excerpt(name, 60)
                )
            }
            _ => refuse!(
                "FRED's reply starts with \"{}\", not with a header for {id}; save the file \
                 yourself and use --data",
                excerpt(header, 40)
            ),
        }
    }

    /// Downloads the series' description and its observations from the API, page by page.
    fn with_key(
        &self,
        id: &str,
        vintage: Option<&str>,
        key: &str,
        notify: &dyn Fn(&str),
    ) -> Result<Download> {
        let client = Client::new(self, &self.api_url, Some(key), notify)?;
        let mut query = vec![("series_id", id), ("api_key", key), ("file_type", "json")];
        query.extend(
            vintage
                .into_iter()
                .flat_map(|day| [("realtime_start", day), ("realtime_end", day)]),
        );
        let about = json(client.get("fred/series", &query)?, id)?;
        let field = |name: &str| {
            about["seriess"][0][name]
                .as_str()
                .map(|text| excerpt(&http::scrub(text, Some(key)), 200))
        };

        let mut csv = format!("observation_date,{id}\n");
        let mut received = 0;
        for _ in 0..MAX_PAGES {
            let offset = received.to_string();
            let page = json(
                client.get(
                    "fred/series/observations",
                    &[&query[..], &[("offset", &offset)]].concat(),
                )?,
                id,
            )?;
            let (Some(count), Some(observations)) =
                (page["count"].as_u64(), page["observations"].as_array())
            else {
                refuse!(
                    "FRED's reply has no list of observations; check fred.api_url, or use --data"
                );
            };
            for observation in observations {
                let text = |name: &str| {
                    http::scrub(
                        &observation[name]
                            .as_str()
                            .unwrap_or_default()
                            .replace(['"', ',', '\n', '\r'], "?"),
                        Some(key),
                    )
                };
                csv += &format!("{},{}\n", text("date"), text("value"));
            }
            let is_in_step = page["offset"]
                .as_u64()
                .is_none_or(|offset| offset == received);
            received += observations.len() as u64;
            if !is_in_step || (observations.is_empty() && received < count) || csv.len() > MAX_BYTES
            {
                break;
            }
            if received >= count {
                return Ok(Download {
                    csv: csv.into_bytes(),
                    title: field("title"),
                    units: field("units"),
                    seasonal_adjustment: field("seasonal_adjustment"),
                });
            }
        }
        refuse!(
            "FRED's pages stopped making sense after {received} observations of {id}; try again \
             later, or use --data"
        )
    }
}

/// Refuses a page that says that FRED is down, since it says nothing about the series.
fn require_open(body: &str) -> Result<()> {
    if is_markup(body)
        && has_any(body, "maintenance outage unavailable downtime")
        && !body.to_lowercase().contains("not found")
    {
        refuse!(
            "FRED is down for maintenance, or otherwise unavailable; try again later, or use \
             --data"
        );
    }
    Ok(())
}

/// Parses a reply from the API, turning its error messages into ours.
fn json(Reply { status, body }: Reply, id: &str) -> Result<Value> {
    require_open(&body)?;
    let reply: Option<Value> = serde_json::from_str(&body).ok();
    match reply
        .as_ref()
        .and_then(|reply| reply["error_message"].as_str())
    {
        Some(message) if message.contains("api_key") => {
            refuse!(
                "FRED rejected the key in FRED_API_KEY; check it, or unset it to download without \
                 a key"
            )
        }
        Some(message) if message.contains("does not exist in ALFRED") => {
            refuse!("FRED keeps no such vintage of {id}; choose a later day, or drop data.vintage")
        }
        Some(message) if message.contains("does not exist") => {
            refuse!("FRED has no series \"{id}\"; check the id on its website")
        }
        Some(message) => {
            refuse!(
                "FRED answered {status}: \"{}\"; try again later, or use --data",
                excerpt(message, 200)
            )
        }
        None => reply.filter(|_| status == 200).ok_or_else(|| {
            IngestError(format!(
                "FRED answered {status} with something other than its JSON; check fred.api_url, \
                 try again later, or use --data"
            ))
        }),
    }
}
