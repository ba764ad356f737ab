use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use pedway_core::Site;
use pedway_store::live::LiveFolder;
use pedway_store::{Staging, StoreError, claim};
use tempfile::tempdir;

fn begin_live_run(folder: &Path) {
    LiveFolder::open_or_create(folder, &Site::glow()).unwrap().create_journal(b"{}\n").unwrap();
}

#[test]
fn a_live_runs_files_are_refused_by_any_path_and_other_names_beside_them_are_free() {
    let root = tempdir().unwrap();
    let week = root.path().join("week");
    begin_live_run(&week);
    fs::write(week.join("tracks.csv"), "rows").unwrap();
    symlink(&week, root.path().join("latest")).unwrap();
    symlink(week.join("tracks.csv"), root.path().join("link.csv")).unwrap();

    for path in [
        "week/tracks.csv",
        "week/TRACKS.CSV",
        "week/hours/2019-11-09T180000/new.csv",
        "week/depth",
        "week/missing/../run.json",
        "latest/site.toml",
        "link.csv",
    ] {
        let refusal = claim::file(&root.path().join(path), true);
        assert!(matches!(refusal, Err(StoreError::LiveRun { .. })), "{path}: {refusal:?}");
    }
    for path in ["week/report/report.html", "week/again/tracks.csv", "week/all.parquet"] {
        claim::file(&root.path().join(path), false).unwrap();
    }
}

#[test]
fn a_copy_of_a_live_run_without_its_hidden_files_is_still_refused() {
    let copy = tempdir().unwrap();
    fs::write(copy.path().join("run.json"), r#"{"command": "run", "state": "stopped"}"#).unwrap();
    let refusal = claim::file(&copy.path().join("trajectories.csv"), true);
    assert!(matches!(refusal, Err(StoreError::LiveRun { .. })));
}

#[test]
fn staged_results_are_not_published_over_a_live_run_that_began_meanwhile() {
    let out = tempdir().unwrap();
    let staging = Staging::beside(&out.path().join("run.json")).unwrap();
    fs::write(staging.path().join("tracks.csv"), "replayed").unwrap();
    begin_live_run(out.path());
    fs::write(out.path().join("tracks.csv"), "live").unwrap();

    assert!(matches!(staging.publish(["tracks.csv"]), Err(StoreError::LiveRun { .. })));
    assert_eq!(fs::read_to_string(out.path().join("tracks.csv")).unwrap(), "live");
}

#[test]
fn a_second_command_into_one_folder_is_refused_and_harms_nothing() {
    let out = tempdir().unwrap();
    let main_file = out.path().join("run.json");
    let first = Staging::beside(&main_file).unwrap();
    fs::write(first.path().join("rows"), "whole").unwrap();

    assert!(matches!(Staging::beside(&main_file), Err(StoreError::Locked(_))));
    assert_eq!(fs::read_to_string(first.path().join("rows")).unwrap(), "whole");
    drop(first);
    assert!(Staging::beside(&main_file).is_ok());
}

#[test]
fn a_recording_may_be_replayed_into_its_own_folder_again_but_a_dataset_is_never_written_over() {
    let folder = tempdir().unwrap();
    let (folder, table) = (folder.path(), folder.path().join("trajectories.csv"));
    fs::write(&table, "rows").unwrap();
    claim::dataset(&Site::glow(), &[folder], folder, true).unwrap();
    assert!(matches!(claim::spare_inputs([&table], &[folder]), Err(StoreError::IsInput(_))));
}
