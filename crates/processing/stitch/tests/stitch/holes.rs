use crate::scene::{Disc, disc, overhead, points, stitch};

fn dark(centre_m: [f64; 3], radius_m: f64) -> Disc {
    Disc { is_dark: true, ..disc(centre_m, radius_m) }
}

#[test]
fn dark_hair_over_shoulders_is_inferred_and_not_taken_for_floor() {
    let map = stitch(&[overhead()], &[dark([0.0, 0.0, 1.7], 0.09), disc([0.0, 0.0, 1.45], 0.22)]);
    assert!(map.at(0.0, 0.0).is_inferred());
    assert_eq!(map.at(0.0, 0.0).height_m(), Some(1.45));
    assert!(!map.at(0.18, 0.0).is_inferred());
}

#[test]
fn a_dark_patch_of_floor_makes_nothing_and_does_not_widen_a_body() {
    assert!(points(&stitch(&[overhead()], &[dark([0.5, 0.5, 0.01], 0.1)])).is_empty());
    let on_dark_floor =
        points(&stitch(&[overhead()], &[dark([0.0, 0.0, 0.01], 1.5), disc([0.0, 0.0, 1.5], 0.2)]));
    assert!(!on_dark_floor.is_empty());
    assert!(on_dark_floor.iter().all(|[x_m, y_m, _]| x_m.hypot(*y_m) < 0.22));
}
