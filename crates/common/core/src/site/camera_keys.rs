//! A `[[camera]]` table as it is stored, in which `distortion` may have five terms or eight.

use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::SyncMode;
use crate::{Intrinsics, Lens};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CameraKeys {
    pub(super) id: String,
    pub(super) position: [f64; 3],
    #[serde(default)]
    pub(super) rotation_deg: [f64; 3],
    #[serde(default = "one_millimetre")]
    pub(super) depth_unit_mm: f64,
    #[serde(default)]
    pub(super) mirrored: bool,
    #[serde(default)]
    pub(super) time_offset_secs: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) applied_offset_secs: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) topic: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) file: Option<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) serial: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) usb_port: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) address: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) sync: Option<SyncMode>,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) sync_delay_micros: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) intrinsics: Option<LensKeys>,
}

fn one_millimetre() -> f64 {
    1.0
}

fn is_zero<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LensKeys {
    width: usize,
    height: usize,
    fx: f64,
    fy: f64,
    cx: f64,
    cy: f64,
    #[serde(default, deserialize_with = "opencv_terms")]
    distortion: Vec<f64>,
}

/// Takes each length that OpenCV gives, as long as the terms after the eighth are 0.
fn opencv_terms<'de, D: Deserializer<'de>>(keys: D) -> Result<Vec<f64>, D::Error> {
    let terms = Vec::<f64>::deserialize(keys)?;
    let has_more = terms.iter().skip(8).any(|&term| term != 0.0);
    if has_more || ![4, 5, 8, 12, 14].contains(&terms.len()) {
        return Err(D::Error::custom(format!(
            "`distortion` has {} terms; give OpenCV's [k1, k2, p1, p2, k3], which k4, k5 and k6 \
             may follow",
            terms.len()
        )));
    }
    Ok(terms)
}

impl From<Lens> for LensKeys {
    fn from(lens: Lens) -> Self {
        let &Intrinsics { width, height, fx, fy, cx, cy, .. } = lens.intrinsics();
        Self { width, height, fx, fy, cx, cy, distortion: lens.distortion().to_vec() }
    }
}

impl LensKeys {
    pub(super) fn lens(&self) -> Lens {
        let Self { width, height, fx, fy, cx, cy, .. } = *self;
        let terms = std::array::from_fn(|index| self.distortion.get(index).copied().unwrap_or(0.0));
        let pinhole = Intrinsics { width, height, fx, fy, cx, cy, distortion: [0.0; 5] };
        Lens::with_eight_terms(pinhole, terms, false)
    }
}

/// As a site's `intrinsics`, which say nothing of mirroring.
impl Serialize for Lens {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        LensKeys::from(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Lens {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(LensKeys::deserialize(deserializer)?.lens())
    }
}

impl Lens {
    /// The value of `intrinsics` in a site file.
    pub fn to_toml(&self) -> String {
        let LensKeys { width, height, fx, fy, cx, cy, distortion } = LensKeys::from(*self);
        let terms = match distortion == [0.0; 5] {
            true => String::new(),
            false => format!(", distortion = {distortion:?}"),
        };
        format!(
            "{{ width = {width}, height = {height}, fx = {fx:?}, fy = {fy:?}, cx = {cx:?}, cy = {cy:?}{terms} }}"
        )
    }
}
