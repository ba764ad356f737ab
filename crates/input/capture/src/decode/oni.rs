//! OpenNI's depth codecs: differences in nibbles, of the values (`16zP`) or of their places in a
//! table (`16zT`).

use pedway_core::DepthImage;

use super::error::{Fault, damaged, unsupported};
use super::pixels::{convert, reshape};
use crate::bytes::Bytes;
use crate::frame::OniFormat;

/// A nibble that stands for no pixel.
const PADDING: u8 = 0xD;
/// A high nibble that makes the low one a count of unchanged pairs.
const RUN: u8 = 0xE;
/// A low nibble after which a wider difference or a whole value follows.
const ESCAPE: u8 = 0xF;

pub(super) fn decode(format: OniFormat, bytes: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
    let pixels = reshape(image, format.width, format.height)?;
    let is_whole = match &format.codec {
        b"NONE" => {
            (bytes.len() == 2 * pixels.len()).then(|| convert(pixels, bytes, u16::from_le_bytes))
        }
        b"16zP" => decompress(Bytes(bytes), pixels),
        b"16zT" => decompress_with_table(Bytes(bytes), pixels),
        other => {
            let name = other.escape_ascii();
            return Err(unsupported(format!("uses the codec {name}, which is not for depth")));
        }
    };
    is_whole.ok_or_else(|| damaged("its data does not fill the image exactly"))
}

fn decompress_with_table(mut bytes: Bytes, pixels: &mut [u16]) -> Option<()> {
    let len = usize::from(bytes.u16()?);
    let (table, _) = bytes.take(2 * len)?.as_chunks();
    decompress(bytes, pixels)?;
    for pixel in pixels {
        *pixel = u16::from_le_bytes(*table.get(usize::from(*pixel))?);
    }
    Some(())
}

fn decompress(mut bytes: Bytes, pixels: &mut [u16]) -> Option<()> {
    let mut unfilled = pixels.iter_mut();
    let mut put = |value: u16| unfilled.next().map(|pixel| *pixel = value).map(|()| value);
    let lowered =
        |last: u16, code: u8, zero: u16| last.wrapping_add(zero).wrapping_sub(code.into());
    let mut last = put(bytes.u16()?)?;
    while let Some(byte) = bytes.u8() {
        let (high, low) = (byte >> 4, byte & 0xF);
        if high == RUN {
            (0..2 * low).try_for_each(|_| put(last).map(drop))?;
            continue;
        }
        if high != ESCAPE {
            last = put(lowered(last, high, 6))?;
        }
        last = match low {
            PADDING => last,
            ESCAPE => match bytes.u8()? {
                wide @ 0x80.. => put(lowered(last, wide, 192))?,
                top => put(u16::from_be_bytes([top, bytes.u8()?]))?,
            },
            _ => put(lowered(last, low, 6))?,
        };
    }
    unfilled.next().is_none().then_some(())
}
