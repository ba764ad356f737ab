use std::fs;

use tempfile::tempdir;

use super::small_recording;
use crate::support::{exits_with, succeeds};

#[test]
fn a_batch_goes_past_a_bad_recording_and_later_does_only_what_is_left() {
    let folder = tempdir().unwrap();
    let (first, last) =
        (small_recording(folder.path(), "mon.mcap", "0.5"), folder.path().join("wed.mcap"));
    let (missing, out) = (folder.path().join("tue.mcap"), folder.path().join("out"));
    fs::copy(&first, &last).unwrap();
    let batch = [&"replay" as _, &first as _, &missing as _, &last as _, &"--out" as _, &out as _];
    assert!(exits_with(1, &batch).1.contains("1 of 3 recordings failed"));
    let finished = ["mon", "wed"].map(|day| fs::read(out.join(day).join("run.json")).unwrap());

    // What a replay leaves when it is killed.
    let unfinished = out.join("tue/.run.json.unfinished");
    fs::create_dir_all(&unfinished).unwrap();
    fs::write(unfinished.join("trajectories.csv"), "time,tracked_obj").unwrap();
    fs::copy(&first, &missing).unwrap();

    assert_eq!(succeeds(&batch).matches("done already").count(), 2);
    assert_eq!(
        ["mon", "wed"].map(|day| fs::read(out.join(day).join("run.json")).unwrap()),
        finished
    );
    let [monday, tuesday] =
        ["mon", "tue"].map(|day| fs::read(out.join(day).join("trajectories.csv")).unwrap());
    assert!(monday == tuesday && !unfinished.exists());
}

#[test]
fn recordings_of_one_name_are_told_apart_by_their_folders() {
    let folder = tempdir().unwrap();
    let [north, south] = ["north/day.mcap", "south/day.mcap"]
        .map(|name| small_recording(folder.path(), name, "0.2"));
    let out = folder.path().join("out");
    succeeds(&[&"replay", &north, &south, &"--out", &out]);
    assert!(out.join("north-day/run.json").exists() && out.join("south-day/run.json").exists());
    assert!(exits_with(1, &[&"replay", &north, &north, &"--out", &out]).1.contains("same name"));
}
