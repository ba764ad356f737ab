//! The shapes of the API's JSON. `docs/api.md` explains each key.

use pedway_core::site::{Flow, Route};
use pedway_core::{Area, Site};
use pedway_pipeline::downstream::{LivePerson, Occupancy};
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
pub(super) struct SiteView<'a> {
    name: &'a str,
    fps: f64,
    area: Area,
    flow: Option<Flow>,
    routes: &'a [Route],
    cameras: Vec<&'a str>,
}

impl<'a> From<&'a Site> for SiteView<'a> {
    fn from(site: &'a Site) -> Self {
        let Site { name, fps, area, flow, routes, cameras, .. } = site;
        let cameras = cameras.iter().map(|camera| camera.id.as_str()).collect();
        Self { name, fps: *fps, area: *area, flow: *flow, routes, cameras }
    }
}

/// One entry of `/api/history`.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Sample {
    #[serde(flatten)]
    pub(super) occupancy: Occupancy,
    pub(super) throughput_lost: f64,
}

impl Sample {
    pub(super) fn new(site: &Site, occupancy: Occupancy) -> Self {
        let lost =
            pedway_model::throughput_lost(&site.model, occupancy.n_a_live, occupancy.n_b_live);
        Self { occupancy, throughput_lost: if site.routes.len() < 2 { 0.0 } else { rounded(lost) } }
    }
}

/// One event of `/api/stream`.
#[derive(Serialize)]
pub(super) struct StreamEvent<'a> {
    pub(super) occupancy: Occupancy,
    pub(super) throughput_lost: f64,
    pub(super) people: Vec<Person<'a>>,
}

#[derive(Serialize)]
pub(super) struct Person<'a> {
    id: u64,
    x: f64,
    y: f64,
    vx: f64,
    vy: f64,
    height: f64,
    route: Option<&'a str>,
    probability: f64,
}

impl<'a> Person<'a> {
    pub(super) fn new(site: &'a Site, person: &LivePerson) -> Self {
        let LivePerson { id, x_m, y_m, vx_mps, vy_mps, height_m, route, probability, .. } = *person;
        let [x, y, vx, vy, height, probability] =
            [x_m, y_m, vx_mps, vy_mps, height_m, probability].map(rounded);
        let route = route.map(|route| site.routes[route].name.as_str());
        Self { id, x, y, vx, vy, height, route, probability }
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

/// Three decimals, which halve the stream.
fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
