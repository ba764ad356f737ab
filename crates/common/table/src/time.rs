//! Instants, in the spellings that programs and people use.

use std::cell::Cell;

use jiff::civil::DateTime;
use jiff::tz::Offset;
use pedway_core::Timestamp;

/// Why some text is not one instant. The message continues a sentence that starts with the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// The text is in no known format, or names a day that does not exist.
    #[error("is not a date and time; write it as 2019-11-09 18:00:48.264")]
    Unknown,
    /// The day and the month could be in either order, as in `09/11/2019`.
    #[error("could have the day or the month first; write it as 2019-11-09 18:00:48.264")]
    DayOrMonthFirst,
    /// A number such as `43778.75` could count seconds or a spreadsheet's days.
    #[error(
        "could be seconds or a spreadsheet's count of days; write it as 2019-11-09 18:00:48.264, \
         or head the column `time (s)`"
    )]
    SecondsOrDays,
}

/// Reads a date with an optional time of day and offset. Without an offset it is UTC. Fails if the
/// text is no date, or could be read as two.
///
/// ```
/// let time = pedway_table::parse_time("9 Nov 2019 7:00:48,25 PM +01:00")?;
/// assert_eq!(time.to_string(), "2019-11-09 18:00:48.250000");
/// # Ok::<(), pedway_table::TimeError>(())
/// ```
pub fn parse_time(text: &str) -> Result<Timestamp, TimeError> {
    TimeParser::default().parse_text(text.trim())
}

/// Reads the times of one column of a file that is not text, as [`Row::time`](crate::Row::time) does.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct TimeColumn {
    parser: TimeParser,
    unit_micros: Option<f64>,
}

impl TimeColumn {
    /// Starts a column whose name states `unit`, such as `ms`.
    pub fn new(unit: Option<&str>) -> Self {
        Self { parser: TimeParser::default(), unit_micros: unit.and_then(unit_micros) }
    }

    /// Whether its name gave a unit of time.
    pub fn has_unit(&self) -> bool {
        self.unit_micros.is_some()
    }

    /// Reads a cell that holds a number. Fails if it is out of range, or could count days.
    pub fn number(&self, count: f64) -> Result<Timestamp, TimeError> {
        self.parser.parse_number(count, self.unit_micros)
    }

    /// Reads a cell that holds a date and time. Fails if it is none, or could be read as two.
    pub fn text(&self, text: &str) -> Result<Timestamp, TimeError> {
        self.parser.parse_text(text.trim())
    }
}

/// Parses times, and remembers what earlier cells have settled about ambiguous later ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeParser {
    day_first: Cell<Option<bool>>,
    counts_seconds: Cell<bool>,
}

/// Microseconds in one step of a time unit.
pub(crate) fn unit_micros(unit: &str) -> Option<f64> {
    match unit {
        "s" | "sec" | "seconds" => Some(1e6),
        "ms" => Some(1e3),
        "us" | "µs" => Some(1.0),
        "ns" => Some(1e-3),
        _ => None,
    }
}

/// Parses the format that pedway writes, which is nearly all that it ever reads.
#[inline]
pub(crate) fn parse_canonical(cell: &[u8]) -> Option<Timestamp> {
    const SHAPE: &[u8; 26] = b"0000-00-00 00:00:00.000000";
    let cell: &[u8; 26] = cell.try_into().ok()?;
    let fits =
        |(&byte, &shape): (&u8, &u8)| byte.wrapping_sub(shape) <= 9 * u8::from(shape == b'0');
    if !cell.iter().zip(SHAPE).fold(true, |all, pair| all & fits(pair)) {
        return None;
    }
    let at = |start: usize, digits: usize| {
        cell[start..start + digits].iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
    };
    instant([at(0, 4), at(5, 2), at(8, 2)], [at(11, 2), at(14, 2), at(17, 2)], at(20, 6))
}

fn instant(date: [i64; 3], clock: [i64; 3], micros: i64) -> Option<Timestamp> {
    let small = |value: i64| i8::try_from(value).unwrap_or(-1);
    let ([hour, minute, second], year) = (clock.map(small), i16::try_from(date[0]).ok()?);
    let civil =
        DateTime::new(year, small(date[1]), small(date[2]), hour, minute, second, 0).ok()?;
    let whole_secs = Offset::UTC.to_timestamp(civil).ok()?.as_second();
    Some(Timestamp::from_micros(whole_secs * 1_000_000 + micros))
}

