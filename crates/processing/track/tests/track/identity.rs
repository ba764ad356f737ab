use pedway_core::Detection;

use crate::support::{Tracked, head, noise, site, spans, track};

/// How far the track strays across the direction of walking.
fn width_m(track: &Tracked) -> f64 {
    let ys = track.rows.iter().map(|row| row.position_m[1]);
    ys.clone().fold(f64::MIN, f64::max) - ys.fold(f64::MAX, f64::min)
}

#[test]
fn standers_walkers_runners_and_cyclists_keep_their_ids_at_any_rate() {
    for fps in [10.0, 15.0, 30.0, 60.0] {
        let mut jitter = noise(0.03, 3);
        let tracks = track(&site(fps), (8.0 * fps) as u64, |frame| {
            let mut heads = vec![head(5.0 + jitter(), 1.0 + jitter())];
            for (lane, speed_mps) in [(2.0, 1.4), (2.7, 4.0), (3.4, 7.0)] {
                // Three in file, and seen only inside the area.
                for behind_m in [0.5, 2.5, 4.5] {
                    let x_m = speed_mps * frame as f64 / fps - behind_m + jitter();
                    heads.extend((0.0..10.0).contains(&x_m).then(|| head(x_m, lane + jitter())));
                }
            }
            heads
        });
        assert_eq!(tracks.len(), 10, "at {fps} Hz");
        for track in &tracks {
            let finished = track.finished;
            assert!(width_m(track) < 0.3 && !finished.jumped && !finished.doubled, "{finished:?}");
        }
    }
}

#[test]
fn opposed_lanes_at_four_people_a_square_metre_do_not_mix() {
    let (mut jitter, mut chance) = (noise(0.03, 4), noise(1.0, 5));
    let tracks = track(&site(15.0), 45, |frame| {
        let place = |person: u32| {
            let (lane, rank) = (f64::from(person / 8), f64::from(person % 8));
            let walked_m =
                0.8 * frame as f64 / 15.0 * if (person / 8).is_multiple_of(2) { 1.0 } else { -1.0 };
            head(3.0 + 0.5 * rank + walked_m + jitter(), 3.0 + 0.5 * lane + jitter())
        };
        (0..64).map(place).filter(|_| chance() < 1.645).collect()
    });
    assert_eq!(tracks.len(), 64);
    assert!(tracks.iter().all(|track| width_m(track) < 0.3 && track.rows.len() > 38));
}

#[test]
fn a_head_that_jitters_slips_to_its_rim_and_is_often_missed_is_one_track() {
    for (fps, noise_m, rim_m) in [(30.0, 0.04, 0.15), (60.0, 0.02, 0.2), (15.0, 0.05, 0.0)] {
        let (mut jitter, mut chance, mut is_on_rim) = (noise(noise_m, 6), noise(1.0, 7), false);
        let tracks = track(&site(fps), 3000, |frame| {
            let secs = frame as f64 / fps;
            is_on_rim ^= chance() > 1.0;
            let x_m = 5.0 + secs.cos() + jitter() + rim_m * f64::from(is_on_rim);
            let seen = head(x_m, 5.0 + secs.sin() + jitter());
            Vec::from_iter((secs % 2.0 < 1.75 && chance() < 1.6).then_some(seen))
        });
        assert_eq!(tracks.len(), 1, "{noise_m} m at {fps} Hz");
    }
}

#[test]
fn height_tells_apart_two_who_changed_places_while_unseen() {
    let ends_y_m = |heights_m: [f64; 2]| {
        let tracks = track(&site(30.0), 90, |frame| {
            let side_m = if frame < 40 { 0.15 } else { -0.15 };
            let pair = [5.0 + side_m, 5.0 - side_m].into_iter().zip(heights_m);
            let at =
                |(y_m, height_m)| Detection { height_m, ..head(2.0 + frame as f64 / 30.0, y_m) };
            pair.map(at).filter(|_| !(30..50).contains(&frame)).collect()
        });
        tracks.iter().map(|track| track.rows[89].position_m[1]).collect::<Vec<_>>()
    };
    assert_eq!(ends_y_m([1.85, 1.6]), [4.85, 5.15]);
    assert_eq!(ends_y_m([f64::NAN; 2]), [5.15, 4.85]);
}

#[test]
fn a_step_at_a_seam_keeps_the_id_and_is_marked_as_a_jump() {
    let y_m = |frame| if frame < 45 { 5.0 } else { 5.45 };
    let tracks = track(&site(30.0), 90, |frame| vec![head(2.0 + frame as f64 / 30.0, y_m(frame))]);
    assert_eq!(spans(&tracks), [[0, 89]]);
    assert!(tracks[0].finished.jumped);
}

#[test]
fn a_second_track_on_a_shoulder_is_marked_as_doubled() {
    let tracks = track(&site(30.0), 60, |frame| {
        [5.0, 5.2, 5.65].map(|y_m| head(2.0 + frame as f64 / 30.0, y_m)).to_vec()
    });
    let doubled: Vec<_> = tracks.iter().map(|track| track.finished.doubled).collect();
    assert_eq!(doubled, [false, true, false]);
}

#[test]
fn someone_who_enters_where_another_has_just_left_the_view_is_someone_else() {
    let tracks = track(&site(30.0), 130, |frame| {
        let x_m = 6.0 - (frame as f64 - 65.0).abs() / 30.0;
        Vec::from_iter((x_m < 5.8).then(|| head(x_m, if frame < 65 { 5.0 } else { 5.5 })))
    });
    assert_eq!(tracks.len(), 2);
}

#[test]
fn someone_who_is_missed_does_not_take_the_head_of_a_newcomer_beside_them() {
    let tracks = track(&site(16.0), 40, |frame| {
        let heads = [(frame != 20, 5.0), (frame >= 20, 5.3)].into_iter();
        heads.filter(|&(is_seen, _)| is_seen).map(|(_, y_m)| head(5.0, y_m)).collect()
    });
    assert_eq!(spans(&tracks), [[0, 39], [20, 39]]);
    assert!(tracks.iter().all(|track| width_m(track) == 0.0));
}
