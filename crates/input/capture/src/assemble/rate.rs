//! Measuring a frame rate from frame times.

use pedway_core::Timestamp;

use super::stats::mean;

/// The rate at which a camera exposes, from the times of consecutive frames. Jitter, dropped frames
/// and pauses do not mislead it. `None` without two distinct times.
///
/// ```
/// use pedway_core::Timestamp;
///
/// let times = [0, 1, 2, 5, 6, 7].map(|frame| Timestamp::of_untimed_frame(frame, 15.0));
/// let fps = pedway_capture::measure_fps(&times).expect("the times differ");
/// assert!((fps - 15.0).abs() < 1e-3);
/// ```
pub fn measure_fps(times: &[Timestamp]) -> Option<f64> {
    let steps = times.windows(2).map(|pair| pair[1].secs_since(pair[0]));
    let steps: Vec<f64> = steps.filter(|&secs| secs > 0.0).collect();
    let mut sorted = steps.clone();
    sorted.sort_by(f64::total_cmp);
    let median = *sorted.get(sorted.len().checked_sub(1)? / 2)?;
    let mut period = median;
    for _ in 0..3 {
        period = fit_period(&steps, period).unwrap_or(period);
    }
    Some(period.recip())
}

/// Numbers the frames by the period `guess`, and fits a line to their times by least squares.
/// Pauses are cut out.
fn fit_period(steps: &[f64], guess: f64) -> Option<f64> {
    let mut points = vec![(0.0, 0.0)];
    let (mut number, mut secs, mut lateness) = (0.0, 0.0, 0.0);
    for step in steps.iter().filter(|&&step| step < 5.0 * guess) {
        // Carrying most of a frame's lateness over keeps its jitter from counting twice.
        let periods = (step / guess + lateness).round().max(1.0);
        lateness = 0.7 * (step / guess + lateness - periods);
        (number, secs) = (number + periods, secs + step);
        points.push((number, secs));
    }
    let middle = mean(points.iter().map(|point| point.0))?;
    let covariance = mean(points.iter().map(|(number, secs)| (number - middle) * secs))?;
    let variance = mean(points.iter().map(|(number, _)| (number - middle).powi(2)))?;
    Some(covariance / variance).filter(|period| *period > 0.0)
}
