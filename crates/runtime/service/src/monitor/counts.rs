//! The counts of the newest frame, in the shapes of the API. `docs/api.md` explains each key.

use std::collections::BTreeMap;

use pedway_core::{Site, Timestamp};
use pedway_model::RouteExpectation;
use pedway_pipeline::downstream::{
    LiveFrame, LivePerson, Occupancy, expectation_columns, route_columns,
};
use serde::Serialize;
use serde_json::Value;

/// The answer of `/api/occupancy`: a row of `occupancy.csv`, with null for the final counts.
#[derive(Clone, Serialize)]
pub(super) struct OccupancyRow {
    #[serde(flatten)]
    pub(super) fixed: Occupancy,
    #[serde(flatten)]
    by_route: BTreeMap<String, Value>,
}

impl OccupancyRow {
    pub(super) fn new(site: &Site, live: &LiveFrame) -> Self {
        let columns = route_columns(site).into_iter().zip(&live.route_counts);
        let counts = columns.flat_map(|(names, &n)| names.into_iter().zip([Value::Null, n.into()]));
        let expected =
            expectation_columns(site).into_iter().zip(&live.expected).flat_map(|(names, it)| {
                let cells = it.map(|it| [rounded(it.mean).into(), it.low.into(), it.high.into()]);
                names.into_iter().zip(cells.unwrap_or_default())
            });
        Self { fixed: live.occupancy, by_route: counts.chain(expected).collect() }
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
        let throughput_lost = if live.occupancy.has_expectation() { rounded(lost) } else { 0.0 };
        Self { occupancy: OccupancyRow::new(site, live), throughput_lost }
    }
}

/// The answer of `/api/counts`: every route and zone by name.
#[derive(Clone, Serialize)]
pub(super) struct Counts {
    time: Timestamp,
    frame: u64,
    pub(super) routes: BTreeMap<String, usize>,
    pub(super) expected: BTreeMap<String, Expected>,
    pub(super) zones: BTreeMap<String, ZoneCounts>,
}

#[derive(Clone, Serialize)]
pub(super) struct Expected {
    pub(super) mean: f64,
    pub(super) low: usize,
    pub(super) high: usize,
    p_empty: f64,
    extrapolated: bool,
    approximate: bool,
}

impl From<RouteExpectation> for Expected {
    fn from(it: RouteExpectation) -> Self {
        Self {
            mean: rounded(it.mean),
            low: it.low,
            high: it.high,
            p_empty: rounded(it.p_empty),
            extrapolated: it.is_extrapolated,
            approximate: it.is_approximate,
        }
    }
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
        let expected = site.routes.iter().zip(&live.expected);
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
            expected: expected
                .filter_map(|(route, &it)| Some((route.name.clone(), it?.into())))
                .collect(),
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
