//! Frames from cameras with no common shutter, grouped into sets by their times.
//!
//! Sets are due one period apart, on a clock that follows the cameras as a phase-locked loop does.
//! Each camera's phase against that clock is tracked too, so a frame is judged by when its own
//! camera was expected: jitter then has half a period of room on either side, whatever the phase.

mod queue;
mod rate;
mod stats;

use pedway_core::{Site, Timestamp};

use self::queue::{CameraQueue, Slot};
pub use self::rate::measure_fps;
use self::stats::{mean, widest_gap};
use crate::{EncodedFrame, EncodedSet, Losses};

/// A silence of all cameras up to this long is filled with empty sets. No track outlives it.
const MAX_FILLED_GAP_SECS: f64 = 2.0;

/// The share of a set's timing error that moves the clock, once it has settled.
const CLOCK_GAIN: f64 = 0.25;

/// The share of the cameras' mean phase that is taken out each set, too little to show in speeds.
const CENTRING_GAIN: f64 = 0.02;

/// How much tighter, in periods, another pairing must be before cameras change to it.
const REGROUPING_MARGIN_PERIODS: f64 = 0.25;

/// Groups frames into sets. It does no I/O and reads no clock.
///
/// ```
/// use pedway_capture::Assembler;
/// use pedway_core::{DepthImage, Site, Timestamp};
///
/// let at_ms = |ms: i64| Timestamp::from_micros(ms * 1000);
/// let mut assembler = Assembler::new(&Site::glow());
/// for camera in 0..7 {
///     assembler.push(camera, at_ms(camera as i64), DepthImage::blank(640, 480).into());
/// }
/// assert!(assembler.pop_live(at_ms(10), 0.05).is_none(), "the last camera may yet deliver");
/// let set = assembler.pop_live(at_ms(90), 0.05).expect("it has had its time");
/// assert_eq!((set.time, set.frames.iter().flatten().count()), (at_ms(3), 7));
/// ```
pub struct Assembler {
    period_secs: f64,
    queues: Vec<CameraQueue>,
    /// The next set, once a frame has started the clock.
    slot: Option<Slot>,
    sets_on_clock: u32,
    next_index: u64,
    last_time: Option<Timestamp>,
    losses: Losses,
}

impl Assembler {
    /// An assembler for the cameras of `site`, at its frame rate.
    pub fn new(site: &Site) -> Self {
        Self {
            period_secs: site.fps.recip(),
            queues: site.cameras.iter().map(|_| CameraQueue::default()).collect(),
            slot: None,
            sets_on_clock: 0,
            next_index: 0,
            last_time: None,
            losses: Losses::new(site),
        }
    }

    /// Adds a frame. All cameras' times must be on one clock that never steps back.
    ///
    /// # Panics
    /// If `camera` is not an index into the site's cameras.
    pub fn push(&mut self, camera: usize, time: Timestamp, mut frame: EncodedFrame) {
        frame.time = Some(time);
        let (queue, losses) = (&mut self.queues[camera], &mut self.losses.cameras[camera]);
        if self.slot.is_some_and(|slot| queue.has_passed(slot, time)) {
            losses.mistimed += 1;
        } else {
            queue.push(time, frame, self.period_secs, losses);
        }
    }

    /// The next set, as soon as each camera has delivered or is `patience_secs` overdue at `now`.
    ///
    /// Call it until it gives `None`. From the first frame on, sets come even if all are silent.
    pub fn pop_live(&mut self, now: Timestamp, patience_secs: f64) -> Option<EncodedSet> {
        let horizon = now.plus_secs(-patience_secs);
        if self.slot.is_none() {
            let has_waited = horizon.secs_since(self.earliest()?) >= self.period_secs;
            let is_complete = self.queues.iter().all(|queue| queue.first_time().is_some());
            (has_waited || is_complete && self.earliest()? <= now).then(|| self.start_clock())?;
        }
        // After a stall of the caller, the past is not worth a flood of empty sets.
        self.skip_long_gap(self.earliest().map_or(horizon, |first| first.min(horizon)));
        let slot = self.slot?;
        let is_ready = slot.due.secs_since(now) < self.period_secs
            && self.queues.iter().all(|queue| queue.is_decided(slot, horizon));
        is_ready.then(|| self.gather(slot))
    }

    /// Says that no more frames will come, so that [`Self::pop`] gives all that are left.
    pub fn close(&mut self) {
        self.queues.iter_mut().for_each(|queue| queue.has_ended = true);
    }

    /// The next set, once every camera's later frames have shown that it cannot change.
    pub fn pop(&mut self) -> Option<EncodedSet> {
        if self.wanted().is_some() {
            return None;
        }
        let earliest = self.earliest()?;
        if self.slot.is_none() || self.skip_long_gap(earliest) {
            self.start_clock();
        }
        self.slot.map(|slot| self.gather(slot))
    }

