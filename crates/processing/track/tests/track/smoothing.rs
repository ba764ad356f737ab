use pedway_track::smooth;

use crate::support::{head, noise, site, track};

/// Prints SciPy's smoothing of each `[window, order, positions]`, with the rule for short tracks.
const SCIPY: &str = "
import json, sys
from scipy.signal import savgol_filter
def smoothed(window, order, positions):
    window = min(window, len(positions) - 1 + len(positions) % 2)
    return savgol_filter(positions, window, min(order, window - 1), axis=0, mode='interp').tolist()
print(json.dumps([smoothed(*case) for case in json.loads(sys.argv[1])]))
";

#[test]
fn streamed_and_whole_tracks_are_smoothed_as_scipy_does_at_every_length() {
    let Some(mut python) = pedway_testkit::python() else { return };
    let (mut cases, mut ours) = (Vec::new(), Vec::new());
    for (window, order) in [(11, 2), (5, 3), (21, 4), (7, 0), (1, 0)] {
        for length in (1..=14).chain([22, 60]) {
            let mut site = site(30.0);
            (site.track.smooth_window, site.track.smooth_order) = (window, order);
            let mut jitter = noise(0.02, length);
            // Walking in from outside gives tracks shorter than the time to confirm one.
            let tracks = track(&site, 10 + length, |frame| {
                let x_m = 0.04 * (frame as f64 - 9.5);
                Vec::from_iter((frame != 40).then(|| head(x_m, 5.0 + jitter())))
            });
            let rows = &tracks[0].rows;
            assert_eq!(rows.len() as u64, length);
            let positions_m: Vec<_> = rows.iter().map(|row| row.position_m).collect();
            let streamed_m: Vec<_> = rows.iter().map(|row| row.smoothed_m).collect();
            assert_eq!(smooth(&positions_m, &site.track), streamed_m);
            cases.push((window, order, positions_m));
            ours.extend(streamed_m);
        }
    }
    let output =
        python.args(["-c", SCIPY, &serde_json::json!(cases).to_string()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let theirs = serde_json::from_slice::<Vec<Vec<[f64; 2]>>>(&output.stdout).unwrap().concat();
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.as_flattened().iter().zip(theirs.as_flattened()) {
        assert!((ours - theirs).abs() < 1e-9, "{ours} is not {theirs}");
    }
}

#[test]
fn velocity_is_the_forward_difference_and_the_last_row_repeats() {
    let mut jitter = noise(0.02, 1);
    let tracks = track(&site(25.0), 40, |_| vec![head(5.0 + jitter(), 5.0 + jitter())]);
    let rows = &tracks[0].rows;
    for pair in rows.windows(2) {
        for axis in 0..2 {
            let step_m = pair[1].smoothed_m[axis] - pair[0].smoothed_m[axis];
            assert!((pair[0].velocity_mps[axis] - 25.0 * step_m).abs() < 1e-12);
        }
    }
    assert_eq!(rows[39].velocity_mps, rows[38].velocity_mps);
}
