//! Velocities for a file that has none.

use pedway_core::site::TrackSettings;

use crate::{DatasetError, Point, Points, Row};

/// Rows farther apart than this say nothing of a speed.
const MAX_STEP_SECS: f64 = 5.0;

impl Points {
    /// The rows, smoothed as a replay with default settings would unless the file has its own. No
    /// row is made up: the pieces on either side of a gap are smoothed apart, and a lone point has
    /// no velocity.
    pub(crate) fn smoothed_rows(&self) -> Result<impl Iterator<Item = Row<'_>>, DatasetError> {
        let fps = if self.points.is_empty() { 0.0 } else { self.fps()? };
        let points = &self.points;
        let mut by_person: Vec<usize> = (0..points.len()).collect();
        by_person.sort_by_key(|&index| points[index].id);

        let mut motion = vec![([0.0; 2], None); points.len()];
        for person in by_person.chunk_by(|&a, &b| points[a].id == points[b].id) {
            let step = |before: usize, after: usize| points[after].frame - points[before].frame;
            // A file may hold only every fifth or tenth frame.
            let usual = median(person.windows(2).map(|pair| step(pair[0], pair[1]))).unwrap_or(1);
            let longest = (1.5 * usual as f64).min(MAX_STEP_SECS * fps).max(1.0);
            for piece in person.chunk_by(|&a, &b| step(a, b) as f64 <= longest) {
                let rows: Vec<&Point> = piece.iter().map(|&index| &points[index]).collect();
                for (&index, moving) in piece.iter().zip(motion_of(&rows, fps)) {
                    motion[index] = moving;
                }
            }
        }
        Ok(points.iter().zip(motion).map(|(point, (smoothed_m, velocity_m_per_s))| Row {
            time: point.time,
            frame: Some(point.frame),
            smoothed_m: Some(smoothed_m),
            velocity_m_per_s,
            height_m: point.height_m,
            route: point.route.as_deref().unwrap_or_default(),
            interpolated: point.interpolated,
            ..Row::new(point.id, point.position_m)
        }))
    }
}

/// The smoothed position and the velocity of each row of an unbroken piece of one track.
fn motion_of(rows: &[&Point], fps: f64) -> impl Iterator<Item = ([f64; 2], Option<[f64; 2]>)> {
    let smooth = |values: Vec<[f64; 2]>| pedway_track::smooth(&values, &TrackSettings::default());
    let frames: Vec<_> = rows.iter().map(|row| [(row.frame - rows[0].frame) as f64; 2]).collect();
    let is_even = frames.windows(3).all(|three| three[0][0] + three[2][0] == 2.0 * three[1][0]);
    let (positions_m, frames) = match rows.iter().map(|row| row.smoothed_m).collect() {
        Some(given_m) => (given_m, frames),
        // Smoothing evens out unequal steps, so it must do the same to their times.
        None => {
            let measured_m = rows.iter().map(|row| row.position_m).collect();
            (smooth(measured_m), if is_even { frames } else { smooth(frames) })
        }
    };
    (0..rows.len()).map(move |place| {
        let velocity = positions_m.len().checked_sub(2).map(|last| {
            let from = place.min(last);
            let rate = fps / (frames[from + 1][0] - frames[from][0]);
            [0, 1].map(|axis| (positions_m[from + 1][axis] - positions_m[from][axis]) * rate)
        });
        (positions_m[place], velocity)
    })
}

/// The lower of two in the middle.
fn median(values: impl Iterator<Item = u64>) -> Option<u64> {
    let mut values: Vec<u64> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable(middle).1)
}
