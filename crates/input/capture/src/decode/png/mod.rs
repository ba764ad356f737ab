//! 16-bit grey PNG. Inflating the whole image at once and undoing the filters of many rows side by
//! side is several times faster than a general decoder, which takes the rare interlaced file.

mod unfilter;
#[cfg(target_arch = "x86_64")]
mod wavefront;

use pedway_core::DepthImage;

use super::error::{DecodeErrorKind, Fault, damaged, not_depth};
use super::pixels::{convert, reshape};
use crate::bytes::Bytes;
use crate::magic::PNG_SIGNATURE;

#[derive(Default)]
pub(super) struct PngDecoder {
    inflater: libdeflater::Decompressor,
    deflated: Vec<u8>,
    /// Each row starts with the number of its filter.
    rows: Vec<u8>,
    #[cfg(target_arch = "x86_64")]
    band: wavefront::Band,
}

impl PngDecoder {
    pub(super) fn decode(&mut self, file: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
        let chunks =
            file.strip_prefix(PNG_SIGNATURE).ok_or_else(|| damaged("it is no PNG image"))?;
        let mut chunks = Bytes(chunks);
        let (b"IHDR", &[w0, w1, w2, w3, h0, h1, h2, h3, bits, colour, 0, 0, interlacing]) =
            next_chunk(&mut chunks)?
        else {
            return Err(damaged("it has no PNG header"));
        };
        match (colour, bits) {
            (0, 16) => {}
            (0, 8) => return Err(not_depth("an 8-bit image")),
            (0, _) => return Err(not_depth(format_args!("a {bits}-bit image"))),
            (4, _) => return Err(not_depth("an image with an alpha channel")),
            _ => return Err(not_depth("a colour image")),
        }
        let [width, height] =
            [[w0, w1, w2, w3], [h0, h1, h2, h3]].map(|side| u32::from_be_bytes(side) as usize);
        let pixels = reshape(image, width, height)?;
        if interlacing != 0 {
            return self
                .decode_interlaced(file, pixels)
                .map_err(|error| Fault::caused_by(DecodeErrorKind::Damaged, error));
        }

        self.inflate(chunks, (1 + 2 * width) * height)?;
        if self.rows.iter().step_by(1 + 2 * width).any(|&filter| filter > unfilter::PAETH) {
            return Err(damaged("a row has an unknown filter"));
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new().filter(|_| !pedway_core::is_portable()) {
            self.band.unfilter(avx2, &self.rows, width, pixels);
            return Ok(());
        }
        unfilter::row_by_row(&mut self.rows, width, pixels);
        Ok(())
    }

    fn inflate(&mut self, mut chunks: Bytes, len: usize) -> Result<(), Fault> {
        self.deflated.clear();
        loop {
            match next_chunk(&mut chunks) {
                Ok((b"IDAT", data)) => self.deflated.extend_from_slice(data),
                Ok(_) if self.deflated.is_empty() => {}
                Ok(_) => break,
                // The pixels have a checksum of their own, so a lost end marker does no harm.
                Err(_) if !self.deflated.is_empty() && chunks.0.len() < 12 => break,
                Err(fault) => return Err(fault),
            }
        }
        self.rows.resize(len, 0);
        match self.inflater.zlib_decompress(&self.deflated, &mut self.rows) {
            Ok(filled) if filled == len => Ok(()),
            _ => Err(damaged("its pixels are cut short or fail their checksum")),
        }
    }

    fn decode_interlaced(
        &mut self,
        file: &[u8],
        pixels: &mut [u16],
    ) -> Result<(), png::DecodingError> {
        self.rows.resize(2 * pixels.len(), 0);
        png::Decoder::new(std::io::Cursor::new(file)).read_info()?.next_frame(&mut self.rows)?;
        convert(pixels, &self.rows, u16::from_be_bytes);
        Ok(())
    }
}

/// The type and the data of the next chunk. `chunks` moves only past an intact one.
fn next_chunk<'a>(chunks: &mut Bytes<'a>) -> Result<(&'a [u8; 4], &'a [u8]), Fault> {
    let mut rest = *chunks;
    let len = rest.array().map(|len| (u32::from_be_bytes(len) as usize).saturating_add(4));
    let content = len.and_then(|len| rest.take(len));
    let (content, checksum) =
        content.zip(rest.array()).ok_or_else(|| damaged("it was cut short"))?;
    if crc32fast::hash(content) != u32::from_be_bytes(checksum) {
        return Err(damaged("a part of it fails its checksum"));
    }
    *chunks = rest;
    Ok(content.split_first_chunk().expect("the length includes the type"))
}