    /// What was missing or dropped so far.
    pub fn losses(&self) -> Losses {
        self.losses.clone()
    }

    /// A camera whose next frame [`Self::pop`] is waiting for.
    pub(crate) fn wanted(&self) -> Option<usize> {
        self.queues.iter().position(|queue| queue.needs_more(self.slot))
    }

    pub(crate) fn end_camera(&mut self, camera: usize) {
        self.queues[camera].has_ended = true;
    }

    fn earliest(&self) -> Option<Timestamp> {
        self.queues.iter().filter_map(CameraQueue::first_time).min()
    }

    /// Moves the clock to `next` if that is too far ahead to reach by empty sets.
    fn skip_long_gap(&mut self, next: Timestamp) -> bool {
        let Some(slot) = &mut self.slot else { return false };
        let gap_secs = next.secs_since(slot.due);
        let is_long = gap_secs > MAX_FILLED_GAP_SECS.max(3.0 * self.period_secs);
        if is_long {
            slot.due = next;
            self.losses.count_long_gap(gap_secs);
            self.queues.iter_mut().for_each(CameraQueue::forget_phase);
        }
        is_long
    }

    /// Puts the first set in the middle of the shortest arc that holds every camera's phase.
    fn start_clock(&mut self) {
        let Some(earliest) = self.earliest() else { return };
        let firsts = self.queues.iter().filter_map(CameraQueue::first_time);
        let periods = firsts.map(|time| time.secs_since(earliest) / self.period_secs);
        // A camera that starts much later says nothing of the phases now.
        let mut phases: Vec<f64> = periods.filter(|&p| p < 10.0).map(f64::fract).collect();
        phases.push(1.0);
        let (below, above) = widest_gap(&mut phases).unwrap_or((0.0, 1.0));
        let due = earliest.plus_secs((below + above - 1.0) / 2.0 * self.period_secs);
        self.slot = Some(Slot { due, period_secs: self.period_secs });
        self.sets_on_clock = 0;
    }

    fn gather(&mut self, slot: Slot) -> EncodedSet {
        let queues = self.queues.iter_mut().zip(&mut self.losses.cameras);
        let frames: Vec<_> = queues.map(|(queue, losses)| queue.take(slot, losses)).collect();

        let times = || frames.iter().map(|frame| frame.as_ref().and_then(|frame| frame.time));
        let errors = |has_phase: bool| {
            let queues = self.queues.iter().zip(times());
            let alike = queues.filter(|(queue, _)| queue.phase_secs.is_some() == has_phase);
            mean(alike.filter_map(|(queue, time)| Some(queue.lateness_secs(slot, time?))))
        };
        // The first set stays where `start_clock` put it, with every phase in reach.
        let is_first = self.sets_on_clock == 0;
        let error_secs =
            errors(true).or_else(|| errors(false).filter(|_| !is_first)).unwrap_or(0.0);
        let mut time = slot.due.plus_secs(error_secs);
        for (queue, own_time) in self.queues.iter_mut().zip(times()) {
            queue.learn_phase(own_time.map(|own| own.secs_since(time)));
        }
        self.keep_phases_close();

        self.sets_on_clock = self.sets_on_clock.saturating_add(1);
        let gain = CLOCK_GAIN.max(f64::from(self.sets_on_clock).recip());
        let due = slot.due.plus_secs(self.period_secs + gain * error_secs);
        self.slot = Some(Slot { due, ..slot });

        time = self.last_time.map_or(time, |last| time.max(last.plus_secs(1e-6)));
        self.last_time = Some(time);
        let set = EncodedSet { index: self.next_index, time, frames };
        self.next_index += 1;
        self.losses.count_absences(&set);
        set
    }

    /// As clocks drift apart, the cameras that lag sit out one set and so come to lead. That pairs
    /// the nearest exposures and drops no frame.
    fn keep_phases_close(&mut self) {
        let mut phases: Vec<f64> =
            self.queues.iter().filter_map(CameraQueue::settled_phase_secs).collect();
        let centring_secs = CENTRING_GAIN * mean(phases.iter().copied()).unwrap_or(0.0);
        let lagging_from = widest_gap(&mut phases).and_then(|(below, above)| {
            let present_gap = self.period_secs - (phases[phases.len() - 1] - phases[0]);
            (above - below > present_gap + REGROUPING_MARGIN_PERIODS * self.period_secs)
                .then_some(below.midpoint(above))
        });
        for phase in self.queues.iter_mut().filter_map(|queue| queue.phase_secs.as_mut()) {
            let lags = lagging_from.is_some_and(|from| *phase > from);
            *phase -= centring_secs + if lags { self.period_secs } else { 0.0 };
        }
    }
}
