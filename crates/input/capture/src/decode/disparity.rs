//! From the disparity codes of Orbbec's stereo and structured-light cameras to millimetres.
//!
//! The SDK does this in a closed extension. The formulas are those that Orbbec published in its
//! repository `OrbbecSDK-dev` and, for OpenNI's codes, in OpenCV's `obsensor` backend.

use std::ops::RangeInclusive;

use crate::bytes::Bytes;

/// The bits of a code. The upper limit bounds a table at 128 KiB.
const CODE_BITS: RangeInclusive<u8> = 10..=16;

// The SDK's names for the ways of making a code of a disparity.
const PACK_OPENNI: u8 = 1;
const PACK_ORIGINAL_NEW: u8 = 2;
const PACK_GEMINI_2_XL: u8 = 3;

/// The shift in pixels at which an OpenNI camera sees its reference plane.
const OPENNI_REFERENCE_SHIFT_PX: f64 = 200.375;

/// The SDK's `OBDisparityParam`. Lengths are in steps of `unit_mm`.
#[derive(Clone, Copy)]
pub(crate) struct DisparityParameters {
    /// How far the plane is against which structured light was calibrated.
    reference_distance: f64,
    /// The size of a pixel on that plane.
    reference_pixel: f64,
    baseline: f64,
    focal_px: f64,
    code_bits: u8,
    unit_mm: f64,
    pack_mode: u8,
    offset_px: f64,
    invalid_px: f64,
    is_stereo: bool,
}

impl DisparityParameters {
    pub(crate) fn parse(mut fields: Bytes) -> Option<Self> {
        let (reference_distance, reference_pixel) = (fields.f64()?, fields.f64()?);
        let (baseline, focal_px, code_bits) = (fields.f32()?.into(), fields.f64()?, fields.u8()?);
        let (unit_mm, _least_px, pack_mode) = (fields.f32()?.into(), fields.f32()?, fields.u8()?);
        let (offset_px, invalid_px) = (fields.f32()?.into(), fields.u32()?.cast_signed().into());
        let (_whole_bits, is_stereo) = (fields.u32()?, fields.u8()? != 0);
        Some(Self {
            reference_distance,
            reference_pixel,
            baseline,
            focal_px,
            code_bits,
            unit_mm,
            pack_mode,
            offset_px,
            invalid_px,
            is_stereo,
        })
    }

    pub(crate) fn is_openni(&self) -> bool {
        self.pack_mode == PACK_OPENNI
    }

    /// The depth of each pixel value of `bits` bits, which are the highest of a code. There is no
    /// table for codes whose formula is not published, nor for parameters that give no depth.
    pub(crate) fn millimetres_by_code(&self, bits: u8) -> Option<Box<[u16]>> {
        if !CODE_BITS.contains(&self.code_bits)
            || !(*CODE_BITS.start()..=self.code_bits).contains(&bits)
        {
            return None;
        }
        let millimetres = |value: i32| {
            let rounded = self.depth(value << (self.code_bits - bits))? * self.unit_mm + 0.5;
            (rounded < 65_536.0).then_some(rounded as u16)
        };
        let table: Box<[u16]> = (0..1 << bits).map(|it| millimetres(it).unwrap_or(0)).collect();
        table.iter().any(|&depth| depth != 0).then_some(table)
    }

    /// The depth that a code stands for, if it is a reading.
    fn depth(&self, code: i32) -> Option<f64> {
        // A code is a number of pixels in fixed point.
        let pixels = |code: i32, whole_bits: u8| {
            f64::from(code) / f64::from(1 << (self.code_bits - whole_bits))
        };
        let sign_bit = 1 << (self.code_bits - 1);
        match (self.pack_mode, self.is_stereo) {
            (PACK_ORIGINAL_NEW, true) => self.stereo_depth(pixels(code, 8), 255.0),
            (PACK_GEMINI_2_XL, true) => self.stereo_depth(pixels(code, 10), 1024.0),
            (PACK_ORIGINAL_NEW, false) if code != sign_bit => {
                Some(self.structured_light_depth(pixels((code ^ sign_bit) - sign_bit, 8)))
            }
            (PACK_OPENNI, false) if code != 0 => {
                Some(self.structured_light_depth(OPENNI_REFERENCE_SHIFT_PX - pixels(code, 9)))
            }
            _ => None,
        }
    }

    fn stereo_depth(&self, disparity_px: f64, limit_px: f64) -> Option<f64> {
        (disparity_px > 0.0 && disparity_px < limit_px && disparity_px != self.invalid_px)
            .then(|| self.baseline * self.focal_px / (disparity_px + self.offset_px))
    }

    /// The disparity is counted from where the pattern lies on the reference plane.
    fn structured_light_depth(&self, disparity_px: f64) -> f64 {
        let shift = (disparity_px + self.offset_px) * self.reference_pixel;
        self.reference_distance / (1.0 + shift / self.baseline)
    }
}
