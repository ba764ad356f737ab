//! From plugging cameras in to a recording, with nothing typed that a device can tell.

use pedway_capture::Recording;
use pedway_core::Site;

use super::pretend::{Bench, assert_lines};
use super::{Running, eventually};

const FEMTO_TERMS: [f64; 8] = [5.5, 3.5, 1e-4, -2e-4, 0.18, 5.8, 5.3, 0.95];

/// Each camera's width, height and focal length.
fn lenses(site: &Site) -> Vec<(usize, usize, f64)> {
    let intrinsics = site.cameras.iter().map(|camera| camera.intrinsics.unwrap());
    intrinsics.map(|it| (it.width, it.height, it.fx)).collect()
}

#[test]
fn init_drafts_the_serials_modes_and_lenses_of_cameras_on_usb_and_ethernet() {
    let Some(bench) = Bench::orbbec("gemini,femto") else { return };
    let said = bench.exits_with(0, "init --attached --address 127.0.0.1 --height 3");
    assert!(said.contains("cam1 has sync \"secondary_synced\""), "{said}");

    let site = bench.site("site.toml");
    let serials: Vec<_> = site.cameras.iter().map(|it| it.serial.as_deref().unwrap()).collect();
    assert_eq!(serials, ["femto", "gemini", "mega"]);
    assert_eq!(lenses(&site), [(640, 576, 504.0), (640, 400, 504.0), (640, 576, 504.0)]);
    assert_eq!(site.cameras[0].lens().unwrap().distortion(), FEMTO_TERMS);
    assert_eq!(site.cameras[2].address.as_deref(), Some("127.0.0.1:8090"));
    bench.exits_with(0, "init --draw site.toml");
}

#[test]
fn a_mode_that_the_device_lacks_is_answered_with_one_that_works() {
    let Some(bench) = Bench::orbbec("femto") else { return };
    let refusal = bench.exits_with(1, "init --attached --image 640x480");
    let modes = "only 320x288 at 30 Hz; 640x576 at 15, 30 Hz; 1024x1024 at 15 Hz";
    assert!(refusal.contains("has no 640x480 depth") && refusal.contains(modes), "{refusal}");
    assert!(!bench.path("site.toml").exists());

    bench.exits_with(0, "init --attached --image 1024x1024");
    let site = bench.site("site.toml");
    assert_eq!((site.fps, lenses(&site)[0].0), (15.0, 1024));
}

#[test]
fn an_astras_lens_is_its_factory_calibration_or_else_its_field_of_view() {
    let Some(bench) = Bench::openni2("calibrated,uncalibrated,steady") else { return };
    let said = bench.exits_with(0, "init --attached");
    assert!(said.contains("cam1 tells no lens"), "{said}");
    let [calibrated, _, nominal] = lenses(&bench.site("site.toml"))[..] else { panic!("{said}") };
    assert_eq!(calibrated, (640, 480, 581.5));
    assert!((nominal.2 - 320.0 / 0.5_f64.tan()).abs() < 0.01, "{nominal:?}");

    let refusal = bench.exits_with(1, "init --attached --fps 60 --image 640x480 --force");
    assert!(refusal.contains("only 320x240 at 30, 60 Hz; 640x480 at 30 Hz"), "{refusal}");
}

#[test]
fn a_site_without_lenses_records_those_of_its_devices() {
    let Some(bench) = Bench::orbbec("femto") else { return };
    bench.write_site(&["", "address = '127.0.0.1'"]);
    bench.exits_with(0, "record --site site.toml --out depth --secs 0.5");
    let recording = Recording::open(&bench.path("depth"), None).unwrap();
    assert_eq!(lenses(recording.site()), [(640, 576, 504.0); 2]);
    assert_eq!(recording.site().cameras[1].lens().unwrap().distortion(), FEMTO_TERMS);
}

#[test]
fn a_restart_with_one_dead_camera_goes_on_with_the_lens_that_it_had() {
    let Some(mut bench) = Bench::openni2("calibrated,uncalibrated") else { return };
    bench.write_site(&["serial = 'calibrated'", "serial = 'uncalibrated'"]);
    bench.exits_with(0, "run --site site.toml --out data --listen 127.0.0.1:0 --secs 0.2");
    let first = bench.site("data/site.toml");

    bench.cameras = "uncalibrated";
    let mut run =
        Running::of(bench.command("run --site site.toml --out data --listen 127.0.0.1:0"));
    eventually("counting", || run.log().contains("started counting").then_some(()));
    assert!(run.end_with("TERM") && run.log().contains("cam0 does not answer"), "{}", run.log());
    assert_eq!(bench.site("data/site.toml"), first);
}

#[test]
fn the_doctor_lists_modes_and_sync_and_passes_on_the_vendors_first_error() {
    let Some(bench) = Bench::orbbec("bolt,femto,gemini") else { return };
    assert_lines(
        &bench.exits_with(1, "doctor"),
        &[
            ("FAULT cam0", "no depth sensor (at first: no /opt/extensions/depthengine/"),
            ("FAULT cam0", "folder `extensions` beside its library"),
            ("ok    cam1", "has the modes 320x288 at 30 Hz; 640x576 at 15, 30 Hz"),
            ("ok    cam1", "has sync \"free_run\""),
            ("ok    cam1", "intrinsics = { width = 640, height = 576, fx = 504.0"),
            ("WARN  cam2", "has sync \"secondary_synced\"; it may wait for a trigger"),
        ],
    );
}

#[test]
fn the_doctors_remedies_for_a_wrong_lens_and_a_waiting_secondary_work() {
    let Some(bench) = Bench::orbbec("femto,gemini") else { return };
    let pinhole = "{ width = 320, height = 288, fx = 252, fy = 252, cx = 163, cy = 142 }";
    let femto = |lens: &str| format!("serial = 'femto'\nintrinsics = {lens}");
    bench.write_site(&[&femto(pinhole), "serial = 'gemini'", "address = '127.0.0.1:9'"]);
    let report = bench.exits_with(1, "doctor --site site.toml --secs 7");
    assert_lines(
        &report,
        &[
            ("FAULT cam0", "the site's lens disagrees with the device's"),
            ("FAULT cam1", "waits for a trigger; check the sync cable"),
            ("FAULT cam2", "cannot open a camera at 127.0.0.1:9: connection refused"),
        ],
    );

    let lens = report.split("or write intrinsics = ").nth(1).unwrap().lines().next().unwrap();
    let secondary = femto(lens) + "\nsync = 'secondary_synced'\nsync_delay_micros = 160";
    bench.write_site(&[&secondary, "serial = 'gemini'\nsync = 'standalone'"]);
    let output = bench.command("doctor --site site.toml --secs 3").output().unwrap();
    assert_lines(
        &String::from_utf8(output.stdout).unwrap(),
        &[
            ("ok    cam0", "the site's lens agrees with the device's, to 0.0 cm"),
            ("ok    cam0", "has sync \"secondary\", 160 µs after the trigger"),
            ("ok    cam1", "has sync \"standalone\""),
            ("ok    cam1", "0% of pixels have no reading"),
        ],
    );
}
