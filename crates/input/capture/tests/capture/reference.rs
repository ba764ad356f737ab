//! Every pixel, time and focal length against readers that share no code with ours.

use std::ffi::OsStr;
use std::path::Path;

use pedway_capture::{Recording, RecordingWriter};
use pedway_testkit::shared_data;

use crate::support::*;

/// Compares the first camera, and gives the recording and its number of frames.
fn compare(path: &Path, topic: &dyn AsRef<OsStr>) -> Option<(Recording, usize)> {
    let dump = tempfile::NamedTempFile::new().unwrap();
    let focal = reference("read_recording.py", &[&path, topic, &dump.path()])?;
    let mut recording = open(path);
    let lens = recording.site().cameras[0].intrinsics.unwrap();
    let theirs: Vec<f64> =
        focal.lines().last().unwrap().split(' ').map(|n| n.parse().unwrap()).collect();
    assert!(
        (theirs[0] - lens.fx).abs() + (theirs[1] - lens.fy).abs() < 1e-3,
        "{theirs:?}, {lens:?}"
    );

    let (dump, mut sets) = (std::fs::read(dump).unwrap(), read(&mut recording));
    sets.retain(|set| set.2[0].is_some());
    let frames = dump.chunks(8 + 2 * lens.width * lens.height);
    assert_eq!(frames.len(), sets.len());
    let micros = |frame: &[u8]| i64::from_le_bytes(*frame.first_chunk().unwrap());
    for (frame, (index, time, images)) in frames.zip(&sets) {
        // A viewer's times are moved to the computer's clock, so only their steps compare.
        assert_eq!(time.micros() - sets[0].1.micros(), micros(frame) - micros(&dump));
        let ours =
            images[0].as_ref().unwrap().pixels().iter().flat_map(|pixel| pixel.to_le_bytes());
        assert!(ours.eq(frame[8..].iter().copied()), "frame {index}");
    }
    Some((recording, sets.len()))
}

#[test]
fn the_realsense_viewers_bag_equals_rosbags() {
    let Some(path) = shared_data("recordings/realsense_single_depth_color_640x480.bag") else {
        return;
    };
    let Some((recording, frames)) = compare(&path, &"/device_0/sensor_0/Depth_0/image/data") else {
        return;
    };
    let site = recording.site();
    assert_eq!(
        (frames, site.cameras.len(), site.fps, site.cameras[0].depth_unit_mm),
        (2, 1, 6.0, 1.0)
    );
    assert_says(open(&path).next_set().unwrap().unwrap().time, &["2018-08-14 07:41:59.7329"]);
}

#[test]
fn the_orbbec_recorders_bag_equals_rosbags() {
    let Some(path) = shared_data("recordings/synthetic_orbbec_sdk_v2_recorder.bag") else { return };
    let Some((recording, frames)) = compare(&path, &"/cam/sensor_3/frameType_3") else { return };
    assert_eq!((frames, recording.len_hint(), recording.site().fps), (60, Some(60), 30.0));
}

#[test]
fn oni_files_of_both_generations_equal_openni2() {
    let Some(path) = shared_data("recordings/3dj_test.oni") else { return };
    let folder = tempfile::tempdir().unwrap();
    let again = folder.path().join("again.oni");
    let Some((recording, frames)) = compare(&path, &again) else { return };
    assert_eq!((frames, recording.site().cameras[0].mirrored), (12, true));
    let (_, frames) = compare(&again, &folder.path().join("unused.oni")).unwrap();
    assert!(frames > 0, "OpenNI2's recorder drops frames under load, but not all");
}

#[test]
fn our_ros_export_has_the_standard_types_and_loads_in_mcap_and_rosbags() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ros.mcap");
    let mut writer = RecordingWriter::create_ros(&path, &site(2)).unwrap();
    fill(&mut writer, &steady_sets(3));
    writer.finish().unwrap();
    let Some((_, frames)) = compare(&path, &"/cam0/depth/image_raw") else { return };
    assert_eq!(frames, 3);
}
