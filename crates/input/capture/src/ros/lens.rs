//! Lenses as recordings describe them.

use pedway_core::distortion::{fit_radial, series};
use pedway_core::{Intrinsics, Lens};

use super::message::{MessageReader, MessageType};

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
    pub(super) fn parse(kind: MessageType, message: &[u8], is_rectified: bool) -> Option<Self> {
        let (_, mut fields) = MessageReader::after_header(kind, message)?;
        let (height, width) = (fields.u32()? as usize, fields.u32()? as usize);
        let (model, count) = (fields.text()?, fields.u32()? as usize);
        let (mut terms, k, _rotation) = (fields.f64s(count)?, fields.f64s(9)?, fields.f64s(9)?);
        let (p, binning) = (fields.f64s(12)?, [fields.u32()?, fields.u32()?]);

        let [mut fx, mut cx, mut fy, mut cy] = [k[0], k[2], k[4], k[5]];
        if is_rectified && p[0] > 0.0 {
            [fx, cx, fy, cy] = [p[0], p[2], p[5], p[6]];
            terms.clear();
        }
        let [across, down] = binning.map(|pixels| f64::from(pixels.max(1)));
        let pinhole = Intrinsics {
            width: width / across as usize,
            height: height / down as usize,
            fx: fx / across,
            fy: fy / down,
            cx: cx / across,
            cy: cy / down,
            distortion: [0.0; 5],
        };
        let term = |index: usize| terms.get(index).copied().unwrap_or(0.0);
        let distortion = match model {
            "equidistant" | "Kannala Brandt4" if !terms.is_empty() => {
                Distortion::Equidistant(std::array::from_fn(term))
            }
            "plumb_bob" | "rational_polynomial" | "Brown Conrady" | "Modified Brown Conrady" => {
                Distortion::Rational(std::array::from_fn(term))
            }
            "" if terms.len() == 5 => Distortion::Rational(std::array::from_fn(term)),
            _ if terms.iter().all(|&term| term == 0.0) => Distortion::Rational([0.0; 8]),
            _ => Distortion::Unknown(model.to_owned()),
        };
        (fx > 0.0).then_some(Self { pinhole, distortion })
    }

    /// The nearest lens that a site can hold and its greatest error in pixels, or the name of a
    /// model that has none.
    pub(super) fn to_lens(&self) -> Result<(Lens, f64), &str> {
        match self.distortion {
            Distortion::Rational(terms) => {
                Ok((Lens::with_eight_terms(self.pinhole, terms, false), 0.0))
            }
            Distortion::Equidistant(terms) => {
                let distorted = |r: f64| r.atan() * series(r.atan().powi(2), &terms);
                let ([k1, k2, k3], error_px) = fit_radial(&self.pinhole, distorted);
                let intrinsics = Intrinsics { distortion: [k1, k2, 0.0, 0.0, k3], ..self.pinhole };
                Ok((Lens::new(intrinsics, false), error_px))
            }
            Distortion::Unknown(ref model) => Err(model),
        }
    }
}
