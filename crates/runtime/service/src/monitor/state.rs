//! What the monitor remembers of the newest frame sets.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pedway_core::Site;
use pedway_pipeline::DetectedSet;
use pedway_pipeline::downstream::{LiveFrame, Totals};
use pedway_stitch::HeightMap;

use super::alerts::{self, Alert};
use super::counts::{Counts, Sample};
use super::latency::Latency;
use super::outages::Outages;
use crate::event::{Event, FrameTime};
use crate::sequencer::SetStatus;

/// The history holds one sample a second for ten minutes.
pub(crate) const HISTORY_LEN: usize = 600;
const EVENTS_LEN: usize = 100;

pub(super) const CAMERA_MOVED: &str = "camera_moved";
pub(super) const CAMERA_MISPLACED: &str = "camera_misplaced";

/// The height map is kept from every set for this long after a request, and else once a second.
const MAP_INTEREST: Duration = Duration::from_secs(2);

pub(super) struct State {
    pub(super) site: Arc<Site>,
    pub(super) newest: Option<(Sample, Counts)>,
    pub(super) totals: Arc<Totals>,
    pub(super) is_model_fitted: Option<bool>,
    /// When a camera last delivered.
    pub(super) seeing_at: Option<Instant>,
    pub(super) history: VecDeque<Sample>,
    pub(super) events: VecDeque<Event>,
    pub(super) alerts: Vec<Alert>,
    /// Cameras that are not where the site says. Only a restart clears them.
    pub(super) misplaced: Vec<Event>,
    pub(super) outages: Outages,
    pub(super) latency: Latency,
    pub(super) frame_sets: u64,
    pub(super) is_recording_paused: bool,
    /// The height map, with the number of its frame.
    pub(super) map: Option<(u64, Arc<HeightMap>)>,
    pub(super) map_wanted_at: Option<Instant>,
}

impl State {
    pub(super) fn new(site: &Site, totals: Arc<Totals>) -> Self {
        Self {
            site: Arc::new(site.clone()),
            newest: None,
            totals,
            is_model_fitted: site.has_model().then(|| !site.is_model_unfitted()),
            seeing_at: None,
            history: VecDeque::new(),
            events: VecDeque::new(),
            alerts: alerts::of_site(site),
            misplaced: Vec::new(),
            outages: Outages::new(site),
            latency: Latency::new(),
            frame_sets: 0,
            is_recording_paused: false,
            map: None,
            map_wanted_at: None,
        }
    }

    /// Goes on at another site. It gives the events of the alerts that this ends.
    pub(super) fn move_to(
        &mut self,
        site: &Site,
        totals: Arc<Totals>,
        at: FrameTime,
    ) -> Vec<Event> {
        let new = Self::new(site, totals);
        if self.site.routes != site.routes {
            self.history.clear();
        }
        (self.site, self.totals, self.newest, self.is_model_fitted) =
            (new.site, new.totals, None, new.is_model_fitted);
        let earlier = std::mem::replace(&mut self.alerts, new.alerts);
        earlier.into_iter().filter_map(|alert| alert.hand_over(&mut self.alerts, at)).collect()
    }

    pub(super) fn observe(
        &mut self,
        set: &DetectedSet,
        live: &LiveFrame,
        status: &SetStatus,
    ) -> Vec<Event> {
        let SetStatus { arrived, was_dropped, is_recording_paused, .. } = *status;
        let (site, mut events) = (&Arc::clone(&self.site), status.events.clone());
        let at = FrameTime { frame: set.index, time: set.time };
        self.frame_sets += 1;
        self.totals = Arc::clone(&live.totals);
        self.is_recording_paused = is_recording_paused;
        self.outages.observe(at, (!was_dropped).then_some(&set.delivered), &mut events);
        if !was_dropped {
            let sample = Sample::new(site, live);
            self.show(&sample, &set.map);
            self.newest = Some((sample, Counts::new(site, live)));
            let counts = live.into();
            events.extend(self.alerts.iter_mut().filter_map(|alert| alert.observe(at, &counts)));
        }
        for finding in &set.findings {
            let kind = if finding.is_bump() { CAMERA_MOVED } else { CAMERA_MISPLACED };
            let event = at.logged(kind, &finding.cameras.join(" "), finding.to_string());
            self.misplaced.push(event.clone());
            events.push(event);
        }
        if set.cameras_ok() > 0 {
            self.seeing_at = Some(Instant::now());
            self.latency.add(arrived.elapsed());
        }
        events.iter().for_each(|event| push_bounded(&mut self.events, event.clone(), EVENTS_LEN));
        events
    }

    fn show(&mut self, sample: &Sample, map: &HeightMap) {
        let second = |sample: &Sample| sample.occupancy.fixed.time.micros().div_euclid(1_000_000);
        let is_new_second = self.history.back().map(second) != Some(second(sample));
        if is_new_second {
            push_bounded(&mut self.history, sample.clone(), HISTORY_LEN);
        }
        if is_new_second || self.map_wanted_at.is_some_and(|at| at.elapsed() < MAP_INTEREST) {
            self.map = Some((sample.occupancy.fixed.frame, Arc::new(map.clone())));
        }
    }
}

fn push_bounded<T>(items: &mut VecDeque<T>, item: T, max_len: usize) {
    if items.len() == max_len {
        items.pop_front();
    }
    items.push_back(item);
}
