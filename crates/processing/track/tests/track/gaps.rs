use pedway_core::Detection;

use crate::support::{head, noise, site, spans, track};

fn walker(frame: u64, fps: f64) -> Detection {
    head(1.0 + 1.2 * frame as f64 / fps, 5.0)
}

#[test]
fn a_gap_is_bridged_by_its_length_in_seconds_at_any_rate() {
    for fps in [10.0, 30.0, 60.0] {
        for (gap_secs, expected) in [(0.9, 1), (1.3, 2)] {
            let is_seen = |frame| !(2.0..2.0 + gap_secs).contains(&(frame as f64 / fps));
            let mut jitter = noise(0.03, 2);
            let tracks = track(&site(fps), (6.0 * fps) as u64, |frame| {
                let seen = Detection { y_m: 5.0 + jitter(), ..walker(frame, fps) };
                is_seen(frame).then_some(seen).into_iter().collect()
            });
            assert_eq!(tracks.len(), expected, "{gap_secs} s at {fps} Hz");
        }
    }
}

#[test]
fn a_gap_is_filled_linearly_and_marked() {
    let is_seen = |frame| !(20..27).contains(&frame);
    let tracks = track(&site(30.0), 60, |f| Vec::from_iter(is_seen(f).then(|| walker(f, 30.0))));
    for (frame, row) in (0..60).zip(&tracks[0].rows) {
        assert_eq!(row.interpolated, !is_seen(frame));
        assert!((row.position_m[0] - walker(frame, 30.0).x_m).abs() < 1e-12);
    }
    assert_eq!(tracks[0].finished.interpolated_rows, 7);
}

#[test]
fn someone_who_stops_while_unseen_is_found_again() {
    let tracks = track(&site(30.0), 120, |frame| {
        Vec::from_iter((!(45..60).contains(&frame)).then(|| walker(frame.min(48), 30.0)))
    });
    assert_eq!(spans(&tracks), [[0, 119]]);
}

#[test]
fn a_blip_is_nobody_and_a_confirmed_track_keeps_its_first_rows() {
    let tracks = track(&site(30.0), 24, |frame| {
        let blip = (10..14).contains(&frame).then(|| head(8.0, 8.0));
        [walker(frame, 30.0)].into_iter().chain(blip).collect()
    });
    assert_eq!(spans(&tracks), [[0, 23]]);
}

#[test]
fn weak_detections_continue_a_track_but_start_none() {
    let weak = |head| Detection { score: 0.2, ..head };
    let tracks = track(&site(30.0), 90, |frame| {
        let walker = walker(frame, 30.0);
        vec![if (20..70).contains(&frame) { weak(walker) } else { walker }, weak(head(8.0, 8.0))]
    });
    assert_eq!(spans(&tracks), [[0, 89]]);
    assert_eq!(tracks[0].finished.interpolated_rows, 0);
}

#[test]
fn weak_detections_alone_do_not_keep_a_track_for_ever() {
    let score = |frame| if frame < 30 { 0.9 } else { 0.2 };
    let tracks = track(&site(30.0), 600, |f| vec![Detection { score: score(f), ..head(5.0, 5.0) }]);
    assert_eq!(spans(&tracks), [[0, 119]]);
}
