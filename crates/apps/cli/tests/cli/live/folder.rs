//! A live run's folder against the other commands: none may harm it, and all read it whole.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Scene, column, small_site, whole_frames};
use crate::support::{exits_with, pedway, read_csv, succeeds};

/// Every way in which a command can be told to write where the run in `out` does.
const ATTEMPTS: &[&str] = &[
    "demo --secs 0.1 --force --out out",
    "replay crowd.mcap --force --out out",
    "replay crowd.mcap --force --out link",
    "replay crowd.mcap --force --out out/hours/2000-01-01T000000",
    "replay out.mcap crowd.mcap --force --out .",
    "track heads.csv --site site.toml --force --out out",
    "detect crowd.mcap --force --out out/trajectories.csv",
    "detect crowd.mcap --force --out out/.live/hour.json",
    "simulate --site site.toml --secs 0.1 --force --out out",
    "simulate --site site.toml --secs 0.1 --force --out out/depth/more.mcap",
    "train --rounds 1 --stills 1 --force --out out/run.json",
    "render crowd.mcap --last 1 --force --out out/hours",
    "convert crowd.truth.csv out/occupancy.csv --fps 30 --force",
    "convert crowd.mcap out --force",
    "convert crowd.mcap out/depth --force",
    "analyze crowd.truth.csv --fps 30 --force --out out/hours/2000-01-01T000000",
    "measure crowd.truth.csv --fps 30 --force --out out",
    "measure crowd.truth.csv --fps 30 --force --out out/hours/2000-01-01T000000",
    "fit crowd.truth.csv --fps 30 --force --out out/site.toml",
    "fit crowd.truth.csv --fps 30 --force --figure out/history.sqlite",
    "init --force --out out/site.toml",
    #[cfg(feature = "opencv")]
    "calibrate crowd.mcap --force --out out/site.toml",
    "record --from crowd.mcap --budget-gb 0.000001 --out out/depth",
    "run --from crowd.mcap --listen 127.0.0.1:0 --out out/depth",
    "man --out out/hours",
    #[cfg(feature = "zenoh")]
    "credentials out/hours",
];

fn assert_every_attempt_is_refused(scene: &Scene) {
    for attempt in ATTEMPTS {
        let mut command = pedway(&[]);
        let output = command.args(attempt.split(' ')).current_dir(scene.path("")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{attempt}: {message}");
        assert!(message.contains("belongs to the live run"), "{attempt}: {message}");
    }
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => BTreeMap::from([(path.clone(), fs::read(path).unwrap())]),
    };
    paths.flat_map(read).collect()
}

#[test]
fn every_command_with_an_output_is_among_the_attempts() {
    let help = succeeds(&[&"--help"]);
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    for name in listed.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()) {
        if name.is_empty() || name == "help" || !succeeds(&[&name, &"--help"]).contains("--out <") {
            continue;
        }
        let is_tried = ATTEMPTS.iter().any(|attempt| attempt.split(' ').next() == Some(name));
        let writes = name != "doctor" && (name != "calibrate" || cfg!(feature = "opencv"));
        assert!(is_tried || !writes, "{name} is never tried on a live folder");
    }
}

#[test]
fn no_command_harms_a_live_folder_whether_running_killed_or_finished() {
    let scene = Scene::new();
    let out = scene.path("out");
    fs::copy(small_site(), scene.path("site.toml")).unwrap();
    fs::copy(scene.depth(), scene.path("out.mcap")).unwrap();
    fs::write(scene.path("heads.csv"), "frame,x,y\n0,1,1\n").unwrap();
    std::os::unix::fs::symlink(&out, scene.path("link")).unwrap();

    let mut run = scene.run(&[&"--record"]);
    run.reach(30);
    assert_every_attempt_is_refused(&scene);
    let shown = run.reach(run.reach(0) + 10);
    run.end_with("KILL");

    let killed = contents(&out);
    assert_every_attempt_is_refused(&scene);
    assert!(contents(&out) == killed);

    succeeds(&[&"recover", &out]);
    assert!(whole_frames(&out) > shown);
    let finished = contents(&out);
    assert_every_attempt_is_refused(&scene);
    assert!(contents(&out) == finished);

    succeeds(&[&"analyze", &out, &"--out", &out.join("report")]);
}

#[test]
fn every_command_that_takes_a_dataset_reads_all_hours_of_a_folder() {
    let (scene, text) = (Scene::new(), fs::read_to_string(small_site()).unwrap());
    let (depth, out, site) = (scene.depth(), scene.path("out"), scene.path("changed.toml"));
    // A restart with another site begins a new period.
    for patience_secs in ["1.1", "1.2"] {
        fs::write(
            &site,
            text.replace("patience_secs = 1.0", &format!("patience_secs = {patience_secs}")),
        )
        .unwrap();
        let pace = "--speed=inf";
        let listen = "--listen=127.0.0.1:0";
        succeeds(&[&"run", &"--from", &depth, &pace, &listen, &"--site", &site, &"--out", &out]);
    }
    let hour = fs::read_dir(out.join("hours")).unwrap().next().unwrap().unwrap().path();
    let frames = [&hour, &out].map(|it| column(&it.join("trajectories.csv"), "frame")).concat();

    let all = scene.path("all.csv");
    succeeds(&[&"convert", &out, &all]);
    assert_eq!(column(&all, "frame"), frames);

    let scores = succeeds(&[&"evaluate", &out, &"--truth", &all, &"--format=json"]);
    let scores: serde_json::Value = serde_json::from_str(&scores).unwrap();
    assert_eq!(scores["recall"], 1.0);

    let again = scene.path("again.mcap");
    succeeds(&[&"simulate", &"--site", &site, &"--motion", &out, &"--out", &again]);
    let truth = read_csv(&scene.path("again.truth.csv"));
    assert!(truth.last().unwrap()["frame"].parse::<u64>().unwrap() > 200);

    let (_, refusal) = exits_with(2, &[&"convert", &scene.path(""), &scene.path("none.csv")]);
    assert!(refusal.contains("a run's folder"), "{refusal}");
}
