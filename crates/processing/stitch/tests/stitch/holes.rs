use pedway_stitch::Stitcher;

use crate::scene::{Disc, LENS, disc, map_of, overhead, photograph, points, site_of, stitch};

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

#[test]
fn a_blank_margin_or_corner_of_the_image_does_not_widen_someone_who_enters() {
    let mut stitcher = Stitcher::new(&site_of(&[overhead()])).unwrap();
    let background = stitcher.bare_floor();
    let margin: fn(usize, usize) -> bool = |column, _| column < 20;
    let corner: fn(usize, usize) -> bool = |column, row| 2 * column + row < 140;
    for is_blank in [margin, corner] {
        let mut image = photograph(&overhead(), &[disc([-1.2, 0.2, 1.5], 0.2)]);
        for (at, pixel) in image.pixels_mut().iter_mut().enumerate() {
            *pixel = if is_blank(at % LENS.width, at / LENS.width) { 0 } else { *pixel };
        }
        let map = map_of(&mut stitcher, &[image], &background);
        assert!(!points(&map).is_empty());
        assert_eq!(map.cells().iter().filter(|cell| cell.is_inferred()).count(), 0);
    }
}

#[test]
fn dark_hair_is_still_inferred_where_the_edge_of_the_image_cuts_it() {
    let map =
        stitch(&[overhead()], &[dark([-1.25, 0.0, 1.7], 0.09), disc([-1.25, 0.0, 1.45], 0.3)]);
    assert!(map.at(-1.39, 0.0).is_inferred());
}
