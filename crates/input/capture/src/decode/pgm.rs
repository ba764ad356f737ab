//! Netpbm greymaps, binary (`P5`) and plain (`P2`).

use pedway_core::DepthImage;

use super::error::{Fault, damaged, not_depth};
use super::pixels::{convert, reshape};

pub(super) fn decode(file: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
    let (is_binary, mut rest) = match file {
        [b'P', b'5', rest @ ..] => (true, rest),
        [b'P', b'2', rest @ ..] => (false, rest),
        [b'P', b'1' | b'4', ..] => return Err(not_depth("a 1-bit image")),
        _ => return Err(not_depth("a colour image")),
    };
    let mut field = || number(&mut rest).ok_or_else(|| damaged("the PGM header is not whole"));
    let (width, height, greatest) = (field()?, field()?, field()?);
    if greatest < 256 {
        return Err(not_depth("an 8-bit image"));
    }
    let pixels = reshape(image, width, height)?;
    let is_whole = if is_binary {
        // One blank ends the header. A writer in text mode on Windows makes that two.
        let is_crlf = rest.starts_with(b"\r\n") && rest.len() == 2 + 2 * pixels.len();
        let samples = rest.get(1 + usize::from(is_crlf)..).filter(|s| s.len() >= 2 * pixels.len());
        samples.map(|samples| convert(pixels, samples, u16::from_be_bytes))
    } else {
        pixels.iter_mut().try_for_each(|pixel| {
            *pixel = number(&mut rest)?.try_into().ok()?;
            Some(())
        })
    };
    is_whole.ok_or_else(|| damaged("its data does not fill the image"))
}

/// The next number, after any blanks and comments.
fn number(rest: &mut &[u8]) -> Option<usize> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        let end = rest.iter().position(|byte| b"\r\n".contains(byte))?;
        *rest = rest[end..].trim_ascii_start();
    }
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    str::from_utf8(rest.split_off(..digits)?).ok()?.parse().ok()
}
