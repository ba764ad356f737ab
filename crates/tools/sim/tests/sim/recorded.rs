use pedway_core::Site;
use pedway_sim::{KindMix, Motion, Placement, RecordedMotion, TrajectoryPoint};

/// One second at 10 Hz along +x, at 1 m/s.
fn walk_from([x_m, y_m]: [f64; 2]) -> Vec<TrajectoryPoint> {
    let at = |secs: f64| TrajectoryPoint {
        id: 4,
        time_secs: 50.0 + secs,
        position_m: [x_m + secs, y_m],
    };
    (0..=10).map(|step| at(f64::from(step) / 10.0)).collect()
}

fn positions(rows: &[TrajectoryPoint], placement: Placement) -> Vec<[f64; 2]> {
    let mut motion = RecordedMotion::new(&Site::glow(), rows, placement, KindMix::default(), 1);
    let millimetres =
        |walkers: Vec<pedway_sim::Walker>| walkers[0].position_m.map(|m| (m * 1e3).round() / 1e3);
    std::iter::from_fn(|| motion.step()).map(millimetres).collect()
}

#[test]
fn a_file_in_the_area_stays_put_and_is_resampled_to_the_sites_rate() {
    let positions = positions(&walk_from([2.0, 3.0]), Placement::default());
    assert_eq!((positions.len(), positions[1], positions[30]), (31, [2.033, 3.0], [3.0, 3.0]));
}

#[test]
fn a_file_from_elsewhere_is_centred_turned_and_skipped_into() {
    let mut placement = Placement::default();
    (placement.turn_deg, placement.skip_secs) = (90.0, 0.5);
    let positions = positions(&walk_from([100.0, -40.0]), placement);
    assert_eq!((positions[0], positions[15]), ([2.925, 5.5], [2.925, 6.0]));
}
