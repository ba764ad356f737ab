use pedway_core::{Camera, Intrinsics, Site};
use pedway_sim::{Crowd, RenderOptions};
use pedway_watch::{Fault, Finding};

use crate::stage::Stage;

/// A square of Glow's cameras, with a quarter of the pixels and their shutters out of step.
fn stage(people: f64, seed: u64) -> Stage {
    let (mut site, mut look) = (Site::glow(), RenderOptions::default());
    site.cameras.retain(|camera| camera.position[1] < 5.0);
    (site.area.y[1], look.shutters_out_of_step) = (5.5, true);
    site.routes.clear();
    let small = Intrinsics {
        width: 320,
        height: 240,
        fx: 285.0,
        fy: 285.0,
        cx: 159.5,
        cy: 119.5,
        ..Intrinsics::ASTRA
    };
    site.cameras.iter_mut().for_each(|camera| camera.intrinsics = Some(small));
    Stage::new(&site, Crowd::new(&site, people, seed), &look, seed)
}

/// The one finding within `secs` of changing `cam1`, which must name it.
fn finding_after(quiet_secs: f64, change: impl FnOnce(&mut Camera), secs: f64) -> Finding {
    let mut stage = stage(16.0, 3);
    assert_eq!(stage.run(quiet_secs), []);
    stage.disturb(1, change);
    let found = stage.run(secs);
    let [(_, finding)] = &found[..] else { panic!("{found:?}") };
    assert_eq!(finding.cameras, ["cam1"], "{finding}");
    finding.clone()
}

#[test]
fn a_dense_crowd_raises_no_alarm() {
    assert_eq!(stage(50.0, 1).run(40.0), []);
}

#[test]
fn a_tilt_and_a_drop_are_measured_on_the_floor() {
    let sag = |camera: &mut Camera| {
        camera.rotation_deg[1] += 3.0;
        camera.position[2] -= 0.1;
    };
    let finding = finding_after(3.0, sag, 6.0);
    let Fault::Tipped { tilt_deg, drop_m } = finding.fault else { panic!("{finding}") };
    assert!((tilt_deg - 3.0).abs() < 0.4 && (drop_m - 0.1).abs() < 0.02, "{finding}");

    let json = serde_json::to_value(&finding).unwrap();
    assert_eq!([&json["kind"], &json["time"]], ["tipped", &finding.time.to_string()]);
}

#[test]
fn a_turn_and_a_slide_are_noticed_at_the_seams() {
    let turned = finding_after(8.0, |camera| camera.rotation_deg[2] += 8.0, 20.0);
    let slid = finding_after(8.0, |camera| camera.position[0] += 0.15, 20.0);
    assert_eq!([turned.fault, slid.fault], [Fault::Shifted; 2]);
    assert!(turned.to_string().starts_with("camera cam1 was bumped"));
}

#[test]
fn a_wrong_depth_unit_is_named_at_once() {
    let finding = finding_after(0.0, |camera| camera.depth_unit_mm = 0.25, 3.0);
    assert_eq!(finding.fault, Fault::WrongDepthUnit { likely_unit_mm: 0.25 });
}

#[test]
fn a_mirrored_image_is_told_from_a_poor_pose() {
    let mirrored = finding_after(0.0, |camera| camera.mirrored = true, 15.0);
    let misplaced = finding_after(0.0, |camera| camera.position[0] += 0.16, 20.0);
    assert_eq!([mirrored.fault, misplaced.fault], [Fault::LikelyMirrored, Fault::PoorPose]);
}
