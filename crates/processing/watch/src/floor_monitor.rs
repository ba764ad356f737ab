//! Follows the floor in one camera's view.

use glam::DVec3;
use pedway_core::DepthImage;
use pedway_core::depth_unit::likely_unit_mm;

use crate::finding::Fault;
use crate::floor::{FloorPlane, Reading};
use crate::view::View;

/// Columns and rows of the pixels that are read.
const PROBES: [usize; 2] = [20, 15];
/// This many RANSAC trials find a half-hidden floor in most looks, which is all that is needed.
const TRIALS: usize = 16;

/// A look at a floor with less of it in view, more under it, or a narrower spread says nothing.
const MIN_SHARE: f64 = 0.25;
const MAX_SHARE_BEYOND: f64 = 0.04;
const MIN_SPREAD: f64 = 0.5;

/// Looks in a row that must show one floor for it to be the first, and to be a new one.
const LOOKS_TO_START: u32 = 2;
const LOOKS_TO_MOVE: u32 = 6;

/// How far two floor planes may differ and still count as one.
struct Tolerance {
    angle_deg: f64,
    height_share: f64,
}
const BETWEEN_LOOKS: Tolerance = Tolerance { angle_deg: 1.0, height_share: 0.015 };
/// A structured-light camera's depth drifts by about 1% as it warms.
const SINCE_START: Tolerance = Tolerance { angle_deg: 1.5, height_share: 0.02 };
const FROM_SITE: Tolerance = Tolerance { angle_deg: 2.0, height_share: 0.03 };

impl Tolerance {
    fn admits(&self, a: FloorPlane, b: FloorPlane) -> bool {
        a.angle_to_deg(b) < self.angle_deg
            && (a.height_m() / b.height_m() - 1.0).abs() < self.height_share
    }
}

pub(crate) struct FloorMonitor {
    /// The index of each probed pixel, and its ray.
    probes: Vec<(usize, DVec3)>,
    readings: Vec<Reading>,
    unit_m: f64,
    of_site: FloorPlane,
    at_start: Option<FloorPlane>,
    /// The mean of the latest looks that agree, and their number.
    recent: FloorPlane,
    streak: u32,
    looks: u64,
}

impl FloorMonitor {
    pub(crate) fn new(view: &View) -> Self {
        let (k, [columns, rows]) = (view.lens.intrinsics(), PROBES);
        let middle = |index: usize, count: usize, side: usize| (2 * index + 1) * side / (2 * count);
        let probe = |at: usize| {
            let column = middle(at % columns, columns, k.width);
            let row = middle(at / columns, rows, k.height);
            let (x, y) = (column as f64, row as f64);
            view.lens.sees(x, y).then(|| (row * k.width + column, view.lens.ray(x, y)))
        };
        let of_site = FloorPlane::under(&view.pose);
        Self {
            probes: (0..columns * rows).filter_map(probe).collect(),
            readings: Vec::new(),
            unit_m: view.unit_m,
            of_site,
            at_start: None,
            recent: of_site,
            streak: 0,
            looks: 0,
        }
    }

    /// Fits the floor in one more image. A fault from the start is returned once, and a bump for as
    /// long as it lasts.
    pub(crate) fn look(&mut self, image: &DepthImage) -> Option<Fault> {
        let floor = self.floor_in(image)?;
        self.streak = if BETWEEN_LOOKS.admits(floor, self.recent) { self.streak + 1 } else { 1 };
        self.streak = self.streak.min(LOOKS_TO_MOVE);
        self.recent = self.recent.towards(floor, 1.0 / f64::from(self.streak));
        match self.at_start {
            None if self.streak == LOOKS_TO_START => {
                self.at_start = Some(self.recent);
                (!FROM_SITE.admits(self.recent, self.of_site)).then(|| self.fault_of_site())
            }
            _ => self.tipping().filter(|_| self.streak == LOOKS_TO_MOVE),
        }
    }

    /// How the floor has moved since the start, if two looks or more agree that it has.
    pub(crate) fn tipping(&self) -> Option<Fault> {
        let start = self.at_start.filter(|&start| !SINCE_START.admits(self.recent, start))?;
        (self.streak >= LOOKS_TO_START).then(|| Fault::Tipped {
            tilt_deg: thousandths(self.recent.angle_to_deg(start)),
            drop_m: thousandths(start.height_m() - self.recent.height_m()),
        })
    }

    fn floor_in(&mut self, image: &DepthImage) -> Option<FloorPlane> {
        let (pixels, unit_m) = (image.pixels(), self.unit_m);
        let read =
            |&(at, ray): &(usize, DVec3)| Reading { ray, depth_m: f64::from(pixels[at]) * unit_m };
        self.readings.clear();
        self.readings.extend(self.probes.iter().map(read).filter(|reading| reading.depth_m > 0.0));
        self.looks += 1;
        let fit = self.recent.ransac(&self.readings, TRIALS, self.looks)?;
        let is_clear = fit.share * self.readings.len() as f64
            >= MIN_SHARE * self.probes.len() as f64
            && fit.share_beyond <= MAX_SHARE_BEYOND
            && fit.spread >= MIN_SPREAD;
        is_clear.then_some(fit.floor)
    }

    fn fault_of_site(&self) -> Fault {
        let (height_m, site_height_m) = (self.recent.height_m(), self.of_site.height_m());
        match likely_unit_mm(self.unit_m * 1000.0, height_m, site_height_m) {
            Some(likely_unit_mm) => Fault::WrongDepthUnit { likely_unit_mm },
            None => Fault::FloorElsewhere {
                height_m: thousandths(height_m),
                site_height_m: thousandths(site_height_m),
                tilt_deg: thousandths(self.recent.angle_to_deg(self.of_site)),
            },
        }
    }
}

fn thousandths(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
