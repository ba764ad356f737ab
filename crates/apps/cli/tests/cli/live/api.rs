use std::io::{BufRead, BufReader};

use pedway_core::Site;
use pedway_testkit::python;
use serde_json::Value;

use super::{Scene, column, events, eventually, small_site, whole_frames};
use crate::support::{exits_with, read_csv};

#[test]
fn occupancy_and_the_stream_say_what_the_dataset_then_holds() {
    let scene = Scene::new();
    let mut run = scene.run(&[]);
    run.reach(45);
    let occupancy = run.json("/api/occupancy");
    let mut lines = BufReader::new(run.connect("/api/stream", "")).lines().map(Result::unwrap);
    let event: Value =
        lines.find_map(|line| serde_json::from_str(line.strip_prefix("data: ")?).ok()).unwrap();
    assert_eq!(run.json("/api/health")["cameras"][1]["id"], "cam1");
    assert!(run.end_with("TERM"), "{}", run.log());

    whole_frames(&scene.path("out"));
    let row =
        &read_csv(&scene.path("out/occupancy.csv"))[occupancy["frame"].as_u64().unwrap() as usize];
    assert_eq!(row.len(), occupancy.as_object().unwrap().len());
    assert!(row.keys().all(|name| occupancy.get(name).is_some()), "{occupancy}");
    assert!(occupancy["n_a"].is_null() && occupancy["n_b"].is_null());
    assert_eq!(occupancy["time"], row["time"]);
    for name in ["n_a_live", "n_b_live", "cameras_ok"] {
        assert_eq!(occupancy[name].to_string(), row[name]);
    }
    let people = event["people"].as_array().unwrap();
    assert_eq!(event["occupancy"]["n"], people.len());
    let ids = column(&scene.path("out/tracks.csv"), "tracked_object");
    assert!(people.iter().all(|person| ids.contains(&person["id"].as_u64().unwrap())), "{event}");
}

#[test]
fn prometheus_own_parser_reads_the_metrics() {
    let Some(mut python) = python() else { return };
    let scene = Scene::new();
    let run = scene.run(&[]);
    let frame = run.reach(10);
    let script = "import sys; from prometheus_client.parser import text_string_to_metric_families as parse\n\
                  for family in parse(sys.argv[1]): print(family.name, family.type, *(s.value for s in family.samples))";
    let output = python.args(["-c", script, &run.get("/metrics", "").1]).output().unwrap();
    let families = String::from_utf8(output.stdout).unwrap();
    for line in
        ["pedway_up gauge 1", "pedway_camera_up gauge 1", "pedway_latency_seconds histogram"]
    {
        assert!(families.contains(line), "{families}{}", String::from_utf8_lossy(&output.stderr));
    }
    let sets =
        families.lines().find_map(|line| line.strip_prefix("pedway_frame_sets counter ")).unwrap();
    assert!(sets.parse::<f64>().unwrap() > frame as f64 && !families.contains("unknown"));
}

#[test]
fn a_token_from_a_file_saved_on_windows_admits_only_who_has_it() {
    let scene = Scene::new();
    std::fs::write(scene.path("token"), "\u{feff}0123456789abcdef\r\n").unwrap();
    let run = scene.run(&[&"--token-file", &scene.path("token")]);
    let status =
        |token: &str| run.get("/api/site", &format!("Authorization: Bearer {token}\r\n")).0;
    assert_eq!([status("0123456789abcdef"), status("0123456789abcdee")], [200, 401]);
}

#[test]
fn an_open_address_with_no_token_or_no_site_stops_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    let (_, refusal) = exits_with(2, &[&"run", &"--out", &out, &"--listen=0.0.0.0:0"]);
    assert!(refusal.contains("needs a token; set PEDWAY_TOKEN"), "{refusal}");
    assert!(exits_with(2, &[&"run", &"--out", &out, &"--listen=127.0.0.1:0"]).1.contains("--site"));
    assert!(!out.exists());
}

#[test]
fn a_camera_that_hangs_elsewhere_than_the_site_says_is_an_alert_and_an_event() {
    let (scene, mut site) = (Scene::new(), Site::load(&small_site()).unwrap());
    site.cameras[1].position[2] -= 0.6;
    std::fs::write(scene.path("site.toml"), site.to_toml()).unwrap();
    let mut run = scene.run(&[&"--site", &scene.path("site.toml"), &"--speed=inf"]);
    let alert = eventually("an alert", || run.json("/api/alerts")["active"].get(0).cloned());
    assert_eq!([&alert["event"], &alert["subject"]], ["camera_misplaced", "cam1"]);
    assert_eq!(run.json("/api/health")["status"], "degraded");
    assert!(run.end_with("TERM"));
    assert!(events(&scene.path("out")).contains(&"camera_misplaced cam1".to_owned()));
}
