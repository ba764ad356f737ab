use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::save;
use crate::support::{exits_with, fails_saying, read_csv, read_json, succeeds};

const HEADER: &str = "frame,x,y,height,score\n";

/// Three cross Glow one after another with empty frames between: to A, from A's side to B, and
/// against the flow from B. A fourth appears and vanishes mid-area.
fn rows() -> Vec<String> {
    let mut rows = Vec::new();
    for frame in 10..500 {
        let (walker, walked_m) = (frame / 150, f64::from(frame % 150 - 10) * 0.04);
        let [x_m, y_m] = match walker {
            0 => [4.61 - walked_m, 3.0],
            1 => [4.61 - walked_m, 4.5 + 0.5 * walked_m],
            2 => [1.21 + walked_m, 6.0 - 0.5 * walked_m],
            _ => [3.0, 8.0],
        };
        if (0.0..if walker < 3 { 3.5 } else { 1.0 }).contains(&walked_m) {
            rows.push(format!("{frame},{x_m:.3},{y_m:.3},1.75,0.9\n"));
        }
    }
    rows.push("560,3.0,3.0,1.75,0.9\n".to_owned());
    rows
}

/// The bytes of the three tables.
fn tracked(folder: &Path, text: impl AsRef<[u8]>) -> [String; 3] {
    let (input, out) = (save(folder, "heads.csv", text), folder.join("out"));
    succeeds(&[&"track", &input, &"--out", &out, &"--force"]);
    ["trajectories.csv", "occupancy.csv", "tracks.csv"]
        .map(|name| fs::read_to_string(out.join(name)).unwrap())
}

#[test]
fn the_tables_have_the_promised_columns_and_agree_with_each_other() {
    let folder = tempdir().unwrap();
    let [trajectories, occupancy, _] = tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    assert!(trajectories.starts_with(
        "time,tracked_object,x,y,x_sav,y_sav,vx_sav,vy_sav,frame,height,route,interpolated\n\
         2000-01-01 00:00:00.400000,0,4.530000,3.000000,4.530000,3.000000,-1.200000,0.000000,12,\
         1.750000,A,0\n"
    ));
    assert!(occupancy.starts_with(
        "time,frame,n,n_a,n_b,n_a_live,n_b_live,n_a_expected,n_a_low,n_a_high,p_b_empty,cameras_ok\n\
         2000-01-01 00:00:00.000000,0,0,0,0,0,0,0.000000,0,0,1.000000,8\n"
    ));

    let out = folder.path().join("out");
    let (rows, counts) =
        (read_csv(&out.join("trajectories.csv")), read_csv(&out.join("occupancy.csv")));
    assert_eq!(counts.len(), 561);
    for (frame, count) in counts.iter().enumerate() {
        let here: Vec<_> = rows.iter().filter(|row| row["frame"] == frame.to_string()).collect();
        let on = |route| here.iter().filter(|row| row["route"] == route).count().to_string();
        assert_eq!(
            [&count["n"], &count["n_a"], &count["n_b"]],
            [&here.len().to_string(), &on("A"), &on("B")]
        );
        assert!(here.iter().all(|row| row["time"] == count["time"]));
    }
    let run = read_json(&out.join("run.json"));
    assert_eq!((&run["frames"], &run["settings"]["name"]), (&561.into(), &"Glow 2019".into()));
    assert!(out.join("site.toml").exists() && out.join("tracks.png").exists());
}

#[test]
fn each_track_is_listed_with_its_route_and_what_is_suspect_about_it() {
    let folder = tempdir().unwrap();
    tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    let tracks = read_csv(&folder.path().join("out/tracks.csv"));
    let columns = ["route", "counterflow", "cut_short", "suspect"];
    let listed: Vec<_> =
        tracks.iter().map(|track| columns.map(|name| &*track[name]).join(",")).collect();
    assert_eq!(listed, ["A,0,0,", "B,0,0,", "B,1,0,", "B,0,1,appeared+vanished"]);
}

#[test]
fn frames_in_any_order_and_from_a_spreadsheet_give_the_same_tables() {
    let folder = tempdir().unwrap();
    let clean = tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    let reversed = HEADER.to_uppercase() + &rows().into_iter().rev().collect::<String>();
    let saved = reversed.replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    assert_eq!(tracked(folder.path(), format!("\u{feff}{saved}")), clean);
}

