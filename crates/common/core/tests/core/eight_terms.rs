//! Lenses with OpenCV's rational distortion, and arrays that a site must not cut short.

use glam::{DVec2, DVec3};
use pedway_core::{Intrinsics, Lens, Site};

/// Terms of the size that time-of-flight cameras report.
const TERMS: [f64; 8] = [5.1, 3.2, 1e-4, -6e-5, 0.16, 5.43, 4.9, 0.87];

fn parse(keys: &str) -> Result<Site, String> {
    let text = format!("[area]\nx = [0, 4]\ny = [0, 2]\n[[camera]]\nid = 'cam0'\n{keys}");
    Site::parse(&text, "site.toml").map_err(|error| error.to_string())
}

fn site_with(terms: &[f64]) -> Result<Site, String> {
    let pinhole = "width = 640, height = 576, fx = 504.0, fy = 505.0, cx = 326.0, cy = 335.0";
    parse(&format!("position = [2, 1, 4]\nintrinsics = {{ {pinhole}, distortion = {terms:?} }}"))
}

/// Factory calibrations of three real cameras, as their owners published them: `fx`, `fy`, `cx` and
/// `cy` on the whole sensor, and the terms. The Femto's was given without its tangential terms.
const REAL_LENSES: [(&str, [f64; 4], [f64; 8]); 3] = [
    (
        "Femto Bolt",
        [505.284, 505.233, 530.666, 505.513],
        [8.68957, 4.46817, 0.0, 0.0, 0.172922, 9.01699, 7.37854, 1.05598],
    ),
    (
        "one Azure Kinect",
        [503.847, 503.738, 513.011, 508.478],
        [4.724737, 3.209223, 5.88e-6, 1.238e-4, 0.170596, 5.05586, 4.77578, 0.886494],
    ),
    (
        "another Azure Kinect",
        [503.928, 503.979, 524.064, 505.881],
        [3.130577, 2.324939, 8.13e-5, -5.12e-5, 0.130416, 3.458652, 3.350115, 0.662942],
    ),
];

/// The wide mode is the whole sensor, and the narrow one a part: width, height, left and top.
const MODES: [[u16; 4]; 2] = [[1024, 1024, 0, 0], [640, 576, 192, 180]];

/// For each lens in argv, prints a grid of pixels from corner to corner: the column and row, OpenCV's
/// ray, and OpenCV's pixel for that ray.
const OPENCV: &str = "
import cv2, json, sys, numpy as np
undistort, still = getattr(cv2, 'undistortPointsIter', cv2.undistortPoints), np.zeros(3)
for width, height, fx, fy, cx, cy, terms in map(json.loads, sys.argv[1:]):
    matrix, terms = np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), np.array(terms)
    grid = np.meshgrid(np.linspace(0, width - 1, 65), np.linspace(0, height - 1, 65))
    pixels, steps = np.stack(grid, -1).reshape(-1, 1, 2), (cv2.TERM_CRITERIA_COUNT, 500, 0)
    rays = undistort(pixels, matrix, terms, R=None, P=None, criteria=steps)
    back = cv2.projectPoints(cv2.convertPointsToHomogeneous(rays), still, still, matrix, terms)[0]
    print(*np.hstack([it.reshape(-1, 2) for it in (pixels, rays, back)]).ravel())
";

#[test]
fn real_lenses_agree_with_opencv_to_a_hundredth_of_a_pixel_both_ways_in_the_whole_image() {
    let Some(mut python) = pedway_testkit::python() else { return };
    python.args(["-c", OPENCV]);
    let mut lenses = Vec::new();
    for (name, [fx, fy, cx, cy], terms) in REAL_LENSES {
        for [width, height, left, top] in MODES {
            let (cx, cy) = (cx - f64::from(left), cy - f64::from(top));
            python.arg(format!("[{width}, {height}, {fx}, {fy}, {cx}, {cy}, {terms:?}]"));
            let site = parse(&format!(
                "position = [2, 1, 4]\nintrinsics = {{ width = {width}, height = {height}, \
                 fx = {fx}, fy = {fy}, cx = {cx}, cy = {cy}, distortion = {terms:?} }}"
            ));
            lenses.push((name, site.unwrap().cameras[0].lens().unwrap()));
        }
    }
    let output = python.output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(text.lines().count(), lenses.len(), "{}", String::from_utf8_lossy(&output.stderr));

    for ((name, lens), line) in lenses.iter().zip(text.lines()) {
        let numbers: Vec<f64> = line.split(' ').map(|it| it.parse().unwrap()).collect();
        assert_eq!(numbers.len(), 65 * 65 * 6);
        let (k, mut to_pixel_px, mut to_ray_px) = (lens.intrinsics(), 0.0_f64, 0.0_f64);
        for &[column, row, x, y, back_column, back_row] in numbers.as_chunks().0 {
            let (ray, back) = (DVec3::new(x, y, 1.0), DVec2::new(back_column, back_row));
            assert!(lens.sees(column, row), "{name} at {column}, {row}");
            to_pixel_px = to_pixel_px.max(lens.pixel(ray).unwrap().distance(back));
            to_ray_px = to_ray_px.max(k.fx * lens.ray(column, row).distance(ray));
        }
        println!("{name}, {} wide: {to_pixel_px:.0e} and {to_ray_px:.0e} px", k.width);
        assert!(to_pixel_px < 0.01 && to_ray_px < 0.01, "{name}");
    }
}

