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
    /// `[k1, k2, p1, p2, k3]`. For a [`Lens`](crate::Lens) of eight terms, these are the five that
    /// come nearest.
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
