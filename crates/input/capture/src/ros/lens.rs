//! Lenses as recordings describe them.

use pedway_core::distortion::{fit_rational, series};
use pedway_core::{Intrinsics, Lens};

use super::message::{MessageReader, MessageType};

/// A fitted lens that is further off than this is another lens.
const MAX_FIT_ERROR_PX: f64 = 0.5;

/// A pinhole and a distortion of any model.
pub(super) struct StoredLens {
    /// The intrinsics with all distortion terms set to zero.
    pub(super) pinhole: Intrinsics,
    pub(super) distortion: Distortion,
}

pub(super) enum Distortion {
    /// The rational polynomial model, `[k1, k2, p1, p2, k3, k4, k5, k6]`. With the last three 0, it
    /// is the Brown-Conrady model.
    Rational([f64; 8]),
    /// The Kannala-Brandt fisheye model, with four terms in the angle from the axis.
    Equidistant([f64; 4]),
    Unknown(String),
}

impl StoredLens {
    /// Reads a `CameraInfo`, and gives `None` for a camera that was never calibrated.
    ///
    /// The message describes the whole sensor. As in ROS's `image_geometry`, the images are its
    /// region of interest, binned.
    pub(super) fn parse(kind: MessageType, message: &[u8], is_rectified: bool) -> Option<Self> {
        let (_, mut fields) = MessageReader::after_header(kind, message)?;
        let (full_height, full_width) = (fields.u32()?, fields.u32()?);
        let (model, count) = (fields.text()?, fields.u32()? as usize);
        let (terms, k, _rotation) = (fields.f64s(count)?, fields.f64s(9)?, fields.f64s(9)?);
        let (p, across, down) = (fields.f64s(12)?, fields.u32()?.max(1), fields.u32()?.max(1));
        let (left, top, height, width) =
            (fields.u32()?, fields.u32()?, fields.u32()?, fields.u32()?);

        let [fx, cx, fy, cy] = match is_rectified && p[0] > 0.0 {
            true => [p[0], p[2], p[5], p[6]],
            false => [k[0], k[2], k[4], k[5]],
        };
        let or_whole = |side: u32, whole: u32| if side == 0 { whole } else { side };
        let pinhole = Intrinsics {
            width: (or_whole(width, full_width) / across) as usize,
            height: (or_whole(height, full_height) / down) as usize,
            fx: fx / f64::from(across),
            fy: fy / f64::from(down),
            cx: (cx - f64::from(left)) / f64::from(across),
            cy: (cy - f64::from(top)) / f64::from(down),
            distortion: [0.0; 5],
        };
        let distortion = Distortion::named(model, if is_rectified { &[] } else { &terms });
        (fx > 0.0).then_some(Self { pinhole, distortion })
    }

    /// The lens as a site holds it, or why there is none for images of this width and height.
    pub(super) fn to_lens(&self, image_size: Option<(usize, usize)>) -> Result<Lens, String> {
        let Intrinsics { width, height, .. } = self.pinhole;
        if width == 0 || height == 0 || image_size.is_some_and(|size| size != (width, height)) {
            return Err(format!("its lens is for {width}x{height} images, and is not used"));
        }
        let terms = match self.distortion {
            Distortion::Rational(terms) => terms,
            Distortion::Equidistant(terms) => {
                let distorted = |r: f64| r.atan() * series(r.atan().powi(2), &terms);
                let ([k1, k2, k3, k4, k5, k6], _) = fit_rational(&self.pinhole, distorted)
                    .filter(|&(_, error_px)| error_px <= MAX_FIT_ERROR_PX)
                    .ok_or("no eight distortion terms fit its fisheye lens")?;
                [k1, k2, 0.0, 0.0, k3, k4, k5, k6]
            }
            Distortion::Unknown(ref model) => {
                return Err(format!("the lens model {model} is not known"));
            }
        };
        Ok(Lens::with_eight_terms(self.pinhole, terms, false))
    }
}

impl Distortion {
    /// The distortion of a `CameraInfo`. One with more terms than are kept of its model is unknown.
    pub(super) fn named(model: &str, terms: &[f64]) -> Self {
        let term = |index: usize| terms.get(index).copied().unwrap_or(0.0);
        let ends_after = |count: usize| terms.iter().skip(count).all(|&term| term == 0.0);
        match model {
            "equidistant" | "Kannala Brandt4" if !terms.is_empty() && ends_after(4) => {
                Self::Equidistant(std::array::from_fn(term))
            }
            "plumb_bob" | "rational_polynomial" | "Brown Conrady" | "Modified Brown Conrady"
                if ends_after(8) =>
            {
                Self::Rational(std::array::from_fn(term))
            }
            "" if terms.len() == 5 => Self::Rational(std::array::from_fn(term)),
            _ if ends_after(0) => Self::Rational([0.0; 8]),
            _ => Self::Unknown(format!("{model:?} with {} terms", terms.len())),
        }
    }
}
