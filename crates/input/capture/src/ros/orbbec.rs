//! What the recorder of the Orbbec SDK v2 stores besides the images.
//!
//! It takes each frame as the camera sent it, before the SDK unpacks it, turns disparity into
//! depth, and mirrors, flips or rotates it. No model does those last three in its firmware, so the
//! properties that ask for them say nothing of the pixels in a bag.

use pedway_core::Intrinsics;

use super::lens::{Distortion, StoredLens};
use super::message::ImageMessage;
use crate::bytes::Bytes;
use crate::decode::{DisparityParameters, OrbbecFormat, Packing};

pub(super) const DEPTH_TOPIC: &str = "/cam/sensor_3/frameType_3";
const PROFILE_TOPIC: &str = "/cam/streamProfileType_3";
const PROPERTY_TOPIC: &str = "/cam/property";
const DISPARITY_TOPIC: &str = "/cam/disparityParam";
pub(super) const METADATA_TOPICS: [&str; 3] = [PROFILE_TOPIC, PROPERTY_TOPIC, DISPARITY_TOPIC];

// The SDK's property ids.
const CAMERA_ALIGNS_TO_COLOUR: u32 = 42;
const PRECISION_LEVEL: u32 = 75;
const CAMERA_CONVERTS_DISPARITY: u32 = 85;
const FREE_DEPTH_UNIT: u32 = 176;
const DISPARITY_SEARCH_OFFSET: u32 = 196;

const UNIT_MM_OF_PRECISION_LEVEL: [f64; 7] = [1.0, 0.8, 0.4, 0.1, 0.2, 0.5, 0.05];

/// If none of this many frames unpacks, the format is at fault, and not damage.
const MAX_TRIED_FRAMES: u32 = 8;

const PLAY_IT: &str = "have Orbbec's library play it, with `pedway record --driver orbbec \
                       --device-file BAG --site SITE --secs LENGTH --out DIR`";

/// What an Orbbec bag says of the one camera that it holds.
#[derive(Default)]
pub(super) struct OrbbecMetadata {
    lens: Option<StoredLens>,
    is_aligned_to_colour: bool,
    level_unit_mm: Option<f64>,
    /// The unit of the Gemini 300 series, which can be set to any length.
    free_unit_mm: Option<f32>,
    camera_converts_disparity: Option<bool>,
    has_search_offset: bool,
    disparity: Option<DisparityParameters>,
    /// The encoding of the last frame that was tried, and its packing if it unpacked.
    encoding: String,
    packing: Option<Packing>,
    /// How many bits of a 16-bit pixel are used, as a frame says.
    used_bits: Option<u8>,
    tried_frames: u32,
}

impl OrbbecMetadata {
    /// Takes in the fields of a metadata message. One that is too short is passed over.
    pub(super) fn read(&mut self, topic: &str, fields: Bytes) -> Option<()> {
        match topic {
            PROFILE_TOPIC => self.lens = parse_lens(fields),
            DISPARITY_TOPIC => self.disparity = DisparityParameters::parse(fields),
            _ => self.read_property(fields)?,
        }
        Some(())
    }

    fn read_property(&mut self, mut fields: Bytes) -> Option<()> {
        let id = fields.u32()?;
        // A switch takes one byte, and a number four.
        let value = match fields.counted()? {
            &[switch] => switch.into(),
            number => Bytes(number).u32()?,
        };
        match id {
            CAMERA_ALIGNS_TO_COLOUR => self.is_aligned_to_colour = value != 0,
            PRECISION_LEVEL => {
                self.level_unit_mm = UNIT_MM_OF_PRECISION_LEVEL.get(value as usize).copied();
            }
            CAMERA_CONVERTS_DISPARITY => self.camera_converts_disparity = Some(value != 0),
            FREE_DEPTH_UNIT => self.free_unit_mm = Some(f32::from_bits(value)),
            DISPARITY_SEARCH_OFFSET => self.has_search_offset = value != 0,
            _ => {}
        }
        Some(())
    }

    /// Learns the packing from a frame, and says whether enough frames have been tried.
    pub(super) fn try_frame(&mut self, image: &ImageMessage) -> bool {
        let unpacks = |packing: &Packing| *packing == Packing::Words || packing.fits(image);
        image.encoding.clone_into(&mut self.encoding);
        self.packing = Packing::named(image.encoding).filter(unpacks);
        self.used_bits = used_bits(image.extra);
        self.tried_frames += 1;
        self.packing.is_some() || self.tried_frames >= MAX_TRIED_FRAMES
    }

