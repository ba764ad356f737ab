use std::fmt::Write;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::tempdir;

use super::save;
use crate::support::{exits_with, fails_saying, succeeds};

const MOTMETRICS: &str = "
import sys, numpy as np, pandas as pd
np.asfarray = lambda values: np.asarray(values, float)  # motmetrics needs it; NumPy 2 dropped it
import motmetrics
truth, found = (pd.read_csv(path) for path in sys.argv[1:])
events = motmetrics.MOTAccumulator()
for frame, people in truth.groupby('frame'):
    heads = found[found.frame == frame]
    gaps = np.linalg.norm(people[['x', 'y']].values[:, None] - heads[['x', 'y']].values, axis=2)
    events.update(people.id.values, heads.id.values, np.where(gaps <= 0.2, gaps, np.nan), frame)
ours = dict(precision='precision', recall='recall', motp='position_error_m', mota='mota',
            idf1='idf1', num_switches='id_switches', num_misses='misses')
print(motmetrics.metrics.create().compute(events, metrics=list(ours)).rename(columns=ours)
      .iloc[0].to_json(double_precision=15))
";

const SITE: &str = "area = { x = [0, 4], y = [0, 4] }
route = [{ name = 'A', zone = [[0, 0], [4, 0], [4, 2], [0, 2]] },
         { name = 'B', zone = [[0, 2], [4, 2], [4, 4], [0, 4]] }]";

fn scores(folder: &Path, truth: &str, found: &str, flags: &[&str]) -> Value {
    let (truth, found) =
        (save(folder, "truth.csv", truth), save(folder, "trajectories.csv", found));
    let mut args: Vec<&dyn AsRef<std::ffi::OsStr>> =
        vec![&"evaluate", &found, &"--truth", &truth, &"--format", &"json"];
    args.extend(flags.iter().map(|flag| flag as &dyn AsRef<std::ffi::OsStr>));
    serde_json::from_str(&succeeds(&args)).unwrap()
}

/// People who mill about closer than the match radius, and tracks with every kind of fault.
fn muddle() -> [String; 2] {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let [mut truth, mut found] = ["frame,id,x,y\n"; 2].map(String::from);
    let mut places_m: Vec<[f64; 2]> = (0..20).map(|_| random.random()).collect();
    let mut tracks: Vec<u64> = (0..20).collect();
    for frame in 0..150 {
        tracks.swap(random.random_range(0..20), random.random_range(0..20));
        tracks[random.random_range(0..20)] += if frame % 5 == 0 { 20 } else { 0 };
        for (person, place_m) in places_m.iter_mut().enumerate() {
            *place_m = place_m.map(|at_m| at_m + random.random_range(-0.08..0.08));
            let [x_m, y_m] = place_m.map(|at_m| at_m + random.random_range(-0.16..0.16));
            if random.random_bool(0.95) {
                writeln!(truth, "{frame},{person},{},{}", place_m[0], place_m[1]).unwrap();
            }
            if random.random_bool(0.9) {
                writeln!(found, "{frame},{},{x_m},{y_m}", tracks[person]).unwrap();
            }
        }
    }
    [truth, found]
}

#[test]
fn the_scores_are_those_of_motmetrics() {
    let Some(mut python) = pedway_testkit::python() else { return };
    let (folder, [truth, found]) = (tempdir().unwrap(), muddle());
    let ours = scores(folder.path(), &truth, &found, &[]);
    python.current_dir(&folder).args(["-c", MOTMETRICS, "truth.csv", "trajectories.csv"]);
    let output = python.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(theirs["id_switches"].as_f64() > Some(100.0));
    for (name, value) in theirs.as_object().unwrap() {
        let difference = ours[name].as_f64().unwrap() - value.as_f64().unwrap();
        assert!(difference.abs() < 1e-9, "{name}: {} against {value}", ours[name]);
    }
}

#[test]
fn nobody_is_missed_or_false_for_being_near_the_edge() {
    let folder = tempdir().unwrap();
    save(folder.path(), "site.toml", SITE);
    // Outside and unreported; outside and reported; barely inside and unreported; well inside but
    // reported at the edge; well inside and missed.
    let truth = "frame,id,x,y\n0,1,-0.5,1\n0,2,-0.02,2\n0,3,0.05,3\n0,4,3.85,1\n0,5,2,2\n";
    let found = "frame,x,y\n0,0.12,2\n0,3.95,1\n0,2,3\n0,3.98,3\n";
    let scores = scores(folder.path(), truth, found, &[]);
    let counts =
        ["truth_rows", "found_rows", "misses", "false_positives"].map(|name| &scores[name]);
    assert_eq!(counts, [2, 2, 1, 1]);
    assert!(scores.get("mota").is_none());
}

#[test]
fn frames_without_truth_are_scored_only_when_asked() {
    let folder = tempdir().unwrap();
    let (truth, found) = ("frame,id,x,y\n5,1,1,1\n", "frame,id,x,y\n4,9,1,1\n5,9,1,1\n");
    let labelled = scores(folder.path(), truth, found, &[]);
    assert_eq!((&labelled["precision"], &labelled["unlabelled_rows"]), (&json!(1.0), &json!(1)));
    assert_eq!(scores(folder.path(), truth, found, &["--all-frames"])["precision"], 0.5);
}

