//! ROS image messages. Depth in floats becomes millimetres.

use pedway_core::DepthImage;

use super::error::{Fault, damaged, not_depth};
use super::floats::FloatDepth;
use super::pixels::{convert, reshape};
use super::png::PngDecoder;
use super::rvl;
use crate::bytes::Bytes;
use crate::magic::PNG_SIGNATURE;
use crate::ros::{ImageMessage, MessageType, RawImageLayout};

pub(super) fn decode(
    kind: MessageType,
    message: &[u8],
    png: &mut PngDecoder,
    image: &mut DepthImage,
) -> Result<(), Fault> {
    let message = ImageMessage::parse(kind, message).ok_or_else(too_short)?;
    let is_float = match message.pixel_type() {
        "16UC1" | "mono16" => false,
        "32FC1" => true,
        // A compressed image may name only its container, which then speaks for itself.
        "png" | "" if message.raw_layout.is_none() => false,
        other if !is_ros_encoding(other) => {
            return Err(damaged(format_args!("{other:?} is no encoding")));
        }
        other => return Err(not_depth(format_args!("encoded as {other:?}"))),
    };
    match message.raw_layout {
        Some(raw_layout) => copy_rows(raw_layout, is_float, message.data, image),
        None if message.data.starts_with(PNG_SIGNATURE) => png.decode(message.data, image),
        None if message.encoding.contains("compressedDepth") => {
            decompress(&message, is_float, png, image)
        }
        None => Err(not_depth(format_args!("compressed as {:?}", message.encoding))),
    }
}

/// Whether `sensor_msgs` names it, for pixels of any kind.
fn is_ros_encoding(name: &str) -> bool {
    const FAMILIES: [&str; 17] = [
        "rgb", "bgr", "mono", "bayer_", "yuv", "yuyv", "uyvy", "nv", "jpeg", "jpg", "8UC", "8SC",
        "16UC", "16SC", "32SC", "32FC", "64FC",
    ];
    FAMILIES.iter().any(|family| name.starts_with(family))
}

pub(super) fn too_short() -> Fault {
    damaged("the message is shorter than its fields say")
}

pub(super) fn copy_rows(
    raw_layout: RawImageLayout,
    is_float: bool,
    data: &[u8],
    image: &mut DepthImage,
) -> Result<(), Fault> {
    let RawImageLayout { width, height, row_bytes, is_big_endian } = raw_layout;
    let used_bytes = width.saturating_mul(if is_float { 4 } else { 2 });
    // Some publishers leave the step 0, or give it in pixels.
    let is_tight = row_bytes < used_bytes && Some(data.len()) == used_bytes.checked_mul(height);
    let row_bytes = if is_tight { used_bytes } else { row_bytes };
    if row_bytes < used_bytes || row_bytes.checked_mul(height).is_none_or(|len| len > data.len()) {
        return Err(too_short());
    }
    let pixels = reshape(image, width, height)?;
    let float = if is_big_endian { f32::from_be_bytes } else { f32::from_le_bytes };
    let depth = if is_float { FloatDepth::of(data, float) } else { FloatDepth::METRES };
    for (row, bytes) in pixels.chunks_exact_mut(width).zip(data.chunks_exact(row_bytes)) {
        match (is_float, is_big_endian) {
            (false, false) => convert(row, bytes, u16::from_le_bytes),
            (false, true) => convert(row, bytes, u16::from_be_bytes),
            (true, false) => convert(row, bytes, |it| depth.millimetres(f32::from_le_bytes(it))),
            (true, true) => convert(row, bytes, |it| depth.millimetres(f32::from_be_bytes(it))),
        }
    }
    Ok(())
}

/// Decodes `compressedDepth`, which is three numbers and then PNG or RVL. Floats were stored as
/// inverse depth.
fn decompress(
    message: &ImageMessage,
    is_float: bool,
    png: &mut PngDecoder,
    image: &mut DepthImage,
) -> Result<(), Fault> {
    let mut data = Bytes(message.data);
    let ((_format, scale), offset) =
        data.u32().zip(data.f32()).zip(data.f32()).ok_or_else(too_short)?;
    if message.encoding.ends_with("rvl") {
        let (width, height) = data.u32().zip(data.u32()).ok_or_else(too_short)?;
        let pixels = reshape(image, width as usize, height as usize)?;
        rvl::decompress(data.0, pixels)
            .ok_or_else(|| damaged("its RVL does not fill the image"))?;
    } else {
        png.decode(data.0, image)?;
    }
    if is_float {
        for pixel in image.pixels_mut().iter_mut().filter(|pixel| **pixel != 0) {
            *pixel = FloatDepth::METRES.millimetres(scale / (f32::from(*pixel) - offset));
        }
    }
    Ok(())
}
