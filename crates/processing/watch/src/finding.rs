//! What a watch reports.

use std::fmt;

use pedway_core::{LocalTime, Timestamp};
use serde::Serialize;

/// A camera that is not as the site describes it. It prints as one line that ends with the remedy.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The time of the look that settled it, some seconds after the cause.
    pub time: Timestamp,
    /// The id of the camera, or of both at a seam that does not show which of them is wrong.
    pub cameras: Vec<String>,
    /// What is wrong.
    #[serde(flatten)]
    pub fault: Fault,
    #[serde(skip)]
    pub(crate) local_time: LocalTime,
}

/// The ways in which a camera can differ from the site.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// The floor has moved in its view since the start.
    Tipped {
        /// The angle between the floor then and now.
        tilt_deg: f64,
        /// How far the camera has dropped, which is negative if it has risen.
        drop_m: f64,
    },
    /// It agreed with its neighbours on where people are, and has ceased to.
    Shifted,
    /// From the start, the floor would be at the site's height only in another depth unit.
    WrongDepthUnit {
        /// The `depth_unit_mm` that fits.
        likely_unit_mm: f64,
    },
    /// From the start, the floor is not where the site puts it.
    FloorElsewhere {
        /// The camera's height by its own readings.
        height_m: f64,
        /// The camera's height by the site.
        site_height_m: f64,
        /// The angle between the two floors.
        tilt_deg: f64,
    },
    /// From the start, it sees people some way from where its neighbours do.
    PoorPose,
    /// From the start, it sees nobody where its neighbours see people.
    LikelyMirrored,
}

impl Finding {
    /// Whether the camera moved during the run, rather than being wrong from its start.
    pub fn is_bump(&self) -> bool {
        matches!(self.fault, Fault::Tipped { .. } | Fault::Shifted)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, cameras, fault, local_time } = self;
        let time = local_time.show(*time);
        write!(f, "camera {} ", cameras.join(" or "))?;
        match *fault {
            Fault::Tipped { tilt_deg, drop_m } => write!(
                f,
                "was bumped shortly before {time}: it has tilted by {tilt_deg:.1}° and hangs {:.0} cm {}",
                drop_m.abs() * 100.0,
                if drop_m < 0.0 { "higher" } else { "lower" }
            ),
            Fault::Shifted => write!(
                f,
                "was bumped before {time}: it has turned or slid, and no longer sees people where \
                 its neighbours do"
            ),
            Fault::WrongDepthUnit { likely_unit_mm } => {
                return write!(
                    f,
                    "likely has the wrong depth unit, by where it sees the floor; set \
                     `depth_unit_mm = {likely_unit_mm:?}`, or correct its height"
                );
            }
            Fault::FloorElsewhere { height_m, site_height_m, tilt_deg } => write!(
                f,
                "sees the floor {height_m:.2} m below it where the site says {site_height_m:.2} m, \
                 and {tilt_deg:.1}° off level: its pose or its `depth_unit_mm` is wrong"
            ),
            Fault::PoorPose => {
                write!(
                    f,
                    "has a poor pose: it sees people 10 cm or more from where its neighbours do"
                )
            }
            Fault::LikelyMirrored => write!(
                f,
                "sees nobody where its neighbours see people: it is likely mirrored (see `mirrored` \
                 in the site), turned round, or swapped with another"
            ),
        }?;
        write!(f, "; run `pedway calibrate` on a recording of it as it hangs now")
    }
}
