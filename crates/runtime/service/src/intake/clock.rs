//! From each camera's clock to the host's.
//!
//! A frame's arrival, less its time on the camera's clock, is the clocks' offset plus a delay that
//! is never negative. So the offset is the line that runs just under those points, and its slope is
//! the drift (Moon, Skelly and Towsley 1999). Queues and jitter only lift points off the line.

use std::collections::VecDeque;
use std::time::{Instant, SystemTime};

use pedway_core::Timestamp;

/// One point is kept for each second. Crystals wander with temperature over longer spans.
const WINDOW_SECS: usize = 180;

/// Over a shorter span a slope would be mostly jitter.
const MIN_DRIFT_SPAN_SECS: f64 = 6.0;

/// Twenty times what a poor crystal drifts.
const MAX_DRIFT: f64 = 2e-3;

/// A frame this much earlier than the line allows means that the camera's clock leapt.
const LEAP_SECS: f64 = 0.1;

/// Frames that stay this late for this long mean that it stood still for a while.
const STALL_SECS: f64 = 1.0;
const STALL_PROOF_SECS: f64 = 5.0;

/// UTC as it was at the start, carried on by a clock that never steps.
#[derive(Clone, Copy)]
pub(crate) struct HostClock(Instant, Timestamp);

impl HostClock {
    pub(crate) fn start() -> Self {
        let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self(Instant::now(), Timestamp::from_micros(since_1970.as_micros() as i64))
    }

    pub(crate) fn now(self) -> Timestamp {
        self.1.plus_secs(self.0.elapsed().as_secs_f64())
    }
}

/// Seconds since the first frame on the camera's clock, and how many more the host has counted.
type Point = (f64, f64);

/// One camera's clock, as the host sees it.
pub(super) struct ClockFit {
    origin: (i64, Timestamp),
    newest_secs: f64,
    /// The lowest point of each second.
    lows: VecDeque<Point>,
    intercept_secs: f64,
    slope: Option<f64>,
    on_time_at: Timestamp,
}

impl ClockFit {
    pub(super) fn new(device_micros: i64, arrived: Timestamp) -> Self {
        Self {
            origin: (device_micros, arrived),
            newest_secs: 0.0,
            lows: [(0.0, 0.0)].into(),
            intercept_secs: 0.0,
            slope: None,
            on_time_at: arrived,
        }
    }

    /// Takes in that word of a frame has arrived.
    pub(super) fn observe(&mut self, device_micros: i64, arrived: Timestamp) {
        let secs = self.secs_of(device_micros);
        let point = (secs, arrived.secs_since(self.origin.1) - secs);
        let delay_secs = point.1 - self.line_at(secs);
        if delay_secs < STALL_SECS {
            self.on_time_at = arrived;
        }
        let has_stalled = arrived.secs_since(self.on_time_at) > STALL_PROOF_SECS;
        if secs < self.newest_secs || delay_secs < -LEAP_SECS || has_stalled {
            *self = Self::new(device_micros, arrived);
            return;
        }
        self.newest_secs = secs;
        self.add(point);
    }

    /// A frame's time on the host's clock.
    pub(super) fn time_of(&self, device_micros: i64) -> Timestamp {
        let secs = self.secs_of(device_micros);
        self.origin.1.plus_secs(secs + self.line_at(secs))
    }

    /// What the camera's clock reads, less what the host's does.
    pub(super) fn offset_secs(&self) -> f64 {
        Timestamp::from_micros(self.origin.0).secs_since(self.origin.1)
            - self.line_at(self.newest_secs)
    }

    /// How many millionths the camera's clock runs fast, once that can be told.
    pub(super) fn drift_ppm(&self) -> Option<f64> {
        self.slope.map(|slope| -slope * 1e6)
    }

    fn secs_of(&self, device_micros: i64) -> f64 {
        device_micros.saturating_sub(self.origin.0) as f64 / 1e6
    }

    fn line_at(&self, secs: f64) -> f64 {
        self.intercept_secs + self.slope.unwrap_or(0.0) * secs
    }

