use std::fmt;

/// An instant, in microseconds since 1970 UTC. It prints as `2019-11-09 18:00:48.264568`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(i64);

impl Timestamp {
    /// Where input that carries no times begins: 2000-01-01 00:00:00.
    pub const UNTIMED_START: Self = Self(946_684_800_000_000);

    /// From microseconds since 1970 UTC.
    pub const fn from_micros(micros: i64) -> Self {
        Self(micros)
    }

    /// Microseconds since 1970 UTC.
    pub const fn micros(self) -> i64 {
        self.0
    }

    /// The time of frame `frame` of input that carries no times.
    pub fn of_untimed_frame(frame: u64, fps: f64) -> Self {
        Self::UNTIMED_START.plus_secs(frame as f64 / fps)
    }

    /// This instant moved by `secs`, to the nearest microsecond.
    #[must_use]
    pub fn plus_secs(self, secs: f64) -> Self {
        Self(self.0.saturating_add((secs * 1e6).round() as i64))
    }

    /// Seconds from `earlier` to this instant; negative if `earlier` is in fact later.
    pub fn secs_since(self, earlier: Self) -> f64 {
        self.0.saturating_sub(earlier.0) as f64 / 1e6
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(instant) = jiff::Timestamp::from_microsecond(self.0) else {
            return write!(f, "{} µs after 1970", self.0);
        };
        let utc = jiff::tz::Offset::UTC.to_datetime(instant);
        write!(
            f,
            "{:04}-{:02}-{:02} {:02}:{:02}:{:02}.{:06}",
            utc.year(),
            utc.month(),
            utc.day(),
            utc.hour(),
            utc.minute(),
            utc.second(),
            utc.subsec_nanosecond() / 1000
        )
    }
}

/// It is serialized as it prints.
impl serde::Serialize for Timestamp {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Timestamp {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let utc = String::deserialize(deserializer)?.parse::<jiff::civil::DateTime>();
        let instant = utc.and_then(|utc| jiff::tz::Offset::UTC.to_timestamp(utc));
        instant.map(|it| Self(it.as_microsecond())).map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_as_the_published_dataset_does_with_six_decimals_always() {
        let time = Timestamp::from_micros(1_573_322_448_264_568);
        assert_eq!(time.to_string(), "2019-11-09 18:00:48.264568");
        assert_eq!(Timestamp::of_untimed_frame(30, 30.0).to_string(), "2000-01-01 00:00:01.000000");
    }
}
