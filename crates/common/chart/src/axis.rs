//! Axes: their range, their ticks, and where a value falls along them.

use std::collections::BTreeSet;

use pedway_core::{LocalTime, Timestamp};
use pedway_picture::ticks::{decimal_ticks, multiples};

const DAY_MICROS: i64 = 86_400_000_000;

/// A tick that misses its axis by this share of a step, through rounding, is still drawn.
const TICK_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
enum Scale {
    Linear,
    Whole,
    Logarithmic,
    /// Values are seconds since this instant, and are labelled by this clock.
    Time(Timestamp, LocalTime),
}

/// One axis of a panel.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) range: [f64; 2],
    scale: Scale,
}

impl Axis {
    /// Runs from `low` to `high`.
    pub fn between(label: &str, [low, high]: [f64; 2]) -> Self {
        Self { label: label.to_owned(), range: [low, high.max(low + 1e-3)], scale: Scale::Linear }
    }

    /// Covers `values`, with some room at both ends.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values).unwrap_or([0.0, 1.0]);
        let room = (0.08 * (high - low)).max(0.01);
        Self::between(label, [low - room, high + room])
    }

    /// Covers zero and `values`, with room for a dot at either end.
    pub fn from_zero(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let high = values.into_iter().fold(0.01, f64::max);
        Self::between(label, [-0.025 * high, 1.06 * high])
    }

    /// Covers the whole numbers from 0 to `max`.
    pub fn counts(label: &str, max: usize) -> Self {
        Self { scale: Scale::Whole, ..Self::between(label, [-0.5, max as f64 + 0.75]) }
    }

    /// Covers those `values` that are positive.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().filter(|&v| v > 0.0)).unwrap_or([1.0, 10.0]);
        let range = [10f64.powf(low.log10().floor()) / 1.3, (2.0 * high).max(10.0 * low)];
        Self { label: label.to_owned(), range, scale: Scale::Logarithmic }
    }

    /// Covers `secs` seconds from `start`, with ticks at round times on the clock of `local`.
    pub fn time(start: Timestamp, secs: f64, local: &LocalTime) -> Self {
        let label = format!("time ({}), from {:.19}", local.name(), local.show(start));
        Self { scale: Scale::Time(start, local.clone()), ..Self::between(&label, [0.0, secs]) }
    }

    /// Where `value` falls, from 0 at the low end to 1 at the high. Values far outside are held
    /// near, to be clipped.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let [value, low, high] =
            [value, self.range[0], self.range[1]].map(|value| match self.scale {
                Scale::Logarithmic => value.max(f64::MIN_POSITIVE).ln(),
                _ => value,
            });
        ((value - low) / (high - low)).clamp(-10.0, 10.0)
    }

    /// Round values with their labels, at most about `most` of them.
    pub(crate) fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let [low, high] = self.range;
        let least_step = (high - low) / most.max(2.0);
        match &self.scale {
            Scale::Linear => linear_ticks(self.range, least_step),
            Scale::Whole => linear_ticks(self.range, least_step.max(1.0)),
            Scale::Logarithmic => multiples([low.log10(), high.log10()], 1.0, TICK_TOLERANCE)
                .map(|power| (10f64.powf(power), power_of_ten(power as i32)))
                .collect(),
            Scale::Time(start, local) => time_ticks(*start, high, 1.6 * least_step, local),
        }
    }
}

fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values.into_iter().map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Decimal ticks whose labels have a typographic minus sign.
fn linear_ticks(range: [f64; 2], least_step: f64) -> Vec<(f64, String)> {
    let ticks = decimal_ticks(range, least_step, TICK_TOLERANCE);
    ticks.map(|(value, label)| (value, label.replace('-', "−"))).collect()
}

fn power_of_ten(power: i32) -> String {
    let raised = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(c.to_digit(10).unwrap_or(10) as usize);
    format!("10{}", power.to_string().chars().map(|c| raised(c).unwrap_or('⁻')).collect::<String>())
}

fn time_ticks(
    start: Timestamp,
    secs: f64,
    least_step: f64,
    local: &LocalTime,
) -> Vec<(f64, String)> {
    const DAY: f64 = (DAY_MICROS / 1_000_000) as f64;
    const STEPS: [f64; 14] =
        [1., 2., 5., 10., 30., 60., 120., 300., 600., 1800., 3600., 7200., 21_600., 43_200.];
    let step = STEPS.into_iter().find(|&step| step >= least_step);
    let step = step.unwrap_or((least_step / DAY).ceil() * DAY);
    // Which part of `2019-11-09 18:00:48` tells the ticks apart.
    let shown = match step {
        ..60.0 => 11..19,
        ..21_600.0 => 11..16,
        ..DAY => 5..16,
        _ => 0..10,
    };
    let offset_at = |at: f64| local.zoned(start.plus_secs(at)).offset().seconds();
    // Each offset from UTC that holds along the axis has round times of its own.
    let offsets: BTreeSet<i32> =
        (0..=32).map(|part| offset_at(secs * f64::from(part) / 32.0)).collect();
    let mut ticks = Vec::new();
    for offset in offsets {
        let first = start.micros() as f64 / 1e6 + f64::from(offset);
        let round = multiples([first, first + secs], step, TICK_TOLERANCE);
        for reading in round.filter(|reading| offset_at(reading - first) == offset) {
            let written = Timestamp::from_micros(0).plus_secs(reading).to_string();
            ticks
                .push((reading - first, written.get(shown.clone()).unwrap_or_default().to_owned()));
        }
    }
    ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A clock that is put back shows a round time twice, too close together for both labels.
    ticks.dedup_by(|later, earlier| later.0 - earlier.0 < 0.6 * step);
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_ticks_follow_the_clock_when_daylight_saving_ends() {
        let local = LocalTime::named("Europe/Amsterdam").unwrap();
        // This is midnight there on 2019-10-27, a day of 25 hours.
        let start = Timestamp::from_micros(1_572_127_200_000_000);
        let ticks = |hours: f64, step_hours: f64| {
            let ticks = time_ticks(start, hours * 3600.0, step_hours * 3600.0, &local);
            ticks.iter().map(|(at, label)| format!("{} {label}", at / 3600.0)).collect::<Vec<_>>()
        };
        assert_eq!(ticks(4.0, 1.0), ["0 00:00", "1 01:00", "2 02:00", "3 02:00", "4 03:00"]);
        assert_eq!(ticks(6.0, 2.0), ["0 00:00", "2 02:00", "5 04:00"]);
        assert_eq!(ticks(50.0, 24.0), ["0 2019-10-27", "25 2019-10-28", "49 2019-10-29"]);
    }
}