#[test]
fn kinds_routes_and_the_live_count_are_scored_where_the_files_have_them() {
    let folder = tempdir().unwrap();
    save(folder.path(), "site.toml", SITE);
    save(folder.path(), "occupancy.csv", "frame,n_b_live\n0,0\n1,2\n2,0\n3,1\n");
    let truth = "frame,id,x,y,route,kind\n0,1,1,1,A,adult\n1,2,1,1,B,child\n1,3,3,1,B,child\n\
                 2,4,1,3,A,child\n3,5,1,1,A,adult\n";
    let found = "frame,id,x,y,route\n0,1,1,1,A\n1,2,1,1.125,B\n1,3,3,1.125,A\n3,5,1,1,A\n";
    let scores = scores(folder.path(), truth, found, &[]);
    let third = 1.0 / 3.0;
    let child = json!({"truth_rows": 3, "recall": 2.0 * third, "position_error_m": 0.125});
    let routes =
        json!({"whole_walks": 3, "accuracy": third, "all_walks": 5, "accuracy_of_all": 0.6});
    let live = json!({"mean_n": 1.25, "error_people": 0.25, "by_position_error_people": 0.5});
    assert_eq!(
        [&scores["kinds"]["child"], &scores["routes"], &scores["live_n_b"]],
        [&child, &routes, &live]
    );

    let table = succeeds(&[&"evaluate", &folder.path(), &"--truth", &folder.path()]);
    for words in ["match radius 0.2 m", "0.0625  m, mean", "0.2500  people", "child"] {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn bad_truth_and_a_bad_radius_are_refused() {
    let folder = tempdir().unwrap();
    let found = save(folder.path(), "found.csv", "frame,id,x,y\n0,1,1,1\n");
    for (rows, words) in [("", "no rows"), ("0,1,1,1\n0,1,2,2\n", "twice"), ("0,1,1,\n", "line 2")]
    {
        let truth = save(folder.path(), "truth.csv", format!("frame,id,x,y\n{rows}"));
        fails_saying(&[&"evaluate", &found, &"--truth", &truth], &["truth.csv", words]);
    }
    exits_with(2, &[&"evaluate", &found, &"--truth", &found, &"--radius", &"20"]);
}

/// One walker in `frames`, at 25 Hz. `row` spells a frame, its time and x.
fn walk(header: &str, frames: std::ops::Range<u32>, row: fn(u32, f64, f64) -> String) -> String {
    let spell = |frame| row(frame, 1.6e9 + f64::from(frame) / 25.0, f64::from(frame) / 4.0) + "\n";
    format!("{header}\n{}", frames.map(spell).collect::<String>())
}

#[test]
fn frames_are_paired_by_time_where_a_file_has_no_numbers() {
    let folder = tempdir().unwrap();
    let timed = |frames| walk("time,id,x,y", frames, |_, time, x| format!("{time},1,{x},1"));
    let numbered =
        walk("frame,time,id,x,y", 5..40, |frame, time, x| format!("{frame},{time},1,{x},1"));
    let every_third: String =
        timed(9..30).lines().step_by(3).flat_map(|line| [line, "\n"]).collect();
    for (truth, found) in
        [(timed(10..30), timed(0..40)), (timed(10..30), numbered), (every_third, timed(0..40))]
    {
        assert_eq!(scores(folder.path(), &truth, &found, &[])["recall"], 1.0);
        assert_eq!(scores(folder.path(), &found, &truth, &[])["precision"], 1.0);
    }
    let untimed = save(folder.path(), "untimed.csv", "frame,id,x,y\n0,1,1,1\n");
    let truth = save(folder.path(), "timed.csv", timed(10..30));
    let (_, log) = exits_with(0, &[&"evaluate", &untimed, &"--truth", &truth]);
    assert!(log.contains("no times in common"), "{log}");
}

#[test]
fn each_file_has_its_own_unit_and_any_format_scores_alike() {
    let folder = tempdir().unwrap();
    let truth = walk("frame,id,x,y", 0..20, |frame, _, x| format!("{frame},1,{},100", 100.0 * x));
    let truth = save(folder.path(), "truth.csv", truth);
    let lab = walk("# framerate: 25", 0..20, |frame, _, x| format!("1 {frame} {} 1050", 1e3 * x));
    let lab = save(folder.path(), "lab.txt", lab);
    fails_saying(&[&"evaluate", &lab, &"--truth", &truth, &"--unit=cm"], &["--result-unit"]);

    let score = |result: &Path, flag: &str| {
        succeeds(&[&"evaluate", &result, &"--truth", &truth, &"--unit=cm", &flag])
    };
    let expected = score(&lab, "--result-unit=mm");
    assert!(expected.contains("0.0500  m, mean"), "{expected}");
    for (name, flag) in
        [("a.csv", "--smoothed"), ("a.parquet", "--smoothed"), ("a.txt", "--edge=0.1")]
    {
        let copy = folder.path().join(name);
        succeeds(&[&"convert", &lab, &copy, &"--unit=mm"]);
        assert_eq!(score(&copy, flag), expected, "{name}");
    }
    fails_saying(&[&"evaluate", &truth, &"--truth", &truth, &"--smoothed"], &["x_sav"]);
}

#[test]
fn route_names_match_in_any_letter_case() {
    let [truth, found] = ["a", "A"].map(|route| format!("frame,id,x,y,route\n0,1,1,1,{route}\n"));
    let scores = scores(tempdir().unwrap().path(), &truth, &found, &[]);
    assert_eq!(scores["routes"]["accuracy_of_all"], 1.0);
}
