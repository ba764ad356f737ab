use std::collections::BTreeMap;

use pedway_core::{Area, Detection, Site};
use pedway_track::{FinishedTrack, TrackPoint, Tracker};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Normal};

/// 10 m square, from the origin.
pub(crate) fn site(fps: f64) -> Site {
    let mut site = Site::new(Area { x: [0.0, 10.0], y: [0.0, 10.0] });
    site.fps = fps;
    site
}

pub(crate) fn head(x_m: f64, y_m: f64) -> Detection {
    Detection { x_m, y_m, height_m: 1.7, score: 0.9 }
}

/// Draws of a normal distribution about zero.
pub(crate) fn noise(sd: f64, seed: u64) -> impl FnMut() -> f64 {
    let (normal, mut random) = (Normal::new(0.0, sd).unwrap(), ChaCha8Rng::seed_from_u64(seed));
    move || normal.sample(&mut random)
}

pub(crate) struct Tracked {
    pub(crate) rows: Vec<TrackPoint>,
    pub(crate) finished: FinishedTrack,
}

impl Tracked {
    /// Asserts what holds of all tracks: a row in each frame, inside the area.
    pub(crate) fn checked(
        site: &Site,
        finished: FinishedTrack,
        rows: &[(u64, TrackPoint)],
    ) -> Self {
        let (frames, rows): (Vec<u64>, Vec<TrackPoint>) = rows.iter().copied().unzip();
        assert!(frames.into_iter().eq(finished.frames[0]..=finished.frames[1]));
        assert!(rows.iter().all(|row| site.area.contains(row.position_m[0], row.position_m[1])));
        assert_eq!(rows.iter().position(|row| row.is_last), Some(rows.len() - 1));
        Self { rows, finished }
    }
}

/// Every track, by id. It takes rows as early as it is given them.
pub(crate) fn track(
    site: &Site,
    frames: u64,
    mut heads_in: impl FnMut(u64) -> Vec<Detection>,
) -> Vec<Tracked> {
    let mut tracker = Tracker::new(site, 0);
    let (mut rows, mut taken) = (BTreeMap::<u64, Vec<(u64, TrackPoint)>>::new(), 0);
    for frame in 0..=frames {
        if frame < frames {
            tracker.push(frame, &heads_in(frame));
        } else {
            tracker.cut();
        }
        while taken <= frame
            && let Some(settled) = tracker.take_rows(taken)
        {
            settled.into_iter().for_each(|row| rows.entry(row.id).or_default().push((taken, row)));
            taken += 1;
        }
    }
    let mut all = tracker.take_finished();
    all.sort_by_key(|finished| finished.id);
    assert!(all.iter().map(|finished| finished.id).eq(0..rows.len() as u64));
    all.into_iter().map(|track| Tracked::checked(site, track, &rows[&track.id])).collect()
}

pub(crate) fn spans(tracks: &[Tracked]) -> Vec<[u64; 2]> {
    tracks.iter().map(|track| track.finished.frames).collect()
}
