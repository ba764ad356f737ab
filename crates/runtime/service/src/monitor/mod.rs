//! The present state of a run: written by the pipeline, read by the HTTP server.

mod alerts;
mod latency;
mod metrics;
mod outages;
mod views;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pedway_core::Site;
use pedway_pipeline::Seen;
use pedway_pipeline::downstream::LiveFrame;
use pedway_server::{Document, HeightPicture, Subject};
use pedway_stitch::HeightMap;

use self::alerts::Alert;
use self::latency::Latency;
use self::outages::CameraStatus;
pub(crate) use self::outages::{Outages, SLOW_SHARE};
pub(crate) use self::views::json;
use self::views::{CameraHealth, Health, Person, Sample, SiteView, Status, StreamEvent};
use crate::feeder::Docket;
use crate::intake::Dock;
use crate::notice::{Moment, Notice};
use crate::{files, lock};

/// One sample a second for ten minutes.
const HISTORY_LEN: usize = 600;
const EVENTS_LEN: usize = 100;

const CAMERA_MOVED: &str = "camera_moved";
const CAMERA_MISPLACED: &str = "camera_misplaced";

/// With no usable frame for this long, the service is down.
const STALE: Duration = Duration::from_secs(3);

/// The height map is kept from every set for this long after a request, and else once a second.
const MAP_INTEREST: Duration = Duration::from_secs(2);

/// Less room than this, about an hour of a crowd's rows, degrades the service's health.
const LOW_DISK_BYTES: u64 = 500_000_000;

pub(crate) struct Monitor {
    site: Site,
    out: PathBuf,
    dock: Arc<Dock>,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    newest: Option<Sample>,
    /// When a camera last delivered.
    seeing_at: Option<Instant>,
    history: VecDeque<Sample>,
    events: VecDeque<Notice>,
    alerts: Vec<Alert>,
    /// Cameras that are not where the site says. Only a restart clears them.
    misplaced: Vec<Notice>,
    outages: Outages,
    latency: Latency,
    frame_sets: u64,
    is_recording_paused: bool,
    /// With the number of its frame.
    map: Option<(u64, Arc<HeightMap>)>,
    map_wanted_at: Option<Instant>,
}

impl Monitor {
    pub(crate) fn new(site: &Site, out: &Path, dock: Arc<Dock>) -> Self {
        let state = State {
            newest: None,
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
        };
        let (site, out) = (site.clone(), out.to_owned());
        Self { site, out, dock, started: Instant::now(), state: Mutex::new(state) }
    }

    /// Takes in one set, and gives all that it brought to notice.
    pub(crate) fn observe(&self, seen: &Seen, live: &LiveFrame, docket: Docket) -> Vec<Notice> {
        let Docket { arrived, was_dropped, is_recording_paused, mut notices } = docket;
        let (at, mut state) = (Moment { frame: seen.index, time: seen.time }, lock(&self.state));
        state.frame_sets += 1;
        state.is_recording_paused = is_recording_paused;
        state.outages.observe(at, (!was_dropped).then_some(&seen.delivered), &mut notices);
        if !was_dropped {
            state.show(Sample::new(&self.site, live.occupancy), &seen.map);
            let counts = (&live.occupancy).into();
            notices.extend(state.alerts.iter_mut().filter_map(|alert| alert.observe(at, &counts)));
        }
        for finding in &seen.findings {
            let event = if finding.is_bump() { CAMERA_MOVED } else { CAMERA_MISPLACED };
            let notice = at.logged(event, &finding.cameras.join(" "), finding.to_string());
            state.misplaced.push(notice.clone());
            notices.push(notice);
        }
        if seen.cameras_ok() > 0 {
            state.seeing_at = Some(Instant::now());
            state.latency.add(arrived.elapsed());
        }
        notices
            .iter()
            .for_each(|notice| push_bounded(&mut state.events, notice.clone(), EVENTS_LEN));
        notices
    }

    /// One event of `/api/stream`.
    pub(crate) fn event(&self, live: &LiveFrame) -> String {
        let Sample { occupancy, throughput_lost } = Sample::new(&self.site, live.occupancy);
        let people = live.people.iter().map(|person| Person::new(&self.site, person)).collect();
        json(&StreamEvent { occupancy, throughput_lost, people })
    }

