use std::collections::BTreeMap;

use pedway_core::{Area, Detection, Site};
use pedway_track::{Outcome, Review, TrackPoint, Tracker};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Tracked, head, noise, site, spans, track};

/// As [`track`], with the review. It asserts that every id is accounted for exactly once.
fn reviewed(
    site: &Site,
    frames: u64,
    mut heads_in: impl FnMut(u64) -> Vec<Detection>,
) -> Vec<Tracked> {
    let (mut tracker, mut review) = (Tracker::new(site, 0), Review::of(site).unwrap());
    let (mut rows, mut taken) = (BTreeMap::<u64, Vec<(u64, TrackPoint)>>::new(), 0);
    for frame in 0..=frames {
        if frame < frames {
            let heads = heads_in(frame);
            tracker.push(frame, &heads);
            review.push(&mut tracker, site, frame, &heads);
        } else {
            tracker.cut();
            review.cut(&mut tracker, site);
        }
        while taken <= frame
            && let Some(settled) = review.take_rows(taken)
        {
            settled.into_iter().for_each(|row| rows.entry(row.id).or_default().push((taken, row)));
            taken += 1;
        }
        let longest_wait = (site.track.review_secs + 10.0) * site.fps + 25.0;
        assert!(
            frame.saturating_sub(taken) as f64 <= longest_wait,
            "frame {taken} waits at {frame}"
        );
    }
    assert!(review.is_idle());
    let (mut tracks, mut ids) = (Vec::new(), Vec::new());
    for outcome in review.take_outcomes() {
        match outcome {
            Outcome::Finished { track, .. } => {
                ids.push(track.id);
                tracks.push(Tracked::checked(site, track, &rows.remove(&track.id).unwrap()));
            }
            Outcome::UnusedId(id) => ids.push(id),
            Outcome::Forgotten(_) => {}
        }
    }
    ids.sort_unstable();
    assert!(rows.is_empty() && ids.into_iter().eq(0..tracker.next_id()));
    tracks.sort_by_key(|track| track.finished.id);
    tracks
}

/// Someone who crosses the site along `y_m` at 1.2 m/s, in 250 frames.
fn walker(frame: u64, y_m: f64, height_m: f64, score: f64) -> Detection {
    Detection { x_m: 0.02 + 0.04 * frame as f64, y_m, height_m, score }
}

#[test]
fn a_walk_that_needs_no_review_comes_out_as_it_went_in() {
    let heads = || {
        let mut noise = noise(0.02, 1);
        move |frame| match frame % 17 {
            5 => vec![],
            _ => vec![walker(frame, 5.0 + noise(), 1.7, 0.99)],
        }
    };
    let (before, after) = (track(&site(30.0), 300, heads()), reviewed(&site(30.0), 300, heads()));
    assert_eq!(after.len(), 1);
    let text = |it: &Tracked| format!("{:?} {:?}", it.rows, it.finished);
    assert_eq!(text(&after[0]), text(&before[0]));
}

#[test]
fn a_pack_that_turns_up_beside_a_head_is_dropped_and_a_child_stays() {
    let with_companion = |frames: std::ops::Range<u64>| {
        move |frame| {
            let companion = frames.contains(&frame).then(|| walker(frame, 5.4, 1.5, 0.75));
            [Some(walker(frame, 5.0, 1.75, 0.99)), companion].into_iter().flatten().collect()
        }
    };
    assert_eq!(track(&site(30.0), 300, with_companion(80..170)).len(), 2);
    assert_eq!(spans(&reviewed(&site(30.0), 300, with_companion(80..170))), [[0, 249]]);
    assert_eq!(spans(&reviewed(&site(30.0), 300, with_companion(0..300))), [[0, 249]; 2]);
}

#[test]
fn a_pack_that_is_worn_from_edge_to_edge_is_dropped_and_someone_close_behind_stays() {
    let tracks = |sway_m: f64| {
        let heads = |frame| {
            let (ahead, gap_m) =
                (walker(frame, 5.0, 1.7, 0.99), 0.35 + sway_m * (frame as f64 / 5.0).sin());
            vec![ahead, Detection { x_m: ahead.x_m - gap_m, height_m: 1.55, score: 0.85, ..ahead }]
        };
        reviewed(&site(30.0), 300, heads).len()
    };
    assert_eq!([tracks(0.005), tracks(0.04)], [1, 2]);
}

