//! Bags that `rosbags` wrote, in every way of storing depth.

use std::fs;
use std::path::{Path, PathBuf};

use pedway_capture::{Recording, RecordingWriter};
use pedway_core::Lens;
use tempfile::TempDir;

use crate::support::*;

/// A folder with `dialects`, all of which hold [`steady_sets`], and `odd`.
pub(crate) fn write_bags() -> Option<TempDir> {
    let folder = tempfile::tempdir().unwrap();
    reference("write_bags.py", &[&"dialects", &folder.path().join("dialects")])?;
    Some(folder)
}

/// The file of a bag, which for ROS 2 lies in a folder.
pub(crate) fn file_of(bag: &Path) -> PathBuf {
    let is_data = |path: &PathBuf| !path.ends_with("metadata.yaml");
    if bag.is_dir() { entries(bag).into_iter().find(is_data).unwrap() } else { bag.to_owned() }
}

#[test]
fn every_dialect_gives_the_same_sets_and_lenses_with_or_without_a_site() {
    let Some(folder) = write_bags() else { return };
    let mut lensless = site(2);
    lensless.cameras.iter_mut().for_each(|camera| camera.intrinsics = None);
    let mut bags = entries(&folder.path().join("dialects"));
    assert_eq!(bags.len(), 13);
    bags.push(folder.path().join("odd/split"));
    for bag in bags {
        for mut recording in [open(&bag), Recording::open(&bag, Some(lensless.clone())).unwrap()] {
            let cameras = recording.site().cameras.iter().map(|c| (c.id.as_str(), c.intrinsics));
            assert!(cameras.eq([("cam0", Some(LENS)), ("cam1", Some(LENS))]), "{bag:?}");
            assert_eq!(read(&mut recording), steady_sets(12), "{bag:?}");
            assert_eq!(recording.losses().warnings, [""; 0]);
        }
    }
}

#[test]
fn a_bag_that_was_cut_short_gives_what_is_whole_with_a_warning() {
    let Some(folder) = write_bags() else { return };
    for name in ["plain.bag", "plain-mcap", "plain-sqlite"] {
        let path = file_of(&folder.path().join("dialects").join(name));
        let bytes = fs::read(&path).unwrap();
        fs::write(&path, &bytes[..bytes.len() * 2 / 3]).unwrap();
        let mut recording = open(&path);
        let sets = read(&mut recording);
        assert!((6..10).contains(&sets.len()), "{name}: {} sets", sets.len());
        assert_eq!(sets[..sets.len() - 1], steady_sets(sets.len() - 1), "{name}");
        assert_warns(&recording, &[name, "cut short"]);
    }
}

#[test]
fn topics_are_chosen_by_the_site_and_a_wrong_one_is_explained() {
    let Some(folder) = write_bags() else { return };
    let bag = folder.path().join("dialects/plain.bag");
    let mut renamed = site(1);
    renamed.cameras[0].id = "door".to_owned();
    assert_refused(
        &bag,
        Some(renamed.clone()),
        &["/door/depth/image_raw", "/cam1/depth/image_raw"],
    );
    renamed.cameras[0].topic = Some("/cam1/depth/image_raw".to_owned());
    assert_eq!(
        read(&mut Recording::open(&bag, Some(renamed)).unwrap())[5].2,
        [Some(pattern(1, 5))]
    );

    let colour = folder.path().join("odd/colour.bag");
    assert_refused(&colour, None, &["colour.bag", "no depth images"]);
    let (_, errors) = read_leniently(&mut Recording::open(&colour, Some(site(1))).unwrap());
    assert_says(&errors[0], &["colour.bag", "cam0", "rgb8"]);
    assert!(!errors[0].is_damage());
}

#[test]
fn an_eight_term_lens_becomes_five_terms_within_a_tenth_of_a_pixel() {
    let Some(folder) = write_bags() else { return };
    let intrinsics = open(&folder.path().join("odd/rational.bag")).site().cameras[0].intrinsics;
    let lens = Lens::new(intrinsics.unwrap(), false);
    for x in [0.1_f64, 0.3, 0.5, 0.7, 0.8] {
        let series = |[a, b, c]: [f64; 3]| 1.0 + a * x.powi(2) + b * x.powi(4) + c * x.powi(6);
        let column = LENS.cx + LENS.fx * x * series([5.0, 3.0, 0.2]) / series([5.3, 4.7, 0.9]);
        assert!((lens.pixel([x, 0.0, 1.0].into()).unwrap().x - column).abs() < 0.1, "at {x}");
    }
}

