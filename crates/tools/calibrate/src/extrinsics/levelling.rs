//! The first pass: each camera's height and tilt, from the floor between people's feet.

use pedway_core::depth_unit::likely_unit_mm;
use pedway_core::{Camera, DepthImage, Pose, Site};
use pedway_watch::floor::{FloorPlane, Reading};
use pedway_watch::view::View;

use super::error::CalibrateError;
use super::reader::Source;
use super::remark::Remark;
use super::sample_grid::SampleGrid;

/// This many frames are read, over at most this much of the start of the recording.
const LOOKS: u64 = 24;
const SPAN_SECS: f64 = 120.0;
const SPAN_IF_UNKNOWN_SECS: f64 = 8.0;
const READINGS_PER_LOOK: usize = 1000;
const TRIALS: usize = 1000;

/// The floor must fill this much of what lies behind the people.
const MIN_FLOOR_SHARE: f64 = 0.15;
/// Within these heights a site file admits a camera.
const HEIGHTS_M: std::ops::RangeInclusive<f64> = 1.0..=30.0;
/// A tape measure is not further out than this share of the height.
const HEIGHT_SLACK: f64 = 0.08;
/// If the tops of moving things lie in this range, the depth unit is about right.
const STATURES_M: std::ops::RangeInclusive<f64> = 1.15..=2.3;

/// Whatever is this much nearer than the scenery is a passer-by.
const CLEARANCE_M: f64 = 0.15;
/// Legs swing too fast to be matched between shutters that are out of step.
const LOWEST_BODY_M: f64 = 0.6;

/// A camera that knows its floor. Its level frame has z up from the floor below it, and is turned
/// as the camera would be with no yaw.
pub(super) struct LevelledCamera {
    pub(super) grid: SampleGrid,
    /// The camera in its level frame.
    pub(super) view: View,
    pub(super) tilt_deg: [f64; 2],
    pub(super) unit_mm: f64,
    /// For each sample, the depth in metres from which it sees no passer-by.
    pub(super) limits_m: Vec<f32>,
}

/// What one camera has shown so far. Depths are in its own unit, which may be stated wrongly.
struct DepthSamples {
    grid: SampleGrid,
    farthest: Vec<f64>,
    /// Samples and their depths, scattered over the looks.
    readings_taken: Vec<(usize, f64)>,
    looks: usize,
}

/// The levelled camera unless it shows no floor, and what is odd about it.
type LevellingResult = (Option<LevelledCamera>, Option<Remark>);

pub(super) fn level(
    site: &Site,
    source: &mut Source,
) -> Result<Vec<LevellingResult>, CalibrateError> {
    let mut all: Vec<_> = site.cameras.iter().map(DepthSamples::new).collect::<Result<_, _>>()?;
    let mut pass = source.pass("finding the floor")?;
    let sets_in = |secs: f64| (secs * site.fps) as u64;
    let span = pass.len_hint().unwrap_or(sets_in(SPAN_IF_UNKNOWN_SECS)).min(sets_in(SPAN_SECS));
    let step = span.div_ceil(LOOKS).max(1);
    let mut due = vec![0; all.len()];
    for ordinal in 0.. {
        // A camera that starts late is waited for, however late.
        let is_done =
            ordinal >= span && all.iter().all(|samples| samples.looks >= LOOKS as usize / 2);
        if is_done || pass.seek(ordinal)?.is_none() {
            break;
        }
        for (camera, samples) in all.iter_mut().enumerate() {
            if ordinal >= due[camera]
                && samples.looks < LOOKS as usize
                && let Some(image) = pass.image(camera)?
            {
                samples.look(image);
                due[camera] = ordinal + step;
            }
        }
    }
    Ok(all.into_iter().zip(&site.cameras).map(|(samples, camera)| samples.finish(camera)).collect())
}

impl DepthSamples {
    fn new(camera: &Camera) -> Result<Self, CalibrateError> {
        let grid = SampleGrid::of(camera)?;
        Ok(Self {
            farthest: vec![0.0; grid.rays.len()],
            grid,
            readings_taken: Vec::new(),
            looks: 0,
        })
    }

    /// Returns the stride between samples. It is odd, so that those taken do not line up in
    /// columns.
    fn thinning(&self) -> usize {
        (self.farthest.len() / READINGS_PER_LOOK) | 1
    }

    fn look(&mut self, image: &DepthImage) {
        let thinning = self.thinning();
        for (at, farthest) in self.farthest.iter_mut().enumerate() {
            let Some(depth) = self.grid.depth(image, at) else { continue };
            *farthest = farthest.max(depth);
            if (at + self.looks).is_multiple_of(thinning) {
                self.readings_taken.push((at, depth));
            }
        }
        self.looks += 1;
    }

