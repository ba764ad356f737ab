//! One person in one frame, and its line in `trajectories.csv`.

use std::io::Write;

use pedway_core::Timestamp;
use pedway_table::{Scanner, push_decimal, push_integer, text_cell};

/// The first line of `trajectories.csv`, without its line break. The first eight columns are those
/// of the published Glow dataset.
pub const CSV_HEADER: &str =
    "time,tracked_object,x,y,x_sav,y_sav,vx_sav,vy_sav,frame,height,route,interpolated";

/// One person in one frame. What a file does not hold is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row<'a> {
    /// The time, which is equal for all rows of a frame.
    pub time: Option<Timestamp>,
    /// The frame's number, counted from 0.
    pub frame: Option<u64>,
    /// The id of the trajectory.
    pub id: u64,
    /// x and y as measured.
    pub position_m: [f64; 2],
    /// x and y after smoothing.
    pub smoothed_m: Option<[f64; 2]>,
    /// The velocity of the smoothed position.
    pub velocity_m_per_s: Option<[f64; 2]>,
    /// The height of the top of the head.
    pub height_m: Option<f64>,
    /// The route's name, which is empty if there is none.
    pub route: &'a str,
    /// Whether the position fills a gap between detections.
    pub interpolated: Option<bool>,
}

impl<'a> Row<'a> {
    /// A row that holds only who and where.
    pub fn new(id: u64, position_m: [f64; 2]) -> Self {
        Self {
            time: None,
            frame: None,
            id,
            position_m,
            smoothed_m: None,
            velocity_m_per_s: None,
            height_m: None,
            route: "",
            interpolated: None,
        }
    }

    /// Appends the line under [`CSV_HEADER`], with its line break.
    pub fn push_csv(&self, line: &mut Vec<u8>) {
        if let Some(time) = self.time {
            write!(line, "{time}").expect("a Vec takes every write");
        }
        push_cell(line, Some(self.id), push_integer);
        for value in self.planar_values() {
            push_cell(line, value, push_decimal);
        }
        push_cell(line, self.frame, push_integer);
        push_cell(line, self.height_m, push_decimal);
        push_cell(line, Some(text_cell(self.route).as_bytes()), Vec::extend_from_slice);
        push_cell(line, self.interpolated.map(u64::from), push_integer);
        line.push(b'\n');
    }

    /// Reads the first eight cells as [`Row::push_csv`] writes them, and the others if `is_whole`.
    /// `None` for a line in any other spelling, or without a velocity.
    #[inline(always)]
    pub(crate) fn scan_csv(text: &mut Scanner<'a>, is_whole: bool) -> Option<Self> {
        let (time, id) = (text.time()?, text.past(b',')?.integer()?);
        let mut pairs = [[0.0; 2]; 3];
        for value in pairs.as_flattened_mut() {
            *value = text.past(b',')?.decimal()?;
        }
        let mut row = Self::new(id, pairs[0]);
        (row.time, row.smoothed_m, row.velocity_m_per_s) =
            (Some(time), Some(pairs[1]), Some(pairs[2]));
        if is_whole {
            row.frame = Some(text.past(b',')?.integer()?);
            if text.past(b',')?.peek()? != b',' {
                row.height_m = Some(text.decimal()?).filter(|&height| height != 0.0);
            }
            row.route = text.past(b',')?.word()?;
            if text.past(b',')?.peek()? != b'\n' {
                row.interpolated = Some(text.integer().filter(|&flag| flag <= 1)? == 1);
            }
        }
        text.past(b'\n').map(|_| row)
    }

    /// The rest of the row, which borrows nothing.
    pub(crate) fn without_route(self) -> Row<'static> {
        let Self { time, frame, id, position_m, smoothed_m, velocity_m_per_s, height_m, .. } = self;
        let (route, interpolated) = ("", self.interpolated);
        Row {
            time,
            frame,
            id,
            position_m,
            smoothed_m,
            velocity_m_per_s,
            height_m,
            route,
            interpolated,
        }
    }

    /// The columns from `x` to `vy_sav`.
    pub(crate) fn planar_values(&self) -> impl Iterator<Item = Option<f64>> {
        let pairs = [Some(self.position_m), self.smoothed_m, self.velocity_m_per_s];
        pairs.into_iter().flat_map(|pair| [0, 1].map(|axis| pair.map(|pair| pair[axis])))
    }
}

fn push_cell<T>(line: &mut Vec<u8>, value: Option<T>, push: fn(&mut Vec<u8>, T)) {
    line.push(b',');
    if let Some(value) = value {
        push(line, value);
    }
}
