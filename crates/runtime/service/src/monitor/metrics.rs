//! `/metrics`, in Prometheus's text format.

use std::fmt::Write;

use pedway_pipeline::downstream::Totals;

use super::counts::{Expected, ZoneCounts};
use super::outages::CameraStatus;
use super::state::{CAMERA_MISPLACED, CAMERA_MOVED, State};
use super::views::{CameraHealth, Health, Status};

const GAUGE: &str = "gauge";
const COUNTER: &str = "counter";

type OfCamera = fn(&CameraHealth) -> Option<f64>;

#[rustfmt::skip]
const CAMERA_METRICS: [(&str, &str, &str, OfCamera); 8] = [
    ("camera_up", GAUGE, "Whether the camera delivers", |it| Some((it.status != CameraStatus::Down).into())),
    ("camera_fps", GAUGE, "Its measured frame rate", |it| Some(it.fps)),
    ("camera_frames_missing_total", COUNTER, "Sets that lacked its frame", |it| Some(it.frames_missing as f64)),
    ("camera_received_bytes_total", COUNTER, "Depth received from its agent", |it| Some(it.link.bytes_received as f64)),
    ("camera_reopenings_total", COUNTER, "Times that it was opened again", |it| Some(it.link.reopenings as f64)),
    ("camera_clock_offset_seconds", GAUGE, "Its clock less the host's", |it| it.link.clock_offset_secs),
    ("camera_clock_drift_ppm", GAUGE, "How fast its clock gains", |it| it.link.clock_drift_ppm),
    ("camera_skew_seconds", GAUGE, "Its exposure less its set's time", |it| it.link.skew_secs),
];

struct Text(String);

impl Text {
    /// A metric with a sample for each suffix, which holds its labels.
    fn family(
        &mut self,
        name: &str,
        kind: &str,
        help: &str,
        samples: impl IntoIterator<Item = (String, f64)>,
    ) {
        _ = writeln!(self.0, "# HELP pedway_{name} {help}.\n# TYPE pedway_{name} {kind}");
        for (suffix, value) in samples {
            _ = writeln!(self.0, "pedway_{name}{suffix} {value}");
        }
    }

    fn single(&mut self, name: &str, kind: &str, help: &str, value: impl Into<Option<f64>>) {
        self.family(name, kind, help, value.into().map(|value| (String::new(), value)));
    }
}

/// Spells labels so that any name stays text.
fn labels(pairs: &[(&str, &str)]) -> String {
    let escaped =
        |value: &str| value.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
    let pairs: Vec<_> =
        pairs.iter().map(|(key, it)| format!("{key}=\"{}\"", escaped(it))).collect();
    format!("{{{}}}", pairs.join(","))
}

pub(super) fn render(state: &State, health: &Health) -> String {
    let mut text = Text(String::new());
    let is_counting = health.status != Status::Down;
    text.single("up", GAUGE, "Whether frames are being counted", f64::from(is_counting));
    text.single("frame_sets_total", COUNTER, "Frame sets", health.frame_sets as f64);
    text.single(
        "dropped_sets_total",
        COUNTER,
        "Sets dropped under overload",
        health.dropped_sets as f64,
    );
    text.single(
        "recording_paused",
        GAUGE,
        "Whether depth should be recorded and is not",
        f64::from(health.recording_paused),
    );
    text.single(
        "disk_free_bytes",
        GAUGE,
        "Room for the dataset",
        health.disk_free_bytes.map(|it| it as f64),
    );

    render_crowd(&mut text, state, is_counting);
    render_totals(&mut text, &state.totals);

    let of_crowd = state.alerts.iter().map(|it| (&*it.name, it.raised.is_some()));
    let of_cameras = [CAMERA_MOVED, CAMERA_MISPLACED]
        .map(|name| (name, state.misplaced.iter().any(|event| event.kind == name)));
    let alerts = of_crowd.chain(of_cameras);
    let alerts = alerts.map(|(name, is_raised)| (labels(&[("alert", name)]), is_raised.into()));
    text.family("alert", GAUGE, "Whether the alert is raised", alerts);
    for (name, kind, help, value) in CAMERA_METRICS {
        let sample =
            |camera: &CameraHealth| Some((labels(&[("camera", &camera.id)]), value(camera)?));
        text.family(name, kind, help, health.cameras.iter().filter_map(sample));
    }

    let (latency, sets) = (&state.latency, state.latency.sets as f64);
    let buckets =
        latency.within.map(|(bound, sets)| (format!("_bucket{{le=\"{bound}\"}}"), sets as f64));
    let totals = [("_bucket{le=\"+Inf\"}", sets), ("_sum", latency.sum_secs), ("_count", sets)];
    let samples =
        buckets.into_iter().chain(totals.map(|(suffix, value)| (suffix.to_owned(), value)));
    text.family("latency_seconds", "histogram", "From a set's last frame to its counts", samples);
    text.0
}

