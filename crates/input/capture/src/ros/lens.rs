//! Lenses as recordings describe them, in the five-term form that a site has.

use glam::{DMat3, DVec3};
use pedway_core::Intrinsics;

use super::message::{MessageReader, MessageType};

/// A pinhole and a distortion of any model.
pub(super) struct StoredLens {
    /// The intrinsics with all distortion terms set to zero.
    pub(super) pinhole: Intrinsics,
    pub(super) distortion: Distortion,
}

pub(super) enum Distortion {
    /// The rational polynomial model, `[k1, k2, p1, p2, k3, k4, k5, k6]`. With the last three 0, it
    /// is the site's own Brown-Conrady model.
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

    /// The nearest five-term lens and its greatest error in pixels, or the name of a model that
    /// has none.
    pub(super) fn to_intrinsics(&self) -> Result<(Intrinsics, f64), &str> {
        let series =
            |x: f64, terms: &[f64]| 1.0 + terms.iter().rev().fold(0.0, |sum, k| (sum + k) * x);
        let (([k1, k2, k3], error_px), [p1, p2]) = match self.distortion {
            Distortion::Rational([k1, k2, p1, p2, k3, 0.0, 0.0, 0.0]) => {
                (([k1, k2, k3], 0.0), [p1, p2])
            }
            Distortion::Rational([k1, k2, p1, p2, k3, k4, k5, k6]) => {
                let distorted =
                    |r: f64| r * series(r * r, &[k1, k2, k3]) / series(r * r, &[k4, k5, k6]);
                (self.fit_radial(distorted), [p1, p2])
            }
            Distortion::Equidistant(terms) => {
                (self.fit_radial(|r| r.atan() * series(r.atan().powi(2), &terms)), [0.0; 2])
            }
            Distortion::Unknown(ref model) => return Err(model),
        };
        Ok((Intrinsics { distortion: [k1, k2, p1, p2, k3], ..self.pinhole }, error_px))
    }

    /// Fits `k1, k2, k3` by least squares to the `distorted` radius of each ideal radius, and gives
    /// the greatest error in pixels too.
    fn fit_radial(&self, distorted: impl Fn(f64) -> f64) -> ([f64; 3], f64) {
        let k = &self.pinhole;
        let corner = (k.width as f64 / k.fx).hypot(k.height as f64 / k.fy) / 2.0;
        // Out to the corner, or to 63 degrees in a lens that is wider still.
        let radii = || {
            (1..=200).map(|step| f64::from(step) / 100.0).take_while(|&r| distorted(r) <= corner)
        };
        let powers = |r: f64| DVec3::new(r.powi(3), r.powi(5), r.powi(7));
        let (mut normal, mut target) = (DMat3::ZERO, DVec3::ZERO);
        for (r, p) in radii().map(|r| (r, powers(r))) {
            normal += DMat3::from_cols(p * p.x, p * p.y, p * p.z);
            target += p * (distorted(r) - r);
        }
        let terms = normal.inverse() * target;
        let error =
            radii().map(|r| (r + powers(r).dot(terms) - distorted(r)).abs()).fold(0.0, f64::max);
        (terms.to_array(), error * k.fx)
    }
}
