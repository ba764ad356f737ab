//! What a calibration has to say about one camera.

use std::fmt;

/// It prints as the rest of a sentence that starts with the camera's name.
#[derive(Clone, Debug)]
pub(super) enum Remark {
    NoReadings,
    NoFloor,
    DepthUnit {
        stated_mm: f64,
        unit_mm: f64,
    },
    Height {
        height_m: f64,
        site_height_m: f64,
        fitting_unit_mm: f64,
    },
    Mirrored {
        is_now: bool,
    },
    /// No seam of it holds.
    Alone,
    /// Its seams hold, but none leads to the reference.
    Disconnected {
        reference: String,
    },
    Far {
        distance_m: f64,
        turn_deg: f64,
    },
    Uncertain,
    Late {
        by_secs: f64,
    },
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoReadings => write!(f, "gave no depth readings; check that it recorded"),
            Self::NoFloor => write!(
                f,
                "shows no flat floor within 50° of where the site puts it; check its rotation_deg \
                 and intrinsics, and that the floor returns depth"
            ),
            Self::DepthUnit { stated_mm, unit_mm } => write!(
                f,
                "likely has the wrong depth unit: its floor fits depth_unit_mm = {unit_mm:?}, not \
                 {stated_mm:?}, and it is calibrated with that"
            ),
            Self::Height { height_m, site_height_m, fitting_unit_mm } => write!(
                f,
                "reads the floor at {height_m:.2} m where the site says {site_height_m:.2} m; if the \
                 site is right, its depth unit is wrong: set depth_unit_mm = {fitting_unit_mm:.3} \
                 and calibrate again"
            ),
            Self::Mirrored { is_now } => write!(
                f,
                "agrees with its neighbours only when flipped left to right, and is calibrated with \
                 mirrored = {is_now}"
            ),
            Self::Alone => write!(
                f,
                "cannot be placed: nobody was seen by both it and a neighbour, so it keeps its x, y \
                 and yaw; record people crossing its overlaps, and check its place, yaw and `mirrored`"
            ),
            Self::Disconnected { reference } => write!(
                f,
                "cannot be placed against {reference}, only against its own neighbours; record people \
                 crossing the seams in between"
            ),
            Self::Far { distance_m, turn_deg } => write!(
                f,
                "is {distance_m:.1} m and {turn_deg:.0}° from where the site put it; if that \
                 surprises you, check the cameras' order and the first one's yaw"
            ),
            Self::Uncertain => {
                write!(f, "rests on few people; a longer recording would place it better")
            }
            Self::Late { by_secs } => write!(
                f,
                "is {:.0} ms out of step with the rest; add {by_secs:.3} to its time_offset_secs \
                 and calibrate again",
                by_secs.abs() * 1000.0
            ),
        }
    }
}
