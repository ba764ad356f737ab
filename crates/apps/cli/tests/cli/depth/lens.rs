use std::fs;

use pedway_testkit::{python, shared_data};

use crate::support::{read_csv, succeeds};

/// Shows each frame as a lens of the terms in argv[3] would have seen it, by OpenCV's model. Its
/// focal length keeps the width of the view, so that no blank margin is added where people enter.
const WARP: &str = "
import cv2, json, pathlib, sys, numpy as np
matrix = np.array([[365.775, 0, 255.634], [0, 365.775, 207.154], [0, 0, 1]])
longer = np.array([[418.0, 0, 255.634], [0, 418.0, 207.154], [0, 0, 1]])
pixels = np.stack(np.meshgrid(np.arange(512.0), np.arange(424.0)), -1).reshape(-1, 1, 2)
terms, steps = np.array(json.loads(sys.argv[3])), (cv2.TERM_CRITERIA_COUNT, 60, 0)
undistort = getattr(cv2, 'undistortPointsIter', cv2.undistortPoints)
rays = cv2.convertPointsToHomogeneous(undistort(pixels, longer, terms, R=None, P=None, criteria=steps))
own = np.array([0.09358, -0.27105, 0.0, 0.0, 0.09229])
source = cv2.projectPoints(rays, np.zeros(3), np.zeros(3), matrix, own)[0].reshape(424, 512, 2)
for file in pathlib.Path(sys.argv[1]).glob('*.png'):
    image = cv2.remap(cv2.imread(str(file), -1), source.astype('f4'), None, cv2.INTER_NEAREST)
    cv2.imwrite(f'{sys.argv[2]}/{file.name}', image)
";

#[test]
fn real_frames_warped_into_an_eight_term_lens_give_the_same_walk() {
    let (Some(source), Some(mut python)) = (shared_data("walker-kinect"), python()) else { return };
    let (folder, terms) = (tempfile::tempdir().unwrap(), "[5.1, 3.2, 0, 0, 0.16, 5.43, 4.9, 0.87]");
    let warped = folder.path().join("warped");
    fs::create_dir_all(warped.join("cam0")).unwrap();
    python.args(["-c", WARP]).arg(source.join("cam0")).arg(warped.join("cam0")).arg(terms);
    assert!(python.status().unwrap().success());
    let site = fs::read_to_string(source.join("site.toml")).unwrap();
    let site =
        site.replace("[0.09358, -0.27105, 0.0, 0.0, 0.09229]", terms).replace("365.775", "418.0");
    fs::write(warped.join("site.toml"), site).unwrap();

    let [plain, through_lens] = [(&source, "plain"), (&warped, "lens")].map(|(recording, name)| {
        let out = folder.path().join(name);
        succeeds(&[&"replay", recording, &"--out", &out]);
        assert_eq!(read_csv(&out.join("tracks.csv")).len(), 1);
        read_csv(&out.join("trajectories.csv"))
    });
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