#[test]
fn an_eight_term_lens_is_kept_exactly_through_every_format() {
    let Some(folder) = write_bags() else { return };
    let site = open(&folder.path().join("odd/rational.bag")).site().clone();
    for (name, is_ros) in [("ros.mcap", true), ("own.mcap", false), ("images", false)] {
        let path = folder.path().join(name);
        let create = if is_ros { RecordingWriter::create_ros } else { RecordingWriter::create };
        let mut writer = create(&path, &site).unwrap();
        let mut source = open(&folder.path().join("odd/rational.bag"));
        writer.write(&source.next_set().unwrap().unwrap()).unwrap();
        writer.finish().unwrap();
        let lens = open(&path).site().cameras[0].lens().unwrap();
        assert_eq!(lens.distortion(), [5.0, 3.0, 0.0, 0.0, 0.2, 5.3, 4.7, 0.9], "{name}");
    }
}

#[test]
fn our_ros_export_reads_back_with_its_site() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ros.mcap");
    let mut writer = RecordingWriter::create_ros(&path, &site(2)).unwrap();
    fill(&mut writer, &steady_sets(12));
    writer.finish().unwrap();
    let mut recording = Recording::open(&path, None).unwrap();
    assert_eq!((recording.format(), recording.site()), ("ROS MCAP", &site(2)));
    assert_eq!(read(&mut recording), steady_sets(12));
}

#[test]
fn a_long_bag_that_was_cut_short_keeps_its_early_frames_and_its_late_camera() {
    let folder = tempfile::tempdir().unwrap();
    let Some(_) = reference("write_bags.py", &[&"long", &folder.path()]) else { return };
    for bag in entries(folder.path()) {
        let path = file_of(&bag);
        let bytes = fs::read(&path).unwrap();
        fs::write(&path, &bytes[..bytes.len() / 4]).unwrap();
        let mut recording = open(&path);
        let sets = read(&mut recording);
        assert!((400..450).contains(&sets.len()), "{bag:?}: {} sets", sets.len());
        assert_eq!(sets[0].2, [Some(pattern(0, 0)), None], "{bag:?}");
        assert_eq!(sets[120..400], steady_sets(400)[120..], "{bag:?}");
        assert_warns(&recording, &["cut short"]);
    }
}

#[test]
fn a_bag_goes_on_after_a_chunk_whose_lengths_are_damaged() {
    let Some(folder) = write_bags() else { return };
    let path = folder.path().join("dialects/plain.bag");
    let sound = fs::read(&path).unwrap();
    let second =
        |text: &[u8]| (0..sound.len()).filter(|&at| sound[at..].starts_with(text)).nth(1).unwrap();
    // The top byte of the length of a chunk's header, and of a message's.
    for at in [second(b"op=\x05") - 5, second(b"op=\x02") - 5] {
        let mut bytes = sound.clone();
        bytes[at] = 0x7F;
        fs::write(&path, bytes).unwrap();
        let mut recording = open(&path);
        assert_eq!(read(&mut recording).last().unwrap().2, steady_sets(12)[11].2);
        assert_warns(&recording, &["damaged at byte"]);
    }
}

#[test]
fn a_lens_for_another_size_is_left_out_and_metres_are_not_scaled_again() {
    let Some(folder) = write_bags() else { return };
    let mut recording = open(&folder.path().join("odd/other-size.bag"));
    assert_eq!(read(&mut recording), steady_sets(12));
    assert_warns(&recording, &["120x40", "`intrinsics`"]);

    let mut tenths = site(2);
    tenths.cameras[0].depth_unit_mm = 0.1;
    let floats = folder.path().join("dialects/bz2-float-padded.bag");
    let recording = Recording::open(&floats, Some(tenths)).unwrap();
    assert_eq!(recording.site().cameras[0].depth_unit_mm, 1.0);
    assert_warns(&recording, &["cam0", "gives floats"]);
}

#[test]
fn two_cameras_on_one_topic_are_refused() {
    let Some(folder) = write_bags() else { return };
    let split = folder.path().join("odd/split");
    let mut twins = site(2);
    twins.cameras[1].topic = Some("/cam0/depth/image_raw".to_owned());
    assert_refused(&split, Some(twins), &["cam0", "cam1", "both"]);
}
