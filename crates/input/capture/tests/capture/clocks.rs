//! Recordings whose stamps or names misbehave, against the true time of each frame.

use std::fs;
use std::path::Path;

use pedway_capture::Recording;
use pedway_core::{Site, Timestamp};

use crate::support::*;

/// Asserts that each of `frames` is in one set with its twins, at its time from the first. Every
/// pixel of frame k is 1000 + k.
#[track_caller]
fn assert_true_times(name: &str, recording: &mut Recording, frames: &[u16], fps: f64) -> Timestamp {
    let mut sets = read(recording);
    sets.retain(|set| set.2.iter().any(Option::is_some));
    let warnings = recording.losses().warnings;
    assert_eq!((sets.len(), recording.site().fps), (frames.len(), fps), "{name}: {warnings:?}");
    for ((index, time, images), frame) in sets.iter().zip(frames) {
        let is_it = |image: &Option<_>| image.as_ref().map(first_pixel) == Some(1000 + frame);
        assert!(images.iter().all(is_it), "{name}: set {index} is not frame {frame}");
        assert_eq!(*index, u64::from(frame - frames[0]), "{name}");
        let error_secs = time.secs_since(sets[0].1) - *index as f64 / fps;
        assert!(error_secs.abs() < 0.003, "{name}: frame {frame} is {error_secs} s off");
    }
    sets[0].1
}

fn first_pixel(image: &pedway_core::DepthImage) -> u16 {
    image.pixels()[0]
}

#[test]
fn a_bags_frames_get_their_true_times_whatever_its_clocks_did() {
    let folder = tempfile::tempdir().unwrap();
    let Some(_) = reference("write_timed_bags.py", &[&folder.path()]) else { return };
    let frames: Vec<u16> = (0..150).collect();
    for (name, words) in [
        ("steady", ""),
        ("packed", ""),
        ("uptime", ""),
        ("bursts", ""),
        ("skewed", "\"cam1\" is given `time_offset_secs = 0.7`"),
        ("stuck", "those of logging are used"),
        ("whole-seconds", "those of logging are used"),
        ("set-back", "was set back by 2.500 s"),
        ("one-set-back", "\"cam1\" was set back by 0.200 s"),
        ("set-on", "was set on by 3600.000 s"),
    ] {
        let mut recording = open(&folder.path().join(name));
        let first = assert_true_times(name, &mut recording, &frames, 30.0);
        assert!(first.to_string().starts_with("2026-05-28 20:26:40.0"), "{name}: {first}");
        let warnings = recording.losses().warnings.join("\n");
        assert!(warnings.contains(words) && warnings.is_empty() == words.is_empty(), "{warnings}");
    }

    let arrays = entries(&folder.path().join("arrays"));
    assert_eq!(arrays.len(), 13);
    for array in arrays {
        let image = read(&mut open(&array)).remove(0).2.remove(0).unwrap();
        assert!(image.width() == 4 && image.pixels().iter().copied().eq(1000..1008), "{array:?}");
    }
}

fn write_frame(file: &Path, frame: u16) {
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(file, format!("P2 1 1 65535 {}", 1000 + frame)).unwrap();
}

fn one_pixel_site(cameras: usize) -> Site {
    let mut site = site(cameras);
    site.cameras.iter_mut().for_each(|camera| camera.intrinsics = None);
    site
}

