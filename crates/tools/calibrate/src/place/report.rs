//! The result of a calibration, and its table.

use std::fmt;

use glam::DVec3;
use pedway_core::Site;

use super::{Remark, spot_of};
use pedway_watch::floor::Floor;

/// A site with mended poses. It prints as a table of the cameras, one of the seams, and remarks.
pub struct Calibration {
    pub(super) rough: Site,
    pub(super) site: Site,
    pub(super) placings: Vec<Placing>,
    pub(super) seams: Vec<Seam>,
    pub(super) remarks: Vec<(usize, Remark)>,
    /// By camera, the points of one moment in the world, before and after.
    pub(super) snapshot_m: Vec<Vec<[DVec3; 2]>>,
}

/// How much of a camera's pose was found.
#[derive(Clone, Copy)]
pub(super) enum Placing {
    /// Height and tilt; the others are placed against it.
    Anchor,
    /// All of it. The error is twice the standard deviation of x and y against the anchor.
    Within {
        error_m: f64,
    },
    /// Height, tilt, and its place in a group that has no seam with the anchor's.
    Adrift,
    /// Height and tilt.
    Levelled,
    Untouched,
}

/// Each error is the median distance along the floor between two views of one body.
pub(super) struct Seam {
    pub(super) cameras: [usize; 2],
    pub(super) people: usize,
    pub(super) before_m: f64,
    pub(super) after_m: f64,
    /// What would be left if the two shutters fired together.
    pub(super) in_step_m: f64,
}

impl Calibration {
    /// The site with the mended poses, mirroring and depth units.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The ids of the cameras whose x, y and yaw could not be found against the first camera's.
    pub fn unplaced(&self) -> impl Iterator<Item = &str> {
        let cameras = self.site.cameras.iter().zip(&self.placings);
        cameras.filter(|(_, placing)| !placing.is_placed()).map(|(camera, _)| camera.id.as_str())
    }

    fn write_cameras(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        writeln!(f, "{:width$}    height    tilted      moved    turned  position", "camera")?;
        for ((rough, camera), placing) in
            self.rough.cameras.iter().zip(&self.site.cameras).zip(&self.placings)
        {
            let change = spot_of(rough).inverse() * spot_of(camera);
            writeln!(
                f,
                "{:width$}  {:6.3} m  {:7.2}°  {:6.1} cm  {:7.2}°  {placing}",
                camera.id,
                camera.position[2],
                Floor::under(&rough.pose()).angle_to_deg(Floor::under(&camera.pose())),
                change.translation.length() * 100.0,
                change.x_axis.to_angle().to_degrees().abs(),
            )?;
        }
        Ok(())
    }

    fn write_seams(&self, f: &mut fmt::Formatter<'_>, id_width: usize) -> fmt::Result {
        let width = 2 * id_width + 3;
        writeln!(f, "\n{:width$}  people     before      after  less shutter lag", "seam")?;
        for seam in &self.seams {
            let name = seam.cameras.map(|camera| self.site.cameras[camera].id.as_str()).join(" - ");
            let [before, after, in_step] =
                [seam.before_m, seam.after_m, seam.in_step_m].map(|m| m * 100.0);
            let people = seam.people;
            writeln!(
                f,
                "{name:width$}  {people:6}  {before:6.1} cm  {after:6.1} cm  {in_step:13.1} cm"
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ids = self.site.cameras.iter().map(|camera| camera.id.chars().count());
        let id_width = ids.fold("camera".len(), usize::max);
        self.write_cameras(f, id_width)?;
        if !self.seams.is_empty() {
            self.write_seams(f, id_width)?;
        }
        if !self.remarks.is_empty() {
            writeln!(f)?;
        }
        self.remarks.iter().try_for_each(|(camera, remark)| {
            writeln!(f, "camera {} {remark}", self.site.cameras[*camera].id)
        })
    }
}

impl Placing {
    pub(super) fn is_placed(self) -> bool {
        matches!(self, Self::Anchor | Self::Within { .. })
    }
}

impl fmt::Display for Placing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Anchor => write!(f, "as given: the reference"),
            Self::Within { error_m } => write!(f, "± {:.1} cm", error_m * 100.0),
            Self::Adrift => write!(f, "NOT PLACED, but for its neighbours"),
            Self::Levelled => write!(f, "NOT PLACED, but for height and tilt"),
            Self::Untouched => write!(f, "NOT PLACED"),
        }
    }
}
