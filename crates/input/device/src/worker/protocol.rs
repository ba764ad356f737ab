//! What a worker and its parent say to each other, over a pair of Unix sockets.
//!
//! The parent asks and the worker answers, each in a line of JSON. A frame's pixels follow its line.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use pedway_core::DepthImage;
use pedway_core::limits::MAX_IMAGE_SIDE;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{DeviceInfo, Driver, Request};

/// Far more than a list of devices takes.
const MAX_LINE_BYTES: u64 = 1 << 20;

/// Each call has one type of answer, which comes as a [`Reply`].
#[derive(Serialize, Deserialize)]
pub(super) enum Call {
    /// The first call, which is answered with nothing.
    Load { driver: Driver, library: Option<OsString>, device_file: Option<OsString> },
    /// It is answered with the devices.
    List,
    /// It is answered with the serial number, if any.
    Serial(DeviceInfo),
    /// It is answered with the device as it is once open.
    Open(DeviceInfo, Request),
    /// It is answered with a [`FrameHeader`], if a frame came in that time.
    Read(Duration),
}

/// An answer, or the message of an error.
pub(super) type Reply<T> = Result<T, String>;

#[derive(Serialize, Deserialize)]
pub(super) struct FrameHeader {
    pub(super) device_micros: i64,
    pub(super) size: [usize; 2],
}

/// Either end of the sockets.
pub(super) struct Channel(BufReader<UnixStream>);

impl Channel {
    pub(super) fn new(socket: UnixStream) -> Self {
        Self(BufReader::new(socket))
    }

    pub(super) fn socket(&self) -> &UnixStream {
        self.0.get_ref()
    }

    pub(super) fn send<T: Serialize>(&mut self, message: &T) -> io::Result<()> {
        let mut line = serde_json::to_vec(message)?;
        line.push(b'\n');
        self.socket().write_all(&line)
    }

    pub(super) fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        let mut line = Vec::new();
        (&mut self.0).take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
        Ok(serde_json::from_slice(&line)?)
    }

    pub(super) fn send_pixels(&mut self, image: &DepthImage) -> io::Result<()> {
        self.socket().write_all(bytemuck::cast_slice(image.pixels()))
    }

    pub(super) fn receive_pixels(
        &mut self,
        [width, height]: [usize; 2],
        image: &mut DepthImage,
    ) -> io::Result<()> {
        if width.max(height) > MAX_IMAGE_SIDE {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.0.read_exact(bytemuck::cast_slice_mut(image.reshape(width, height)))
    }
}
