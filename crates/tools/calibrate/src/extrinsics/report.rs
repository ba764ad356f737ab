//! The result of a calibration, and its table.

use std::fmt;

use glam::DVec3;
use pedway_core::Site;
use pedway_watch::floor::FloorPlane;

use super::planar::planar_pose;
use super::remark::Remark;

/// A site with calibrated poses. It prints as a table of the cameras, one of the seams, and remarks.
pub struct Calibration {
    pub(super) rough: Site,
    pub(super) site: Site,
    pub(super) placements: Vec<Placement>,
    pub(super) seams: Vec<SeamError>,
    pub(super) remarks: Vec<(usize, Remark)>,
    /// By camera, the points of one moment in the world, before and after.
    pub(super) snapshot_m: Vec<Vec<[DVec3; 2]>>,
}

/// How much of a camera's pose was found.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// Height and tilt were found, and the other cameras are placed against this one.
    Reference,
    /// The whole pose was found. The error is twice the standard deviation of x and y against the
    /// reference.
    Within {
        error_m: f64,
    },
    /// Height and tilt were found, and its place in a group that has no seam with the reference's.
    Disconnected,
    /// Only height and tilt were found.
    Levelled,
    Untouched,
}

/// Each error is the median distance along the floor between two views of one body.
pub(super) struct SeamError {
    pub(super) cameras: [usize; 2],
    pub(super) people: usize,
    pub(super) before_m: f64,
    pub(super) after_m: f64,
    /// What would be left if the two shutters fired together.
    pub(super) in_step_m: f64,
}

impl Calibration {
    /// The site with the calibrated poses, mirroring and depth units.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The ids of the cameras whose x, y and yaw could not be found against the first camera's.
    pub fn unplaced(&self) -> impl Iterator<Item = &str> {
        let cameras = self.site.cameras.iter().zip(&self.placements);
        cameras
            .filter(|(_, placement)| !placement.is_placed())
            .map(|(camera, _)| camera.id.as_str())
    }

    fn write_cameras(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        writeln!(f, "{:width$}    height    tilted      moved    turned  position", "camera")?;
        for ((rough, camera), placement) in
            self.rough.cameras.iter().zip(&self.site.cameras).zip(&self.placements)
        {
            let change = planar_pose(rough).inverse() * planar_pose(camera);
            writeln!(
                f,
                "{:width$}  {:6.3} m  {:7.2}°  {:6.1} cm  {:7.2}°  {placement}",
                camera.id,
                camera.position[2],
                FloorPlane::under(&rough.pose()).angle_to_deg(FloorPlane::under(&camera.pose())),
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

impl Placement {
    pub(super) fn is_placed(self) -> bool {
        matches!(self, Self::Reference | Self::Within { .. })
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference => write!(f, "as given: the reference"),
            Self::Within { error_m } => write!(f, "± {:.1} cm", error_m * 100.0),
            Self::Disconnected => write!(f, "NOT PLACED, but for its neighbours"),
            Self::Levelled => write!(f, "NOT PLACED, but for height and tilt"),
            Self::Untouched => write!(f, "NOT PLACED"),
        }
    }
}
