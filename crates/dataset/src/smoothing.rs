//! Velocities for a file that has none.

use pedway_core::site::TrackSettings;

use crate::{DatasetError, Point, Points, Row};

impl Points {
    /// The rows, smoothed as a replay with default settings would unless the file has its own. No
    /// row is made up: the pieces on either side of a gap are smoothed apart, and a lone point has
    /// no velocity.
    pub(crate) fn smoothed_rows(&self) -> Result<impl Iterator<Item = Row<'_>>, DatasetError> {
        let fps = if self.points.is_empty() { 0.0 } else { self.fps()? };
        let points = &self.points;
        let mut by_person: Vec<usize> = (0..points.len()).collect();
        by_person.sort_by_key(|&index| points[index].id);
        let step_between = |before: usize, after: usize| {
            (points[before].id == points[after].id)
                .then(|| points[after].frame - points[before].frame)
        };
        // A file may hold only every fifth or tenth frame.
        let step = median(by_person.windows(2).filter_map(|pair| step_between(pair[0], pair[1])));
        let rows_per_sec = fps / step.unwrap_or(1) as f64;

        let mut motion = vec![([0.0; 2], None); points.len()];
        for piece in by_person.chunk_by(|&a, &b| step.is_some() && step_between(a, b) == step) {
            let smoothed = smoothed(piece.iter().map(|&index| &points[index]));
            for (place, &index) in piece.iter().enumerate() {
                let pair = piece.len().checked_sub(2).map(|last| &smoothed[place.min(last)..]);
                let velocity =
                    pair.map(|p| [0, 1].map(|axis| (p[1][axis] - p[0][axis]) * rows_per_sec));
                motion[index] = (smoothed[place], velocity);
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

fn smoothed<'a>(piece: impl Iterator<Item = &'a Point> + Clone) -> Vec<[f64; 2]> {
    let given: Option<Vec<_>> = piece.clone().map(|point| point.smoothed_m).collect();
    given.unwrap_or_else(|| {
        let measured: Vec<[f64; 2]> = piece.map(|point| point.position_m).collect();
        pedway_track::smooth(&measured, &TrackSettings::default())
    })
}

/// The lower of two in the middle.
fn median(values: impl Iterator<Item = u64>) -> Option<u64> {
    let mut values: Vec<u64> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable(middle).1)
}
