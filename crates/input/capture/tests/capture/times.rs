//! Stored times that do not simply run on, and offsets across a conversion.

use std::path::PathBuf;

use pedway_capture::{Recording, RecordingWriter};
use tempfile::TempDir;

use crate::support::*;

/// 200 sets as ROS images, with those in `shifted` stamped `secs` later.
fn restamped(shifted: std::ops::Range<usize>, secs: f64) -> (TempDir, PathBuf) {
    let (folder, mut sets) = (tempfile::tempdir().unwrap(), steady_sets(200));
    sets[shifted].iter_mut().for_each(|set| set.1 = set.1.plus_secs(secs));
    let path = folder.path().join("ros.mcap");
    let mut writer = RecordingWriter::create_ros(&path, &site(2)).unwrap();
    fill(&mut writer, &sets);
    writer.finish().unwrap();
    (folder, path)
}

#[test]
fn a_run_of_wild_stamps_costs_only_its_own_frames() {
    for (wild, secs) in [(20..22, 3e4), (20..28, 3e4), (20..23, -3e4), (0..3, 3e4), (20..22, 0.9)] {
        let (_folder, path) = restamped(wild.clone(), secs);
        let mut recording = open(&path);
        let mut sets = read(&mut recording);
        sets.retain(|set| set.2[0].is_some());
        assert_eq!(sets.len(), 200 - wild.len(), "{wild:?} by {secs}");
        assert_eq!(sets.last().unwrap().1, steady_sets(200)[199].1);
        assert_eq!(recording.losses().unused_frames(), 2 * wild.len() as u64);
    }
}

#[test]
fn a_pause_is_not_taken_for_wild_stamps() {
    let (_folder, path) = restamped(100..200, 60.0);
    let mut recording = open(&path);
    assert_eq!(read(&mut recording).len(), 200);
    assert_eq!((recording.losses().long_gaps, recording.losses().unused_frames()), (1, 0));
}

#[test]
fn a_clock_that_was_set_back_goes_on_as_if_it_had_not_been() {
    let (_folder, path) = restamped(100..200, -60.0);
    let mut recording = open(&path);
    let sets = read(&mut recording);
    assert_eq!(sets.len(), 200);
    assert!((sets[199].1.secs_since(sets[0].1) - 199.0 / 30.0).abs() < 1e-5);
    assert_warns(&recording, &["ros.mcap", "cam0", "18:00:51.300000", "set back by 60.000 s"]);
}

#[test]
fn the_site_of_a_source_gives_the_same_sets_from_its_copy() {
    let (folder, source) = recorded("source", &steady_sets(12));
    let mut shifted = site(2);
    shifted.cameras[1].time_offset_secs = 0.2;
    let open_shifted = |path| Recording::open(path, Some(shifted.clone())).unwrap();
    let expected = read(&mut open_shifted(&source));
    assert_eq!(expected.len(), 18);

    let copies = ["copy", "copy.mcap"].map(|name| folder.path().join(name));
    for copy in &copies {
        let mut writer = RecordingWriter::create(copy, &shifted).unwrap();
        fill(&mut writer, &expected);
        writer.finish().unwrap();
        for mut recording in [open(copy), open_shifted(copy)] {
            assert_eq!(read(&mut recording), expected, "{copy:?}");
            assert_eq!(recording.losses().warnings, [""; 0]);
        }
    }
    let mut refined = open(&copies[0]).site().clone();
    refined.cameras[1].time_offset_secs = 0.1;
    assert_eq!(read(&mut Recording::open(&copies[0], Some(refined)).unwrap()).len(), 21);
}

#[test]
fn an_offset_that_cannot_apply_to_finished_sets_is_a_warning() {
    let (_folder, path) = recorded("plain.mcap", &steady_sets(3));
    let mut shifted = site(2);
    shifted.cameras[1].time_offset_secs = 0.2;
    assert_warns(&Recording::open(&path, Some(shifted)).unwrap(), &["cam1", "has no effect"]);
}
