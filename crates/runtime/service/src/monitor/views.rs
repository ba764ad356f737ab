//! The site, the health and the height map in the shapes of the API. `docs/api.md` explains each key.

use pedway_core::site::{Flow, Line, Route, Zone};
use pedway_core::{Area, Site};
use pedway_server::HeightPicture;
use pedway_stitch::HeightMap;
use serde::Serialize;

use super::outages::CameraStatus;
use crate::intake::CameraLink;

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("views hold only numbers, text and lists")
}

/// Not the whole site: paths and serial numbers are of no use to a display.
#[derive(Serialize)]
pub(crate) struct SiteView<'a> {
    name: &'a str,
    fps: f64,
    area: Area,
    flow: Option<Flow>,
    one_way: bool,
    routes: &'a [Route],
    lines: &'a [Line],
    zones: &'a [Zone],
    timezone: Option<String>,
    model_fitted: Option<bool>,
    cameras: Vec<&'a str>,
    editable: bool,
}

impl<'a> SiteView<'a> {
    pub(crate) fn new(site: &'a Site, editable: bool) -> Self {
        Self {
            name: &site.name,
            fps: site.fps,
            area: site.area,
            flow: site.flow,
            one_way: pedway_route::is_one_way(site),
            routes: &site.routes,
            lines: &site.lines,
            zones: &site.zones,
            timezone: site.timezone.as_ref().map(|_| site.local_time().name().to_owned()),
            model_fitted: site.has_model().then(|| !site.is_model_unfitted()),
            cameras: site.cameras.iter().map(|camera| camera.id.as_str()).collect(),
            editable,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    Ok,
    Degraded,
    Down,
}

#[derive(Serialize)]
pub(super) struct Health {
    pub(super) status: Status,
    pub(super) uptime_secs: f64,
    pub(super) frame_sets: u64,
    pub(super) dropped_sets: u64,
    pub(super) overloaded: bool,
    pub(super) recording_paused: bool,
    pub(super) disk_free_bytes: Option<u64>,
    pub(super) cameras: Vec<CameraHealth>,
}

#[derive(Serialize)]
pub(crate) struct CameraHealth {
    pub(super) id: String,
    pub(super) status: CameraStatus,
    pub(super) fps: f64,
    pub(super) frames_missing: u64,
    #[serde(flatten)]
    pub(super) link: CameraLink,
}

pub(super) fn picture_of(frame: u64, map: &HeightMap) -> HeightPicture {
    let (rows, columns) = map.cells().dim();
    let [x0, y0] = map.world_m(-0.5, -0.5);
    let [x1, y1] = map.world_m(columns as f64 - 0.5, rows as f64 - 0.5);
    let heights_cm =
        map.cells().iter().map(|cell| (cell.height_mm() / 10).clamp(0, 255) as u8).collect();
    HeightPicture { frame, columns, heights_cm, extent_m: [x0, y0, x1, y1] }
}
