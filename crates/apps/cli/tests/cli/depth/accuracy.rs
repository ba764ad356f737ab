use std::collections::BTreeSet;
use std::fs;

use pedway_testkit::shared_data;
use tempfile::tempdir;

use super::{evaluate, number};
use crate::support::{read_csv, succeeds};

#[test]
fn the_real_walker_is_one_track_on_their_labels() {
    let Some(recording) = shared_data("walker-kinect") else { return };
    let out = tempdir().unwrap();
    succeeds(&[&"replay", &recording, &"--out", &out.path()]);
    let rows = read_csv(&out.path().join("trajectories.csv"));
    assert_eq!(rows.iter().map(|row| &row["tracked_object"]).collect::<BTreeSet<_>>().len(), 1);
    assert!(number(&evaluate(out.path(), &recording)["recall"]) >= 0.99);
}

#[test]
fn a_real_person_who_never_moves_does_not_fade() {
    let Some(source) = shared_data("walker-kinect") else { return };
    let folder = tempdir().unwrap();
    let (recording, out) = (folder.path().join("frozen"), folder.path().join("out"));
    fs::create_dir_all(recording.join("cam0")).unwrap();
    fs::copy(source.join("site.toml"), recording.join("site.toml")).unwrap();
    for frame in 0..300 {
        fs::copy(source.join("cam0/image0150.png"), recording.join(format!("cam0/{frame}.png")))
            .unwrap();
    }
    succeeds(&[&"replay", &recording, &"--out", &out]);
    assert!(read_csv(&out.join("occupancy.csv")).iter().all(|row| row["n"] == "1"));
}

#[test]
fn nobody_is_doubled_or_lost_at_a_seam_of_another_renderers_grid() {
    let Some(recording) = shared_data("grid-sample") else { return };
    let out = tempdir().unwrap();
    succeeds(&[&"replay", &recording, &"--out", &out.path()]);
    let scores = evaluate(out.path(), &recording);
    for count in ["misses", "false_positives", "id_switches"] {
        assert_eq!(scores[count], 0, "{scores}");
    }
    assert!(number(&scores["position_error_m"]) < 0.02);
}

#[test]
fn the_demo_tracks_and_labels_its_crowd() {
    let out = tempdir().unwrap();
    let summary = succeeds(&[&"demo", &"--secs", &"6", &"--seed", &"41", &"--out", &out.path()]);
    for word in ["rendered", "people", "routes", "expected", "frame sets/s"] {
        assert!(summary.contains(word), "no {word:?} in {summary}");
    }
    let scores = evaluate(out.path(), &out.path().join("truth.csv"));
    assert!(number(&scores["mota"]) >= 0.97 && number(&scores["idf1"]) >= 0.97, "{scores}");
    assert_eq!(scores["routes"]["accuracy"], 1.0, "{scores}");
}

#[test]
fn a_crowd_of_real_motion_is_tracked() {
    let Some(motion) = shared_data("trajectories/bi_corr_400_b_03.txt") else { return };
    let folder = tempdir().unwrap();
    let (recording, out) = (folder.path().join("corridor.mcap"), folder.path().join("out"));
    succeeds(&[
        &"simulate",
        &"--motion",
        &motion,
        &"--turn-deg",
        &"90",
        &"--skip-secs",
        &"60",
        &"--secs",
        &"2",
        &"--no-scenery",
        &"--out",
        &recording,
    ]);
    succeeds(&[&"replay", &recording, &"--out", &out]);
    let scores = evaluate(&out, &folder.path().join("corridor.truth.csv"));
    assert!(number(&scores["truth_rows"]) > 1000.0 && number(&scores["idf1"]) >= 0.99, "{scores}");
}
