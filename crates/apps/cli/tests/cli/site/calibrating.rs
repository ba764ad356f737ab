use std::fs;
use std::path::{Path, PathBuf};

use pedway_core::{Camera, Intrinsics, Site};
use pedway_testkit::shared_data;
use tempfile::TempDir;

use crate::support::{fails_saying, succeeds};

/// Four tilted cameras of a quarter of the usual pixels, with distortion.
fn square() -> Site {
    let distortion = [0.09, -0.27, 0.0, 0.0, 0.09];
    let lens = Intrinsics {
        width: 320,
        height: 240,
        fx: 285.0,
        fy: 285.0,
        cx: 161.0,
        cy: 118.0,
        distortion,
    };
    let mut site = Site::glow();
    (site.area.y[1], site.routes) = (5.5, Vec::new());
    site.cameras = vec![
        Camera::new("cam0", lens, [2.11, 2.5, 4.2], [2.0, -1.0, 91.0]),
        Camera::new("cam1", lens, [2.15, 4.45, 4.1], [-3.0, 1.5, 88.0]),
        Camera::new("cam2", lens, [3.7, 2.55, 4.3], [0.5, 2.5, -92.0]),
        Camera::new("cam3", lens, [3.74, 4.5, 4.15], [1.0, -2.0, 90.0]),
    ];
    site
}

/// With no tilt, and all but the first camera 15 cm and 4 degrees off.
fn spoiled(truth: &Site) -> Site {
    let mut rough = truth.clone();
    for (index, camera) in rough.cameras.iter_mut().enumerate() {
        let (sin, cos) = (2.4 * index as f64).sin_cos();
        let (off, [x, y, z]) = (index.min(1) as f64, camera.position);
        camera.position = [x + 0.15 * off * cos, y + 0.15 * off * sin, z + 0.15 * cos.signum()];
        camera.rotation_deg = [0.0, 0.0, camera.rotation_deg[2] + 4.0 * off * sin.signum()];
    }
    rough
}

struct Bench {
    folder: TempDir,
    recording: PathBuf,
}

impl Bench {
    fn of(recording: &Path) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), recording: recording.to_owned() }
    }

    fn rendered(truth: &Site, flags: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [site, recording] = ["truth.toml", "traffic.mcap"].map(|name| folder.path().join(name));
        fs::write(&site, truth.to_toml()).unwrap();
        let mut simulate =
            crate::support::pedway(&[&"simulate", &"--site", &site, &"--out", &recording]);
        assert!(simulate.args(flags.split(' ')).output().unwrap().status.success());
        Self { folder, recording }
    }

    /// The report, and the text of the mended site.
    fn calibrate_text(&self, rough: &str) -> (String, String) {
        let [site, out] = ["rough.toml", "mended.toml"].map(|name| self.folder.path().join(name));
        fs::write(&site, rough).unwrap();
        let report = succeeds(&[
            &"calibrate",
            &self.recording,
            &"--site",
            &site,
            &"--out",
            &out,
            &"--force",
        ]);
        (report, fs::read_to_string(out).unwrap())
    }

    fn calibrate(&self, rough: &Site) -> (String, Site) {
        let (report, text) = self.calibrate_text(&rough.to_toml());
        (report, Site::parse(&text, "mended").unwrap())
    }
}

fn assert_within_4_cm(found: &[Camera], truth: &[Camera], report: &str) {
    for (found, truth) in found.iter().zip(truth) {
        // The lens, and a head at the edge of its view.
        for point in [[0.0; 3], [1.2, 0.9, 2.5]] {
            let [a, b] = [found, truth].map(|camera| camera.pose().world_point(point.into()));
            assert!(a.distance(b) < 0.04, "{found:?} is not {truth:?}\n{report}");
        }
    }
}

#[test]
fn eight_seconds_of_traffic_bring_every_camera_within_4_cm() {
    let truth = square();
    let bench = Bench::rendered(
        &truth,
        "--secs 8 --people 13 --seed 41 --shutters-out-of-step --street-furniture 3",
    );
    let rough = spoiled(&truth);
    let (report, mended) = bench.calibrate(&rough);
    assert_within_4_cm(&mended.cameras, &truth.cameras, &report);
    assert!(report.contains("cam0 - cam1") && !report.contains("\ncamera cam"), "{report}");

    let [first, given] = [&mended.cameras[0], &rough.cameras[0]];
    assert_eq!(
        (&first.position[..2], first.rotation_deg[2]),
        (&given.position[..2], given.rotation_deg[2])
    );
    assert!(bench.folder.path().join("mended.seams.png").exists());
    assert_eq!(bench.calibrate(&rough), (report, mended));
}

