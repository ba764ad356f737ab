//! Reading the depth stream of an OpenNI `.oni` file, without OpenNI.

use pedway_core::{Intrinsics, Lens, Timestamp};

use crate::bytes::Bytes;
use crate::container::{Input, StoredFile};
use crate::error::Result;
use crate::feed::{CameraMetadata, Feed, StoredFrame};
use crate::frame::{Content, OniFormat};
use crate::warnings::Warnings;

const FIRST_RECORD: u64 = 24;
const RECORD_MAGIC: &[u8] = b"NIR\0";

/// The oldest version whose records hold 64-bit positions, and so have 28 bytes of header, not 24.
const LONG_POSITIONS_FROM: [u8; 3] = [1, 0, 1];

/// Three generations of the record that declares a stream.
const NODE_ADDED: [u32; 3] = [2, 12, 13];
const INTEGER_PROPERTY: u32 = 3;
const GENERAL_PROPERTY: u32 = 6;
const NEW_DATA: u32 = 10;
const END: u32 = 11;

const DEPTH_NODE: u32 = 2;
const PIXELS_1_MM: u32 = 100;
const PIXELS_100_UM: u32 = 101;

struct Record {
    kind: u32,
    node: u32,
    /// The position and the length of the fields, and below of the payload.
    fields: (u64, u64),
    payload: (u64, u64),
}

/// What the records so far have said of the first depth stream.
#[derive(Default)]
struct DepthStreamInfo {
    node: Option<u32>,
    codec: [u8; 4],
    frames: Option<u64>,
    sensor_size: [usize; 2],
    /// The cropping window in pixels: left, top, width and height.
    crop: Option<[usize; 4]>,
    field_of_view_rad: Option<[f64; 2]>,
    pixel_format: Option<u32>,
    mirrored: Option<bool>,
}

pub(crate) struct OniFeed {
    input: Input,
    header_bytes: u64,
    next: Option<u64>,
    stream: DepthStreamInfo,
}

impl OniFeed {
    pub(crate) fn open(path: &StoredFile, warnings: &Warnings) -> Result<Self> {
        let mut input = Input::open(path, warnings)?;
        let header_bytes = if input.read(4, 3)? >= &LONG_POSITIONS_FROM[..] { 28 } else { 24 };
        Ok(Self {
            input,
            header_bytes,
            next: Some(FIRST_RECORD),
            stream: DepthStreamInfo::default(),
        })
    }

    /// Steps over damage to the next thing that looks like a record.
    fn next_record(&mut self) -> Result<Option<Record>> {
        while let Some(position) = self.next {
            let header = Bytes(self.input.read(position, self.header_bytes)?);
            let record = Record::parse(header, position, self.header_bytes)
                .filter(|record| self.input.holds(record.payload.0, record.payload.1));
            if let Some(record) = record {
                self.next = (record.kind != END).then_some(record.payload.0 + record.payload.1);
                return Ok(Some(record));
            }
            self.next = self.input.find(position + 1, RECORD_MAGIC)?;
            match self.next {
                Some(_) => self.input.warn_of_damage(position),
                None => self.input.warn_of_early_end(),
            }
        }
        Ok(None)
    }
}

impl Feed for OniFeed {
    fn next_frame(&mut self) -> Result<Option<StoredFrame>> {
        while let Some(Record { kind, node, fields, payload }) = self.next_record()? {
            let mut fields = Bytes(self.input.read(fields.0, fields.1)?);
            if kind != NEW_DATA {
                self.stream.read_record(kind, node, fields);
            } else if let Some(micros) = fields.u64().filter(|_| Some(node) == self.stream.node) {
                if !matches!(self.stream.pixel_format, None | Some(PIXELS_1_MM | PIXELS_100_UM)) {
                    return Err(self
                        .input
                        .unsupported("holds disparity; record depth in millimetres"));
                }
                let [.., width, height] = self.stream.window();
                let format = OniFormat { codec: self.stream.codec, width, height };
                let frame = Content::Oni(format, self.input.read(payload.0, payload.1)?.to_vec());
                return Ok(Some(StoredFrame::new(
                    Timestamp::from_micros(micros.cast_signed()),
                    frame,
                )));
            }
        }
        Ok(None)
    }

