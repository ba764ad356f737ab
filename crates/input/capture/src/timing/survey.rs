//! A first look at each camera's times: which of them to trust, and at what rate they come.

use pedway_core::Timestamp;
use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_core::statistics::{median, quantile};

use crate::error::Result;
use crate::feed::Feed;
use crate::{EncodedFrame, measure_fps};

/// If this many frames of each camera come evenly at the site's rate, no more are looked at.
const FIRST_FRAMES: usize = 64;

/// Nine hours at 30 Hz, whose times take 24 MB for each camera.
const MAX_FRAMES: usize = 1_000_000;

/// One in this many of the first frames is kept, for a look at its pixels.
const FRAMES_PER_SAMPLE: usize = 8;

/// A rate this near the site's is the site's. The assembler's clock follows the difference.
const FPS_TOLERANCE: f64 = 0.02;

/// No depth camera is faster, so stamps that are must be in another unit, or made up.
const MAX_CAMERA_FPS: f64 = 300.0;

/// Fewer steps than this prove nothing about a clock.
const MIN_STEPS: usize = 8;

/// A step longer than this, and than several of the longer usual ones, is a pause.
const MIN_PAUSE_SECS: f64 = 0.5;

/// Steps keep to a period if this share of them is within a quarter of a multiple of it, and if
/// this other share is a single period.
const MIN_SHARE_ON_PERIOD: f64 = 0.9;
const MIN_SHARE_SINGLE: f64 = 0.15;

/// The times of one camera's frames, in the order in which they are stored.
#[derive(Default)]
pub(crate) struct Survey {
    pub(crate) times: Vec<Timestamp>,
    /// When the recorder got each frame. It is empty unless the recording says.
    logged: Vec<Timestamp>,
    pub(crate) samples: Vec<EncodedFrame>,
    /// Whether the stamps are of no use, so that `times` are those of logging.
    pub(crate) uses_log_times: bool,
}

impl Survey {
    /// Reads the feeds in step, so that those which share a file share its reading too.
    pub(crate) fn of_each(feeds: &mut [Box<dyn Feed>], site_fps: f64) -> Result<Vec<Self>> {
        let mut surveys: Vec<Self> = feeds.iter().map(|_| Self::default()).collect();
        for count in 0..MAX_FRAMES {
            let is_steady =
                |survey: &Self| survey.is_even_at(site_fps) && survey.has_rate(site_fps);
            if count == FIRST_FRAMES && surveys.iter().all(is_steady) {
                break;
            }
            let mut has_more = false;
            for (feed, survey) in feeds.iter_mut().zip(&mut surveys) {
                let Some(stored) = feed.next_frame()? else { continue };
                survey.times.push(stored.time);
                survey.logged.extend(stored.logged);
                let is_sampled = count < FIRST_FRAMES && count % FRAMES_PER_SAMPLE == 0;
                survey.samples.extend(is_sampled.then_some(stored.frame));
                has_more = true;
            }
            if !has_more {
                break;
            }
        }
        feeds.iter_mut().try_for_each(|feed| feed.rewind())?;
        surveys.iter_mut().for_each(Self::prefer_usable_times);
        Ok(surveys)
    }

    fn prefer_usable_times(&mut self) {
        let is_usable = |times: &[Timestamp]| {
            let rising = times.array_windows().filter(|[a, b]| a < b).count();
            let is_slow_enough =
                mean_fps(&steps_secs(times)).is_some_and(|it| it <= MAX_CAMERA_FPS);
            4 * rising >= 3 * (times.len() - 1) && is_slow_enough
        };
        if self.logged.len() > MIN_STEPS && !is_usable(&self.times) && is_usable(&self.logged) {
            (self.times, self.uses_log_times) = (self.logged.clone(), true);
        }
    }

    /// How long after its stamp a frame is logged at first, when it is not held up.
    pub(crate) fn lag_secs(&self) -> Option<f64> {
        let pairs = self.logged.iter().zip(&self.times).take(FIRST_FRAMES);
        quantile(pairs.map(|(logged, &time)| logged.secs_since(time)).collect(), 0.25)
    }

    pub(crate) fn first_logged(&self) -> Option<Timestamp> {
        self.logged.first().copied()
    }

