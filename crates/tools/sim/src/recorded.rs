//! Measured trajectories, moved into a site and resampled at its frame rate.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::{Area, Site};

use crate::layout::Walkway;
use crate::rng::{Purpose, SeededRng};
use crate::{KindMix, Motion, Walker};

/// People farther than this outside the area are seen by no camera.
const VIEW_MARGIN_M: f64 = 2.0;

/// Someone who has no row for longer than this, and for twice their usual step, has left.
const MAX_GAP_SECS: f64 = 2.0;

/// One row of a trajectory file.
#[derive(Clone, Copy, Debug)]
pub struct TrajectoryPoint {
    /// The person's id.
    pub id: u64,
    /// The time, from any origin.
    pub time_secs: f64,
    /// The position in the file's coordinates.
    pub position_m: [f64; 2],
}

/// How a file's coordinates and times map onto a site's.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Placement {
    /// The point of the file that goes to the middle of the area. By default a file that lies
    /// mostly in the area stays put, and any other is centred on its median position.
    pub centre_m: Option<[f64; 2]>,
    /// Turns the file about that point, anticlockwise.
    pub turn_deg: f64,
    /// Time to skip at the start of the file.
    pub skip_secs: f64,
}

/// People who walk as a trajectory file says.
#[derive(Clone)]
pub struct RecordedMotion {
    trajectories: Vec<Trajectory>,
    in_view: Area,
    start_secs: f64,
    end_secs: f64,
    fps: f64,
    frame: u64,
}

#[derive(Clone)]
struct Trajectory {
    walker: Walker,
    /// Times and positions, which are in time order and never empty.
    points: Vec<(f64, DVec2)>,
    max_gap_secs: f64,
}

impl RecordedMotion {
    /// `seed` decides who is of which kind. Kinds that need room, such as prams, are left out.
    pub fn new(
        site: &Site,
        rows: &[TrajectoryPoint],
        placement: Placement,
        mix: KindMix,
        seed: u64,
    ) -> Self {
        let middle = Walkway::of(site).world_point(DVec2::ZERO);
        let centre = placement.centre_m.map(DVec2::from).or_else(|| centre_if_outside(site, rows));
        let turn = DVec2::from_angle(placement.turn_deg.to_radians());
        let mut points_by_id: BTreeMap<u64, Vec<(f64, DVec2)>> = BTreeMap::new();
        for &TrajectoryPoint { id, time_secs, position_m } in rows {
            let point = middle + turn.rotate(DVec2::from(position_m) - centre.unwrap_or(middle));
            points_by_id.entry(id).or_default().push((time_secs, point));
        }
        let trajectory = |(id, mut points): (u64, Vec<(f64, DVec2)>)| {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup_by_key(|point| point.0);
            let mut rng = SeededRng::new(seed, Purpose::Crowd, id);
            let kind = mix.sample(&mut rng, |kind| f64::from(!kind.needs_room()));
            let walker = Walker { side: rng.sign(), ..Walker::new(id, [0.0; 2], [0.0; 2], kind) };
            let mut steps_secs: Vec<f64> =
                points.windows(2).map(|two| two[1].0 - two[0].0).collect();
            steps_secs.sort_by(f64::total_cmp);
            let usual_secs = steps_secs.get(steps_secs.len() / 2).copied().unwrap_or(0.0);
            Trajectory { walker, points, max_gap_secs: MAX_GAP_SECS.max(2.0 * usual_secs) }
        };
        let times = rows.iter().map(|row| row.time_secs);
        Self {
            trajectories: points_by_id.into_iter().map(trajectory).collect(),
            in_view: site.area.grown(VIEW_MARGIN_M),
            start_secs: times.clone().fold(f64::INFINITY, f64::min) + placement.skip_secs,
            end_secs: times.fold(f64::NEG_INFINITY, f64::max),
            fps: site.fps,
            frame: 0,
        }
    }

    /// Whether anybody ever comes near enough to the area to be seen.
    pub fn is_ever_in_view(&self) -> bool {
        let mut points = self.trajectories.iter().flat_map(|trajectory| &trajectory.points);
        points.any(|(_, point)| self.in_view.contains(point.x, point.y))
    }

    /// How many frames the motion lasts.
    pub fn frames(&self) -> u64 {
        ((self.end_secs - self.start_secs) * self.fps + 1.0 + 1e-6) as u64
    }
}

fn centre_if_outside(site: &Site, rows: &[TrajectoryPoint]) -> Option<DVec2> {
    let inside = rows.iter().filter(|row| site.area.contains(row.position_m[0], row.position_m[1]));
    let median = |axis: usize| {
        let mut values: Vec<f64> = rows.iter().map(|row| row.position_m[axis]).collect();
        *values.select_nth_unstable_by(rows.len() / 2, f64::total_cmp).1
    };
    (2 * inside.count() < rows.len()).then(|| DVec2::new(median(0), median(1)))
}

impl Trajectory {
    fn covers(&self, secs: f64) -> bool {
        let next = self.points.partition_point(|point| point.0 < secs - 1e-6);
        let Some(&(next_secs, _)) = self.points.get(next) else { return false };
        next_secs <= secs + 1e-6
            || (next > 0 && next_secs - self.points[next - 1].0 <= self.max_gap_secs)
    }

    fn position_at(&self, secs: f64) -> DVec2 {
        let next = self.points.partition_point(|point| point.0 <= secs);
        let (then_secs, then) = self.points[next.saturating_sub(1)];
        match self.points.get(next).filter(|_| next > 0) {
            Some(&(next_secs, next)) => {
                then.lerp(next, (secs - then_secs) / (next_secs - then_secs))
            }
            None => then,
        }
    }

    fn walker_at(&self, secs: f64) -> Walker {
        const HALF_WINDOW_SECS: f64 = 0.1;
        let travel =
            self.position_at(secs + HALF_WINDOW_SECS) - self.position_at(secs - HALF_WINDOW_SECS);
        let velocity_mps = (travel / (2.0 * HALF_WINDOW_SECS)).into();
        Walker { position_m: self.position_at(secs).into(), velocity_mps, ..self.walker }
    }
}

impl Motion for RecordedMotion {
    fn step(&mut self) -> Option<Vec<Walker>> {
        if self.frame >= self.frames() {
            return None;
        }
        let secs = self.start_secs + self.frame as f64 / self.fps;
        self.frame += 1;
        let present = self
            .trajectories
            .iter()
            .filter(|trajectory| trajectory.covers(secs))
            .map(|trajectory| trajectory.walker_at(secs));
        Some(
            present
                .filter(|walker| self.in_view.contains(walker.position_m[0], walker.position_m[1]))
                .collect(),
        )
    }
}
