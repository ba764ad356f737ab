//! Frames from cameras with every fault of timing, grouped into sets.

use pedway_capture::{Assembler, Decoder, EncodedSet, Losses, measure_fps};
use pedway_core::{DepthImage, Timestamp};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{START, site};

/// A camera, the number of its frame, and the frame's time in periods.
type Shot = (usize, u16, f64);

/// A set's time in periods, and the number of each camera's frame.
type Row = (f64, Vec<Option<u16>>);

fn at(periods: f64) -> Timestamp {
    START.plus_secs(periods / 30.0)
}

/// `time` gives the time of a camera's frame, if that is delivered.
fn shoot(
    cameras: usize,
    frames: u16,
    mut time: impl FnMut(usize, f64) -> Option<f64>,
) -> Vec<Shot> {
    let all = (0..frames).flat_map(|frame| (0..cameras).map(move |camera| (camera, frame)));
    all.filter_map(|(camera, frame)| Some((camera, frame, time(camera, frame.into())?))).collect()
}

fn push(assembler: &mut Assembler, (camera, frame, periods): Shot) {
    assembler.push(camera, at(periods), DepthImage::from_pixels(1, 1, vec![frame]).unwrap().into());
}

fn rows(sets: Vec<EncodedSet>) -> Vec<Row> {
    assert!(sets.iter().map(|set| set.index).eq(0..sets.len() as u64));
    assert!(sets.is_sorted_by(|a, b| a.time < b.time));
    let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
    let mut number = |frame| decoder.decode(frame, &mut image).map(|()| image.pixels()[0]).unwrap();
    let row = |set: &'_ EncodedSet| (set.time.secs_since(START) * 30.0, set.frames.clone());
    let timed: Vec<_> = sets.iter().map(row).collect();
    let numbered = timed.iter().map(|(time, frames)| {
        (*time, frames.iter().map(|frame| frame.as_ref().map(&mut number)).collect())
    });
    numbered.collect()
}

fn assemble(cameras: usize, shots: &[Shot]) -> (Vec<Row>, Losses) {
    let (mut assembler, mut sets) = (Assembler::new(&site(cameras)), Vec::new());
    for &shot in shots {
        push(&mut assembler, shot);
        sets.extend(std::iter::from_fn(|| assembler.pop()));
    }
    assembler.close();
    sets.extend(std::iter::from_fn(|| assembler.pop()));
    (rows(sets), assembler.losses())
}

fn dropped(losses: &Losses) -> u64 {
    losses.cameras.iter().map(|camera| camera.surplus + camera.mistimed + camera.overflowed).sum()
}

#[test]
fn jitter_and_dropped_frames_leave_each_frame_in_its_own_set() {
    for seed in 0..20 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let shots = shoot(8, 200, |_, k| {
            (k == 0.0 || random.random_bool(0.9)).then(|| k + random.random_range(-0.22..0.22))
        });
        let (rows, losses) = assemble(8, &shots);
        assert_eq!((rows.len(), dropped(&losses)), (200, 0), "seed {seed}");
        for (k, (time, frames)) in rows.iter().enumerate() {
            assert!(frames.iter().flatten().all(|&frame| usize::from(frame) == k), "seed {seed}");
            assert!((time - k as f64).abs() < 0.25);
        }
        let missing: u64 = losses.cameras.iter().map(|camera| camera.missing).sum();
        assert_eq!(missing, 8 * 200 - shots.len() as u64);
    }
}

#[test]
fn shutters_at_any_phase_lose_no_frame_and_keep_sets_evenly_spaced() {
    for seed in 0..50 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let cameras = 2 + seed as usize % 7;
        let phases: Vec<f64> = (0..cameras).map(|_| random.random()).collect();
        let shots =
            shoot(cameras, 200, |c, k| Some(k + phases[c] + random.random_range(-0.1..0.1)));
        let (rows, losses) = assemble(cameras, &shots);
        assert_eq!(dropped(&losses), 0, "seed {seed}");
        assert!(losses.cameras.iter().all(|camera| camera.missing <= 3), "seed {seed}: {losses:?}");
        assert!(
            rows.windows(2).all(|pair| (pair[1].0 - pair[0].0 - 1.0).abs() < 0.3),
            "seed {seed}"
        );
    }
}

#[test]
fn drifting_clocks_lose_no_frame_and_pair_near_exposures() {
    let periods = [1.0, 1.001, 0.9985, 1.004];
    let (rows, losses) = assemble(4, &shoot(4, 3000, |camera, k| Some(k * periods[camera])));
    assert_eq!(dropped(&losses), 0);
    for (time, frames) in rows {
        let times =
            frames.iter().zip(periods).filter_map(|(k, period)| Some(f64::from((*k)?) * period));
        let (first, last) = (times.clone().fold(f64::MAX, f64::min), times.fold(0.0, f64::max));
        assert!(
            last - first < 1.05 && (first.midpoint(last) - time).abs() < 1.0,
            "{time}: {frames:?}"
        );
    }
}