    fn rewind(&mut self) -> Result<()> {
        self.next = Some(FIRST_RECORD);
        Ok(())
    }

    fn metadata(&self) -> CameraMetadata {
        CameraMetadata {
            lens: self.stream.intrinsics().map(|intrinsics| Lens::new(intrinsics, false)),
            depth_unit_mm: (self.stream.pixel_format == Some(PIXELS_100_UM)).then_some(0.1),
            mirrored: self.stream.mirrored,
            frames: self.stream.frames,
            ..CameraMetadata::default()
        }
    }
}

impl Record {
    fn parse(mut header: Bytes, position: u64, header_bytes: u64) -> Option<Self> {
        (header.take(4)? == RECORD_MAGIC).then_some(())?;
        let (kind, node) = (header.u32()?, header.u32()?);
        let (before_payload, payload_len) = (u64::from(header.u32()?), u64::from(header.u32()?));
        let fields = (position + header_bytes, before_payload.checked_sub(header_bytes)?);
        Some(Self { kind, node, fields, payload: (position + before_payload, payload_len) })
    }
}

impl DepthStreamInfo {
    /// Takes in a record that describes the stream. One that is shorter than its fields is passed
    /// over.
    fn read_record(&mut self, kind: u32, node: u32, mut fields: Bytes) -> Option<()> {
        let name = fields.text()?.trim_end_matches('\0');
        if NODE_ADDED.contains(&kind) && self.node.is_none() && fields.u32()? == DEPTH_NODE {
            (self.node, self.codec) = (Some(node), fields.array()?);
            // A recorder that was killed never filled the count in.
            self.frames =
                fields.u32().filter(|&count| count > 0 && count < u32::MAX).map(u64::from);
        } else if [INTEGER_PROPERTY, GENERAL_PROPERTY].contains(&kind) && Some(node) == self.node {
            let mut value = Bytes(fields.counted()?);
            match name {
                "xnMapOutputMode" => {
                    self.sensor_size = [value.u32()? as usize, value.u32()? as usize]
                }
                "xnFOV" => self.field_of_view_rad = Some([value.f64()?, value.f64()?]),
                "oniPixelFormat" => self.pixel_format = value.u32(),
                "xnMirror" | "Mirror" => self.mirrored = Some(value.u32()? != 0),
                "xnCropping" => {
                    let is_on = value.u32()? != 0;
                    let window = [value.u16()?, value.u16()?, value.u16()?, value.u16()?];
                    self.crop = is_on.then_some(window.map(usize::from));
                }
                _ => {}
            }
        }
        Some(())
    }

    fn window(&self) -> [usize; 4] {
        self.crop.unwrap_or([0, 0, self.sensor_size[0], self.sensor_size[1]])
    }

    /// OpenNI knows only the field of view, and takes the optical axis to be in the middle.
    fn intrinsics(&self) -> Option<Intrinsics> {
        let angles =
            self.field_of_view_rad.filter(|angles| angles.iter().all(|&angle| angle > 0.0))?;
        let [left, top, width, height] = self.window();
        let [across, down] = self.sensor_size.map(|pixels| pixels as f64);
        let cx = (across - 1.0) / 2.0 - left as f64;
        Some(Intrinsics {
            width,
            height,
            fx: across / 2.0 / (angles[0] / 2.0).tan(),
            fy: down / 2.0 / (angles[1] / 2.0).tan(),
            cx: if self.mirrored == Some(true) { width as f64 - 1.0 - cx } else { cx },
            cy: (down - 1.0) / 2.0 - top as f64,
            distortion: [0.0; 5],
        })
    }
}
