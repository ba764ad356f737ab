//! The present state of a run: written by the pipeline, read by the HTTP server.

mod alerts;
mod counts;
mod latency;
mod metrics;
mod outages;
mod state;
mod views;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use pedway_core::Site;
use pedway_pipeline::DetectedSet;
use pedway_pipeline::downstream::{LiveFrame, Totals};
use pedway_server::{Answer, DataSource, Document, HeightPicture, Question, Tally};

use self::counts::StreamEvent;
use self::latency::Latency;
use self::outages::CameraStatus;
pub(crate) use self::outages::{Outages, SLOW_SHARE};
pub(crate) use self::state::HISTORY_LEN;
use self::state::State;
use self::views::{CameraHealth, Health, Status};
pub(crate) use self::views::{SiteView, json};
use crate::disk::disk_space;
use crate::editor::Editor;
use crate::event::{Event, FrameTime};
use crate::history::HistoryApi;
use crate::intake::Collector;
use crate::lock::lock;
use crate::sequencer::SetStatus;

/// With no usable frame for this long, the service is down.
const STALE: Duration = Duration::from_secs(3);

/// Less room than this, about an hour of a crowd's rows, degrades the service's health.
const LOW_DISK_BYTES: u64 = 500_000_000;

pub(crate) struct Monitor {
    pub(crate) history: Arc<HistoryApi>,
    /// It is set if editing is on.
    pub(crate) editor: OnceLock<Editor>,
    out: PathBuf,
    collector: Arc<Collector>,
    started: Instant,
    state: Mutex<State>,
}

impl Monitor {
    pub(crate) fn new(
        site: &Site,
        out: &Path,
        collector: Arc<Collector>,
        totals: Arc<Totals>,
        history: Arc<HistoryApi>,
    ) -> Self {
        let (state, editor) = (Mutex::new(State::new(site, totals)), OnceLock::new());
        Self { history, editor, out: out.to_owned(), collector, started: Instant::now(), state }
    }

    /// The site in force.
    pub(crate) fn site(&self) -> Arc<Site> {
        Arc::clone(&lock(&self.state).site)
    }

    /// Goes on at another site, and gives the events of the alerts that this ends.
    pub(crate) fn move_to(&self, site: &Site, totals: Arc<Totals>, at: FrameTime) -> Vec<Event> {
        lock(&self.state).move_to(site, totals, at)
    }

    /// The end of each MQTT topic of counts, with its message. While nothing is seen, there are no
    /// present counts.
    pub(crate) fn messages(&self) -> Vec<(&'static str, String)> {
        let health = self.document(Document::Health);
        let counts = self.tally(Tally::Now).filter(|_| health.is_ok());
        let health = health.unwrap_or_else(|down| down);
        let all =
            [("counts", counts), ("totals", self.tally(Tally::Totals)), ("health", Some(health))];
        all.into_iter().filter_map(|(topic, message)| Some((topic, message?))).collect()
    }

    /// Takes in one set, and gives the events that it caused.
    pub(crate) fn observe(
        &self,
        set: &DetectedSet,
        live: &LiveFrame,
        status: &SetStatus,
    ) -> Vec<Event> {
        self.editor.get().into_iter().for_each(|editor| editor.observe(set));
        lock(&self.state).observe(set, live, status)
    }

    /// One event of `/api/stream`.
    pub(crate) fn stream_event(&self, live: &LiveFrame) -> String {
        json(&StreamEvent::new(&self.site(), live))
    }

    /// The answer of `/api/occupancy` for `live`.
    #[cfg(feature = "zenoh")]
    pub(crate) fn occupancy(&self, live: &LiveFrame) -> String {
        json(&counts::OccupancyRow::new(&self.site(), live))
    }

    pub(crate) fn dropped_sets(&self) -> u64 {
        lock(&self.state).outages.dropped_sets() + self.collector.forgotten_sets()
    }

    pub(crate) fn latency(&self) -> Latency {
        lock(&self.state).latency.clone()
    }

    pub(crate) fn cameras(&self) -> Vec<CameraHealth> {
        let (links, state) = (self.collector.links(), lock(&self.state));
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
        let disk_free_bytes = disk_space(&self.out).ok().map(|(free, _)| free);
        let (cameras, dropped_sets) = (self.cameras(), self.dropped_sets());
        let state = lock(&self.state);
        let (overloaded, recording_paused) =
            (state.outages.is_overloaded(), state.is_recording_paused);
        let is_degraded = overloaded
            || recording_paused
            || !state.misplaced.is_empty()
            || disk_free_bytes.is_some_and(|free| free < LOW_DISK_BYTES)
            || cameras.iter().any(|camera| camera.status != CameraStatus::Ok);
        let stale = STALE.max(Duration::from_secs_f64(3.0 / state.site.fps));
        let status = match state.seeing_at.filter(|at| at.elapsed() < stale) {
            None => Status::Down,
            Some(_) if is_degraded => Status::Degraded,
            Some(_) => Status::Ok,
        };
        Health {
            status,
            uptime_secs: self.started.elapsed().as_secs_f64(),
            frame_sets: state.frame_sets,
            dropped_sets,
            overloaded,
            recording_paused,
            disk_free_bytes,
            cameras,
        }
    }
}

/// What is large is copied out first, and only then turned into text: the pipeline needs the lock.
impl DataSource for Monitor {
    fn document(&self, which: Document) -> Result<String, String> {
        match which {
            Document::Site => Ok(json(&SiteView::new(&self.site(), self.editor.get().is_some()))),
            Document::Occupancy => {
                let newest = lock(&self.state).newest.as_ref().map(|it| it.0.occupancy.clone());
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

    fn tally(&self, which: Tally) -> Option<String> {
        let state = lock(&self.state);
        let (counts, totals) = (state.newest.as_ref().map(|it| it.1.clone()), state.totals.clone());
        drop(state);
        match which {
            Tally::Now => counts.map(|counts| json(&counts)),
            Tally::Totals => Some(json(&*totals)),
            _ => None,
        }
    }

    fn answer(&self, question: &Question) -> Option<Answer> {
        let site = self.site();
        let edited = self.editor.get().and_then(|editor| editor.answer(question, &site));
        edited.or_else(|| self.history.answer(question, &site))
    }

    fn height_map(&self) -> Option<HeightPicture> {
        let mut state = lock(&self.state);
        state.map_wanted_at = Some(Instant::now());
        let (frame, map) = state.map.clone()?;
        drop(state);
        Some(views::picture_of(frame, &map))
    }
}
