use glam::{DVec2, DVec3};

use crate::Intrinsics;
use crate::distortion::{fit_radial, series};

/// Maps between the pixels of a stored image and directions in the camera's frame
/// (x right, y down, z along the optical axis).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    intrinsics: Intrinsics,
    /// OpenCV's `[k1, k2, p1, p2, k3, k4, k5, k6]`.
    terms: [f64; 8],
    mirrored: bool,
}

impl Lens {
    /// `intrinsics` describe the image as it is once a `mirrored` one has been flipped back.
    pub fn new(intrinsics: Intrinsics, mirrored: bool) -> Self {
        let [k1, k2, p1, p2, k3] = intrinsics.distortion;
        Self { intrinsics, terms: [k1, k2, p1, p2, k3, 0.0, 0.0, 0.0], mirrored }
    }

    /// A lens with OpenCV's rational distortion, `[k1, k2, p1, p2, k3, k4, k5, k6]`, in place of
    /// that of `pinhole`.
    pub fn with_eight_terms(pinhole: Intrinsics, terms: [f64; 8], mirrored: bool) -> Self {
        let [k1, k2, p1, p2, k3, denominator @ ..] = terms;
        let distorted = |r: f64| r * series(r * r, &[k1, k2, k3]) / series(r * r, &denominator);
        let [k1, k2, k3] =
            if denominator == [0.0; 3] { [k1, k2, k3] } else { fit_radial(&pinhole, distorted).0 };
        let intrinsics = Intrinsics { distortion: [k1, k2, p1, p2, k3], ..pinhole };
        Self { intrinsics, terms, mirrored }
    }

    /// The exact distortion in OpenCV's order: five terms, or eight if the last three are not 0.
    pub fn distortion(&self) -> &[f64] {
        if self.terms[5..] == [0.0; 3] { &self.terms[..5] } else { &self.terms }
    }

    /// This lens, with the image size, focal lengths and centre of `intrinsics` if they have its
    /// five terms. Otherwise they describe another lens, and that is given.
    pub(crate) fn updated(self, intrinsics: Intrinsics, mirrored: bool) -> Self {
        match intrinsics.distortion == self.intrinsics.distortion {
            true => Self { intrinsics, mirrored, ..self },
            false => Self::new(intrinsics, mirrored),
        }
    }

    /// The image size, focal lengths and centre, with the nearest five-term distortion.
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
        if self.terms != [0.0; 8] {
            // The wide lenses that need eight terms settle slowly.
            for _ in 0..if self.distortion().len() > 5 { 400 } else { 40 } {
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
        self.terms == [0.0; 8]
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
        let [k1, k2, p1, p2, k3, k4, k5, k6] = self.terms;
        let (x, y, r2) = (ideal.x, ideal.y, ideal.length_squared());
        let radial = series(r2, &[k1, k2, k3]) / series(r2, &[k4, k5, k6]);
        let tangential = DVec2::new(
            2.0 * p1 * x * y + p2 * (r2 + 2.0 * x * x),
            p1 * (r2 + 2.0 * y * y) + 2.0 * p2 * x * y,
        );
        (radial, tangential)
    }
}
