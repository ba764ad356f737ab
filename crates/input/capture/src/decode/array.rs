//! Arrays of numbers as programs dump them: NumPy's `.npy`, and `.raw` with no header at all.

use pedway_core::DepthImage;

use super::error::{DecodeErrorKind, Fault, damaged, not_depth, unsupported};
use super::floats::FloatDepth;
use super::pixels::{convert, reshape};
use crate::bytes::Bytes;

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn decode_npy(file: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
    let header = Header::parse(file).ok_or_else(|| damaged("the NumPy header is not whole"))?;
    let sides: Vec<usize> = header.shape.iter().copied().filter(|&side| side != 1).collect();
    let (height, width) = match (&header.shape[..], &sides[..]) {
        (&[height, width], _) | (_, &[height, width]) => (height, width),
        (_, [_, _, 3 | 4]) => return Err(not_depth("a colour image or a point cloud")),
        (_, [_, _, _]) => return Err(unsupported("holds several images; save one in each file")),
        (shape, _) => return Err(not_depth(format_args!("an array of the shape {shape:?}"))),
    };
    let pixels = reshape(image, width, height)?;
    fill(pixels, header.data_type, header.data)?;
    if header.is_by_column {
        let columns = pixels.to_vec();
        for (index, pixel) in pixels.iter_mut().enumerate() {
            *pixel = columns[index % width * height + index / width];
        }
    }
    Ok(())
}

/// Decodes little-endian 16-bit integers or 32-bit floats, whichever fill an image of `size`.
pub(super) fn decode_raw(
    file: &[u8],
    size: Option<(usize, usize)>,
    image: &mut DepthImage,
) -> Result<(), Fault> {
    let Some((width, height)) = size else {
        return Err(unsupported("does not state its size; give a --site with its `intrinsics`"));
    };
    let (pixels, bytes) = (reshape(image, width, height)?, file.len());
    if bytes == 2 * pixels.len() {
        return fill(pixels, "<u2", file);
    }
    if bytes == 4 * pixels.len() && !holds_integers(file) {
        return fill(pixels, "<f4", file);
    }
    let needed = 2 * pixels.len();
    let cause = format!(
        "has {bytes} bytes, where {width}x{height} pixels take {needed}; give the site the \
         intrinsics of the size that was recorded"
    );
    // The last file of a recorder that was killed is short too.
    let kind = if bytes < needed { DecodeErrorKind::Damaged } else { DecodeErrorKind::WrongSize };
    Err(Fault::new(kind, cause))
}

/// Two 16-bit depths, read as one float, make a number far too small to be a depth.
fn holds_integers(file: &[u8]) -> bool {
    let readings =
        file.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)).filter(|&it| it > 0.0);
    readings.map(|it| if it < 1e-6 { 1 } else { -1 }).sum::<i64>() > 0
}

/// Fills `pixels` from `data`, whose type is named as NumPy does.
fn fill(pixels: &mut [u16], data_type: &str, data: &[u8]) -> Result<(), Fault> {
    let whole = |value: i64| u16::try_from(value).unwrap_or(0);
    let (byte_order, kind) = data_type.split_at_checked(1).unwrap_or_default();
    let samples = Samples { data, is_big_endian: byte_order == ">" };
    match kind {
        "u2" => samples.fill(pixels, u16::from_le_bytes),
        "i2" => samples.fill(pixels, |it| whole(i16::from_le_bytes(it).into())),
        "u4" | "i4" => samples.fill(pixels, |it| whole(i32::from_le_bytes(it).into())),
        "u8" | "i8" => samples.fill(pixels, |it| whole(i64::from_le_bytes(it))),
        "f4" => samples.fill_from_floats(pixels, f32::from_le_bytes),
        "f8" => samples.fill_from_floats(pixels, |it| f64::from_le_bytes(it) as f32),
        "u1" | "i1" => Err(not_depth("an 8-bit image")),
        _ => Err(unsupported(format!("has the type {data_type:?}; save it as uint16 or float32"))),
    }
}

#[derive(Clone, Copy)]
struct Samples<'a> {
    data: &'a [u8],
    is_big_endian: bool,
}

impl Samples<'_> {
    fn little_endian<const N: usize>(self, mut sample: [u8; N]) -> [u8; N] {
        if self.is_big_endian {
            sample.reverse();
        }
        sample
    }

    fn fill<const N: usize>(
        self,
        pixels: &mut [u16],
        value: impl Fn([u8; N]) -> u16,
    ) -> Result<(), Fault> {
        if self.data.len() < N * pixels.len() {
            return Err(damaged("its data does not fill the image"));
        }
        convert(pixels, self.data, |sample| value(self.little_endian(sample)));
        Ok(())
    }

    fn fill_from_floats<const N: usize>(
        self,
        pixels: &mut [u16],
        value: impl Fn([u8; N]) -> f32,
    ) -> Result<(), Fault> {
        let depth = FloatDepth::of(self.data, |sample| value(self.little_endian(sample)));
        self.fill(pixels, |sample| depth.millimetres(value(sample)))
    }
}

struct Header<'a> {
    data_type: &'a str,
    is_by_column: bool,
    shape: Vec<usize>,
    data: &'a [u8],
}

impl<'a> Header<'a> {
    /// The header is a Python dictionary of three keys, after its length.
    fn parse(file: &'a [u8]) -> Option<Self> {
        let mut rest = Bytes(file.strip_prefix(NPY_MAGIC)?);
        let len =
            if rest.array::<2>()?[0] == 1 { rest.u16()?.into() } else { rest.u32()? as usize };
        let text = str::from_utf8(rest.take(len)?).ok()?;
        let after = |key: &str| Some(text.split_once(key)?.1.split_once(':')?.1.trim_start());
        let sides = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
        let sides = sides.filter(|side| !side.is_empty()).map(|side| side.trim_end_matches('L'));
        Some(Self {
            data_type: after("descr")?.split(['\'', '"']).nth(1)?,
            is_by_column: after("fortran_order")?.starts_with("True"),
            shape: sides.map(|side| side.parse().ok()).collect::<Option<_>>()?,
            data: rest.0,
        })
    }
}
