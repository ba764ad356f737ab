//! What earlier trajectories teach of a site's routes, so that a run need not start from nothing.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;

use pedway_core::{Detection, Site, Timestamp};
use pedway_dataset::{DatasetError, Input};
use pedway_route::{Experience, Router};
use pedway_track::Tracker;

use crate::PipelineError;

/// Older walks than these would have been forgotten by the end anyway.
const MAX_WALKS: usize = 3000;

/// Only the end of a longer walk is kept, which bounds the memory.
const MAX_POINTS: usize = 1800;

/// A walk that pauses longer than this starts again, as its id may have been used anew.
const MAX_GAP_SECS: f64 = 5.0;

/// What a run starts from. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct RouteHistory {
    pub(crate) experience: Experience,
    sources: Vec<PathBuf>,
    walks: usize,
}

type Walk = VecDeque<(Timestamp, [f64; 2])>;

impl RouteHistory {
    /// Also learns from `input`, a trajectory file or a run's folder, whose routes are found anew
    /// from the zones of `site`. It fails if that cannot be read, or if nobody in it takes a route.
    pub fn learn(&mut self, site: &Site, input: Input) -> Result<(), PipelineError> {
        let (mut router, before) = (Router::new(site, self.experience.clone()), self.walks);
        for walk in newest_walks(site, input)? {
            self.walks += follow(&walk, site, &mut router);
        }
        if self.walks == before {
            let cause = "has nobody who takes one of the site's routes; give trajectories of this \
                         site, or leave out --learn-from";
            return Err(DatasetError::in_file(input.path(), cause).into());
        }
        self.experience = router.experience().clone();
        self.sources.push(input.path().to_owned());
        Ok(())
    }

    /// How many walks to a route it has learnt from.
    pub fn walks(&self) -> usize {
        self.walks
    }

    /// The inputs that it has learnt from, as text.
    #[doc(hidden)]
    pub fn sources(&self) -> Vec<String> {
        self.sources.iter().map(|path| path.display().to_string()).collect()
    }
}

/// The parts within the area of the last walks to begin, in the order in which they end.
fn newest_walks(site: &Site, input: Input) -> Result<Vec<Walk>, DatasetError> {
    let (mut walks, mut ids) = (BTreeMap::<u64, Walk>::new(), VecDeque::new());
    input.visit_smoothed(|row| {
        let [x_m, y_m] = row.position_m;
        let Some(time) = row.time.filter(|_| site.area.contains(x_m, y_m)) else { return Ok(()) };
        let walk = walks.entry(row.id).or_insert_with(|| {
            ids.push_back(row.id);
            Walk::new()
        });
        if walk.back().is_some_and(|last| time.secs_since(last.0).abs() > MAX_GAP_SECS) {
            walk.clear();
        } else if walk.len() == MAX_POINTS {
            walk.pop_front();
        }
        walk.push_back((time, row.position_m));
        if let Some(oldest) = (ids.len() > MAX_WALKS).then(|| ids.pop_front()).flatten() {
            walks.remove(&oldest);
        }
        Ok(())
    })?;
    let mut walks: Vec<Walk> = walks.into_values().collect();
    walks.iter_mut().for_each(|walk| walk.make_contiguous().sort_by_key(|point| point.0));
    walks.sort_by_key(|walk| walk.back().map(|last| last.0));
    Ok(walks)
}

/// Tracks one walk alone at the site's rate, as a run would have, and returns how many routes that
/// showed.
fn follow(walk: &Walk, site: &Site, router: &mut Router) -> usize {
    let (mut tracker, mut frame) = (Tracker::new(site, 0), 0);
    for (&(from, [x0, y0]), &(to, [x1, y1])) in walk.iter().zip(walk.iter().skip(1)) {
        let (start_secs, secs) = (from.secs_since(walk[0].0), to.secs_since(from));
        while let share @ ..1.0 = (frame as f64 / site.fps - start_secs) / secs {
            let (x_m, y_m) = (x0 + share * (x1 - x0), y0 + share * (y1 - y0));
            tracker.push(frame, &[Detection { x_m, y_m, height_m: f64::NAN, score: 1.0 }]);
            tracker.people().iter().for_each(|person| _ = router.predict(frame, person));
            frame += 1;
        }
    }
    // An empty floor ends the track as if its walker had left.
    (frame..=frame + tracker.max_gap_frames() + 1).for_each(|frame| tracker.push(frame, &[]));
    tracker.cut();
    tracker.take_finished().iter().filter_map(|track| router.conclude(track).route).count()
}
