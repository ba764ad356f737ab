//! Telling the layout of a file without a header from its numbers.
//!
//! An order is taken only if the numbers bear it out: under the right one, each id moves in short
//! steps from one frame to the next.

use crate::field::Field::{self, Frame, Height, Id, Time, X, Y};
use crate::{Columns, Unit};

/// Steps must be this many times shorter under one order of id and frame than under the other.
const CLEAR_RATIO: f64 = 1.5;
/// This ratio also outweighs ids that rise in even strides, as only frames usually do.
const OVERWHELMING_RATIO: f64 = 4.0;

/// ETH and UCY label one frame in this long, whatever the rate of their videos.
const ETH_LABEL_SECS: f64 = 0.4;
/// The strides between the labelled frames of their scenes.
const ETH_STRIDES: [u64; 2] = [6, 10];

/// What the numbers of a file show.
pub(super) struct Guess {
    pub(super) columns: Columns,
    pub(super) unit: Option<Unit>,
    pub(super) fps: Option<f64>,
    /// What a user should be told was assumed.
    pub(super) remark: Option<&'static str>,
}

type Rows<'a> = &'a [Vec<f64>];

/// `is_petrack` says that comments above the `rows` are as PeTrack writes them. The error continues
/// a sentence about the file.
pub(super) fn guess(rows: Rows, is_petrack: bool) -> Result<Guess, &'static str> {
    const UNCLEAR: &str = "has no header, and its numbers do not show the order of its columns";
    let all = |place: usize, test: fn(f64) -> bool| rows.iter().all(|row| test(row[place]));
    let is_whole = |place| all(place, |it| it >= 0.0 && it.fract() == 0.0);
    let width = rows.first().map_or(0, Vec::len);
    if width < 4 || !is_whole(1) && !all(1, |id| id == -1.0) {
        return Err(UNCLEAR);
    }

    let is_angle = |it: f64| it.abs() <= std::f64::consts::TAU;
    if width == 8 && all(0, |secs| secs > 1e9) && all(6, is_angle) && all(7, is_angle) {
        let remark = "is read as the ATC's layout: time, id, and x, y and height in mm";
        let places = [(Time, 0), (Id, 1), (X, 2), (Y, 3), (Height, 4)];
        return Ok(Guess::of(&places, Unit::Millimetres, remark));
    }
    if !is_whole(0) {
        return Err(UNCLEAR);
    }
    let has_boxes = matches!(width, 9 | 10) && all(4, |px| px >= 4.0) && all(5, |px| px >= 4.0);
    if has_boxes && !is_petrack {
        if width == 9 || all(7, |x| x == -1.0) {
            return Err("has MOTChallenge's boxes in pixels, and no positions on the floor");
        }
        let remark = "is read as MOTChallenge's layout: frame, id, a box, a score, and x and y";
        return Ok(Guess::of(&[(Frame, 0), (Id, 1), (X, 7), (Y, 8)], Unit::Metres, remark));
    }

    // ETH's own files have z between x and y, and then the three velocities.
    let is_obsmat = width == 8 && all(3, |z| z == 0.0) && all(6, |vz| vz == 0.0) && !is_petrack;
    let position = if is_obsmat { [2, 4] } else { [2, 3] };
    match id_place(rows, position, is_petrack).ok_or(UNCLEAR)? {
        1 => {
            let remark = "is read as ETH/UCY's layout, with the frame before the id";
            let places = [(Frame, 0), (Id, 1), (X, 2), (Y, position[1])];
            let stride = Some(stride(rows, 0)).filter(|stride| ETH_STRIDES.contains(stride));
            let fps = stride.map(|stride| (stride as f64 / ETH_LABEL_SECS).round());
            let is_known = width == 4 || is_obsmat;
            is_known
                .then(|| Guess { fps, ..Guess::of(&places, Unit::Metres, remark) })
                .ok_or(UNCLEAR)
        }
        _ if width > 4 && all(3, |y| y == 0.0) && Walks::of(rows, 0, [4, 4]).step > Some(0.0) => {
            Err(UNCLEAR)
        }
        _ => {
            let places = [(Id, 0), (Frame, 1), (X, 2), (Y, 3), (Height, 4)];
            let columns = Columns::at(&places[..width.min(places.len())]);
            Ok(Guess { columns, unit: None, fps: None, remark: None })
        }
    }
}

impl Guess {
    fn of(places: &[(Field, usize)], unit: Unit, remark: &'static str) -> Self {
        Self { columns: Columns::at(places), unit: Some(unit), fps: None, remark: Some(remark) }
    }
}

/// Which of the first two columns is the id, if the other is the frame.
fn id_place(rows: Rows, position: [usize; 2], is_petrack: bool) -> Option<usize> {
    let walks = [0, 1].map(|id| Walks::of(rows, id, position));
    let is_borne_out = |id: usize| match (walks[id].step, walks[1 - id].step) {
        (Some(step), Some(other)) => {
            let has_strides = stride(rows, id) > 1 && stride(rows, 1 - id) <= 1;
            step * if has_strides { OVERWHELMING_RATIO } else { CLEAR_RATIO } < other
        }
        // It may be one walker, or a crowd in one frame.
        (Some(_), None) => walks[id].is_smooth || (id == 0 && stride(rows, 1) <= 1),
        (None, other) => id == 0 && other.is_none(),
    };
    match [0, 1].into_iter().find(|&id| is_borne_out(id)) {
        Some(1) if is_petrack => None,
        found => found.or(is_petrack.then_some(0)),
    }
}

/// How the rows move if one of the first two columns is the id, and the other the frame.
struct Walks {
    /// The median length of a step, if any id has two rows.
    step: Option<f64>,
    /// Whether most steps go on much as the one before.
    is_smooth: bool,
}

impl Walks {
    fn of(rows: Rows, id: usize, [x, y]: [usize; 2]) -> Self {
        let mut rows: Vec<_> = rows.iter().collect();
        rows.sort_by(|a, b| a[id].total_cmp(&b[id]).then(a[1 - id].total_cmp(&b[1 - id])));
        let (mut steps, mut bends) = (Vec::new(), Vec::new());
        for walk in rows.chunk_by(|a, b| a[id] == b[id]) {
            steps.extend(walk.array_windows().map(|[a, b]| (b[x] - a[x]).hypot(b[y] - a[y])));
            bends.extend(
                walk.array_windows()
                    .map(|[a, b, c]| (a[x] - 2.0 * b[x] + c[x]).hypot(a[y] - 2.0 * b[y] + c[y])),
            );
        }
        let [step, bend] = [steps, bends].map(pedway_core::statistics::median);
        Self { step, is_smooth: step.zip(bend).is_some_and(|(step, bend)| bend < step) }
    }
}

/// The greatest number that divides every difference within a column.
fn stride(rows: Rows, place: usize) -> u64 {
    let differences = rows.iter().map(|row| (row[place] - rows[0][place]).abs() as u64);
    differences.fold(0, pedway_core::statistics::common_divisor)
}