/// The counts are left out while nothing is counted, so that a graph shows a gap.
#[rustfmt::skip]
fn render_crowd(text: &mut Text, state: &State, is_counting: bool) {
    let newest = state.newest.as_ref().filter(|_| is_counting);
    let row = newest.map(|(sample, _)| sample.occupancy.fixed);
    let expected = row.filter(|it| it.has_expectation()).map(|it| it.n_a_expected);
    text.single("people", GAUGE, "People in the area", row.map(|it| it.n as f64));
    text.single("people_a", GAUGE, "Those heading for the first route", row.map(|it| it.n_a_live as f64));
    text.single("people_b", GAUGE, "Those heading for the second route", row.map(|it| it.n_b_live as f64));
    text.single("people_a_expected", GAUGE, "The model's mean for the first route", expected);
    text.single("model_fitted", GAUGE, "Whether the model is fitted to this site", state.is_model_fitted.map(f64::from));
    text.single("throughput_lost_ratio", GAUGE, "Flow lost to imbalance", newest.map(|it| it.0.throughput_lost));

    let routes = newest.iter().flat_map(|(_, counts)| &counts.routes);
    let routes = routes.map(|(name, &n)| (labels(&[("route", name)]), n as f64));
    text.family("route_people", GAUGE, "People heading for the route", routes);
    let expected = |value: fn(&Expected) -> f64| {
        let routes = newest.into_iter().flat_map(|(_, counts)| &counts.expected);
        routes.map(move |(name, it)| (labels(&[("route", name)]), value(it)))
    };
    text.family("route_people_expected", GAUGE, "The model's mean for the route", expected(|it| it.mean));
    text.family("route_people_low", GAUGE, "Its 5% quantile", expected(|it| it.low as f64));
    text.family("route_people_high", GAUGE, "Its 95% quantile", expected(|it| it.high as f64));
    let zones = |value: fn(&ZoneCounts) -> f64| {
        let zones = newest.into_iter().flat_map(|(_, counts)| &counts.zones);
        zones.map(move |(name, zone)| (labels(&[("zone", name)]), value(zone)))
    };
    text.family("zone_people", GAUGE, "People in the zone", zones(|it| it.n as f64));
    text.family("zone_density", GAUGE, "Those people per square metre", zones(|it| it.density));
    text.family("zone_voronoi_density", GAUGE, "The zone's Voronoi density", zones(|it| it.voronoi_density));
}

fn render_totals(text: &mut Text, totals: &Totals) {
    let routes = totals.routes.iter().map(|(name, &n)| (labels(&[("route", name)]), n as f64));
    text.family("route_walkers_total", COUNTER, "People who took the route", routes);
    text.single("turned_back_total", COUNTER, "People who turned back", totals.turned_back as f64);
    let trips = totals.trips.iter().flat_map(|(origin, to)| {
        to.iter().map(|(name, &n)| (labels(&[("origin", origin), ("destination", name)]), n as f64))
    });
    text.family(
        "trips_total",
        COUNTER,
        "People who went from one route's zone to another's",
        trips,
    );
    let lines = totals.lines.iter().flat_map(|(name, line)| {
        [("forward", line.forward), ("backward", line.backward)]
            .map(|(way, n)| (labels(&[("line", name), ("direction", way)]), n as f64))
    });
    text.family("crossings_total", COUNTER, "Crossings of the line", lines);
    let zones = || totals.zones.iter().map(|(name, zone)| (labels(&[("zone", name)]), zone));
    let visits = zones().map(|(labels, zone)| (labels, zone.visits as f64));
    text.family("zone_visits_total", COUNTER, "Finished visits to the zone", visits);
    let dwell = zones().map(|(labels, zone)| (labels, zone.dwell_secs));
    text.family("zone_dwell_seconds_total", COUNTER, "The time that those visits took", dwell);
}
