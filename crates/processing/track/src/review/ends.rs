//! Whether the area's edge, or that of the cameras' view, explains where a draft begins and ends.

use pedway_core::Site;

use super::draft::Draft;
use super::motion::Motion;
use crate::parameters::Parameters;
use crate::sample::Sample;

/// A head this near the end of every camera's view may come and go there.
const VIEW_EDGE_M: f64 = 0.15;

/// Someone who passes through is out of sight this long before and after their sightings.
const OUT_OF_SIGHT_SECS: f64 = 0.15;
const WALKING_MPS: std::ops::Range<f64> = 0.4..6.0;

pub(super) fn is_at_end_of_view(end: &Sample, site: &Site) -> bool {
    let [x_m, y_m] = end.position_m;
    [[VIEW_EDGE_M, 0.0], [-VIEW_EDGE_M, 0.0], [0.0, VIEW_EDGE_M], [0.0, -VIEW_EDGE_M]]
        .into_iter()
        .any(|[dx_m, dy_m]| is_out_of_view([x_m + dx_m, y_m + dy_m], end.height_m, site))
}

/// Whether a draft walks in on one side of what can be seen, and out on another.
pub(super) fn passes_through(draft: &Draft, site: &Site, params: &Parameters) -> bool {
    let Some(motion) = Motion::fit(draft.seen(0, u64::MAX), params) else { return false };
    let [vx_mps, vy_mps] = motion.velocity_mps;
    let speed_mps = motion.speed_mps();
    let secs = OUT_OF_SIGHT_SECS.max(params.period_secs) + VIEW_EDGE_M / speed_mps;
    let is_gone_after = |end: &Sample, secs: f64| {
        let beyond_m = [end.position_m[0] + vx_mps * secs, end.position_m[1] + vy_mps * secs];
        params.inside_m(beyond_m) < 0.0 || is_out_of_view(beyond_m, motion.height_m, site)
    };
    WALKING_MPS.contains(&speed_mps)
        && is_gone_after(draft.first(), -secs)
        && is_gone_after(draft.last(), secs)
}

/// Without lenses or a height nothing is known to be out of view.
fn is_out_of_view([x_m, y_m]: [f64; 2], height_m: f64, site: &Site) -> bool {
    let mut views =
        site.cameras.iter().filter_map(|it| Some((it.lens().ok()?, it.pose()))).peekable();
    height_m.is_finite()
        && views.peek().is_some()
        && views.all(|(lens, pose)| !lens.shows(pose.camera_point([x_m, y_m, height_m].into())))
}