#[test]
fn one_camera_keeps_its_own_times_exactly_though_it_runs_slow() {
    let shots = shoot(1, 300, |_, k| Some(k * 1.015 + 0.2 * (k * 2.3).sin()));
    let (rows, _) = assemble(1, &shots);
    assert_eq!(rows.len(), 300);
    assert!(rows.iter().zip(shots).all(|(row, shot)| at(row.0) == at(shot.2)));
}

#[test]
fn a_camera_may_start_late_or_end_early() {
    let shots = shoot(3, 50, |c, k| [true, k >= 20.0, k < 35.0][c].then_some(k + 0.1 * c as f64));
    let (rows, losses) = assemble(3, &shots);
    for (k, (_, frames)) in (0..).zip(&rows) {
        assert_eq!(frames, &[Some(k), (k >= 20).then_some(k), (k < 35).then_some(k)]);
    }
    assert_eq!(losses.cameras.iter().map(|c| c.missing).collect::<Vec<_>>(), [0, 20, 15]);
}

#[test]
fn a_short_silence_is_filled_with_empty_sets_and_a_long_one_is_jumped() {
    let shots = shoot(2, 40, |_, k| match k {
        10.0..15.0 => None,
        30.0.. => Some(k + 9000.4),
        _ => Some(k),
    });
    let (rows, losses) = assemble(2, &shots);
    assert_eq!((rows.len(), losses.empty_sets, losses.long_gaps), (40, 5, 1));
    assert!((rows[12].0 - 12.0).abs() < 1e-3 && (rows[30].0 - 9030.4).abs() < 1e-3);
    assert!((losses.long_gap_secs - 300.0).abs() < 0.1);
}

#[test]
fn a_frame_that_was_held_up_or_stamped_wildly_costs_no_other() {
    let shots = shoot(2, 30, |camera, k| match (camera, k) {
        (0, 12.0) => Some(12.7),
        (1, 15.0) => Some(1e9),
        (1, 20.0) => Some(-1e6),
        _ => Some(k),
    });
    let (rows, losses) = assemble(2, &shots);
    for (k, (_, frames)) in (0..).zip(&rows) {
        assert_eq!(frames, &[Some(k), (k != 15 && k != 20).then_some(k)]);
    }
    assert_eq!((rows.len(), losses.cameras[1].mistimed), (30, 2));
}

#[test]
fn cameras_at_half_and_twice_the_rate_give_their_nearest_frames() {
    let mut shots = shoot(3, 80, |c, k| Some(k * [1.0, 2.0, 0.5][c]).filter(|&time| time < 39.2));
    shots.sort_by(|a, b| a.2.total_cmp(&b.2));
    let (rows, losses) = assemble(3, &shots);
    for (k, (_, frames)) in (0..).zip(&rows) {
        assert_eq!(frames, &[Some(k), (k % 2 == 0).then_some(k / 2), Some(2 * k)]);
    }
    assert_eq!(losses.cameras[2].surplus, 39);
}

#[test]
fn live_sets_leave_at_once_when_whole_and_after_the_patience_when_not() {
    let (mut assembler, mut sets, mut delays) = (Assembler::new(&site(2)), Vec::new(), Vec::new());
    let is_delivered = |camera, k| !(20.0..40.0).contains(&k) && (camera == 0 || k != 10.0);
    let shots =
        shoot(2, 60, |camera, k| is_delivered(camera, k).then_some(k + 0.3 * camera as f64));
    let mut shots = shots.into_iter().peekable();
    for now in (0..600).map(|tick| f64::from(tick) / 10.0 + 0.01) {
        std::iter::from_fn(|| shots.next_if(|shot| shot.2 <= now))
            .for_each(|s| push(&mut assembler, s));
        while let Some(set) = assembler.pop_live(at(now), 0.05) {
            delays.push(now - set.index as f64);
            sets.push(set);
        }
    }
    assert!(delays[..10].iter().all(|&periods| periods < 0.35), "{delays:?}");
    assert!(delays.iter().all(|&periods| periods < 2.5), "{delays:?}");
    let rows = rows(sets);
    assert_eq!((rows.len(), &rows[59].1), (60, &vec![Some(59); 2]));
    assert_eq!((assembler.losses().empty_sets, dropped(&assembler.losses())), (20, 0));
}

#[test]
fn frames_that_nobody_takes_do_not_pile_up() {
    let mut assembler = Assembler::new(&site(2));
    shoot(1, 1000, |_, k| Some(k)).into_iter().for_each(|shot| push(&mut assembler, shot));
    assert_eq!(assembler.losses().cameras[0].overflowed, 1000 - 64);
}

#[test]
fn the_rate_is_measured_through_jitter_and_drops() {
    for (seed, fps) in (0..60).zip([6.0, 15.0, 25.0, 30.0, 90.0].into_iter().cycle()) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let shots = shoot(1, 70, |_, k| {
            random.random_bool(0.9).then(|| k + random.random_range(-0.2..0.2))
        });
        let times: Vec<_> = shots.iter().map(|shot| START.plus_secs(shot.2 / fps)).collect();
        let measured = measure_fps(&times).unwrap();
        assert!((measured / fps - 1.0).abs() < 0.01, "seed {seed}: {measured} for {fps}");
    }
    assert_eq!(measure_fps(&[START, START]), None);
}
