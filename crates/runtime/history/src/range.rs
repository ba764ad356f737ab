//! A stretch of time and its steps, on the site's calendar.

use jiff::{Span, ZonedDateTime, civil};
use pedway_core::{LocalTime, Timestamp};

use crate::error::{HistoryError, Result};

/// A day by the minute fits, also one on which the clocks go back.
const MAX_STEPS: usize = 1500;

const MINUTE_MICROS: i64 = 60_000_000;

/// The times that are asked for. The default is all of them, undivided.
#[derive(Clone, Copy, Debug, Default)]
pub struct Range {
    from: Option<Bound>,
    to: Option<Bound>,
    every: Option<Every>,
}

#[derive(Clone, Copy, Debug)]
enum Bound {
    Instant(jiff::Timestamp),
    Local(civil::DateTime),
}

#[derive(Clone, Copy, Debug)]
enum Every {
    Minutes(i64),
    Days(i64),
    Weeks(i64),
    Months(i64),
}

pub(crate) fn minute_of(time: Timestamp) -> i64 {
    time.micros().div_euclid(MINUTE_MICROS)
}

pub(crate) fn start_of(minute: i64) -> Timestamp {
    Timestamp::from_micros(minute.saturating_mul(MINUTE_MICROS))
}

/// Spells `time` on the site's clock with its offset, which tells apart two hours of one name.
pub(crate) fn spelt(time: Timestamp, local: &LocalTime) -> String {
    local.zoned(time).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

impl Range {
    /// `from` and `to` are dates or times, which are the site's unless they end in an offset or `Z`.
    /// `to` is not included. `every` is a step such as `15m`, `hour`, `1d`, `week` or `month`.
    pub fn parse(from: Option<&str>, to: Option<&str>, every: Option<&str>) -> Result<Self> {
        let bound =
            |key, text: Option<&str>| text.map(|it| Bound::parse(key, it.trim())).transpose();
        let every = every.map(|it| Every::parse(it.trim())).transpose()?;
        Ok(Self { from: bound("from", from)?, to: bound("to", to)?, every })
    }

    pub(crate) fn has_steps(&self) -> bool {
        self.every.is_some()
    }

    /// The minutes at which each step begins, and then that at which the last ends. `extent` has the
    /// first minute of the data and the one after its last.
    pub(crate) fn edges(&self, extent: Option<[i64; 2]>, local: &LocalTime) -> Result<Vec<i64>> {
        let micros =
            |bound: Option<Bound>| bound.map(|it| it.micros(local)).transpose().map_err(too_far);
        let from = micros(self.from)?.map(|it| it.div_euclid(MINUTE_MICROS));
        let to = micros(self.to)?.map(|it| (it + MINUTE_MICROS - 1).div_euclid(MINUTE_MICROS));
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(HistoryError::Range("`from` is after `to`; swap them".to_owned()));
        }
        let now = minute_of(Timestamp::from_micros(jiff::Timestamp::now().as_microsecond()));
        let [first, end] = extent.unwrap_or([from.or(to).unwrap_or(now); 2]);
        let (start, end) = (
            from.unwrap_or(first.min(to.unwrap_or(first))),
            to.unwrap_or(end.max(from.unwrap_or(end))),
        );
        let Some(every) = self.every else { return Ok(vec![start, end]) };

        let start = local.zoned(start_of(start));
        let start =
            if from.is_some() { start } else { every.round_down(start).map_err(too_far)? };
        let mut edges = Vec::new();
        for step in 0..=MAX_STEPS as i64 {
            let edge = start.checked_add(every.times(step).map_err(too_far)?).map_err(too_far)?;
            edges.push(edge.timestamp().as_second().div_euclid(60));
            if let Some(last) = edges.last_mut().filter(|last| **last >= end) {
                // Only an end that was asked for cuts the last step short.
                *last = to.unwrap_or(*last);
                return Ok(edges);
            }
        }
        Err(HistoryError::Range(format!(
            "that makes over {MAX_STEPS} steps; give a longer `every` or a shorter range"
        )))
    }
}

fn too_far(_: jiff::Error) -> HistoryError {
    HistoryError::Range("that reaches beyond the calendar; give nearer times".to_owned())
}

impl Bound {
    fn parse(key: &str, text: &str) -> Result<Self> {
        // A plus sign that was not escaped arrives as a space.
        let with_plus = text.rsplit_once(' ').map(|(time, offset)| format!("{time}+{offset}"));
        let instant = text.parse().or_else(|_| with_plus.unwrap_or_default().parse());
        instant.map(Self::Instant).or_else(|_| text.parse().map(Self::Local)).map_err(|_| {
            HistoryError::Range(format!(
                "`{key}` is no time; write it as 2026-05-28, 2026-05-28T18:30 or 2026-05-28T16:30Z"
            ))
        })
    }

    /// A time that the site's clock shows twice is the earlier.
    fn micros(self, local: &LocalTime) -> Result<i64, jiff::Error> {
        Ok(match self {
            Self::Instant(instant) => instant.as_microsecond(),
            Self::Local(time) => {
                time.to_zoned_datetime(local.rules().clone())?.timestamp().as_microsecond()
            }
        })
    }
}

impl Every {
    fn parse(text: &str) -> Result<Self> {
        let (digits, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let count = if digits.is_empty() && !unit.is_empty() {
            Some(1)
        } else {
            digits.parse::<u32>().ok()
        };
        let every = count.filter(|&it| it > 0).map(i64::from).and_then(|count| {
            match unit.trim().trim_end_matches('s') {
                "" | "sec" | "second" => (count % 60 == 0).then_some(Self::Minutes(count / 60)),
                "m" if !unit.ends_with('s') => Some(Self::Minutes(count)),
                "min" | "minute" => Some(Self::Minutes(count)),
                "h" | "hour" => Some(Self::Minutes(60 * count)),
                "d" | "day" => Some(Self::Days(count)),
                "w" | "week" => Some(Self::Weeks(count)),
                "mo" | "month" => Some(Self::Months(count)),
                _ => None,
            }
        });
        let remedy =
            "`every` is no step of whole minutes; give one such as 15m, hour, day, week or month";
        every.ok_or_else(|| HistoryError::Range(remedy.to_owned()))
    }

    /// Days and longer follow the calendar, and so may have 23 or 25 hours.
    fn times(self, steps: i64) -> Result<Span, jiff::Error> {
        match self {
            Self::Minutes(count) => Span::new().try_minutes(count * steps),
            Self::Days(count) => Span::new().try_days(count * steps),
            Self::Weeks(count) => Span::new().try_weeks(count * steps),
            Self::Months(count) => Span::new().try_months(count * steps),
        }
    }

    /// The start of the step that `time` is in, if steps begin at midnight, on Monday or on the first.
    fn round_down(self, time: ZonedDateTime) -> Result<ZonedDateTime, jiff::Error> {
        match self {
            Self::Minutes(count) => {
                let past = (i64::from(time.hour()) * 60 + i64::from(time.minute())) % count;
                time.checked_sub(Span::new().minutes(past))
            }
            Self::Days(_) => time.start_of_day(),
            Self::Weeks(_) => time
                .checked_sub(Span::new().days(time.weekday().to_monday_zero_offset()))?
                .start_of_day(),
            Self::Months(_) => time.first_of_month()?.start_of_day(),
        }
    }
}
