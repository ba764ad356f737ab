use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use pedway_core::Site;
use pedway_route::route_at;
use pedway_sim::{Crowd, Motion, true_routes};
use pedway_testkit::{in_checkout, python, shared_data};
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
fn the_real_walker_is_found_with_up_to_half_of_their_head_cut_off() {
    let (Some(_), Some(mut python)) = (shared_data("walker-kinect"), python()) else { return };
    let folder = tempdir().unwrap();
    let (cropped, heads) = (folder.path().join("cropped"), folder.path().join("heads.csv"));
    let script = "import pathlib, sys, walker; \
                  walker.write_cropped(walker.labelled_stills()[::3], pathlib.Path(sys.argv[1]))";
    python.current_dir(in_checkout("scripts/measure")).args(["-B", "-c", script]).arg(&cropped);
    assert!(python.status().unwrap().success());
    let (mut all, mut missed) = (0.0, 0.0);
    for recording in fs::read_dir(cropped).unwrap().map(|entry| entry.unwrap().path()) {
        succeeds(&[&"detect", &recording, &"--out", &heads, &"--force"]);
        let scores = evaluate(&heads, &recording);
        all += number(&scores["truth_rows"]);
        missed += number(&scores["misses"]);
    }
    assert!(all > 150.0 && missed <= 0.05 * all, "{missed} of {all}");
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
fn anatomical_bodies_are_tracked_under_a_high_stereo_camera_and_a_low_coarse_one() {
    for case in ["high-stereo", "low-door"] {
        let Some(recording) = shared_data(&format!("../cases/{case}")) else { return };
        let out = tempdir().unwrap();
        succeeds(&[&"replay", &recording, &"--out", &out.path()]);
        let scores = evaluate(out.path(), &recording);
        assert!(
            number(&scores["precision"]) >= 0.99 && number(&scores["recall"]) >= 0.95,
            "{case}: {scores}"
        );
    }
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
fn a_rendered_crowd_between_the_stations_three_exits_is_tracked_and_labelled() {
    let Some(site) = shared_data("../cases/station/site.toml") else { return };
    let station = Site::load(&site).unwrap();
    let (mut crowd, mut origins) = (Crowd::new(&station, 12.0, 1), BTreeMap::new());
    let destinations = true_routes(&station, crowd.clone(), 900);
    for walker in (0..900).flat_map(|_| crowd.step().unwrap()) {
        origins.entry(walker.id).or_insert(walker.position_m);
    }
    // Whoever is first seen outside the area has yet to enter, or has no destination.
    origins.retain(|_, [x_m, y_m]| !station.area.contains(*x_m, *y_m));
    let trip = |(id, &[x_m, y_m]): (&u64, &[f64; 2])| {
        Some((route_at(&station, [x_m.clamp(0.3, 5.7), y_m.min(5.0)])?, *destinations.get(id)?))
    };
    let trips: BTreeSet<_> = origins.iter().filter_map(trip).collect();
    assert_eq!(trips, [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)].into());

    let folder = tempdir().unwrap();
    let (recording, out) = (folder.path().join("station.mcap"), folder.path().join("out"));
    succeeds(&[&"simulate", &"--site", &site, &"--people", &"12", &"--out", &recording]);
    succeeds(&[&"replay", &recording, &"--out", &out]);
    let scores = evaluate(&out, &folder.path().join("station.truth.csv"));
    assert!(number(&scores["mota"]) >= 0.95 && number(&scores["idf1"]) >= 0.95, "{scores}");
    assert!(number(&scores["routes"]["accuracy"]) >= 0.95, "{scores}");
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
