use std::fs;

use pedway_core::Site;
use pedway_testkit::shared_data;

use crate::support::{exits_with, fails_saying, succeeds};

#[test]
fn the_default_grid_covers_its_area_and_is_not_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("site.toml");
    let said = succeeds(&[&"init", &"--out", &out, &"--name", &"The \"north\" gate"]);
    assert!(said.contains("100.0% is seen") && !said.contains("gaps"), "{said}");

    let site = Site::load(&out).unwrap();
    assert_eq!((site.cameras.len(), site.routes.len(), &*site.name), (8, 2, "The \"north\" gate"));
    assert!(fs::read(folder.path().join("site.coverage.png")).unwrap().starts_with(b"\x89PNG"));
    fails_saying(&[&"init", &"--out", &out], &["site.toml exists", "--force"]);
}

#[test]
fn cameras_hung_too_far_apart_leave_the_gap_that_geometry_says() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("site.toml");
    let flags = "init --grid 2x1 --height 2.9 --fov-deg 90 --spacing 3 1 --out".split(' ');
    let said = crate::support::pedway(&[]).args(flags).arg(&out).output().unwrap().stdout;
    let said = String::from_utf8(said).unwrap();
    // A metre above the heads each view is 2 m wide, which leaves 1 m of an area 1.2 m long.
    assert!(said.contains("gaps: 1.2") && said.contains("calibrate well: cam0, cam1"), "{said}");
    assert!(succeeds(&[&"init", &"--draw", &out]).contains("gaps: 1.2"));
}

#[test]
fn a_floor_is_planned_with_no_flow_unless_given_one_and_in_the_machines_time_zone() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("site.toml");
    let init = |zone: &str, flags: &str| {
        let mut command = crate::support::pedway(&[&"init", &"--force", &"--out", &out]);
        let output = command.args(flags.split(' ')).env("TZ", zone).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        (
            Site::load(&out).unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    let (site, said) = init(":Asia/Tokyo", "--floor 12x5 --height 3.5");
    assert_eq!((site.area.x, site.area.y, site.flow), ([0.0, 12.0], [0.0, 5.0], None));
    assert_eq!(site.timezone.as_deref(), Some("Asia/Tokyo"));
    for words in ["54 cameras", "9 along x, 1.34 m apart", "100.0% is seen", "machine's is used"] {
        assert!(said.contains(words), "{said}");
    }

    let (site, _) = init("Asia/Tokyo", "--flow -y --timezone europe/oslo");
    assert_eq!(site.flow.unwrap().direction, [0.0, -1.0]);
    assert_eq!(site.timezone.as_deref(), Some("Europe/Oslo"));

    let (site, said) = init("XYZ-3", "--grid 1x1 --height 2.2");
    assert!(site.timezone.is_none() && said.contains("people will be missed"), "{said}");
}

#[test]
fn a_floor_flow_or_time_zone_that_cannot_be_is_refused_with_a_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("site.toml");
    for [flag, value, remedy] in [
        ["--floor", "80x40", "limit is 256; hang them higher"],
        ["--floor", "12xNaN", "as in 12x5"],
        ["--flow", "0,0", "not zero"],
        ["--timezone", "Mars/Olympus", "IANA"],
    ] {
        let (_, refusal) = exits_with(2, &[&"init", &flag, &value, &"--out", &out]);
        assert!(refusal.contains(remedy) && !out.exists(), "{refusal}");
    }
}

#[test]
fn a_bare_recording_gives_its_cameras_and_image_size() {
    let folder = tempfile::tempdir().unwrap();
    let (recording, out) = (folder.path().join("recording"), folder.path().join("site.toml"));
    for id in ["east", "west"] {
        fs::create_dir_all(recording.join(id)).unwrap();
        let pixels = vec![9; 2 * 320 * 200];
        fs::write(recording.join(id).join("0.pgm"), [b"P5 320 200 65535\n", &pixels[..]].concat())
            .unwrap();
    }
    let (_, warned) = exits_with(0, &[&"init", &recording, &"--out", &out]);
    assert!(warned.contains("no lens for east, west"), "{warned}");
    let cameras = Site::load(&out).unwrap().cameras;
    let lens = cameras[1].intrinsics.unwrap();
    assert_eq!((&*cameras[1].id, lens.width, lens.height), ("west", 320, 200));

    let (_, refusal) = exits_with(2, &[&"init", &recording, &"--out", &out, &"--grid", &"2x2"]);
    assert!(refusal.contains("does not fit the 2 cameras"), "{refusal}");
}

#[test]
fn a_recording_with_a_site_gives_that_site() {
    let Some(recording) = shared_data("walker-kinect") else { return };
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("site.toml");
    succeeds(&[&"init", &recording, &"--out", &out]);
    assert_eq!(Site::load(&out).unwrap(), Site::load(&recording.join("site.toml")).unwrap());
}
