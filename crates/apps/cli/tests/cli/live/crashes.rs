use std::process::Command;

use super::{FPS, Scene, assert_replays_to_the_same_bytes, column, events, whole_frames};
use crate::support::{fails_saying, read_csv, read_json, succeeds};

#[test]
fn ctrl_c_completes_the_dataset_and_the_recording() {
    let scene = Scene::new();
    let (mut run, out) = (scene.run(&[&"--record"]), scene.path("out"));
    let shown = run.reach(40);
    fails_saying(&[&"recover", &out], &["another pedway"]);
    assert!(run.end_with("INT"), "{}", run.log());
    assert!(whole_frames(&out) > shown);
    assert_replays_to_the_same_bytes(&out.join("depth"), &out);
    assert!(succeeds(&[&"recover", &out]).contains("nothing to recover"));
}

#[test]
fn after_kill_9_recover_keeps_every_frame_shown_and_the_cut_recording_still_replays() {
    let scene = Scene::new();
    let (mut run, out) = (scene.run(&[&"--record"]), scene.path("out"));
    let shown = run.reach(50);
    assert!(!run.end_with("KILL"));
    let written = column(&out.join("occupancy.csv"), "frame").len() as u64;
    assert!(written < shown, "the test needs rows that were still held back");

    succeeds(&[&"recover", &out]);
    let frames = whole_frames(&out);
    assert!(frames > shown);
    assert_eq!(read_json(&out.join("run.json"))["state"], "recovered");

    // As a power cut would leave it: with no index, and its last set torn.
    let part = std::fs::read_dir(out.join("depth")).unwrap().next().unwrap().unwrap().path();
    let bytes = std::fs::read(&part).unwrap();
    std::fs::write(&part, &bytes[..bytes.len() - 1000]).unwrap();
    succeeds(&[&"replay", &out.join("depth"), &"--out", &scene.path("replayed")]);
    assert!(whole_frames(&scene.path("replayed")) + 2 >= frames);
}

#[test]
fn a_restart_after_kill_9_goes_on_in_time_order_with_new_ids() {
    let scene = Scene::new();
    let (mut first, out) = (scene.run(&[]), scene.path("out"));
    let shown = first.reach(40);
    first.end_with("KILL");
    let mut second = scene.run(&[]);
    let shown_later = second.reach(shown + 2 * FPS);
    assert!(second.end_with("TERM"), "{}", second.log());

    assert!(whole_frames(&out) > shown_later);
    let rows = read_csv(&out.join("occupancy.csv"));
    assert!(rows.is_sorted_by(|a, b| a["time"] < b["time"]));
    let mut events = events(&out);
    events.retain(|event| ["started", "recovered", "stopped"].contains(&&**event));
    assert_eq!(events, ["started", "recovered", "started", "stopped"]);
    let recovered =
        read_csv(&out.join("events.csv")).into_iter().find(|row| row["event"] == "recovered");
    assert!(recovered.unwrap()["frame"].parse::<u64>().unwrap() >= shown);
}

#[test]
fn a_full_disk_pauses_the_depth_then_stops_the_run_and_recover_keeps_all_that_was_counted() {
    let scene = Scene::new();
    // A real disk of 1 MB, in a mount namespace of its own. The run is copied to where there is room.
    let script = r#"mkdir disk && mount -t tmpfs -o size=1m none disk || exit
        "$0" run --listen=127.0.0.1:0 --from crowd.mcap --loop --speed=inf --record --out disk/out
        echo "exit $?" >&2; cp -r disk/out ."#;
    let mut shell = Command::new("unshare");
    shell
        .args(["-rm", "sh", "-c", script, env!("CARGO_BIN_EXE_pedway")])
        .current_dir(scene.path(""));
    let log = String::from_utf8(shell.output().unwrap().stderr).unwrap();
    for words in ["depth is not being recorded", "No space left", "pedway recover", "exit 1"] {
        assert!(log.contains(words), "no {words:?} in: {log}");
    }

    let out = scene.path("out");
    succeeds(&[&"recover", &out]);
    let frames = whole_frames(&out);
    let counted: u64 =
        log.split_once("stopped at frame ").unwrap().1.split(',').next().unwrap().parse().unwrap();
    assert!(frames >= counted && events(&out).contains(&"recording_paused".to_owned()));

    // What was kept is exactly what a run that stopped there by choice would have written.
    let (depth, whole, secs) =
        (scene.depth(), scene.path("whole"), format!("--secs={}", (frames as f64 - 0.5) / 30.0));
    succeeds(&[&"record", &"--from", &depth, &"--loop", &"--speed=inf", &secs, &"--out", &whole]);
    assert_replays_to_the_same_bytes(&whole, &out);
    succeeds(&[&"replay", &out.join("depth"), &"--out", &scene.path("replayed")]);
}
