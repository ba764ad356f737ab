use std::collections::HashMap;
use std::fs;

use pedway_testkit::{python, shared_data};

use crate::support::{read_csv, succeeds};

/// The depth lens of a real Femto Bolt as its owner published it, in the narrow mode and in the
/// binned wide one: width, height, `fx`, `fy`, `cx` and `cy`. Both see more than the Kinect did, so
/// the person enters through a blank margin.
const MODES: [[f64; 6]; 2] = [
    [640.0, 576.0, 505.284, 505.233, 338.666, 325.513],
    [512.0, 512.0, 252.642, 252.617, 265.083, 252.507],
];
const TERMS: [f64; 8] = [8.68957, 4.46817, 0.0, 0.0, 0.172922, 9.01699, 7.37854, 1.05598];

/// Shows each frame as the lens in argv[3] would have seen it, by OpenCV's model.
const WARP: &str = "
import cv2, json, pathlib, sys, numpy as np
(width, height, fx, fy, cx, cy), terms = json.loads(sys.argv[3])
kinect = np.array([[365.775, 0, 255.634], [0, 365.775, 207.154], [0, 0, 1]])
femto, steps = np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), (cv2.TERM_CRITERIA_COUNT, 30, 0)
pixels = np.stack(np.meshgrid(np.arange(width), np.arange(height)), -1)
undistort = getattr(cv2, 'undistortPointsIter', cv2.undistortPoints)
rays = undistort(pixels.reshape(-1, 1, 2), femto, np.array(terms), R=None, P=None, criteria=steps)
rays, own = cv2.convertPointsToHomogeneous(rays), np.array([0.09358, -0.27105, 0.0, 0.0, 0.09229])
source = cv2.projectPoints(rays, np.zeros(3), np.zeros(3), kinect, own)[0].reshape(pixels.shape)
for file in pathlib.Path(sys.argv[1]).glob('*.png'):
    image = cv2.remap(cv2.imread(str(file), -1), source.astype('f4'), None, cv2.INTER_NEAREST)
    cv2.imwrite(f'{sys.argv[2]}/{file.stem}.pgm', image)
";

#[test]
fn real_frames_warped_into_a_femtos_narrow_mode_give_the_same_walk() {
    assert_same_walk(MODES[0]);
}

#[test]
fn real_frames_warped_into_a_femtos_wide_mode_give_the_same_walk() {
    assert_same_walk(MODES[1]);
}

fn assert_same_walk(mode @ [width, height, fx, fy, cx, cy]: [f64; 6]) {
    let (Some(source), Some(mut python)) = (shared_data("walker-kinect"), python()) else { return };
    let folder = tempfile::tempdir().unwrap();
    let warped = folder.path().join("warped");
    fs::create_dir_all(warped.join("cam0")).unwrap();
    python.args(["-c", WARP]).arg(source.join("cam0")).arg(warped.join("cam0"));
    assert!(python.arg(format!("[{mode:?}, {TERMS:?}]")).status().unwrap().success());
    let site = fs::read_to_string(source.join("site.toml")).unwrap();
    let kinect = site.lines().find(|line| line.starts_with("intrinsics")).unwrap();
    let femto = format!(
        "intrinsics = {{ width = {width}, height = {height}, fx = {fx}, fy = {fy}, cx = {cx}, \
         cy = {cy}, distortion = {TERMS:?} }}"
    );
    fs::write(warped.join("site.toml"), site.replace(kinect, &femto)).unwrap();

    let [plain, through_lens] = [(&source, "plain"), (&warped, "lens")].map(|(recording, name)| {
        let out = folder.path().join(name);
        succeeds(&[&"replay", recording, &"--out", &out]);
        assert_eq!(read_csv(&out.join("tracks.csv")).len(), 1);
        read_csv(&out.join("trajectories.csv"))
    });
    // A margin that was taken for a part of the person would show a head before there is one.
    let first_frame = |rows: &[HashMap<String, String>]| rows[0]["frame"].parse::<u64>().unwrap();
    assert!(first_frame(&through_lens).abs_diff(first_frame(&plain)) <= 10);
    // The labelled walk begins once the whole person is in view.
    let walk: Vec<_> =
        plain.iter().filter(|row| row["frame"].parse::<u64>().unwrap() >= 40).collect();
    let apart_m: Vec<f64> = (walk.iter())
        .filter_map(|a| {
            let b = through_lens.iter().find(|b| b["frame"] == a["frame"])?;
            let off = |key: &str| a[key].parse::<f64>().unwrap() - b[key].parse::<f64>().unwrap();
            Some(off("x_sav").hypot(off("y_sav")))
        })
        .collect();
    let worst_m = apart_m.iter().copied().fold(0.0, f64::max);
    println!("{} of {} rows, at most {worst_m:.4} m apart", apart_m.len(), walk.len());
    assert!(apart_m.len() == 260 && worst_m < 0.015, "{worst_m}");
}
