//! Vendor libraries that hang or crash.

use super::pretend::Bench;
use super::{Running, events, eventually};

const LENS: &str = "intrinsics = { width = 64, height = 48, fx = 64, fy = 64, cx = 32, cy = 24 }";

fn start(bench: &Bench) -> Running {
    let keys = bench.cameras.split(',').map(|serial| format!("serial = '{serial}'\n{LENS}"));
    bench.write_site(&keys.collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>());
    Running::of(bench.command("run --site site.toml --out data --listen 127.0.0.1:0"))
}

/// The processes that work in the bench's folder.
fn processes(bench: &Bench) -> usize {
    let all = std::fs::read_dir("/proc").unwrap().flatten();
    let folders = all.filter_map(|process| process.path().join("cwd").read_link().ok());
    folders.filter(|folder| *folder == bench.path("")).count()
}

#[test]
fn a_camera_whose_library_hangs_or_crashes_comes_back_and_holds_up_no_other() {
    let cameras = "steady,hangs-reading,hangs-closing,crashes,hangs-opening";
    let Some(bench) = Bench::openni2(cameras) else { return };
    let mut run = start(&bench);
    for words in [
        "cam1: OpenNI2 hung when asked to read a frame",
        "cam3: OpenNI2 crashed when asked to read a frame (signal: 9",
        "OpenNI2 hung when asked to open the camera",
    ] {
        eventually(words, || run.log().contains(words).then_some(()));
    }
    for id in ["cam1", "cam2", "cam3"] {
        eventually(id, || (run.log().matches(&format!("{id}: opened")).count() >= 3).then_some(()));
    }
    assert!(run.end_with("TERM"), "{}", run.log());
    assert_eq!(run.log().matches("cam0: opened").count(), 1, "{}", run.log());
    assert!(events(&bench.path("data")).contains(&"camera_up cam1".to_owned()));
}

#[test]
fn a_worker_that_hangs_does_not_outlive_a_killed_service() {
    let Some(bench) = Bench::openni2("steady,hangs-opening") else { return };
    let mut run = start(&bench);
    eventually("a camera", || run.log().contains("cam0: opened").then_some(()));
    eventually("both workers", || (processes(&bench) >= 3).then_some(()));
    run.end_with("KILL");
    eventually("the workers to end", || (processes(&bench) == 0).then_some(()));
}
