//! Dates and hours to include or leave out.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use pedway_core::Timestamp;
use pedway_table::parse_time;

pub(crate) const DAY_MICROS: i64 = 86_400_000_000;

/// A stretch of UTC time: a day (`2019-11-14`), from one day or instant to another with either end
/// left open (`2019-11-09 18:30..2019-11-12`), or the same hours of every day (`18:00..24:00`).
///
/// An end that is a whole day is included; an end that is an instant is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeRange {
    written: String,
    micros: Range<i64>,
    is_daily: bool,
}

impl TimeRange {
    /// Whether `time` lies in the range.
    pub fn contains(&self, time: Timestamp) -> bool {
        if self.is_daily {
            let of_day = time.micros().rem_euclid(DAY_MICROS);
            self.micros.contains(&of_day) || self.micros.contains(&(of_day + DAY_MICROS))
        } else {
            self.micros.contains(&time.micros())
        }
    }
}

impl FromStr for TimeRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (start, end) = text.split_once("..").unwrap_or((text, text));
        let (start, end) = (start.trim(), end.trim());
        let daily = time_of_day(start).zip(time_of_day(end));
        let micros = match daily {
            Some((start, end)) if end < start => start..end + DAY_MICROS,
            Some((start, end)) => start..end,
            None => {
                let whole_day = if end.contains(':') { 0 } else { DAY_MICROS };
                instant(start)?.unwrap_or(i64::MIN)
                    ..instant(end)?.map_or(i64::MAX, |t| t + whole_day)
            }
        };
        if micros.is_empty() || (start, end) == ("", "") {
            return Err("give a day, or START..END with the earlier first".to_owned());
        }
        Ok(Self { written: text.to_owned(), micros, is_daily: daily.is_some() })
    }
}

impl fmt::Display for TimeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

fn time_of_day(text: &str) -> Option<i64> {
    match text {
        "24:00" | "24:00:00" => Some(DAY_MICROS),
        _ if !text.contains(':') => None,
        _ => Some(parse_time(&format!("1970-01-01 {text}")).ok()?.micros().rem_euclid(DAY_MICROS)),
    }
}

fn instant(text: &str) -> Result<Option<i64>, String> {
    let time = (!text.is_empty()).then(|| parse_time(text)).transpose();
    Ok(time.map_err(|cause| format!("{text:?} {cause}"))?.map(Timestamp::micros))
}
