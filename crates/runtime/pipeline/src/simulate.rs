//! A simulation, written as a recording with its truth beside it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use pedway_capture::{EncodedSet, RecordingWriter};
use pedway_core::{DepthImage, Site, Timestamp};
use pedway_dataset::{Input, Point, Points};
use pedway_sim::{
    Motion, RenderOptions, Simulation, Snapshot, TrajectoryPoint, TrueHead, true_routes,
};
use pedway_table::text_cell;

use crate::PipelineError;
use crate::error::writing;
use crate::in_order::map_in_order;

/// The name of the truth in the folder of a rendered recording.
pub const TRUTH_FILE: &str = pedway_store::layout::TRUTH;

/// Truth reaches this far outside the area, so that a head found on the edge has its match.
const TRUTH_MARGIN_M: f64 = 0.5;

/// A recording that is to be rendered of simulated people.
pub struct SimulatedRecording<'a> {
    site: &'a Site,
    options: RenderOptions,
    frames: u64,
    seed: u64,
}

impl<'a> SimulatedRecording<'a> {
    /// Plans at most `frames` frame sets from the cameras of `site`.
    pub fn new(site: &'a Site, options: RenderOptions, frames: u64, seed: u64) -> Self {
        Self { site, options, frames, seed }
    }

    /// Writes the depth to `recording` and `frame,id,x,y,height,route,kind` to `truth`, calling
    /// `on_set` after each frame set.
    pub fn record(
        &self,
        motion: impl Motion + Clone + Send,
        recording: &Path,
        truth: &Path,
        threads: NonZeroUsize,
        mut on_set: impl FnMut(),
    ) -> Result<(), PipelineError> {
        let site = self.site;
        let routes = true_routes(site, motion.clone(), self.frames);
        let mut simulation = Simulation::new(site, motion, &self.options, self.seed)?;
        let rig = simulation.rig();
        let mut writer = RecordingWriter::create(recording, site)?;
        let mut truth_file = File::create(truth).map(BufWriter::new).map_err(writing(truth))?;
        writeln!(truth_file, "frame,id,x,y,height,route,kind").map_err(writing(truth))?;

        let next_snapshot =
            || Ok(simulation.advance().filter(|snapshot| snapshot.frame() < self.frames));
        let render = |snapshot: Snapshot| {
            let frame = |camera| {
                let mut image = DepthImage::default();
                rig.render(&snapshot, camera, &mut image);
                Some(image.into())
            };
            let (index, frames) = (snapshot.frame(), (0..site.cameras.len()).map(frame).collect());
            (
                EncodedSet { index, time: Timestamp::of_untimed_frame(index, site.fps), frames },
                snapshot,
            )
        };
        map_in_order(threads, next_snapshot, render, |(set, snapshot)| {
            writer.write(&set)?;
            self.write_truth(&snapshot, &routes, &mut truth_file).map_err(writing(truth))?;
            on_set();
            Ok::<_, PipelineError>(())
        })?;
        truth_file.flush().map_err(writing(truth))?;
        Ok(writer.finish()?)
    }

    fn write_truth(
        &self,
        snapshot: &Snapshot,
        routes: &BTreeMap<u64, usize>,
        file: &mut impl Write,
    ) -> io::Result<()> {
        let covered = self.site.area.grown(TRUTH_MARGIN_M);
        for head in snapshot.truth().filter(|head| covered.contains(head.x_m, head.y_m)) {
            let TrueHead { id, x_m, y_m, height_m, kind, .. } = head;
            let route =
                text_cell(routes.get(&id).map_or("", |&route| &self.site.routes[route].name));
            writeln!(
                file,
                "{},{id},{x_m:.4},{y_m:.4},{height_m:.3},{route},{kind}",
                snapshot.frame()
            )?;
        }
        Ok(())
    }
}

/// Reads a trajectory file or a run's folder as motion for the simulator to follow.
#[doc(hidden)]
pub fn read_motion(input: Input) -> Result<Vec<TrajectoryPoint>, PipelineError> {
    let file = Points::of(input)?;
    let fps = file.fps()?;
    let point_of = |point: &Point| TrajectoryPoint {
        id: point.id,
        time_secs: point.frame as f64 / fps,
        position_m: point.smoothed_m.unwrap_or(point.position_m),
    };
    Ok(file.points.iter().map(point_of).collect())
}