    pub(crate) fn dropped_sets(&self) -> u64 {
        lock(&self.state).outages.dropped_sets() + self.dock.forgotten_sets()
    }

    pub(crate) fn latency(&self) -> Latency {
        lock(&self.state).latency.clone()
    }

    pub(crate) fn cameras(&self) -> Vec<CameraHealth> {
        let (links, state) = (self.dock.links(), lock(&self.state));
        let describe = |(camera, link): (&outages::Camera, _)| {
            let status = if state.frame_sets == 0 { CameraStatus::Down } else { camera.status };
            let fps = if status == CameraStatus::Down { 0.0 } else { camera.fps };
            CameraHealth {
                id: camera.id.clone(),
                status,
                fps,
                frames_missing: camera.frames_missing,
                link,
            }
        };
        state.outages.cameras.iter().zip(links).map(describe).collect()
    }

    fn health(&self) -> Health {
        let disk_free_bytes = files::disk_space(&self.out).ok().map(|(free, _)| free);
        let (cameras, state) = (self.cameras(), lock(&self.state));
        let (overloaded, recording_paused) =
            (state.outages.is_overloaded(), state.is_recording_paused);
        let is_degraded = overloaded
            || recording_paused
            || !state.misplaced.is_empty()
            || disk_free_bytes.is_some_and(|free| free < LOW_DISK_BYTES)
            || cameras.iter().any(|camera| camera.status != CameraStatus::Ok);
        let stale = STALE.max(Duration::from_secs_f64(3.0 / self.site.fps));
        let status = match state.seeing_at.filter(|at| at.elapsed() < stale) {
            None => Status::Down,
            Some(_) if is_degraded => Status::Degraded,
            Some(_) => Status::Ok,
        };
        Health {
            status,
            uptime_secs: self.started.elapsed().as_secs_f64(),
            frame_sets: state.frame_sets,
            dropped_sets: state.outages.dropped_sets() + self.dock.forgotten_sets(),
            overloaded,
            recording_paused,
            disk_free_bytes,
            cameras,
        }
    }
}

impl State {
    fn show(&mut self, sample: Sample, map: &HeightMap) {
        self.newest = Some(sample);
        let second = |sample: &Sample| sample.occupancy.time.micros().div_euclid(1_000_000);
        let is_new_second = self.history.back().map(second) != Some(second(&sample));
        if is_new_second {
            push_bounded(&mut self.history, sample, HISTORY_LEN);
        }
        if is_new_second || self.map_wanted_at.is_some_and(|at| at.elapsed() < MAP_INTEREST) {
            self.map = Some((sample.occupancy.frame, Arc::new(map.clone())));
        }
    }
}

/// What is large is copied out first, and only then turned into text: the pipeline needs the lock.
impl Subject for Monitor {
    fn document(&self, which: Document) -> Result<String, String> {
        match which {
            Document::Site => Ok(json(&SiteView::from(&self.site))),
            Document::Occupancy => {
                let newest = lock(&self.state).newest.map(|sample| sample.occupancy);
                newest.map(|row| json(&row)).ok_or_else(|| r#"{"error":"no frame yet"}"#.to_owned())
            }
            Document::History => {
                let history = lock(&self.state).history.clone();
                Ok(json(&history))
            }
            Document::Alerts => {
                let state = lock(&self.state);
                let raised = state.alerts.iter().filter_map(|alert| alert.raised.as_ref());
                let active: Vec<_> = raised.chain(&state.misplaced).cloned().collect();
                let events = state.events.clone();
                drop(state);
                Ok(json(&serde_json::json!({ "active": active, "events": events })))
            }
            Document::Health => {
                let health = self.health();
                if health.status == Status::Down { Err(json(&health)) } else { Ok(json(&health)) }
            }
            Document::Metrics => {
                let health = self.health();
                Ok(metrics::render(&lock(&self.state), &health))
            }
        }
    }

    fn height_map(&self) -> Option<HeightPicture> {
        let mut state = lock(&self.state);
        state.map_wanted_at = Some(Instant::now());
        let (frame, map) = state.map.clone()?;
        drop(state);
        Some(views::picture_of(frame, &map))
    }
}

fn push_bounded<T>(items: &mut VecDeque<T>, item: T, max_len: usize) {
    if items.len() == max_len {
        items.pop_front();
    }
    items.push_back(item);
}
