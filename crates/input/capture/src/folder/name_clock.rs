//! The times or frame numbers in the names of images.
//!
//! Each way of reading the digits is tried on the first names, and is taken if it gives the even
//! steps of a camera.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use pedway_core::Timestamp;
use pedway_core::statistics::quantile;

use super::kinds::stem;

/// The seconds since 1970 from 2001 to 2096.
const EPOCH_SECS: Range<f64> = 1e9..4e9;

/// Seconds, milliseconds, microseconds and nanoseconds.
const UNITS_SECS: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];

/// The rates that a date may show, and those by which the unit of any other time is told.
const DATED_FPS: RangeInclusive<f64> = 0.1..=300.0;
const USUAL_FPS: RangeInclusive<f64> = 2.0..=125.0;

/// A smaller step between whole numbers is one between frames, and never a time.
const MIN_STEP_OF_TIME: f64 = 8.0;

/// How the names of a series say when each image was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct NameClock {
    digits: Digits,
    /// The seconds in a unit of the digits, or `None` if they count frames.
    unit_secs: Option<f64>,
}

/// Which runs of digits in a name make its number.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Digits {
    /// The run at this index and the following ones, from the year to the fraction of a second.
    Date(usize),
    Whole(usize),
    /// This run, and the next as its decimals.
    Decimal(usize),
    /// This run, and the next as a count of this many decimal places whose zeros are left out.
    Unpadded(usize, i32),
}

/// What one name says.
pub(super) enum Reading {
    Time(Timestamp),
    Frame(u64),
}

impl NameClock {
    /// The clock that `names` keep, which have one pattern and are in natural order.
    pub(super) fn of(names: &[Box<str>], site_fps: f64) -> Option<Self> {
        let runs = digit_runs(names.first()?).len();
        let ways = || {
            (0..runs).flat_map(|run| [Digits::Date(run), fraction(names, run), Digits::Whole(run)])
        };
        let stepped: Vec<_> =
            ways().filter_map(|way| Some((way, Steps::of(names, way)?))).collect();
        let clock = |digits, unit_secs| Self { digits, unit_secs };
        let dated = stepped
            .iter()
            .find_map(|(way, steps)| Some(clock(*way, Some(steps.dated_unit_secs()?))));
        let timed = || {
            stepped.iter().find_map(|(way, steps)| {
                Some(clock(*way, Some(steps.unit_secs(*way, &names[0], site_fps)?)))
            })
        };
        let counted = || {
            let (way, _) = stepped.iter().find(|(way, _)| matches!(way, Digits::Whole(_)))?;
            Some(clock(*way, None))
        };
        dated.or_else(timed).or_else(counted)
    }

    pub(super) fn read(self, name: &str) -> Option<Reading> {
        let number = self.digits.number(name)?;
        Some(match self.unit_secs.map(|unit_secs| number * unit_secs) {
            None => Reading::Frame(number as u64),
            Some(secs) if EPOCH_SECS.contains(&secs) => {
                Reading::Time(Timestamp::from_micros(0).plus_secs(secs))
            }
            Some(secs) => Reading::Time(Timestamp::UNTIMED_START.plus_secs(secs)),
        })
    }

    /// The number by which names must be sorted, where natural order would put `5.1` before `5.067`.
    pub(super) fn sort_key(self, name: &str) -> Option<f64> {
        self.digits.decides_order().then(|| self.digits.number(name))?
    }
}

impl Digits {
    fn number(self, name: &str) -> Option<f64> {
        let runs = digit_runs(name);
        let whole = |run: usize| runs.get(run)?.parse::<f64>().ok();
        let after = |run: usize, places: Option<i32>| {
            let Some(digits) = runs.get(run + 1) else { return whole(run) };
            Some(whole(run)? + whole(run + 1)? / 10_f64.powi(places.unwrap_or(digits.len() as i32)))
        };
        match self {
            Self::Date(run) => date_secs(runs.get(run..)?),
            Self::Whole(run) => whole(run),
            Self::Decimal(run) => after(run, None),
            Self::Unpadded(run, places) => after(run, Some(places)),
        }
        .filter(|number| number.is_finite())
    }

    /// A counter before the time keeps the order even if the clock is set.
    fn decides_order(self) -> bool {
        self == Self::Decimal(0)
    }
}

/// A program that prints seconds and nanoseconds as two numbers never writes a leading zero.
fn fraction(names: &[Box<str>], run: usize) -> Digits {
    let parts = names.iter().filter_map(|name| digit_runs(name).get(run + 1).copied());
    let (mut lengths, mut has_leading_zero) = (HashSet::new(), false);
    for part in parts {
        lengths.insert(part.len());
        has_leading_zero |= part.len() > 1 && part.starts_with('0');
    }
    match lengths.iter().max() {
        Some(&places @ (3 | 6 | 9)) if lengths.len() > 1 && !has_leading_zero => {
            let unpadded = Digits::Unpadded(run, places as i32);
            // Decimals without a leading zero are rare but possible, and then step more evenly.
            let evenness = |way| Steps::of(names, way).map(|steps| steps.share_usual);
            if evenness(unpadded) >= evenness(Digits::Decimal(run)) {
                unpadded
            } else {
                Digits::Decimal(run)
            }
        }
        _ => Digits::Decimal(run),
    }
}

