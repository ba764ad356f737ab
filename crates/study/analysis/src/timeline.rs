//! The number of people in view over time, before any refinement.

use pedway_core::Timestamp;

use crate::load::Sample;
use crate::refine::{DropReason, FrameStatus, Refined};

/// The most bins of a timeline, which is about one for every two pixels of the figure.
const BINS: usize = 450;

const CLOSE_UP_SECS: f64 = 900.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bin {
    /// The mean number in view, including frames with nobody in them.
    pub(crate) mean_n: f64,
    pub(crate) max_n: usize,
    /// Whether most of the bin is outside the chosen times, or lacks a camera.
    pub(crate) is_left_out: bool,
}

pub(crate) struct Timeline {
    pub(crate) start: Timestamp,
    pub(crate) bin_secs: f64,
    pub(crate) bins: Vec<Bin>,
}

impl Timeline {
    /// Makes a timeline of the whole dataset and, if that is long, one of its busiest quarter of an
    /// hour. A single frame gives no timeline.
    pub(crate) fn of(refined: &Refined) -> Vec<Self> {
        let samples = &refined.dataset.samples;
        let Some(period_secs) = frame_period_secs(samples) else { return Vec::new() };
        let (start, end) = (samples[0].time, samples[samples.len() - 1].time);
        let secs = end.secs_since(start) + period_secs;
        let whole = Self::between(refined, start, secs, period_secs);
        let close_up = whole.busiest().filter(|_| secs > 2.0 * CLOSE_UP_SECS).map(|middle| {
            Self::between(
                refined,
                middle.plus_secs(-CLOSE_UP_SECS / 2.0),
                CLOSE_UP_SECS,
                period_secs,
            )
        });
        [whole].into_iter().chain(close_up).collect()
    }

    pub(crate) fn secs(&self) -> f64 {
        self.bin_secs * self.bins.len() as f64
    }

    fn between(refined: &Refined, start: Timestamp, secs: f64, period_secs: f64) -> Self {
        // A whole number of frames to a bin, or the means would beat against the frame rate.
        let frames_in_bin = (secs / period_secs / BINS as f64).ceil().max(1.0);
        let bin_secs = frames_in_bin * period_secs;
        let frames = (secs / period_secs).round().max(1.0);
        let mut bins = vec![Bin::default(); (frames / frames_in_bin).ceil() as usize];
        let mut surplus_left_out = vec![0i64; bins.len()];
        for (frame, status) in refined.dataset.frames().zip(&refined.frame_statuses) {
            let place = (frame[0].time.secs_since(start) + period_secs / 2.0) / bin_secs;
            if let Some(bin) = bins.get_mut(place as usize).filter(|_| place >= 0.0) {
                bin.max_n = bin.max_n.max(frame.len());
                // The last bin may be the shorter.
                let frames_here = frames_in_bin.min(frames - place.floor() * frames_in_bin);
                bin.mean_n = (bin.mean_n + frame.len() as f64 / frames_here).min(bin.max_n as f64);
                let is_out = matches!(
                    status,
                    FrameStatus::LeftOut(DropReason::TimeRange | DropReason::CameraDown)
                );
                surplus_left_out[place as usize] += if is_out { 1 } else { -1 };
                bin.is_left_out = surplus_left_out[place as usize] > 0;
            }
        }
        Self { start, bin_secs, bins }
    }

    fn busiest(&self) -> Option<Timestamp> {
        let used = self.bins.iter().zip(0..).filter(|(bin, _)| !bin.is_left_out && bin.max_n > 0);
        let (_, index) = used.max_by(|a, b| a.0.mean_n.total_cmp(&b.0.mean_n))?;
        Some(self.start.plus_secs((f64::from(index) + 0.5) * self.bin_secs))
    }
}

/// The median step between the first frames.
fn frame_period_secs(samples: &[Sample]) -> Option<f64> {
    let steps = samples.windows(2).map(|pair| pair[1].time.secs_since(pair[0].time));
    let mut steps: Vec<f64> = steps.filter(|&secs| secs > 0.0).take(10_000).collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len().checked_sub(1)? / 2).copied()
}
