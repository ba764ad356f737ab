//! Small recordings with known pixels, and reading them back.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use pedway_capture::{DecodeError, Decoder, EncodedFrame, EncodedSet, Recording, RecordingWriter};
use pedway_core::{Area, Camera, DepthImage, Intrinsics, Site, Timestamp};
use tempfile::TempDir;

pub(crate) const START: Timestamp = Timestamp::from_micros(1_573_322_448_000_000);

pub(crate) const LENS: Intrinsics = Intrinsics {
    width: 60,
    height: 40,
    fx: 50.0,
    fy: 51.0,
    cx: 29.5,
    cy: 19.5,
    distortion: [0.1, -0.2, 0.001, 0.002, 0.05],
};

pub(crate) fn site(cameras: usize) -> Site {
    let mut site = Site::new(Area { x: [0.0, 4.0], y: [0.0, 4.0] });
    let camera = |index| Camera::new(format!("cam{index}"), LENS, [1.0, 1.0, 4.0], [0.0; 3]);
    site.cameras = (0..cameras).map(camera).collect();
    site
}

/// An image that no other camera or frame has.
pub(crate) fn pattern(camera: usize, frame: usize) -> DepthImage {
    let depth = |place: usize| (1000 + 500 * camera + 7 * frame + place % 60 + place / 60) as u16;
    let pixels = (0..60 * 40).map(|place| if place % 11 == frame % 11 { 0 } else { depth(place) });
    DepthImage::from_pixels(60, 40, pixels.collect()).unwrap()
}

/// A set with its frames decoded.
pub(crate) type Set = (u64, Timestamp, Vec<Option<DepthImage>>);

/// Sets of two cameras at 30 Hz.
pub(crate) fn steady_sets(count: usize) -> Vec<Set> {
    let images = |k| vec![Some(pattern(0, k)), Some(pattern(1, k))];
    (0..count).map(|k| (k as u64, START.plus_secs(k as f64 / 30.0), images(k))).collect()
}

pub(crate) fn fill(writer: &mut RecordingWriter, sets: &[Set]) {
    for (index, time, images) in sets.iter().cloned() {
        let frames = images.into_iter().map(|image| image.map(EncodedFrame::from)).collect();
        writer.write(&EncodedSet { index, time, frames }).unwrap();
    }
}

/// A recording of two cameras, named `name` in a folder that lasts as long as the first value.
pub(crate) fn recorded(name: &str, sets: &[Set]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    write(&path, sets);
    (folder, path)
}

pub(crate) fn write(path: &Path, sets: &[Set]) {
    let mut writer = RecordingWriter::create(path, &site(2)).unwrap();
    fill(&mut writer, sets);
    writer.finish().unwrap();
}

/// Every set, with `None` also for a frame that fails, and the failures.
pub(crate) fn read_leniently(recording: &mut Recording) -> (Vec<Set>, Vec<DecodeError>) {
    let (mut decoder, mut sets, mut errors) = (Decoder::new(), Vec::new(), Vec::new());
    while let Some(set) = recording.next_set().unwrap() {
        let images = set.frames.iter().map(|frame| {
            let mut image = DepthImage::default();
            let result = decoder.decode(frame.as_ref()?, &mut image);
            result.map_err(|error| errors.push(error)).ok().map(|()| image)
        });
        sets.push((set.index, set.time, images.collect()));
    }
    (sets, errors)
}

pub(crate) fn read(recording: &mut Recording) -> Vec<Set> {
    let (sets, errors) = read_leniently(recording);
    assert!(errors.is_empty(), "{errors:?}");
    sets
}

pub(crate) fn open(path: &Path) -> Recording {
    Recording::open_unplaced(path, None).unwrap()
}

#[track_caller]
pub(crate) fn assert_says(message: impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "not all of {words:?} in: {message}");
}

#[track_caller]
pub(crate) fn assert_refused(path: &Path, site: Option<Site>, words: &[&str]) {
    assert_says(Recording::open(path, site).err().expect("it opened"), words);
}

#[track_caller]
pub(crate) fn assert_warns(recording: &Recording, words: &[&str]) {
    assert_says(recording.losses().warnings.join("\n"), words);
}

/// The output of a script in `tests/reference`, or `None` without Python.
pub(crate) fn reference(script: &str, args: &[&dyn AsRef<OsStr>]) -> Option<String> {
    let script = pedway_testkit::in_checkout("crates/input/capture/tests/reference").join(script);
    let output =
        pedway_testkit::python()?.arg(script).args(args.iter().map(AsRef::as_ref)).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8(output.stdout).unwrap())
}

pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}