#[test]
fn all_eight_terms_are_stored_and_the_five_term_intrinsics_come_near_them() {
    let mut site = site_with(&TERMS).unwrap();
    assert_eq!(Site::parse(&site.to_toml(), "again").unwrap(), site);
    let (camera, ray) = (&mut site.cameras[0], DVec3::new(0.5, 0.4, 1.0));
    let (exact, near) = (camera.lens().unwrap(), Lens::new(camera.intrinsics.unwrap(), false));
    assert_eq!(exact.distortion(), TERMS);
    assert!(exact.pixel(ray).unwrap().distance(near.pixel(ray).unwrap()) < 1.0);

    camera.intrinsics = Some(Intrinsics::ASTRA);
    assert_eq!(camera.lens().unwrap().distortion(), [0.0; 5]);
    assert_eq!(site_with(&[&TERMS[..], &[0.0; 6]].concat()), site_with(&TERMS));
}

#[test]
fn no_array_is_cut_short() {
    let placed = |rest: &str| parse(&format!("position = [2, 1, 4]\n{rest}"));
    for (site, words) in [
        (site_with(&TERMS[..6]), "line 7: `distortion` has 6 terms"),
        (site_with(&[0.1; 12]), "`distortion` has 12 terms"),
        (parse("position = [2, 1, 4,2]"), "line 6: `position` has a list of 4 numbers where 3"),
        (placed("rotation_deg = [0, 0, 0, 1]"), "line 7: `rotation_deg` has a list of 4"),
        (placed("[flow]\ndirection = [1, 0, 0]"), "line 8: `direction` has a list of 3"),
        (placed("[[route]]\nname = 'A'\nzone = [[0, 0], [1, 0],\n[1, 1,5]]"), "line 10: `zone`"),
        (placed("[[line]]\nname = 'L'\npoints = [[1, 0, 9], [1, 2]]"), "line 9: `points`"),
    ] {
        let refusal = site.unwrap_err();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_value_too_many_is_refused_in_every_array_of_the_example_site() {
    let shapes = "[[line]]\nname = 'L'\npoints = [[2, 2], [2, 4]]\n\
                  [[zone]]\nname = 'Z'\npolygon = [[2, 2], [3, 2], [3, 4]]";
    let text = Site::glow().to_toml() + shapes;
    Site::parse(&text, "site.toml").unwrap();
    let is_of_numbers = |&end: &usize| text[..end].ends_with(|last: char| last.is_ascii_digit());
    let ends: Vec<_> = text.match_indices(']').map(|(at, _)| at).filter(is_of_numbers).collect();
    assert!(ends.len() > 35, "{text}");
    for end in ends {
        let longer = format!("{}, 1{}", &text[..end], &text[end..]);
        assert!(Site::parse(&longer, "site.toml").is_err(), "{}", &text[..end]);
    }
}

#[test]
fn a_table_that_is_written_as_a_list_is_not_cut_short_either() {
    let zone = |corner: &str| format!("zone = [['Z', [[1, 0], [2, 0], {corner}], 0.4, 2.0]]");
    let site = |area: &str, rest: &str| Site::parse(&format!("area = {area}\n{rest}"), "site.toml");
    site("[[0, 4], [0, 2]]", &zone("[2, 1]")).unwrap();
    for longer in [
        site("[[0, 4], [0, 2], [0, 3]]", ""),
        site("[[0, 4], [0, 2,5]]", ""),
        site("[[0, 4], [0, 2]]", &zone("[2, 1,5]")),
    ] {
        assert!(longer.unwrap_err().to_string().contains("has a list of 3"));
    }
}
