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

#[test]
fn an_eight_term_lens_agrees_with_opencv_to_a_hundredth_of_a_pixel() {
    let Some(mut python) = pedway_testkit::python() else { return };
    let script = "import cv2, json, sys, numpy as np\n\
                  rays = np.array([[x, y, 1] for x in np.linspace(-1, 1, 9) for y in np.linspace(-1, 1, 9)])\n\
                  matrix = np.array([[504, 0, 326], [0, 505, 335], [0, 0, 1.0]])\n\
                  terms, still = np.array(json.loads(sys.argv[1])), np.zeros(3)\n\
                  pixels = cv2.projectPoints(rays, still, still, matrix, terms)[0].reshape(-1, 2)\n\
                  np.savetxt(sys.stdout, np.hstack([rays[:, :2], pixels]))";
    let output = python.args(["-c", script, &format!("{TERMS:?}")]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().map(|it| it.parse().unwrap()).collect();
    assert_eq!(numbers.len(), 81 * 4, "{}", String::from_utf8_lossy(&output.stderr));

    let lens = site_with(&TERMS).unwrap().cameras[0].lens().unwrap();
    for &[x, y, column, row] in numbers.as_chunks().0 {
        let ray = DVec3::new(x, y, 1.0);
        assert!(lens.pixel(ray).unwrap().distance(DVec2::new(column, row)) < 0.01, "{ray}");
        assert!(505.0 * lens.ray(column, row).distance(ray) < 0.01, "{ray}");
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
