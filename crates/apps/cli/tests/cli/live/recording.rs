use super::{FPS, Scene, assert_replays_to_the_same_bytes, column, events, whole_frames};
use crate::support::{fails_saying, read_json, succeeds};

#[test]
fn a_played_recording_ends_by_itself_with_the_dataset_of_its_replay() {
    let scene = Scene::new();
    let (depth, out) = (scene.depth(), scene.path("out"));
    succeeds(&[&"run", &"--listen=127.0.0.1:0", &"--from", &depth, &"--speed=inf", &"--out", &out]);
    assert_eq!(whole_frames(&out), 4 * FPS);
    assert_replays_to_the_same_bytes(&depth, &out);
    let record = read_json(&scene.path("out/run.json"));
    assert_eq!((&record["frames"], &record["state"]), (&(4 * FPS).into(), &"stopped".into()));
    assert!(record["stage_seconds"]["detect"].as_f64().unwrap() > 0.0);
}

#[test]
fn overload_drops_whole_sets_counts_them_and_still_replays_to_the_same_bytes() {
    let scene = Scene::new();
    let (mut run, out) = (scene.run(&[&"--speed=5", &"--record"]), scene.path("out"));
    let shown = run.reach(30);
    // With no processor for two seconds, 300 sets fall due at once.
    run.signal("STOP");
    std::thread::sleep(std::time::Duration::from_secs(2));
    run.signal("CONT");
    run.reach(shown + 350);
    assert_eq!(run.json("/api/health")["overloaded"], true);
    assert!(run.end_with("TERM"), "{}", run.log());

    let cameras_ok = column(&out.join("occupancy.csv"), "cameras_ok");
    assert!(cameras_ok.iter().all(|&cameras| cameras == 0 || cameras == 2));

    let dropped = cameras_ok.iter().filter(|&&cameras| cameras == 0).count();
    assert!(dropped > 0 && cameras_ok.last() == Some(&2), "{cameras_ok:?}");
    assert_eq!(read_json(&out.join("run.json"))["dropped"]["sets_under_overload"], dropped);
    assert_eq!(events(&out)[..2], ["started", "overloaded"]);
    assert_replays_to_the_same_bytes(&out.join("depth"), &out);
}

#[test]
fn a_budget_deletes_the_oldest_depth_and_no_other_file() {
    let scene = Scene::new();
    let (depth, out) = (scene.depth(), scene.path("kept"));
    std::fs::create_dir(&out).unwrap();
    std::fs::write(out.join("0-mine.mcap"), "mine").unwrap();
    let budget_bytes = std::fs::metadata(&depth).unwrap().len() / 2;
    let budget = format!("--budget-gb={}", budget_bytes as f64 / 1e9);
    succeeds(&[&"record", &"--from", &depth, &"--speed=inf", &"--out", &out, &budget]);
    std::fs::remove_file(out.join("0-mine.mcap")).unwrap();

    let kept_bytes: u64 =
        std::fs::read_dir(&out).unwrap().map(|it| it.unwrap().metadata().unwrap().len()).sum();
    assert!(
        (budget_bytes / 2..=budget_bytes).contains(&kept_bytes),
        "{kept_bytes} of {budget_bytes}"
    );
    succeeds(&[&"replay", &out, &"--out", &scene.path("replayed")]);
    let occupancy = std::fs::read_to_string(scene.path("replayed/occupancy.csv")).unwrap();
    assert!(occupancy.lines().last().unwrap().starts_with("2000-01-01 00:00:03.966667,"));
}

#[test]
fn a_replays_folder_is_not_run_into() {
    let scene = Scene::new();
    let (depth, out) = (scene.depth(), scene.path("out"));
    succeeds(&[&"replay", &depth, &"--out", &out]);
    fails_saying(
        &[&"run", &"--listen=127.0.0.1:0", &"--from", &depth, &"--out", &out],
        &["exists", "--out"],
    );
    assert_replays_to_the_same_bytes(&depth, &out);
}
