//! Stages that are restored from snapshots, against those that go on.

use std::io;

use pedway_core::site::{Line, Variant, Zone};
use pedway_count::{Crossing, Visit};
use pedway_store::live::LiveFolder;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::downstream::spool::Spool;
use crate::downstream::{FrameRecord, TrackRecord};

const FPS: f64 = 10.0;
const FRAMES: u64 = 220;

/// Each kind of record as it prints, which tells any two floats apart.
#[derive(Default)]
struct Printed {
    live: Vec<String>,
    events: Vec<String>,
    frames: Vec<String>,
}

impl Sink for Printed {
    fn live(&mut self, frame: &LiveFrame) -> io::Result<()> {
        self.live.push(format!("{frame:?}"));
        Ok(())
    }

    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        self.events.push(format!("{track:?}"));
        Ok(())
    }

    fn crossing(&mut self, crossing: &Crossing) -> io::Result<()> {
        self.events.push(format!("{crossing:?}"));
        Ok(())
    }

    fn visit(&mut self, visit: &Visit) -> io::Result<()> {
        self.events.push(format!("{visit:?}"));
        Ok(())
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        self.frames.push(format!("{frame:?}"));
        Ok(())
    }
}

fn site() -> Site {
    let mut site = Site::glow();
    (site.fps, site.track.max_track_secs) = (FPS, 12.0);
    site.model.variant = Variant::Deterministic;
    site.lines.push(Line::new("gate", vec![[3.0, 1.5], [3.0, 9.5]]));
    site.zones.push(Zone::new("hall", vec![[2.0, 3.0], [4.0, 3.0], [4.0, 7.0], [2.0, 7.0]]));
    site
}

/// Someone who walks in a straight line from just outside the area, and is detected badly.
#[derive(Clone, Debug)]
struct Walker {
    first_frame: u64,
    y_m: f64,
    velocity_mps: [f64; 2],
    height_m: f64,
    /// A cycle of errors and scores. The lowest scores are misses.
    sightings: Vec<(f64, f64)>,
}

impl Walker {
    fn head(&self, frame: u64) -> Option<Detection> {
        let age = frame.checked_sub(self.first_frame)?;
        let [dx_m, dy_m] = self.velocity_mps.map(|it| it * age as f64 / FPS);
        let (error_m, score) = self.sightings[age as usize % self.sightings.len()];
        let x_m = if self.velocity_mps[0] < 0.0 { 4.7 } else { 1.15 } + dx_m + error_m;
        Some(Detection { x_m, y_m: self.y_m + dy_m - error_m, height_m: self.height_m, score })
    }
}

prop_compose! {
    fn walker()(
        first_frame in 0..FRAMES - 20,
        y_m in 1.5..9.5,
        velocity_mps in (prop_oneof![3 => -1.5..-0.1, 1 => 0.1..1.5], -0.6..0.6),
        height_m in prop_oneof![1.5..2.0, Just(f64::NAN)],
        sightings in prop::collection::vec((-0.06..0.06, prop_oneof![4 => Just(0.9), 1 => 0.0..0.3]), 5..30),
    ) -> Walker {
        Walker { first_frame, y_m, velocity_mps: velocity_mps.into(), height_m, sightings }
    }
}

/// The walkers, and a false head with no height that is there throughout.
fn push(stages: &mut Stages, frame: u64, walkers: &[Walker], sink: &mut Printed) {
    let mut heads = vec![Detection { x_m: 3.5, y_m: 5.2, height_m: f64::NAN, score: 0.9 }];
    heads.extend(walkers.iter().filter_map(|walker| walker.head(frame)));
    stages.push(frame, Timestamp::of_untimed_frame(frame, FPS), 8, &heads, sink).unwrap();
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn restoring_at_busy_frames_gives_the_same_records_as_going_on(
        walkers in prop::collection::vec(walker(), 8..20),
        restores in prop::collection::btree_set(1..FRAMES, 20),
        skipped in prop::collection::btree_set(1..FRAMES, 0..12),
    ) {
        let (site, out) = (site(), tempfile::tempdir().unwrap());
        let files = LiveFolder::open_or_create(out.path(), &site).unwrap().backlog();
        let (mut whole, mut pieces) = (Printed::default(), Printed::default());
        let mut going_on = Stages::new(&site, out.path(), Checkpoint::default());
        let mut restored = Stages::durable(&site, files.clone(), Checkpoint::default());
        restored.state.backlog.spool = Spool::new(50);

        for frame in (0..FRAMES).filter(|frame| !skipped.contains(frame)) {
            if restores.contains(&frame) {
                prop_assert!(restored.checkpoint().is_none());
                restored = Stages::restore(&site, files.clone(), &restored.snapshot().bytes).unwrap();
            }
            push(&mut going_on, frame, &walkers, &mut whole);
            push(&mut restored, frame, &walkers, &mut pieces);
        }
        prop_assert!(restored.snapshot().first_chunk > 0);
        prop_assert_eq!(
            going_on.finish(&mut whole).unwrap().checkpoint,
            restored.finish(&mut pieces).unwrap().checkpoint
        );
        for (whole, pieces) in [(whole.live, pieces.live), (whole.events, pieces.events), (whole.frames, pieces.frames)] {
            prop_assert_eq!(whole.len(), pieces.len());
            prop_assert_eq!(whole.iter().zip(&pieces).find(|(a, b)| a != b), None);
        }
    }
}

#[test]
fn a_live_run_gives_out_a_long_backlog_over_several_frames_and_has_no_checkpoint_until_then() {
    let (mut site, out) = (site(), tempfile::tempdir().unwrap());
    site.track.max_track_secs = 60.0;
    let files = LiveFolder::open_or_create(out.path(), &site).unwrap().backlog();
    let mut stages = Stages::durable(&site, files, Checkpoint::default());
    let mut sink = Printed::default();
    (0..300).for_each(|frame| push(&mut stages, frame, &[], &mut sink));

    let mut given = Vec::new();
    for frame in 300..330 {
        stages.push(frame, Timestamp::of_untimed_frame(frame, FPS), 8, &[], &mut sink).unwrap();
        assert_eq!(stages.checkpoint().is_some(), sink.frames.len() as u64 == frame + 1);
        given.push(sink.frames.len());
    }
    given.dedup();
    assert_eq!(given[..5], [0, 64, 128, 192, 256]);
    assert_eq!(given.last(), Some(&330));
}
