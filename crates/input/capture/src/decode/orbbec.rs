//! The frames of an Orbbec bag, which are stored as the camera sent them.

use pedway_core::DepthImage;

use super::error::{Fault, damaged, unsupported};
use super::pixels::reshape;
use super::ros::{copy_rows, too_short};
use super::rvl;
use crate::ros::{ImageMessage, MessageType};

/// The depth of a pixel with confidence that has no reading.
const NO_READING_IN_12_BITS: u16 = 0xFFF;

/// How the pixels of a frame lie in its bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Words,
    /// Each word has 12 bits of depth above 4 of confidence.
    WordsWithConfidence,
    /// Each pixel has this many bits, highest first, with no padding between pixels or rows.
    Bits(u8),
    Rvl,
}

impl Packing {
    pub(crate) fn named(encoding: &str) -> Option<Self> {
        Some(match encoding {
            "mono16" | "16UC1" | "z16" => Self::Words,
            "y12c4" => Self::WordsWithConfidence,
            "y10" => Self::Bits(10),
            "y11" => Self::Bits(11),
            "y12" => Self::Bits(12),
            "y14" => Self::Bits(14),
            "rvl" => Self::Rvl,
            _ => return None,
        })
    }

    /// Whether a frame is laid out in this way.
    pub(crate) fn fits(self, message: &ImageMessage) -> bool {
        self.unpack(message, &mut DepthImage::default()).is_ok()
    }

    fn unpack(self, message: &ImageMessage, image: &mut DepthImage) -> Result<(), Fault> {
        let (layout, data) = (message.raw_layout.ok_or_else(too_short)?, message.data);
        let is_exact = match self {
            Self::Words => return copy_rows(layout, false, data, image),
            Self::WordsWithConfidence => {
                copy_rows(layout, false, data, image)?;
                for pixel in image.pixels_mut() {
                    *pixel = if *pixel >> 4 == NO_READING_IN_12_BITS { 0 } else { *pixel >> 4 };
                }
                return Ok(());
            }
            Self::Bits(bits) => {
                unpack_bits(data, bits, reshape(image, layout.width, layout.height)?)
            }
            Self::Rvl => {
                // Orbbec does not say how it frames RVL, so nothing but padding may be left over.
                rvl::decompress(data, reshape(image, layout.width, layout.height)?) == Some(true)
            }
        };
        is_exact.then_some(()).ok_or_else(|| damaged("its pixels do not fill the image exactly"))
    }
}

/// Fills `pixels`, and says whether `data` has just the bytes for that.
fn unpack_bits(data: &[u8], bits: u8, pixels: &mut [u16]) -> bool {
    let bits = usize::from(bits);
    for (index, pixel) in pixels.iter_mut().enumerate() {
        let (first_byte, skipped_bits) = (index * bits / 8, index * bits % 8);
        let byte = |offset: usize| data.get(first_byte + offset).copied().unwrap_or(0);
        let window = u32::from_be_bytes([byte(0), byte(1), byte(2), 0]);
        *pixel = (window << skipped_bits >> (32 - bits)) as u16;
    }
    data.len() == (pixels.len() * bits).div_ceil(8)
}

/// What all frames of one bag have in common.
pub(crate) struct OrbbecFormat {
    packing: Packing,
    /// For disparity, the millimetres of each pixel value.
    millimetres: Option<Box<[u16]>>,
}

impl OrbbecFormat {
    pub(crate) fn of_depth(packing: Packing) -> Self {
        Self { packing, millimetres: None }
    }

    pub(crate) fn of_disparity(packing: Packing, millimetres: Box<[u16]>) -> Self {
        Self { packing, millimetres: Some(millimetres) }
    }

    pub(super) fn decode(
        &self,
        kind: MessageType,
        message: &[u8],
        image: &mut DepthImage,
    ) -> Result<(), Fault> {
        let message = ImageMessage::parse(kind, message).ok_or_else(too_short)?;
        let encoding = message.encoding;
        match Packing::named(encoding) {
            Some(packing) if packing == self.packing => packing.unpack(&message, image)?,
            None if encoding != "rle" => {
                return Err(damaged(format_args!("{encoding:?} is no encoding")));
            }
            _ => {
                return Err(unsupported(format_args!(
                    "is {encoding:?}, unlike the frames before it; keep to one format in a recording"
                )));
            }
        }
        if let Some(millimetres) = &self.millimetres {
            for pixel in image.pixels_mut() {
                *pixel = millimetres.get(usize::from(*pixel)).copied().unwrap_or(0);
            }
        }
        Ok(())
    }
}