    fn add(&mut self, point: Point) {
        match self.lows.back_mut().filter(|low| low.0.floor() == point.0.floor()) {
            Some(low) if low.1 <= point.1 => return,
            Some(low) => *low = point,
            None => self.lows.push_back(point),
        }
        if self.lows.len() > WINDOW_SECS {
            self.lows.pop_front();
        }
        self.slope = slope_under(&self.lows).map(|slope| slope.clamp(-MAX_DRIFT, MAX_DRIFT));
        let intercepts = self.lows.iter().map(|(x, y)| y - self.slope.unwrap_or(0.0) * x);
        self.intercept_secs = intercepts.fold(f64::INFINITY, f64::min);
    }
}

/// The line under all points that is nearest to them is the edge of their lower hull that spans
/// their middle.
fn slope_under(points: &VecDeque<Point>) -> Option<f64> {
    let (first, last) = (points.front()?.0, points.back()?.0);
    (last - first >= MIN_DRIFT_SPAN_SECS).then_some(())?;
    let slope = |from: Point, to: Point| (to.1 - from.1) / (to.0 - from.0);
    let mut hull: Vec<Point> = Vec::new();
    for &point in points {
        while matches!(hull[..], [.., a, b] if slope(a, b) >= slope(a, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    let edge = hull.windows(2).find(|edge| edge[1].0 >= first.midpoint(last))?;
    Some(slope(edge[0], edge[1]))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const LEAST_DELAY_SECS: f64 = 0.0005;

    /// Feeds `secs` of frames, and gives the fit and its worst error from `settled_secs` on.
    fn follow(secs: u32, settled_secs: f64, device_secs: impl Fn(f64) -> f64) -> (ClockFit, f64) {
        let (mut random, mut fit, mut worst_secs) = (ChaCha8Rng::seed_from_u64(1), None, 0.0_f64);
        for frame in 0..30 * secs {
            let now = f64::from(frame) / 30.0;
            // 3 ms of jitter, and every minute ten seconds in which the network is 200 ms behind.
            let jam_secs = if now % 60.0 > 50.0 { 0.2 } else { 0.0 };
            let delay_secs = LEAST_DELAY_SECS + jam_secs - 0.003 * random.random::<f64>().ln();
            let (taken, device_micros) =
                (Timestamp::UNTIMED_START.plus_secs(now), device_secs(now) * 1e6);
            let (device_micros, arrived) = (device_micros as i64, taken.plus_secs(delay_secs));
            let fit = fit.get_or_insert_with(|| ClockFit::new(device_micros, arrived));
            fit.observe(device_micros, arrived);
            let error_secs = fit.time_of(device_micros).secs_since(taken) - LEAST_DELAY_SECS;
            if now >= settled_secs {
                worst_secs = worst_secs.max(error_secs.abs());
            }
        }
        (fit.unwrap(), worst_secs)
    }

    #[test]
    fn offset_and_drift_are_found_through_jitter_and_jams() {
        for drift_ppm in [-300.0, 0.0, 80.0] {
            let (fit, worst_secs) =
                follow(400, 10.0, |now| 12_345.0 + now * (1.0 + drift_ppm / 1e6));
            assert!(worst_secs < 0.0005, "{worst_secs} s at {drift_ppm} ppm");
            assert!((fit.drift_ppm().unwrap() - drift_ppm).abs() < 1.0);
            let offset_secs = 12_345.0 + 400.0 * drift_ppm / 1e6 - 946_684_800.0;
            assert!((fit.offset_secs() - offset_secs).abs() < 0.001);
            assert_eq!(fit.lows.len(), WINDOW_SECS);
        }
    }

    #[test]
    fn a_clock_that_wraps_leaps_or_stands_still_is_followed_again() {
        let clocks: [fn(f64) -> f64; 3] = [
            |now| now % 20.0,
            |now| if now < 20.0 { now } else { now + 3600.0 },
            |now| now - (now - 17.0).clamp(0.0, 3.0),
        ];
        for clock in clocks {
            let (_, worst_secs) = follow(39, 26.0, clock);
            assert!(worst_secs < 0.001, "{worst_secs} s");
        }
    }
}
