//! The heads of the last minutes, and what another site would have made of them.

use std::collections::VecDeque;
use std::sync::Arc;

use pedway_core::site::{ModelSettings, Variant};
use pedway_core::{Detection, Site, Timestamp};
use pedway_pipeline::DetectedSet;
use pedway_pipeline::downstream::{Checkpoint, DownstreamError, Stages, Totals};
use serde::Serialize;

const RECENT_SECS: f64 = 180.0;

/// A dense crowd fills this sooner. It bounds the memory, and the time of a preview.
const MAX_HEADS: usize = 100_000;

#[derive(Clone, Default)]
pub(super) struct Recent {
    frames: VecDeque<Frame>,
    heads: usize,
}

#[derive(Clone)]
struct Frame {
    number: u64,
    time: Timestamp,
    cameras_ok: usize,
    heads: Arc<[Detection]>,
}

#[derive(Serialize)]
pub(super) struct Preview {
    secs: f64,
    totals: Totals,
    trails: Vec<Trail>,
    doubts: Vec<String>,
}

#[derive(Serialize)]
struct Trail {
    route: Option<usize>,
    points: Vec<[f32; 2]>,
}

impl Recent {
    pub(super) fn push(&mut self, set: &DetectedSet) {
        let heads = Arc::from(&set.heads[..]);
        self.frames.push_back(Frame {
            number: set.index,
            time: set.time,
            cameras_ok: set.cameras_ok(),
            heads,
        });
        self.heads += set.heads.len();
        while self.heads > MAX_HEADS || self.secs() > RECENT_SECS {
            self.heads -= self.frames.pop_front().map_or(self.heads, |oldest| oldest.heads.len());
        }
    }

    /// Runs the stages of a run at `site` over these heads.
    pub(super) fn count(&self, site: &Site) -> Result<Preview, DownstreamError> {
        // No count depends on the model, and this one costs nothing.
        let mut site = site.clone();
        site.model = ModelSettings::default();
        site.model.variant = Variant::Deterministic;
        let mut stages = Stages::new(&site, &std::env::temp_dir(), Checkpoint::default());
        for Frame { number, time, cameras_ok, heads } in &self.frames {
            stages.push(*number, *time, *cameras_ok, heads, &mut ())?;
        }
        let summary = stages.finish(&mut ())?;
        let trails = summary.trails.iter().map(|trail| Trail {
            route: trail.route,
            points: trail
                .points_m
                .iter()
                .map(|point| point.map(|it| ((it * 100.0).round() / 100.0) as f32))
                .collect(),
        });
        Ok(Preview {
            secs: self.secs(),
            trails: trails.collect(),
            totals: summary.totals,
            doubts: site.doubts(),
        })
    }

    fn secs(&self) -> f64 {
        self.frames
            .front()
            .zip(self.frames.back())
            .map_or(0.0, |(first, last)| last.time.secs_since(first.time))
    }
}
