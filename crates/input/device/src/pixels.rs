//! From a vendor's buffer to unmirrored millimetres.

use pedway_core::DepthImage;

use crate::{DeviceError, Mode};

/// 16-bit depth in the machine's byte order, as a library hands it over.
pub(crate) struct RawFrame<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) stride_bytes: usize,
    pub(crate) unit_mm: f32,
    pub(crate) is_mirrored: bool,
}

impl RawFrame<'_> {
    pub(crate) fn copy_to(&self, mode: Mode, image: &mut DepthImage) -> Result<(), DeviceError> {
        let Self { bytes, width, height, stride_bytes, unit_mm, is_mirrored } = *self;
        if (width, height) != (mode.width, mode.height) || width * height == 0 {
            return Err(DeviceError::wrong_mode(mode, format!("{width}x{height}")));
        }
        let needed_bytes = stride_bytes.saturating_mul(height - 1).saturating_add(2 * width);
        if stride_bytes < 2 * width || bytes.len() < needed_bytes {
            return Err(DeviceError::wrong_mode(
                mode,
                format!("frames of only {} bytes", bytes.len()),
            ));
        }
        let rows = image.reshape(width, height).chunks_exact_mut(width);
        for (row, raw_row) in rows.zip(bytes.chunks(stride_bytes)) {
            for (pixel, raw) in row.iter_mut().zip(raw_row.as_chunks().0) {
                *pixel = u16::from_ne_bytes(*raw);
            }
            if unit_mm != 1.0 {
                row.iter_mut().for_each(|it| *it = (f32::from(*it) * unit_mm + 0.5) as u16);
            }
            if is_mirrored {
                row.reverse();
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_shorter_than_its_stated_size_is_refused() {
        let (width, height, bytes) = (640, 480, &vec![0; 640 * 480 * 2 - 1]);
        let frame =
            RawFrame { bytes, width, height, stride_bytes: 1280, unit_mm: 1.0, is_mirrored: false };
        let error = frame.copy_to(Mode::VGA, &mut DepthImage::default()).unwrap_err();
        assert!(error.to_string().contains("only 614399 bytes"), "{error}");
    }
}
