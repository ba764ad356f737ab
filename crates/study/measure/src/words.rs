//! Numbers, times and directions as people read them.

use pedway_core::{LocalTime, Timestamp};

pub(crate) const NO_ZONE: &str = "no exit zone";
pub(crate) const TURNED_BACK: &str = "turned back";

/// The clock that a report is read by.
pub(crate) struct Clock {
    pub(crate) local: LocalTime,
    /// Where the count begins, if the input has no real times.
    pub(crate) origin: Option<Timestamp>,
}

impl Clock {
    /// A time to the second.
    pub(crate) fn show(&self, time: Timestamp) -> String {
        match self.origin {
            Some(origin) => format!("{} from the start", duration(time.secs_since(origin))),
            None => self.local.show(time),
        }
    }
}

/// A whole number with commas between its thousands.
pub(crate) fn count(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

/// A measured value with two decimals, or three if it is small. A dash stands for none.
pub(crate) fn decimal(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        Some(value) if value > 0.0 && value < 0.1 => format!("{value:.3}"),
        Some(value) => format!("{value:.2}"),
        None => "–".to_owned(),
    }
}

pub(crate) fn duration(secs: f64) -> String {
    let (large, small, units) = match secs {
        ..59.95 => return format!("{secs:.1} s").replace(".0 ", " "),
        ..3599.5 => (secs.round() as u64 / 60, secs.round() as u64 % 60, ["min", "s"]),
        _ => {
            let minutes = (secs / 60.0).round() as u64;
            (minutes / 60, minutes % 60, ["h", "min"])
        }
    };
    match small {
        0 => format!("{} {}", count(large), units[0]),
        _ => format!("{} {} {small} {}", count(large), units[0], units[1]),
    }
}

/// The direction on a map that is this many eighths of a turn from +x.
pub(crate) fn heading(eighths: usize) -> &'static str {
    [
        "right",
        "up and right",
        "up",
        "up and left",
        "left",
        "down and left",
        "down",
        "down and right",
    ][eighths % 8]
}

/// As much of a name as fits in a chart.
pub(crate) fn shortened(name: &str, most: usize) -> String {
    match name.chars().count() > most {
        true => name.chars().take(most - 1).chain(['…']).collect(),
        false => name.to_owned(),
    }
}
