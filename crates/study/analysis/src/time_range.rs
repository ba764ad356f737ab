//! Dates and hours to include or leave out.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use pedway_core::{LocalTime, Timestamp};
use pedway_table::parse_time;

pub(crate) const DAY_MICROS: i64 = 86_400_000_000;

/// A stretch of time: a day (`2019-11-14`), from one day or instant to another with either end
/// left open (`2019-11-09 18:30..2019-11-12`), or the same hours of every day (`18:00..24:00`).
///
/// An end that is a whole day is included; an end that is an instant is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeRange {
    written: String,
    micros: Range<i64>,
    is_daily: bool,
    /// Whether the start and the end are on the site's clock, since they state no offset.
    is_local: [bool; 2],
}

impl TimeRange {
    /// Whether `time` lies in the range, read as UTC.
    pub fn contains(&self, time: Timestamp) -> bool {
        if self.is_daily {
            let of_day = time.micros().rem_euclid(DAY_MICROS);
            self.micros.contains(&of_day) || self.micros.contains(&(of_day + DAY_MICROS))
        } else {
            self.micros.contains(&time.micros())
        }
    }

    /// Whether `time` lies in the range, read on the clock of `local`. An end that states an offset
    /// keeps it.
    ///
    /// When daylight saving ends, daily hours hold both passes of the repeated hour, and a dated
    /// end within it means the first. An end that the clock skips means the moment of the change.
    pub fn contains_in(&self, time: Timestamp, local: &LocalTime) -> bool {
        let offset = offset_micros(local, time.micros());
        let Range { start, end } = self.micros;
        if self.is_daily {
            let [start_shift, end_shift] = self.is_local.map(|is| if is { offset } else { 0 });
            let length = match start_shift - end_shift {
                0 => end - start,
                shift => (end - start + shift).rem_euclid(DAY_MICROS),
            };
            return time.micros().saturating_add(start_shift - start).rem_euclid(DAY_MICROS)
                < length;
        }
        let has_come = |limit: i64, is_local: bool| match is_local {
            true => clock_has_reached(limit, time.micros(), offset, local),
            false => time.micros() >= limit,
        };
        has_come(start, self.is_local[0]) && !has_come(end, self.is_local[1])
    }
}

/// Whether `time` lies in one of `include`, if there are any, and in none of `exclude`.
#[doc(hidden)]
#[inline]
pub fn selects(
    include: &[TimeRange],
    exclude: &[TimeRange],
    time: Timestamp,
    local: &LocalTime,
) -> bool {
    let is_in = |ranges: &[TimeRange]| ranges.iter().any(|range| range.contains_in(time, local));
    (include.is_empty() || is_in(include)) && !is_in(exclude)
}

fn offset_micros(local: &LocalTime, micros: i64) -> i64 {
    i64::from(local.zoned(Timestamp::from_micros(micros)).offset().seconds()) * 1_000_000
}

/// Whether the clock has shown `reading` or later by `now`, when it is `offset` ahead of UTC.
fn clock_has_reached(reading: i64, now: i64, offset: i64, local: &LocalTime) -> bool {
    match reading.saturating_sub(now.saturating_add(offset)) {
        ..=0 => true,
        DAY_MICROS.. => false,
        // The clock may have shown it already, and been put back since.
        _ => {
            let earlier_offset = offset_micros(local, now.saturating_sub(DAY_MICROS));
            let first_pass = reading.saturating_sub(earlier_offset);
            first_pass <= now && offset_micros(local, first_pass) == earlier_offset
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
        let is_local = [start, end].map(|end| !states_offset(end));
        Ok(Self { written: text.to_owned(), micros, is_daily: daily.is_some(), is_local })
    }
}

impl fmt::Display for TimeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

/// Whether the time of day is followed by `Z`, `UTC`, `GMT` or a signed offset.
fn states_offset(text: &str) -> bool {
    let after_hour = text.split_once(':').map_or("", |(_, rest)| rest);
    after_hour.contains(['+', '-', 'Z', 'z', 'U', 'u', 'G', 'g'])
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