#[test]
fn height_and_score_may_be_left_out() {
    let folder = tempdir().unwrap();
    let [with, ..] = tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    let bare = "frame,x,y\n".to_owned() + &rows().concat().replace(",1.75,0.9", "");
    assert_eq!(
        tracked(folder.path(), bare)[0],
        with.replace(",1.750000,A", ",,A").replace(",1.750000,B", ",,B")
    );
}

#[test]
fn a_file_with_no_rows_gives_tables_with_none() {
    let tables = tracked(tempdir().unwrap().path(), HEADER);
    assert!(tables.iter().all(|table| table.lines().count() == 1));
}

#[test]
fn a_site_beside_the_detections_is_used_and_needs_no_routes() {
    let folder = tempdir().unwrap();
    save(folder.path(), "site.toml", "fps = 15\narea = { x = [0, 5], y = [0, 9] }");
    let [trajectories, ..] = tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    assert!(trajectories.lines().nth(1).unwrap().ends_with("-0.600000,0.000000,10,1.750000,,0"));
}

#[test]
fn detections_in_another_unit_draw_a_warning() {
    let folder = tempdir().unwrap();
    let input = save(folder.path(), "heads.csv", "frame,x,y\n0,300,500\n1,304,500\n");
    let (_, log) = exits_with(0, &[&"track", &input, &"--out", &folder.path().join("out")]);
    assert!(log.contains("2 of 2 detections are outside the area"), "{log}");
}

#[test]
fn bad_input_is_named_and_earlier_results_are_kept() {
    let folder = tempdir().unwrap();
    let [before, ..] = tracked(folder.path(), HEADER.to_owned() + &rows().concat());
    let out = folder.path().join("out");
    fails_saying(&[&"track", &folder.path().join("heads.csv"), &"--out", &out], &["--force"]);
    for (row, words) in [
        ("1,2,three,1.7,1", ["line 3", "three"]),
        ("1,2,3,170,1", ["line 3", "give metres"]),
        ("1,2,3,1.7,87", ["line 3", "from 0 to 1"]),
        ("1,2,3,1.7,", ["line 3", "some have none"]),
        ("1,2,1e300,1.7,1", ["line 3", "past the limit"]),
        ("1573322448264,2,3,1.7,1", ["line 3", "count frames from 0"]),
        ("900000000,2,3,1.7,1", ["bad.csv", "too far apart"]),
    ] {
        let input = save(folder.path(), "bad.csv", format!("{HEADER}0,2,3,1.7,1\n{row}\n"));
        fails_saying(&[&"track", &input, &"--out", &out, &"--force"], &words);
    }
    assert_eq!(fs::read_to_string(out.join("trajectories.csv")).unwrap(), before);
}

#[test]
fn heads_in_every_third_frame_draw_a_warning_and_the_input_is_never_replaced() {
    let folder = tempdir().unwrap();
    let sparse: String = (0..60).map(|step| format!("{},3,5\n", 3 * step)).collect();
    let input = save(folder.path(), "tracks.csv", "frame,x,y\n".to_owned() + &sparse);
    let (_, log) = exits_with(0, &[&"track", &input, &"--out", &folder.path().join("out")]);
    assert!(log.contains("only one frame in 3"), "{log}");
    fails_saying(&[&"track", &input, &"--out", &folder.path(), &"--force"], &["being read"]);
}

#[test]
fn a_site_file_that_someone_wrote_is_not_replaced_even_by_force() {
    let folder = tempdir().unwrap();
    let input = save(folder.path(), "heads.csv", HEADER);
    let other = save(folder.path(), "other.toml", "area = { x = [0, 9], y = [0, 9] }");
    let own = save(folder.path(), "site.toml", "area = { x = [0, 5], y = [0, 9] } # measured");
    fails_saying(
        &[&"track", &input, &"--site", &other, &"--out", &folder.path(), &"--force"],
        &["would be lost"],
    );
    assert!(fs::read_to_string(own).unwrap().ends_with("# measured"));
}