#[test]
fn someone_half_hidden_beside_a_taller_head_stays_if_they_once_come_into_the_open() {
    let tracks = |score_in_the_open: f64| {
        let heads = |frame| {
            let score = if (150..170).contains(&frame) { score_in_the_open } else { 0.4 };
            let hidden = (80..170).contains(&frame).then(|| walker(frame, 5.3, 1.5, score));
            [Some(walker(frame, 5.0, 1.75, 0.99)), hidden].into_iter().flatten().collect()
        };
        spans(&reviewed(&site(30.0), 300, heads))
    };
    assert_eq!(tracks(0.97), [[0, 249], [80, 169]]);
    assert_eq!(tracks(0.8), [[0, 249]]);
}

#[test]
fn someone_alone_is_kept_whatever_scale_the_detectors_scores_have() {
    for (threshold, score) in [(0.7, 0.72), (0.3, 0.32), (0.95, 0.96)] {
        let mut site = site(30.0);
        (site.detect.threshold, site.detect.weak_threshold) = (threshold, threshold / 2.0);
        let heads = |frame| {
            Vec::from_iter((80..100).contains(&frame).then(|| walker(frame, 5.0, 1.7, score)))
        };
        assert_eq!(spans(&reviewed(&site, 200, heads)), [[80, 99]], "{threshold}");
    }
}

#[test]
fn a_pass_too_short_to_be_confirmed_counts_and_speckle_does_not() {
    let mut door = site(15.0);
    (door.area, door.track.confirm_secs) = (Area { x: [0.0, 0.4], y: [0.0, 1.0] }, 0.4);
    let seen_at = |step_m: f64| {
        move |frame: u64| {
            let x_m = 0.05 + step_m * (frame as f64 - 20.0);
            Vec::from_iter((20..24).contains(&frame).then(|| head(x_m, 0.5)))
        }
    };
    assert!(track(&door, 60, seen_at(0.1)).is_empty());
    assert_eq!(spans(&reviewed(&door, 60, seen_at(0.1))), [[20, 23]]);
    assert!(reviewed(&door, 60, seen_at(0.005)).is_empty());
}

#[test]
fn clutter_makes_nobody_that_the_tracker_did_not() {
    let clutter = || {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        move |_| {
            (0..10)
                .map(|_| head(random.random_range(0.0..10.0), random.random_range(0.0..10.0)))
                .collect()
        }
    };
    assert!(
        reviewed(&site(30.0), 900, clutter()).len() <= track(&site(30.0), 900, clutter()).len()
    );
}

#[test]
fn the_faint_start_of_a_walk_is_added_to_it() {
    let heads = |frame| vec![walker(frame, 5.0, 1.2, if frame < 40 { 0.5 } else { 0.95 })];
    assert_eq!(spans(&track(&site(30.0), 300, heads)), [[40, 249]]);
    assert_eq!(spans(&reviewed(&site(30.0), 300, heads)), [[0, 249]]);
}

#[test]
fn a_child_who_is_hidden_by_a_neighbour_keeps_their_id() {
    let mut site = site(30.0);
    site.track.max_gap_secs = 0.5;
    let heads = |frame| {
        let child = (!(100..135).contains(&frame)).then(|| walker(frame, 5.45, 1.15, 0.98));
        [Some(walker(frame, 5.0, 1.8, 0.99)), child].into_iter().flatten().collect()
    };
    assert_eq!(track(&site, 300, heads).len(), 3);
    let tracks = reviewed(&site, 300, heads);
    assert_eq!(spans(&tracks), [[0, 249]; 2]);
    assert_eq!(tracks[1].rows.iter().filter(|row| row.interpolated).count(), 35);
}

#[test]
fn a_lamp_that_fades_into_the_background_was_nobody_but_someone_who_stays_is() {
    let until = |last: u64| move |frame| Vec::from_iter((frame < last).then(|| head(5.0, 5.0)));
    assert_eq!(track(&site(30.0), 600, until(75)).len(), 1);
    assert!(reviewed(&site(30.0), 600, until(75)).is_empty());
    assert_eq!(spans(&reviewed(&site(30.0), 600, until(600))), [[0, 599]]);
}

