//! Every route, line and zone of a two-way site, live.

use std::fs;
use std::path::PathBuf;

use pedway_core::Site;
use pedway_core::site::{Line, Route, Zone};
use pedway_testkit::eventually;
use serde_json::{Value, json};

use super::browser::Browser;
use super::{Scene, assert_replays_to_the_same_bytes, events, small_site};
use crate::support::{read_csv, succeeds};

const DOOR: &str = "<b>\"Door\", \\ north";

/// The small site with no flow, a third route, a line and a zone.
pub(super) fn two_way_site(scene: &Scene) -> PathBuf {
    let mut site = Site::load(&small_site()).unwrap();
    let ([x0, x1], [y0, y1]) = (site.area.x, site.area.y);
    let zone = vec![[x0, y1 - 0.4], [x1, y1 - 0.4], [x1, y1], [x0, y1]];
    site.routes.push(Route { name: DOOR.into(), zone });
    let middle = f64::midpoint(x0, x1);
    site.lines.push(Line::new("gate", vec![[middle, y0], [middle, y1]]));
    site.zones.push(Zone::new("queue", vec![[middle, y0], [x1, y0], [x1, y1], [middle, y1]]));
    site.zones[0].max_density_per_m2 = Some(0.01);
    (site.flow, site.timezone) = (None, Some("Asia/Kolkata".into()));
    site.live.density_window_secs = 1.0;
    fs::write(scene.path("site.toml"), site.to_toml()).unwrap();
    scene.path("site.toml")
}

#[test]
fn totals_and_tables_outlast_a_kill_and_are_those_of_a_replay() {
    let scene = Scene::new();
    let (site, out) = (two_way_site(&scene), scene.path("out"));
    let mut run = scene.run(&[&"--site", &site, &"--speed=inf"]);
    let forward = |totals: &Value| totals["lines"]["gate"]["forward"].as_u64().unwrap();
    let shown =
        eventually("crossings", || Some(forward(&run.json("/api/totals"))).filter(|&n| n > 3));

    let (occupancy, counts) = (run.json("/api/occupancy"), run.json("/api/counts"));
    assert!(occupancy[format!("n_live_to_{DOOR}")].is_u64(), "{occupancy}");
    assert!(counts["routes"][DOOR].is_u64() && counts["zones"]["queue"]["density"].is_f64());
    let metrics = run.get("/metrics", "").1;
    for sample in [
        r#"pedway_route_people{route="<b>\"Door\", \\ north"} "#,
        r#"pedway_crossings_total{line="gate",direction="forward"} "#,
        r#"pedway_zone_density{zone="queue"} "#,
        "pedway_model_fitted 0",
    ] {
        assert!(metrics.contains(sample), "no {sample} in {metrics}");
    }
    eventually("an alert", || {
        events(&out).contains(&"alert_raised density:queue".into()).then_some(())
    });
    run.end_with("KILL");

    succeeds(&[&"recover", &out]);
    let frames = read_csv(&out.join("occupancy.csv")).len();
    let (depth, whole) = (scene.depth(), scene.path("whole"));
    let secs = format!("--secs={}", (frames as f64 - 0.5) / 30.0);
    succeeds(&[
        &"record",
        &"--from",
        &depth,
        &"--site",
        &site,
        &"--loop",
        &"--speed=inf",
        &secs,
        &"--out",
        &whole,
    ]);
    assert_replays_to_the_same_bytes(&whole, &out);

    let crossings = read_csv(&out.join("crossings.csv"));
    let written = crossings.iter().filter(|row| row["direction"] == "forward").count() as u64;
    let [tracks, visits] = ["tracks.csv", "visits.csv"].map(|it| read_csv(&out.join(it)).len());
    // It plays so slowly that nothing new is counted.
    let totals = scene.run(&[&"--site", &site, &"--speed=0.0001"]).json("/api/totals");
    assert!(written >= shown && forward(&totals) == written, "{totals}");
    assert_eq!([&totals["people"], &totals["zones"]["queue"]["visits"]], [tracks, visits]);
}

#[test]
fn the_dashboard_shows_every_route_line_and_zone_in_the_sites_time() {
    let Some(mut browser) = Browser::start() else { return };
    let scene = Scene::new();
    let run = scene.run(&[&"--site", &two_way_site(&scene)]);
    browser.call("Page.navigate", json!({ "url": format!("http://{}/", run.address) }));
    let cells = |table| {
        format!(
            "[...document.querySelectorAll('#{table}-table tbody :is(th, td)')].map(it => it.textContent)"
        )
    };
    for expression in [
        format!("{}[8] == {}", cells("route"), json!(DOOR)),
        format!("(([, a, , , , b, , , , c]) => +a + +b + +c > 0)({})", cells("route")),
        format!("(([name, forward]) => name == 'gate' && forward > 0)({})", cells("line")),
        format!("/^queue,\\d+,\\d\\.\\d,\\d+,[\\d.]+ s$/.test({})", cells("zone")),
        "/^05:3\\d:\\d\\d GMT\\+5:30$/.test(document.getElementById('clock').textContent)".into(),
        "document.querySelector('#zone-table .alerted') != null".into(),
    ] {
        browser.wait_for(&expression);
    }
    browser.assert_no_exception();
}