    /// The rate at which the camera exposed, whether or not frames were lost or held up.
    pub(crate) fn fps(&self, site_fps: f64) -> Option<f64> {
        let steps = steps_secs(&self.times);
        let mean = mean_fps(&steps)?;
        if is_near(mean, site_fps) {
            return Some(mean);
        }
        let fitted = measure_fps(&self.times).filter(|&fps| fps <= 4.0 * mean);
        let of_short_steps = quantile(steps.clone(), MIN_SHARE_SINGLE / 2.0).map(f64::recip);
        let of_short_steps = of_short_steps.filter(|&fps| fps <= 4.0 * mean).map(|fps| {
            let periods: f64 = steps.iter().map(|secs| (secs * fps).round()).sum();
            periods / steps.iter().sum::<f64>()
        });
        let with_losses = [fitted, Some(site_fps), of_short_steps].into_iter().flatten();
        let on_period = with_losses.clone().find(|&fps| keeps_to(&steps, fps));
        // Jitter hides the period, but a fit still sees a few lost frames through it.
        Some(on_period.or(fitted.filter(|fps| (mean..1.3 * mean).contains(fps))).unwrap_or(mean))
    }

    fn has_rate(&self, site_fps: f64) -> bool {
        self.fps(site_fps).is_some_and(|fps| is_near(fps, site_fps))
    }

    fn is_even_at(&self, fps: f64) -> bool {
        keeps_to(&steps_secs(&self.times), fps)
    }

    /// Whether frames often crowd each other, as they do when they are stamped on arrival.
    pub(crate) fn comes_in_bursts(&self, fps: f64) -> bool {
        let steps = steps_secs(&self.times);
        let crowded = steps.iter().filter(|&&secs| secs * fps < 0.6).count();
        let is_faster = mean_fps(&steps).is_some_and(|mean| mean > 1.1 * fps);
        steps.len() >= MIN_STEPS && 20 * crowded > steps.len() && !is_faster
    }

    /// The rate by the times of logging, if that contradicts the stamps.
    pub(crate) fn other_logged_fps(&self) -> Option<f64> {
        let [stamped, logged] = [&self.times, &self.logged].map(|it| mean_fps(&steps_secs(it)));
        let is_other = |&logged: &f64| stamped.is_some_and(|it| (logged / it).ln().abs() > 0.2);
        logged
            .filter(|&fps| self.logged.len() >= FIRST_FRAMES && fps <= MAX_CAMERA_FPS)
            .filter(is_other)
    }
}

/// The fastest of `rates`, rounded, unless a camera keeps the `stated` one.
pub(crate) fn agreed_rate(rates: &[f64], stated: f64) -> f64 {
    let fastest = rates.iter().copied().reduce(f64::max);
    let Some(fastest) = fastest.filter(|_| !rates.iter().any(|&rate| is_near(rate, stated))) else {
        return stated;
    };
    let is_whole = (fastest.round() / fastest - 1.0).abs() <= FPS_TOLERANCE / 2.0;
    let rounded = if is_whole { fastest.round() } else { (fastest * 100.0).round() / 100.0 };
    rounded.clamp(MIN_FPS, MAX_FPS)
}

fn is_near(fps: f64, other: f64) -> bool {
    (fps / other - 1.0).abs() <= FPS_TOLERANCE
}

/// The time from each frame to the next, without pauses and steps back.
fn steps_secs(times: &[Timestamp]) -> Vec<f64> {
    let mut steps: Vec<f64> = times.array_windows().map(|[a, b]| b.secs_since(*a)).collect();
    steps.retain(|&secs| secs >= 0.0);
    let usual_secs = match steps.len() < MIN_STEPS {
        true => median(steps.clone()),
        false => quantile(steps.clone(), 0.9),
    };
    steps.retain(|&secs| secs <= MIN_PAUSE_SECS.max(8.0 * usual_secs.unwrap_or(0.0)));
    steps
}

fn mean_fps(steps_secs: &[f64]) -> Option<f64> {
    let secs: f64 = steps_secs.iter().sum();
    (secs > 0.0).then(|| steps_secs.len() as f64 / secs)
}

fn keeps_to(steps_secs: &[f64], fps: f64) -> bool {
    let periods = steps_secs.iter().map(|secs| secs * fps);
    let on_period = periods.filter(|it| *it > 0.5 && (it - it.round()).abs() <= 0.25);
    let share = |count: usize| count as f64 / steps_secs.len() as f64;
    share(on_period.clone().count()) >= MIN_SHARE_ON_PERIOD
        && share(on_period.filter(|&it| it < 1.5).count()) >= MIN_SHARE_SINGLE
}
