//! The fields of ROS messages, as ROS 1 and ROS 2 lay them out.

use pedway_core::Timestamp;

use crate::bytes::Bytes;
use crate::magic::is_png;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MessageRole {
    Image,
    CompressedImage,
    CameraInfo,
    Other,
}

#[derive(Clone, Copy)]
pub(crate) struct MessageType {
    pub(super) role: MessageRole,
    /// Whether it is serialized in CDR, as in ROS 2.
    pub(super) is_cdr: bool,
}

impl MessageType {
    pub(super) fn named(name: &str, is_cdr: bool) -> Self {
        let role = match name.replace("/msg/", "/").as_str() {
            "sensor_msgs/Image" => MessageRole::Image,
            "sensor_msgs/CompressedImage" => MessageRole::CompressedImage,
            "sensor_msgs/CameraInfo" => MessageRole::CameraInfo,
            _ => MessageRole::Other,
        };
        Self { role, is_cdr }
    }

    pub(super) fn is_image(self) -> bool {
        matches!(self.role, MessageRole::Image | MessageRole::CompressedImage)
    }
}

/// Reads the fields of one message in turn.
pub(super) struct MessageReader<'a> {
    rest: Bytes<'a>,
    /// For CDR, which aligns each number to its size, the length of the whole body.
    aligned_len: Option<usize>,
    is_big_endian: bool,
}

impl<'a> MessageReader<'a> {
    /// The time in a message's header, and the fields that follow it.
    pub(super) fn after_header(kind: MessageType, message: &'a [u8]) -> Option<(Timestamp, Self)> {
        let mut rest = Bytes(message);
        // CDR's encapsulation, or ROS 1's sequence number.
        let [_, byte_order, ..] = rest.array::<4>()?;
        let aligned_len = kind.is_cdr.then_some(rest.0.len());
        let mut fields = Self { rest, aligned_len, is_big_endian: kind.is_cdr && byte_order == 0 };
        let (secs, nanos, _frame_id) = (fields.u32()?, fields.u32()?, fields.bytes()?);
        let micros = i64::from(secs) * 1_000_000 + (i64::from(nanos) + 500) / 1000;
        Some((Timestamp::from_micros(micros), fields))
    }

    fn little_endian<const N: usize>(&mut self) -> Option<[u8; N]> {
        if let Some(len) = self.aligned_len {
            let read = len - self.rest.0.len();
            self.rest.take(read.next_multiple_of(N) - read)?;
        }
        let mut bytes = self.rest.array()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    pub(super) fn u32(&mut self) -> Option<u32> {
        self.little_endian().map(u32::from_le_bytes)
    }

    pub(super) fn f64s(&mut self, count: usize) -> Option<Vec<f64>> {
        (0..count).map(|_| self.little_endian().map(f64::from_le_bytes)).collect()
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let len = self.u32()?;
        self.rest.take(len as usize)
    }

    pub(super) fn text(&mut self) -> Option<&'a str> {
        Some(str::from_utf8(self.bytes()?).ok()?.trim_end_matches('\0'))
    }

    pub(super) fn rest(self) -> Bytes<'a> {
        self.rest
    }
}

/// An `Image` or a `CompressedImage`.
pub(crate) struct ImageMessage<'a> {
    pub(super) stamp: Timestamp,
    /// The encoding, such as `16UC1` or `32FC1; compressedDepth png`.
    pub(crate) encoding: &'a str,
    /// The layout of the pixels, or `None` if they are compressed.
    pub(crate) raw_layout: Option<RawImageLayout>,
    pub(crate) data: &'a [u8],
    /// Fields that a vendor added.
    pub(super) extra: Bytes<'a>,
}

/// The layout of an image that is not compressed.
#[derive(Clone, Copy)]
pub(crate) struct RawImageLayout {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) row_bytes: usize,
    pub(crate) is_big_endian: bool,
}

impl<'a> ImageMessage<'a> {
    pub(crate) fn parse(kind: MessageType, message: &'a [u8]) -> Option<Self> {
        let (stamp, mut fields) = MessageReader::after_header(kind, message)?;
        let (encoding, raw_layout) = if kind.role == MessageRole::CompressedImage {
            (fields.text()?, None)
        } else {
            let (height, width) = (fields.u32()? as usize, fields.u32()? as usize);
            let (encoding, is_big_endian) = (fields.text()?, fields.rest.u8()? != 0);
            let row_bytes = fields.u32()? as usize;
            (encoding, Some(RawImageLayout { width, height, row_bytes, is_big_endian }))
        };
        Some(Self { stamp, encoding, raw_layout, data: fields.bytes()?, extra: fields.rest })
    }

    /// Whether its pixels are stored without loss, as they are not in a JPEG made for viewing.
    pub(super) fn is_lossless(&self) -> bool {
        self.raw_layout.is_some() || self.encoding.contains("compressedDepth") || is_png(self.data)
    }

    /// The encoding of the pixels, without that of their compression.
    pub(crate) fn pixel_type(&self) -> &'a str {
        self.encoding.split(';').next().unwrap_or_default().trim()
    }
}
