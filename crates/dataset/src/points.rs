//! A whole file in memory, in frame order.

use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_core::site::TrackSettings;

use crate::clock::Clock;
use crate::{DatasetError, ReadOptions, Reader, Row};

/// One person in one numbered frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// As the file numbers it, or counted from its first time.
    pub frame: u64,
    /// Names the trajectory.
    pub id: u64,
    /// Known if the file has times or a frame rate.
    pub time: Option<Timestamp>,
    /// x and y as measured.
    pub position_m: [f64; 2],
    /// x and y after smoothing, if the file has them.
    pub smoothed_m: Option<[f64; 2]>,
    /// Of the top of the head.
    pub height_m: Option<f64>,
    /// The name of the route.
    pub route: Option<String>,
}

/// Every row of one file.
#[derive(Clone, Debug)]
pub struct Points {
    /// By frame, then by id.
    pub points: Vec<Point>,
    fps: Option<f64>,
    path: PathBuf,
}

impl Points {
    /// Reads a file in the format that its extension names.
    pub fn read(path: &Path, options: ReadOptions) -> Result<Self, DatasetError> {
        let clock = Clock::survey(path, options)?;
        let (mut reader, mut points) = (Reader::open(path, options)?, Vec::new());
        while let Some(row) = reader.next_row()? {
            let Row { id, time, position_m, smoothed_m, height_m, .. } = row;
            let route = (!row.route.is_empty()).then(|| row.route.to_owned());
            let frame = clock.frame_of(&row);
            points.push(Point { frame, id, time, position_m, smoothed_m, height_m, route });
        }
        let key = |point: &Point| (point.frame, point.id);
        points.sort_unstable_by_key(key);
        if let Some(twins) = points.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            let (frame, id) = key(&twins[0]);
            let cause = format!("id {id} is in frame {frame} twice; remove one of the rows");
            return Err(DatasetError::in_file(path, cause));
        }
        Ok(Self { points, fps: clock.fps, path: path.to_owned() })
    }

    /// Frames a second, as stated or as the times show. The error asks for `--fps`.
    pub fn fps(&self) -> Result<f64, DatasetError> {
        self.fps.ok_or_else(|| DatasetError::no_fps(&self.path))
    }

    /// The rows, smoothed as a replay with default settings would. No row is made up: the pieces
    /// on either side of a gap are smoothed apart, and a lone point has no velocity.
    pub(crate) fn smoothed_rows(&self) -> Result<impl Iterator<Item = Row<'_>>, DatasetError> {
        let fps = if self.points.is_empty() { 0.0 } else { self.fps()? };
        let points = &self.points;
        let mut by_person: Vec<usize> = (0..points.len()).collect();
        by_person.sort_by_key(|&index| points[index].id);
        let follows = |&before: &usize, &after: &usize| {
            points[before].id == points[after].id && points[after].frame - points[before].frame == 1
        };

        let settings = TrackSettings::default();
        let mut motion = vec![([0.0; 2], None); points.len()];
        for piece in by_person.chunk_by(follows) {
            let measured: Vec<[f64; 2]> = piece.iter().map(|&at| points[at].position_m).collect();
            let smoothed = pedway_track::smooth(&measured, &settings);
            for (step, &index) in piece.iter().enumerate() {
                let pair = piece.len().checked_sub(2).map(|last| &smoothed[step.min(last)..]);
                let velocity = pair.map(|p| [0, 1].map(|axis| (p[1][axis] - p[0][axis]) * fps));
                motion[index] = (smoothed[step], velocity);
            }
        }
        Ok(points.iter().zip(motion).map(|(point, (smoothed_m, velocity_m_per_s))| Row {
            time: point.time,
            frame: Some(point.frame),
            smoothed_m: Some(smoothed_m),
            velocity_m_per_s,
            height_m: point.height_m,
            route: point.route.as_deref().unwrap_or_default(),
            ..Row::new(point.id, point.position_m)
        }))
    }
}
