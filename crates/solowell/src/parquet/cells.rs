//! From Arrow's types to cells.

use chrono::{DateTime, NaiveDate, TimeDelta};
use polars_arrow::array::{Array, BinaryViewArray, BooleanArray, PrimitiveArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType, TimeUnit};
use polars_arrow::temporal_conversions::{parse_offset, parse_offset_tz};
use solowell_ingest::Cell;

const MONTHS: [&str; 12] = [
    "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC",
];

/// What a column's stored values stand for.
pub(super) enum Kind {
    Plain,
    /// Whole numbers that are to be divided by ten to this power.
    Decimal(usize),
    Days,
    Instants {
        per_second: i64,
        zone: Option<String>,
    },
    /// The periods of pandas, which are `months` long and start `early` months before the
    /// calendar's.
    Periods {
        months: i64,
        early: i64,
    },
}

impl Kind {
    /// The kind of a column, with the Arrow type to decode. Returns `None` for nested types such as
    /// lists.
    pub fn of(dtype: &ArrowDataType) -> Option<(Self, ArrowDataType)> {
        let kind = match dtype {
            ArrowDataType::Dictionary(_, values, _) => return Self::of(values),
            ArrowDataType::Extension(extension) if extension.name == "pandas.period" => {
                let about: serde_json::Value =
                    serde_json::from_str(extension.metadata.as_deref()?).ok()?;
                return Some((
                    Self::periods(about["freq"].as_str()?)?,
                    extension.inner.clone(),
                ));
            }
            ArrowDataType::Extension(extension) => return Self::of(&extension.inner),
            ArrowDataType::Decimal(_, scale)
            | ArrowDataType::Decimal32(_, scale)
            | ArrowDataType::Decimal64(_, scale) => {
                return Some((Self::Decimal(*scale), ArrowDataType::Decimal(38, *scale)));
            }
            ArrowDataType::Date32 => Self::Days,
            ArrowDataType::Date64 => Self::Instants {
                per_second: 1_000,
                zone: None,
            },
            ArrowDataType::Timestamp(unit, zone) => {
                let per_second = match unit {
                    TimeUnit::Second => 1,
                    TimeUnit::Millisecond => 1_000,
                    TimeUnit::Microsecond => 1_000_000,
                    TimeUnit::Nanosecond => 1_000_000_000,
                };
                Self::Instants {
                    per_second,
                    zone: zone.as_ref().map(ToString::to_string),
                }
            }
            _ if dtype.is_nested() => return None,
            _ => Self::Plain,
        };
        Some((kind, dtype.clone()))
    }

    /// The periods of a pandas frequency such as M, Q-DEC or Y-JUN, whose year ends in that month.
    fn periods(frequency: &str) -> Option<Self> {
        let (unit, end) = frequency.split_once('-').unwrap_or((frequency, "DEC"));
        let months = match unit {
            "D" => return Some(Self::Days),
            "M" => 1,
            "Q" => 3,
            "Y" | "A" => 12,
            _ => return None,
        };
        Some(Self::Periods {
            months,
            early: 11 - MONTHS.iter().position(|month| *month == end)? as i64,
        })
    }

    /// The cell for a stored whole number. Returns `None` for a date beyond the calendar, or a time
    /// zone that is not known.
    fn cell(&self, count: i128) -> Option<Cell> {
        let text = match self {
            Self::Plain => return Some(Cell::Number(count as f64)),
            Self::Decimal(scale) => {
                return format!("{count}e-{scale}").parse().ok().map(Cell::Number);
            }
            Self::Days => DateTime::UNIX_EPOCH
                .date_naive()
                .checked_add_signed(TimeDelta::try_days(count.try_into().ok()?)?)?
                .to_string(),
            Self::Periods { months, early } => {
                let month = i32::try_from(count * i128::from(*months) - i128::from(*early)).ok()?;
                NaiveDate::from_ymd_opt(
                    1970 + month.div_euclid(12),
                    1 + month.rem_euclid(12) as u32,
                    1,
                )?
                .to_string()
            }
            Self::Instants { per_second, zone } => {
                let instant = DateTime::from_timestamp(
                    count.div_euclid(i128::from(*per_second)).try_into().ok()?,
                    0,
                )?;
                match zone.as_deref() {
                    None => instant.naive_utc().to_string(),
                    Some("UTC" | "Etc/UTC" | "+00:00") => format!("{}Z", instant.naive_utc()),
                    Some(zone) => match parse_offset_tz(zone) {
                        Ok(zone) => instant.with_timezone(&zone).date_naive().to_string(),
                        Err(_) => instant
                            .with_timezone(&parse_offset(zone).ok()?)
                            .date_naive()
                            .to_string(),
                    },
                }
            }
        };
        Some(Cell::Text(text))
    }
}

/// One cell for each row, each made only when it is asked for. Returns `None` for a type that is
/// not a number, a date or text.
pub(super) fn cells<'a>(
    array: &'a dyn Array,
    kind: &'a Kind,
) -> Option<Box<dyn Iterator<Item = Cell> + 'a>> {
    let empty = || Cell::of_text("");
    macro_rules! decode {
        ($($array:ty => $cell:expr),* $(,)?) => {$(
            if let Some(array) = array.as_any().downcast_ref::<$array>() {
                let cells = array.iter().map(move |value| value.map_or_else(empty, $cell));
                return Some(Box::new(cells));
            }
        )*};
    }
    let whole = move |count: i128| {
        kind.cell(count)
            .unwrap_or_else(|| Cell::Text(format!("{count} (no date)")))
    };
    decode! {
        PrimitiveArray<f64> => |&number| Cell::Number(number),
        PrimitiveArray<f32> => |&number| Cell::Number(number.into()),
        PrimitiveArray<i8> => |&count| whole(count.into()),
        PrimitiveArray<i16> => |&count| whole(count.into()),
        PrimitiveArray<i32> => |&count| whole(count.into()),
        PrimitiveArray<i64> => |&count| whole(count.into()),
        PrimitiveArray<i128> => |&count| whole(count),
        PrimitiveArray<u8> => |&count| whole(count.into()),
        PrimitiveArray<u16> => |&count| whole(count.into()),
        PrimitiveArray<u32> => |&count| whole(count.into()),
        PrimitiveArray<u64> => |&count| whole(count.into()),
        Utf8ViewArray => Cell::of_text,
        BinaryViewArray => |bytes| {
            let start = &bytes[..bytes.len().min(500)];
            Cell::of_text(&String::from_utf8_lossy(start))
        },
        BooleanArray => |is| Cell::Text(is.to_string()),
    }
    (array.null_count() == array.len())
        .then(|| Box::new((0..array.len()).map(move |_| empty())) as _)
}
