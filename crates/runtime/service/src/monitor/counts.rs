//! The counts of the newest frame, in the shapes of the API. `docs/api.md` explains each key.

use std::collections::BTreeMap;

use pedway_core::{Site, Timestamp};
use pedway_pipeline::downstream::{LiveFrame, LivePerson, Occupancy, route_columns};
use serde::Serialize;

/// The answer of `/api/occupancy`: a row of `occupancy.csv`, with null for the final counts.
#[derive(Clone, Serialize)]
pub(super) struct OccupancyRow {
    #[serde(flatten)]
    pub(super) fixed: Occupancy,
    #[serde(flatten)]
    by_route: BTreeMap<String, Option<usize>>,
}

impl OccupancyRow {
    pub(super) fn new(site: &Site, live: &LiveFrame) -> Self {
        let columns = route_columns(site).into_iter().zip(&live.route_counts);
        let by_route = columns.flat_map(|(names, &n)| names.into_iter().zip([None, Some(n)]));
        Self { fixed: live.occupancy, by_route: by_route.collect() }
    }
}

/// One entry of `/api/history`.
#[derive(Clone, Serialize)]
pub(super) struct Sample {
    #[serde(flatten)]
    pub(super) occupancy: OccupancyRow,
    pub(super) throughput_lost: f64,
}

impl Sample {
    pub(super) fn new(site: &Site, live: &LiveFrame) -> Self {
        let Occupancy { n_a_live, n_b_live, .. } = live.occupancy;
        let lost = pedway_model::throughput_lost(&site.model, n_a_live, n_b_live);
        let throughput_lost = if site.has_model() { rounded(lost) } else { 0.0 };
        Self { occupancy: OccupancyRow::new(site, live), throughput_lost }
    }
}

/// The answer of `/api/counts`: every route and zone by name.
#[derive(Clone, Serialize)]
pub(super) struct Counts {
    time: Timestamp,
    frame: u64,
    pub(super) routes: BTreeMap<String, usize>,
    pub(super) zones: BTreeMap<String, ZoneCounts>,
}

#[derive(Clone, Serialize)]
pub(super) struct ZoneCounts {
    pub(super) n: usize,
    pub(super) density: f64,
    pub(super) voronoi_density: f64,
    speed: Option<f64>,
}

impl Counts {
    pub(super) fn new(site: &Site, live: &LiveFrame) -> Self {
        let routes = site.routes.iter().zip(&live.route_counts);
        let zones = site.zones.iter().zip(&live.zones).map(|(zone, state)| {
            let [density, voronoi_density] =
                [state.density_per_m2, state.voronoi_density_per_m2].map(rounded);
            let speed = state.speed_mps.map(rounded);
            (zone.name.clone(), ZoneCounts { n: state.n, density, voronoi_density, speed })
        });
        Self {
            time: live.occupancy.time,
            frame: live.occupancy.frame,
            routes: routes.map(|(route, &n)| (route.name.clone(), n)).collect(),
            zones: zones.collect(),
        }
    }
}

/// One event of `/api/stream`.
#[derive(Serialize)]
pub(super) struct StreamEvent<'a> {
    occupancy: OccupancyRow,
    throughput_lost: f64,
    counts: Counts,
    people: Vec<Person<'a>>,
}

impl<'a> StreamEvent<'a> {
    pub(super) fn new(site: &'a Site, live: &LiveFrame) -> Self {
        let Sample { occupancy, throughput_lost } = Sample::new(site, live);
        let people = live.people.iter().map(|person| Person::new(site, person)).collect();
        Self { occupancy, throughput_lost, counts: Counts::new(site, live), people }
    }
}

#[derive(Serialize)]
struct Person<'a> {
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
    fn new(site: &'a Site, person: &LivePerson) -> Self {
        let LivePerson { id, x_m, y_m, vx_mps, vy_mps, height_m, route, probability, .. } = *person;
        let [x, y, vx, vy, height, probability] =
            [x_m, y_m, vx_mps, vy_mps, height_m, probability].map(rounded);
        let route = route.map(|route| site.routes[route].name.as_str());
        Self { id, x, y, vx, vy, height, route, probability }
    }
}

/// Three decimals, which halve the stream.
fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
