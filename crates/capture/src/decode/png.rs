use pedway_core::DepthImage;

use super::{Fault, damaged, not_depth, reshape};

#[derive(Default)]
pub(super) struct PngDecoder {
    rows: Vec<u8>,
}

impl PngDecoder {
    pub(super) fn decode(&mut self, file: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(file)).read_info().map_err(damaged)?;
        let info = reader.info();
        if info.color_type != png::ColorType::Grayscale {
            return Err(not_depth("a colour image"));
        }
        if info.bit_depth != png::BitDepth::Sixteen {
            return Err(not_depth(format_args!("an {}-bit image", info.bit_depth as u8)));
        }
        let pixels = reshape(image, info.width as usize, info.height as usize)?;
        self.rows.resize(2 * pixels.len(), 0);
        reader.next_frame(&mut self.rows).map_err(damaged)?;
        for (pixel, bytes) in pixels.iter_mut().zip(self.rows.as_chunks().0) {
            *pixel = u16::from_be_bytes(*bytes);
        }
        Ok(())
    }
}