#[test]
fn a_mirrored_image_a_wrong_unit_and_a_camera_turned_round_are_named_and_mended() {
    let mut truth = square();
    truth.cameras[1].mirrored = true;
    truth.cameras[2].depth_unit_mm = 0.25;
    let mut rough = spoiled(&truth);
    rough.cameras[1].mirrored = false;
    rough.cameras[2].depth_unit_mm = 1.0;
    rough.cameras[3].rotation_deg[2] += 180.0;

    let (report, mended) =
        Bench::rendered(&truth, "--secs 10 --people 13 --seed 42").calibrate(&rough);
    assert_within_4_cm(&mended.cameras, &truth.cameras, &report);
    assert!(mended.cameras[1].mirrored && mended.cameras[2].depth_unit_mm == 0.25, "{report}");
    for words in [
        "cam1 agrees with its neighbours only when flipped",
        "cam2 likely has the wrong depth unit",
        "cam3 is 0.",
    ] {
        assert!(report.contains(words), "no {words:?} in {report}");
    }
}

#[test]
fn with_nobody_about_cameras_are_levelled_and_named_as_not_placed() {
    let (truth, rough) = (square(), spoiled(&square()));
    let (report, mended) = Bench::rendered(&truth, "--secs 0.3 --people 0").calibrate(&rough);
    assert!(report.contains("camera cam3 cannot be placed"), "{report}");
    assert_eq!(mended.cameras[3].position[..2], rough.cameras[3].position[..2]);
    assert!((mended.cameras[3].position[2] - truth.cameras[3].position[2]).abs() < 0.01);
}

#[test]
fn a_recording_with_no_floor_is_refused_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let mut site = square();
    site.cameras.truncate(1);
    fs::write(folder.path().join("site.toml"), site.to_toml()).unwrap();
    fs::create_dir(folder.path().join("cam0")).unwrap();
    let blank = [&b"P5 320 240 65535\n"[..], &[0; 2 * 320 * 240]].concat();
    fs::write(folder.path().join("cam0/0.pgm"), blank).unwrap();
    let out = folder.path().join("mended.toml");
    fails_saying(&[&"calibrate", &folder.path(), &"--out", &out], &["cam0", "no depth readings"]);
    assert!(!out.exists());
}

#[test]
fn under_a_second_from_another_renderer_is_enough() {
    let Some(recording) = shared_data("grid-sample") else { return };
    let truth = Site::load(&recording.join("site.toml")).unwrap();
    let (report, mended) = Bench::of(&recording).calibrate(&spoiled(&truth));
    assert_within_4_cm(&mended.cameras, &truth.cameras, &report);
}

#[test]
fn one_real_camera_is_levelled_and_the_comments_stay() {
    let Some(recording) = shared_data("walker-kinect") else { return };
    let truth = Site::load(&recording.join("site.toml")).unwrap();
    let mut rough = truth.clone();
    (rough.cameras[0].position[2], rough.cameras[0].rotation_deg) = (3.2, [4.0, -3.0, 0.0]);
    let rough = format!("# over the door\n{}", rough.to_toml().replace("3.2]", "3.2] # by tape"));

    let (report, text) = Bench::of(&recording).calibrate_text(&rough);
    assert_within_4_cm(&Site::parse(&text, "mended").unwrap().cameras, &truth.cameras, &report);
    assert!(text.starts_with("# over the door\n") && text.contains("] # by tape\n"), "{text}");
}

#[test]
fn a_moment_of_traffic_under_a_very_wrong_site_mirrors_no_camera() {
    let Some(recording) = shared_data("grid-sample") else { return };
    let folder = tempfile::tempdir().unwrap();
    let rough = folder.path().join("rough.toml");
    succeeds(&[&"init", &"--out", &rough]);
    let (report, _) = Bench::of(&recording).calibrate_text(&fs::read_to_string(rough).unwrap());
    assert!(!report.contains("only when flipped"), "{report}");
}

#[test]
fn a_camera_out_of_step_is_told_the_offset_that_mends_it() {
    let mut rough = square();
    let mut bench = Bench::rendered(&rough, "--secs 8 --people 13 --seed 43");
    // Our own format keeps finished sets, to which no offset applies.
    let images = bench.folder.path().join("images");
    succeeds(&[&"convert", &bench.recording, &images]);
    bench.recording = images;

    rough.cameras[1].time_offset_secs = 2.0 / 30.0;
    let (report, _) = bench.calibrate(&rough);
    let advice = report.split_once("cam1 is ").and_then(|(_, rest)| rest.split_once("; add "));
    let by_secs: f64 = advice.expect(&report).1.split(' ').next().unwrap().parse().unwrap();
    assert!((by_secs + 2.0 / 30.0).abs() < 0.02, "{report}");
}