    fn finish(self, camera: &Camera) -> LevellingResult {
        let (stated_mm, site_height_m) = (camera.depth_unit_mm, camera.position[2]);
        if self.readings_taken.is_empty() {
            return (None, Some(Remark::NoReadings));
        }
        let Some(floor) = self.floor(camera) else { return (None, Some(Remark::NoFloor)) };
        let (height_m, stature_m) = (floor.height_m(), self.stature_m(floor, stated_mm));
        let other_mm = likely_unit_mm(stated_mm, height_m, site_height_m)
            .filter(|_| !stature_m.is_some_and(|stature_m| STATURES_M.contains(&stature_m)));
        let remark = match other_mm {
            Some(unit_mm) => Some(Remark::DepthUnit { stated_mm, unit_mm }),
            None => ((height_m / site_height_m - 1.0).abs() > HEIGHT_SLACK).then(|| {
                let fitting_unit_mm = stated_mm * site_height_m / height_m;
                Remark::Height { height_m, site_height_m, fitting_unit_mm }
            }),
        };
        let unit_mm = other_mm.unwrap_or(stated_mm);
        let height_m = height_m * unit_mm / stated_mm;
        (
            HEIGHTS_M.contains(&height_m).then(|| self.into_levelled(floor, height_m, unit_mm)),
            remark,
        )
    }

    fn reading(&self, (at, depth): (usize, f64), unit_mm: f64) -> Option<Reading> {
        let ray = self.grid.rays[at].filter(|_| depth > 0.0)?;
        Some(Reading { ray, depth_m: depth * unit_mm / 1000.0 })
    }

    /// The farthest depths are free of people but lie too deep by their noise. So they only find
    /// the floor, and plain readings fix it.
    fn floor(&self, camera: &Camera) -> Option<FloorPlane> {
        let read = |sample| self.reading(sample, camera.depth_unit_mm);
        let farthest = self.farthest.iter().copied().enumerate().step_by(self.thinning());
        let farthest: Vec<_> = farthest.filter_map(read).collect();
        let found = FloorPlane::under(&camera.pose()).ransac(&farthest, TRIALS, 0)?;
        let plain: Vec<_> = self.readings_taken.iter().copied().filter_map(read).collect();
        (found.share >= MIN_FLOOR_SHARE).then_some(found.floor.ransac(&plain, 0, 0)?.floor)
    }

    /// How high the taller of the things that moved reach, if enough did.
    fn stature_m(&self, floor: FloorPlane, unit_mm: f64) -> Option<f64> {
        let moved =
            self.readings_taken.iter().filter(|&&(at, depth)| depth < 0.85 * self.farthest[at]);
        let readings = moved.filter_map(|&sample| self.reading(sample, unit_mm));
        let mut heights_m: Vec<_> =
            readings.map(|reading| -floor.excess(&reading) * floor.height_m()).collect();
        heights_m.sort_by(f64::total_cmp);
        (heights_m.len() >= 50).then(|| heights_m[heights_m.len() * 19 / 20])
    }

    fn into_levelled(self, floor: FloorPlane, height_m: f64, unit_mm: f64) -> LevelledCamera {
        let Self { grid, farthest, .. } = self;
        let down = floor.down();
        let tilt_deg = [down.y.atan2(down.z), down.x.asin()].map(f64::to_degrees);
        let pose = Pose::new([0.0, 0.0, height_m], [tilt_deg[0], tilt_deg[1], 0.0]);
        let unit_m = unit_mm / 1000.0;
        let limit_m = |at: usize| {
            let Some(ray) = grid.rays[at] else { return 0.0 };
            // Scenery also hides the samples beside it, which flicker between it and the floor.
            let beside =
                [at, at.wrapping_sub(1), at + 1, at.wrapping_sub(grid.columns), at + grid.columns];
            let scenery =
                beside.iter().filter_map(|&at| farthest.get(at)).filter(|&&depth| depth > 0.0);
            let waist_m = (height_m - LOWEST_BODY_M) / ray.dot(down).max(1e-9);
            scenery.map(|depth| depth * unit_m - CLEARANCE_M).fold(waist_m, f64::min) as f32
        };
        let limits_m = (0..farthest.len()).map(limit_m).collect();
        LevelledCamera {
            view: View { lens: grid.lens, pose, unit_m },
            grid,
            tilt_deg,
            unit_mm,
            limits_m,
        }
    }
}
