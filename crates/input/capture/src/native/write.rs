//! Writing MCAP files, and pedway's own format in them.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use mcap::records::{MessageHeader, Metadata};
use mcap::{Attachment, McapError, McapResult, WriteOptions};
use pedway_core::{Site, Timestamp};

use super::format::{SETS_TOPIC, SetRecord, VERSION, VERSION_KEY, depth_topic};
use crate::EncodedSet;
use crate::error::{CaptureError, Result, unwritable};
use crate::frame::Content;
use crate::stored_site::for_storing;
use crate::transcoder::Transcoder;

/// An MCAP file that carries a site, with errors that name it.
pub(crate) struct McapOutput {
    path: PathBuf,
    writer: mcap::Writer<BufWriter<File>>,
    /// The same file, to measure and to sync.
    file: File,
}

impl McapOutput {
    pub(crate) fn create(path: &Path, site: &Site, options: WriteOptions) -> Result<Self> {
        let file = File::create(path).map_err(unwritable(path))?;
        let buffered = BufWriter::new(file.try_clone().map_err(unwritable(path))?);
        let options = options.library(concat!("pedway ", env!("CARGO_PKG_VERSION")));
        let writer = options.create(buffered).map_err(|error| failure(path, error))?;
        let mut output = Self { path: path.to_owned(), writer, file };
        let (name, text) = for_storing(site);
        let attachment = Attachment {
            log_time: 0,
            create_time: 0,
            name: name.to_owned(),
            media_type: "application/toml".to_owned(),
            data: text.into_bytes().into(),
        };
        output.with(|writer| writer.attach(&attachment))?;
        Ok(output)
    }

    pub(crate) fn with<T>(
        &mut self,
        action: impl FnOnce(&mut mcap::Writer<BufWriter<File>>) -> McapResult<T>,
    ) -> Result<T> {
        action(&mut self.writer).map_err(|error| failure(&self.path, error))
    }

    pub(crate) fn add_channel(&mut self, schema: u16, topic: &str, encoding: &str) -> Result<u16> {
        self.with(|writer| writer.add_channel(schema, topic, encoding, &BTreeMap::new()))
    }

    pub(crate) fn write(&mut self, channel_id: u16, set: &EncodedSet, data: &[u8]) -> Result<()> {
        let (sequence, log_time) = (set.index as u32, nanoseconds(set.time));
        let header = MessageHeader { channel_id, sequence, log_time, publish_time: log_time };
        self.with(|writer| writer.write_to_known_channel(&header, data))
    }

    pub(crate) fn bytes_written(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.with(mcap::Writer::finish)?;
        io::Write::flush(&mut self.writer.into_inner()).map_err(unwritable(&self.path))?;
        self.file.sync_data().map_err(unwritable(&self.path))
    }
}

/// MCAP has no times before 1970.
fn nanoseconds(time: Timestamp) -> u64 {
    time.micros().max(0).cast_unsigned().saturating_mul(1000)
}

/// Keeps the system's own error, by which a caller knows a full disk.
fn failure(path: &Path, error: McapError) -> CaptureError {
    unwritable(path)(match error {
        McapError::Io(cause) => cause,
        other => {
            let causes =
                std::iter::successors(Some(&other as &dyn std::error::Error), |e| e.source());
            let system = causes.filter_map(|cause| cause.downcast_ref::<io::Error>()).next();
            system.map_or_else(|| io::Error::other(other.to_string()), |cause| cause.kind().into())
        }
    })
}

pub(crate) struct NativeWriter {
    pub(crate) output: McapOutput,
    sets_channel: u16,
    /// Each camera's channel, and room for its compressed frame.
    cameras: Vec<(u16, Vec<u8>)>,
}

impl NativeWriter {
    pub(crate) fn create(path: &Path, site: &Site) -> Result<Self> {
        // The frames are compressed already. Without chunks, nothing waits in memory to be lost,
        // and no index of them grows.
        let options = WriteOptions::new().use_chunks(false).compression(None);
        let mut output = McapOutput::create(path, site, options)?;
        let metadata = BTreeMap::from([(VERSION_KEY.to_owned(), VERSION.to_owned())]);
        output
            .with(|writer| writer.write_metadata(&Metadata { name: "pedway".into(), metadata }))?;
        let mut cameras = Vec::new();
        for camera in &site.cameras {
            cameras
                .push((output.add_channel(0, &depth_topic(&camera.id), "pedway-depth")?, vec![]));
        }
        let sets_channel = output.add_channel(0, SETS_TOPIC, "pedway-set")?;
        output.with(mcap::Writer::flush)?;
        Ok(Self { output, sets_channel, cameras })
    }

    pub(crate) fn write(&mut self, set: &EncodedSet, transcoder: &mut Transcoder) -> Result<()> {
        for (frame, (_, bytes)) in set.frames.iter().zip(&mut self.cameras) {
            bytes.clear();
            let Some(frame) = frame else { continue };
            match &*frame.content {
                Content::Wire(wire) => bytes.extend_from_slice(wire),
                _ => transcoder.compress(frame, bytes)?,
            }
        }
        let frame_bytes = self.cameras.iter().map(|(_, bytes)| bytes.len() as u32).collect();
        let record = SetRecord { index: set.index, time: set.time, frame_bytes };
        self.output.write(self.sets_channel, set, &record.to_bytes())?;
        for (channel, bytes) in self.cameras.iter().filter(|(_, bytes)| !bytes.is_empty()) {
            self.output.write(*channel, set, bytes)?;
        }
        self.output.with(mcap::Writer::flush)
    }
}
