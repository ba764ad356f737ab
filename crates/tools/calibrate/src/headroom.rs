//! Whether a site's views and area are large enough to track anyone in.

use pedway_core::Site;
use pedway_watch::view::View;

use crate::starter::length_axis;

/// The top of a tall person's head, where the views are at their narrowest.
pub(crate) const HEAD_HEIGHT_M: f64 = 1.9;
/// A head is found by its outline against the shoulders, which are about this wide.
const SHOULDERS_M: f64 = 0.5;
const BRISK_MPS: f64 = 1.5;
/// The tracker confirms nobody on fewer sightings, whatever the frame rate.
const MIN_CONFIRM_FRAMES: f64 = 3.0;
/// Some sightings are lost, most of them at the edges.
const FRAMES_PER_SIGHTING: f64 = 1.5;

/// Why people would be missed for want of room, and the remedies.
pub(crate) fn lack_of_room(site: &Site, views: &[View]) -> Option<String> {
    let narrow_side_m = |[x_m, y_m]: [f64; 2]| x_m.min(y_m);
    let sizes = views.iter().map(|view| (view, view.bounds(HEAD_HEIGHT_M).size_m()));
    let (view, view_m) = sizes.min_by(|a, b| narrow_side_m(a.1).total_cmp(&narrow_side_m(b.1)))?;
    let area_m = site.area.size_m();
    let frames = (area_m[length_axis(site)] / BRISK_MPS * site.fps).floor();
    let confirm_frames = (site.track.confirm_secs * site.fps).round().max(MIN_CONFIRM_FRAMES);
    let needed_frames = (confirm_frames * FRAMES_PER_SIGHTING).ceil();

    let mut faults = Vec::new();
    let mut remedies = vec!["hang the cameras higher", "choose a wider lens"];
    if narrow_side_m(view_m) < SHOULDERS_M {
        faults.push("a head and shoulders do not fit in that".to_owned());
    } else if narrow_side_m(area_m) < SHOULDERS_M || frames < needed_frames {
        remedies.push("cover more floor with more of them");
    }
    if narrow_side_m(area_m) < SHOULDERS_M {
        faults.push(format!("the area is only {:.2} x {:.2} m", area_m[0], area_m[1]));
    }
    if frames < needed_frames {
        faults.push(format!(
            "a brisk walker is in the area for {frames} of the {needed_frames} frames that it takes \
             to be sure of a track"
        ));
        remedies.extend((site.fps < 30.0).then_some("raise the frame rate"));
    }
    (!faults.is_empty()).then(|| {
        format!(
            "people will be missed: from a height of {} m a camera sees {:.2} x {:.2} m at head \
             height; {}. To mend it, {}",
            view.pose.position_m.z,
            view_m[0],
            view_m[1],
            faults.join("; "),
            remedies.join(", or ")
        )
    })
}