#[test]
fn times_and_frame_numbers_in_names_say_when_each_image_was_taken() {
    type Name = fn(u16, f64) -> String;
    const EPOCH: f64 = 1_780_000_000.0;
    // A third of the frames are lost, and the rate is not the site's unless the names only count.
    let frames: Vec<u16> = (0..120).filter(|frame| frame % 6 != 2 && frame % 6 != 3).collect();
    let cases: [(Name, f64, &str); 11] = [
        (|_, secs| format!("{:.6}", EPOCH + secs), 15.0, "2026"),
        (|_, secs| format!("{}", EPOCH + (secs * 1e3).round() / 1e3), 20.0, "2026"),
        (|_, secs| format!("d_Depth_{:.11}", (EPOCH + secs) * 1e3), 15.0, "2026"),
        (|k, secs| format!("cam7_{k:04}_{:.0}", (EPOCH + secs) * 1e9), 15.0, "2026"),
        (|_, secs| format!("{}.{:.0}", (EPOCH + secs).floor(), secs.fract() * 1e9), 15.0, "2026"),
        (|_, secs| format!("20260528_1200{:06.3}", secs).replace('.', "_"), 15.0, "2026"),
        (|_, secs| format!("2026-05-28T12-00-{secs:09.6}"), 60.0, "2026"),
        (|_, secs| format!("t{:.4}", 12.0 + secs), 15.0, "2000"),
        (|_, secs| format!("{:.0}", 5e6 + secs * 1e6), 15.0, "2000"),
        (|_, secs| format!("{:06.0}", secs * 1e3), 30.0, "2000"),
        (|k, _| format!("run2_frame{}", 517 + k), 30.0, "2000-01-01 00:00:00.000000"),
    ];
    for (name, fps, start) in cases {
        let folder = tempfile::tempdir().unwrap();
        for &frame in &frames {
            write_frame(&folder.path().join(name(frame, f64::from(frame) / fps) + ".pgm"), frame);
        }
        let mut recording =
            Recording::open_unplaced(folder.path(), Some(one_pixel_site(1))).unwrap();
        let first = assert_true_times(&name(1, 1.0 / fps), &mut recording, &frames, fps);
        assert!(first.to_string().starts_with(start), "{first}");
    }
}

#[test]
fn stills_with_scattered_numbers_are_one_set_each() {
    let folder = tempfile::tempdir().unwrap();
    let numbers = [3, 4, 90, 131, 700, 702, 760, 2000, 2011, 5000];
    for (frame, number) in (0..).zip(numbers) {
        write_frame(&folder.path().join(format!("still{number}.pgm")), frame);
    }
    assert_true_times("stills", &mut open(folder.path()), &Vec::from_iter(0..10), 30.0);
}

#[test]
fn cameras_that_lost_different_frames_are_paired_by_their_numbers() {
    let folder = tempfile::tempdir().unwrap();
    for (camera, lost) in [(0, [7, 8]), (1, [0, 20])] {
        for frame in (0..40).filter(|frame| !lost.contains(frame)) {
            write_frame(&folder.path().join(format!("cam{camera}/{frame:06}.pgm")), frame);
        }
    }
    let sets = read(&mut open(folder.path()));
    assert_eq!((sets.len(), sets.iter().flat_map(|set| &set.2).flatten().count()), (40, 76));
    for (index, _, images) in sets {
        assert!(images.iter().flatten().all(|it| u64::from(first_pixel(it)) == 1000 + index));
    }
}

#[test]
fn the_rate_is_that_of_the_whole_recording_and_not_of_its_slow_start() {
    let (folder, mut list) = (tempfile::tempdir().unwrap(), "file,time\n".to_owned());
    let frames: Vec<u16> = (0..160).step_by(2).chain(160..500).collect();
    for (file, &frame) in frames.iter().enumerate() {
        write_frame(&folder.path().join(format!("{file}.pgm")), frame);
        // The clock is set back by an hour on the way.
        let secs = 1.78e9 + f64::from(frame) / 30.0 - if frame >= 300 { 3600.0 } else { 0.0 };
        list += &format!("{file}.pgm,{secs:.6}\n");
    }
    fs::write(folder.path().join("timestamps.csv"), list).unwrap();
    assert_true_times("slow start", &mut open(folder.path()), &frames, 30.0);
}

#[test]
fn of_several_series_in_a_folder_only_the_depth_is_read_or_else_they_are_named() {
    let folder_of = |names: [&str; 2]| {
        let folder = tempfile::tempdir().unwrap();
        for (frame, (name, base)) in
            (0..12).flat_map(|k| names.into_iter().zip([0, 500]).map(move |it| (k, it)))
        {
            write_frame(
                &folder.path().join(name.replace('#', &format!("{frame:04}"))),
                base + frame,
            );
        }
        folder
    };
    for names in [
        ["#_depth.pgm", "#_ab.pgm"],
        ["z#.pgm", "ir#.pgm"],
        ["#.pgm", "#.npy"],
        ["#.pgm", "floor.pgm"],
    ] {
        let folder = folder_of(names);
        assert_true_times(names[1], &mut open(folder.path()), &Vec::from_iter(0..12), 30.0);
    }
    for names in
        [["left_#.pgm", "right_#.pgm"], ["cam0_#.pgm", "cam1_#.pgm"], ["#_0.pgm", "#_1.pgm"]]
    {
        assert_warns(&open(folder_of(names).path()), &["seem to be of different series"]);
    }
}