/// How the numbers of a series go on, if they do so as a camera's.
struct Steps {
    first: f64,
    /// The step between two frames of which none was lost.
    usual: f64,
    share_usual: f64,
    is_constant: bool,
}

impl Steps {
    fn of(names: &[Box<str>], way: Digits) -> Option<Self> {
        let mut numbers: Vec<f64> =
            names.iter().map(|name| way.number(name)).collect::<Option<_>>()?;
        if way.decides_order() {
            numbers.sort_by(f64::total_cmp);
        }
        let steps: Vec<f64> = numbers.array_windows().map(|[a, b]| b - a).collect();
        let share = |test: &dyn Fn(f64) -> bool| {
            steps.iter().filter(|&&step| test(step)).count() as f64 / steps.len() as f64
        };
        let usual = quantile(steps.clone(), 0.5).filter(|&usual| usual > 0.0)?;
        let mean = (numbers[steps.len()] - numbers[0]) / steps.len() as f64;
        // Times that were taken on arrival come in bursts, of which only the mean step is usual.
        let is_bursty = numbers[0] >= EPOCH_SECS.start && share(&|step| step < 8.0 * mean) == 1.0;
        let usual = if is_bursty { usual.max(mean) } else { usual };
        let share_usual = share(&|step| (0.3..=3.5).contains(&(step / usual)));
        let is_even = share(&|step| step > 0.0) >= 0.98 && (share_usual >= 0.75 || is_bursty);
        let is_constant = share(&|step| step == usual) > 0.9;
        is_even.then_some(Self { first: numbers[0], usual, share_usual, is_constant })
    }

    /// The unit in which the numbers are a date.
    fn dated_unit_secs(&self) -> Option<f64> {
        let unit_secs =
            UNITS_SECS.into_iter().find(|unit| EPOCH_SECS.contains(&(self.first * unit)))?;
        DATED_FPS.contains(&(self.usual * unit_secs).recip()).then_some(unit_secs)
    }

    /// The unit in which the numbers are times from some start.
    fn unit_secs(&self, way: Digits, name: &str, site_fps: f64) -> Option<f64> {
        let fps_in = |unit_secs: f64| (self.usual * unit_secs).recip();
        let unit_secs = UNITS_SECS.into_iter().find(|&unit| USUAL_FPS.contains(&fps_in(unit)))?;
        let is_time = match way {
            Digits::Date(_) => false,
            // Every tenth frame steps as evenly as a time would, but not by the site's period.
            Digits::Whole(_) => {
                let is_sites = (fps_in(unit_secs) / site_fps - 1.0).abs() < 0.04;
                self.usual >= MIN_STEP_OF_TIME
                    && (is_sites || self.usual > 1e3 || self.is_jittered())
            }
            Digits::Decimal(run) | Digits::Unpadded(run, _) => {
                matches!(digit_runs(name)[run..], [whole, decimals, ..] if name.contains(&format!("{whole}.{decimals}")))
            }
        };
        is_time.then_some(unit_secs)
    }

    fn is_jittered(&self) -> bool {
        !self.is_constant && self.share_usual > 0.95
    }
}

fn digit_runs(name: &str) -> Vec<&str> {
    stem(name).split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect()
}

/// The seconds since 1970 of runs such as `20260528 120000 033`, which are taken to be UTC.
fn date_secs(runs: &[&str]) -> Option<f64> {
    const DIGITS_TO_SECONDS: usize = 14;
    let (mut digits, mut runs) = (String::new(), runs.iter());
    while digits.len() <= DIGITS_TO_SECONDS
        && let Some(run) = runs.next()
    {
        digits += run;
    }
    let (whole, fraction) = digits.split_at_checked(DIGITS_TO_SECONDS)?;
    let [year, month, day, hour, minute, second] =
        [0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(|part| &whole[part]);
    let text = format!("{year}-{month}-{day} {hour}:{minute}:{second}.{fraction:0<1.9}");
    let secs = pedway_table::parse_time(&text).ok()?.micros() as f64 / 1e6;
    EPOCH_SECS.contains(&secs).then_some(secs)
}

/// Two names of what seem to be several series, as `cam0_0001` and `cam1_0001` are, or `0001_0` and
/// `0001_1`: one number takes a few values, and the other goes through the same ones for each.
pub(super) fn restarted_count(names: &[Box<str>]) -> Option<[&str; 2]> {
    let (first, last) = (names.first()?, |name| digit_runs(name).last().copied());
    let again = names[1..].iter().find(|name| last(name).is_some() && last(name) == last(first))?;
    Some([first, again])
}
