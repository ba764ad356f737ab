//! What comes before and after a frame's planes. Numbers are little-endian.

use crate::error::Error;
use crate::format::{MAX_SIDE, VERSION};

const MAGIC: [u8; 3] = *b"PWD";

/// The palette length that marks a frame of raw pixels.
pub(crate) const RAW: usize = u16::MAX as usize;

pub(crate) struct FrameHeader {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// The number of distinct depth values, or [`RAW`].
    pub(crate) palette_len: usize,
    /// The number of entries in the list of plane counts.
    pub(crate) counts_len: usize,
}

/// The width and height of an encoded frame, each at most [`MAX_SIDE`].
///
/// Fails if the header is damaged or of a later version. Only the header is read, so a frame that
/// passes may still prove damaged.
pub fn dimensions(frame: &[u8]) -> Result<(usize, usize), Error> {
    match FrameHeader::parse(frame) {
        Some((header, _)) => Ok((header.width, header.height)),
        None => FrameHeader::verify(frame).and(Err(Error::Malformed)),
    }
}

impl FrameHeader {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.extend(MAGIC);
        out.push(VERSION);
        for field in [self.width, self.height, self.palette_len] {
            out.extend((field as u16).to_le_bytes());
        }
        out.extend((self.counts_len as u32).to_le_bytes());
    }

    /// The header and the body of a frame whose checksum holds.
    pub(crate) fn verify(frame: &[u8]) -> Result<(Self, &[u8]), Error> {
        let (content, checksum) = frame.split_last_chunk().ok_or(Error::Damaged)?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return Err(Error::Damaged);
        }
        match content.strip_prefix(&MAGIC) {
            Some([VERSION, ..]) => Self::parse(content).ok_or(Error::Malformed),
            Some([version, ..]) => Err(Error::UnknownVersion(*version)),
            _ => Err(Error::Damaged),
        }
    }

    fn parse(frame: &[u8]) -> Option<(Self, &[u8])> {
        let fields = frame.strip_prefix(&MAGIC)?.strip_prefix(&[VERSION])?;
        let (&[w0, w1, h0, h1, p0, p1, counts_len @ ..], body) =
            fields.split_first_chunk::<10>()?;
        let [width, height, palette_len] =
            [[w0, w1], [h0, h1], [p0, p1]].map(|field| usize::from(u16::from_le_bytes(field)));
        let counts_len = u32::from_le_bytes(counts_len) as usize;
        let fits = |side| (1..=MAX_SIDE).contains(&side);
        (fits(width) && fits(height))
            .then_some((Self { width, height, palette_len, counts_len }, body))
    }
}

/// Appends the CRC-32 of the frame that began at `out[start]`.
pub(crate) fn append_checksum(out: &mut Vec<u8>, start: usize) {
    out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
}