impl TimeParser {
    /// Parses a count since 1970, whose size tells its unit, or a small one since the recording
    /// began.
    pub(crate) fn parse_number(
        &self,
        count: f64,
        unit_micros: Option<f64>,
    ) -> Result<Timestamp, TimeError> {
        /// The times from 1973, before which nothing was recorded, to the year 5138.
        const SINCE_1970_MICROS: std::ops::Range<f64> = 1e14..1e17;
        /// The years 1982 to 2064 in a spreadsheet's count of days.
        const SPREADSHEET_DAYS: std::ops::Range<f64> = 30_000.0..60_000.0;
        let units = unit_micros.as_ref().map_or(&[1e6, 1e3, 1.0, 1e-3][..], std::slice::from_ref);
        if let Some(micros) =
            units.iter().map(|u| count * u).find(|m| SINCE_1970_MICROS.contains(m))
        {
            return Ok(Timestamp::from_micros(micros.round() as i64));
        }
        if unit_micros.is_none() && !self.counts_seconds.get() && SPREADSHEET_DAYS.contains(&count)
        {
            return Err(TimeError::SecondsOrDays);
        }
        self.counts_seconds.set(true);
        let micros = count * units[0];
        (micros.abs() < SINCE_1970_MICROS.start)
            .then(|| Timestamp::UNTIMED_START.plus_secs(micros / 1e6))
            .ok_or(TimeError::Unknown)
    }

    pub(crate) fn parse_text(&self, text: &str) -> Result<Timestamp, TimeError> {
        let hour_start = text.find(':').map_or(text.len(), |colon| {
            text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()
        });
        let (date, clock) = text.split_at(hour_start);
        let date = self.date(date.trim_end_matches(['T', 't', '_', ',', ' ']))?;
        let (clock, micros) = time_of_day(clock).ok_or(TimeError::Unknown)?;
        instant(date, clock, micros).ok_or(TimeError::Unknown)
    }

    /// Parses a date into its year, month and day.
    fn date(&self, text: &str) -> Result<[i64; 3], TimeError> {
        let parts = text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty());
        let parts: [&str; 3] = parts.collect::<Vec<_>>().try_into().or(Err(TimeError::Unknown))?;
        let [Some(first), Some(second), Some(third)] =
            parts.map(|p| digits(p).or_else(|| month(p)))
        else {
            return Err(TimeError::Unknown);
        };
        let day_first = match parts.map(|part| month(part).is_some()) {
            [false, _, false] if parts[0].len() == 4 => return Ok([first, second, third]),
            _ if parts[2].len() != 4 => return Err(TimeError::Unknown),
            [false, true, false] => true,
            [true, false, false] => false,
            // No country writes the month first with dots.
            [false, false, false] if text.contains('.') || first == second => true,
            [false, false, false] if first > 12 || second > 12 => {
                let day_first = self.day_first.get().unwrap_or(first > 12);
                self.day_first.set(Some(day_first));
                day_first
            }
            [false, false, false] => self.day_first.get().ok_or(TimeError::DayOrMonthFirst)?,
            _ => return Err(TimeError::Unknown),
        };
        Ok(if day_first { [third, second, first] } else { [third, first, second] })
    }
}

fn digits(text: &str) -> Option<i64> {
    (text.len() <= 9 && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

fn month(word: &str) -> Option<i64> {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let is_start_of =
        |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let index = MONTHS.split(' ').position(|name| word.len() >= 3 && is_start_of(name))?;
    Some(index as i64 + 1)
}

/// Hour, minute and second, and the microseconds that the fraction and the offset add.
fn time_of_day(text: &str) -> Option<([i64; 3], i64)> {
    if text.is_empty() {
        return Some(([0; 3], 0));
    }
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || ":.,".contains(c));
    let clock = &text[..text.len() - rest.len()];
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let [hour, minute, second] = match clock.split(':').map(digits).collect::<Option<Vec<_>>>()?[..]
    {
        [hour, minute] if fraction.is_empty() => [hour, minute, 0],
        [hour, minute, second] => [hour, minute, second],
        _ => return None,
    };
    let micros = (digits(&format!("{fraction:0<9}"))? + 500) / 1000;

    let rest = rest.trim().to_ascii_lowercase();
    let (hour, zone) = match rest.split_at_checked(2) {
        Some(("am", zone)) if hour <= 12 => (hour % 12, zone),
        Some(("pm", zone)) if hour <= 12 => (hour % 12 + 12, zone),
        _ => (hour, rest.as_str()),
    };
    Some(([hour, minute, second], micros - offset_minutes(zone.trim())? * 60_000_000))
}

fn offset_minutes(zone: &str) -> Option<i64> {
    let offset = ["utc", "gmt", "z"].iter().find_map(|utc| zone.strip_prefix(utc)).unwrap_or(zone);
    let (sign, size) = match offset.split_at_checked(1) {
        None if offset.is_empty() => return Some(0),
        Some(("+", size)) => (1, size),
        Some(("-", size)) => (-1, size),
        _ => return None,
    };
    let (hours, minutes) = match size.len() {
        1 | 2 => (size, "0"),
        _ => size.split_once(':').or_else(|| size.split_at_checked(size.len().checked_sub(2)?))?,
    };
    let (hours, minutes) = (digits(hours)?, digits(minutes)?);
    (hours <= 14 && minutes < 60).then_some(sign * (hours * 60 + minutes))
}
