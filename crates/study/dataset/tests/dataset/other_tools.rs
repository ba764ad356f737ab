use std::path::Path;

use pedway_dataset::{ReadOptions, Unit, convert};
use pedway_testkit::{in_checkout, python, shared_data};

use crate::{AS_STATED, converted, fixture, saved, text_of};

/// Runs one check of `other_tools.py`. False if it was skipped.
fn python_agrees(check: &str, paths: &[&Path]) -> bool {
    let Some(mut python) = python() else { return false };
    let script = in_checkout("crates/study/dataset/tests/dataset/other_tools.py");
    let output = python.arg(script).arg(check).args(paths).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    true
}

#[test]
fn real_petrack_files_have_pedpys_values_and_pedpy_loads_our_text_with_no_arguments() {
    let Some(originals) = shared_data("trajectories") else { return };
    let folder = tempfile::tempdir().unwrap();
    for entry in originals.read_dir().unwrap() {
        let original = entry.unwrap().path();
        let is_silent =
            ["corner.txt", "traj_UNI_CORR_500_01.txt"].iter().any(|n| original.ends_with(n));
        let options = ReadOptions { unit: is_silent.then_some(Unit::Metres), fps: None };
        convert(&original, &folder.path().join(original.file_name().unwrap()), options).unwrap();
    }
    python_agrees("pedpy", &[&originals, folder.path()]);
}

#[test]
fn pandas_and_duckdb_load_our_parquet_and_we_load_theirs() {
    let (folder, here) = saved("here", "");
    let ours = converted(&fixture("csv"), &here, "ours.parquet");
    if !python_agrees("parquet", &[&fixture("csv"), &ours, folder.path()]) {
        return;
    }
    for theirs in [
        "text-times",
        "nanoseconds",
        "duckdb",
        "gzip-int96",
        "lz4-loose",
        "decimals",
        "deltas-1",
        "deltas-2",
    ] {
        let back =
            converted(&here.with_file_name(theirs).with_extension("parquet"), &here, "back.csv");
        assert_eq!(text_of(&back), text_of(&fixture("csv")), "{theirs}");
    }
}

#[test]
fn the_published_glow_rows_keep_every_digit_and_gain_frame_numbers() {
    let Some(published) = shared_data("glow/first-rows.csv") else { return };
    let (_folder, here) = saved("here", "");
    let parquet = converted(&published, &here, "glow.parquet");
    let (theirs, ours) = (text_of(&published), text_of(&converted(&parquet, &here, "glow.csv")));
    let expected = theirs.lines().skip(1).zip(0..).map(|(row, frame)| format!("{row},{frame},,,"));
    assert!(ours.lines().skip(1).eq(expected), "{ours}");
    assert_eq!(pedway_dataset::Points::read(&published, AS_STATED).unwrap().fps().unwrap(), 30.0);
}
