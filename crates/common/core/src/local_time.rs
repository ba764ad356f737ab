//! Times as the people at a site read them.

use jiff::ZonedDateTime;
use jiff::tz::TimeZone;

use crate::Timestamp;

/// A site's time zone. Stored times stay UTC; days, hours and all that people read are in this.
#[derive(Clone, Debug, PartialEq)]
pub struct LocalTime(TimeZone);

impl Default for LocalTime {
    fn default() -> Self {
        Self(TimeZone::UTC)
    }
}

impl LocalTime {
    /// The zone with this IANA name, such as `Europe/Amsterdam`, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()).map(Self)
    }

    /// The zone's IANA name.
    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or("UTC")
    }

    /// Spells `time` to the second with the zone's abbreviation, which tells apart the two hours
    /// that share a name when daylight saving ends: `2019-10-27 02:30:00 CEST`.
    pub fn show(&self, time: Timestamp) -> String {
        self.zoned(time).strftime("%Y-%m-%d %H:%M:%S %Z").to_string()
    }

    /// As [`Self::show`], to the microsecond.
    pub fn show_exactly(&self, time: Timestamp) -> String {
        self.zoned(time).strftime("%Y-%m-%d %H:%M:%S%.6f %Z").to_string()
    }

    /// `time` on the site's calendar and clock. A time beyond the year 9999 is taken as 1970.
    #[doc(hidden)]
    pub fn zoned(&self, time: Timestamp) -> ZonedDateTime {
        let instant = jiff::Timestamp::from_microsecond(time.micros()).unwrap_or_default();
        instant.to_zoned_datetime(self.0.clone())
    }

    /// The zone's rules, for arithmetic on days and hours.
    #[doc(hidden)]
    pub fn rules(&self) -> &TimeZone {
        &self.0
    }
}
