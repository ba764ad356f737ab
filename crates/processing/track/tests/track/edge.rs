use pedway_track::Boundary;

use crate::support::{head, noise, site, spans, track};

#[test]
fn rows_run_from_the_first_frame_inside_to_the_last() {
    let tracks = track(&site(30.0), 250, |frame| vec![head(0.05 * frame as f64 - 1.02, 5.0)]);
    assert_eq!(spans(&tracks), [[21, 220]]);
    let finished = tracks[0].finished;
    assert_eq!((finished.began, finished.ended), (Boundary::Edge, Boundary::Edge));
}

#[test]
fn someone_hovering_on_the_edge_is_one_track() {
    let mut jitter = noise(0.02, 1);
    let sway_m = |frame| 0.1 * (frame as f64 / 15.0).sin();
    let tracks = track(&site(30.0), 1800, |frame| vec![head(sway_m(frame) + jitter(), 5.0)]);
    assert_eq!(tracks.len(), 1);
    let filled = tracks[0].rows.iter().filter(|row| row.interpolated);
    assert!(filled.clone().count() > 700 && filled.clone().all(|row| row.position_m[0] == 0.0));
}

#[test]
fn someone_who_steps_well_outside_or_stays_there_returns_under_a_new_id() {
    for (depth_m, outside_frames) in [(0.3, 10), (0.1, 120)] {
        let x_m = |frame: u64| {
            let inwards = 60_u64.saturating_sub(frame) + frame.saturating_sub(60 + outside_frames);
            0.02 * inwards as f64 - depth_m
        };
        assert_eq!(track(&site(30.0), 300, |frame| vec![head(x_m(frame), 5.0)]).len(), 2);
    }
}

#[test]
fn a_track_says_whether_it_began_and_ended_mid_area_or_with_the_input() {
    let tracks = track(&site(30.0), 120, |frame| {
        let ghost = (30..60).contains(&frame).then(|| head(3.0, 3.0));
        [head(5.0, 5.0)].into_iter().chain(ghost).collect()
    });
    let bounds: Vec<_> = tracks.iter().map(|t| [t.finished.began, t.finished.ended]).collect();
    assert_eq!(bounds, [[Boundary::Cut; 2], [Boundary::MidArea; 2]]);
}

#[test]
fn a_track_that_reaches_the_greatest_age_goes_on_under_a_new_id() {
    let mut site = site(10.0);
    site.track.max_track_secs = 10.0;
    let tracks = track(&site, 250, |_| vec![head(5.0, 5.0)]);
    assert_eq!(spans(&tracks), [[0, 99], [100, 199], [200, 249]]);
}
