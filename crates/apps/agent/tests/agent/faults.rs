use std::collections::HashSet;
use std::sync::mpsc;
use std::time::Duration;

use pedway_capture::Recording;
use pedway_link::Uplink;
use pedway_testkit::eventually;

use crate::grid::{Agent, Grid, THREADS};

/// Runs two agents, with the second failing and coming back, and asserts what the dataset kept.
fn assert_outage_is_marked(fail: impl FnOnce(&Agent), mend: impl FnOnce(&Grid, Agent) -> Agent) {
    let grid = Grid::new();
    let (service, _steady, failing) = (grid.serve(), grid.agent(0), grid.agent(1));
    [0, 1].into_iter().for_each(|camera| service.wait_for_frames(camera));
    fail(&failing);
    eventually("cam1 to be down", || Some(service.camera(1)).filter(|it| it["status"] == "down"));
    let _mended = mend(&grid, failing);
    service.wait_for_frames(1);
    let [first, second] = [0, 1].map(|camera| service.camera(camera));
    service.stop();

    let offset_secs = |camera: &serde_json::Value| camera["clock_offset_secs"].as_f64().unwrap();
    assert!((offset_secs(&second) - offset_secs(&first) - 1e4).abs() < 0.03, "{first} {second}");
    assert_eq!(first["frames_lost_on_link"], 0);

    let [events, subjects, frames] =
        ["event", "subject", "frame"].map(|it| grid.column("events.csv", it));
    let last = |event: &str| {
        let row = (0..events.len()).rfind(|&row| events[row] == event && subjects[row] == "cam1");
        frames[row.unwrap()].parse::<usize>().unwrap()
    };
    let (down, cameras_ok) = (last("camera_down"), grid.column("occupancy.csv", "cameras_ok"));
    let outage = cameras_ok[down..].iter().take_while(|&cameras| cameras != "2");
    assert!(outage.filter(|&cameras| cameras == "1").count() >= 25, "{cameras_ok:?}");
    assert!(last("camera_up") > down && cameras_ok[last("camera_up")..].contains(&"2".to_owned()));

    let [depth, replayed] = ["out/depth", "replayed"].map(|name| grid.path(name));
    pedway_pipeline::replay(
        Recording::open(&depth, None).unwrap(),
        &depth,
        &replayed,
        THREADS,
        || {},
    )
    .unwrap();
    for table in ["trajectories.csv", "occupancy.csv"] {
        let [live, replayed] =
            [&grid.path("out"), &replayed].map(|it| std::fs::read(it.join(table)).unwrap());
        assert!(live.len() > 5000 && live == replayed, "{table} differs");
    }
}

#[test]
fn a_killed_agents_interval_is_marked_the_rest_is_kept_and_it_replays_to_the_same_bytes() {
    assert_outage_is_marked(|agent| agent.signal("KILL"), |grid, _| grid.agent(1));
}

#[test]
fn a_frozen_agents_interval_is_marked_the_rest_is_kept_and_it_replays_to_the_same_bytes() {
    let thaw = |_: &Grid, agent: Agent| {
        agent.signal("CONT");
        agent
    };
    assert_outage_is_marked(|agent| agent.signal("STOP"), thaw);
}

#[test]
fn agents_and_signs_find_a_restarted_service_by_themselves() {
    let grid = Grid::new();
    let (mut agents, (heard, rows)) = ([grid.agent(0), grid.agent(1)], mpsc::channel());
    let sign = Uplink::open(&grid.endpoint, &grid.holding("sign")).unwrap();
    sign.on_occupancy(move |row| {
        _ = heard.send(serde_json::from_slice::<serde_json::Value>(row).unwrap())
    })
    .unwrap();

    let mut frames = 0;
    for _ in 0..2 {
        let service = grid.serve();
        [0, 1].into_iter().for_each(|camera| service.wait_for_frames(camera));
        let mut rows = std::iter::from_fn(|| rows.recv_timeout(Duration::from_secs(60)).ok());
        let row = rows
            .find(|row| row["frame"].as_u64() >= Some(frames) && row["cameras_ok"] == 2)
            .unwrap();
        service.stop();
        let times = grid.column("occupancy.csv", "time");
        assert_eq!(row["time"], times[row["frame"].as_u64().unwrap() as usize]);
        frames = times.len() as u64;
    }
    let ids = grid.column("tracks.csv", "tracked_object");
    assert!(ids.len() > 2 && ids.iter().collect::<HashSet<_>>().len() == ids.len(), "{ids:?}");

    agents[0].signal("TERM");
    assert!(agents[0].child.wait().unwrap().success());
}
