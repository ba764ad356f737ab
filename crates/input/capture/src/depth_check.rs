//! Whether a camera's pixels can be a floor, seen from its pose through its lens.

use pedway_core::depth_unit::likely_unit_mm;
use pedway_core::statistics::quantile;
use pedway_core::{Camera, DepthImage, Intrinsics, Lens, Site};

use crate::byte_order::looks_swapped;
use crate::{Decoder, EncodedFrame, EncodedSet};

/// Columns and rows of the pixels that are compared with the floor.
const PROBES: [usize; 2] = [20, 15];

/// A camera that has readings in less of its image than this sees nothing.
const MIN_SHARE_WITH_READINGS: f64 = 0.02;

/// The deep readings are the floor's, unless a crowd hides it. Each is held against the floor of the
/// site, and beyond these ratios no crowd or rough pose explains the difference.
const DEEP_QUANTILE: f64 = 0.9;
const FLOOR_RATIO: std::ops::RangeInclusive<f64> = 0.55..=1.6;

/// Depth cameras see from 45° to 120° across.
const FIELD_OF_VIEW_DEG: std::ops::RangeInclusive<f64> = 35.0..=140.0;

/// A camera's first frames may be poor, so a fault must show this often.
const LOOKS_TO_REPORT: u32 = 3;

/// Holds a few frames of each camera against the site.
#[derive(Default)]
pub struct DepthChecks(Vec<DepthCheck>);

impl DepthChecks {
    /// Gives a sentence for each fault that `set` makes certain. `None` is the end of the input, and
    /// gives those that are still suspected. Without `is_placed` the poses mean nothing.
    pub fn look(&mut self, set: Option<&EncodedSet>, site: &Site, is_placed: bool) -> Vec<String> {
        self.0.resize_with(site.cameras.len(), DepthCheck::default);
        let checks = self.0.iter_mut().zip(&site.cameras).enumerate();
        let faults = checks.filter_map(|(index, (check, camera))| {
            let fault = match set {
                Some(set) => check.look(set.frames.get(index)?.as_ref()?, camera, is_placed),
                None => check.fault.take(),
            };
            Some(format!("camera {:?} {}", camera.id, fault?))
        });
        faults.collect()
    }
}

/// Looks at ever fewer of one camera's frames, until one is sound or its fault is certain.
#[derive(Default)]
struct DepthCheck {
    frames: u64,
    faulty_looks: u32,
    fault: Option<String>,
    is_done: bool,
}

impl DepthCheck {
    /// Gives the fault once it is certain, as the rest of a sentence about the camera.
    fn look(&mut self, frame: &EncodedFrame, camera: &Camera, is_placed: bool) -> Option<String> {
        self.frames += 1;
        if self.is_done || !self.frames.is_power_of_two() {
            return None;
        }
        let mut image = DepthImage::default();
        Decoder::new().decode(frame, &mut image).ok()?;
        let readings = image.pixels().iter().filter(|&&pixel| pixel != 0).count();
        if (readings as f64) < MIN_SHARE_WITH_READINGS * image.pixels().len() as f64 {
            let blank = "has no readings, so nobody can be seen; check that it was not covered or \
                         beyond its range, and that these are its depth images";
            self.fault.get_or_insert_with(|| blank.to_owned());
            return None;
        }
        self.fault = fault_of(&image, camera, is_placed);
        self.faulty_looks += 1;
        self.is_done = self.fault.is_none() || self.faulty_looks == LOOKS_TO_REPORT;
        self.fault.take_if(|_| self.is_done)
    }
}

fn fault_of(image: &DepthImage, camera: &Camera, is_placed: bool) -> Option<String> {
    if looks_swapped(image) == Some(true) {
        let fault = "has the two bytes of each pixel swapped; mend its source, or `pedway convert` \
                     it to a folder of images, which is put right as it is read";
        return Some(fault.to_owned());
    }
    let lens = camera.lens().ok().filter(|_| is_placed)?;
    let ratio = floor_ratio(image, camera, &lens).filter(|ratio| !FLOOR_RATIO.contains(ratio));
    let Some(ratio) = ratio else { return lens_fault(lens.intrinsics()) };
    let (stated_m, unit_mm) = (camera.position[2], camera.depth_unit_mm);
    let measured_m = ratio * stated_m;
    let remedy = match likely_unit_mm(unit_mm, measured_m, stated_m) {
        _ if image.pixels().iter().all(|&pixel| pixel < 256) => {
            "its values have only 8 bits, so record the depth itself, in millimetres".to_owned()
        }
        Some(likely_mm) => format!("set `depth_unit_mm = {likely_mm:?}`, or correct its height"),
        None => {
            "correct its `position` or its `depth_unit_mm`, and check that these are its depth \
                 images, and not infrared or stretched for viewing"
                .to_owned()
        }
    };
    Some(format!(
        "sees the floor {measured_m:.2} m below it where the site says {stated_m:.2} m, so people \
         will be missed; {remedy}"
    ))
}

/// The depth of the floor as it is seen, over what the pose leads to expect.
fn floor_ratio(image: &DepthImage, camera: &Camera, lens: &Lens) -> Option<f64> {
    let (pose, [columns, rows]) = (camera.pose(), PROBES);
    let middle = |index: usize, count: usize, side: usize| (2 * index + 1) * side / (2 * count);
    let ratios = (0..columns * rows).filter_map(|probe| {
        let column = middle(probe % columns, columns, image.width());
        let row = middle(probe / columns, rows, image.height());
        let depth_m =
            f64::from(image.pixels()[row * image.width() + column]) * camera.depth_unit_mm / 1000.0;
        let descent = -(pose.world_from_camera * lens.ray(column as f64, row as f64)).z;
        (depth_m > 0.0 && descent > 0.0).then(|| depth_m * descent / pose.position_m.z)
    });
    quantile(ratios.collect(), DEEP_QUANTILE)
}

/// A level floor looks the same through any lens, so a lens is judged by its own numbers.
fn lens_fault(k: &Intrinsics) -> Option<String> {
    let (width, height) = (k.width as f64, k.height as f64);
    let across_deg = 2.0 * (width.max(height) / 2.0 / k.fx).atan().to_degrees();
    let is_central = |centre: f64, side: f64| (0.3..=0.7).contains(&(centre / side));
    let oddity = if !is_central(k.cx, width) && !is_central(k.cy, height) {
        format!("has its centre at {:.0}, {:.0}", k.cx, k.cy)
    } else if !FIELD_OF_VIEW_DEG.contains(&across_deg) {
        format!("sees {across_deg:.0}° across")
    } else {
        return None;
    };
    Some(format!(
        "has a lens that {oddity} of images of {width}x{height}, as if it were for another size; \
         unless they are cropped, scale `fx`, `fy`, `cx` and `cy` with the size"
    ))
}
