use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::{number, small_recording};
use crate::support::{pedway, read_csv, read_json, succeeds};

fn dataset(out: &Path) -> [Vec<u8>; 4] {
    ["trajectories.csv", "occupancy.csv", "tracks.csv", "tracks.png"]
        .map(|name| fs::read(out.join(name)).unwrap())
}

#[test]
fn threads_vector_code_and_container_do_not_change_a_byte() {
    let folder = tempdir().unwrap();
    // Long enough for the background to be learned and used.
    let [mcap, images] = ["a.mcap", "a"].map(|name| small_recording(folder.path(), name, "4"));
    let out = folder.path().join("out");
    let replayed = |recording: &Path, threads: &str, environment: &[(&str, &str)]| {
        let mut command =
            pedway(&[&"replay", &recording, &"--out", &out, &"--threads", &threads, &"--force"]);
        assert!(command.envs(environment.iter().copied()).output().unwrap().status.success());
        dataset(&out)
    };
    let first = replayed(&mcap, "1", &[]);
    assert!(first[0].len() > 10_000);
    assert!(first == replayed(&mcap, "2", &[]), "two threads");
    assert!(first == replayed(&mcap, "7", &[]), "seven threads");
    assert!(first == replayed(&mcap, "1", &[("PEDWAY_PORTABLE", "1")]), "portable");
    assert!(first == replayed(&images, "2", &[]), "PNG");
}

#[test]
fn the_run_record_says_what_was_done_with_what() {
    let folder = tempdir().unwrap();
    let (recording, out) =
        (small_recording(folder.path(), "a.mcap", "1"), folder.path().join("out"));
    succeeds(&[&"replay", &recording, &"--out", &out]);
    let record = read_json(&out.join("run.json"));
    assert_eq!((&record["format_version"], &record["frames"]), (&1.into(), &30.into()));
    assert_eq!(record["settings"]["track"]["smooth_window"], 11);
    for stage in ["decode", "stitch", "detect", "track"] {
        assert!(number(&record["stage_seconds"][stage]) > 0.0, "{stage}");
    }
    assert_eq!(read_csv(&out.join("occupancy.csv")).len(), 30);
    let hidden =
        fs::read_dir(&out).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(hidden.count(), 0);
}

#[test]
fn detect_then_track_finds_what_replay_finds() {
    let folder = tempdir().unwrap();
    let recording = small_recording(folder.path(), "a", "3");
    let [whole, in_steps, heads, strong] =
        ["whole", "steps", "heads.csv", "strong.csv"].map(|name| folder.path().join(name));
    succeeds(&[&"replay", &recording, &"--out", &whole]);
    succeeds(&[&"detect", &recording, &"--for-tracking", &"--out", &heads]);
    succeeds(&[&"track", &heads, &"--site", &recording.join("site.toml"), &"--out", &in_steps]);
    let places = |out: &Path| -> Vec<_> {
        let rows = read_csv(&out.join("trajectories.csv"));
        rows.iter()
            .map(|row| ["frame", "tracked_object", "route"].map(|name| row[name].clone()))
            .collect()
    };
    assert_eq!(places(&whole), places(&in_steps));

    succeeds(&[&"detect", &recording, &"--out", &strong]);
    assert!(fs::read_to_string(&strong).unwrap().starts_with("frame,x,y,height,score\n"));
    let rows = read_csv(&strong);
    assert!(rows.len() > 100 && rows.len() < read_csv(&heads).len());
    assert!(rows.iter().all(|row| row["score"].parse::<f64>().unwrap() >= 0.5));
}
