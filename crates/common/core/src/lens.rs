use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

/// A pinhole camera with OpenCV's five-term distortion. Lengths are pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Intrinsics {
    /// Pixels in a row.
    pub width: usize,
    /// Number of rows.
    pub height: usize,
    /// Focal length along a row.
    pub fx: f64,
    /// Focal length along a column.
    pub fy: f64,
    /// Column of the optical axis.
    pub cx: f64,
    /// Row of the optical axis.
    pub cy: f64,
    /// `[k1, k2, p1, p2, k3]`.
    #[serde(default)]
    pub distortion: [f64; 5],
}

impl Intrinsics {
    /// The nominal values of an Orbbec Persee or Astra.
    pub const ASTRA: Self = Self {
        width: 640,
        height: 480,
        fx: 570.34,
        fy: 570.34,
        cx: 319.5,
        cy: 239.5,
        distortion: [0.0; 5],
    };
}

/// Maps between the pixels of a stored image and directions in the camera's frame
/// (x right, y down, z along the optical axis).
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    intrinsics: Intrinsics,
    mirrored: bool,
}

impl Lens {
    /// `intrinsics` describe the image as it is once a `mirrored` one has been flipped back.
    pub fn new(intrinsics: Intrinsics, mirrored: bool) -> Self {
        Self { intrinsics, mirrored }
    }

    /// What this lens was made from.
    pub fn intrinsics(&self) -> &Intrinsics {
        &self.intrinsics
    }

    /// The direction of a pixel, scaled to z = 1 so that times the depth it is the point seen.
    ///
    /// A distortion polynomial can fold back near the corners; [`Self::sees`] tells where.
    pub fn ray(&self, column: f64, row: f64) -> DVec3 {
        let k = &self.intrinsics;
        let seen = DVec2::new((self.flip(column) - k.cx) / k.fx, (row - k.cy) / k.fy);
        let mut ideal = seen;
        if k.distortion != [0.0; 5] {
            for _ in 0..40 {
                let (radial, tangential) = self.distortion_at(ideal);
                let next = (seen - tangential) / radial;
                let settled = next.distance_squared(ideal) < 1e-20;
                ideal = next;
                if settled {
                    break;
                }
            }
        }
        ideal.extend(1.0)
    }

    /// Whether the distortion can be undone at this pixel.
    pub fn sees(&self, column: f64, row: f64) -> bool {
        self.intrinsics.distortion == [0.0; 5]
            || self
                .pixel(self.ray(column, row))
                .is_some_and(|back| back.distance(DVec2::new(column, row)) < 0.5)
    }

    /// Column and row of a point, which may lie outside the image; `None` behind the camera.
    pub fn pixel(&self, point_in_camera: DVec3) -> Option<DVec2> {
        if point_in_camera.z <= 0.0 {
            return None;
        }
        let k = &self.intrinsics;
        let ideal = point_in_camera.truncate() / point_in_camera.z;
        let (radial, tangential) = self.distortion_at(ideal);
        let seen = ideal * radial + tangential;
        Some(DVec2::new(self.flip(seen.x * k.fx + k.cx), seen.y * k.fy + k.cy))
    }

    /// Whether a point falls on the image.
    pub fn shows(&self, point_in_camera: DVec3) -> bool {
        let k = &self.intrinsics;
        self.pixel(point_in_camera).is_some_and(|pixel| {
            (-0.5..k.width as f64 - 0.5).contains(&pixel.x)
                && (-0.5..k.height as f64 - 0.5).contains(&pixel.y)
                // Far outside the view the polynomial can bend a point back into the image.
                && self.ray(pixel.x, pixel.y).distance(point_in_camera / point_in_camera.z) < 0.01
        })
    }

    fn flip(&self, column: f64) -> f64 {
        if self.mirrored { (self.intrinsics.width - 1) as f64 - column } else { column }
    }

    fn distortion_at(&self, ideal: DVec2) -> (f64, DVec2) {
        let [k1, k2, p1, p2, k3] = self.intrinsics.distortion;
        let (x, y, r2) = (ideal.x, ideal.y, ideal.length_squared());
        let radial = 1.0 + r2 * (k1 + r2 * (k2 + r2 * k3));
        let tangential = DVec2::new(
            2.0 * p1 * x * y + p2 * (r2 + 2.0 * x * x),
            p1 * (r2 + 2.0 * y * y) + 2.0 * p2 * x * y,
        );
        (radial, tangential)
    }
}
