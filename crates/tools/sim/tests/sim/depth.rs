use std::collections::BTreeSet;

use pedway_core::{DepthImage, Site};
use pedway_sim::{
    Crowd, HeldOut, Kind, KindMix, RenderOptions, SceneGenerator, SensorType, Simulation,
};

fn image_of(people: f64, options: &RenderOptions, seed: u64) -> DepthImage {
    let site = Site::glow();
    let mut simulation =
        Simulation::new(&site, Crowd::new(&site, people, seed), options, seed).unwrap();
    let (snapshot, mut image) = (simulation.advance().unwrap(), DepthImage::default());
    simulation.rig().render(&snapshot, 5, &mut image);
    image
}

#[test]
fn a_head_is_seen_where_the_truth_and_the_pose_put_it() {
    let mut site = Site::glow();
    site.cameras[1].rotation_deg = [6.0, -9.0, 40.0];
    site.cameras[1].mirrored = true;
    let (lens, pose) = (site.cameras[1].lens().unwrap(), site.cameras[1].pose());
    let mut simulation = Simulation::new(
        &site,
        Crowd::new(&site, 30.0, 2).with_mix(KindMix::featuring(Kind::Adult, 1.0)),
        &RenderOptions::default(),
        2,
    )
    .unwrap();
    let (snapshot, mut image) = (simulation.advance().unwrap(), DepthImage::default());
    simulation.rig().render(&snapshot, 1, &mut image);

    let adults = snapshot.truth().filter(|head| head.kind == Kind::Adult);
    let crowns =
        adults.map(|head| pose.camera_point([head.x_m, head.y_m, head.height_m - 0.01].into()));
    let errors_m: Vec<f64> = crowns
        .filter(|&crown| lens.shows(crown))
        .filter_map(|crown| {
            let pixel = lens.pixel(crown)?.round();
            let depth_mm = image.pixels()[pixel.y as usize * 640 + pixel.x as usize];
            (depth_mm > 0).then(|| f64::from(depth_mm) / 1000.0 - crown.z)
        })
        .collect();
    assert!(
        errors_m.len() >= 2 && errors_m.iter().all(|error_m| error_m.abs() < 0.06),
        "{errors_m:?}"
    );
}

#[test]
fn structured_light_gives_steps_and_shadows_and_time_of_flight_does_not_step() {
    let mut options = RenderOptions::default();
    options.scenery = false;
    let levels = |image: &DepthImage| {
        image.pixels().iter().filter(|&&mm| mm > 0).copied().collect::<BTreeSet<_>>()
    };
    let holes = |image: &DepthImage| image.pixels().iter().filter(|&&mm| mm == 0).count();

    let floor = image_of(0.0, &options, 1);
    let steps: Vec<u16> = levels(&floor).into_iter().collect();
    // 2.9 mm times the square of 4.2 m.
    assert!(
        steps.len() > 1 && steps.windows(2).all(|pair| (48..=54).contains(&(pair[1] - pair[0]))),
        "{steps:?}"
    );
    assert!(holes(&image_of(30.0, &options, 1)) > holes(&floor) + 3000);

    options.sensor = SensorType::TimeOfFlight;
    assert!(levels(&image_of(0.0, &options, 1)).len() > 50);
}

#[test]
fn a_stereo_cameras_floor_has_waves_where_time_of_flight_has_grain() {
    // The spread of the floor, and the mean step from one pixel to the next.
    let roughness_mm = |sensor| {
        let mut options = RenderOptions::default();
        (options.scenery, options.sensor) = (false, sensor);
        let image = image_of(0.0, &options, 1);
        let pairs = image.pixels().windows(2).filter(|pair| !pair.contains(&0));
        let mean = |of: fn(&[u16]) -> u16| {
            pairs.clone().map(|pair| f64::from(of(pair))).sum::<f64>()
                / pairs.clone().count() as f64
        };
        (mean(|pair| pair[0].abs_diff(4200)), mean(|pair| pair[0].abs_diff(pair[1])))
    };
    let (stereo, flight) =
        (roughness_mm(SensorType::Stereo), roughness_mm(SensorType::TimeOfFlight));
    assert!(stereo.0 > 25.0 && stereo.1 < stereo.0 / 2.0, "{stereo:?}");
    assert!(flight.0 < 15.0 && flight.1 > flight.0, "{flight:?}");
}

#[test]
fn generated_rigs_hang_from_a_door_to_a_hall_and_tilt_to_45_degrees() {
    let cameras: Vec<_> = (0..60)
        .map(|index| SceneGenerator::new(1, index, &HeldOut::default()).site().cameras[0].pose())
        .collect();
    let count = |holds: fn(f64, f64) -> bool| {
        let tilt_deg =
            |pose: &pedway_core::Pose| (-pose.world_from_camera.z_axis.z).acos().to_degrees();
        cameras.iter().filter(|pose| holds(pose.position_m.z, tilt_deg(pose))).count()
    };
    assert_eq!(count(|height_m, tilt_deg| (2.1..=7.0).contains(&height_m) && tilt_deg < 55.0), 60);
    assert!(count(|height_m, _| height_m < 2.3) > 0 && count(|height_m, _| height_m > 5.5) > 0);
    assert!(count(|_, tilt_deg| tilt_deg > 35.0) > 0);
}

#[test]
fn the_seed_alone_decides_an_image() {
    let options = RenderOptions::default();
    assert_eq!(image_of(20.0, &options, 1), image_of(20.0, &options, 1));
    assert_ne!(image_of(20.0, &options, 1), image_of(20.0, &options, 2));
}

#[test]
fn generated_scenes_show_every_kind_but_those_held_out() {
    let mut held_out = HeldOut::default();
    held_out.without_kinds = vec![Kind::Hood, Kind::Child];
    let scenes = (0..20).flat_map(|index| {
        let generator = SceneGenerator::new(1, index, &held_out);
        (0..5).map(move |scene| generator.scene(scene))
    });
    let kinds: BTreeSet<Kind> = scenes
        .flat_map(|snapshot| snapshot.truth().map(|head| head.kind).collect::<Vec<_>>())
        .collect();
    assert!(
        kinds.len() == 14 && !kinds.contains(&Kind::Hood) && !kinds.contains(&Kind::Child),
        "{kinds:?}"
    );
}