#[test]
fn someone_who_enters_where_another_left_has_their_own_id() {
    // The view ends 0.5 m inside the area.
    let heads = |frame: u64| match frame {
        0..60 => vec![head(0.5 + 0.035 * (59 - frame) as f64, 5.0)],
        66.. => vec![head(0.45 + 0.035 * (frame - 66) as f64, 5.05)],
        _ => vec![],
    };
    assert_eq!(track(&site(30.0), 130, heads).len(), 1);
    assert_eq!(spans(&reviewed(&site(30.0), 130, heads)), [[0, 59], [66, 129]]);
}

/// Pairs walk abreast with their heads 0.22 m apart, and one detection in ten is missing.
fn close_pairs(seed: u64) -> impl FnMut(u64) -> Vec<Detection> {
    let (mut noise, mut random) = (noise(0.055, seed), ChaCha8Rng::seed_from_u64(seed + 100));
    move |frame| {
        let lanes_m =
            (0..16).map(|person| 1.0 + f64::from(person / 2) + 0.22 * f64::from(person % 2));
        let seen = lanes_m.filter(|_| random.random_bool(0.9));
        seen.map(|y_m| head(1.0 + 0.03 * frame as f64 + noise(), y_m + noise())).collect()
    }
}

#[test]
fn close_neighbours_who_exchanged_ids_get_them_back() {
    let changed_lanes = |tracks: Vec<Tracked>| {
        let lane_m =
            |rows: &[TrackPoint]| rows.iter().map(|row| row.position_m[1]).sum::<f64>() / 10.0;
        let lanes_m = |track: &Tracked| track.rows.chunks_exact(10).map(lane_m).collect::<Vec<_>>();
        let changes =
            |lanes_m: &Vec<f64>| lanes_m.iter().any(|y_m| (y_m - lanes_m[0]).abs() > 0.16);
        tracks.iter().map(lanes_m).filter(changes).count()
    };
    let total =
        |run: &dyn Fn(u64) -> Vec<Tracked>| (0..6).map(run).map(changed_lanes).sum::<usize>();
    let before = total(&|seed| track(&site(16.0), 200, close_pairs(seed)));
    let after = total(&|seed| reviewed(&site(16.0), 200, close_pairs(seed)));
    assert!(before >= 10 && 2 * after <= before, "{before} became {after}");
}

#[test]
fn a_jittery_detector_needs_no_setting() {
    let heads = || {
        let mut noise = noise(0.09, 3);
        move |frame: u64| {
            let started = (0..40_u64)
                .filter(|person| (0..250).contains(&(frame as i64 - 20 * *person as i64)));
            let seen = |person: u64| {
                let at = walker(frame - 20 * person, 1.0 + (person % 8) as f64, 1.7, 0.9);
                Detection { x_m: at.x_m + noise(), y_m: at.y_m + noise(), ..at }
            };
            started.map(seen).collect()
        }
    };
    let mut unreviewed = site(30.0);
    unreviewed.track.review_secs = 0.0;
    let (before, after) =
        (track(&unreviewed, 1100, heads()).len(), reviewed(&site(30.0), 1100, heads()).len());
    assert!(before > 44 && (40..=41).contains(&after), "{before} became {after}");
}

#[test]
fn any_mess_of_detections_leaves_whole_tracks_and_accounts_for_every_id() {
    for seed in 0..24 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut site = site([1.0, 5.0, 15.0, 30.0][seed as usize % 4]);
        site.area = Area { x: [0.0, 2.0], y: [0.0, 1.5] };
        site.track.max_track_secs = 10.0;
        site.track.review_secs = [0.1, 2.0, 10.0][seed as usize % 3];
        let mut people = [[1.0, 0.7, 0.0, 0.0]; 6];
        let heads = |_| {
            let mut heads = Vec::new();
            for [x_m, y_m, dx_m, dy_m] in &mut people {
                if random.random_bool(0.04) {
                    (*dx_m, *dy_m) =
                        (random.random_range(-0.06..0.06), random.random_range(-0.06..0.06));
                }
                (*x_m, *y_m) =
                    (f64::clamp(*x_m + *dx_m, -0.3, 2.3), f64::clamp(*y_m + *dy_m, -0.3, 1.8));
                let x_m = *x_m + random.random_range(-0.08..0.08);
                let seen = Detection {
                    score: random.random_range(0.4..1.3_f64).min(1.0),
                    ..head(x_m, *y_m)
                };
                heads.extend(random.random_bool(0.8).then_some(seen));
            }
            heads
        };
        assert!(!reviewed(&site, 900, heads).is_empty(), "{seed}");
    }
}