    /// The cameras that speak OpenNI's protocol send nothing else, and so lack the property.
    pub(super) fn holds_disparity(&self) -> bool {
        self.camera_converts_disparity == Some(false)
            || self.disparity.is_some_and(|parameters| parameters.is_openni())
    }

    /// Whether the frames cannot be read without a message that has not come yet.
    pub(super) fn lacks_parameters(&self) -> bool {
        self.holds_disparity() && self.disparity.is_none()
    }

    /// The unit of the decoded pixels.
    pub(super) fn depth_unit_mm(&self) -> Option<f64> {
        let free_unit_mm = self.free_unit_mm.and_then(|unit| super::vendor::unit_mm(unit, 1.0));
        free_unit_mm.or(self.level_unit_mm).filter(|_| !self.holds_disparity())
    }

    /// The lens of the images, or why the one in the bag is not theirs.
    pub(super) fn lens(&self) -> Option<Result<&StoredLens, &'static str>> {
        self.lens.as_ref().map(|lens| match self.is_aligned_to_colour {
            true => Err("the camera aligned it to colour, so the bag's lens is not its own"),
            false => Ok(lens),
        })
    }

    /// How to decode the frames, or why that cannot be done and what to do instead.
    pub(super) fn format(&self) -> Result<OrbbecFormat, String> {
        let encoding = &self.encoding;
        let closed = |what: String| {
            format!("{what}, which only Orbbec's closed extensions can read; {PLAY_IT}")
        };
        let packing = self.packing.ok_or_else(|| match encoding.as_str() {
            "rle" => closed("holds depth compressed as RLE".into()) + ", or record as Y14 instead",
            _ => closed(format!("holds depth in a form of {encoding:?}")),
        })?;
        // The SDK rescales the packed pixels of the 300 series, in a way that it does not publish.
        let is_rescaled = matches!(packing, Packing::Bits(_)) && self.free_unit_mm.is_some();
        if !self.holds_disparity() {
            return match packing {
                Packing::Bits(bits) if is_rescaled || bits != 14 => {
                    Err(closed(format!("holds {encoding:?} pixels of an unstated scale")))
                }
                _ => Ok(OrbbecFormat::of_depth(packing)),
            };
        }
        let parameters = self.disparity.ok_or(
            "holds disparity, but not the calibration that turns it into depth; the recorder \
             writes that last, so record again and stop the recording before closing the program",
        )?;
        let bits = match packing {
            Packing::Bits(bits) => Some(bits),
            Packing::Words => self.used_bits,
            Packing::WordsWithConfidence | Packing::Rvl => None,
        };
        bits.filter(|_| !is_rescaled && !self.has_search_offset)
            .and_then(|bits| parameters.millimetres_by_code(bits))
            .map(|millimetres| OrbbecFormat::of_disparity(packing, millimetres))
            .ok_or_else(|| closed(format!("holds a kind of disparity, as {encoding:?}")))
    }
}

/// Reads the last of the fields that the SDK adds to an image.
fn used_bits(mut extra: Bytes) -> Option<u8> {
    let (_unit_number_and_times, _metadata) = (extra.take(4 + 4 * 8)?, extra.counted()?);
    let _metadata_len = extra.u32()?;
    extra.u8()
}

fn parse_lens(mut profile: Bytes) -> Option<StoredLens> {
    let (_stream_and_format, _pose) = (profile.take(2)?, profile.take(12 * 4)?);
    let (width, height, _fps) = (profile.u16()?.into(), profile.u16()?.into(), profile.u16()?);
    let numbers: Vec<f64> = (0..12).map_while(|_| profile.f32().map(f64::from)).collect();
    // The SDK has all six radial terms before the tangential ones, unlike OpenCV.
    let &[fx, fy, cx, cy, k1, k2, k3, k4, k5, k6, p1, p2] = numbers.first_chunk()?;
    let distortion = match profile.u8()? {
        0 => Distortion::Rational([0.0; 8]),
        // The SDK itself computes its three kinds of Brown-Conrady alike.
        1..=3 => Distortion::Rational([k1, k2, p1, p2, k3, 0.0, 0.0, 0.0]),
        4 => Distortion::Rational([k1, k2, p1, p2, k3, k4, k5, k6]),
        5 => Distortion::Equidistant([k1, k2, k3, k4]),
        model => Distortion::Unknown(format!("number {model}")),
    };
    let pinhole = Intrinsics { width, height, fx, fy, cx, cy, distortion: [0.0; 5] };
    (fx > 0.0).then_some(StoredLens { pinhole, distortion })
}
