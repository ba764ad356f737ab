//! The depth stream of an open OpenNI2 device.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr::null_mut;
use std::time::Duration;

use pedway_core::{DepthImage, Lens};

use super::api::{self, Handle, VideoMode};
use super::device::Device;
use super::lens;
use crate::pixels::RawFrame;
use crate::{DeviceError, DeviceInfo, Mode, Request, Stream, ffi};

pub(super) struct DepthStream {
    handle: Handle,
    device: Device,
    info: DeviceInfo,
    mode: Mode,
    is_mirrored: bool,
}

impl DepthStream {
    /// A file plays at its own rate, whichever is requested.
    pub(super) fn start(
        device: Device,
        mut info: DeviceInfo,
        request: &Request,
        is_file: bool,
    ) -> Result<Self, DeviceError> {
        let (api, mut handle) = (device.api.clone(), null_mut());
        (info.serial, info.modes) = (device.serial(), device.modes());
        // SAFETY: the device is open, and the library fills in the handle.
        let status =
            unsafe { (api.oniDeviceCreateStream)(device.handle, api::SENSOR_DEPTH, &mut handle) };
        api.check("create a depth stream", status)?;
        let mode = request.mode_among(&info.modes);
        let mut stream = Self { handle, device, info, mode, is_mirrored: false };

        // Drivers differ in their defaults, and some ignore what is set, so both are read back.
        let [width, height, fps] = [mode.width as c_int, mode.height as c_int, mode.fps as c_int];
        let wanted = VideoMode { pixel_format: api::DEPTH_1_MM, width, height, fps };
        let found = stream.set_and_get(api::STREAM_VIDEO_MODE, wanted).as_mode();
        if found != (Mode { fps: if is_file { found.fps } else { mode.fps }, ..mode }) {
            let others = stream.info.modes.iter().copied().filter(|&other| other != mode);
            return Err(request.lacking_from(&others.chain([found]).collect::<Vec<_>>()));
        }
        stream.is_mirrored = stream.set_and_get::<c_int>(api::STREAM_MIRRORING, 0) != 0;
        (stream.info.mode, stream.info.lens) = (Some(found), stream.lens());
        // SAFETY: the stream exists.
        api.check("start the depth stream", unsafe { (api.oniStreamStart)(handle) })?;
        Ok(stream)
    }

    fn lens(&self) -> Option<Lens> {
        let calibrated = self.device.calibration().and_then(|it| lens::calibrated(self.mode, it));
        calibrated.or_else(|| {
            let properties = [api::STREAM_HORIZONTAL_FOV, api::STREAM_VERTICAL_FOV];
            lens::nominal(self.mode, properties.map(|property| self.get_or(property, f32::NAN)))
        })
    }

    /// Asks for `value` and gives what is then in force. `T` is made of C numbers only.
    fn set_and_get<T>(&self, property: c_int, value: T) -> T {
        let (api, size) = (&self.device.api, size_of::<T>() as c_int);
        // SAFETY: the stream exists, and `size` is that of `value`.
        unsafe {
            (api.oniStreamSetProperty)(self.handle, property, (&raw const value).cast(), size)
        };
        self.get_or(property, value)
    }

    /// A property, or `value` if the driver does not tell. `T` is made of C numbers only.
    fn get_or<T>(&self, property: c_int, mut value: T) -> T {
        let (api, mut size) = (&self.device.api, size_of::<T>() as c_int);
        // SAFETY: the stream exists, `size` is that of `value`, and any bits are a valid `T`.
        unsafe {
            (api.oniStreamGetProperty)(self.handle, property, (&raw mut value).cast(), &mut size)
        };
        value
    }

    fn copy(&self, frame: &api::Frame, image: &mut DepthImage) -> Result<i64, DeviceError> {
        let unit_mm = match frame.mode.pixel_format {
            api::DEPTH_1_MM => 1.0,
            api::DEPTH_100_UM => 0.1,
            other => {
                return Err(DeviceError::wrong_mode(self.mode, format!("pixel format {other}")));
            }
        };
        let [len, width, height, stride_bytes] =
            [frame.data_size, frame.width, frame.height, frame.stride_bytes]
                .map(|value| usize::try_from(value).unwrap_or(0));
        // SAFETY: a frame holds `data_size` bytes until it is released.
        let bytes = unsafe { ffi::buffer(frame.data, len) };
        RawFrame { bytes, width, height, stride_bytes, unit_mm, is_mirrored: self.is_mirrored }
            .copy_to(self.mode, image)?;
        Ok(frame.timestamp_micros as i64)
    }
}

impl Stream for DepthStream {
    fn device(&self) -> &DeviceInfo {
        &self.info
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let (api, mut streams, mut ready) = (&self.device.api, self.handle, 0);
        let wait_ms = wait.as_millis().min(c_int::MAX as u128) as c_int;
        // SAFETY: `streams` is a list of one started stream.
        match unsafe { (api.oniWaitForAnyStream)(&mut streams, 1, &mut ready, wait_ms) } {
            api::TIME_OUT => return Ok(None),
            status => api.check("wait for a frame", status)?,
        }
        let mut frame = null_mut();
        // SAFETY: a frame is ready, and it is ours from the read until the release.
        unsafe {
            api.check("read a frame", (api.oniStreamReadFrame)(self.handle, &mut frame))?;
            let Some(borrowed) = frame.as_ref() else { return Ok(None) };
            let device_micros = self.copy(borrowed, image);
            (api.oniFrameRelease)(frame);
            device_micros.map(Some)
        }
    }
}

impl Drop for DepthStream {
    fn drop(&mut self) {
        // SAFETY: the stream exists, its device is still open, and stopping twice is allowed.
        unsafe {
            (self.device.api.oniStreamStop)(self.handle);
            (self.device.api.oniStreamDestroy)(self.handle);
        }
    }
}
